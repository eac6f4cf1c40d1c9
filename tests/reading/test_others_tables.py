"""Tables and curves as other people lay them out. The numbers are computed, and the expected values are those typed."""

import math

import pytest

from tests.reading.tables import assert_points, cells, table
from xlsolub import InputError, read, read_all
from xlsolub.reading import find_sets
from xlsolub.reading.curve import find_curve

CO2 = "T (K)|P (bar)|y"
SERIES = "T (K)|x\n283|0.011\n293|0.016\n303|0.024\n313|0.037"


def said(rows):
    try:
        return " ".join(text for one in find_sets(rows) for text in one.data().source_errors)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    "word", ["mean", "average", "max", "total", "name", "solvent", "source", "T", "P", "Tm", "water"]
)
@pytest.mark.parametrize("text", [table(CO2), SERIES], ids=["CO2", "series"])
@pytest.mark.parametrize("row", [1, 3, -1])
def test_a_word_in_place_of_a_temperature_is_quoted(word, text, row):
    rows = cells(text)
    rows[row][0] = word
    assert repr(word) in said(rows)


@pytest.mark.parametrize("word", ["T", "y 1.0"])
def test_a_damaged_first_point_of_a_screen_is_no_header(word):
    assert repr(word) in said(cells(f"Solvent|S (g/L)\nwater|{word}\nethanol|2\nacetone|3"))


def test_a_true_mean_is_a_footer_with_no_warning():
    data = read(cells(f"{SERIES}\nMean|0.022"))
    assert len(data) == 4
    assert not data.source_errors


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Sıcaklık (K)|Basınç (bar)|Çözünürlük (mol/mol)", "{T}|{P}|{y}"),
        ("Oven SP (°C)|Oven PV (°C)|P set (bar)|P actual (bar)|y", "40|{C}|100|{P}|{y}"),
        ("染料在超临界二氧化碳中的溶解度\n" + CO2, "{T}|{P}|{y}"),
        ("Растворимость в сверхкритическом диоксиде углерода\n" + CO2, "{T}|{P}|{y}"),
        ("The solid was dried under nitrogen.\n" + CO2, "{T}|{P}|{y}"),
        (CO2 + "|10^6 y", "{T}|{P}|{y}|{y6}"),
    ],
)
def test_clean_tables(header, row):
    data = read(cells(table(header, row)))
    assert_points(data)
    assert not data.source_errors


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table(CO2) + "\nAll runs were made with nitrous oxide.", "nitrous oxide"),
        (table("染料在超临界乙烷中的溶解度\n" + CO2), "is 乙烷"),
        (table("Растворимость в сверхкритическом этане\n" + CO2), "is этане"),
        (table(CO2 + "|y (%)", "{T}|{P}|{y}|{y6}"), "Several columns could be the solubility"),
        (SERIES.replace("0.016", "0.016 (a)") + "\n(a) after one hour only", "after one hour only' to row 3"),
        ("T (K)|x|valid\n283|0.011|1\n293|0.016|0\n303|0.024|1", "'0' (row 3)"),
    ],
)
def test_what_may_change_the_meaning_is_said(text, words):
    assert words in said(cells(text))


def test_serial_numbers_are_no_warning():
    assert not said(cells("Versuch|T (K)|x\nV1|283|0.011\nV2|293|0.016\nV3|303|0.024"))


@pytest.mark.parametrize(
    "text",
    [
        "T (K)|P (bar)|Schleppmittel|Anteil (mol-%)|y\n308|120|Ethanol|3|1e-6\n308|150|Ethanol|4|2e-6",
        CO2 + "|||\n308|120|1e-6||Modifier|EtOH\n308|150|2e-6||Modifier (mol %)|3",
    ],
)
def test_a_cosolvent_is_not_lost_or_taken_for_the_solubility(text):
    data = read(cells(text))
    assert (data.columns["x_cosolvent"][0], data.solubility.tolist()) == (0.03, [1e-6, 2e-6])


@pytest.mark.parametrize(
    ("header", "shares"),
    [("Ethanol:water (w/w)", ("0:100", "1:4", "50:50")), ("Fracción másica de etanol", (0, 0.2, 0.5))],
)
def test_compositions(header, shares):
    data = read([[header, "T (K)", "x"], *([share, 298, 0.01 * (1 + n)] for n, share in enumerate(shares))])
    assert (data.columns["f1"].tolist(), data.basis) == ([0, 0.2, 0.5], "mass")


@pytest.mark.parametrize(
    ("header", "plain", "value", "status", "ends"),
    [
        ("Standard Relation", "'='", 40, "'>'", (40, math.inf)),
        ("is_saturated", 1, 40, 0, (40, math.inf)),
        ("Solid remaining?", "Yes", 40, "No", (40, math.inf)),
        ("Remark", "", "20 < S < 40", "", (20, 40)),
    ],
)
def test_bounds(header, plain, value, status, ends):
    data = read(cells(f"T (K)|S (g/L)|{header}\n283|ca. 11|{plain}\n293|16|{plain}\n303|{value}|{status}"))
    assert data.solubility.tolist() == [11, 16]
    assert [(bound.low, bound.high) for bound in data.bounds] == [ends]


def test_a_header_may_start_with_its_temperature():
    found = read_all(cells("Solvent|25 °C (mg/mL)|50 °C (mg/mL)\nwater|1|2\nethanol|5|9"))
    assert [(one.columns["T"].tolist(), one.solubility.tolist()) for one in found] == [
        ([298.15, 323.15], [1, 2]),
        ([298.15, 323.15], [5, 9]),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Time (min)|Extract (g)|Cumulative extract (g)\n10|2|2\n20|1|3\n30|0.5|3.5\nTotal|3.5|",
        "Time (min)|Yield (%)|Extract (g)\n10|4|2\n20|6|3\n30|7|3.5",
        "Time|CO2 used|Extract\nmin|kg|g\n10|1|2\n20|2|3\n30|3|3.5",
        "Time (min)|Fraction mass (g)\n10|2\n20|1\n30|0.5",
        "Time (min)|Fraction mass (g)|Use?\n5|1|no\n10|1|\n20|1|\n30|0.5|",
        "Time (min)|Extract 1 (g)|Extract 2 (g)|Mean extract (g)\n10|1|3|2\n20|2|4|3\n30|3|4|3.5",
        "Time (min)|10|20|30\nExtract (g)|2|3|3.5",
        "Zeit [min]|Extrakt [g]|Use?\n10|2|\n15|9|no\n20|3|\n30|3,5|",
    ],
)
def test_layouts_of_a_curve(text):
    curve = find_curve(cells(text))
    assert (curve.t.tolist(), curve.extract.tolist()) == ([10, 20, 30], [2, 3, 3.5])
    assert (curve.time_unit, curve.extract_unit, curve.stated) == ("min", "g", {})


def test_a_title_gives_the_feed_and_the_flow():
    curve = find_curve(cells("Feed: 75 g; CO2 flow: 5 g/min\n时间/min|萃取率/%\n10|2\n20|3"))
    assert curve.stated == pytest.approx({"feed": 0.075, "flow": 0.3})


def test_a_remark_on_a_point_of_a_curve_is_a_warning():
    curve = find_curve(cells("Time (min)|Extract (g)|Comment\n10|2|\n20|3|spilt\n30|3.5|"))
    assert "'spilt' (row 3)" in curve.messages[-1].render()
    assert curve.messages[-1].code == "source error"


def test_two_runs_are_not_one_curve():
    with pytest.raises(InputError, match="could be in columns B, C"):
        find_curve(cells("Time (min)|Yield A (%)|Yield B (%)\n10|2|4\n20|3|6\n30|3.5|7"))
