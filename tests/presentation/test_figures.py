"""A figure is built once: cells and workbooks must show the same numbers, whatever builds it."""

import zipfile

import numpy as np
import openpyxl
import pytest

import xlsolub
from tests.openxml import assert_valid
from tests.support import DYE_MW, dye_frame
from xlsolub.functions.plotting.figure import MOST_SERIES, chart_cells
from xlsolub.presentation.figures import Axis, Figure, PlotSeries
from xlsolub.presentation.figures.fitted import FitFigures
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import new_book
from xlsolub.units import STANDARD, units_for


def drawn(figure, path):
    """The numbers and names behind the figure's chart, and the chart's XML."""
    with new_book(path, "A figure") as book:
        sheet = book.sheet("Figure", [20])
        ChartWriter(book).draw(sheet, figure).place(0, 0)
    columns = openpyxl.load_workbook(path)["Chart data"].iter_cols(min_row=4)
    with zipfile.ZipFile(path) as package:
        return [cell for column in columns for cell in column], package.read("xl/charts/chart1.xml").decode()


def numbers(values):
    return sorted({float(f"{value:.10g}") for value in values if isinstance(value, float | int)})


@pytest.mark.parametrize("build", [FitFigures.isotherms, FitFigures.density, FitFigures.interval_width])
def test_cells_and_a_workbook_show_the_same_numbers(build, tmp_path):
    fit = xlsolub.fit(dye_frame(noise=0.03).assign(**{"Use?": ["no"] + ["yes"] * 19}), "chrastil", DYE_MW)
    units = units_for(fit, "F, psig, mg/kg")
    figure = build(FitFigures(fit, units, curve_points=30))
    in_cells = [cell for row in chart_cells(figure, units)[2:] for n, cell in enumerate(row) if n % 5 != 2]
    stored, _ = drawn(figure, tmp_path / "figure.xlsx")
    assert len(numbers(in_cells)) > 100
    assert set(numbers(in_cells)) == set(numbers(cell.value for cell in stored))


def test_a_figure_is_in_the_units_of_its_axes():
    """By hand: 308 K is 94.73 °F, 120 bar is 12 MPa, and a dilute mole fraction scales by the molar masses."""
    frame = dye_frame(range(308, 324, 4))
    fit = xlsolub.fit(frame, "chrastil", DYE_MW)
    units = units_for(fit, "F, MPa, mg/kg")
    figure = FitFigures(fit, units, most_series=3).isotherms()
    first = figure.series[0]
    assert (figure.x.title, figure.y.title, figure.y.short_title) == ("P (MPa)", "Solubility (mg/kg)", "y (mg/kg)")
    assert (first.name, first.x[0]) == ("94.73 °F", pytest.approx(12))
    assert first.y == pytest.approx(1e6 * frame.y[:5] * DYE_MW / 44.01, rel=1e-4)
    assert caption(figure, units) == "Fitted, but not drawn: 101.93 °F."


def test_a_triangle_needs_no_renderer_of_its_own(tmp_path):
    corners = np.array([[0, 1, 0.5, 0], [0, 0, 0.866, 0]])
    sides = [
        PlotSeries(f"=solvent!A{n + 1}", curve_x=corners[0, n : n + 2], curve_y=corners[1, n : n + 2]) for n in range(3)
    ]
    hidden = Axis("", scale="hidden")
    figure = Figure("Sheet!A1", hidden, hidden, [PlotSeries("points", np.array([0.4]), np.array([0.3]))], guides=sides)
    stored, xml = drawn(figure, tmp_path / "triangle.xlsx")
    assert_valid(tmp_path / "triangle.xlsx")
    assert (xml.count("<c:ser>"), xml.count('<c:delete val="1"/><c:axPos')) == (4, 2)
    assert [cell.data_type for cell in stored if "solvent" in str(cell.value)] == ["s"] * 3
    assert "<c:f>Sheet" not in xml
    assert [name for name in chart_cells(figure, STANDARD)[1] if name] == ["points", *(side.name for side in sides)]


def test_cells_name_the_series_that_they_have_no_room_for():
    series = [PlotSeries(f"solvent {n}", np.array([300.0]), np.array([n + 1.0])) for n in range(MOST_SERIES + 2)]
    cells = chart_cells(Figure("All solvents", Axis("T", "K"), Axis("x"), series), STANDARD)
    assert cells[0][3] == "Not drawn: solvent 10; solvent 11."
