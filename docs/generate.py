"""Writes functions.md and models.md from the declarations: python install/run.py generate"""

from collections import Counter
from pathlib import Path
from urllib.parse import quote

from xlsolub.functions import FUNCTIONS
from xlsolub.functions.table import Argument, CellFunction
from xlsolub.models.catalogue import MODELS
from xlsolub.models.density import BELGHAIT_EQUATIONS

_GENERATED = "<!-- Written by docs/generate.py from the declarations. Change those, not this. -->"
_FUNCTIONS_INTRO = """\
Every function takes single cells or ranges, by row or by column, and spills. An argument in [brackets] may be left out.
A bad row spoils only its own result, a blank is never read as 0, and `=SOLUB_WHY()` lists the reasons for recent errors
with the warnings that a bare number cannot carry. The [options](fitting.md#options) are the same everywhere.

| Error | Means |
|---|---|
| `#VALUE!` | An argument is of the wrong kind, or the data cannot be read |
| `#NUM!` | The state is impossible, or no number answers the question |
| `#N/A` | An input is blank or missing, the model does not suit the data, or the state is outside the data |

From Python, `xlsolub.call("SOLUB_CHRASTIL", rho, T, params)` gives what the cell gets, as a list of rows."""
_MODELS_INTRO = """\
T is in K, P in bar and rho (the density of pure CO2) in kg/m³. y is the solute's mole fraction, and c its
concentration in g/L: c = rho Mw y / (44.01 (1 - y)). Ids match in any letter case, and each has a cell function,
`SOLUB_<ID>`. Constants come in the order shown. [Predicting](predicting.md) describes `blend`, the default for CO2.

Only the five papers under [validation](validation.md) were opened. The numbered equations are as Belghait lists them,
with [repairs](validation.md#belghait); the other sources give the credit that is customary for each form."""
_FAMILIES = {
    "density": ("Density models", ""),
    "cosolvent": ("CO2 with a cosolvent", "x_cosolvent is the cosolvent's mole fraction in the solute-free fluid."),
    "eos": ("Equations of state", "[Equations of state](equations-of-state.md) has their options and properties."),
    "liquid": (
        "Liquid solvents",
        "x is the solubility, x1 its value in pure solvent 1, and f1 that solvent's fraction. The forms shown are for "
        "two solvents; see [liquid solvents](liquids.md).",
    ),
}


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = [f"| {' | '.join(cell.replace('|', '&#124;') for cell in row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headings), *lines[1:]])


def functions_page() -> str:
    uses = Counter((one.name, one.help) for function in FUNCTIONS.values() for one in function.arguments)
    common = dict(reversed([pair for pair, count in uses.most_common() if count >= 3]))
    groups: dict[str, list[CellFunction]] = {}
    for function in FUNCTIONS.values():
        groups.setdefault(function.group, []).append(function)

    def own(argument: Argument) -> bool:
        return common.get(argument.name) != argument.help and argument.name != "params"

    def described(function: CellFunction) -> str:
        summary = function.summary.replace("*", r"\*")
        return "<br>".join([summary, *(f"`{one.name}`: {one.help}" for one in function.arguments if own(one))])

    shared = [(f"`{name}`", common[name]) for name in sorted(common, key=str.lower) if name != "params"]
    shared.append(("`params`", "The [model's constants](models.md): a row, a column, or beside their names."))
    parts = ["# Cell functions", _GENERATED, _FUNCTIONS_INTRO, "## Common arguments", _table(("Name", "Is"), shared)]
    for group, members in groups.items():
        parts += [f"## {group}", _table(("Function", "Gives"), [(f"`{f.signature}`", described(f)) for f in members])]
    return "\n\n".join(parts) + "\n"


def models_page() -> str:
    numbers = {model: f" (Belghait's eq {number})" for number, model in BELGHAIT_EQUATIONS.items()}
    parts = ["# Models", _GENERATED, _MODELS_INTRO]
    for family, (title, intro) in _FAMILIES.items():
        rows = [
            (
                f"`{model.id}`",
                "<br>".join(filter(None, (f"`{model.equation}`", model.remark.replace("*", r"\*"), model.caution))),
                ", ".join(model.parameters) or "none",
                (f"[{model.citation}](https://doi.org/{quote(model.doi)})" if model.doi else model.citation)
                + numbers.get(model.id, ""),
            )
            for model in MODELS.values()
            if model.family == family
        ]
        parts += [f"## {title}", *filter(None, [intro]), _table(("Id", "Equation", "Constants", "Source"), rows)]
    return "\n\n".join(parts) + "\n"


PAGES = {"functions.md": functions_page, "models.md": models_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent / name).write_text(page(), encoding="utf-8", newline="\n")
