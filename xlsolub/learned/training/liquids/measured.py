"""The measured solubilities in liquids, as the learning and its benchmark take them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from xlsolub.dataset import Floats, Mask
from xlsolub.learned.liquids.shared import ROOM_T, molar_volume
from xlsolub.learned.training.reference import reference_rows, reference_table
from xlsolub.properties.solvents import Solvent, find_solvent

CREDIT = (
    "Fitted to measurements by the authors cited in the NIST ThermoML Archive (doi:10.18434/mds2-2422); in Bao, Tom, "
    "Cheng, Watchorn, Aspuru-Guzik and Allen, J. Cheminform. 16, 117 (2024); in BigSolDB 1 by Krasnov and co-workers "
    "(zenodo.org/record/6984601); and in the IUPAC Solubility Data Series 58 and 59 by Acree and co-workers."
)
ANTHRACENE, PYRENE = "MWPLVEDNUUSJAV-UHFFFAOYSA-N", "BBEAQIROQSPTKN-UHFFFAOYSA-N"
FOLDS = 5
# The volume fractions of the better solvent at which none, one, two or three mixtures are taken as measured.
MEASURED_AT = ((), (0.4,), (0.25, 0.6), (0.2, 0.45, 0.75))

Screen: TypeAlias = Mapping[str, float]  # log10 x at 25 °C, by the solvent's name
Series: TypeAlias = dict[str, dict[str, tuple[Floats, Floats]]]  # (T, x), by solute and then by the solvent's name


def fold_of(text: str, salt: str = "") -> int:
    return int(hashlib.sha256((salt + text).encode()).hexdigest(), 16) % FOLDS


def skeleton(key: str) -> str:
    """The part of an InChIKey that a solute's stereoisomers share, so that they stay in one fold."""
    return key[:14]


@dataclass(frozen=True, eq=False)
class System:
    """One solute in two solvents. f1 is a mole fraction."""

    id: str
    solute: str
    solvents: tuple[Solvent, Solvent]
    f1: Floats
    T: Floats
    x: Floats

    def take(self, keep: Mask) -> "System":
        return System(self.id, self.solute, self.solvents, self.f1[keep], self.T[keep], self.x[keep])

    def at_room(self) -> "System":
        return self.take(self.T[np.abs(self.T - ROOM_T).argmin()] == self.T)

    @property
    def phi(self) -> Floats:
        first, second = (f * molar_volume(s) for f, s in zip((self.f1, 1 - self.f1), self.solvents, strict=True))
        return first / (first + second)

    @property
    def ends(self) -> tuple[float, float]:
        return np.log(self.x[self.f1 == 1]).mean(), np.log(self.x[self.f1 == 0]).mean()

    @property
    def has_water(self) -> bool:
        return any(solvent.name == "Water" for solvent in self.solvents)

    def given(self, count: int) -> Mask:
        """Of one isotherm: true at the pure solvents, and at `count` mixtures."""
        keep: Mask = (self.f1 == 0) | (self.f1 == 1)
        better = self.phi if self.ends[0] >= self.ends[1] else 1 - self.phi
        for target in MEASURED_AT[count]:
            keep[np.where(keep, np.inf, np.abs(better - target)).argmin()] = True
        return keep


@cache
def systems() -> list[System]:
    points = dict(iter(reference_table("liquids/points.csv").groupby("system_id")))
    return [
        System(
            row["system_id"],
            row["solute_key"],
            (find_solvent(row["solvent1"]), find_solvent(row["solvent2"])),
            *points[row["system_id"]][["f1", "T_K", "x"]].to_numpy().T,
        )
        for row in reference_rows("liquids/systems.csv")
    ]


@cache
def screens() -> dict[str, Screen]:
    """By solute."""
    table = reference_table("liquids/pure_series.csv").dropna(subset="x_298")
    return {
        str(solute): {find_solvent(name).name: np.log10(x) for name, x in zip(rows.solvent, rows.x_298, strict=True)}
        for solute, rows in table.groupby("solute_key")
    }


@cache
def halves() -> dict[str, int]:
    """0 or 1 for each solute, such that no paper and no set of stereoisomers is in both halves."""
    table = reference_table("liquids/pure_series.csv")
    skeletons = table.solute_key.map(skeleton)
    in_paper = pd.crosstab(skeletons, table.doi.str.lower().fillna(skeletons))
    linked = connected_components(in_paper.to_numpy(float) @ in_paper.to_numpy(float).T)[1]
    group = dict(zip(in_paper.index, linked.tolist(), strict=True))
    return {solute: group[skeleton(solute)] % 2 for solute in table.solute_key}


@cache
def series() -> Series:
    points = reference_table("liquids/pure_solvents.csv")
    T, x, places = points.T_K.to_numpy(), points.x.to_numpy(), points.groupby("series_id").indices
    found: Series = {}
    for row in reference_rows("liquids/pure_series.csv"):
        own = places[row["series_id"]]
        found.setdefault(row["solute_key"], {})[find_solvent(row["solvent"]).name] = (T[own], x[own])
    return found
