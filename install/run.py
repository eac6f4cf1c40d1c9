"""Run xlsolub, its tests or its linters from a clone, in an environment of its own (.venv).

python install/run.py fit --example      any xlsolub command
python install/run.py test [...]         pytest
python install/run.py lint               ruff and mypy
python install/run.py benchmark [...]    speed and accuracy
python install/run.py learn [...]        the constants in xlsolub/learned, from the reference data
python install/run.py generate           the templates, the reference pages and the record of public names
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extra: str) -> None:
    """Make the environment, and install again whenever pyproject.toml has changed."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip's message above says why.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("xlsolub needs Python 3.11 or later, from python.org.")
    tasks = {
        "test": ("test", [["pytest", "-n", "auto", *arguments[1:]]]),
        "lint": ("lint", [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]),
        "benchmark": ("test", [["tests.benchmarks", *arguments[1:]]]),
        "learn": ("test", [["xlsolub.learned.training", *arguments[1:]]]),
        "generate": (
            "test",
            [["xlsolub", "workbooks", "workbooks", "--overwrite"], ["docs.generate"], ["tests.public_surface"]],
        ),
    }
    extra, commands = tasks.get(arguments[0] if arguments else "", ("", [["xlsolub", *arguments]]))
    prepare(extra)
    if extra:  # the matrices are small, and the tests' workers already fill the cores
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for command in commands:
        if status := subprocess.run([str(PYTHON), "-m", *command], cwd=ROOT if extra else None).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
