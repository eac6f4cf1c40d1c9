"""Ways to crystallise from the measured solvents: by cooling, or by adding an antisolvent. All are at equilibrium."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from statistics import median_high, median_low

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats
from xlsolub.design.screening.measured import CELSIUS, Screen, SolventSeries
from xlsolub.errors import InputError
from xlsolub.learned.liquids.mixture import MixtureCurve
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.liquids.shared import SCATTER, molar_volume, normal_multiple
from xlsolub.learned.liquids.temperature import fraction_of
from xlsolub.messages import Message, Temperature, joined
from xlsolub.properties.solvents import known_to_mix
from xlsolub.units import STANDARD, Units

USUAL_T = (333.15, 278.15)  # K
MOST_LITRES = 50.0  # for each kg of crystals; a route that needs more ranks below all that do not
_LEAST_LITRES = 3.0  # less is seldom enough to stir
_BELOW_BOILING, _ABOVE_FREEZING = 5.0, 2.0  # K
_VOLUMES = np.array([0.5, 1, 2, 3, 4, 5])  # of antisolvent, for one of solvent
_WORTH_MORE = 3.0  # points of yield, for which more antisolvent is added
_LEAST_CONTRAST = np.log(3)  # between a solvent and its antisolvent
_LEAST_YIELD = 10.0  # per cent, for a pair to be listed
_ROUGH = Message("Rough, as no mixture was measured: measure this one.")
_KEPT_BELOW, _KEPT_ABOVE = Message("Kept below its boiling point."), Message("Kept above its freezing point.")


@dataclass(frozen=True, eq=False)
class Route:
    solvent: str
    antisolvent: str  # empty for cooling
    volumes: float  # of the antisolvent for one of the solvent
    T_start: float
    T_end: float
    yields: Floats  # per cent: the estimate, low and high
    litres: Floats  # of all the solvent for each kg of crystals, likewise; infinite with no crystals
    messages: tuple[Message, ...]

    @property
    def name(self) -> str:
        if not self.antisolvent:
            return f"Cool {self.solvent}"
        return f"{self.solvent} + {self.volumes:g} volume{'' if self.volumes == 1 else 's'} of {self.antisolvent}"

    @property
    def is_practical(self) -> bool:
        """True also where the litres are not known."""
        return not self.litres[0] > MOST_LITRES

    def record(self, units: Units = STANDARD) -> dict[str, str | float]:
        """Under the names that Python and JSON give them."""
        return {
            **{"route": self.name, "solvent": self.solvent, "antisolvent": self.antisolvent, "volumes": self.volumes},
            **dict(zip(("yield_percent", "yield_low", "yield_high"), self.yields.tolist(), strict=True)),
            **dict(zip(("litres_per_kg", "litres_low", "litres_high"), self.litres.tolist(), strict=True)),
            **{"T_start": units.show("T", self.T_start), "T_end": units.show("T", self.T_end)},
            "remark": units.render(joined(*self.messages)),
        }


def usual_temperatures(screen: Screen) -> tuple[float, float]:
    """The range that at least half of the solvents with a slope were measured over; with none, 60 and 5 °C."""
    sloped = [one.T for one in screen.series if one.has_slope]
    if not sloped:
        return USUAL_T
    hottest, coldest = [float(T.max()) for T in sloped], [float(T.min()) for T in sloped]
    hot, cold = median_low(hottest), median_high(coldest)
    return (hot, cold) if hot - cold > ISOTHERM_GAP else (max(hottest), min(coldest))


def _dissolved(screen: Screen, one: SolventSeries, ln_ratio: Floats) -> Floats:
    """kg for each litre of the solvent; NaN where Mw is not known."""
    if screen.Mw is None:
        return np.full_like(ln_ratio, np.nan)
    return screen.shown(fraction_of(ln_ratio), one.solvent, "g/L solvent") / 1000


def _yield_and_litres(ln_left: Floats, dissolved: Floats, volume: float = 1.0) -> tuple[Floats, Floats]:
    """From the log of the share left dissolved, and the kg at first in a litre: each an estimate, worst and best."""
    share = np.maximum(-np.expm1(ln_left), 0)
    with np.errstate(divide="ignore"):
        return 100 * share, (volume / (dissolved * share))[[0, 2, 1]]


def _messages(
    yields: Floats, litres: Floats, used: tuple[SolventSeries, ...], *assumed: Message | None
) -> tuple[Message, ...]:
    found = list(assumed)
    if yields[0] == 0:
        found.append(Message("Nothing crystallises."))
    elif litres[0] > MOST_LITRES:
        found.append(Message("Too dilute to be practical."))
    elif litres[0] < _LEAST_LITRES:
        found.append(Message("Probably too thick to stir."))
    toxic = [one.solvent.name for one in used if one.solvent.ich_class == 1]
    found += [Message("{name} is to be avoided (ICH class 1).", name=name) for name in toxic]
    return tuple(dict.fromkeys(filter(None, found)))


def _cooling(screen: Screen, j: int, T_hot: float, T_cold: float, level: float) -> Route:
    one = screen.series[j]
    boiling, freezing = one.solvent.BP, one.solvent.MP
    hot = T_hot if boiling is None else min(T_hot, max(boiling + CELSIUS - _BELOW_BOILING, one.T.max()))
    cold = T_cold if freezing is None else max(T_cold, min(freezing + CELSIUS + _ABOVE_FREEZING, one.T.min()))
    limits = _KEPT_BELOW if hot < T_hot else None, _KEPT_ABOVE if cold > T_cold else None
    states = np.full(2, j), np.array([hot, min(cold, hot)])
    start, end = screen.curves.as_measured(*states)
    covariance = screen.curves.covariance(*states, *states) + SCATTER**2 * np.eye(2)
    fall = np.array([1.0, -1.0])
    steps = normal_multiple(level) * np.array([0.0, -1.0, 1.0])
    ln_left = end - start - steps * np.sqrt(fall @ covariance @ fall)
    yields, litres = _yield_and_litres(ln_left, _dissolved(screen, one, start + steps * np.sqrt(covariance[0, 0])))
    messages = _messages(yields, litres, (one,), one.assumption_at(*states[1]), *limits)
    return Route(one.name, "", 0.0, hot, float(states[1][1]), yields, litres, messages)


def _drowning_out(screen: Screen, good: SolventSeries, poor: SolventSeries, ln_ratio: float, level: float) -> Route:
    """At the screen's own temperature, with the least antisolvent that gives nearly the most crystals."""
    solvents, T = (good.solvent, poor.solvent), np.full(len(_VOLUMES), screen.T)
    f1 = np.repeat([1.0, 0.0], [len(good.T), len(poor.T)])
    curve = MixtureCurve(pair_model(), solvents, f1, np.append(good.T, poor.T), np.append(good.x, poor.x))
    moles = 1 + _VOLUMES * molar_volume(good.solvent) / molar_volume(poor.solvent)
    ln_x = curve.ln_x(1 / moles, T) + curve.half_width(1 / moles, T, level) * np.array([[0], [1], [-1]])
    with np.errstate(divide="ignore"):
        ln_left = ln_x - np.log(-np.expm1(np.minimum(ln_x, 0))) + np.log(moles) - ln_ratio
    chosen = int((np.exp(ln_left[0]) <= np.exp(ln_left[0]).min() + _WORTH_MORE / 100).argmax())
    dissolved = _dissolved(screen, good, np.full(3, ln_ratio))
    yields, litres = _yield_and_litres(ln_left[:, chosen], dissolved, 1 + _VOLUMES[chosen])
    messages = _messages(yields, litres, (good, poor), _ROUGH, good.assumption_at(T[0]), poor.assumption_at(T[0]))
    return Route(good.name, poor.name, float(_VOLUMES[chosen]), screen.T, screen.T, yields, litres, messages)


def _pairs(screen: Screen, level: float) -> Iterator[Route]:
    ratios = screen.at(screen.T)[0]
    learnt = [(one, ratio) for one, ratio in zip(screen.series, ratios, strict=True) if one.solvent.hansen]
    for (good, high), (poor, low) in permutations(learnt, 2):
        if high - low > _LEAST_CONTRAST and known_to_mix(good.solvent, poor.solvent):
            route = _drowning_out(screen, good, poor, high, level)
            if route.yields[0] >= _LEAST_YIELD:
                yield route


def ranked_routes(screen: Screen, T_hot: float, T_cold: float, level: float) -> list[Route]:
    """The practical routes by falling yield, then the others by rising volume. Temperatures are in K."""
    if T_hot - T_cold < ISOTHERM_GAP:
        raise InputError(
            Message(
                "T_hot, {hot:.5g}, must be above T_cold, {cold:.5g}.", hot=Temperature(T_hot), cold=Temperature(T_cold)
            )
        )
    cooling = [_cooling(screen, j, T_hot, T_cold, level) for j in range(len(screen.series))]

    def place(route: Route) -> tuple[float, float]:
        return (0.0 if route.is_practical else route.litres[0]), -route.yields[0]

    return sorted([*cooling, *_pairs(screen, level)], key=place)
