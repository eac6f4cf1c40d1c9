"""Every option, given to every function that takes options, changes the result or is said not to apply."""

import re
from functools import cache

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, flat, liquid_frame
from xlsolub.functions import FUNCTIONS, log
from xlsolub.models.catalogue import MODELS
from xlsolub.options import OPTIONS, UNUSED_OPTIONS
from xlsolub.properties import co2

# Each option's own example, and more where that may change nothing. One that makes a difference is enough.
TRIED = {name: [option.example] for name, option in OPTIONS.items()}
TRIED["models"].append("models=log_linear")
TRIED["units"] = ["units=F, psi, mol/kg, t/h"]
TRIED |= {text.partition("=")[0]: [text] for text in ("P_unit=psi", "T_unit=°R", "y_unit=g/kg", "y_column=A")}
# Where some functions have these arguments, a value beyond the data shows whether extrapolate is used.
BEYOND = {"T": 365, "T1": 365, "T_max": 365, "T_start": 365, "solvents": "water + 2-propanol", "pure": [0.3, 1e-6]}


def with_spreads(frame):
    solubility = frame.iloc[:, -1]
    return frame.assign(u=solubility * np.random.default_rng(1).uniform(0.01, 0.2, len(frame)))


CO2 = with_spreads(dye_frame((308, 318, 328), (140, 170, 200, 240, 280), noise=0.05))
CO2 = block(CO2.assign(**{"rho (kg/m3)": co2.density(CO2["T (K)"], CO2["P (bar)"]) * np.resize([0.99, 1.01], 15)}))
LIQUID = block(with_spreads(liquid_frame(noise=0.03)).rename(columns={"f1": "mole fraction of ethanol"}))
SCREEN = [
    ["Solvent", "T (K)", "x"],
    *([name, 298.15, x] for name, x in (("ethanol", 0.05), ("water", 0.002), ("acetone", 0.04))),
]
PHENOL = "name=4-chlorophenol; Tm=316; Hfus=14"
ARGUMENTS = {
    **{"T": 318, "P": 200, "rho": 813, "x_cosolvent": 0.02, "y": 3e-6, "production": 1, "Mw": DYE_MW},
    **{"f1": 0.5, "x": 0.004, "T_start": 310, "T_end": 295, "f1_start": 0.8, "x1": 0.02, "x2": 0.001, "Tm": 450},
    **{"solvents": "hexane + 2-propanol", "pure": [0.008, 0.003], "language": "python", "kind": "isotherms"},
    **{"n": 2, "T_min": 308, "T_max": 328, "P_min": 140, "P_max": 280, "Tc": 800, "Pc": 30, "n_atoms": 24},
    **{"Hfus": 25, "V1": 120, "V2": 58.7},
}
# These are used, and yet leave the answer to these questions as it was.
USED_TO_NO_EFFECT = {
    "SOLUB_CHECK": {"weighted"},  # nothing is odd either way
    "SOLUB_IN_RANGE": {"weighted", "objective", "fixed"},
    "SOLUB_NEXT_MEASUREMENT": {"objective"},  # a linear equation's best state does not depend on its constants
    "SOLUB_ESTIMATE": {"extrapolate"},  # which it does anyway
    "SOLUB_SATURATION_T": {"y_unit"},  # the concentration is in the table's unit, whichever that is
    "SOLUB_REPORT": {"left_out"},  # likewise
    "SOLUB_SUMMARY": {"left_out"},
}
FOR_LIQUIDS = re.compile("COMPOSITION|CRYSTAL|SATURATION|CORRELATE|DISSOLUTION")
PLANT = "T_separator=313; P_separator=60"
CURVE = [["Time (min)", "Extract (g)"], [20, 1.0], [40, 1.6], [60, 2.0], [120, 2.67], [240, 3.2], [300, 3.33]]
# For the functions that the shared arguments do not suit.
OWN = {
    "SOLUB_PLANT": {"inputs": f"T=318; P=200; production=1; {PLANT}"},
    "SOLUB_CHEAPEST_CONDITIONS": {"inputs": PLANT},
    "SOLUB_KINETICS": {"data": CURVE, "inputs": "feed=0.1; flow=0.6"},
    "SOLUB_CRYSTALLISER": {"inputs": "T_start=310; T_end=295; f1_start=0.8"},
    "SOLUB_SATURATION_T": {"x": 0.012, "f1": 0.8},
}
OWN_BEYOND = {
    "SOLUB_PLANT": {"inputs": f"T=345; P=200; production=1; {PLANT}"},
    "SOLUB_CHEAPEST_CONDITIONS": {"inputs": f"T_min=345; T_max=350; {PLANT}"},
    "SOLUB_CRYSTALLISER": {"inputs": "T_start=325; T_end=295; f1_start=0.8"},
    "SOLUB_SATURATION_T": {"x": 0.03},
}


@cache
def constants(model):
    """Any that give an answer."""
    if MODELS[model].whole_solute:
        frame = dye_frame((308, 313), (100, 120, 150, 200)).assign(y=lambda rows: 3e3 * rows.y)
        return list(xlsolub.fit(frame, model, PHENOL).params.values())
    if MODELS[model].family == "density":
        return list(xlsolub.fit(CO2, model, f"Mw={DYE_MW}; Tm=450; Tc=800; Pc=30; n_atoms=24").params.values())
    if MODELS[model].family == "cosolvent":
        return list(xlsolub.fit(cosolvent_frame((0.01, 0.02, 0.03, 0.04)), model).params.values())
    frame = (
        liquid_frame() if "f1" in MODELS[model].state else liquid_frame(fractions=(1,), temperatures=range(290, 315, 5))
    )
    solvent = {"solvents": "ethanol"} if model == "wilson" else {}
    return list(xlsolub.fit(frame, model, "Tm=450; Hfus=25; Mw=150", **solvent).params.values())


def questions(function):
    """Arguments by name, for each kind of fit that the function can be asked about."""
    names = {argument.name: argument.optional for argument in function.arguments}
    needed = {name: ARGUMENTS.get(name) for name, optional in names.items() if not optional}
    own = function.name.removeprefix("SOLUB_").lower()
    if "data" not in names:
        model = own if own in MODELS else "pr_vdw2" if "model" in names else None
        solute = PHENOL if model and MODELS[model].whole_solute else DYE_MW
        extra = {"model": model, "solute": solute, "search": "aspirin"}
        return [needed | extra | {"params": constants(model) if model else [0.2, -2, 0.1, -40]}]
    if function.name in ("SOLUB_SCREEN", "SOLUB_CRYSTAL_ROUTES"):
        return [needed | {"data": SCREEN, "solute": DYE_MW, "T": 298.15, "T_hot": 330, "T_cold": 280}]
    if FOR_LIQUIDS.search(function.name):
        states = {name: ARGUMENTS[name] for name in ("T_start", "T_end", "f1_start")}
        return [needed | states | {"data": LIQUID, "T": 300, "solute": DYE_MW}]
    shared = needed | {"data": CO2, "T": 318, "P": 200, "solute": DYE_MW, "params": constants("chrastil")}
    models = ["chrastil"] if names.get("model") is False else [None, "chrastil"] if "model" in names else [None]
    return [shared | {"model": model} for model in models]


def asked(function, question, options):
    """(the result, what it logged)."""
    given = question | {"options": options}
    with log.collecting() as logged:
        result = xlsolub.call(function.name, *(given.get(argument.name) for argument in function.arguments))
    return result, logged


def ignored(logged):
    said = [entry.message for entry in logged if entry.message and entry.message.code == UNUSED_OPTIONS]
    return [name for message in said for name in message.values["names"].items]


def numbers(result):
    return [cell for cell in flat(result) if isinstance(cell, float)]


def is_answered(function, question, name):
    for one in (
        (question, question | BEYOND | OWN_BEYOND.get(function.name, {})) if name == "extrapolate" else (question,)
    ):
        before = asked(function, one, None)
        for option in TRIED[name]:
            if asked(function, one, option) != before:
                return True
    return False


TAKE_OPTIONS = [one for one in FUNCTIONS.values() if any(argument.name == "options" for argument in one.arguments)]


@pytest.mark.parametrize("function", TAKE_OPTIONS, ids=lambda function: function.name)
def test_each_option_changes_the_result_or_warns(function):
    for question in (one | OWN.get(function.name, {}) for one in questions(function)):
        assert not isinstance(asked(function, question, None)[0][0][0], xlsolub.CellError)
        silent = {name for name in TRIED if not is_answered(function, question, name)}
        assert silent <= USED_TO_NO_EFFECT.get(function.name, set()), question.get("model")
        before = numbers(asked(function, question, None)[0])
        for name, values in TRIED.items():
            result, logged = asked(function, question, values[0])
            assert ignored(logged) in ([], [name])
            if ignored(logged):
                assert numbers(result) == before, f"{name} is said not to apply, and yet changes a number"


@pytest.mark.parametrize("option", [{"terms": 2}, {"phi_at": "measured"}])
def test_a_fit_in_python_says_so_too(option):
    fit = xlsolub.fit(CO2, "chrastil", **option)
    for result in (fit, xlsolub.score(CO2, "chrastil", fit.params, **option)):
        assert f"The option {next(iter(option))} does not apply to Chrastil, and was ignored." in result.warnings


def test_options_of_a_ranking_in_python():
    with pytest.warns(UserWarning, match="models does not apply to Chrastil"):
        xlsolub.fit(CO2, "chrastil", models="mst")
    with pytest.warns(UserWarning, match="terms does not apply to any ranked model"):
        xlsolub.rank(CO2, models="mst", terms=2)


def test_a_solute_beside_a_library_name_is_said_not_to_apply():
    result, logged = asked(FUNCTIONS["SOLUB_PREDICT"], {"data": "aspirin", "T": 360, "P": 200, "solute": 300}, None)
    assert "solute does not apply" in logged[0].reason
    assert "SOLUB_ESTIMATE can extrapolate" in result[0][0].reason


TWO_SOLUTES = [["Solute", *CO2[0]], *([name, *row] for name in ("first", "second") for row in CO2[1:])]


@pytest.mark.parametrize(
    ("data", "kind", "model"), [(CO2, "aard", "chrastil mst nonesuch"), (TWO_SOLUTES, "parity", "chrastil")]
)
def test_a_chart_of_several_fits_takes_their_options(data, kind, model):
    chart, question = FUNCTIONS["SOLUB_CHART"], {"data": data, "kind": kind, "model": model}
    result, logged = asked(chart, question, "objective=aard; terms=2; P_unit=bar")
    assert ignored(logged) == ["terms"]
    assert numbers(result) not in ([], numbers(asked(chart, question, None)[0]))
