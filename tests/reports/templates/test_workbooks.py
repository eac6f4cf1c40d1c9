"""The templates as they are generated and committed."""

import re
import shutil
import zipfile
from unittest import mock

import openpyxl
import pytest

import xlsolub
from tests.libreoffice import needs_libreoffice, recalculate
from tests.support import calculate
from tests.template_support import COMMITTED, Filling, agree, calculated, cells, differences, errors, formulas
from xlsolub.cli import main
from xlsolub.errors import InputError
from xlsolub.functions import FUNCTIONS
from xlsolub.reports.templates import TEMPLATES, write_template
from xlsolub.reports.templates.parts import seal
from xlsolub.reports.workbook.style import STYLES

each_template = pytest.mark.parametrize("template", TEMPLATES)
NO_INSTALL = "xlsolub.reports.no_install.write_no_install"  # slow, and tested by itself
REGENERATE = "The committed workbook is out of date. Run: xlsolub workbooks workbooks"


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """Written over untouched copies, which needs no flag."""
    folder = tmp_path_factory.mktemp("fresh") / "modèles de travail"
    shutil.copytree(COMMITTED, folder)
    with mock.patch(NO_INSTALL) as writer:
        assert main(["workbooks", str(folder)]) == 0
    writer.assert_called_once_with(folder / "no_install.xlsx")
    return {template: folder / f"{template}.xlsx" for template in TEMPLATES}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def design(path):
    """Everything about a workbook but the results of its formulas."""
    book = openpyxl.load_workbook(path)
    found = {"names": {name: one.value for name, one in book.defined_names.items()}, "sheets": book.sheetnames}
    for sheet in book:
        widths = {letter: column.width for letter, column in sheet.column_dimensions.items()}
        lists = [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation]
        found[sheet.title] = (widths, lists, sheet.freeze_panes, sorted(map(str, sheet.merged_cells.ranges)))
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            found[sheet.title, cell.row, cell.column] = (
                getattr(cell.value, "text", cell.value),
                cell.number_format,
                cell.fill.fgColor.rgb,
            )
    return found | {name: re.findall("<c:f>(.*?)<", xml) for name, xml in parts(path).items() if "charts/" in name}


@each_template
def test_the_committed_workbook_is_up_to_date(template, fresh):
    committed = COMMITTED / f"{template}.xlsx"
    old, new = design(committed), design(fresh[template])
    assert [key for key in old.keys() | new.keys() if old.get(key) != new.get(key)] == [], REGENERATE
    # A fitted constant can be ill-conditioned, and differ between BLAS builds. The AARD that it gives is compared.
    stale = {
        place: pair
        for place, pair in differences(cells(committed), cells(fresh[template]), 1e-3).items()
        if new[place][1] != STYLES["constant"]["num_format"]
        and not (isinstance(pair[0], str) and agree(*(re.sub(r"[\d.]+", "", str(text)) for text in pair), 0))
    }
    assert stale == {}, REGENERATE


@each_template
def test_formualizer_gives_the_stored_values(template, fresh, tmp_path):
    # openpyxl erases every stored value, so these are calculated from nothing.
    openpyxl.load_workbook(fresh[template]).save(tmp_path / "bare.xlsx")
    found, stored = calculated(tmp_path / "bare.xlsx"), cells(fresh[template])
    assert errors(found) == {}
    assert differences(stored, found) == {}
    assert formulas(fresh[template]).keys() <= stored.keys()


@each_template
def test_a_calculation_sends_python_few_blocks(template, monkeypatch):
    blocks, call = [], xlsolub.call

    def counting(name, *arguments):
        if any(isinstance(one, list) and len(one) > 5 and len(one[0]) > 1 for one in arguments):
            blocks.append(name)
        return call(name, *arguments)

    monkeypatch.setattr(xlsolub, "call", counting)
    calculate(COMMITTED / f"{template}.xlsx")
    assert 0 < len(blocks) <= 60


@needs_libreoffice
def test_libreoffice_gives_the_stored_values(fresh, tmp_path):
    for path, saved in zip(fresh.values(), recalculate(fresh.values(), tmp_path), strict=True):
        found = cells(saved)
        assert errors(found) == {}, path.name
        # Calc also stores the cells that an array formula fills.
        stored = cells(path)
        assert differences(stored, {place: found.get(place) for place in stored}, 1e-7) == {}, path.name


@each_template
def test_it_needs_only_excel_2016_and_holds_nothing_foreign(template):
    path = COMMITTED / f"{template}.xlsx"
    content = parts(path)
    assert not [name for name in content if re.search("vba|externalLink|metadata", name)]
    assert not re.search(r'TargetMode="External"|_xlfn|file:|[A-Z]:\\', "".join(content.values()))
    texts = formulas(path).values()
    assert max(map(len, texts)) <= 8192
    assert max(len(quoted) for text in texts for quoted in re.findall('"([^"]*)"', text)) <= 255
    for chart in (xml for name, xml in content.items() if "charts/chart" in name):
        # Its own, and one for each axis. The name of an axis that follows the points is a label, the legend or a cell.
        labelled = chart.count("<c:valAx>") > 2
        by_legend = '<c:barDir val="bar"/>' in chart and "<c:legend>" in chart and "Working!" in chart
        assert chart.count("<c:title>") in ((1, 3) if labelled else (2, 3) if by_legend else (3,))
        assert "<c:strRef>" not in "".join(re.findall("<c:[xy]Val>.*?</c:[xy]Val>", chart))


def test_every_function_has_an_example_that_calls_it():
    typed = cells(COMMITTED / "start_here.xlsx", values=False)
    rows = {value: row for (sheet, row, column), value in typed.items() if (sheet, column) == ("Functions", 1)}
    for function in FUNCTIONS.values():
        row = rows[function.signature]
        assert f"{function.name}(" in typed["Functions", row, 4]
        assert typed["Functions", row, 3].replace(" ", "")[1:] in typed["Functions", row, 4].replace(" ", "")


def test_the_same_content_gives_the_same_bytes(fresh, tmp_path):
    write_template("jouyban", tmp_path / "again.xlsx")
    assert (tmp_path / "again.xlsx").read_bytes() == fresh["jouyban"].read_bytes()


def test_an_unknown_template_is_refused(tmp_path):
    with pytest.raises(InputError, match="Did you mean mahesh"):
        write_template("mahes", tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["filled in", "no workbook"])
def test_a_changed_file_is_replaced_only_when_asked(kind, tmp_path, capsys, monkeypatch):
    path = tmp_path / "jouyban.xlsx"
    if kind == "filled in":
        Filling("jouyban").type("Curve", "x in solvent 1", 0.02).save(path)
    else:
        path.write_text("notes", encoding="utf-8")
    before = path.read_bytes()
    assert main(["workbooks", str(tmp_path)]) == 2
    assert re.search("jouyban.xlsx.*--overwrite", capsys.readouterr().err)
    assert [(one, one.read_bytes()) for one in tmp_path.iterdir()] == [(path, before)]
    monkeypatch.setattr(NO_INSTALL, lambda _: None)
    monkeypatch.setattr("xlsolub.commands.workbooks.TEMPLATES", {"jouyban": TEMPLATES["jouyban"]})
    assert main(["workbooks", str(tmp_path), "--overwrite"]) == 0
    assert seal.is_untouched(path)


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["workbooks", str(tmp_path / "file")]) == 2
    assert "Cannot make the folder" in capsys.readouterr().err
