"""python install/run.py learn [NAME ...]

Each part's `learn()` yields (path under xlsolub/learned, contents). A file is written before the next is asked for.
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from xlsolub.learned.training import Record, co2, liquids
from xlsolub.learned.training.reference import REFERENCE

PARTS = {"co2": co2.learn, "liquids": liquids.learn}
DIGITS = 6  # significant; few enough that the last bits of arithmetic seldom show


def rounded(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def as_text(contents: Record) -> str:
    """JSON with a line for each key, and for each item of a list of records or rows, so that a diff can be read."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))

    def lines(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n" + ",\n".join(map(line, value)) + "\n]"
        return line(value)

    return "{\n" + ",\n".join(f"{line(key)}: {lines(value)}" for key, value in rounded(contents).items()) + "\n}\n"


def main(asked: Sequence[str]) -> None:
    if set(asked) - PARTS.keys():
        sys.exit(f"What can be learnt: {', '.join(PARTS)}.")
    if not REFERENCE.is_dir():
        sys.exit("The measured reference data are absent; set XLSOLUB_REFERENCE_DATA.")
    for name in asked or PARTS:
        for path, contents in PARTS[name]():
            if not contents.get("credit"):
                sys.exit(f"{path} must record the data's credit.")
            (Path(__file__).parents[1] / path).write_text(as_text(contents), encoding="utf-8", newline="\n")
            print(f"Wrote xlsolub/learned/{path}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
