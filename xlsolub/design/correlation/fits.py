"""Each model fitted to each series, as a solubility paper tabulates them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.answer import SOLUBILITY, AnswerTable, Role, Row
from xlsolub.design.correlation.series import Series, SeriesTable
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.predictors.equation_fit import EquationFit, build_equation
from xlsolub.messages import Listed, Message, Severity, joined
from xlsolub.models.catalogue import MODELS, select_models
from xlsolub.models.model import Equation, Model
from xlsolub.options import Options, Scope, option_names, unused_options
from xlsolub.units import Units

SERIES_MODELS = tuple(model for model in MODELS.values() if model.state == ("T",))
USED_OPTIONS = ("models", "weighted", "energies", *option_names(Scope.EQUATION, Scope.POINTS))
SERIES, REMARK = Row("series", "Series"), Row("remark", "Remark", Role.NOTE)
AARD, RMSD = Row("aard", "AARD", Role.RESULT, unit="%"), Row("rmsd", "RMSD", Role.RESULT, SOLUBILITY)
_AT_ONCE = 24  # series; bounds the memory
_MOST_NAMED = 12  # series in a sentence
_SMOOTH = ("apelblat", "vant_hoff")  # the first of these that was fitted draws a series' curve
_FAR_OFF = 10.0  # per cent from that curve


@dataclass(frozen=True)
class SeriesFit:
    series: Series
    model: Model
    fit: EquationFit | None
    failure: Message | None = None

    @property
    def params(self) -> dict[str, float]:
        return dict(self.fit.params) if self.fit else {}

    @property
    def aard(self) -> float:
        return self.fit.aard if self.fit else math.nan

    @cached_property
    def messages(self) -> list[Message]:
        """Why there is no fit, or what to beware of in this one."""
        if self.fit is None:
            return [self.failure] if self.failure else []
        found = self.fit.equation.result_messages(self.fit.values, self.fit.points.states, self.fit.calculated)
        return [*self.fit.determination, *found, *(self.fit.few_degrees_of_freedom if self.params else ())]

    def calculated(self, units: Units) -> Floats:
        """In the order of the series' points."""
        ln_ratio = self.fit.ln_ratio if self.fit else np.nan
        return self.series.shown(self.series.points.measured * np.exp(ln_ratio), units)

    def rmsd(self, units: Units) -> float:
        misses = self.calculated(units) - self.series.shown(self.series.points.measured, units)
        return math.sqrt(misses @ misses / len(misses))

    @property
    def given(self) -> dict[str, float]:
        """What the equation takes besides its constants, such as Tm."""
        inputs = self.fit.equation.inputs(self.fit.points.states) if self.fit else {}
        return {name: value for name, value in inputs.items() if isinstance(value, float) and name != "R"}


def _solutions(model: Model, series: Sequence[Series], options: Options) -> dict[Series, Floats | None]:
    """Of a nonlinear model, for all the series in one search."""
    equations: dict[Series, Equation] = {}
    for one in () if model.linear or options.fixed or not model.parameters else series:
        try:
            equations[one] = build_equation(model, one.points, one.solute, options)
        except InputError:  # the fit gives the reason
            continue
    if not equations:
        return {}
    built = list(equations.values())
    with np.errstate(all="ignore"):
        found = built[0].solve_together(
            built, [s.points.states for s in equations], [s.points.weights for s in equations]
        )
    return dict(zip(equations, found, strict=True))


def _held_in(model: Model, options: Options) -> dict[str, float]:
    """Those of the constants to hold that this model has."""
    own = {name.lower() for name in model.parameters}
    return {name: value for name, value in options.fixed.items() if name.lower() in own}


def _check_held(models: Sequence[Model], options: Options) -> None:
    if unknown := [name for name in options.fixed if not any(name in _held_in(model, options) for model in models)]:
        known = ", ".join(dict.fromkeys(name for model in models for name in model.parameters)) or "none"
        raise NotApplicableError(f"No model here has a constant {unknown[0]} to hold fixed. They have {known}.")


def _in_words(names: Sequence[str]) -> str:
    """'a, b and c'."""
    separator = "; " if any(", " in name for name in names) else ", "
    if names[_MOST_NAMED:]:
        return f"{separator.join(names[: _MOST_NAMED - 1])} and {len(names) - _MOST_NAMED + 1} more"
    return " and ".join(filter(None, [separator.join(names[:-1]), names[-1]]))


def _fits(model: Model, series: Sequence[Series], options: Options) -> Iterator[SeriesFit]:
    options = replace(options, fixed=_held_in(model, options))
    for first in range(0, len(series), _AT_ONCE):
        some = series[first : first + _AT_ONCE]
        solutions = _solutions(model, some, options)
        for one in some:
            try:
                yield SeriesFit(
                    one, model, EquationFit(model, one.points, one.solute, options, solution=solutions.get(one))
                )
            except InputError as error:
                yield SeriesFit(one, model, None, error.message)


def series_models(names: Sequence[str]) -> list[Model]:
    """Those of the named models, equations or families that are for one series."""
    return [model for model in select_models(names) if set(model.state) <= {"T"} and not model.whole_solute]


def _asked_for(names: Sequence[str]) -> list[Model]:
    if unsuited := [name for name in names if not series_models([name])]:
        known = ", ".join(model.id for model in SERIES_MODELS)
        raise NotApplicableError(
            f"{unsuited[0]} is not an equation in T alone. Choose from {known}, or write your own."
        )
    return series_models(names)


class Correlation:
    """It has every model that can be fitted to some series. One that was named, and cannot be, is an error."""

    def __init__(self, table: SeriesTable) -> None:
        self.table, named = table, table.options.models
        asked = _asked_for(named) if named else SERIES_MODELS
        tried = {model.id: list(_fits(model, table.curves, table.options)) for model in asked}
        self.by_model = {name: fits for name, fits in tried.items() if any(one.fit for one in fits)}
        self._unfitted = [fits[0] for name, fits in tried.items() if name not in self.by_model]
        self.models = [fits[0].model for fits in self.by_model.values()]
        # The ideal solubility alone says nothing of the data.
        is_empty = not any(model.parameters or model.id in named for model in self.models)
        if refused := [one for one in self._unfitted if is_empty or one.model.id in named]:
            raise NotApplicableError(joined(refused[0].failure, *self._conversions))
        _check_held(self.models, table.options)
        self.by_series = dict(zip(table.curves, zip(*self.by_model.values(), strict=True), strict=True))

    @property
    def _conversions(self) -> list[Message]:
        return [one for one in self.table.curves[0].conversion if one.severity >= Severity.WARNING]

    @property
    def fits(self) -> list[SeriesFit]:
        return [one for fits in self.by_series.values() for one in fits]

    def curve_of(self, series: Series) -> SeriesFit | None:
        """The fit that stands for a series: Apelblat's, or van't Hoff's, or else the closest."""
        fitted = {one.model.id: one for one in self.by_series[series] if one.fit and one.fit.determined}
        if len(self.models) > 1:
            fitted = {name: one for name, one in fitted.items() if one.params}
        smooth = next((fitted[name] for name in _SMOOTH if name in fitted), None)
        return smooth or min(fitted.values(), key=lambda one: one.aard, default=None)

    @cached_property
    def mean_aards(self) -> dict[str, float]:
        """Each model's, over the series that it was fitted to."""
        return {name: float(np.nanmean([one.aard for one in fits])) for name, fits in self.by_model.items()}

    def _far_points(self) -> Iterator[Message]:
        for series in self.table.curves:
            curve = self.curve_of(series)
            if curve and curve.fit and curve.model.id in _SMOOTH and curve.fit.worst_deviation > _FAR_OFF:
                sizes = np.abs(curve.fit.ln_ratio)
                yield Message(
                    "{series}: {model}'s curve misses the point in {place} by {miss:.0f}%. Check the points near it.",
                    series=series.name,
                    model=curve.model.name,
                    place=series.points.places(sizes == sizes.max()),
                    miss=100 * abs(math.expm1(curve.fit.ln_ratio[sizes.argmax()])),
                )

    @cached_property
    def messages(self) -> list[Message]:
        """What holds for many fits. Each fit has its own besides."""
        found = [*self.table.messages, *self._far_points()]
        found += [message for one in self.fits if one.fit for message in one.fit.assumptions]
        for one in self._unfitted:
            lacks = any(getattr(one.series.solute, need.name) is None for need in one.model.needs)
            is_explained = not one.model.any_unit and self._conversions  # by the warning on the unit
            if one.failure and not lacks and not is_explained:
                found.append(one.failure)
        needs = {need.name: need for one in self._unfitted for need in one.model.needs}
        if lacking := [need for name, need in needs.items() if getattr(self.table.curves[0].solute, name) is None]:
            models = [one.model.name for one in self._unfitted if set(lacking) & set(one.model.needs)]
            what = Listed(f"{need.meaning} ({need.name}{need.in_unit})" for need in lacking)
            template = "To add the models {models}, give the solute's {what}."
            found.append(Message(template, severity=Severity.NOTE, models=_in_words(models), what=what))
        options = self.table.options
        if options.fixed and len(self.models) > 1:
            held = _in_words([model.name for model in self.models if _held_in(model, options)])
            found.append(Message("The option fix applies to {held}, and to no other model.", held=held))
        used = set().union(*(model.used_options for model in self.models))
        return list(dict.fromkeys([*found, *unused_options(options.unused(used, Scope.MODEL), "these models")]))

    def remarks_on(self, model: Model) -> list[Message]:
        """The messages of a model's fits, each once, with the series that it is about."""
        about: dict[Message, list[str]] = {}
        for one in self.by_model[model.id]:
            for message in one.messages:
                about.setdefault(message, []).append(one.series.name)
        return [
            Message("{model}, for {series}: {what}", model=model.name, series=self._which(names), what=message)
            for message, names in about.items()
        ]

    def _which(self, names: Sequence[str]) -> str:
        others = [one.name for one in self.by_series if one.name not in set(names)]
        if len(names) <= 2 * len(others) or not names[1:]:
            return _in_words(names)
        return f"every series except {_in_words(others)}" if others else "every series"

    def constants_table(self, units: Units) -> AnswerTable:
        """A line for each series and model. Its constants stand side by side, ready to be a model's params."""
        most = max(4, *(len(one.params) for one in self.fits))
        values = [Row(f"value{n}", f"Value {n + 1}") for n in range(most)]
        columns = [SERIES, Row("model", "Model"), AARD, RMSD, Row("names", "Constants"), *values, REMARK]
        records = [
            {"series": one.series.name, "model": one.model.id, "aard": one.aard, "rmsd": one.rmsd(units)}
            | {"names": ", ".join(one.params), "remark": tuple(one.messages)}
            | dict(zip((row.key for row in values), [*one.params.values(), *[None] * most], strict=False))
            for one in self.fits
        ]
        return AnswerTable(columns, records)

    def points_table(self, units: Units) -> AnswerTable:
        """A line for each point: the measured solubility, and each model's beside it."""
        columns = [SERIES, Row("T", "T", quantity="T"), Row("measured", "Measured", quantity=SOLUBILITY)]
        columns += [Row(model.id, model.id, quantity=SOLUBILITY) for model in self.models]
        records = []
        for series, fits in self.by_series.items():
            numbers = [units.show("T", series.T).round(10), series.shown(series.points.measured, units)]
            for line in np.column_stack([*numbers, *(one.calculated(units) for one in fits)]).tolist():
                records.append(dict(zip((column.key for column in columns), [series.name, *line], strict=True)))
        return AnswerTable(columns, records)
