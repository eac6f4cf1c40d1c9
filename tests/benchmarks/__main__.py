"""python install/run.py benchmark [NAME ...], where a name is a file here or below with a function `measure`."""

import importlib
import sys
from pathlib import Path

from tests.support import REFERENCE

_HERE = Path(__file__).parent
NAMES = {
    path.stem: ".".join(path.relative_to(_HERE).with_suffix("").parts)
    for path in sorted(_HERE.rglob("*.py"))
    if "\ndef measure(" in path.read_text("utf-8")
}

for name in sys.argv[1:] or [name for name in NAMES if name != "tuning"]:
    if name not in NAMES:
        sys.exit(f"The benchmarks are {', '.join(NAMES)}.")
    print(f"\n{name}")
    if "speed" not in name and not REFERENCE.is_dir():
        print("  skipped: the measured reference data are absent; set XLSOLUB_REFERENCE_DATA")
        continue
    for label, figure in importlib.import_module(f"tests.benchmarks.{NAMES[name]}").measure():
        print(f"  {label:<68}{figure}", flush=True)
