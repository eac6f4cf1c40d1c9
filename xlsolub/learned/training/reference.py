"""The reference measurements, which are not shipped."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from xlsolub.dataset import DataSet

REFERENCE = Path(os.environ.get("XLSOLUB_REFERENCE_DATA", Path(__file__).parents[3].parent / "shared" / "data"))


@cache
def reference_table(name: str) -> pd.DataFrame:
    return pd.read_csv(REFERENCE / name)


def reference_rows(name: str) -> list[dict[Any, Any]]:
    return reference_table(name).to_dict("records")


def co2_systems() -> pd.DataFrame:
    return reference_table("co2/systems.csv").set_index("system_id")


@cache
def co2_data(system_id: str) -> DataSet:
    """One measured system as a data set, built directly so that it does not depend on the reader."""
    points = reference_table("co2/points.csv").query("system_id == @system_id")
    system = co2_systems().loc[system_id].to_dict()
    columns = {"T": points.T_K, "P": points.P_bar, "y": points.y2, "u": points.u_y2}
    arrays = {name: values.to_numpy(dtype=float) for name, values in columns.items()}
    return DataSet(arrays, np.arange(2, len(points) + 2), system["solute"], float(system["Mw"]))
