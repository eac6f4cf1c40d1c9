"""The constants and the solvents' descriptors that the liquid models share."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import NotApplicableError
from xlsolub.numerics.student import two_sided_t
from xlsolub.properties.solvents import Solvent

ROOM_T = 298.15  # K
HIGHEST = 0.6  # the largest mole fraction that the models learnt from
SCATTER = 0.02  # of one measurement, in ln x
TAIL = 4  # the degrees of freedom of Student's t, before any measurement


def scaled_inverse_T(T: Floats | float) -> Floats:
    """1/T, shifted and scaled to be 0 at 25 °C and to rise by 1 in about 30 K."""
    return np.asarray(ROOM_T**2 / 30 * (1 / ROOM_T - 1 / np.asarray(T, dtype=float)))


def molar_volume(solvent: Solvent) -> float:
    """In cm³/mol, at 25 °C."""
    purpose = "A molar volume"
    return solvent.need("Mw", purpose) / solvent.need("density", purpose)


def descriptors(solvents: Sequence[Solvent]) -> Floats:
    """A row for each solvent, in which like solvents lie close: Hansen's parameters and the molar volume."""
    rows = []
    for solvent in solvents:
        if solvent.hansen is None:
            raise NotApplicableError(f"The population model knows 80 solvents, and {solvent.name} is not among them.")
        rows.append([*(np.array(solvent.hansen) / (2, 4, 4)), np.log(molar_volume(solvent)) / 0.4])
    return np.array(rows)


def normal_multiple(level: float) -> float:
    """The multiple of a standard deviation that gives a two-sided interval."""
    return NormalDist().inv_cdf((1 + level) / 2)


def t_multiple(level: float, measurements: int) -> float:
    """The multiple of a scale that gives a two-sided interval, whose tails thin as measurements come."""
    return two_sided_t(level, TAIL + measurements)
