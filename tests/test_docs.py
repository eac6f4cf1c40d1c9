"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import doctest
import re
import shlex

import pytest

from docs.generate import PAGES
from tests.support import ROOT
from xlsolub.cli import main, make_parser
from xlsolub.functions import FUNCTIONS

DOCUMENTS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_document = pytest.mark.parametrize("document", DOCUMENTS, ids=lambda path: path.name)


def blocks(document, language):
    return re.findall(rf"^```{language}\n(.*?)^```", document.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == PAGES[name](), "python install/run.py generate"


@pytest.mark.parametrize("document", [path for path in DOCUMENTS if blocks(path, "pycon")], ids=lambda path: path.name)
def test_python_examples(document, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(document, "pycon")), {}, document.name, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (results.failed, results.attempted > 0) == (0, True)


def test_commands_parse_and_those_on_the_example_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(text for document in DOCUMENTS for text in blocks(document, "(?:sh|console)"))
    commands = [
        shlex.split(line, comments=True)
        for line in re.findall(r"^(?:xlsolub|python3? install/run.py) (.*)", text, re.M)
    ]
    ours = [
        command
        for command in commands
        if command[0] not in ("test", "lint", "benchmark", "generate", "learn", "bundle")
    ]
    assert len(ours) > 3
    for command in ours:
        assert main(command) == 0 if "--example" in command else make_parser().parse_args(command).run


@each_document
def test_functions_named_exist(document):
    named = set(re.findall(r"(?<![A-Z])SOLUB_[A-Z][A-Z0-9_]*", document.read_text(encoding="utf-8")))
    assert named <= set(FUNCTIONS)


@each_document
def test_links(document):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", document.read_text(encoding="utf-8")):
        path = document.parent / target if target else document
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], target
