"""The report's Calculator and Plant, edited in real Calc. Right answers are the Python interface's."""

import warnings

import pytest

import xlsolub
from tests.hosts.editing import assert_results_hidden, input_rows, running_calc
from tests.libreoffice import needs_libreoffice
from tests.reports.report.support import CASES
from tests.support import flat
from xlsolub.reports.reporting import make_report
from xlsolub.reports.workbook.copies import COPY

pytestmark = needs_libreoffice


class Page:
    """A sheet with its first inputs typed over, and Python's answer to them."""

    def __init__(self, book, path, sheet, answer, reason, typed, expected):
        self.book, self.sheet, self._answer, self._reason, self._expected = book, sheet, answer, reason, expected
        self.path, self.inputs = path, input_rows(path, sheet)
        self.row = {label: row for row, label in self.inputs.items()}
        for label, value in typed.items():
            book.write(sheet, f"B{self.row[label]}", [[value]])

    def cells(self):
        return self.book.read(self.sheet, "A1:H70")

    def _beside(self, label):
        return next(row[1] for row in self.cells() if str(row[0]).startswith(label))

    def assert_right(self):
        assert self._beside(self._answer) == pytest.approx(self._expected, rel=0.015)

    def assert_refused(self, cause):
        assert self._beside(self._answer) == "no answer" and cause in self._beside(self._reason)

    def assert_shifted(self):
        """The results have left their labels, so the rows on each side are read too."""
        rows = self.cells()
        at = next(n for n, row in enumerate(rows) if str(row[0]).startswith(self._answer))
        cells = [row[1] for row in rows[at - 1 : at + 2]]
        assert "no answer" in cells and not any(isinstance(cell, float) for cell in cells)
        assert any("were shifted" in str(cell) for cell in flat(rows))


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    with running_calc() as calc, warnings.catch_warnings(action="ignore"):

        def opened(case, **more):
            source, solute, *options = CASES[case]()
            report, path = make_report(source, solute, dict(*options) | more), tmp_path_factory.mktemp("r") / "r.xlsx"
            report.write(path)
            return report.analysis.predictor, (calc.open(path), path)

        (fit, co2), (mixed, liquid) = opened("co2", models="linear"), opened("two solvents")
        state, calculator = {"T (K)": 320, "P (bar)": 210}, ("Calculator", "Solubility (", "This state is")
        f1 = next(label for label in input_rows(liquid[1], "Calculator").values() if "f1" in label)
        T, P, *_ = input_rows(co2[1], "Plant").values()
        flow = xlsolub.plant(fit, T=320, P=210, T_separator=313.15, P_separator=60, production=1).co2_flow
        yield {
            "CO2": Page(*co2, *calculator, state, fit.predict(T=320, P=210)),
            "liquid": Page(*liquid, *calculator, {"T (K)": 303, f1: 0.4}, mixed.predict(T=303, f1=0.4)),
            "plant": Page(*co2, "Plant", "CO2 flow (", "Note", {T: 320, P: 210}, flow),
        }


@pytest.fixture(params=["CO2", "liquid", "plant"])
def page(pages, request):
    found = pages[request.param]
    yield found
    found.assert_right()


def test_a_row_inserted_at_each_input_changes_nothing(page):
    for row in (*page.inputs, max(page.inputs) + 1):
        with page.book.undoing():
            assert page.book.insert_rows(page.sheet, row)
            page.assert_right()


def test_a_copy_of_the_sheet_does_not_show_the_answer_of_the_original(page):
    row = next(row for label, row in page.row.items() if label.endswith("T (K)"))
    with page.book.duplicate(page.sheet) as copy:
        assert page.book.read(copy, "A1:H70") == page.cells()
        assert page.book.write(copy, f"B{row}", [[310]])
        assert page.book.value(copy, "A1") == COPY
    assert_results_hidden(page.path, page.sheet)


def test_each_deleted_input_is_named(page):
    for row, label in page.inputs.items():
        with page.book.undoing():
            assert page.book.delete_rows(page.sheet, row)
            if label == "Unit of the solubility":  # which the answer's own label shows
                assert any(f"'{label}' on the sheet" in str(cell) for cell in flat(page.cells()))
            else:
                page.assert_refused(f"The row '{label.split(' (')[0]}")


def test_rows_around_the_inputs_may_be_deleted(page):
    for row in (min(page.inputs) - 1, max(page.inputs) + 1):
        with page.book.undoing():
            assert page.book.delete_rows(page.sheet, row)
            page.assert_right()


def test_shifted_cells_stop_the_results(page):
    for edit in (page.book.insert_cells, page.book.delete_cells):
        for row in (max(page.inputs), max(page.inputs) + 1):
            with page.book.undoing():
                page.book.unmerge(page.sheet, "A1:G100")
                assert edit(page.sheet, f"B{row}")
                page.assert_shifted()


def test_sorted_inputs_stop_the_results(page):
    top = next(row for row, label in page.inputs.items() if label.endswith("(K)"))
    with page.book.undoing():
        assert page.book.sort(page.sheet, f"A{top}:B{top + 2}", 1)
        page.assert_refused("was deleted, moved or renamed")


def test_a_cut_cell_is_read_where_it_lands(page):
    row = next(row for row, label in page.inputs.items() if label.endswith("(K)"))
    T = page.book.value(page.sheet, f"B{row}")
    with page.book.undoing():
        assert page.book.cut(page.sheet, f"B{row}", "J1")
        page.assert_refused("type a number in each yellow cell")
        page.book.write(page.sheet, "J1", [[T + 5]])
        page.book.write(page.sheet, "J2", [[T]])
        assert page.book.cut(page.sheet, "J2", f"B{row}")
        page.assert_right()
