"""Writes functions.md and models.md from the declarations: python install/run.py generate"""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

from xlsolub.functions import FUNCTIONS
from xlsolub.functions.everyday import EVERYDAY, SUPERSEDED, WHICH_PREDICTION, is_for_one_model
from xlsolub.functions.table import Argument, CellFunction
from xlsolub.models.catalogue import MODELS
from xlsolub.models.density import BELGHAIT_EQUATIONS

_GENERATED = "<!-- Written by docs/generate.py from the declarations. Change those, not this. -->"
_FUNCTIONS_INTRO = """\
Every function takes single cells or ranges, by row or by column, and spills its result. An argument in [brackets] is
optional. A bad row affects only its own result, and a blank is never read as 0. `=SOLUB_WHY(B5)` explains an error in
B5, and shows that cell's warnings. The [options](fitting.md#options) are the same in every function, and
[`units=`](units.md) changes the units stated here.

| Error | Meaning |
|---|---|
| `#VALUE!` | An argument is of the wrong kind, or the data cannot be read |
| `#NUM!` | The state is impossible, or no number answers the question |
| `#N/A` | An input is blank or missing, the model does not apply to the data, or the state is outside the data |

From Python, `xlsolub.call("SOLUB_CHRASTIL", rho, T, params)` returns what the cell gets, as a list of rows."""
_CATEGORIES = """\
Excel's Function Wizard lists these twelve in the category **Solubility**. The others are in **Solubility: more**,
**Solubility: one model** and **Solubility: superseded**."""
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


def _explained(arguments: Iterable[Argument], common: dict[str, str]) -> list[str]:
    """A line for each help that the common arguments do not give."""
    names: dict[str, dict[str, None]] = {}
    for one in arguments:
        if common.get(one.name) != one.help and one.name != "params":
            names.setdefault(one.help, {})[f"`{one.name}`"] = None
    return [f"{', '.join(alike)}: {text}" for text, alike in names.items()]


def _rows(functions: list[CellFunction], common: dict[str, str]) -> list[tuple[str, ...]]:
    """A row for each function, but one for all the models that take the same arguments."""
    of_models = [function for function in functions if is_for_one_model(function) and " by " in function.summary]
    alike: dict[str, list[str]] = {}
    for function in of_models:
        alike.setdefault(function.signature.removeprefix(function.name), []).append(f"`{function.name}`")
    rows: list[tuple[str, ...]] = [(f"`{arguments}`", ", ".join(names)) for arguments, names in alike.items()]
    if of_models:
        helps = _explained((one for function in of_models for one in function.arguments), common)
        rows.append(
            ("Each of those", "<br>".join(["The mole fraction by the [model](models.md) of that name.", *helps]))
        )
    for function in functions:
        if function not in of_models:
            lines = [function.summary.replace("*", r"\*"), *_explained(function.arguments, common)]
            rows.append((f"`{function.signature}`", "<br>".join(lines)))
    return rows


def functions_page() -> str:
    uses = Counter((one.name, one.help) for function in FUNCTIONS.values() for one in function.arguments)
    common = dict(reversed([pair for pair, count in uses.most_common() if count >= 2]))
    groups: dict[str, list[CellFunction]] = {}
    for function in FUNCTIONS.values():
        if function.name not in SUPERSEDED:
            groups.setdefault(function.group, []).append(function)
    shared = [(f"`{name}`", common[name]) for name in sorted(common, key=str.lower) if name != "params"]
    shared.append(("`params`", "The [model's constants](models.md): a row, a column, or beside their names."))
    everyday = [(question, f"`{FUNCTIONS[name].signature}`") for name, question in EVERYDAY.items()]
    predictions = [(f"`{name}`", when) for name, when in WHICH_PREDICTION.items()]
    parts = ["# Cell functions", _GENERATED, "## The everyday twelve", _table(("Question", "Function"), everyday)]
    parts += [_CATEGORIES, "## Which function gives a solubility?", _table(("Function", "Use it when"), predictions)]
    parts += ["## Rules for all functions", _FUNCTIONS_INTRO, "## Common arguments", _table(("Name", "Is"), shared)]
    for group, members in groups.items():
        parts += [f"## {group}", _table(("Function", "Gives"), _rows(members, common))]
    older = _rows([FUNCTIONS[name] for name in SUPERSEDED], common)
    replaced = [(*row, f"`{newer}`") for row, newer in zip(older, SUPERSEDED.values(), strict=True)]
    parts += ["## Superseded", "These still work.", _table(("Function", "Gives", "For new work, use"), replaced)]
    return "\n\n".join(parts) + "\n"


def models_page() -> str:
    numbers = {model: f" (Belghait's eq {number})" for number, model in BELGHAIT_EQUATIONS.items()}
    parts = ["# Models", _GENERATED, _MODELS_INTRO]
    for family, (title, intro) in _FAMILIES.items():
        rows = [
            (
                f"`{model.id}`",
                "<br>".join(
                    filter(None, (f"`{model.equation}`", model.remark.replace("*", r"\*"), *map(str, model.messages)))
                ),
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
