"""no_install.xlsx, edited in real Calc. Right answers are Python's, for the points that the sheet then shows."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.hosts.editing import assert_results_hidden, input_rows, running_calc
from tests.libreoffice import needs_libreoffice
from tests.reports.no_install.filling import AREAS, WORKBOOK, PlainBlend, place
from tests.support import dye_frame, flat, liquid_frame
from xlsolub.problem import make_problem
from xlsolub.properties import co2
from xlsolub.reports.workbook.copies import COPY

pytestmark = needs_libreoffice
FRAMES = {"CO2 data": dye_frame(noise=0.05), "Liquid data": liquid_frame(noise=0.05)[["T (K)", "f1", "x"]]}
ANSWERS = {"CO2 data": "CO2 answers", "Liquid data": "Liquid answers"}
SHEETS = [*ANSWERS, *ANSWERS.values(), "Library"]


@pytest.fixture(scope="module")
def opened():
    with running_calc() as calc:
        book = calc.open(WORKBOOK)
        for sheet, frame in FRAMES.items():
            book.clear(sheet, f"A{header(sheet) + 1}:C100")
            book.write(sheet, f"A{header(sheet) + 1}", frame.to_numpy().tolist())
        for sheet, state in zip(ANSWERS.values(), ((323.15, 200), (303.15, 0.5)), strict=True):
            book.write(sheet, f"B{temperature_row(sheet)}", [[value] for value in state])
        yield book


@pytest.fixture
def book(opened):
    with opened.undoing():
        yield opened


def header(sheet):
    return place(AREAS[sheet])[1]


def temperature_row(sheet):
    return next(row for row, label in input_rows(WORKBOOK, sheet).items() if label == "Temperature")


def expected(book, sheet):
    if sheet == "Library":
        return xlsolub.lookup("aspirin").predict(T=318.15, P=200)
    data = sheet.replace("answers", "data")
    rows = [row for row in book.read(data, "A1:C200") if all(isinstance(cell, float) for cell in row)]
    frame = pd.DataFrame(rows, columns=FRAMES[data].columns)
    if data == "Liquid data":
        return xlsolub.fit(frame, "jouyban_acree_vant_hoff").predict(T=303.15, f1=0.5)
    state = {"T": np.array([323.15]), "P": np.array([200.0]), "rho": co2.density([323.15], [200])}
    return np.exp(PlainBlend(make_problem(frame).points).ln_predicted(state)[0])


def shown(book, sheet):
    """The status line and the solubility."""
    rows = book.read(ANSWERS.get(sheet, sheet), "A1:G45")
    return rows[1][0], next(row[1] for row in rows if row[0] == "Solubility")


def assert_right(book, sheet):
    status, value = shown(book, sheet)
    assert value == pytest.approx(expected(book, sheet), rel=1e-6), status
    if sheet == "CO2 data":  # each density stands beside its own point
        for T, P, y, rho in book.read(sheet, "A1:D60"):
            assert not (isinstance(y, float) and rho) or rho == pytest.approx(co2.density(T, P))
    assert not [cell for cell in flat(book.read(sheet, "A1:G120")) if str(cell).startswith(("#", "Err:"))]


def assert_refused(book, sheet, cause):
    status, value = shown(book, sheet)
    assert value == "no result" and status.startswith("No results") and cause in status


def table_edits(top, last):
    """Each edit, and the cause that must be named if it leaves no table. `top` is the header's row."""
    first, points = top + 1, f"A{top + 1}:C{last}"
    return [
        *((("delete_rows", row), None) for row in (top - 1, first, first + 7, last)),
        *((("insert_rows", row), None) for row in (top - 1, top, first, first + 7)),
        (("delete_rows", top), "header was deleted"),
        (("delete_rows", top - 1, 40), "header was deleted"),
        (("delete_rows", first, 150), "no points yet"),
        (("delete_rows", first, 5000), "too many rows were deleted"),
        (("delete_cells", f"A{first}:C{first}"), None),
        (("insert_cells", f"A{first}:C{first}"), None),
        (("delete_cells", f"C{first}"), f"Row {last}: the solubility is missing"),
        (("insert_cells", f"A{first + 2}"), f"Row {first + 2}: T is missing"),
        (("insert_cells", f"A{top}:C{top}"), "If the header was moved"),
        (("sort", points, 2), None),
        (("sort", f"A{first}:F{last}", 1), None),
        (("sort", f"A{top}:C{last}", 2), "If the header was moved"),
        (("cut", f"A{first}:C{first + 2}", f"A{last + 5}"), None),
        (("cut", f"A{first + 3}:C{last}", f"A{first}"), None),
        (("cut", points, f"A{top}"), "If the header was moved"),
        (("cut", f"A{first}:C{first}", "A190"), "beneath the area"),
        (("fill_down", f"A{first}:C{first + 1}"), "must be below 1"),  # Calc adds 1 in each row
    ]


@pytest.mark.parametrize("sheet", FRAMES)
def test_edits_of_the_table(book, sheet):
    for (edit, *where), cause in table_edits(header(sheet), header(sheet) + len(FRAMES[sheet])):
        with book.undoing():
            print(edit, where)  # shown if it fails
            assert getattr(book, edit)(sheet, *where)
            assert_refused(book, sheet, cause) if cause else assert_right(book, sheet)


@pytest.mark.parametrize("sheet", FRAMES)
def test_new_points_where_the_old_rows_were_deleted(book, sheet):
    assert book.delete_rows(sheet, header(sheet) + 1, len(FRAMES[sheet]))
    book.write(sheet, f"A{header(sheet) + 1}", (FRAMES[sheet] * [1, 1, 0.5]).to_numpy().tolist())
    assert_right(book, sheet)


@pytest.mark.parametrize("sheet", SHEETS)
def test_a_row_inserted_or_deleted_at_each_input(book, sheet):
    inputs = {
        row: label for row, label in input_rows(WORKBOOK, sheet).items() if sheet not in AREAS or row < header(sheet)
    }
    if sheet not in AREAS:
        assert not book.delete_rows(sheet, min(inputs)) and not book.insert_rows(sheet, min(inputs))
        book.unprotect(sheet)
    assert len(inputs) > 1
    for row, label in inputs.items():
        with book.undoing():
            assert book.insert_rows(sheet, row)
            assert_right(book, sheet)
        with book.undoing():
            assert book.delete_rows(sheet, row)
            assert_refused(book, sheet, f"The row '{label}' on the sheet {sheet} was deleted")


@pytest.mark.parametrize("sheet", ANSWERS.values())
def test_sorting_and_cutting_the_conditions(book, sheet):
    row = temperature_row(sheet)
    book.unprotect(sheet)
    with book.undoing():
        assert book.sort(sheet, f"A{row}:B{row + 1}", 1)
        assert_refused(book, sheet, "moved")
    assert book.cut(sheet, f"B{row}", "B50")
    assert shown(book, sheet)[1] == "no result"
    assert book.cut(sheet, "B50", f"B{row}")
    assert_right(book, sheet)


@pytest.mark.filterwarnings("ignore:Not supported by the data")
def test_a_cas_number_is_not_taken_for_a_date(book):
    assert book.type("Library", f"B{min(input_rows(WORKBOOK, 'Library'))}", "58-08-2")
    assert shown(book, "Library")[1] == pytest.approx(xlsolub.lookup("caffeine").predict(T=318.15, P=200), rel=1e-6)


def test_a_question_at_the_critical_temperature(book):
    sheet, row, *_ = place("xlsolub_T")
    book.write(sheet, f"B{row}", [[304.1282]])
    assert book.value(sheet, f"B{place('xlsolub_rho')[1]}") == pytest.approx(co2.density(304.1282, 200))


@pytest.mark.parametrize("sheet", [*ANSWERS.values(), "Library"])
def test_a_copy_of_a_sheet_does_not_show_the_answer_of_the_original(book, sheet):
    with book.duplicate(sheet) as copy:
        assert shown(book, copy) == shown(book, sheet)
        assert book.write(copy, f"B{temperature_row(sheet)}", [[310]])
        assert book.value(copy, "A1") == COPY
    assert_results_hidden(WORKBOOK, sheet)
    assert_right(book, sheet)
