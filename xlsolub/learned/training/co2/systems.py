"""The measured systems in CO2, and folds that keep a solute and a paper on one side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from xlsolub.fitting.points import Points, make_points
from xlsolub.learned.training.reference import co2_data, co2_systems, reference_table
from xlsolub.options import Options

CREDIT = (
    "Fitted to measurements by the authors cited in library.json, from the NIST ThermoML Archive "
    "(doi:10.18434/mds2-2422). No measured point is held here."
)
FOLDS = 5
_SKELETON = 14  # the letters of an InChIKey that stereoisomers share


@dataclass(frozen=True, eq=False)
class System:
    id: str
    points: Points
    about: Mapping[Any, Any]  # its rows of systems.csv and structures.csv; empty text for what is not known

    @property
    def Mw(self) -> float:
        return float(self.about["Mw"])


@cache
def systems() -> list[System]:
    about = co2_systems().join(reference_table("co2/structures.csv").set_index("system_id").drop(columns="solute"))
    rows = about.astype(object).where(about.notna(), "").to_dict("index")
    return [System(str(name), make_points(co2_data(str(name)), Options()), row) for name, row in rows.items()]


@cache
def fold_of() -> dict[str, int]:
    """{system's id: fold}. Systems joined by a paper or a solute go together, the largest such groups first."""
    papers = np.array([system.about["doi"] for system in systems()])
    solutes = np.array([system.about["InChIKey"][:_SKELETON] for system in systems()])
    groups = connected_components((papers[:, None] == papers) | (solutes[:, None] == solutes))[1]
    folds = np.full(len(groups), -1)
    for group in np.argsort(-np.bincount(groups), kind="stable"):
        folds[groups == group] = np.bincount(folds[folds >= 0], minlength=FOLDS).argmin()
    return {system.id: int(fold) for system, fold in zip(systems(), folds, strict=True)}
