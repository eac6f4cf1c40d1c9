"""The solubility in every solvent, from those of a screen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, Floats
from xlsolub.design.screening.measured import CELSIUS, Screen, SolventSeries
from xlsolub.errors import NotApplicableError, counted
from xlsolub.learned.liquids.screen import LITTLE_DATA, screen_model
from xlsolub.learned.liquids.shared import SCATTER, normal_multiple, scaled_inverse_T
from xlsolub.learned.liquids.temperature import fraction_of, ln_ratio_of
from xlsolub.messages import Message
from xlsolub.properties.solvents import Solvent, find_solvent, known_solvent
from xlsolub.units import SolubilityUnit, solubility_unit

WATER = Message("Water cannot be estimated well from organic solvents: it is typically 20 times off. Measure it.")
_ONLY_LISTED = Message("The table has no number for it. If it gives a bound, trust that over this estimate.")
_NO_DATA = Message("Rests on no data, only on its similarity to other solvents.")
_NOT_IN_MODEL = Message("It is not among the 80 solvents of the model, and so tells nothing of them.")
_ODD = Message("Far from what the other solvents suggest: check the value.")
_BOILS, _FREEZES = Message("It boils below this temperature."), Message("It freezes at this temperature.")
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
    measured: bool
    measure_next: int | None  # its place among those that are best measured next, from 1
    messages: tuple[Message, ...]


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


class _Estimator:
    """The model is for 25 °C. The usual slope takes the values at T there and back, and so nearly cancels."""

    def __init__(self, screen: Screen, T: float) -> None:
        self.screen, self.T, self.model = screen, T, screen_model()
        self.ratios, self.variances = screen.at(T)
        self.places = {
            j: self.model.solvents.index(one.solvent) for j, one in enumerate(screen.series) if one.solvent.hansen
        }

    def from_series(self, used: Sequence[int], level: float) -> Floats:
        """A row for each of the model's solvents: the mole fraction, low and high."""
        prior, u = self.screen.curves.prior, scaled_inverse_T(self.T)
        log_x, variances = np.log10(fraction_of(prior.level(self.ratios[used], u))), self.variances[used] / _LN_10**2
        centre, half = self.model.estimate([self.places[j] for j in used], log_x, variances, level)
        # Each solvent's own slope is unknown, and an error in the solute's moves all the measured ones alike.
        in_T = prior.own_slope_variance * u**2 + self.variances[used].mean()
        half = np.hypot(half * _LN_10, normal_multiple(level) * np.sqrt(in_T))
        at_room = ln_ratio_of(10**centre)
        x = fraction_of(at_room + prior.rise(at_room, u))
        return np.column_stack([x, x * np.exp(-half), np.minimum(x * np.exp(half), _ALL_SOLUTE)])

    def _is_odd(self, j: int) -> bool:
        others = [other for other in self.places if other != j]
        if j not in self.places or len(others) < LEAST_SOLVENTS:
            return False
        _, low, high = self.from_series(others, _ODD_LEVEL)[self.places[j]]
        return not low <= fraction_of(self.ratios[j]) <= high

    def measured(self, j: int, one: SolventSeries, level: float) -> RankedSolvent:
        half = normal_multiple(level) * np.sqrt(self.variances[j] + SCATTER**2)
        messages = (
            None if j in self.places else _NOT_IN_MODEL,
            _ODD if self._is_odd(j) else None,
            one.assumption_at(self.T),
            _not_liquid(one.solvent, self.T),
        )
        x = fraction_of(self.ratios[j] + np.array([0, -half, half]))
        return RankedSolvent(one.name, one.solvent, x, True, None, tuple(filter(None, messages)))

    def unmeasured(self, level: float) -> list[RankedSolvent]:
        model, known = self.model, list(self.places.values())
        usable = [
            place
            for place, solvent in enumerate(model.solvents)
            if model.solutes[place] >= _COMMON and solvent.ich_class != 1 and not _not_liquid(solvent, self.T)
        ]
        order = {place: turn for turn, place in enumerate(model.most_informative(known, usable, _SUGGESTED), start=1)}
        found = []
        for place, x in enumerate(self.from_series(list(self.places), level)):
            solvent, solutes = model.solvents[place], int(model.solutes[place])
            messages = (
                _ONLY_LISTED if solvent in self.screen.without_number else None,
                WATER if solvent.name == "Water" else None,
                _lack_of_data(solutes),
                _not_liquid(solvent, self.T),
            )
            if place not in known:
                found.append(
                    RankedSolvent(solvent.name, solvent, x, False, order.get(place), tuple(filter(None, messages)))
                )
        return found


def why_too_few(screen: Screen) -> str:
    """Empty text if the screen has enough solvents to estimate others from."""
    others = [repr(one.name[:40]) for one in screen.series if not one.solvent.hansen]
    count = len(screen.series) - len(others)
    if count >= LEAST_SOLVENTS:
        return ""
    unknown = f" Not among them: {', '.join(others[:5])}. SOLUB_SOLVENTS() lists the names." if others else ""
    return f"A screen needs {LEAST_SOLVENTS} or more of the 80 known solvents, and the data have {count}.{unknown}"


def ranked_solvents(screen: Screen, T: float, level: float, unit: SolubilityUnit) -> list[RankedSolvent]:
    """Every solvent at T (K), by falling solubility in `unit`."""
    if why := why_too_few(screen):
        raise NotApplicableError(why)
    estimator = _Estimator(screen, T)
    found = [estimator.measured(j, one, level) for j, one in enumerate(screen.series)] + estimator.unmeasured(level)

    def place(one: RankedSolvent) -> float:
        return -float(np.nan_to_num(unit.to_base(screen.shown(one.x, one.solvent, unit)[0]), nan=0.0))

    return sorted(found, key=place)


def estimate_for(name: str, estimates: Sequence[RankedSolvent]) -> RankedSolvent:
    for one in estimates:
        if one.solvent == known_solvent(name) or one.name.lower() == name.strip().lower():
            return one
    raise NotApplicableError(f"A screen estimates 80 solvents, and {find_solvent(name).name} is not among them.")
