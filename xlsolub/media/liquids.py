"""One, two or three liquid solvents."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from xlsolub.media.medium import Curve, Floats, Mask, Medium
from xlsolub.media.variables import FRACTIONS
from xlsolub.messages import Message

GAP = "composition gap"  # a message's code
_WIDEST_GAP = 0.45  # between solvent fractions
_ON_EDGE = 1e-6  # of the third solvent, in a mixture of two


class Liquids(Medium):
    kind, name, symbol = "liquid", "liquid solvents", "x"
    arguments = ("f1", "f2")
    families = all_families = ("liquid",)
    usual_units = ("mole fraction", "mg/mL", "g/100 g solvent", "wt %", "g/kg", "mol/L")
    far_closer = 3.0
    least_outlier = 1.3

    @property
    def free(self) -> tuple[str, ...]:
        return self.measured[:-1]  # the last fraction makes up the rest

    @property
    def axis(self) -> str:
        return "T" if "T" in self.measured and not self.composition_varies else "f1"

    def baseline_model(self, isotherms: int) -> str | None:
        # The other models take the pure solvents as given, and so could never question them.
        return "jouyban_acree_vant_hoff" if isotherms > 1 and self.composition_varies else None

    def describe(self, columns: Mapping[str, Floats], solvents: Sequence[str], cosolvent: str | None) -> str:
        return " + ".join(solvents) or ("mixed solvents" if (columns["f1"] < 1).any() else "one solvent")

    def legend(self, unit: str) -> str:
        return f"x is the solubility ({unit}), x1 and x2 its values in the pure solvents, and T is in K."

    def curves(self, states: Mapping[str, Floats], isotherm: Mask) -> Iterator[Curve]:
        if "f3" not in self.measured:
            yield Curve("", isotherm, "f1", "f2")
            return
        for first, second in combinations(FRACTIONS, 2):
            edge = isotherm & (states[first] + states[second] > 1 - _ON_EDGE)
            if edge.any():
                yield Curve(f", solvents {first[1]} + {second[1]}", edge, first, second)

    def gaps(self, states: Mapping[str, Floats]) -> list[Message]:
        if "f3" in self.measured:
            if (states["f1"] * states["f2"] * states["f3"] > 0).any():
                return []
            return [
                Message("No mixture of all three solvents was measured; one's prediction can be 40% off.", code=GAP)
            ]
        return [
            Message(
                "Nothing was measured between f1 = {low:.3g} and {high:.3g}. There the curve rests on the model's form "
                "alone, and its interval is too narrow.",
                code=GAP,
                low=low,
                high=high,
            )
            for low, high in pairwise(np.unique(states["f1"]))
            if high - low > _WIDEST_GAP
        ]
