"""Every way to crystallise from a screen's solvents, in the order in which a chemist would try them."""

from statistics import median_high, median_low

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP
from xlsolub.design.screening.antisolvent import antisolvent_routes
from xlsolub.design.screening.cooling import cooling_routes
from xlsolub.design.screening.measured import Screen
from xlsolub.design.screening.route import Route
from xlsolub.errors import InputError
from xlsolub.messages import Message, Temperature

USUAL_T = (333.15, 278.15)  # K


def usual_temperatures(screen: Screen) -> tuple[float, float]:
    """The range that at least half of the solvents with several temperatures span; with none, 60 and 5 °C."""
    spans = (np.concatenate([own.every_T for own in (one, *screen.other_forms(one))]) for one in screen.series)
    sloped = [T for T in spans if np.ptp(T) > ISOTHERM_GAP]
    if not sloped:
        return USUAL_T
    hottest, coldest = [float(T.max()) for T in sloped], [float(T.min()) for T in sloped]
    hot, cold = median_low(hottest), median_high(coldest)
    return (hot, cold) if hot - cold > ISOTHERM_GAP else (max(hottest), min(coldest))


def _place(route: Route) -> tuple[float, ...]:
    """The practical by the low end of their yield; then the dilute by their volume; then the unusable."""
    estimate, low, _ = np.nan_to_num(route.yields, nan=-1.0).tolist()
    is_dilute = route.is_usable and not route.is_practical
    return not route.is_usable, route.litres[0] if is_dilute else 0.0, -low, -estimate


def ranked_routes(screen: Screen, T_hot: float, T_cold: float, level: float) -> list[Route]:
    """The candidates come last, unless no other route is usable. Temperatures are in K."""
    hot, cold, Tm = Temperature(T_hot), Temperature(T_cold), Temperature(screen.Tm)
    if T_hot - T_cold < ISOTHERM_GAP:
        raise InputError(Message("T_hot, {hot:.5g}, must be above T_cold, {cold:.5g}.", hot=hot, cold=cold))
    if T_cold >= screen.Tm:
        template = (
            "Nothing crystallises at {cold:.5g}, as the solute melts at {Tm:.5g}. Check Tm, or give a lower T_cold."
        )
        raise InputError(Message(template, cold=cold, Tm=Tm))
    cooling = {one: cooling_routes(screen, one, T_hot, T_cold, level) for one in screen.series}
    found = [route for own in cooling.values() for route in own]
    found += antisolvent_routes(screen, {one: own[-1] for one, own in cooling.items()}, T_cold, level)
    any_usable = any(route.is_usable and not route.is_candidate for route in found)
    return sorted(found, key=lambda route: (route.is_candidate and any_usable, *_place(route)))
