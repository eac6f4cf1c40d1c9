"""Filling in the committed no_install.xlsx, and calculating it in formualizer or in a LibreOffice with no xlsolub."""

import tempfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import formualizer
import numpy as np
import openpyxl
from openpyxl.utils import range_boundaries
from scipy import stats

from tests.support import ROOT
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.hosts.calc.profile import Profile
from xlsolub.hosts.calc.recalculating import recalculate_in
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute
from xlsolub.reports.no_install.working.blending import correlations

WORKBOOK = ROOT / "workbooks/no_install.xlsx"
AREAS = {"CO2 data": "xlsolub_data", "Liquid data": "xlsolub_data_liquid"}
_SHOWN = 170, 9  # rows and columns that are read of a sheet


@cache
def template():
    return openpyxl.load_workbook(WORKBOOK)


def place(name):
    """A defined name's sheet, top row, first column and bottom row, counted from 1."""
    ((sheet, cells),) = template().defined_names[name].destinations
    left, top, _, bottom = range_boundaries(cells.replace("$", ""))
    return sheet, top, left, bottom


def visible_sheets():
    return [sheet.title for sheet in template() if sheet.sheet_state == "visible"]


def input_beside(sheet, label):
    return sheet, next(cell.row for cell in template()[sheet]["A"] if cell.value == label), 2


@dataclass
class Filling:
    """Rows for a paste area, if any, and inputs by defined name or by (sheet, label)."""

    rows: list | None = None
    inputs: dict = field(default_factory=dict)
    header: tuple = ()
    area: str = "CO2 data"

    def cells(self):
        sheet, top, _, bottom = place(AREAS[self.area])
        found = {(sheet, top, n + 1): text for n, text in enumerate(self.header)}
        if self.rows is not None:
            for row in range(max(bottom - top, len(self.rows))):
                values = self.rows[row] if row < len(self.rows) else [None] * 3
                found |= {(sheet, top + 1 + row, n + 1): value for n, value in enumerate(values)}
        for key, value in self.inputs.items():
            found[place(key)[:3] if isinstance(key, str) else input_beside(*key)] = value
        return {cell: value.item() if isinstance(value, np.generic) else value for cell, value in found.items()}

    def save(self, path):
        book, cells = template(), self.cells()
        before = {(sheet, row, column): book[sheet].cell(row, column).value for sheet, row, column in cells}
        for values, saving in ((cells, True), (before, False)):
            for (sheet, row, column), value in values.items():
                book[sheet].cell(row, column).value = value
            if saving:
                book.save(path)
        return path


class Calculated:
    """The sheets that users see, as rows of values. A cell that shows nothing is None."""

    def __init__(self, sheets):
        self.sheets = {
            name: [[None if isinstance(cell, str) and not cell.strip() else cell for cell in row] for row in rows]
            for name, rows in sheets.items()
        }

    def __getitem__(self, name):
        sheet, row, column, _ = place(f"xlsolub_{name}")
        return self.sheets[sheet][row - 1][column - 1]

    def beside(self, sheet, label):
        return next(row[1:] for row in self.sheets[sheet] if row[0] == label)

    def texts(self, sheet):
        return " | ".join(cell for row in self.sheets[sheet] for cell in row if isinstance(cell, str))

    def status(self, area="CO2 data"):
        return self.sheets[area][2][0]

    def points(self, area="CO2 data"):
        _, top, _, bottom = place(AREAS[area])
        return self.sheets[area][top:bottom]

    def remarks(self, area="CO2 data"):
        return [row[5 if area == "CO2 data" else 4] for row in self.points(area)]

    def table(self, sheet):
        """The rows of the table of pressures."""
        rows = self.sheets[sheet]
        top = next(n for n, row in enumerate(rows) if str(row[0]).startswith("P ("))
        return [row[:6] for row in rows[top + 1 : top + 12]]

    @property
    def models(self):
        """{name: (AARD, AICc, prediction, remark, constants)}, best first."""
        names, rows = {model.name for model in correlations()}, self.sheets["CO2 models"]
        named = [n for n, row in enumerate(rows) if row[0] in names]
        pairs = zip(named[: len(names)], named[len(names) :], strict=True)
        return {rows[n][0]: (*rows[n][2:6], rows[own + 3][1 : 1 + int(rows[n][1])]) for n, own in pairs}

    @property
    def errors(self):
        """Error values, but for those that were pasted."""
        calculated = self.sheets | {
            area: [[self.status(area), *row[3:]] for row in self.points(area)] for area in AREAS
        }
        cells = ((name, cell) for name, rows in calculated.items() for row in rows for cell in row)
        return [(name, cell) for name, cell in cells if isinstance(cell, dict) or str(cell).startswith("#")]


@cache
def _engine():
    return formualizer.load_workbook(str(WORKBOOK)), {}


def in_formualizer(filling):
    engine, changed = _engine()
    wanted = {(sheet, row, column): template()[sheet].cell(row, column).value for sheet, row, column in changed}
    for cell, value in (wanted | filling.cells()).items():
        if changed.get(cell, template()[cell[0]].cell(*cell[1:]).value) != value:
            enter = engine.set_formula if str(value).startswith("=") and value == wanted.get(cell) else engine.set_value
            enter(*cell, {"type": "Error", "kind": "Na"} if value == "#N/A" else value)
            changed[cell] = value
    engine.evaluate_all()
    rows, columns = (range(1, count + 1) for count in _SHOWN)
    return Calculated(
        {name: [[engine.get_value(name, r, c) for c in columns] for r in rows] for name in visible_sheets()}
    )


def read_saved(path):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    try:
        return Calculated(
            {name: book[name].iter_rows(1, _SHOWN[0], 1, _SHOWN[1], values_only=True) for name in visible_sheets()}
        )
    finally:
        book.close()


def in_calc(fillings):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        profile = Profile(folder / "profile")
        profile.run("--terminate_after_init")
        paths = [filling.save(folder / f"{n}.xlsx") for n, filling in enumerate(fillings)]
        return [read_saved(path) for path in recalculate_in(profile, paths, folder / "out")]


def python_fits(points, Mw=co2.MW):
    """{name: fit} for the correlations that have more points than constants."""
    models = [model for model in correlations() if len(points) > len(model.parameters)]
    return {model.name: EquationFit(model, points, Solute(Mw=Mw), Options()) for model in models}


class PlainBlend:
    """The workbook's blend on several isotherms, from Python's fits."""

    def __init__(self, points):
        self._states, self._replicates = points.n_states, len(points) / points.n_states
        self._fits = [fit for fit in python_fits(points).values() if fit.determined and self._states > fit.rank + 1]

    def _mixed(self, states):
        each, variances = np.array([fit.ln_predicted(states) for fit in self._fits]), []
        for fit in self._fits:
            leverage = np.diag(fit.covariance(states)[0]) / fit.variance * self._replicates
            variances.append(fit.sse / self._replicates / (self._states - fit.rank) * (1 + leverage))
        weights = 1 / np.array(variances)
        mean = np.average(each, axis=0, weights=weights)
        return mean, np.average(1 / weights + (each - mean) ** 2, axis=0, weights=weights)

    def ln_predicted(self, states):
        return self._mixed(states)[0]

    def ln_half_width(self, states, level):
        dof = self._states - min(4, max(fit.rank for fit in self._fits))
        return stats.t.ppf(0.5 + level / 2, dof) * np.sqrt(self._mixed(states)[1])


def differences(book, points, T, P, Mw):
    """The largest relative differences from Python's, and the models on whose determination the two disagree."""
    state = {"T": np.array([T]), "P": np.array([P]), "rho": co2.density([T], [P])}
    densities = [row[3] for row in book.points() if row[0] is not None]
    pairs = {
        "density": [
            (book["rho"], state["rho"][0]),
            *zip(densities, points.in_data_order(points.states["rho"]), strict=True),
        ]
    }
    pairs |= {"AARD": [], "AICc": [], "prediction": [], "blend": []}
    fits, disputed = python_fits(points, Mw), []
    for name, (aard, aicc, predicted, _, constants) in book.models.items():
        fit = fits.get(name)
        if (constants[0] is not None) != bool(fit and fit.determined):
            disputed.append(name)
        elif constants[0] is not None:
            expected = np.exp(fit.ln_predicted(state)[0])
            from_constants = np.exp(fit.equation.ln_solubility(np.array(constants, dtype=float), state)[0])
            pairs["AARD"].append((aard, fit.aard))
            pairs["AICc"] += [(np.exp(aicc - fit.aicc), 1)] if aicc is not None else []
            pairs["prediction"] += [(predicted, expected), (from_constants, expected)] if expected < 1 else []
    if points.n_isotherms > 1 and not isinstance(book["y"], str):
        blend = PlainBlend(points)
        ln_y, half = blend.ln_predicted(state)[0], blend.ln_half_width(state, 0.95)[0]
        ends = zip((book["y"], book["low"], book["high"]), np.exp([ln_y, ln_y - half, ln_y + half]), strict=True)
        pairs["blend"] = [(ours, theirs) for ours, theirs in ends if theirs < 1]
    return {name: max((abs(a / b - 1) for a, b in found), default=0.0) for name, found in pairs.items()}, disputed
