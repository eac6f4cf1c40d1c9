"""fit, rank and score: the way in from Python."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import Blend
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import COLUMNS, Entry, best_fit, rank_models, ranking_rows
from xlsolub.fitting.scoring import Score
from xlsolub.fitting.solvent_mixtures import data_on_basis
from xlsolub.models.catalogue import BEST, BLEND, MODELS, find_model, model_id
from xlsolub.options import DISPLAY_OPTIONS, Options, make_options
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.reading import read

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Problem:
    """Data, solute and options, checked and ready for any model."""

    points: Points
    solute: Solute
    options: Options

    @property
    def data(self) -> DataSet:
        return self.points.data

    @cached_property
    def ranking(self) -> list[Entry]:
        return rank_models(self.points, self.solute, self.options)

    def fit(self, model: object = BLEND) -> Fit:
        key = model_id(model)
        if key == BLEND and self.data.kind == "co2":
            return Blend(self.points, self.solute, self.options)
        if key in (BLEND, BEST):
            return best_fit(self.ranking)
        return EquationFit(MODELS[key], self.points, self.solute, self.options)

    def score(self, model: object, params: object) -> Score:
        return Score(find_model(model), self.points, params, self.solute, self.options)


def make_problem(data: object, solute: object = None, options: Mapping[str, object] | None = None) -> Problem:
    """`data` is a data set, or anything that `read` takes."""
    for name in {name.strip().lower() for name in options or {}} & set(DISPLAY_OPTIONS):
        raise InputError(f"{name} is no option of a fit: give it to the prediction, interval or design answer.")
    known, checked = make_solute(solute), make_options(options or {})
    dataset = data if isinstance(data, DataSet) else read(data, Mw=known.Mw)
    return Problem(make_points(data_on_basis(dataset, checked), checked), known.with_data_mw(dataset.Mw), checked)


def fit(data: object, model: str = BLEND, solute: object = None, objective: str = "log", **options: object) -> Fit:
    """Fit one model, the 'blend' of CO2 correlations, or the 'best' of the ranking.

    Liquid data have no blend, so there the default is the best-ranked model.
    """
    return make_problem(data, solute, {"objective": objective, **options}).fit(model)


def rank(data: object, solute: object = None, objective: str = "log", **options: object) -> pd.DataFrame:
    """Fit every suitable model: a row for each, by AICc, with undetermined and skipped ones last."""
    import pandas as pd

    problem = make_problem(data, solute, {"objective": objective, **options})
    rows = ranking_rows(problem.ranking, problem.options.left_out)
    columns = {name: [row[name] for row in rows] for name in COLUMNS}
    # pandas takes arrays several times sooner than lists, whose type it must work out.
    arrays = {
        name: np.array(values, object if isinstance(values[0], str) else float) for name, values in columns.items()
    }
    return pd.DataFrame(arrays, copy=False)


def score(data: object, model: str, params: object, solute: object = None, **options: object) -> Score:
    """Hold given constants against the data."""
    return make_problem(data, solute, options).score(model, params)
