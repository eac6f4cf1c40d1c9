"""The solubility in every solvent, from those of a screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, Floats
from xlsolub.design.screening.measured import CELSIUS, Screen
from xlsolub.design.screening.series import Limit, SolventSeries
from xlsolub.errors import NotApplicableError, counted
from xlsolub.learned.liquids.screen import LITTLE_DATA, screen_model
from xlsolub.learned.liquids.shared import TAIL, normal_multiple, scaled_inverse_T, t_multiple
from xlsolub.learned.liquids.temperature import AT_T, fraction_of, ln_ratio_of, slopes
from xlsolub.messages import Message, Severity, Temperature
from xlsolub.numerics.censored import truncated_t_quantiles
from xlsolub.properties.solvents import Solvent, find_solvent, known_solvent
from xlsolub.units import SolubilityUnit, solubility_unit

WATER = Message("Water cannot be estimated well from organic solvents: it is typically 20 times off. Measure it.")
_ONLY_LISTED = Message("The table has no number or bound for it. Trust what was seen over this estimate.")
_NO_DATA = Message("Rests on no data, only on its similarity to other solvents.")
_NOT_IN_MODEL = Message("It is not among the 80 solvents of the model, so it cannot help to estimate them.")
_ODD = Message("Far from what the other solvents suggest: check the value.")
_BOILS, _FREEZES = Message("It boils below this temperature."), Message("It freezes at this temperature.")
_MIXTURE = Message("A mixture: the routes with its two solvents use it.", severity=Severity.NOTE)
_OTHER_FORM = Message("The estimates are for another solid form, so they do not use it.")
_FORM_NOT_FOUND = Message("At this temperature only another solid form was found.")
MEASURED, BOUND, ESTIMATED = "measured", "bound", "estimated"
PER_VOLUME = "mg/mL"
LEAST_SOLVENTS = 3
_SUGGESTED = 3
_COMMON = 20  # solutes measured in a solvent; one with fewer is seldom on a laboratory's shelf
_ODD_LEVEL = 0.998  # a measured solvent outside this interval, as estimated from the others, is named
_ALL_SOLUTE = 0.99  # the mole fraction at which an interval stops
_LN_10 = np.log(10)


@dataclass(frozen=True, eq=False)
class RankedSolvent:
    name: str
    solvent: Solvent
    x: Floats  # the mole fraction, and the low and high ends of its interval
    source: str  # MEASURED, BOUND or ESTIMATED
    measure_next: int | None  # its place among those that are best measured next, from 1
    messages: tuple[Message, ...]

    @property
    def measured(self) -> bool:
        """A bound is a measurement too."""
        return self.source != ESTIMATED


def ranking_unit(screen: Screen, asked: SolubilityUnit | None) -> SolubilityUnit:
    return asked or solubility_unit(PER_VOLUME if screen.Mw else MOLE_FRACTION)


def _lack_of_data(solutes: int) -> Message | None:
    if not solutes:
        return _NO_DATA
    return Message("Rests on little data: {n}.", n=counted(solutes, "solute")) if solutes < LITTLE_DATA else None


def _not_liquid(solvent: Solvent, T: float) -> Message | None:
    if solvent.BP is not None and solvent.BP + CELSIUS < T:
        return _BOILS
    return _FREEZES if solvent.MP is not None and solvent.MP + CELSIUS > T else None


class Estimator:
    """The model is for 25 °C. The usual slope takes the values at T there and back, and so nearly cancels."""

    def __init__(self, screen: Screen, T: float) -> None:
        self.screen, self.T, self.model, self._prior = screen, T, screen_model(), slopes()
        self.places = {one: self.model.solvents.index(one.solvent) for one in _in_model(screen)}

    @cached_property
    def _ratios(self) -> dict[SolventSeries, tuple[Floats, Floats]]:
        return {one: self.screen.ratios(one, self.T) for one in self.screen.series}

    def _log_x_at_room(self, ln_ratio: Floats, T: float) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log10(fraction_of(self._prior.level(ln_ratio, scaled_inverse_T(T))))

    def _from_room(self, level: Floats) -> Floats:
        """The log ratio at T. An infinite one stays so."""
        return level + self._prior.rise(np.where(np.isfinite(level), level, 0), scaled_inverse_T(self.T))

    def _estimates(self, without: SolventSeries | None, level: float) -> tuple[Floats, Floats, int]:
        """The mole fraction in each of the model's solvents, half its interval in ln x, and how many it rests on."""
        used = [one for one in self.places if one is not without]
        exact = [one for one in used if len(one.T)]
        ratios, variances = (np.array([self._ratios[one][i].item() for one in exact]) for i in (0, 1))
        limits = {self.places[one]: one.limit_near(self.T) for one in used if not len(one.T)}
        bounds = {j: self._log_x_at_room(np.array(limit[1:3]), limit.T) for j, limit in limits.items() if limit}
        log_x = self._log_x_at_room(ratios, self.T)
        given = self.model.with_bounds([self.places[one] for one in exact], log_x, variances / _LN_10**2, bounds)
        centre, half = self.model.estimate(*given, level)
        # Each solvent's own slope is unknown, and an error in the solute's moves all the measured ones alike.
        in_T = self._prior.own_slope_variance * scaled_inverse_T(self.T) ** 2 + variances.sum() / max(len(exact), 1)
        half = np.hypot(half * _LN_10, normal_multiple(level) * np.sqrt(in_T))
        return fraction_of(self._from_room(ln_ratio_of(10**centre))), half, len(given[0])

    def _intervals(self, without: SolventSeries | None, level: float) -> Floats:
        """A row for each of the model's solvents: the mole fraction, low and high."""
        x, half, _ = self._estimates(without, level)
        return np.column_stack([x, x * np.exp(-half), np.minimum(x * np.exp(half), _ALL_SOLUTE)])

    def _carried(self, limit: Limit, level: float) -> Floats:
        """A bound's ends at T, as mole fractions: moved by the usual slope, and loosened for not knowing its own."""
        ends, apart = np.array(limit[1:3]), abs(scaled_inverse_T(self.T) - scaled_inverse_T(limit.T))
        if abs(limit.T - self.T) > AT_T:
            slack = normal_multiple(level) * np.sqrt(self._prior.own_slope_variance) * apart
            ends = self._from_room(self._prior.level(ends, scaled_inverse_T(limit.T))) + np.array([-slack, slack])
        return fraction_of(ends)

    def without_points(self, one: SolventSeries, level: float) -> Floats:
        """The mole fraction, low and high: what the other solvents suggest, within any bounds of this one."""
        limit = one.limit_near(self.T)
        low, high = self._carried(limit, level) if limit else (0.0, 1.0)
        high = max(low, min(high, _ALL_SOLUTE))
        if not one.solvent.hansen:
            return np.array([low if high >= _ALL_SOLUTE else np.sqrt(low * high) or high, low, high])
        (x, half, count), place = self._estimates(one, level), self.model.solvents.index(one.solvent)
        scale, shares = half[place] / t_multiple(level, count), np.array([1, 1 - level, 1 + level]) / 2
        with np.errstate(divide="ignore"):
            ends = np.log(np.array([low, high]) / x[place]) / scale
        return np.asarray(x[place] * np.exp(scale * truncated_t_quantiles(shares, TAIL + count, *ends)))

    def _with_points(self, one: SolventSeries, level: float) -> Floats:
        ratio, variance = (values.item() for values in self._ratios[one])
        found = ratio + normal_multiple(level) * np.sqrt(variance + self.screen.scatter(one)) * np.array([0, -1, 1])
        limit = one.limit_at(self.T)
        return fraction_of(np.clip(found, limit.low, limit.high) if limit else found)

    def _is_odd(self, one: SolventSeries) -> bool:
        if one not in self.places or not len(one.T) or len(self.places) <= LEAST_SOLVENTS:
            return False
        _, low, high = self._intervals(one, _ODD_LEVEL)[self.places[one]]
        return not low <= fraction_of(self._ratios[one][0])[0] <= high

    def measured(self, one: SolventSeries, level: float) -> RankedSolvent:
        limit = one.limit_at(self.T) if len(one.T) else one.limit_near(self.T)
        coldest, hottest = self.screen.form_range(one)
        messages = (
            limit
            and Message("The table gives {text}, and the value is an estimate within that bound.", text=limit.text),
            None
            if one in self.places
            else _MIXTURE
            if one.mixture
            else _OTHER_FORM
            if one.solvent.hansen
            else _NOT_IN_MODEL,
            _ODD if self._is_odd(one) else None,
            one.assumption_at(self.T),
            None if coldest - AT_T <= self.T <= hottest + AT_T else _FORM_NOT_FOUND,
            _not_liquid(one.solvent, self.T),
        )
        x = self._with_points(one, level) if len(one.T) else self.without_points(one, level)
        source = BOUND if limit else MEASURED
        return RankedSolvent(self.screen.label(one), one.solvent, x, source, None, tuple(filter(None, messages)))

    def unmeasured(self, level: float) -> list[RankedSolvent]:
        model, in_table = self.model, {one.solvent for one in self.screen.every_series}
        usable = [
            place
            for place, solvent in enumerate(model.solvents)
            if model.solutes[place] >= _COMMON and solvent.ich_class != 1
            if solvent not in in_table | self.screen.without_number and not _not_liquid(solvent, self.T)
        ]
        chosen = model.most_informative(list(self.places.values()), usable, _SUGGESTED)
        order = {place: turn for turn, place in enumerate(chosen, start=1)}
        found = []
        for place, x in enumerate(self._intervals(None, level)):
            solvent, solutes = model.solvents[place], int(model.solutes[place])
            messages = (
                _ONLY_LISTED if solvent in self.screen.without_number else None,
                WATER if solvent.name == "Water" else None,
                _lack_of_data(solutes),
                _not_liquid(solvent, self.T),
            )
            if solvent not in in_table:
                found.append(
                    RankedSolvent(solvent.name, solvent, x, ESTIMATED, order.get(place), tuple(filter(None, messages)))
                )
        return found


def _in_model(screen: Screen) -> list[SolventSeries]:
    """The series that other solvents are estimated from."""
    return [one for one in screen.every_series if one.solvent.hansen and screen.is_of_main_form(one)]


def why_too_few(screen: Screen) -> str:
    """Empty text if the screen has enough solvents to estimate others from."""
    count = len(_in_model(screen))
    if count >= LEAST_SOLVENTS:
        return ""
    others = [repr(one.name[:40]) for one in screen.every_series if not one.solvent.hansen]
    unknown = f" Not among them: {', '.join(others[:5])}. SOLUB_SOLVENTS() lists the names." if others else ""
    of_form = "" if screen.has_one_form else " for one solid form"
    needed = f"A screen needs {LEAST_SOLVENTS} or more of the 80 known solvents"
    return f"{needed}, and the data have {count}{of_form}.{unknown}"


def ranked_solvents(screen: Screen, T: float, level: float, unit: SolubilityUnit) -> list[RankedSolvent]:
    """Every solvent at T (K), by falling solubility in `unit`."""
    if why := why_too_few(screen):
        raise NotApplicableError(why)
    if screen.Tm <= T:
        template = "The solute melts at {Tm:.5g}, so at {T:.5g} it is not a solid, and has no solubility."
        raise NotApplicableError(Message(template, Tm=Temperature(screen.Tm), T=Temperature(T)))
    estimator = Estimator(screen, T)
    found = [estimator.measured(one, level) for one in screen.every_series] + estimator.unmeasured(level)

    def place(one: RankedSolvent) -> float:
        return -float(np.nan_to_num(unit.to_base(screen.shown(one.x, one.solvent, unit)[0]), nan=0.0))

    return sorted(found, key=place)


def estimate_for(name: str, estimates: Sequence[RankedSolvent]) -> RankedSolvent:
    """Of several solid forms in the solvent, the least soluble, unless the name says which."""
    found = [one for one in estimates if one.name.lower() == name.strip().lower()]
    if found := found or [one for one in estimates if one.solvent == known_solvent(name)]:
        return min(found, key=lambda one: (_FORM_NOT_FOUND in one.messages, one.x[0]))
    raise NotApplicableError(f"A screen estimates 80 solvents, and {find_solvent(name).name} is not among them.")
