"""Reports of computed data, and typing into them."""

from functools import cache

import formualizer
import numpy as np
import openpyxl

import xlsolub
from tests.models.test_liquid import one_solvent, ternary_frame
from tests.support import DYE_MW, cosolvent_frame, dye_frame, liquid_frame
from xlsolub.reports.reporting import make_report

SOLUTE = {"Mw": DYE_MW, "Tm": 450}


def by_mass(frame):
    """The dye in °C, MPa and g/kg."""
    grams = 1000 * frame.y / (1 - frame.y) * DYE_MW / 44.01
    columns = {"T (°C)": frame["T (K)"] - 273.15, "P (MPa)": frame["P (bar)"] / 10, "Solubility (g/kg)": grams}
    return {name: values.round(10).tolist() for name, values in columns.items()}


def two_laboratories():
    frame = dye_frame(noise=0.03)
    frame["Lab"] = np.where(frame.index % 2, "North", "South")
    frame["Use?"] = np.where(frame.index == 7, "no", "yes")
    return frame


CASES = {
    "co2": lambda: (dye_frame(noise=0.05), SOLUTE),
    "by mass": lambda: (by_mass(dye_frame((308, 318, 328), (100, 130, 170, 220, 280), noise=0.1)), SOLUTE),
    "oil": lambda: (by_mass(dye_frame(noise=0.05)), None),
    "laboratories": lambda: (two_laboratories(), SOLUTE),
    "one isotherm": lambda: (dye_frame((318,), noise=0.05), SOLUTE),
    "one point": lambda: (dye_frame((318,), (200,)), SOLUTE),
    "cosolvent": lambda: (cosolvent_frame(noise=0.05).assign(Cosolvent="ethanol"), SOLUTE),
    "two solvents": lambda: (liquid_frame(noise=0.03), SOLUTE, {"solvents": "ethanol + water", "basis": "mass"}),
    "three solvents": lambda: (ternary_frame(), SOLUTE),
    "one solvent": lambda: (one_solvent(lambda T: np.exp(4 - 2500 / T + 0.01 * np.sin(T))), SOLUTE),
}


@cache
def written(name, folder):
    """(path, analysis). The equations of state are slow, and one case has them."""
    source, solute, *given = CASES[name]()
    options = dict(*given)
    if name != "co2" and xlsolub.read(source).medium.families[0] == "density":
        options["models"] = "linear"
    report = make_report(source, solute, options, label="table.csv")
    report.write(folder / f"{name}.xlsx")
    return folder / f"{name}.xlsx", report.analysis


def edited(path, target, changes=()):
    """A copy with some cells typed over and, as openpyxl saves it, no cached value."""
    book = openpyxl.load_workbook(path)
    for (sheet, label), value in dict(changes).items():
        next(row for row in book[sheet].iter_rows() if row[0].value == label)[1].value = value
    book.save(target)
    return target


def text_of(path, sheet):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].values
    return "\n".join(str(cell) for row in rows for cell in row if cell is not None)


class Form:
    """A sheet of labels with values beside them, in formualizer. A label is known by how it starts."""

    def __init__(self, path, sheet):
        self._engine, self._sheet = formualizer.load_workbook(str(path)), sheet
        self._label = cache(lambda row: str(self._engine.evaluate_cell(sheet, row, 1)))

    def _row(self, label):
        return next(row for row in range(1, 60) if self._label(row).startswith(label))

    def type(self, values):
        for label, value in values.items():
            self._engine.set_value(self._sheet, self._row(label), 2, value)

    def __getitem__(self, label):
        return self._engine.evaluate_cell(self._sheet, self._row(label), 2)

    def cell(self, sheet, row, column):
        return self._engine.evaluate_cell(sheet, row, column)

    def across(self, label, count):
        """The cells beside a label."""
        return [self._engine.evaluate_cell(self._sheet, self._row(label), 2 + n) for n in range(count)]
