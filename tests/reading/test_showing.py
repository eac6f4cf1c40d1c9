"""SOLUB_COLUMNS and xlsolub read. The expected values are those typed."""

import warnings
from pathlib import Path

import openpyxl
import pytest

from tests.reading.field_tables import KINDS, Read
from tests.reading.tables import cells, points, table
from xlsolub import InputError, read, read_all
from xlsolub.cli import main
from xlsolub.functions import FUNCTIONS
from xlsolub.options import pairs_in_text, split_reading_options
from xlsolub.reading.showing import show_reading

TYPED = Path(__file__).parent / "typed"
FILES = [path for path in sorted([*TYPED.glob("*.*"), *TYPED.glob("field/*")]) if path.suffix != ".json"]
TABLES = [cells(case.text.replace(";", "\n")) for cases in KINDS.values() for case in cases if isinstance(case, Read)]


def columns(rows, options=None):
    return FUNCTIONS["SOLUB_COLUMNS"].run(rows, options and [[options]])


def test_each_column_has_its_role_unit_and_first_value():
    found = columns(cells(table("t (°C)|p/MPa|10^6 y|foo", "{C}|{MPa}|{y6}|7")))
    assert [row[:5] for row in found[1:5]] == [
        ["A", "t (°C)", "temperature", "°C", 35],
        ["B", "p/MPa", "pressure", "MPa", 12],
        ["C", "10^6 y", "solubility", "10^-6 mole fraction", 0.68],
        ["D", "foo", "not understood", "", 7],
    ]
    assert [row[5] for row in found[1:4]] == ["= 308.15 K", "= 120 bar", "= 6.8e-07 mole fraction"]
    assert found[5][:2] == [
        "Options",
        "T_column=A; T_unit=°C; P_column=B; P_unit=MPa; y_column=C; y_unit=10^-6 mole fraction; ignore_columns=D",
    ]


def test_the_options_read_the_same_points_with_no_header_at_all():
    rows = cells(table("t (°C)|p/MPa|10^6 y", "{C}|{MPa}|{y6}"))
    stated = dict(show_reading(rows, {}).lines)["Options"]
    assert points(read(rows[1:], **split_reading_options(pairs_in_text(stated))[0])) == points(read(rows))


@pytest.mark.parametrize("source", [*FILES, *TABLES], ids=lambda source: getattr(source, "name", ""))
def test_the_options_state_the_same_reading(source):
    shown = show_reading(source, {})
    if shown.is_refused:
        with pytest.raises(InputError):
            read_all(source)
        return
    stated = dict(shown.lines)["Options"]
    assert "_column=" in stated or "_unit=" in stated
    with warnings.catch_warnings(action="ignore"):
        before, after = read_all(source), read_all(source, **split_reading_options(pairs_in_text(stated))[0])
    assert [(one.name, one.unit, one.solvents) for one in after] == [(b.name, b.unit, b.solvents) for b in before]
    for one, other in zip(before, after, strict=True):
        assert points(other, one.columns) == [pytest.approx(row, nan_ok=True) for row in points(one, one.columns)]


def test_an_assumed_unit_and_a_side_panel_are_shown():
    found = columns(cells("Solvent|S (g/L)|||\nwater|2||Temperature|40\nethanol|9|||"))
    assert ["E2", "Temperature", "temperature"] in [row[:3] for row in found]
    assert any("°C was assumed" in row[1] for row in found if row[0] == "Note")


def test_a_refusal_names_what_is_missing_and_then_what_was_understood():
    rows = cells(table("Wärme|P (bar)|y"))
    with pytest.raises(InputError, match=r"^Nothing gives the temperature.*B 'P \(bar\)' as pressure.*A 'Wärme'"):
        read(rows)
    found = columns(rows)
    assert [row[2] for row in found[1:4]] == ["not understood", "pressure", "solubility"]
    assert found[-1][0] == "Refused"
    assert columns(rows, "T_column=A; T_unit=K")[1][2:5] == ["temperature", "K", 308.15]


def test_the_command(capsys):
    assert main(["read", str(TYPED / "celsius_mpa_scaled.csv")]) == 0
    assert "P_unit=MPa" in capsys.readouterr().out
    assert main(["read", str(TYPED / "refused" / "scale_missing.csv")]) == 2
    said = capsys.readouterr()
    assert "temperature" in said.out and "must give the scale" in said.err


def test_a_report_shows_the_reading(tmp_path):
    screen = tmp_path / "screen.csv"
    screen.write_text("Solvent,t (°C),x\nwater,25,1e-5\nethanol,25,0.02\nacetone,25,0.05", "utf-8")
    assert main(["fit", str(screen), "--out", str(tmp_path / "report.xlsx")]) == 0
    first = openpyxl.load_workbook(tmp_path / "report.xlsx").worksheets[0]
    assert "B, 't (°C)': temperature, °C. First value 25 (= 298.15 K)." in [row[0] for row in first.values]
