"""Numbers as they are typed. The expected values are what the notation means."""

import datetime
import math

import pytest

from tests.reading.tables import cells, notes, table
from xlsolub import InputError, read
from xlsolub.units.numbers import number_in


@pytest.mark.parametrize(
    "text",
    [
        *["6.8e-7", "6,8E-07", " 6.8E-7\xa0", "6.8 × 10⁻⁷", "6.8x10^-7", "6.8*10**-7", "6.8·10−7", "6.8 × 10–7"],
        *["6.8 X 10^(-7)", "6.8D-07", "6.8 e-7", "0.000 000 68", "0,00000068", "۶٫۸e-۷", "٦٫٨E-٧", "６.８e-7"],
        *["6.8e-7a", "6.8e-7*", "6.8e-7ᵇ", "6.8 × 10−7 c", "6.8e-7 [12]", "6.8e-7†", "'6.8e-7", "+6.8e-7", "۶/۸e-۷"],
    ],
)
def test_spellings(text):
    assert read([["T (K)", "P (bar)", "y"], [308, 120, text]]).columns["y"][0] == 6.8e-7


@pytest.mark.parametrize(
    ("text", "value", "u"),
    [
        ("0.68 ± 0.02", 0.68, 0.02),
        ("0,68+/-0,02", 0.68, 0.02),
        ("0.68(2)", 0.68, 0.02),
        ("0.680(15)", 0.68, 0.015),
        ("0.68 (0.02)", 0.68, 0.02),
        ("0.68 (±0.02)", 0.68, 0.02),
        ("0.68 ± 5%", 0.68, 0.034),
        ("0.68 ± 0.02ᵃ", 0.68, 0.02),
        ("6.8(2)e-7", 6.8e-7, 2e-8),
        ("(6.8 ± 0.2) × 10⁻⁷", 6.8e-7, 2e-8),
        ("6.8 ± 0.2 × 10−7", 6.8e-7, 2e-8),
        ("6.8e-7 ± 2e-8", 6.8e-7, 2e-8),
        ("0.00068 ± 2e-5", 6.8e-4, 2e-5),
        ("−6.17", -6.17, math.nan),
        ("1,234.5", 1234.5, math.nan),
        ("1.234,5", 1234.5, math.nan),
        ("12 000", 12000, math.nan),
        ("12'000", 12000, math.nan),
        ("12,000,000", 12e6, math.nan),
    ],
)
def test_value_and_uncertainty(text, value, u):
    assert number_in(text)[:2] == pytest.approx((value, u), nan_ok=True)


@pytest.mark.parametrize(
    "cell",
    [
        *["abc", "1.2.3", "6.8-7", "1-2", "0.1 0.2", "(0.68)", "0.68 kg", "1e999", "0.O8", "#DIV/0!", "0.5e", "1/2"],
        *[True, math.inf, -2146826246, datetime.date(2026, 1, 13), [1e-6], "=A1", "2 × 100", "1_000"],
    ],
)
def test_anything_else_is_refused_by_cell(cell):
    rows = cells(table("T (K)|P (bar)|10^6 y", "{T}|{P}|{y6}"))
    rows[3][2] = cell
    with pytest.raises(InputError, match=r"row 10 \(cell E10\)"):
        read(rows, origin="C7")


@pytest.mark.parametrize("cell", ["n.d.", "ND", "<1e-8", "< LOD", "not detected", "BDL", 0, "0,0", "–", None, "n/a"])
def test_non_detects_are_left_out_and_listed(cell):
    rows = cells(table("T (K)|P (bar)|y"))
    rows[3][2] = cell
    data = read(rows)
    assert data.rows.tolist() == [2, 3, 5, 6, 7]
    assert "Left out row 4" in notes(data)


def test_a_logarithm_of_zero_is_no_non_detect():
    assert read([["T (K)", "P (bar)", "ln(10^6 y)"], [308, 120, 0]]).columns["y"][0] == 1e-6


@pytest.mark.parametrize(
    ("P", "y", "bar"),
    [("12,000", "6.8e-7", 120), ("12.000", "6,8e-7", 120), ("920,500", "6,8e-7", 9.205), ("920.500", "6.8e-7", 9.205)],
)
def test_other_numbers_settle_a_ambiguous_separator(P, y, bar):
    data = read([["T (K)", "P (kPa)", "y"], [308, P, y]])
    assert data.columns["P"][0] == pytest.approx(bar)


def test_a_separator_that_nothing_settles_is_refused():
    with pytest.raises(InputError, match=r"1\.13 or 1130"):
        read([["T (K)", "P (bar)", "10^6 y"], [308, 120, "1,130"]])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("10^6 y|10^6 u(y)", "2|0.1"),
        ("10^6 y|10^7 U(y)", "2|1"),
        ("10^6 y|SD", "2|0.1"),
        ("10^6 y|±", "2|0.1"),
        ("10^6 y||", "2|±|0.1"),
        ("10^6 y|u", "2|1e-7"),
        ("y|u_y2", "2e-6|1e-7"),
        ("y|RSD (%)", "2e-6|5"),
        ("y|u_r(y)", "2e-6|0.05"),
        ("y|Uncertainty (%)", "2e-6|5"),
        ("y|Standard deviation", "2e-6|1e-7"),
        ("u(P)|y|u(T)|u(y)", "0.5|2e-6|0.1|1e-7"),
        ("ln y|u(ln y)", f"{math.log(2e-6)}|0.05"),
    ],
)
def test_uncertainty_is_in_the_unit_of_the_solubility(header, row):
    data = read(cells(f"T (K)|P (bar)|{header}\n308|120|{row}"))
    assert (data.columns["y"][0], data.columns["u"][0]) == pytest.approx((2e-6, 1e-7))
