"""Arguments for any function in the table, chosen by their names, so that a new function is tested unasked."""

import math
from functools import cache

import numpy as np

import xlsolub
from tests.support import block, dye_frame, flat
from xlsolub.functions import FUNCTIONS
from xlsolub.models.catalogue import MODELS

CO2 = block(dye_frame(noise=0.03).map(lambda value: float(f"{value:.4g}")))
# Computed from a van 't Hoff line for each solvent and one Jouyban-Acree constant.
LIQUID = [["f1", "T (K)", "x"]] + [
    [
        f,
        T,
        math.exp(2 + 2 * f + (300 * f - 2700 + 500 * f * (1 - f)) / T + 0.01 * math.sin(T + 9 * f)),
    ]
    for T in (293.0, 303.0, 313.0)
    for f in (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
]
COSOLVENT = [["T (K)", "P (bar)", "x cosolvent", "y"]] + [
    [T, P, share, y * (1 + 40 * share)] for share in (0.02, 0.04, 0.06) for T, P, y in CO2[1:]
]
# Made-up numbers.
SCREEN = [["Solvent", "T (K)", "x"]] + [
    [name, 298.15, x] for name, x in (("water", 2e-5), ("ethanol", 0.02), ("acetone", 0.05), ("toluene", 0.003))
]
SOLUTE = "2,4,6-trichlorophenol"
_BY_NAME = {
    "rho": [[750.0], [800.0]], "T": 313.0, "Mw": 473.62, "y": 2e-6, "x": 0.01, "x1": 0.02, "x2": 0.001,
    "solute": SOLUTE, "name": SOLUTE, "value": 1e-4, "n_atoms": 21.0, "Tb": 520.0, "Tm": 408.0, "x_cosolvent": 0.03,
    "Hfus": 25.0, "V1": 120.0, "V2": 58.7,
    "formula": "C9H8O4", "smiles": "Oc1ccc(Cl)cc1", "solvents": "hexane + IPA", "pure": [[0.0085, 0.0013]],
    "T_start": 313.0, "T_end": 293.0,
}  # fmt: skip
_SETTINGS = [
    {"data": CO2, "model": "chrastil", "P": 200.0, "from": "y", "to": "mole fraction"},
    {"data": LIQUID, "model": "jouyban_acree_vant_hoff", "P": 0.5, "from": "mole", "to": "mass"},
    {"data": CO2, "model": "pr_vdw1", "P": 200.0},
]
_GIVEN_IF_OPTIONAL = {"T", "P", "model", "T_start", "T_end", "f1_start"}
_SEPARATOR = {"T_separator": 313.0, "P_separator": 60.0}
_PLANT = [["T", 318.0], ["P", 200.0], ["production", 10.0], *map(list, _SEPARATOR.items())]
_CURVE = [["Time (min)", "Extract (g)"], [20, 1.0], [40, 1.6], [60, 2.0], [120, 2.67], [240, 3.2], [300, 3.33]]
# For a function that the names alone do not suit. These are given even where they are optional.
_OWN = {
    "SOLUB_CHART": {"kind": "parity"},
    "SOLUB_CHEAPEST_CONDITIONS": {"solute": 473.62, "inputs": _PLANT[2:]},
    "SOLUB_CO2_REQUIREMENT": {"solute": 473.62, **_SEPARATOR},
    "SOLUB_CRYSTAL_ROUTES": {"data": SCREEN, "solute": 180.16},
    "SOLUB_CRYSTALLISER": {"data": LIQUID, "model": None, "inputs": "T_start=313; T_end=293; f1_start=0.8"},
    "SOLUB_SATURATION_T": {"data": LIQUID, "model": None, "x": 0.008, "f1": 0.6},
    "SOLUB_EXPORT": {"language": "latex", "model": "sparks", "solute": 473.62},
    "SOLUB_EXTRACTION": {"solute": 473.62, "production": 10.0, **_SEPARATOR},
    "SOLUB_KINETICS": {"data": _CURVE, "inputs": "feed=100 g; flow=10 g/min"},
    "SOLUB_PLAN": {"n": 4.0, "T_min": 308.0, "T_max": 338.0, "P_min": 120.0, "P_max": 300.0},
    "SOLUB_PLANT": {"solute": 473.62, "inputs": _PLANT},
    "SOLUB_SCREEN": {"data": SCREEN},
    "SOLUB_TABLE": {"name": "REPORT", "rows": 30.0, "columns": 3.0, "arg1": "chrastil"},
}


def _constants(function, setting):
    own = MODELS.get(function.name.removeprefix("SOLUB_").lower())
    count = len(own.parameters) if own else len(MODELS[setting["model"]].parameters)
    for size in (count, 4):
        yield from ([[value] for value in values] for values in (np.eye(size) * -9 + 1e-9).tolist())
        yield [[0.1]] * size


@cache
def sample(name):
    """(arguments, Python's own result). The first guess that gives no error is taken, or else the last."""
    function, own = FUNCTIONS[name], _OWN.get(name, {})
    given = _GIVEN_IF_OPTIONAL | set(own)
    for setting in _SETTINGS:
        for params in _constants(function, setting):
            known = _BY_NAME | setting | {"params": params} | own
            arguments = [
                None if argument.optional and argument.name not in given else known.get(argument.name, 0.5)
                for argument in function.arguments
            ]
            result = xlsolub.call(name, *arguments)
            if not any(isinstance(cell, xlsolub.CellError) for cell in flat(result)):
                return arguments, result
    return arguments, result


def comparable(grid):
    """Errors as their codes, and text to the length that Excel takes in an array."""
    return [[str(cell)[:250] if isinstance(cell, str | xlsolub.CellError) else cell for cell in row] for row in grid]


# SOLUB_WHY depends on what ran before it, and so has tests of its own.
STEADY = [name for name, function in FUNCTIONS.items() if not function.volatile]
