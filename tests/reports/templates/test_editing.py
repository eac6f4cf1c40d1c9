"""Rows and cells are deleted, inserted, sorted and cut in Calc. An answer keeps its input, or the cause is named."""

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from tests.hosts.editing import assert_results_hidden, running_calc
from tests.libreoffice import needs_libreoffice
from tests.support import is_input
from tests.template_support import COMMITTED
from xlsolub.reports.templates import TEMPLATES
from xlsolub.reports.templates.parts.inputs import MOVED
from xlsolub.reports.workbook.copies import COPY
from xlsolub.reports.workbook.formulas import BLANK

pytestmark = needs_libreoffice
each_template = pytest.mark.parametrize("opened", TEMPLATES, indirect=True)
in_start_here = pytest.mark.parametrize("opened", ["start_here"], indirect=True)
AREAS = ("xlsolub_data", "xlsolub_pooled")
SEEN = "A1:L130"


def runs(rows):
    """The first and last of each run of consecutive rows."""
    return list(zip([r for r in rows if r - 1 not in rows], [r for r in rows if r + 1 not in rows], strict=True))


class Opened:
    """A template in Calc, with its input areas as their yellow cells show them."""

    def __init__(self, calc, template):
        self.name, path = template, COMMITTED / f"{template}.xlsx"
        self.book, layout = calc.open(path), openpyxl.load_workbook(path)
        named = (one for name, one in layout.defined_names.items() if name.startswith(AREAS))
        self.areas = {sheet: range_boundaries(cells)[1] for one in named for sheet, cells in one.destinations}
        self.lines, self.tables = [], []
        for sheet in layout.worksheets[1:]:
            rows = range(1, self.areas.get(sheet.title, min(sheet.max_row, 130) + 1))
            if sheet.sheet_state == "visible" and sheet.title != "Functions":
                first, second = ([r for r in rows if is_input(sheet.cell(r, n))] for n in (1, 2))
                self.tables += [(sheet.title, *run) for run in runs(first)]
                self.lines += [(sheet.title, *run) for run in runs([r for r in second if r not in first])]

    def text(self, sheet):
        return "\n".join(cell for row in self.book.read(sheet, SEEN) for cell in row if isinstance(cell, str))

    def numbers(self, sheet, rows=130):
        return [cell for row in self.book.read(sheet, f"A1:L{rows}") for cell in row if isinstance(cell, float)]

    def answers(self, sheet, first, last):
        """The numbers of each row of a table that has an answer."""
        rows = ([c for c in row if isinstance(c, float)] for row in self.book.read(sheet, f"A{first}:G{last}"))
        return [row for row in rows if len(row) > 1]


@pytest.fixture(scope="module")
def calc():
    with running_calc(addin=True) as running:
        yield running


@pytest.fixture(scope="module")
def opened(calc, request):
    return Opened(calc, request.param)


@each_template
def test_a_row_of_a_table_of_inputs_is_deleted_or_inserted(opened):
    book = opened.book
    for sheet, first, last in opened.tables:
        before = opened.answers(sheet, first, last)
        assert len(before) > 1, sheet
        with book.undoing():
            assert book.insert_rows(sheet, first + 1)
            assert opened.answers(sheet, first, last + 1) == before, (sheet, first)
            assert book.delete_rows(sheet, first)
            assert opened.answers(sheet, first, last) == before[1:], (sheet, first)


@each_template
def test_a_row_among_labelled_inputs_is_deleted_or_inserted(opened):
    book = opened.book
    assert opened.lines
    for sheet, _, last in opened.lines:
        label, before = book.value(sheet, f"A{last}"), opened.numbers(sheet)
        with book.undoing():
            assert book.insert_rows(sheet, last)
            assert opened.numbers(sheet, 131) == before, (sheet, last)
            assert "deleted, moved" not in opened.text(sheet), (sheet, last)
            assert book.delete_rows(sheet, last + 1)
            said = opened.text(sheet)
            assert f"No results: the input '{label.partition(' (')[0]}" in said, (sheet, last)
            assert "#REF" not in said, (sheet, last)


@each_template
def test_rows_of_a_paste_area_are_deleted_with_their_header_or_inserted(opened):
    book = opened.book
    for sheet, top in opened.areas.items():
        rows = [row[:4] for row in book.read(sheet, f"A{top}:H{top + 80}") if row[0] is not None]
        rows = [[None if str(cell).startswith(("Remark", "computed")) else cell for cell in row] for row in rows]
        with book.undoing():
            assert book.insert_rows(sheet, top + 2)
            assert book.value(sheet, "A3").startswith("Example"), sheet
            assert book.delete_rows(sheet, top, len(rows) + 1)
            assert book.value(sheet, "A3").startswith("No results yet: paste"), sheet
            assert book.write(sheet, f"A{top}", rows)
            assert book.value(sheet, "A3").startswith("Example"), sheet
            assert "How the columns were read" in opened.text(sheet)


@each_template
def test_a_copy_of_a_sheet_with_other_inputs_shows_no_results(opened):
    book = opened.book
    edits = {(sheet, f"B{row}") for sheet, row, _ in opened.lines} | {(s, f"A{row}") for s, row, _ in opened.tables}
    edits |= {(sheet, f"B{top + 1}") for sheet, top in opened.areas.items()}
    for sheet, cell in sorted(edits):
        before = opened.numbers(sheet)
        with book.duplicate(sheet) as copy:
            assert opened.numbers(copy) == before, sheet
            assert book.write(copy, cell, [[123.0]])
            if sheet == "Table 2":  # whose formulas use its own cells, so that a copy calculates
                assert sum(a != b for a, b in zip(opened.numbers(copy), before, strict=False)) > 1
                continue
            assert book.value(copy, "A1") == COPY, (sheet, cell)
            assert_results_hidden(COMMITTED / f"{opened.name}.xlsx", sheet)
            assert "Example: the points" not in opened.text(copy)
        assert opened.numbers(sheet) == before, sheet


@in_start_here
def test_an_input_may_be_linked_to_a_result_on_its_own_sheet(opened):
    book, ((sheet, first, _),) = opened.book, opened.tables
    labels = [row[0] for row in book.read(sheet, SEEN)]
    best = labels.index("Highest solubility") + 4
    with book.undoing():
        assert book.type(sheet, f"A{first}", f"=B{best}") and book.type(sheet, f"B{first}", f"=B{best + 1}")
        assert book.value(sheet, f"D{first}") == pytest.approx(book.value(sheet, f"B{best + 2}"))


@in_start_here
def test_an_answer_that_is_copied_or_dragged_sideways_is_withdrawn(calc, opened):
    book, ((sheet, first, last),) = calc.open(COMMITTED / "start_here.xlsx"), opened.tables
    assert book.copy(sheet, f"A{first - 1}:G{last}", f"I{first - 1}")
    assert book.read(sheet, f"L{first}:N{first}") == [[MOVED] * 3]
    assert book.cut(sheet, f"A{first}:G{first}", f"I{first + 1}")
    assert book.read(sheet, f"L{first + 1}:N{first + 1}") == [[MOVED] * 3]


@in_start_here
def test_a_point_above_the_header_is_announced(opened):
    book, top = opened.book, opened.areas["Data"]
    with book.undoing():
        assert book.insert_rows("Data", top)
        assert book.value("Data", "A3").startswith("Example")
        assert book.write("Data", f"A{top}", [[308, 200, 2e-6]])
        assert book.value("Plant", "A3").startswith("WARNING: numbers above the header")


@in_start_here
def test_predictions_follow_their_states_when_sorted_cut_or_filled_down(opened):
    book, ((sheet, first, last),) = opened.book, opened.tables
    before = opened.answers(sheet, first, last)
    with book.undoing():
        assert book.write(sheet, f"A{first}", [row[:2] for row in before])
        assert book.sort(sheet, f"A{first}:G{first + 1}", ascending=before[0][0] > before[1][0])
        assert opened.answers(sheet, first, last) == before[::-1]
        assert book.cut(sheet, f"A{first}:C{first}", f"A{last}")
        assert opened.answers(sheet, first, last) == before
        assert book.insert_rows(sheet, first + 2)
        assert book.fill_down(sheet, f"C{first + 1}:G{first + 2}")
        assert book.write(sheet, f"A{first + 2}", [before[1][:2]])
        assert opened.answers(sheet, first, last + 1) == [*before, before[1]]


@in_start_here
def test_a_table_of_inputs_that_loses_its_header_or_has_a_row_shifted_sideways_says_so(opened):
    book, ((sheet, first, last),) = opened.book, opened.tables
    for edit, subject in (
        (lambda: book.delete_rows(sheet, first - 1), "the header"),
        (lambda: book.sort(sheet, f"A{first - 1}:G{first + 1}"), "the header"),
        (lambda: book.delete_cells(sheet, f"A{first}", sideways=True), "a cell"),
        (lambda: book.insert_cells(sheet, f"A{first}", sideways=True), "a cell"),
    ):
        with book.undoing():
            assert edit()
            assert book.value(sheet, "A3").startswith(f"No results: {subject} of a table of inputs")
            assert not any(isinstance(row[0], float) for row in book.read(sheet, f"E{first}:E{last}"))


@in_start_here
def test_a_cell_that_is_deleted_from_one_column_of_points_is_announced(calc, opened):
    book, top = calc.open(COMMITTED / "start_here.xlsx"), opened.areas["Data"]  # Calc's undo can leave stray cells
    rows = [row[:3] for row in book.read("Data", f"A{top}:C{top + 24}")]
    with book.undoing():
        assert book.delete_cells("Data", f"A{top + 3}:C{top + 3}")  # a whole point, which does no harm
        assert book.value("Data", "A3").startswith("Example")
        assert book.delete_cells("Data", f"C{top + 21}")
        assert book.value("Plant", "A3").startswith("WARNING: on the sheet Data, cells were deleted or inserted")
        assert book.write("Data", f"A{top}", rows)
        assert book.value("Data", "A3").startswith("Example")


@in_start_here
def test_a_paste_area_that_is_gone_is_named(opened):
    with opened.book.undoing():
        assert opened.book.delete_rows("Data", opened.areas["Data"], 500)
        assert "whole paste area on the sheet Data was deleted" in opened.text("Plant")


@in_start_here
def test_a_cas_number_stays_text(opened):
    with opened.book.undoing():
        assert opened.book.type("Data", "B5", "58-08-2")
        assert opened.book.value("Data", "A3").startswith("Library: the results are for 58-08-2")


@in_start_here
def test_an_input_that_is_parted_from_its_label_leaves_no_result(opened):
    """The last test of this workbook: Calc's undo of a cut onto another cell does not restore the references to it."""
    book, first = opened.book, next(first for sheet, first, _ in opened.lines if sheet == "Plant")
    flow = [row[0] for row in book.read("Plant", SEEN)].index("CO2 flow (kg/h)") + 1
    assert not book.delete_cells("Plant", f"B{first}")  # which would split the merged cells beneath
    assert not book.insert_cells("Plant", f"B{first}")
    for edit, cells in ((book.sort, [f"A{first}:B{first + 1}"]), (book.cut, [f"B{first}", f"B{first + 1}"])):
        assert book.value("Plant", f"B{flow}") > 0
        with book.undoing():
            assert edit("Plant", *cells)
            assert book.value("Plant", "A3").startswith("No results: the input 'Extractor")
            assert book.read("Plant", f"B{flow}:D{flow}") == [[BLANK] * 3]
            assert book.value("Summary", "A2").startswith("Example")
