"""Pure CO2 along an isobar, in plain formulas: stored tables whose nodes crowd about the boiling point.

Each stored isobar has as many nodes on its liquid side as on its gas side, with the two boiling states in the middle.
So the same node of two isobars can be interpolated, and no step of that crosses the boiling curve.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.properties import co2, co2_caloric
from xlsolub.reports.report.workings import ONE, Stored, Workings
from xlsolub.reports.workbook.formulas import Expr, native, when

T, ENTHALPY, ENTROPY, DENSITY = "T (K)", "h (kJ/kg)", "s (kJ/(kg K))", "density (kg/m³)"
LOWEST_P, HOTTEST = 10.0, 500.0  # bar and K
_SIDE, _CROWDING = 26, 2.4  # the nodes on each side, and the power that crowds them
_UP_TO_100 = (
    *range(10, 30, 2), 30, 33, 36, 40, 43, 45, 48, 50, 52, 55, 57, 60, 63, 65, 68, 70, 71, 72, 73, 73.4, 73.7,
    73.8, 74.5, 76, 78, 80, 82.5, 85, 87.5, 90, 95,
)  # fmt: skip
_GROWTH = 1.1  # of the pressures above those
_ISOCHORE, _HOTTEST_MIDDLE = 0.586, 350.0  # K/bar at the critical density, which the middle follows up to this T
_Number = TypeVar("_Number", float, Expr)
_APART = 1e-5  # K, between the two middle nodes


def coldest(P: _Number) -> _Number:
    """A little above the melting point."""
    return P * 0.025 + 218.0


@lru_cache(maxsize=256)
def _nodes(P: float) -> Mapping[str, Floats]:
    boils = P < co2.PC
    middle = co2_caloric.boiling_point(P) if boils else min(co2.TC + _ISOCHORE * (P - co2.PC), _HOTTEST_MIDDLE)
    steps = np.linspace(0, 1, _SIDE) ** _CROWDING
    kelvin = np.append(middle - (middle - coldest(P)) * steps[::-1], middle + _APART + (HOTTEST - middle) * steps)
    rho = co2.density(kelvin, P)
    if boils:
        rho[_SIDE - 1 : _SIDE + 1] = co2_caloric.boiling_densities(P)
    h, s = co2_caloric.enthalpy_at_density(kelvin, rho), co2_caloric.entropy_at_density(kelvin, rho)
    return {T: kelvin, ENTHALPY: h, ENTROPY: s, DENSITY: rho}


def store_isobars(workings: Workings, highest: float) -> Stored:
    """From LOWEST_P to at least this pressure."""
    count = max(int(np.ceil(np.log(highest / 100) / np.log(_GROWTH))), 0) + 1
    P = np.append(_UP_TO_100, 100 * _GROWTH ** np.arange(count))
    isobars = [_nodes(one) for one in P.tolist()]
    return workings.store({"P": P}, {name: np.array([one[name] for one in isobars]) for name in isobars[0]})


class Isobar:
    def __init__(self, workings: Workings, label: str, rows: Mapping[str, Expr]) -> None:
        self._workings, self._label, self._rows = workings, label, rows

    @classmethod
    def typed(cls, workings: Workings, label: str, stored: Stored, P: Expr, *names: str) -> "Isobar":
        """At a pressure that a user types, with the properties named."""
        step, share = workings.locate(label, "P", stored.axes["P"], P)
        rows = {}
        for name in names:
            table = stored.quantities[name]
            cells = [table.at(step, n) * (ONE - share) + table.at(step + 1, n) * share for n in range(1, 2 * _SIDE + 1)]
            rows[name] = workings.grid(f"{label}: {name}", [cells])
        return cls(workings, label, rows)

    @classmethod
    def fixed(cls, workings: Workings, label: str, P: float, *names: str) -> "Isobar":
        return cls(
            workings, label, {name: workings.grid(f"{label}: {name}", [_nodes(P)[name].tolist()]) for name in names}
        )

    def at(self, given: str, value: Expr, *wanted: str) -> list[Expr]:
        """Some properties, where another that rises with T has a value."""
        step, share = self._workings.locate(self._label, given, self._rows[given], value)
        found = (
            self._rows[name].at(1, step) * (ONE - share) + self._rows[name].at(1, step + 1) * share for name in wanted
        )
        return [self._workings.step(f"{self._label}: {name}", one) for name, one in zip(wanted, found, strict=True)]

    def warmest_liquid(self, P: Expr) -> Expr:
        return when(P < co2.PC, self._rows[T].at(1, _SIDE), co2.TC)

    def throttled(self, h: Expr, P: Expr) -> tuple[Expr, Expr]:
        """As `co2_caloric.throttled`."""
        (kelvin,), (liquid, gas) = self.at(ENTHALPY, h, T), (self._rows[ENTHALPY].at(1, _SIDE + n) for n in (0, 1))
        boiling = native("MAX", 0, native("MIN", 1, (gas - h) / (gas - liquid)))
        return kelvin, when(P < co2.PC, boiling, when(kelvin < co2.TC, 1, 0))
