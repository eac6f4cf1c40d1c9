"""Imports go one way, and a first cell call loads nothing heavy."""

import ast
import subprocess
import sys

from tests.support import ROOT

LAYERS = (
    "properties",
    "models",
    "learned",
    "units",
    "reading",
    "fitting",
    "diagnostics",
    "problem",
    "api",
    "design",
    "presentation",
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
