"""The sheet that shows every cell function with a working example, and the sheet of their inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlsolub.functions import FUNCTIONS, call
from xlsolub.functions.everyday import EVERYDAY, SUPERSEDED, WHICH_PREDICTION, is_for_one_model
from xlsolub.functions.table import CellFunction
from xlsolub.models.catalogue import MODELS
from xlsolub.reading.example import DYE_MW
from xlsolub.reports.templates.parts import examples
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import Expr, Operand, newest_reason, or_else, reason_for, solub, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.table import Column, Styled

ABOUT = "Every SOLUB_ function with a working example, the everyday ones first."
_COLUMNS = (
    Column("Function", 44, "wrap"),
    Column("What it gives", 58, "wrap"),
    Column("Example", 58, "wrap"),
    Column("Its result", 48, "wrap live"),
)
_NOTE = (
    "Every function also takes ranges. Some give a table, from which these examples pick one cell with INDEX. For the "
    "whole table, type the function alone in Excel 365; in older versions and LibreOffice, select a range and enter "
    "it with Ctrl+Shift+Enter. Your list separator may be a semicolon. The example data "
    "are on the hidden sheet Examples."
)
_WHICH = "Which function gives a solubility?"
_SWITCHED_OFF = "Switch it on at the top of this sheet."
_SOLUTE, _SOLVENTS, _PURE = "4-chlorophenol", "hexane + 1-propanol", (0.009, 0.004)
_STATE: dict[str, Operand] = {"rho": 800, "x_cosolvent": 0.02, "solute": _SOLUTE, "f1": 0.4, "V1": 100, "V2": 100}


@dataclass(frozen=True)
class _Inputs:
    co2: Expr
    phenol: Expr
    cosolvent: Expr
    liquid: Expr
    isotherm: Expr
    solvent: Expr
    screen: Expr
    curve: Expr
    pure: Expr
    c2: Expr
    sheet: Sheet
    stored: dict[str, Expr]

    def constants(self, model: str, data: Expr, solute: str = "") -> Expr:
        """Stored, since a fit for every example would slow the workbook's opening."""
        values = [row[0] for row in call("SOLUB_FIT", data.value, model, solute)]
        sheet = self.sheet
        sheet.put(sheet.row, 0, model, "plain")
        for column, value in enumerate(values, start=1):
            sheet.put(sheet.row, column, value, "constant")
        sheet.skip()
        self.stored[model] = sheet.name_range(f"constants_{model}", sheet.ref(sheet.row - 1, 1, 1, len(values)))
        return self.stored[model]


def _inputs(template: Template) -> _Inputs:
    note = "Every point here is computed, not measured. The sheet Functions uses them by the names in the headings."
    sheet = template.book.sheet("Examples", [26, 22, 26, 22, *[14] * 8])
    sheet.title("Examples", note)
    sheet.hide()
    liquid = examples.liquid()
    sets = {
        "liquid": liquid,
        "co2": examples.dye(),
        "phenol": examples.chlorophenol(_SOLUTE, (-0.1685, -0.1802), (308, 313)),
        "cosolvent": examples.with_cosolvent(),
        "isotherm": examples.two_solvents(_SOLVENTS.split(" + "), _PURE),
        "solvent": examples.one_solvent(),
        "screen": examples.screen(),
        "curve": examples.extraction_curve(),
    }
    tables = {f"{key}: computed points": (one.headers, one.rows) for key, one in sets.items()}
    tables["pure: round numbers"] = (("x1 (mole fraction)", "x2 (mole fraction)"), [list(_PURE)])
    tables["c2: Orouj's constants for SRK"] = (("a1 (1/K)", "b1", "a2 (1/K)", "b2"), [[0.216, -2.2, 0.167, -42.5]])
    named = {}
    for heading, (headers, rows) in tables.items():
        key = heading.partition(":")[0]
        sheet.heading(f"example_{heading}")
        table = sheet.start_table([Column(header, 0) for header in headers])
        for row in rows:
            table.add(*row[:-1], Styled(row[-1], "figures4" if key in sets else ""))
        cells = (
            sheet.ref(table.first - 1, 0, len(rows) + 1, len(headers)) if key in sets else table.column(0, len(headers))
        )
        named[key] = sheet.name_range(f"example_{key}", cells)
    sheet.heading("constants_ and a model's id: what SOLUB_FIT gave for these points")
    return _Inputs(**named, sheet=sheet, stored={})


def _model_example(function: CellFunction, inputs: _Inputs) -> Expr:
    """A model's own function, with constants that were fitted to an example of its kind."""
    model = MODELS[function.name.removeprefix("SOLUB_").lower()]
    needs = {need.name: need.example for need in model.needs}
    solute = _SOLUTE if model.whole_solute else "; ".join(f"{name}={value}" for name, value in needs.items())
    # Each example with the variables that it has, the simplest first, and a state within it.
    sets: tuple[tuple[set[str], Expr, Mapping[str, float]], ...] = (
        ({"T"}, inputs.solvent, {"T": 298.15}),
        ({"f1"}, inputs.isotherm, dict(zip(("x1", "x2"), _PURE, strict=True))),
        ({"T", "f1"}, inputs.liquid, {"T": 298.15, "x1": 0.024, "x2": 0.0006}),
        ({"T", "P", "rho"}, inputs.co2, {"T": 318, "P": 190}),
        ({"T", "P", "rho", "x_cosolvent"}, inputs.cosolvent, {"T": 318, "P": 190}),
    )
    wanted = set(model.state) & {name for names, _, _ in sets for name in names}
    data, state = next((data, state) for names, data, state in sets if wanted <= names)
    if model.whole_solute:
        data, state = inputs.phenol, {"T": 310.0, "P": 120}
    given = {**_STATE, **needs, **state}
    if any(one.name == "params" for one in function.arguments):
        given["params"] = inputs.constants(model.id, data, solute)
    return solub(model.id, *(given[one.name] for one in function.arguments if not one.optional))


def _usual_example(function: CellFunction, inputs: _Inputs) -> Expr | None:
    """For a table that needs only data and a state: its second value, from the first example that it answers for."""
    required = [one.name for one in function.arguments if not one.optional]
    for data, state in ((inputs.co2, {"T": 318, "P": 190}), (inputs.liquid, {"T": 298.15, "f1": 0.4})):
        given: dict[str, Operand] = {"data": data, **state}
        if set(required) <= set(given):
            example = solub(function.name.removeprefix("SOLUB_"), *map(given.__getitem__, required)).at(2, 2)
            if isinstance(example.value, str | float | int):
                return example
    return None


def _examples(inputs: _Inputs) -> dict[str, Expr]:
    co2, liquid = inputs.co2, inputs.liquid
    own = {name: _model_example(FUNCTIONS[name], inputs) for name in (f"SOLUB_{model.upper()}" for model in MODELS)}
    chrastil = inputs.stored["chrastil"]
    peng_robinson = ("pr_vdw2", 310, 120, inputs.stored["pr_vdw2"], _SOLUTE)
    # Each function's arguments and, where it gives a table, the cell to show.
    calls: dict[str, tuple[tuple[Operand, ...], tuple[int, int] | None]] = {
        "FIT": ((co2, "chrastil"), (2, 1)),
        "REPORT": ((co2, "chrastil"), (2, 2)),
        "RANK": ((co2,), (2, 1)),
        "SCORE": ((co2, "chrastil", chrastil), (3, 2)),
        "POINTS": ((co2, "chrastil"), (2, 5)),
        "CURVES": ((co2, "chrastil"), (2, 4)),
        "CHART": ((co2, "isotherms", "chrastil"), (3, 5)),
        "COLUMNS": ((co2,), (2, 3)),
        "SUMMARY": ((co2,), (4, 2)),
        "TABLE": ((co2, "RANK", 5, 3), (3, 1)),
        "EXPORT": ((co2, "chrastil", "latex"), (1, 1)),
        "MODELS": ((), (2, 5)),
        "PREDICT": ((co2, 313.15, 180), None),
        "INTERVAL": ((co2, 313.15, 180), (1, 2)),
        "IN_RANGE": ((co2, 313.15, 400), None),
        "PRESSURE_FOR": ((co2, 2e-6, 318), None),
        "CROSSOVER_PRESSURE": ((co2, 308, 318), None),
        "CROSSOVER": ((co2, 308, 318), (2, 2)),
        "BEST_CONDITIONS": ((co2, 308, 328), (2, 2)),
        "CO2_REQUIREMENT": ((co2, 328, 250, 328, 140, "blend", DYE_MW), None),
        "EXTRACTION": ((co2, 328, 240, 0.1, 313, 60, 1, DYE_MW), (7, 2)),
        "KINETICS": ((inputs.curve, "feed=100 g; flow=10 g/min"), (5, 2)),
        "PLANT": ((co2, "T=328; P=240; production=0.1; T_separator=313; P_separator=60", DYE_MW), (13, 2)),
        "CHEAPEST_CONDITIONS": ((co2, "T_separator=313; P_separator=60", DYE_MW), (3, 2)),
        "ESTIMATE": ((co2, 350, 300), (1, 1)),
        "LIBRARY": (("aspirin",), (2, 10)),
        "PLAN": ((6, 308, 338, 100, 300), (2, 2)),
        "BEST_COMPOSITION": ((liquid, 298.15), (2, 1)),
        "COMPOSITION_FOR": ((liquid, 0.01, 298.15), (2, 1)),
        "CRYSTALLISER": ((liquid, "T_start=308.15; T_end=288.15; f1_start=0.8; f1_end=0.3"), (1, 2)),
        "SATURATION_T": ((liquid, 0.02, 0.7), None),
        "CRYSTAL_YIELD": ((liquid, 308.15, 288.15, 0.8, 0.3), None),
        "SCREEN": ((inputs.screen, 298.15, 250), (2, 1)),
        "CRYSTAL_ROUTES": ((inputs.screen, 323.15, 283.15, 250), (2, 1)),
        "CO2_DENSITY": ((313.15, 200), None),
        "CO2_PHASE": ((298.15, 100), None),
        "CONVERT": ((2e-6, "y", "g/L", DYE_MW, 318, 200), None),
        "EVAL": (("chrastil", 318, 200, chrastil), None),
        "LN_PHI": (peng_robinson, None),
        "Z": (peng_robinson, None),
        "HV_C2": ((308, 120, inputs.c2), None),
        "PSUB": ((308, _SOLUTE), None),
        "KHANSARY_TC": ((21, 407.36), None),
        "KHANSARY_PC": ((21, 407.36), None),
        "KHANSARY_OMEGA": ((21, 407.36), None),
        "ATOM_COUNT": (("C9H8O4",), None),
        "JOBACK": (("Oc1ccc(Cl)cc1",), (3, 2)),
        "SOLUTE": (("aspirin", "Mw"), None),
        "SOLUTES": ((), (2, 1)),
        "MIXTURE_CONSTANTS": ((_SOLVENTS,), (1, 1)),
        "MIXTURE_PREDICT": ((0.4, _SOLVENTS, inputs.pure), None),
        "MIXTURE_CHECK": (("1-propanol + hexane", inputs.pure), (1, 1)),
        "CONVERT_FRACTIONS": ((0.4, "mole", "mass", _SOLVENTS), None),
        "SOLVENTS": (("hexane",), (1, 2)),
    }
    found = {
        f"SOLUB_{name}": solub(name, *arguments).at(*cell) if cell else solub(name, *arguments)
        for name, (arguments, cell) in calls.items()
    }
    too_cold = solub("CO2_DENSITY", 35, 200)
    found["SOLUB_WHY"] = or_else(too_cold, newest_reason(too_cold))
    found |= own
    usual = {name: _usual_example(function, inputs) for name, function in FUNCTIONS.items() if name not in found}
    return found | {name: example for name, example in usual.items() if example is not None}


def _sections() -> list[tuple[str, list[CellFunction]]]:
    """Each function once: the everyday ones, the others by group, and last those that few users need."""
    others = [one for name, one in FUNCTIONS.items() if name not in {*EVERYDAY, *SUPERSEDED}]
    groups: dict[str, list[CellFunction]] = {}
    for one in sorted(others, key=is_for_one_model):
        groups.setdefault("For one model" if is_for_one_model(one) else one.group, []).append(one)
    everyday, superseded = ([FUNCTIONS[name] for name in names] for names in (EVERYDAY, SUPERSEDED))
    return [("Everyday work", everyday), (_WHICH, []), *groups.items(), ("Superseded", superseded)]


def _purpose(function: CellFunction) -> str:
    if function.name in SUPERSEDED:
        return f"{function.summary} {SUPERSEDED[function.name]} gives more."
    return f"{EVERYDAY[function.name]}\n{function.summary}" if function.name in EVERYDAY else function.summary


def build(template: Template) -> None:
    inputs = _inputs(template)
    shown = _examples(inputs)
    sheet = template.table_sheet("Functions", _COLUMNS, "Functions", _NOTE)
    sheet.fault, sheet.is_shared = None, False  # or typing into any input would calculate every example again
    try_joback = sheet.ask("Run SOLUB_JOBACK?", "no", "It needs the optional joback extra.", ["no", "yes"])
    table = sheet.start_table(_COLUMNS, freeze=0)
    for group, functions in _sections():
        table.add(group, style="heading")
        if group == _WHICH:
            for name, advice in WHICH_PREDICTION.items():
                table.add(Styled(name, "label"), advice)
        for function in functions:
            if function.name not in shown:  # a test names it
                continue
            example = shown[function.name]
            result = or_else(example, reason_for(example))
            if function.name == "SOLUB_JOBACK":
                result = or_else(when(try_joback.equals("yes"), result, _SWITCHED_OFF), _SWITCHED_OFF)
            elif not isinstance(example.value, str | float | int):
                raise ValueError(f"The example {example.text} gives {example.value!r}.")
            typed = f"={example.text}".replace(",", ", ").replace(",  ", ", ")
            table.add(Styled(function.signature, "label"), _purpose(function), typed, Styled(result, "figures4"))
