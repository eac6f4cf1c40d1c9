"""A kink in ln x against 1/T, which is how a change of solid form shows in one solvent."""

from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats, isotherm_labels
from xlsolub.messages import Message, Temperature

KINK = "Change of form"  # a message's code
_R = 8.314462618e-3  # kJ/(mol K)
_LEAST_ON_A_SIDE, _LEAST_TEMPERATURES, _KNOTS = 3, 6, 41
_LEAST_SCATTER = 0.003  # in ln x
_LEAST_STEP, _LARGEST_RATIO = 12.0, 0.6  # between the two enthalpies: their difference in kJ/mol, and their ratio
# The falls in the sum of squares, in residual variances, that two lines must bring. Most curves steepen on heating,
# and a change between stable forms flattens them. So a steepening must be much sharper than a parabola's to count.
_OVER_A_LINE, _FLATTENING_OVER_A_PARABOLA, _STEEPENING_OVER_A_PARABOLA = 25.0, 3.0, 30.0


class Kink(NamedTuple):
    T: float  # K
    below: float  # the apparent enthalpy of solution, in kJ/mol
    above: float

    @property
    def message(self) -> Message:
        return Message(
            "The solid may change its form near {T:.3g}: ln x against 1/T has a kink there, from {below:.0f} kJ/mol "
            "below to {above:.0f} above. Check the residue on both sides (XRPD or DSC), and fit the two sides apart.",
            code=KINK,
            T=Temperature(self.T),
            below=self.below,
            above=self.above,
        )


def _fitted(design: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The constants and the sum of squares, for one design or a stack of them."""
    constants = np.linalg.pinv(design) @ values
    return constants, np.square((design @ constants[..., None])[..., 0] - values).sum(axis=-1)


def find_kink(T: Floats, solubility: Floats) -> Kink | None:
    """Where two straight lines that meet describe the points much better than a smooth curve does."""
    labels = isotherm_labels(T)
    counts = np.bincount(labels)
    if len(counts) < _LEAST_TEMPERATURES:
        return None
    inverse, y = (np.bincount(labels, values) / counts for values in (-1 / (_R * T), np.log(solubility)))
    u = inverse - inverse.mean()
    knots = np.linspace(u[_LEAST_ON_A_SIDE - 1], u[-_LEAST_ON_A_SIDE], _KNOTS)
    constants, squares = _fitted(np.stack(np.broadcast_arrays(1.0, u, np.maximum(u - knots[:, None], 0)), axis=-1), y)
    best = int(squares.argmin())
    below, above = np.cumsum(constants[best, 1:]).tolist()
    variance = squares[best] / (len(u) - 4) + _LEAST_SCATTER**2
    over_line, over_parabola = ((_fitted(np.vander(u, n), y)[1] - squares[best]) / variance for n in (2, 3))
    needed = _FLATTENING_OVER_A_PARABOLA if above < below else _STEEPENING_OVER_A_PARABOLA
    is_large = abs(above - below) > _LEAST_STEP and min(above, below) < _LARGEST_RATIO * max(above, below)
    if not (is_large and over_line > _OVER_A_LINE and over_parabola > needed):
        return None
    return Kink(float(-1 / (_R * (knots[best] + inverse.mean()))), below, above)
