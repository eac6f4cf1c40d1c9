"""What every fit can do: predict, give an interval, and say where it cannot be trusted."""

from __future__ import annotations

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import Cell
from xlsolub.dataset import Floats, Mask
from xlsolub.errors import ExtrapolationWarning, InputError, NotApplicableError
from xlsolub.fitting.domain import Domain
from xlsolub.fitting.points import Points
from xlsolub.fitting.states import Query, Shaped, measured_range, outside_range, query_like
from xlsolub.fitting.statistics import FitStatistics, relative_deviations
from xlsolub.messages import Message, Severity, at_least
from xlsolub.models.model import States
from xlsolub.options import Options, Scope, make_options, unused_options
from xlsolub.properties.cosolvents import Cosolvent, cosolvent_named
from xlsolub.properties.solute import Solute
from xlsolub.system import System
from xlsolub.units import STANDARD, Units, UnitsLike, units_for

if TYPE_CHECKING:
    from xlsolub.fitting.predictors.equation_fit import EquationFit

NO_SOLUBILITY = "the model gives no possible solubility at this state"
NO_INTERVAL = Message("There is no interval, since the constants come with no points. Give the paper's AARD for one.")
_POOR_FIT = 30.0  # per cent, of `mean_fold_error`


def student_t(level: float, degrees_of_freedom: float) -> float:
    """The multiple of a standard error that gives a two-sided interval."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + level) / 2))


def possible_solubility(ln_value: Floats, is_fraction: bool = True) -> Floats:
    """exp(ln_value), and NaN wherever that is zero, infinite, or a fraction of 1 or more."""
    with np.errstate(all="ignore"):
        value = np.exp(ln_value)
    return np.where((value > 1e-300) & (value < (1 if is_fraction else np.inf)), value, np.nan)


class WithoutOutliers(NamedTuple):
    """The same predictor on the points that are no outliers. It answers over the range of all the points."""

    fit: Fit
    places: str  # of the outliers, such as 'row 6'
    rows: tuple[int, ...]


class Fit(FitStatistics, ABC):
    """A model fitted to one data set.

    States are given by name, as scalars or arrays: T (K) and P (bar), with x_cosolvent where the data
    have one; for liquids f1 and T, with f2 for three solvents. Solubilities are in `unit`, which is the
    mole fraction unless the data were kept in another. The keyword `units`, such as 'C, MPa, g/kg' or 'data',
    names others for both the question and its answer; and any state may be text with its own, such as '50 °C'.
    """

    model: str
    name: str
    params: dict[str, float]
    options: Options
    solute: Solute
    determined = True
    has_interval = True
    uses_prior = False  # whether other solutes' data give its interval a meaning beyond its own
    # The problem supplies this, since the checks that find outliers make fits too.
    without_outliers: Callable[[], WithoutOutliers | None] = staticmethod(lambda: None)
    wider_domain: Domain | None = None  # for such a fit, that of all the points

    def __repr__(self) -> str:
        return f"<Fit {self.model}: {self.n_points} points, AARD {self.aard:.3g}%>"

    @property
    def published(self) -> EquationFit | None:
        """The one equation whose constants `params` holds, if there is one."""
        return None

    @property
    def estimates_beyond(self) -> bool:
        """Whether its interval has a meaning beyond the data. One equation's takes the equation for true."""
        return self.uses_prior or self.published is None

    @property
    def source_text(self) -> str:
        """What stands in place of measured points, where there are none."""
        return "None. The constants were given."

    @property
    def cosolvent(self) -> Cosolvent | None:
        """The cosolvent in the CO2, if one is named: its `name` and `Mw`."""
        return cosolvent_named(self.system.cosolvent) if self.system.cosolvent else None

    @property
    def without_cosolvent(self) -> Fit:
        """The predictor for pure CO2, where this one is built on it; otherwise this one."""
        return self

    @property
    def description(self) -> str:
        """What this predictor is, to follow 'It holds'."""
        return self.name

    @abstractmethod
    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        """Rows that say what it is made of, for a labelled table."""

    @property
    def measured(self) -> Points | None:
        """The points that it was fitted to, if it has any. Without them, `points` is an error that says so."""
        return self.points

    def no_points(self) -> NotApplicableError:
        """The error for whatever needs points, where there are none."""
        return NotApplicableError(f"There are no points behind {self.name} to fit, rank or check.")

    @property
    def domain(self) -> Domain:
        """The states that it rests on."""
        return self.wider_domain or self.points

    @property
    def system(self) -> System:
        return self.points.system

    @property
    @abstractmethod
    def _messages(self) -> list[Message]:
        """The warnings that belong to this kind of fit."""

    @property
    def messages(self) -> list[Message]:
        """What a user of this fit must know: about the data, then about the fit."""
        unused = self.options.unused(self.used_options, Scope.EQUATION, Scope.MODEL)
        return [*self.points.checks(), *self.own_messages, *unused_options(unused, self.name)]

    @property
    def warnings(self) -> list[str]:
        """The `messages` as sentences, in K and bar."""
        return [message.render() for message in self.messages]

    @property
    def used_options(self) -> set[str]:
        """The options that steer this fit."""
        found = (self.published.declaration if self.published else self.points).used_options
        if self.system.cosolvent:  # its name lets a fraction be given by mass
            found = found | {"cosolvent"}
        return found - {"weighted"} if self.uses_prior else found

    @property
    def own_messages(self) -> list[Message]:
        """The warnings that another fit to the same data need not share."""
        found = list(self._messages)
        if max(self.aard, self.mean_fold_error) > _POOR_FIT:
            found.append(
                Message(
                    "The fit of {model} is poor: its AARD is {aard:.3g}%, and it misses a point by a factor of "
                    "{factor:.3g} on average.",
                    code="poor fit",
                    model=self.name,
                    aard=self.aard,
                    factor=1 + self.mean_fold_error / 100,
                )
            )
        found += self.points.medium.gaps(self.points.states)
        if self.options.density == "pasted":
            found.append(Message("The fit used the pasted densities; predictions use CoolProp's."))
        return found

    @abstractmethod
    def ln_predicted(self, states: States) -> Floats:
        """The logarithm of the solubility, with no checks."""

    @abstractmethod
    def ln_half_width(self, states: States, level: float) -> Floats:
        """Half the width, in ln y, of the model's own prediction interval. Users get `half_width`."""

    def ln_margins(self, states: States, level: float) -> tuple[Floats, Floats]:
        """How far the prediction interval reaches below ln y, and above it."""
        half = self.ln_half_width(states, level)
        return half, half

    @abstractmethod
    def covariance(self, states: States) -> tuple[Floats, Floats]:
        """The covariance of the predicted ln y between states, and each one's variance from scatter."""

    @abstractmethod
    def refit(self, points: Points) -> Fit:
        """The same model on other points."""

    @property
    def unit(self) -> str:
        """The unit of the solubility that was fitted. Predictions are in it, unless the table's had to be converted."""
        return self.system.unit

    @property
    def basis(self) -> str | None:
        """Of a liquid's f1, f2 and f3: 'mole', 'mass', 'volume', or None where the data do not say."""
        return self.system.basis

    @property
    def range(self) -> dict[str, tuple[float, float]]:
        """The lowest and highest measured value of each state variable."""
        return measured_range(self.domain)

    def validity(self, states: States) -> dict[int, Message]:
        """For each state that the data do not support, by index, a clause that says why. Its severity says how far."""
        return outside_range(self.domain, states)

    def solubility_at(self, states: States) -> Floats:
        """The solubility, or NaN where the model has no possible one."""
        with np.errstate(all="ignore"):
            return possible_solubility(self.ln_predicted(states), self.system.is_fraction)

    def half_width(self, states: States, level: float = 0.95) -> Floats:
        """`ln_half_width`, widened near an outlier to hold the interval that the other points give."""
        half = self.ln_half_width(states, level)
        if rest := self.without_outliers():
            with np.errstate(all="ignore"):
                reach = np.abs(self.pull_of_outliers(states)) + rest.fit.ln_half_width(states, level)
            return np.where(reach > half, reach, half)
        return half

    def margins(self, states: States, level: float = 0.95) -> tuple[Floats, Floats]:
        """`ln_margins`, widened as `half_width` is."""
        below, above = self.ln_margins(states, level)
        if self.without_outliers():
            extra = np.nan_to_num(self.half_width(states, level) - (below + above) / 2)
            return below + extra, above + extra
        return below, above

    def pull_of_outliers(self, states: States) -> Floats:
        """By how much the outliers raise ln y."""
        if rest := self.without_outliers():
            with np.errstate(all="ignore"):
                return np.nan_to_num(self.ln_predicted(states) - rest.fit.ln_predicted(states), posinf=0, neginf=0)
        return np.zeros(len(next(iter(states.values()))))

    def bounds_at(self, states: States, level: float) -> tuple[Floats, Floats]:
        """The interval's ends; NaN for an end that is no possible solubility."""
        with np.errstate(all="ignore"):
            centre, (below, above) = np.log(self.solubility_at(states)), self.margins(states, level)
        is_fraction = self.system.is_fraction
        return possible_solubility(centre - below, is_fraction), possible_solubility(centre + above, is_fraction)

    def predict(
        self,
        T: ArrayLike | None = None,
        P: ArrayLike | None = None,
        *,
        units: UnitsLike = None,
        **composition: ArrayLike,
    ) -> Shaped:
        """The solubility: a number, or an array for arrays. Warns with ExtrapolationWarning outside the data.

        Args:
            T: The temperature in K.
            P: The pressure in bar, absolute; only in CO2.
            units: Other units for T, P and the result, such as 'C, MPa, g/kg'; 'data' takes the table's.
            **composition: `x_cosolvent`, a mole fraction; or `f1` and `f2`, on the basis of the data.

        Returns:
            The mole fraction in CO2 (a mass fraction for data by mass with no Mw), or the data's unit in a liquid.

        >>> fit = xlsolub.fit(xlsolub.example())
        >>> f"{fit.predict(T=320, P=220):.1e}"
        '2.9e-06'
        >>> round(fit.predict(46.85, 22, units="C, MPa, g/kg"), 2)
        0.03
        """
        with units_for(self, units).rendering_errors() as asked:
            query, unsupported = self._answerable(asked, {"T": T, "P": P, **composition})
            values = asked.solubility(self.solubility_at(query.states), query.states)
            self._warn(asked, query, unsupported, np.isnan(values), f"{NO_SOLUBILITY}, so the result is NaN")
        return query.shaped(values)

    def interval(
        self,
        T: ArrayLike | None = None,
        P: ArrayLike | None = None,
        level: float = 0.95,
        *,
        units: UnitsLike = None,
        **composition: ArrayLike,
    ) -> tuple[Shaped, Shaped]:
        """The prediction interval, (low, high), in the unit of `predict`.

        Args:
            T: The temperature in K.
            P: The pressure in bar, absolute; only in CO2.
            level: The probability that a new measurement falls inside it.
            units: Other units for T, P and the result, such as 'C, MPa, g/kg'; 'data' takes the table's.
            **composition: `x_cosolvent`, a mole fraction; or `f1` and `f2`, on the basis of the data.

        >>> fit = xlsolub.fit(xlsolub.example())
        >>> low, high = fit.interval(T=320, P=220, level=0.9)
        >>> low < fit.predict(T=320, P=220) < high
        True
        """
        if not self.has_interval:
            raise NotApplicableError(NO_INTERVAL)
        with units_for(self, units).rendering_errors() as asked:
            query, unsupported = self._answerable(asked, {"T": T, "P": P, **composition})
            ends = self.bounds_at(query.states, make_options({"level": level}).level)
            low, high = (asked.solubility(end, query.states) for end in ends)
            failure = "an end of the interval is not a possible solubility, so it is NaN"
            self._warn(asked, query, unsupported, np.isnan(low + high), failure)
        return query.shaped(low), query.shaped(high)

    def flags(
        self,
        T: ArrayLike | None = None,
        P: ArrayLike | None = None,
        *,
        units: UnitsLike = None,
        **composition: ArrayLike,
    ) -> list[str]:
        """For each state, in flat order, why the data do not support it; empty text where they do.

        Args:
            T: The temperature in K.
            P: The pressure in bar, absolute; only in CO2.
            units: Other units for T, P and the result, such as 'C, MPa, g/kg'; 'data' takes the table's.
            **composition: `x_cosolvent`, a mole fraction; or `f1` and `f2`, on the basis of the data.

        >>> xlsolub.fit(xlsolub.example()).flags(T=[50, 120], P=220, units="C")
        ['', 'T = 120 °C is outside the measured ... °C']
        """
        with units_for(self, units).of_states.rendering_errors() as asked:
            query = self._checked(asked, {"T": T, "P": P, **composition})
        found = self.validity(query.states)
        return [asked.render(found[index]) if index in found else "" for index in range(math.prod(query.shape))]

    def _checked(self, units: Units, given: dict[str, ArrayLike | None]) -> Query:
        return query_like(self.domain, units.read_states(given)).checked()

    def _answerable(self, units: Units, given: dict[str, ArrayLike | None]) -> tuple[Query, dict[int, Message]]:
        query = self._checked(units, given)
        unsupported = self.validity(query.states)
        if refused := at_least(Severity.REFUSED, unsupported):
            first = min(refused)
            raise NotApplicableError(Message("{place}, {why}.", place=query.place(first), why=refused[first]))
        return query, unsupported

    def _warn(self, units: Units, query: Query, unsupported: dict[int, Message], failed: Mask, failure: str) -> None:
        for found in (unsupported, dict.fromkeys(np.flatnonzero(failed).tolist(), Message(failure))):
            if found:
                share = f" ({len(found)} of {len(failed)} states)" if query.shape else ""
                message = f"Not supported by the data{share}: {units.render(found[min(found)])}."
                warnings.warn(message, ExtrapolationWarning, stacklevel=3)

    @property
    def aard_left_out_points(self) -> float:
        """The AARD of predicting every fifth point from the rest, five times; NaN if they cannot."""
        return self._left_out_aards[0]

    @property
    def aard_left_out_isotherms(self) -> float:
        """The AARD of predicting each isotherm from the others; NaN if they cannot."""
        return self._left_out_aards[1]

    @cached_property
    def _left_out_aards(self) -> Sequence[float]:
        return self._leave_out()

    def _leave_out(self) -> Sequence[float]:
        by_isotherm = self._refitted_aard(self.points.isotherm_folds) if self.points.n_isotherms > 1 else math.nan
        return self._refitted_aard(self.points.point_folds), by_isotherm

    @property
    def _tested(self) -> Mask:
        """The points that can test the model when left out."""
        return np.ones(self.n_points, dtype=bool)

    def _predicts_left_out(self, rest: Fit) -> bool:
        """Whether a fit to some of the points has anything to say of the others."""
        return rest.determined

    def left_out_deviations(self, folds: Mask) -> Floats:
        """In per cent at each point, predicted without its fold; all NaN if some fold cannot be."""
        ln_ratio = np.empty(self.n_points)
        for fold in folds:
            try:
                rest = self.refit(self.points.subset(~fold))
            except InputError:
                return np.full(self.n_points, np.nan)
            if not self._predicts_left_out(rest):
                return np.full(self.n_points, np.nan)
            unseen = {name: values[fold] for name, values in self.points.states.items() if name != "ln_measured"}
            with np.errstate(all="ignore"):
                ln_ratio[fold] = rest.ln_predicted(unseen) - self.points.ln_measured[fold]
        return relative_deviations(ln_ratio)

    def _refitted_aard(self, folds: Mask) -> float:
        return float(np.abs(self.left_out_deviations(folds)[self._tested]).mean())
