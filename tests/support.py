"""Computed data, the reference measurements, and a headless formula engine."""

from pathlib import Path

import formualizer
import numpy as np
import pandas as pd
import pytest

import xlsolub
from xlsolub.functions import FUNCTIONS
from xlsolub.learned.training.reference import REFERENCE as REFERENCE
from xlsolub.learned.training.reference import co2_data as co2_data
from xlsolub.learned.training.reference import co2_systems as co2_systems
from xlsolub.learned.training.reference import reference_table as reference_table
from xlsolub.properties import co2
from xlsolub.reports.workbook.style import STYLES

ROOT = Path(__file__).parent.parent
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the measured reference data are absent; set XLSOLUB_REFERENCE_DATA"
)
DYE_MW = 473.62


def dye_y(T, P):
    """Orouj's modified Chrastil equation, written out independently of the package's models."""
    T, rho = np.asarray(T, dtype=float), co2.density(T, P)
    c = np.exp((0.0377 * T - 2.4929) * np.log(rho) + 17630.75 / T - 123.0075)
    ratio = c * 44.01 / (rho * DYE_MW)
    return ratio / (1 + ratio)


def dye_frame(temperatures=(308, 318, 328, 338), pressures=(120, 160, 200, 240, 280), noise=0.0, seed=0):
    """Computed points on a grid, with seeded log-normal scatter."""
    T, P = (axis.ravel().astype(float) for axis in np.meshgrid(temperatures, pressures, indexing="ij"))
    y = dye_y(T, P) * np.exp(noise * np.random.default_rng(seed).standard_normal(len(T)))
    return pd.DataFrame({"T (K)": T, "P (bar)": P, "y": y})


def liquid_x(f1, T):
    """A Jouyban-Acree-van't Hoff surface with a maximum inside, written out independently of the models."""
    f1, T = np.asarray(f1, dtype=float), np.asarray(T, dtype=float)
    f2 = 1 - f1
    mixing = f1 * f2 / T * (1500 + 300 * (f1 - f2) - 100 * (f1 - f2) ** 2)
    return np.exp(f1 * (3 - 2400 / T) + f2 * (1 - 2700 / T) + mixing)


def liquid_frame(temperatures=(293.15, 303.15, 313.15), fractions=(0, 0.15, 0.3, 0.5, 0.7, 0.85, 1), noise=0.0):
    """Computed points in two solvents, with seeded log-normal scatter."""
    T, f1 = (axis.ravel().astype(float) for axis in np.meshgrid(temperatures, fractions, indexing="ij"))
    x = liquid_x(f1, T) * np.exp(noise * np.random.default_rng(0).standard_normal(len(T)))
    return pd.DataFrame({"f1": f1, "T (K)": T, "x": x})


def cosolvent_frame(levels=(0.0, 0.02, 0.04), noise=0.0):
    """Computed points whose ln y rises by 25 for each unit of cosolvent fraction."""
    frames = [dye_frame((308, 318, 328), noise=noise, seed=seed) for seed in range(len(levels))]
    return pd.concat(
        [f.assign(x_cosolvent=level, y=f.y * np.exp(25 * level)) for f, level in zip(frames, levels, strict=True)],
        ignore_index=True,
    )


def block(frame):
    """A frame as a pasted block of cells."""
    return [list(frame.columns), *frame.to_numpy().tolist()]


def flat(grid):
    return [cell for row in grid for cell in row]


def is_input(cell):
    """Whether a cell that openpyxl has read is yellow."""
    return bool(cell.fill) and str(cell.fill.fgColor.rgb).endswith(STYLES["input"]["bg_color"][1:])


def grouped_data(table, columns, **described):
    """{system_id: data set} from a reference table; `columns` maps our names to its headings."""
    return {
        name: xlsolub.DataSet(
            {ours: rows[theirs].to_numpy(dtype=float) for ours, theirs in columns.items()},
            np.arange(2, len(rows) + 2),
            **described,
        )
        for name, rows in reference_table(table).groupby("system_id")
    }


_ENGINE_ERRORS = {"#VALUE!": "Value", "#NUM!": "Num", "#N/A": "Na", "#DIV/0!": "Div", "#REF!": "Ref", "#NAME?": "Name"}


def _from_engine(value):
    if isinstance(value, list):
        return [_from_engine(item) for item in value]
    if isinstance(value, dict):
        return next((code for code, kind in _ENGINE_ERRORS.items() if kind == value["kind"]), "#VALUE!")
    return value


def _engine_function(name):
    def run(*arguments):
        grid = [
            [{"type": "Error", "kind": _ENGINE_ERRORS[str(c)]} if isinstance(c, xlsolub.CellError) else c for c in row]
            for row in xlsolub.call(name, *map(_from_engine, arguments))
        ]
        return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid

    return run


def calculate(path):
    """Calculate a workbook in formualizer with our functions. Errors come back as dicts with a 'kind'."""
    workbook = formualizer.load_workbook(str(path))
    for name in FUNCTIONS:
        workbook.register_function(name, _engine_function(name))
    workbook.evaluate_all()
    return workbook
