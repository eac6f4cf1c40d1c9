"""Every public function explains itself, with an example that runs and that mypy accepts."""

import doctest
import inspect
import re
import subprocess
import sys

import pytest

import xlsolub
from tests.support import ROOT

FUNCTIONS = [value for name in xlsolub.__all__ if inspect.isfunction(value := getattr(xlsolub, name))]
FUNCTIONS += [xlsolub.Fit.predict, xlsolub.Fit.interval, xlsolub.Fit.flags]
UNITS = {r"T\d?(_\w+)?": "K", r"P(_\w+)?": "bar", "Mw": "g/mol", "production|flow": "kg/h", "product|feed": "kg"}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_a_public_function_has_an_example_that_runs(function):
    names = {"xlsolub": xlsolub, **vars(xlsolub)}
    examples = doctest.DocTestParser().get_doctest(function.__doc__, names, function.__name__, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (results.failed, results.attempted > 0) == (0, True)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_a_public_function_describes_each_parameter_and_gives_the_unit_of_each_state(function):
    section = inspect.getdoc(function).partition("\nArgs:\n")[2].partition("\n\n")[0]
    entries = re.findall(r"^    ([\w*, ]+): (.*(?:\n {8}.*)*)", section, re.MULTILINE)
    described = {name.strip("* "): text for names, text in entries for name in names.split(",")}
    assert set(described) == set(inspect.signature(function).parameters) - {"self"}
    for name, text in described.items():
        for pattern, unit in UNITS.items():
            assert not re.fullmatch(pattern, name) or re.search(rf"\b{unit}\b", text), f"{name} needs {unit}"


def test_mypy_accepts_the_manuals_examples(tmp_path):
    pytest.importorskip("mypy", reason="python install/run.py lint installs it")
    texts = {function.__name__: function.__doc__ for function in FUNCTIONS}
    for page in (ROOT / "docs").rglob("*.md"):
        found = re.findall(r"^```pycon\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
        texts[f"page_{page.stem.replace('-', '_')}"] = "\n".join(found)
    for name, text in texts.items():
        code = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
        (tmp_path / f"example_{name}.py").write_text(
            f"import xlsolub\nfrom xlsolub import read, read_all\n{code}", encoding="utf-8"
        )
    command = [sys.executable, "-m", "mypy", *map(str, tmp_path.glob("*.py"))]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
