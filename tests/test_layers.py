"""Imports go one way and never in a circle, a first cell call loads nothing heavy, and tests/ mirrors the package."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

from tests.support import ROOT

# Lowest first. The parts of one layer may import each other, but not in a circle.
LAYERS = (
    "version errors cells files messages notes options",
    "media system dataset",
    "properties",
    "numerics",
    "models",
    "learned",
    "units",
    "reading",
    "fitting",
    "diagnostics",
    "problem api given",
    "design",
    "presentation",
    "functions",
    "__init__",
    "reports",
    "hosts",
    "commands",
    "cli",
    "__main__",
    "learned.training",  # lies beside the constants that it makes, but fits data to make them
)
LAYER = {part: number for number, parts in enumerate(LAYERS) for part in parts.split()}
# A message is handed the units to render in, and names their class in annotations only.
ANNOTATIONS_FROM_ABOVE = {("xlsolub.messages", "xlsolub.units")}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "xlsolub").rglob("*.py")
}


def imported(node, at_run_time=True):
    """(module of ours, whether the import ever runs) for every import under a node, those in functions too."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, at_run_time) for alias in node.names if alias.name in MODULES)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "a relative import would escape these tests"
        if node.module in MODULES:
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in MODULES else node.module, at_run_time
    for_types = node.body if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING" else []
    for child in ast.iter_child_nodes(node):
        yield from imported(child, at_run_time and child not in for_types)


@cache
def imports():
    return {name: set(imported(ast.parse(path.read_text(encoding="utf-8")))) for name, path in MODULES.items()}


def layer(module):
    _, part, inner, *_ = f"{module}.__init__.".split(".")
    return LAYER.get(f"{part}.{inner}", LAYER[part])


def test_imports_are_found_wherever_they_stand():
    source = """
import numpy, xlsolub.files
if TYPE_CHECKING:
    from xlsolub.cells import Grid
def f():
    from xlsolub.properties import co2
"""
    expected = {("xlsolub.files", True), ("xlsolub.cells", False), ("xlsolub.properties.co2", True)}
    assert set(imported(ast.parse(source))) == expected


def test_a_part_imports_nothing_from_a_higher_layer():
    upward = [
        (module, other)
        for module, others in imports().items()
        for other, runs in others
        if layer(other) > layer(module) and (runs or (module, other) not in ANNOTATIONS_FROM_ABOVE)
    ]
    assert sorted(upward) == []


def test_there_is_no_import_cycle_at_run_time():
    graph = {module: {other for other, runs in others if runs} for module, others in imports().items()}
    # The table of cell functions imports, by name, each module that declares some.
    declaring = {name for name, path in MODULES.items() if "@cell_function" in path.read_text(encoding="utf-8")}
    graph["xlsolub.functions.calling"] |= declaring
    in_order = list(TopologicalSorter(graph).static_order())  # a CycleError lists the modules
    assert sorted(in_order) == sorted(MODULES)


def test_a_first_cell_call_imports_no_heavy_library():
    program = "import sys, xlsolub; xlsolub.call('SOLUB_CHRASTIL', 800, 320, [-44, 8, -7000]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT).stdout.split()
    assert "numpy" in loaded
    assert not {"pandas", "scipy", "CoolProp", "xlwings", "xlsxwriter", "openpyxl"} & set(loaded)


def test_the_tests_mirror_the_package():
    """Every part has a folder of tests, and every folder of tests a package. reference/ needs the measured data."""
    tested = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").glob("*/**/test_*.py")}
    packages = {path.parent.relative_to(ROOT / "xlsolub") for path in (ROOT / "xlsolub").glob("*/**/__init__.py")}
    assert {folder.as_posix() for folder in tested - packages} == {"reference"}
    assert {package.parts[0] for package in packages} - {folder.parts[0] for folder in tested} == set()
