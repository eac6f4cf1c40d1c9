"""CO2 with a cosolvent: the answer in pure CO2, times an effect that other solutes and any measured points tell."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import DataSet, Floats, Mask
from xlsolub.errors import InputError, NotApplicableError, counted
from xlsolub.fitting.cosolvent_gaps import BrownianKernel, CosolventGaps
from xlsolub.fitting.domain import Domain
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.predictors.base import Fit, WithoutOutliers
from xlsolub.fitting.predictors.constants import ConstantsFit
from xlsolub.fitting.predictors.monotone import chosen, outside
from xlsolub.fitting.predictors.population import FEWEST_FOR_ANY_FIT, POPULATION, means_by_group, neighbour_groups
from xlsolub.fitting.states import allowed_range, make_query, outside_range
from xlsolub.learned.co2.cosolvent import (
    LEVEL_STATE,
    MOST_FRACTION,
    Effect,
    EffectPrior,
    level_of,
    onset,
    shipped_effect_prior,
)
from xlsolub.learned.co2.population import DOMAIN, TYPICAL_MW
from xlsolub.media.supercritical import cosolvent_levels
from xlsolub.messages import Message, Severity, at_least
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.numerics.normal_mixture import NormalMixture
from xlsolub.options import Options, make_options
from xlsolub.properties import co2
from xlsolub.properties.cosolvents import OTHER, checked_cosolvent, cosolvent_named
from xlsolub.properties.solvents import same_solvent
from xlsolub.units import STANDARD, Units

X = "x_cosolvent"
ESTIMATED_EFFECT = "estimated effect"  # a message's code
_STATES_AT_ONCE = 500
_BEYOND_THE_RICHEST = 1.5  # the multiple of the highest measured fraction that is still answered
_FEW = 7  # states with cosolvent
MOST_UNSURE = math.log(2.5)  # half the widest 95% interval, in ln y, at which the effect counts as measured
_NOT_MEASURED = Message(
    "no point has the cosolvent, so its effect is an estimate from other solutes; use the interval, and measure one "
    "point with it",
    code=ESTIMATED_EFFECT,
    severity=Severity.UNSUPPORTED,
)
_NO_RANGE = Message(
    "no point has the cosolvent, so its effect is an estimate that may be wrong by a factor of 10 or more; for an "
    "interval that shows this, give the paper's AARD",
    code=ESTIMATED_EFFECT,
    severity=Severity.UNSUPPORTED,
)
_UNSURE = Message(
    "the cosolvent's effect was not measured near this state, and may be several times off",
    code=ESTIMATED_EFFECT,
    severity=Severity.UNSUPPORTED,
)


def _once_each(ask: Callable[[States], Floats], states: States) -> Floats:
    """Something of pure CO2, with states along its last axis. A grid repeats each T and P at every fraction."""
    states = _none_added(states)
    if len(states["T"]) < _STATES_AT_ONCE:
        return ask(states)
    first, places = np.unique(states["T"] + 1j * states["rho"], True, True, equal_nan=False)[1:]
    return ask({name: values[first] for name, values in states.items()})[..., places]


def _pure_sd(pure: Fit, states: States, level: float) -> Floats:
    """That of the normal distribution with the same interval; 0 where there is none."""
    with np.errstate(all="ignore"):
        half = pure.ln_half_width(states, level)
    return np.nan_to_num(half, posinf=0.0) / NormalDist().inv_cdf((1 + level) / 2)


def with_pure_sd(pure: Fit, states: States) -> dict[str, Floats]:
    """The states, with the standard deviation of ln y in pure CO2 at each."""
    return {**states, "sd": _pure_sd(pure, states, 0.95)}


def pure_level(pure: Fit) -> float:
    """Data by mass, with no Mw, are judged as those of a typical solute."""
    ln_y = float(pure.ln_predicted(make_query(LEVEL_STATE).states)[0])
    return level_of(ln_y + (math.log(co2.MW / TYPICAL_MW) if pure.system.lacks_mw else 0.0))


def _none_added(states: States) -> dict[str, Floats]:
    return {**states, X: np.zeros_like(states["T"])}


def in_pure_co2(points: Points) -> Mask:
    return np.asarray(points.states.get(X, np.zeros(len(points))) == 0)


def has_few_with_cosolvent(points: Points) -> bool:
    """Whether, beside points in pure CO2, too few have the cosolvent for a correlation to follow its effect."""
    pure = in_pure_co2(points)
    return bool(pure.any() and not pure.all() and points.subset(~pure).n_states < _FEW)


def has_pure_curve(points: Points) -> bool:
    """Whether the points in pure CO2 can be fitted by themselves."""
    pure = in_pure_co2(points)
    return bool(pure.sum() >= FEWEST_FOR_ANY_FIT or (pure.any() and not outside(DOMAIN, points.states)[pure].any()))


def data_with_cosolvent(data: DataSet, options: Options) -> DataSet:
    """The data with the cosolvent that the options name."""
    name = options.cosolvent
    if name is None:
        return data
    if data.medium.fractions:
        raise InputError("The option cosolvent is for CO2, and these data are for liquid solvents.")
    is_measured = bool(np.any(data.columns.get(X, 0.0)))
    if not is_measured:
        checked_cosolvent(name)
    elif data.cosolvent and not same_solvent(data.cosolvent, name):
        raise InputError(
            f"The table's cosolvent is {data.cosolvent}, but the option cosolvent says {name}. For an estimate with "
            f"{name}, give only the rows in pure CO2."
        )
    return replace(data, cosolvent=name) if X in data.columns else data


class _Centre(NamedTuple):
    """What a solubility, its interval and its validity all need at some states with a cosolvent."""

    key: bytes  # of the states
    pure_sd: Floats
    ln_y: Floats
    variance: Floats  # of the effect


class _WithCosolvent(Fit):
    """What does not depend on whether the answer in pure CO2 comes from points or from constants."""

    _pure: Fit
    _effect: Effect
    _last: _Centre | None = None  # a search or a grid asks several things of the same states in turn
    _n_mixed = 0  # the distinct states that were measured with the cosolvent
    _gaps: CosolventGaps | None = None  # for a full set, whose scatter can narrow the interval between fractions too
    _averaged_away = 0.0  # the variance of very many points about their groups, which the effect never saw

    def _condition(self, name: str | None, prior: EffectPrior | None, states: States, measured: Floats) -> None:
        self.uses_prior = self._pure.uses_prior or self._n_mixed < _FEW
        group = cosolvent_named(name).group if name else OTHER
        self._effect = Effect(prior or shipped_effect_prior(), pure_level(self._pure), group, states, measured)

    @property
    def without_cosolvent(self) -> Fit:
        return self._pure

    @property
    def used_options(self) -> set[str]:
        return self._pure.used_options | {"cosolvent"}

    @property
    def description(self) -> str:
        source = "the points with it and other solutes" if self._n_mixed else "other solutes"
        return f"{self._pure.description}, for pure CO2; and the cosolvent's effect, estimated from {source}"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        return [*self._pure.details(units), ("States measured with the cosolvent", self._n_mixed)]

    def _centre(self, states: States) -> _Centre:
        key, last = b"".join(states[name].tobytes() for name in ("T", "P", "rho", X)), self._last
        if last is None or last.key != key:
            sd = _pure_sd(self._pure, states, 0.95)
            median, variance = self._of_effect(
                states, sd, lambda effect: np.column_stack([effect.quantile(0.5), effect.variance])
            ).T
            # The blend sees the fraction: its local corrections fade with it, and the constants were learnt that way.
            last = self._last = _Centre(key, sd, self._pure.ln_predicted(states) + median, variance)
        return last

    def _of_effect(
        self, states: States, pure_sd: Floats, ask: Callable[[NormalMixture], Floats], level: float = 0.95
    ) -> Floats:
        """Something of the effect, at states that have a cosolvent."""
        known, share = {**states, "sd": pure_sd}, onset(states[X]) ** 2
        sd = pure_sd if level == 0.95 else _pure_sd(self._pure, states, level)
        known["extra"] = (1 - share) * sd**2 + share * self._averaged_away
        return in_batches(lambda part: ask(self._effect.at(part, part["extra"])), known, _STATES_AT_ONCE)

    @staticmethod
    def _mixed(states: States) -> Mask:
        """The possible states that have a cosolvent."""
        return np.asarray((states[X] > 0) & (states[X] <= 1) & (states["rho"] > 0))

    def ln_predicted(self, states: States) -> Floats:
        mixed = self._mixed(states)
        ln_y = np.empty(len(mixed))
        if not mixed.all():
            ln_y[~mixed] = self._pure.ln_predicted(chosen(states, ~mixed))
        if mixed.any():
            ln_y[mixed] = self._centre(chosen(states, mixed)).ln_y
        return ln_y

    def ln_margins(self, states: States, level: float) -> tuple[Floats, Floats]:
        """The effect is skew: it is seldom below nothing, and may be very large."""

        def both(effect: NormalMixture) -> Floats:
            low, middle, high = (effect.quantile(share) for share in ((1 - level) / 2, 0.5, (1 + level) / 2))
            return np.column_stack([middle - low, high - middle])

        margins = _once_each(lambda some: np.array(self._pure.ln_margins(some, level)), states)
        mixed = self._mixed(states) & ~np.isnan(margins[0])
        if mixed.any():
            some = chosen(states, mixed)
            margins[:, mixed] = self._of_effect(some, self._centre(some).pure_sd, both, level).T
        return margins[0], margins[1]

    def ln_half_width(self, states: States, level: float) -> Floats:
        return np.asarray(np.mean(self.ln_margins(states, level), axis=0))

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        shared, scatter = self._pure.covariance(states)
        if not np.any(states[X]):
            return shared, scatter
        share = onset(states[X]) ** 2
        of_effect, more = self._effect.covariance(with_pure_sd(self._pure, states))
        kept = np.sqrt(1 - share)
        return shared * np.outer(kept, kept) + of_effect, scatter * (1 - share) + more + share * self._averaged_away

    @cached_property
    def _richest(self) -> float:
        return max(allowed_range(X, 0, MOST_FRACTION)[1], _BEYOND_THE_RICHEST * self.range[X][1])

    def solubility_at(self, states: States) -> Floats:
        none = np.isnan(_once_each(self._pure.solubility_at, states)) | (states[X] > self._richest)
        return np.where(none, np.nan, super().solubility_at(states))

    def _ln_y_of_each(self, states: States) -> Floats:
        """`ln_predicted`, where many states are the same."""
        first, places = np.unique([states["T"], states["P"], states[X]], True, True, axis=1)[1:]
        return self.ln_predicted({name: values[first] for name, values in states.items()})[places.ravel()]

    def validity(self, states: States) -> dict[int, Message]:
        mixed, of_pure = self._mixed(states), self._pure.validity(states)
        if self.wider_domain:
            of_pure = outside_range(self.domain, _none_added(states)) | at_least(Severity.REFUSED, of_pure)
        places = np.flatnonzero(mixed)
        if not self._n_mixed:
            estimated = _NOT_MEASURED if self.has_interval else _NO_RANGE
            found = of_pure | dict.fromkeys(places.tolist(), estimated) | at_least(Severity.UNSUPPORTED, of_pure)
        else:
            # Points with the cosolvent support their own states, whether or not those in pure CO2 reach them.
            found = {
                index: why for index, why in of_pure.items() if not mixed[index] or why.severity is Severity.REFUSED
            }
            if len(places):
                some = chosen(states, mixed)
                unsure = np.flatnonzero(self._centre(some).variance > (MOST_UNSURE / 2) ** 2)
                beyond = dict.fromkeys(unsure.tolist(), _UNSURE)
                beyond |= self._gaps.validity(some, self._ln_y_of_each) if self._gaps else {}
                beyond |= outside_range(self.domain, some)
                found = {int(places[index]): why for index, why in beyond.items()} | found
        for index in np.flatnonzero(mixed & (states[X] > self._richest)).tolist():
            found[index] = Message(
                "x_cosolvent = {value:.5g} is beyond the {most:.2g} up to which a cosolvent's effect can be estimated",
                severity=Severity.REFUSED,
                value=float(states[X][index]),
                most=self._richest,
            )
        return found

    @property
    def _of_cosolvent(self) -> list[Message]:
        name, found = self.system.cosolvent or "the cosolvent", []
        if not self.has_interval:
            found.append(
                Message(
                    "No point was measured with {name}, so its effect is an estimate from other solutes. It may be "
                    "wrong by a factor of 10 or more. No interval shows this, since the constants have no AARD. Do not "
                    "design with these numbers: give the paper's AARD, or measure one point with it and one without.",
                    name=name,
                )
            )
        elif not self._n_mixed:
            more = "" if self.measured else ", and one without"
            found.append(
                Message(
                    "No point was measured with {name}, so its effect is an estimate from other solutes, and only "
                    "the interval is of use. Measure one point with it near the intended fraction{more}: the usual "
                    "error then falls from about 45% to 20%.",
                    name=name,
                    more=more,
                )
            )
        elif self._n_mixed < _FEW:
            found.append(
                Message(
                    "With {count} in CO2 with {name}, its effect at other fractions and states rests on how other "
                    "solutes behave. Design with the interval.",
                    count=counted(self._n_mixed, "measured state"),
                    name=name,
                )
            )
        if self._n_mixed < _FEW and same_solvent(name, "water"):
            found.append(
                Message(
                    "None of the other solutes was measured with water, and CO2 dissolves only about 1 mol% of it or "
                    "less. The interval may not hold."
                )
            )
        return found


class CosolventFit(_WithCosolvent):
    """`fit_pure` makes the predictor of the points in pure CO2, whose `params` these are."""

    def __init__(
        self, points: Points, fit_pure: Callable[[Points], Fit], options: Options, prior: EffectPrior | None = None
    ) -> None:
        self._fit_pure, self._prior, is_pure = fit_pure, prior, in_pure_co2(points)
        if not is_pure.any():
            raise NotApplicableError(
                "The population model needs a point in pure CO2, with which to compare those with the cosolvent. "
                "Add one, or leave the model out."
            )
        data = points.data
        rows = data.take(np.sort(points.index[is_pure]))
        columns = {name: values for name, values in rows.columns.items() if name != X}
        pure = fit_pure(make_points(replace(rows, columns=columns, cosolvent=None), options))
        self._pure, self.solute, self.options, self.params = pure, pure.solute, options, pure.params
        mixed = POPULATION, f"{pure.name} with the cosolvent's effect"
        self.model, self.name = (pure.model, pure.name) if is_pure.all() else mixed
        self.determined = pure.determined
        if X not in data.columns:
            data = replace(data, columns=_none_added(data.columns), cosolvent=options.cosolvent)
            points = replace(points, states=_none_added(points.states), data=data)
        self.points, pure.without_outliers = points, self._pure_without_outliers
        self._learn(points.subset(~is_pure).without_repeats if not is_pure.all() else None)
        super().__init__(points, self.ln_predicted(points.states), pure.n_parameters + self._effect.constants_used)

    def _pure_without_outliers(self) -> WithoutOutliers | None:
        rest = self.without_outliers()
        if rest is None or rest.fit.without_cosolvent.n_points == self._pure.n_points:
            return None
        pure = rest.fit.without_cosolvent
        pure.wider_domain = self._pure.domain
        return rest._replace(fit=pure)

    @property
    def domain(self) -> Domain:
        wider = self.wider_domain
        if wider is None or X in wider.states:
            return wider or self.points
        return wider.once("with no cosolvent", lambda: Domain(_none_added(wider.states), wider.isotherm))

    def _learn(self, mixed: Points | None) -> None:
        name = self.points.data.cosolvent
        if mixed is None:
            self._condition(name, self._prior, _NO_STATES, np.empty(0))
            return
        self._n_mixed, states = mixed.n_states, with_pure_sd(self._pure, mixed.states)
        measured = mixed.ln_measured - self._pure.ln_predicted(states)
        group = neighbour_groups(mixed, cosolvent_levels(states[X]))
        means = {key: means_by_group(group, values) for key, values in {**states, "scatter": 1 / mixed.weights}.items()}
        self._condition(name, self._prior, means, means_by_group(group, measured))
        if self._n_mixed >= _FEW:
            richest = measured[states[X] >= np.quantile(states[X], 0.9)]
            self._gaps = CosolventGaps(self.points, math.sqrt(np.square(richest).mean()), BrownianKernel())
        if len(means[X]) < len(mixed):
            residuals = mixed.ln_measured - self.ln_predicted(states)
            self._averaged_away = float(np.var(residuals - means_by_group(group, residuals)[group]))

    @property
    def _messages(self) -> list[Message]:
        of_pure = self._pure._messages
        if self._n_mixed:
            of_pure = [Message("For pure CO2: {what}", what=one) for one in of_pure]
        return [*self._of_cosolvent, *of_pure]

    def refit(self, points: Points) -> CosolventFit:
        return CosolventFit(points, self._fit_pure, self.options, self._prior)

    def _leave_out(self) -> Sequence[float]:
        if self._n_mixed:
            return super()._leave_out()
        return self._pure.aard_left_out_points, self._pure.aard_left_out_isotherms


_NO_STATES = dict.fromkeys(("T", "rho", X, "sd"), np.empty(0))


class CosolventEstimate(_WithCosolvent, ConstantsFit):
    """A cosolvent added to a predictor with no points, such as a solute of the library."""

    def __init__(self, pure: ConstantsFit, name: str) -> None:
        checked_cosolvent(name)
        if X in pure.domain.states or pure.domain.medium.fractions:
            raise InputError(f"The option cosolvent is for a solubility in pure CO2, and {pure.name} is not one.")
        self._pure, self.solute, self.params = pure, pure.solute, pure.params
        self.has_interval = pure.has_interval
        self.model, self.name, self.options = pure.model, pure.name, replace(pure.options, cosolvent=name)
        domain = replace(pure.domain, states=_none_added(pure.domain.states))
        text = domain.medium.describe(domain.states, (), name)
        system = replace(pure.system, medium=domain.medium, medium_text=text, cosolvent=name)
        super().__init__(system, domain, pure.n_parameters, pure.n_points, pure.aard)
        self._condition(name, None, _NO_STATES, np.empty(0))

    @property
    def source_text(self) -> str:
        return self._pure.source_text

    def no_points(self) -> NotApplicableError:
        return self._pure.no_points()

    @property
    def used_options(self) -> set[str]:
        return {"cosolvent"}

    @property
    def _messages(self) -> list[Message]:
        return [*self._of_cosolvent, *self._pure.own_messages]


def with_cosolvent(pure: ConstantsFit, options: Mapping[str, object]) -> ConstantsFit:
    """A predictor with no points, and any cosolvent that some options, as they were given, name."""
    name = make_options({key: value for key, value in options.items() if key.strip().lower() == "cosolvent"}).cosolvent
    return pure if name is None else CosolventEstimate(pure, name)
