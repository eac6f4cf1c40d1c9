"""Imports go one way, and a first cell call loads nothing heavy."""

import ast
import subprocess
import sys
from collections import Counter

from tests.support import ROOT

SOURCES = (".py", ".md")
LAYERS = (
    "properties",
    "models",
    "learned",
    "reading",
    "units",
    "fitting",
    "design",
    "functions",
    "reports",
    "hosts",
    "commands",
    "cli",
    "__main__",
)


def layer(part):
    """Modules at the top of the package, such as errors, are below every layer."""
    return LAYERS.index(part) if part in LAYERS else -1


def test_a_part_imports_only_the_parts_before_it():
    upward = []
    for path in (ROOT / "xlsolub").rglob("*.py"):
        part = path.relative_to(ROOT / "xlsolub").with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("xlsolub.") and part != "__init__":
                upward += [(path.name, node.module)] * (layer(node.module.split(".")[1]) > layer(part))
    assert upward == []


def test_a_first_cell_call_imports_no_heavy_library():
    program = "import sys, xlsolub; xlsolub.call('SOLUB_CHRASTIL', 800, 320, [-44, 8, -7000]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT).stdout.split()
    assert "numpy" in loaded
    assert not {"pandas", "scipy", "CoolProp", "xlwings", "xlsxwriter", "openpyxl"} & set(loaded)


def test_no_folder_holds_more_than_16_modules_or_pages():
    files = [path for top in ("xlsolub", "tests", "docs") for path in (ROOT / top).rglob("*") if path.suffix in SOURCES]
    assert {folder for folder, count in Counter(path.parent for path in files).items() if count > 16} == set()
