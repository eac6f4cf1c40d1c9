"""python install/run.py learn [NAME ...], where a name is a file or folder here with a function `learn`.

`learn()` yields (path under xlsolub/learned, contents). Each file is written before the next is asked for.
"""

import importlib
import json
import sys
from pathlib import Path

import numpy as np

from tests.support import REFERENCE, ROOT

DIGITS = 6  # significant; few enough that the last bits of arithmetic seldom show


def rounded(value):
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def as_text(contents):
    """JSON with a line for each key, and for each item of a list of records or rows, so that a diff can be read."""

    def line(value):
        return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))

    def lines(value):
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n" + ",\n".join(map(line, value)) + "\n]"
        return line(value)

    return "{\n" + ",\n".join(f"{line(key)}: {lines(value)}" for key, value in rounded(contents).items()) + "\n}\n"


def main(asked):
    here = Path(__file__).parent
    modules = {path.stem: path for path in here.glob("*.py")} | {p.parent.name: p for p in here.glob("*/__init__.py")}
    names = sorted(name for name, path in modules.items() if "\ndef learn(" in path.read_text("utf-8"))
    if set(asked) - set(names):
        sys.exit(f"What can be learnt: {', '.join(names)}.")
    if not REFERENCE.is_dir():
        sys.exit("The measured reference data are absent; set XLSOLUB_REFERENCE_DATA.")
    for name in asked or names:
        for path, contents in importlib.import_module(f"tests.learning.{name}").learn():
            if not contents.get("credit"):
                sys.exit(f"{path} must record the data's credit.")
            (ROOT / "xlsolub" / "learned" / path).write_text(as_text(contents), encoding="utf-8", newline="\n")
            print(f"Wrote xlsolub/learned/{path}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
