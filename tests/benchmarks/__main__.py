"""python install/run.py benchmark [NAME ...], where a name is a file here with a function `measure`."""

import importlib
import sys
from pathlib import Path

from tests.support import REFERENCE

NAMES = sorted(path.stem for path in Path(__file__).parent.glob("*.py") if "\ndef measure(" in path.read_text("utf-8"))

for name in sys.argv[1:] or [name for name in NAMES if name != "tuning"]:
    if name not in NAMES:
        sys.exit(f"The benchmarks are {', '.join(NAMES)}.")
    print(f"\n{name}")
    if "speed" not in name and not REFERENCE.is_dir():
        print("  skipped: the measured reference data are absent; set XLSOLUB_REFERENCE_DATA")
        continue
    for label, figure in importlib.import_module(f"tests.benchmarks.{name}").measure():
        print(f"  {label:<68}{figure}", flush=True)
