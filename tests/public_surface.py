"""Everything that a user's workbook or program may rely on, as sorted lines.

`python install/run.py generate` adds new lines to public_surface.txt, and never takes one away.
"""

import argparse
import dataclasses
import inspect
from pathlib import Path

import xlsolub
from tests import public_tables
from tests.support import DYE_MW, block, dye_frame, liquid_frame
from xlsolub.cli import make_parser
from xlsolub.functions import FUNCTIONS
from xlsolub.models.catalogue import MODELS
from xlsolub.options import Options
from xlsolub.problem import make_problem
from xlsolub.reports.analysis import analyse

RELEASED = Path(__file__).with_suffix(".txt")
# The documented attributes of what the functions return.
_OF_ANY_FIT = """model params aard aicc aic bic aic_y aicc_y r2 adjusted_r2 worst_deviation n_points n_parameters
    warnings calculated deviations data"""
_OF_A_CURVE = "predict interval flags range unit basis determined aard_left_out_points aard_left_out_isotherms"


def _signature(label, names):
    """A list of arguments may grow only at its end, and only by optional ones: see `still_holds`."""
    return f"{label}({', '.join(names)})"


def _callable(label, function):
    parameters = inspect.signature(function).parameters.values()
    positional = [p for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    yield _signature(label, (p.name if p.default is p.empty else f"[{p.name}={p.default!r}]" for p in positional))
    yield from (f"{label} keyword {p.name}={p.default!r}" for p in parameters if p.kind is p.KEYWORD_ONLY)


def _commands(parser, path="xlsolub"):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield f"command {path} {name}"
                yield from _commands(command, f"{path} {name}")
        elif "--help" not in action.option_strings:
            yield from (f"command {path} {flag}" for flag in action.option_strings)


def _fields(equation, liquid):
    """What the design answers hold. A tuple can be unpacked, so the order of its fields counts too."""
    for answer in (
        xlsolub.best_conditions(equation),
        xlsolub.best_composition(liquid, 300),
        xlsolub.crossover_pressure(equation),
        xlsolub.enthalpies(equation)["total"],
        xlsolub.extraction(equation, 318, 200, 10),
        xlsolub.next_measurement(equation),
        xlsolub.plan_measurements(1, 308, 338, 100, 300)[0],
        xlsolub.check(dye_frame((298, 308)))[0],
    ):
        label = f"python {type(answer).__name__}"
        if isinstance(answer, tuple):
            yield f"{label} is a tuple of {', '.join(answer._fields)}"
        names = [field.name for field in dataclasses.fields(answer)] if dataclasses.is_dataclass(answer) else []
        names += getattr(answer, "_fields", None) or getattr(answer, "__dict__", ())
        yield from (f"{label}.{name}" for name in names if not name.startswith("_"))
    for label, fit, state in (("CO2", equation, {}), ("liquids", liquid, {"f1": 0.5})):
        yield from (f"python enthalpies key {key} for {label}" for key in xlsolub.enthalpies(fit, **state))
    for name, frame in (
        ("rank", xlsolub.rank(equation.data, models="chrastil")),
        ("screen", xlsolub.screen(public_tables.SCREEN, solute=200)),
        ("crystal_routes", xlsolub.crystal_routes(public_tables.SCREEN, solute=200)),
        ("CO2 DataSet.frame", equation.data.frame),
        ("liquid DataSet.frame", liquid.data.frame),
    ):
        yield from (f"python {name} column {column}" for column in frame)


def _results():
    data = xlsolub.read(dye_frame(noise=0.05), Mw=DYE_MW)
    blend, equation, liquid = xlsolub.fit(data), xlsolub.fit(data, "chrastil"), xlsolub.fit(liquid_frame())
    for label, result, names in (
        ("DataSet", data, "frame notes name Mw kind unit basis solvents cosolvent citation rows"),
        ("blend", blend, f"{_OF_ANY_FIT} {_OF_A_CURVE}"),
        ("fit", equation, f"{_OF_ANY_FIT} {_OF_A_CURVE} standard_errors confidence_intervals rank"),
        ("score", xlsolub.score(data, "chrastil", equation.params), f"{_OF_ANY_FIT} refit_aard"),
        ("CellError", xlsolub.call("SOLUB_CHRASTIL")[0][0], "code reason"),
    ):
        for name in (name for name in names.split() if hasattr(result, name)):
            value = getattr(result, name)
            yield from _callable(f"python {label}.{name}", value) if callable(value) else [f"python {label}.{name}"]
    yield from _fields(equation, liquid)
    document = analyse(make_problem(data, options={"models": "chrastil"})).as_json()
    yield from (f"json {key}" for key in document)
    for key, inner in (*((k, document[k]) for k in ("range", "enthalpies")), ("ranking", document["ranking"][0])):
        yield from (f"json {key}.{name}" for name in inner)
    # Workbooks pick from these tables by position.
    for name in ("RANK", "POINTS"):
        yield _signature(
            f"columns SOLUB_{name}", (f"[{h}]" for h in xlsolub.call(f"SOLUB_{name}", block(data.frame))[0])
        )


def current():
    lines = {f"option {field.name}={getattr(Options(), field.name)!r}" for field in dataclasses.fields(Options)}
    lines |= {f"cell {function.signature}" for function in FUNCTIONS.values()}
    lines |= {f"model {model.id}: {' '.join(model.parameters)}".strip() for model in MODELS.values()}
    for name in xlsolub.__all__:
        value = getattr(xlsolub, name)
        lines |= set(_callable(f"python {name}", value)) if inspect.isfunction(value) else {f"python {name}"}
    return lines | set(_commands(make_parser())) | set(_results()) | set(public_tables.current())


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


def still_holds(line, now):
    def parts(text):
        label, _, listed = text.removesuffix(")").partition("(")
        return label, listed.split(", ") if listed else []

    def extends(new):
        (label, old), (new_label, names) = parts(line), parts(new)
        kept = all(
            name == was or name.startswith((f"[{was}]", f"[{was}=")) for was, name in zip(old, names, strict=False)
        )
        return label == new_label and len(names) >= len(old) and kept and all(n[0] == "[" for n in names[len(old) :])

    return line in now or (line.endswith(")") and any(map(extends, now)))


if __name__ == "__main__":
    RELEASED.touch()
    RELEASED.write_text("\n".join(sorted(released() | current())) + "\n", encoding="utf-8", newline="\n")
