"""Jouyban-Acree constants with no mixture data, by the two methods of Jouyban, Khoubnasabjafari and Acree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from xlsolub.cells import required_number
from xlsolub.dataset import Floats
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.messages import Message
from xlsolub.properties.solvents import PAPER_SOLVENTS, PROPERTIES, Solvent

BY_PROPERTIES, BY_DELTA = "properties", "delta"
_METHOD_NAMES = {BY_PROPERTIES: BY_PROPERTIES, "6-8": BY_PROPERTIES, BY_DELTA: BY_DELTA, "3-5": BY_DELTA}
PYRENE_DELTA = 10.6
# Eqs 3-5, on u, v, u², v², where u and v are each solvent's delta less the solute's.
_DELTA_COEFFICIENTS = np.array(
    [[0.081, 0.315, 0.159, -0.129], [-0.120, 0.047, -0.073, 0.052], [0.048, -0.012, 0.025, -0.031]]
)
# Eqs 6-8, on the squared differences of these. Eq 8 prints -0.00000139, but the paper's results need -0.0000139.
_COMPARED = ("delta", "BP", "VP", "density")
_PROPERTY_COEFFICIENTS = np.array(
    [[0.062, 0.000093, -0.0000299, 16.597], [0.009, 0.000048, -0.0000147, 3.330], [0.019, 0.000029, -0.0000139, 3.374]]
)
_ALCOHOLS = {"1-Butanol", "1-Octanol", "1-Propanol", "2-Butanol", "2-Methyl-1-propanol", "2-Propanol"}
_LATER_ALCOHOLS = {"1-Pentanol", "1-Propanol", "2-Propanol"}
# The paper's Table 1: each first solvent, with the second ones that it is paired with.
_PAPER_ORDER = {
    "Benzene": {"2,2,4-Trimethylpentane", "Cyclohexane", "Heptane", "Hexane", "Octane"},
    "Cyclohexane": {*_ALCOHOLS, "2,2,4-Trimethylpentane", "Dibutyl ether", "Heptane", "Hexane", "Octane"},
    "2,2,4-Trimethylpentane": {"1-Octanol", "1-Propanol", "2-Butanol", "2-Propanol", "Dibutyl ether"},
    **{name: {*_ALCOHOLS, "Dibutyl ether"} for name in ("Hexane", "Methylcyclohexane", "Octane")},
    "Heptane": _ALCOHOLS,
    "Dibutyl ether": {"Heptane"},
    **dict.fromkeys(("1-Butanol", "2-Butanol", "2-Methyl-1-propanol"), _LATER_ALCOHOLS),
    "1-Octanol": {"1-Propanol", "2-Propanol"},
    "2-Propanol": {"1-Pentanol", "1-Propanol"},
    "1-Propanol": {"1-Pentanol"},
}
_MUCH = 10.0  # per cent
_RANGE_MARGIN = 0.1  # of the span of the paper's solvents
_NONPOLAR_DELTA = (9.0, 11.5)  # about anthracene's and pyrene's
_POLAR_RATIO = 10.0
SCOPE = Message(
    "The constants are estimates, trained on anthracene in non-aqueous solvents near 25 °C and tested on pyrene. "
    "They do not hold for polar solutes or for water."
)


@dataclass(frozen=True)
class Estimate:
    solvents: tuple[Solvent, ...]
    method: str
    delta: float | None  # of the solute

    def _pair(self, first: Solvent, second: Solvent) -> Floats:
        purpose = f"The {self.method} method"
        if self.method == BY_PROPERTIES:
            gaps = np.array([first.need(name, purpose) - second.need(name, purpose) for name in _COMPARED])
            return np.asarray(_PROPERTY_COEFFICIENTS @ gaps**2)
        if self.delta is None:
            raise NotApplicableError(f"{purpose} needs the solute's delta in (cal/cm³)^0.5; pyrene's is 10.6.")
        u, v = (solvent.need("delta", purpose) - self.delta for solvent in (first, second))
        return np.asarray(_DELTA_COEFFICIENTS @ [u, v, u * u, v * v])

    @property
    def constants(self) -> Floats:
        """B0, B1 and B2 of each pair, on a mole-fraction basis."""
        return np.concatenate([self._pair(*pair) for pair in combinations(self.solvents, 2)])

    def order_messages(self) -> list[Message]:
        found = []
        f = np.linspace(0, 1, 101)
        shapes = (f * (1 - f))[:, None] * (2 * f - 1)[:, None] ** np.arange(3)
        for first, second in combinations(self.solvents, 2):
            if first.name in _PAPER_ORDER.get(second.name, ()):
                found.append(f"The paper's binary table has {second.name} before {first.name}: this is the reverse.")
            gap = shapes @ self._pair(first, second) - (shapes @ self._pair(second, first))[::-1]
            moved = 100 * math.expm1(min(float(np.abs(gap).max()), 600.0))
            if moved > _MUCH:
                found.append(f"Swapping {first.name} and {second.name} would move the answer by up to {moved:.3g}%.")
        return list(map(Message, found))

    def beyond_training(self, pure: Sequence[float] = ()) -> list[Message]:
        """Clauses that say why the constants do not hold here; `pure` is the solubility in each solvent."""
        found = []
        for solvent in self.solvents:
            for name in _COMPARED if self.method == BY_PROPERTIES else ("delta",):
                trained = [getattr(known, name) for known in PAPER_SOLVENTS]
                low, high, value = min(trained), max(trained), getattr(solvent, name)
                if value is not None and abs(value - (low + high) / 2) > (0.5 + _RANGE_MARGIN) * (high - low):
                    found.append(
                        f"{solvent.name} is outside what the constants were trained on: its {name} is {value:g} "
                        f"{PROPERTIES[name][0]}, and the paper's solvents span {low:g} to {high:g}"
                    )
                    break
        if self.delta is not None and not _NONPOLAR_DELTA[0] <= self.delta <= _NONPOLAR_DELTA[1]:
            found.append(
                f"The solute's delta, {self.delta:g} (cal/cm³)^0.5, is far from that of anthracene and pyrene, "
                "the solutes that the constants were trained and tested on"
            )
        by_delta = sorted(zip((solvent.delta or 0.0 for solvent in self.solvents), pure, strict=False))
        if by_delta and by_delta[-1][0] > 10 > by_delta[0][0] and by_delta[-1][1] > _POLAR_RATIO * by_delta[0][1]:
            found.append(
                "The solute is over ten times as soluble in the polar solvent, so it seems polar; "
                "the constants were trained on a nonpolar one"
            )
        return list(map(Message, found))


def make_estimate(solvents: tuple[Solvent, ...], method: object = None, delta: object = None) -> Estimate:
    key = BY_PROPERTIES if method is None else str(method).strip().lower()
    if key not in _METHOD_NAMES:
        raise InputError(
            f"There is no method {str(method)[:40]!r}; choose properties (eqs 6-8) or delta (eqs 3-5), or else "
            "population or aromatic."
        )
    if str(delta).strip().lower() == "pyrene":
        delta = PYRENE_DELTA
    number = None if delta is None else required_number("The solute's delta", delta)
    if number is not None and number <= 0:
        raise InputError(f"The solute's delta is {number:g}, but must be above zero.")
    return Estimate(solvents, _METHOD_NAMES[key], number)
