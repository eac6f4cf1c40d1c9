"""A LaTeX table as cells, with a row for each line of its source."""

import re

from xlsolub.cells import Cell, Grid

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_LAYOUT = re.compile(
    rf"\\begin\{{(?:tabular[*xy]?|longtable|array|tblr)\}}(?:\[[^\]]*\]|{_GROUP})*|\\(?:begin|end)\{{[^{{}}]*\}}(?:\[\w*!?\w*\])?"
    rf"|\\(?:label|cite\w*|cline|cmidrule(?:\(\w*\))?|[vh]space\*?|documentclass|usepackage|rowcolor|cellcolor)"
    rf"(?:\[[^\]]*\])?{_GROUP}|\\multirow(?:\[\w\])?{_GROUP}(?:{_GROUP}|\*)|\\(?:resizebox|setlength|renewcommand){_GROUP}{_GROUP}"
)
_SPAN = re.compile(rf"\\multicolumn\{{(\d{{1,2}})\}}{_GROUP}")
_ROW_END = re.compile(r"\\\\(?:\[[^\]]*\])?|\\tabularnewline")
_SIGNS = {
    "times": "×", "cdot": "×", "pm": "±", "circ": "°", "degree": "°", "textdegree": "°", "celsius": "°C",
    "degreeCelsius": "°C", "rho": "ρ", "omega": "ω", "phi": "φ", "varphi": "φ", "chi": "χ", "sigma": "σ", "mu": "µ",
    "micro": "µ", "delta": "δ", "Delta": "Δ", "ln": "ln ", "log": "log ", "leq": "≤", "le": "≤", "geq": "≥",
    "sim": "~", "approx": "≈", "kelvin": "K", "bar": "bar", "mega": "M", "kilo": "k", "milli": "m", "pascal": "Pa",
    "gram": "g", "kilogram": "kg", "mole": "mol", "litre": "L", "liter": "L", "per": "/", "percent": "%",
    "textsuperscript": "^", "tnote": "^", "dagger": "†",
}  # fmt: skip
_FONTS = re.compile(
    r"(?:text|math)\w*|[a-z]+rule|hline|caption\w*|centering|bf|it|rm|em|emph|bm|bold\w+|si|SI|num|unit|qty|ce|left|right"
    r"|small|\w+size|q?quad|noalign|\w+skip|addlinespace|end\w+|makecell|thead|item"
)


def is_latex(text: str) -> bool:
    return "\\begin{tabular" in text or len(re.findall(r"&.*\\\\", text[:20000])) > 1


def _command(match: re.Match[str]) -> str:
    """A command that is not known stays, so that a number under it is refused and not misread."""
    return _SIGNS.get(match[1], "" if _FONTS.fullmatch(match[1]) else match[0])


def _plain(text: str) -> str:
    text = re.sub(r"\\([A-Za-z]+) ?", _command, re.sub(r"\\[,;! ]|~", " ", text))
    text = re.sub(r"(?<!\\)[${}]", "", re.sub(r"(?<!\\)_(?=\{?\d)", "", text))
    text = re.sub(r"\^[a-h](?![a-z])", "†", re.sub(r"\^ ?(?=[°†*])", "", re.sub(r"\\([%&_#$])", r"\1", text)))
    return " ".join(re.sub(r"\^(?=[a-z]{2})", " ", text).split())


def _cells(row: str) -> list[Cell]:
    cells: list[Cell] = []
    for cell in re.split(r"(?<!\\)&", row):
        span = _SPAN.search(cell)
        cells += [_plain(_SPAN.sub("", cell)), *[None] * (int(span[1]) - 1 if span else 0)]
    return cells


def split_latex(text: str) -> Grid:
    grid: Grid = []
    pending, in_table = "", "\\begin{tabular" not in text
    for raw in text.split("\n"):
        line = re.sub(r"(?<!\\)%.*", "", raw[:20000])
        in_table |= "\\begin{tabular" in line
        *rows, pending = _ROW_END.split(f"{pending} {_LAYOUT.sub('', line)}")
        # A row may run over several lines; a caption does not wait for the end of a row.
        if not in_table or "\\end{tabular" in line or ("&" not in pending and "\\caption" in pending):
            rows, pending = [*rows, *([pending] if pending.strip() else [])], ""
        in_table &= "\\end{tabular" not in line
        grid += [_cells(row) for row in rows] or [[]]
    return [*grid, _cells(pending)]
