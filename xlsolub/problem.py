"""The one step from a source, a solute and options to something that any model can be fitted to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TypeAlias

from xlsolub.dataset import MOLE_FRACTION, DataSet
from xlsolub.diagnostics.checks import findings
from xlsolub.diagnostics.outliers import outlier_mask
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.predictors.base import Fit, WithoutOutliers
from xlsolub.fitting.predictors.cosolvent import data_with_cosolvent
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.table import PREDICTORS
from xlsolub.fitting.ranking import Entry, best_explicit_fit, best_fit, demote_implausible, rank_models
from xlsolub.fitting.scoring import Score
from xlsolub.fitting.solvent_mixtures import data_in_mole_fractions, data_on_basis
from xlsolub.messages import (
    Message,
    Severity,
    joined,
)
from xlsolub.models.catalogue import BEST, BEST_EXPLICIT, MODELS, find_model
from xlsolub.options import DISPLAY_OPTIONS, Options, Scope, make_options, option_names, split_reading_options
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.reading import Source, read
from xlsolub.system import System
from xlsolub.units import make_units

SoluteLike: TypeAlias = str | float | Mapping[str, object] | None
_FOR_COMPARISON = Message("Listed for comparison, and never chosen as the best.", severity=Severity.NOTE)


def model_key(model: object) -> str | None:
    """The checked id of a predictor or an equation, or of a first in the ranking. None stands for the default."""
    if model is None:
        return None
    key = str(model).strip().lower()
    return key if key in (BEST, BEST_EXPLICIT) or any(key == entry.id for entry in PREDICTORS) else find_model(model).id


@dataclass(eq=False)
class Problem:
    """Data, solute and options, checked and ready for any model."""

    points: Points
    solute: Solute
    options: Options
    conversion: tuple[Message, ...] = ()  # of the table's solubility, and what that assumed

    def __post_init__(self) -> None:
        self.points = replace(self.points, checks=lambda: self.data_warnings)

    @cached_property
    def findings(self) -> list[Message]:
        """What the checks found. Each one's code is its topic."""
        return findings(self.points, self.solute, self.options)

    @property
    def data_warnings(self) -> list[Message]:
        """What is wrong with the data, or may be. Every fit repeats these."""
        found = (one for one in self.findings if one.severity >= Severity.WARNING)
        return [*self.data.source_warnings, *self.conversion, *found]

    @property
    def data(self) -> DataSet:
        return self.points.data

    @property
    def system(self) -> System:
        return self.points.system

    @cached_property
    def by_aicc(self) -> list[Entry]:
        """Every model as the papers compare them, by its fit to the points alone."""
        return rank_models(self.points, self.solute, self.options)

    @cached_property
    def ranking(self) -> list[Entry]:
        """The models that are fitted only on request follow all the others, where they suit the data."""
        ranked = demote_implausible(self.by_aicc)
        if self.options.models or self.solute.Hfus is None:
            return ranked
        others = replace(self.options, models=tuple(model.id for model in MODELS.values() if model.on_request))
        extra = (entry for entry in rank_models(self.points, self.solute, others) if entry.fit)
        return [*ranked, *(replace(entry, messages=(_FOR_COMPARISON, *entry.messages)) for entry in extra)]

    @property
    def _candidates(self) -> list[Entry]:
        return [entry for entry in self.ranking if not entry.model.on_request] or self.ranking

    @cached_property
    def best(self) -> EquationFit:
        return best_fit(self._candidates)

    def fit(self, model: object = None) -> Fit:
        """The predictor or equation that is named, or else the default for these data."""
        problem = self._suited_to(model_key(model))
        fit = problem._predictor(model)
        fit.without_outliers = cache(lambda: problem._without_outliers(fit, model))
        return fit

    def _suited_to(self, key: str | None) -> Problem:
        """In mole fractions, for a named equation that takes nothing else. It still answers in the table's unit."""
        model, unit = MODELS.get(key or ""), self.data.unit
        if not model or model.any_unit or unit == MOLE_FRACTION or not model.is_for(self.data.medium):
            return self
        try:
            data = data_in_mole_fractions(self.data, self.solute.Mw)
        except NotApplicableError as error:
            why = Message("{model} is written in mole fraction.", model=model.name)
            raise NotApplicableError(joined(why, error.message)) from None
        template = (
            "{model} was fitted to mole fractions, so its constants, statistics and exports are for those. Its "
            "predictions are converted back to {unit}."
        )
        said = Message(template, model=model.name, unit=unit), *make_units(MOLE_FRACTION, self.data).assumptions
        return Problem(replace(make_points(data, self.options), answer_unit=unit), self.solute, self.options, said)

    def _without_outliers(self, fit: Fit, model: object) -> WithoutOutliers | None:
        """The fit that deleting the outliers' rows would give, if there are any and the rest can carry it."""
        points, odd = self.points, outlier_mask(self.points, self.solute, self.options)
        if not odd.any():
            return None
        same = fit.model if any(entry.id == fit.model for entry in PREDICTORS) else model
        try:
            rest = Problem(points.subset(~odd), self.solute, self.options)._predictor(same)
        except InputError:
            return None
        rest.wider_domain = points
        return WithoutOutliers(rest, points.places(odd), tuple(sorted(set(self.data.rows[points.index[odd]].tolist()))))

    def _predictor(self, model: object) -> Fit:
        key, medium = model_key(model), self.points.medium
        for entry in PREDICTORS:
            if entry.family in medium.families and (entry.id == key if key else entry.is_default(self)):
                return entry.build(self)
        if any(entry.id == key for entry in PREDICTORS):
            raise NotApplicableError(
                f"The model {key} does not apply to these data. Omit the model to use the default."
            )
        if key == BEST_EXPLICIT:
            return best_explicit_fit(self._candidates)
        return self.best if key == BEST else EquationFit(find_model(model), self.points, self.solute, self.options)

    def options_of_fit(self, fit: Fit, model: object) -> set[str]:
        """Those that steered `fit(model)`: its own, and `models` if a ranking chose its equation."""
        was_ranked = fit.published is not None and fit.published.model != model_key(model)
        return fit.used_options | {"models"} if was_ranked else fit.used_options

    @property
    def options_of_ranking(self) -> set[str]:
        own = option_names(Scope.RANKING, Scope.CROSS_VALIDATION)
        return set(own).union(*(one.fit.used_options for one in self.ranking if one.fit))

    def score(self, model: object, params: object) -> Score:
        found = find_model(model)
        return Score(found, self._suited_to(found.id).points, params, self.solute, self.options)


def make_problem(
    source: Source,
    solute: object = None,
    options: Mapping[str, object] | None = None,
    *,
    sheet: str | None = None,
    origin: str | None = None,
) -> Problem:
    """`source` is a data set, or anything that `read` takes. `options` may hold the reader's too."""
    known = make_solute(solute)
    reading, given = split_reading_options(options or {})
    misplaced = sorted({name.strip().lower() for name in given} & set(DISPLAY_OPTIONS))
    if misplaced:
        raise InputError(
            f"{misplaced[0]} is not an option of a fit: give it to the prediction, interval or design answer."
        )
    checked = make_options(given)
    data = read(source, sheet, Mw=known.Mw, **{"origin": origin, **reading})
    data = data_with_cosolvent(data_on_basis(data, checked), checked)
    known = known.with_fusion(data.properties) if data.medium.fractions else known
    return Problem(make_points(data, checked), known.with_data_mw(data.Mw), checked)
