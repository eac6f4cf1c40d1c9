"""What the solute is dissolved in. This is decided here, once; all other code asks the medium."""

from collections.abc import Collection, Mapping

import numpy as np

from xlsolub.media.liquids import Liquids
from xlsolub.media.medium import Floats, Medium
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.media.variables import COMPOSITION, VARIABLES

NAMES = {medium.kind: medium.name for medium in (SupercriticalCO2, Liquids)}


def kind_of(variables: Collection[str]) -> type[Medium]:
    """Only CO2 has a pressure or a density."""
    return Liquids if {"P", "rho"}.isdisjoint(variables) else SupercriticalCO2


def medium_of(columns: Mapping[str, Floats]) -> Medium:
    """The medium of points with these columns."""
    measured = tuple(name for name in VARIABLES if name in columns and name != "rho")
    varies = any(np.ptp(columns[name]) > 0 for name in COMPOSITION if name in columns)
    return kind_of(measured)(measured, varies)
