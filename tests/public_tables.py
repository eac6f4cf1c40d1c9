"""Where each label stands in the tables that cells return. Workbooks pick from them by position.

A line holds one label and its place, so a row or column added at the end only adds lines.
"""

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, liquid_frame

# Which labels a table has: those of its top row, of its first column, or both.
ACROSS, DOWN, BOTH = ("column",), ("row",), ("column", "row")
SCREEN = [["Solvent", "x"], ["ethanol", 0.01], ["acetone", 0.04], ["toluene", 0.003], ["water", 2e-5]]
_CONSTANTS = [-44, 8, -7000]


def _of_any_predictor(data, solute):
    yield "SUMMARY", DOWN, data, None, solute
    yield "NEXT_MEASUREMENT", DOWN, data, None, solute


def _of_measured_points(data, solute, model):
    yield from _of_any_predictor(data, solute)
    yield "REPORT", DOWN, data, model, solute
    yield "POINTS", ACROSS, data, model, solute
    yield "RANK", ACROSS, data, solute, f"models={model}"
    yield "CHECK", BOTH, data, solute


def _in_co2(data, solute, x_cosolvent=None):
    options = x_cosolvent and f"x_cosolvent={x_cosolvent}"
    yield "EXTRACTION", DOWN, data, 318, 200, 10, 313, 60, None, solute, options
    yield "BEST_CONDITIONS", DOWN, data, None, None, None, None, None, solute, None, x_cosolvent
    yield "CROSSOVER", DOWN, data, None, None, None, solute, None, x_cosolvent


def _calls():
    """For each kind of data, (function, labels, arguments...)."""
    co2, cosolvent = block(dye_frame(noise=0.02)), block(cosolvent_frame(noise=0.02))
    mixture = block(liquid_frame(noise=0.01))
    solvent = block(liquid_frame((283, 293, 303, 313, 323), (1,), noise=0.01).drop(columns="f1"))
    return {
        "CO2": [
            *_of_measured_points(co2, DYE_MW, "chrastil"),
            *_in_co2(co2, DYE_MW),
            ("ENTHALPIES", BOTH, co2, DYE_MW),
            ("SCORE", DOWN, co2, "chrastil", _CONSTANTS, DYE_MW),
            ("PLAN", ACROSS, 2, 308, 338, 100, 300, co2, DYE_MW),
        ],
        "cosolvent": [*_of_measured_points(cosolvent, DYE_MW, "mst_cosolvent"), *_in_co2(cosolvent, DYE_MW, 0.02)],
        "library": [*_of_any_predictor("curcumin", None), *_in_co2("curcumin", None), ("ENTHALPIES", BOTH, "curcumin")],
        "mixture": [
            *_of_measured_points(mixture, None, "jouyban_acree_vant_hoff"),
            ("ENTHALPIES", BOTH, mixture, None, None, 0.5),
            ("BEST_COMPOSITION", ACROSS, mixture, 300),
            ("COMPOSITION_FOR", ACROSS, mixture, 0.002, 300),
        ],
        "one solvent": [*_of_measured_points(solvent, None, "vant_hoff"), ("ENTHALPIES", BOTH, solvent)],
        "screen": [("SCREEN", ACROSS, SCREEN, None, 200), ("CRYSTAL_ROUTES", ACROSS, SCREEN, None, None, 200)],
        "no data": [
            ("LIBRARY", ACROSS, "caffeine"),
            ("MODELS", ACROSS),
            ("SOLUTES", ACROSS),
            ("SOLVENTS", ACROSS),
            ("JOBACK", DOWN, "c1ccccc1C(=O)O"),
            ("SOLUTE", DOWN, "quercetin"),
            ("WHY", ACROSS),
        ],
    }


def current():
    for kind, calls in _calls().items():
        for name, labelled, *arguments in calls:
            grid = xlsolub.call(f"SOLUB_{name}", *arguments)
            assert not isinstance(grid[0][0], xlsolub.CellError), (kind, name, grid[0][0].reason)
            for direction in labelled:
                labels = grid[0] if direction == "column" else [row[0] for row in grid]
                # How many warnings end a table depends on the data.
                while labels[-1] == "Warning":
                    labels = labels[:-1]
                for place, label in enumerate(labels, start=1):
                    yield f"table SOLUB_{name} for {kind}, {direction} {place:02}: {label}"
