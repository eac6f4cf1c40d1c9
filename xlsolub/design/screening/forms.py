"""Two solid forms in one solvent: the ratio of their solubilities, and the temperature at which they are equal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats
from xlsolub.design.screening.measured import Screen
from xlsolub.design.screening.series import SolventSeries
from xlsolub.learned.liquids.temperature import AT_T, fraction_of
from xlsolub.messages import Message, Temperature, TemperatureDifference, joined
from xlsolub.units import STANDARD, Units

TWO_FORMS = "two forms"  # a message's code
_REACH = 100.0  # K beyond the measurements, within which a transition is reported
_STEPS = 7


@dataclass(frozen=True)
class FormPair:
    solvent: str
    more_soluble: str  # at T
    less_soluble: str
    T: float  # K; NaN, with the ratio, if the two cannot be compared
    ratio: float  # of the mole fractions
    T_transition: float  # K; NaN if there is none within reach, or the slopes are not known
    message: Message

    def record(self, units: Units = STANDARD) -> dict[str, str | float]:
        """Under the names that Python and JSON give them."""
        names = {"solvent": self.solvent, "more_soluble": self.more_soluble, "less_soluble": self.less_soluble}
        return names | {
            "T": units.show("T", self.T),
            "ratio": self.ratio,
            "T_transition": units.show("T", self.T_transition),
        }


def _name(one: SolventSeries) -> str:
    return one.form or "the solid with no label"


def _ln_x(screen: Screen, one: SolventSeries, T: Floats) -> Floats:
    return np.log(fraction_of(screen.ratios(one, *T)[0]))


def _difference(screen: Screen, first: SolventSeries, second: SolventSeries, low: float, high: float) -> Floats:
    """ln(x of the first/x of the second) as a line in 1/T. Where both were measured, their curvatures cancel."""
    if high - low > ISOTHERM_GAP:
        T = np.linspace(low, high, _STEPS)
        return np.polyfit(1 / T, _ln_x(screen, first, T) - _ln_x(screen, second, T), 1)
    return np.asarray(np.polyfit(1 / first.T, np.log(first.x), 1) - np.polyfit(1 / second.T, np.log(second.x), 1))


def _transition(screen: Screen, pair: tuple[SolventSeries, SolventSeries], line: Floats) -> tuple[float, Message]:
    measured = np.concatenate([one.T for one in pair])
    T = float(-line[0] / line[1]) if line[1] else math.inf
    if not measured.min() - _REACH < T < min(measured.max() + _REACH, screen.Tm):
        template = "Their van't Hoff lines do not cross within {reach:.3g} of the measurements{solid}."
        return math.nan, Message(
            template,
            reach=TemperatureDifference(_REACH),
            solid=", below the melting point" if screen.Tm < math.inf else "",
        )
    template = "Their transition temperature is {T:.1f}{how}: {cold} is the stable form below it, and {hot} above."
    cold, hot = map(_name, pair[::-1] if line[0] > 0 else pair)
    how = "" if measured.min() <= T <= measured.max() else ", by extrapolation"
    return T, Message(template, T=Temperature(T), how=how, cold=cold, hot=hot)


def _compared(screen: Screen, first: SolventSeries, second: SolventSeries) -> FormPair:
    low, high = float(max(first.T.min(), second.T.min())), float(min(first.T.max(), second.T.max()))
    T, ratio, T_transition = math.nan, math.nan, math.nan
    later = Message("For a transition temperature, measure each at two temperatures.")
    # With no temperature in common, one with a slope is carried to the other's nearest point.
    sloped = [one for one in (first, second) if one.has_slope]
    if low <= high + AT_T:
        T = min(max(screen.T, low), high)
    elif sloped:
        carried, other = sloped[0], second if sloped[0] is first else first
        T = float(other.T[np.abs(other.T - carried.T.mean()).argmin()])
    if len(sloped) == 2:
        T_transition, later = _transition(screen, (first, second), _difference(screen, first, second, low, high))
    if math.isnan(T):
        compared = Message(
            "In {solvent}, {one} and {other} were measured at different temperatures, so cannot be compared.",
            solvent=first.name,
            one=_name(first),
            other=_name(second),
        )
    else:
        ratio = math.exp((_ln_x(screen, first, np.array([T])) - _ln_x(screen, second, np.array([T])))[0])
        first, second, ratio = (first, second, ratio) if ratio >= 1 else (second, first, 1 / ratio)
        compared = Message(
            "In {solvent} at {T:.5g}, {one} is {ratio:.3g} times as soluble as {other}{how}.",
            solvent=first.name,
            one=_name(first),
            other=_name(second),
            T=Temperature(T),
            ratio=ratio,
            how="" if low <= high + AT_T else ", by extrapolation",
        )
    said = Message("{said}", code=TWO_FORMS, said=joined(compared, later))
    return FormPair(first.name, _name(first), _name(second), T, ratio, T_transition, said)


def form_pairs(screen: Screen) -> Iterator[FormPair]:
    for first, second in combinations(screen.series, 2):
        if first.solvent == second.solvent:
            yield _compared(screen, first, second)
