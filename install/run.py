"""Run xlsolub, its tests or its linters from a clone, in an environment of its own (.venv).

python install/run.py fit --example      any xlsolub command
python install/run.py test [...]         pytest
python install/run.py lint               ruff and mypy
python install/run.py benchmark [...]    speed and accuracy
python install/run.py learn [...]        the constants in xlsolub/learned, from the reference data
python install/run.py generate           the templates, the reference pages and the record of public names
python install/run.py bundle             the zip for Windows with no Python or internet, into dist
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
BUNDLE_TOOLS = ROOT / "build/bundle-tools"


def prepare(environment: Path, name: str, declared: Path, *wanted: str) -> str:
    """Make the environment and return its Python. Install again whenever the file `declared` has changed."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, checksum = environment / f"installed-{name}", hashlib.sha256(declared.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == checksum:
        return str(python)
    print(f"Installing into {environment}. This takes a minute or two, once.", file=sys.stderr)
    if not python.exists():
        venv.create(environment, with_pip=True)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, *wanted], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip's message above says why.")
    stamp.write_text(checksum)
    return str(python)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("xlsolub needs Python 3.11 or later, from python.org.")
    if arguments[:1] == ["bundle"]:
        pins = ROOT / "install/pins/tools.txt"
        python = prepare(BUNDLE_TOOLS, "tools", pins, "--requirement", str(pins))
        return subprocess.run([python, str(ROOT / "install/bundle.py"), *arguments[1:]]).returncode
    type_checks = [["mypy", "--platform", name] for name in ("linux", "win32")]  # each skips the other's branches
    tasks = {
        "test": ("test", [["pytest", "-n", "auto", *arguments[1:]]]),
        "lint": ("lint", [["ruff", "check", "."], ["ruff", "format", "--check", "."], *type_checks]),
        "benchmark": ("test", [["tests.benchmarks", *arguments[1:]]]),
        "learn": ("test", [["xlsolub.learned.training", *arguments[1:]]]),
        "generate": (
            "test",
            [["xlsolub", "workbooks", "workbooks", "--overwrite"], ["docs.generate"], ["tests.public_surface"]],
        ),
    }
    extra, commands = tasks.get(arguments[0] if arguments else "", ("", [["xlsolub", *arguments]]))
    python = prepare(
        ENVIRONMENT, extra or "base", ROOT / "pyproject.toml", "--editable", f".[{extra}]" if extra else "."
    )
    if extra:  # the matrices are small, and the tests' workers already fill the cores
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for command in commands:
        if status := subprocess.run([python, "-m", *command], cwd=ROOT if extra else None).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
