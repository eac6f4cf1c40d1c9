"""One way to crystallise, at equilibrium, and what decides whether a chemist would try it."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.screening.measured import CELSIUS, Screen
from xlsolub.design.screening.series import SolventSeries
from xlsolub.learned.liquids.temperature import fraction_of
from xlsolub.messages import Message, Temperature, joined
from xlsolub.units import STANDARD, Units

LEAST_LITRES, MOST_LITRES = 3.0, 50.0  # for each kg of crystals: less is seldom enough to stir, and more seldom pays
LEAST_YIELD = 10.0  # per cent, for a route other than plain cooling to be listed
_BELOW_BOILING, _BELOW_MELTING, _ABOVE_FREEZING = 5.0, 5.0, 2.0  # K


class Status(Enum):
    MEASURED = "measured"
    ESTIMATED = "estimated"  # by a slope in T that was assumed or extrapolated
    DILUTE = "too dilute"
    UNUSABLE = "not usable"
    CANDIDATE = "candidate"  # no mixture of its two solvents was measured


@dataclass(frozen=True, eq=False)
class Route:
    name: str
    solvent: str
    antisolvent: str  # empty for cooling alone
    volumes: float  # of the antisolvent for one of the solvent
    T_start: float
    T_end: float
    yields: Floats  # per cent: the estimate, low and high
    litres: Floats  # of all the solvent for each kg of crystals, likewise; infinite with no crystals
    remarks: tuple[Message | None, ...]
    avoided: tuple[str, ...] = ()  # its solvents of ICH class 1
    is_estimate: bool = False
    is_candidate: bool = False

    @property
    def is_thick(self) -> bool:
        return bool(self.litres[0] < LEAST_LITRES)

    @property
    def is_usable(self) -> bool:
        """True also where the litres are not known."""
        return bool(self.yields[0] > 0) and not self.is_thick and not self.avoided

    @property
    def is_practical(self) -> bool:
        return self.is_usable and not self.litres[0] > MOST_LITRES

    @property
    def status(self) -> Status:
        if self.is_candidate:
            return Status.CANDIDATE
        if not self.is_practical:
            return Status.DILUTE if self.is_usable else Status.UNUSABLE
        return Status.ESTIMATED if self.is_estimate else Status.MEASURED

    @property
    def messages(self) -> tuple[Message, ...]:
        found = list(self.remarks)
        if self.yields[0] == 0:
            found.append(Message("Nothing crystallises."))
        elif self.litres[0] > MOST_LITRES:
            found.append(Message("Too dilute to be practical."))
        elif self.is_thick:
            found.append(Message("Probably too thick to stir."))
        found += [Message("{name} is to be avoided (ICH class 1).", name=name) for name in self.avoided]
        return tuple(dict.fromkeys(filter(None, found)))

    def record(self, units: Units = STANDARD) -> dict[str, str | float]:
        """Under the names that Python and JSON give them."""
        return {
            **{"route": self.name, "solvent": self.solvent, "antisolvent": self.antisolvent, "volumes": self.volumes},
            **dict(zip(("yield_percent", "yield_low", "yield_high"), self.yields.tolist(), strict=True)),
            **dict(zip(("litres_per_kg", "litres_low", "litres_high"), self.litres.tolist(), strict=True)),
            **{"T_start": units.show("T", self.T_start), "T_end": units.show("T", self.T_end)},
            **{"remark": units.render(joined(*self.messages)), "status": self.status.value},
        }


def avoided_in(*used: SolventSeries) -> tuple[str, ...]:
    parts = (part for one in used for part in (one.mixture.solvents if one.mixture else [one.solvent]))
    return tuple(part.name for part in parts if part.ich_class == 1)


def dissolved(screen: Screen, one: SolventSeries, ln_ratio: Floats) -> Floats:
    """kg for each litre of the solvent; NaN where Mw is not known."""
    if screen.Mw is None:
        return np.full_like(ln_ratio, np.nan)
    return screen.shown(fraction_of(ln_ratio), one.solvent, "g/L solvent") / 1000


def yield_and_litres(ln_left: Floats, kg_per_litre: Floats, volume: Floats | float = 1.0) -> tuple[Floats, Floats]:
    """From the log of the share left dissolved, and what was dissolved at first. Rows: an estimate, worst and best."""
    share = np.maximum(-np.expm1(ln_left), 0)
    with np.errstate(divide="ignore"):
        return 100 * share, (volume / (kg_per_litre * share))[[0, 2, 1]]


def other_solid(screen: Screen, one: SolventSeries, side: str, T: float) -> Message:
    forms = " or ".join(other.form or "a solid with no label" for other in screen.other_forms(one))
    return Message("{side} {T:.5g}, only {forms} was found.", side=side, T=Temperature(T), forms=forms)


def hottest(screen: Screen, one: SolventSeries, T: float) -> tuple[float, Message | None]:
    """T, or less where the solvent boils, the solute melts or the solid is another; and which of these it is."""
    measured, of_form = one.every_T, screen.form_range(one)[1]
    boiling = math.inf if one.solvent.BP is None else one.solvent.BP + CELSIUS
    melting = Message("Kept below the solute's melting point, {Tm:.5g}.", Tm=Temperature(screen.Tm))
    limits = [
        (T, None),
        (float(measured.max(initial=boiling - _BELOW_BOILING)), Message("Kept below its boiling point.")),
        (float(measured[measured < screen.Tm].max(initial=screen.Tm - _BELOW_MELTING)), melting),
        (of_form, other_solid(screen, one, "Above", of_form)),
    ]
    return min(limits, key=lambda limit: limit[0])


def coldest(screen: Screen, one: SolventSeries, T: float) -> tuple[float, Message | None]:
    """T, or more where the solvent freezes or the solid is another; and which of these it is."""
    freezing, of_form = 0.0 if one.solvent.MP is None else one.solvent.MP + CELSIUS, screen.form_range(one)[0]
    limits = [
        (T, None),
        (float(one.every_T.min(initial=freezing + _ABOVE_FREEZING)), Message("Kept above its freezing point.")),
        (of_form, other_solid(screen, one, "Below", of_form)),
    ]
    return max(limits, key=lambda limit: limit[0])


def form_remarks(screen: Screen, one: SolventSeries, start: float, end: float) -> list[Message]:
    """Why the crystals may be of another solid form than was measured."""
    found, kink = [], screen.kinks.get(one)
    if kink and end < kink.T < start:
        found.append(Message("The solid may change its form near {T:.3g}.", T=Temperature(kink.T)))
    for other in screen.other_forms(one) if len(one.T) else ():
        low, high = screen.form_range(other)
        if len(other.T) and low <= end <= high and screen.ratios(other, end)[0] < screen.ratios(one, end)[0]:
            found.append(Message("{form} is less soluble, and may form instead.", form=other.form or "Another solid"))
    return found
