"""One computed table in the layouts that people use."""

import pandas as pd
import pytest

from tests.reading.tables import POINTS, assert_points, cells, notes, table
from xlsolub import InputError, read, read_all
from xlsolub.cells import as_grid

FIRST, SECOND = "120|0.68\n150|1.13\n180|1.52", "120|0.37\n150|1.09\n180|1.72"
BY_P = "120|0.68|0.37\n150|1.13|1.09\n180|1.52|1.72"
BY_T = "308.15|0.68|1.13|1.52\n318.15|0.37|1.09|1.72"
PAIRS = "120|0.68|120|0.37\n150|1.13|150|1.09\n180|1.52|180|1.72"
LAYOUTS = {
    "among other columns": table(
        "No.|Date|y calc|P (MPa)|Flow (g/min)|y exp|t (min)|T (K)|ARD (%)|Notes", "1|x|1e-3|{MPa}|2|{y}|60|{T}|3|ok"
    ),
    "mole fraction among other units": table("T (K)|P (bar)|S (g/L)|10^6 y|ln y", "{T}|{P}|5|{y6}|-3"),
    "both fractions": table("T (K)|P (bar)|y1|y2", "{T}|{P}|0.99999|{y}"),
    "two units of T and P": table("T (°C)|T (K)|P (MPa)|P (bar)|y", "{C}|{T}|{MPa}|{P}|{y}"),
    "model columns": table("T (K)|P (bar)|y|y Chrastil|y (PR EoS)|y Sparks", "{T}|{P}|{y}|1e-3|1e-3|1e-3"),
    "titles and footnotes": "Table 3. Solubility from 308 to 318 K and 12 to 18 MPa\nOperator|JS\nDate|45000\n\n"
    + table("T/K|p/MPa|y", "{T}|{MPa}|{y}")
    + "\n\na Standard uncertainties are u(T) = 0.1 K and u(y) = 2 × 10^-8.\nAARD (%)|5.2\nMean||1e-6",
    "units below": table("Temperature|Pressure|Solubility\n°C|MPa|10^-6 mol/mol", "{C}|{MPa}|{y6}"),
    "units in brackets": table("T|P|y\n[K]|[MPa]|[-]", "{T}|{MPa}|{y}"),
    "scale as a number below": table("T|P|y\nK|bar|1e-6", "{T}|{P}|{y6}"),
    "scale alone below": table("T (K)|P (bar)|y\n||× 10^6", "{T}|{P}|{y6}"),
    "scale as a number alone below": table("T (K)|P (bar)|y\n||1e-6", "{T}|{P}|{y6}"),
    "scale alone above": table("||× 10^6\nT (K)|P (bar)|y", "{T}|{P}|{y6}"),
    "three header rows": table("Temperature|Pressure|Solubility\nT|p|10^6 y\nK|MPa|-", "{T}|{MPa}|{y6}"),
    "merged over exp and calc": table("T (K)|P (bar)|10^6 y|\n||calc|exp", "{T}|{P}|9|{y6}"),
    "groups above": table("Conditions||Experimental|Calculated\nT (K)|P (bar)|y|y", "{T}|{P}|{y}|1e-3"),
    "wrapped header": table("T (K)|P (bar)|Mole\n||fraction"),
    "units in the cells": table("Temperature|Pressure|y", "{C} °C|{MPa} MPa|{y}"),
    "units in columns": table("T|Unit|P|Unit|Solubility|Unit", "{C}|°C|{MPa}|MPa|{y6}|ppm mol"),
    "powers in a column": table("T (K)|P (bar)|y", "{T}|{P}|{y6}|×10^-6"),
    "exponents in a column": table("T (K)|P (bar)|y|Exponent", "{T}|{P}|{y6}|-6"),
    "not at A1": "\n|\n" + table("||T (K)||P (bar)|y", "||{T}||{P}|{y}"),
    "other tables below": table("T (K)|P (bar)|y") + "\n\nModel|a|b\nChrastil|4.1|-5000\n\nk|a|b\n300|200|0.001",
    "notes beside": table("T (K)|P (bar)|y||Mw|473.6"),
    "T once": "T (K)|P (bar)|10^6 y\n308.15|120|0.68\n|150|1.13\n|180|1.52\n\n318.15|120|0.37\n|150|1.09\n|180|1.72",
    "T on its own row": "T (K)|P (bar)|10^6 y\n308.15\n|120|0.68\n|150|1.13\n|180|1.52\n318.15\n|120|0.37\n|150|1.09\n|180|1.72",  # noqa: E501
    "ditto": 'T (K)|P (bar)|10^6 y\n308.15|120|0.68\n"|150|1.13\n"|180|1.52\n318.15|120|0.37\n"|150|1.09\n"|180|1.72',
    "P once": "P (bar)|T (K)|10^6 y\n120|308.15|0.68\n|318.15|0.37\n150|308.15|1.13\n|318.15|1.09\n180|308.15|1.52\n|318.15|1.72",  # noqa: E501
    "sections": f"P (bar)|10^6 y\nT = 308.15 K\n{FIRST}\nT = 318.15 K\n{SECOND}",
    "sections as JCED": f"P (bar)|10^6 y\n|T/K = 308.15\n{FIRST}\n|T/K = (318.15 ± 0.05)\n{SECOND}",
    "sections in °C": f"P (bar)|10^6 y\n35 °C\n{FIRST}\nIsotherm at 45°C\n{SECOND}",
    "sections in cells": f"P (bar)|10^6 y\nT (K)|308.15\n{FIRST}\nT =|45|°C\n{SECOND}",
    "sections with commas": f"P (bar)|10^6 y\nT=308,15K\n{FIRST}\nTemperature: 318,15 K\n{SECOND}",
    "stacked tables": f"T = 308.15 K\nP (bar)|10^6 y\n{FIRST}\n\nT = 318.15 K\nP (MPa)|y\n12|3.7e-7\n15|1.09e-6\n18|1.72e-6",  # noqa: E501
    "numbered tables": f"Table 1. Solubility at 308.15 K\nP (bar)|10^6 y\n{FIRST}\n\nTable 2. Solubility at 318.15 K\nP (bar)|10^6 y\n{SECOND}",  # noqa: E501
    "page break": f"P (bar)|10^6 y\nT = 308.15 K\n{FIRST}\nT = 318.15 K\n120|0.37\nTable 2. continued\nP (bar)|10^6 y\n150|1.09\n180|1.72",  # noqa: E501
    "matrix": f"10^6 y\nP (bar)|308.15 K|318.15 K\n{BY_P}",
    "matrix of numbers with no unit": f"Table 1. Solubility (10^6 y) of the dye\nP (bar)|308.15|318.15\n{BY_P}",
    "matrix with a corner": f"10^6 y\nP (bar) \\ T (°C)|35|45\n{BY_P}",
    "matrix with T above": f"10^6 y\n|T (°C)|\nP (bar)|35|45\n{BY_P}",
    "matrix with T merged": f"10^6 y\nP (bar)|T (K)|\n|308.15|318.15\n{BY_P}",
    "matrix with y merged": f"P (bar)|10^6 y|\n|T = 308.15 K|T = 318.15 K\n{BY_P}",
    "matrix with y above": f"|10^6 y|\nP (bar)|308.15|318.15\n{BY_P}",
    "matrix with y below": f"T (K)|308.15|318.15\nP (bar)|10^6 y|10^6 y\n{BY_P}",
    "matrix with T in the headers": f"P (bar)|10^6 y (35 °C)|10^6 y at 318.15 K\n{BY_P}",
    "matrix with snake names": f"P_bar|y_1e6_35C|y_1e6_45C\n{BY_P}",
    "matrix turned": f"10^6 y\nT (K)|12 MPa|15 MPa|18 MPa\n{BY_T}",
    "matrix turned with a corner": f"10^6 y\nT (K) / P (MPa)|12|15|18\n{BY_T}",
    "matrix turned with P above": f"10^6 y\n|Pressure (bar)\nT (K)|120|150|180\n{BY_T}",
    "side by side": f"T = 308.15 K||T = 318.15 K|\nP (bar)|10^6 y|P (bar)|10^6 y\n{PAIRS}",
    "side by side, T below": f"P (bar)|10^6 y|P (bar)|10^6 y\n|35 °C||45 °C\n{PAIRS}",
    "side by side, T in cells": f"T (K)|308.15|T (K)|318.15\nP (bar)|10^6 y|P (bar)|10^6 y\n{PAIRS}",
    "side by side, uneven": "T (K)|P (bar)|10^6 y||T (K)|P (MPa)|y\n308.15|120|0.68||318.15|15|1.09e-6\n|150|1.13|||18|1.72e-6\n|180|1.52\n318.15|120|0.37",  # noqa: E501
    "side by side, y first": "35 °C||45 °C|\n10^6 y|P (bar)|10^6 y|P (bar)\n0.68|120|1.72|180\n1.13|150|0.37|120\n1.52|180|1.09|150",  # noqa: E501
    "side by side, then sections": "P (bar)|10^6 y|P (bar)|10^6 y\nT = 308.15 K||T = 318.15 K\n120|0.68|120|0.37\nT = 318.15 K||T = 308.15 K\n150|1.09|150|1.13\n180|1.72|180|1.52",  # noqa: E501
    "shared P": "|T = 308.15 K||T = 318.15 K|\nP (bar)|10^6 y|S (g/L)|10^6 y|S (g/L)\n120|0.68|1|0.37|1\n150|1.13|1|1.09|1\n180|1.52|1|1.72|1",  # noqa: E501
    "a row for each quantity": "Dye\nT (K)|308.15|308.15|308.15|318.15|318.15|318.15\nP (bar)|120|150|180|120|150|180\n10^6 y|0.68|1.13|1.52|0.37|1.09|1.72",  # noqa: E501
}
TEXTS = {
    "from a PDF": "Table 2. Solubility of the dye in CO2\n" + table("T/K p/MPa 106 y2", "{T} {MPa} {y6} ± 0.02"),
    "long headers": table("Temperature (°C) Pressure (MPa) Mole fraction y2 × 10^6", "{C} {MPa} {y6}"),
    "with others": table("T (K) P (bar) S (g/L) y2 x 10^6 AARD (%)", "{T} {P} 0.1 {y6} 3"),
    "units below": table("T P y\n°C MPa mol/mol", "{C} {MPa} {y}"),
    "bare units": table("T K P MPa y", "{T} {MPa} {y}"),
    "decimal commas": table("T (K) P (bar) y").replace("|", " ").replace(".", ","),
    "T once": "T/K P/bar 10^6 y\n308.15 120 0.68\n150 1.13\n180 1.52\n318.15 120 0.37\n150 1.09\n180 1.72",
    "aligned": "T (K)    P (bar)   10^6 y\n308.15   120       0.68\n         150       1.13\n         180       1.52\n"
    "318.15   120       0.37\n         150       1.09\n         180       1.72",
    "matrix": "10^6 y\nP (bar) 35 °C 45 °C\n" + BY_P.replace("|", " "),
    "matrix of numbers with no unit": "10^6 y\nP (bar) 308.15 318.15\n" + BY_P.replace("|", " "),
    "side by side": "T = 308.15 K T = 318.15 K\nP/bar 10^6 y P/bar 10^6 y\n" + PAIRS.replace("|", " "),
    "names first": table("Solute T (K) P (bar) y", "Disperse red {T} {P} {y}"),
    "some remarks": table("T (K) P (bar) y Remark", "{T} {P} {y}").replace("6.8e-07", "6.8e-07 new cell"),
    "markdown": table("| T (K) | P (bar) | y |\n|---|---:|---|", "| {T} | {P} | {y} |"),
    "comments": "# run 12, dye\n" + table("# T_K P_bar y", "{T} {P} {y}"),
    "semicolons": table("T (K);P (bar);y", "{T};{P};{y}").replace(".", ","),
    "quoted commas": table("T (K),P (bar),y", '"{T}",{P},"{y}"').replace(".", ","),
    "declared separator": "sep=;\n" + table("T (K);P (bar);y", "{T};{P};{y}"),
    "commas and spaces": table("T (K), P (bar), y", "{T}, {P}, {y}"),
    "LaTeX": table(
        "\\caption{Solubility in CO$_2$}\n\\begin{tabular}{@{}ccc@{}}\\toprule\n"
        "$t$ ($^\\circ$C) & $p$/\\si{\\mega\\pascal} & $y_2 \\times 10^{6}$ \\\\ \\midrule",
        "{C} & {MPa} & $\\mathbf{{{y6}}} \\pm 0.02$ \\\\ % checked",
    ),
    "HTML": "<table><tr><th rowspan=2>P (bar)<th colspan=2>10<sup>6</sup> <i>y</i>\n<tr><th>35 &deg;C<th>45 °C"
    + "\n<tr><td>"
    + BY_P.replace("|", "<td>").replace("\n", "\n<tr><td>"),
    "JSON": table("[", '{{"T (K)": {T}, "P (bar)": {P}, "y": {y}}},').rstrip(",") + "]",
    "footnote letters": table("T/Ka\tp/MPab\t106y2c", "{T}\t{MPa}\t{y6}").replace("\t", ";"),
    "an open quote": table("T (K),P (bar),y,Remark", '{T},{P},{y},"a 1/4 inch tube'),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    assert_points(read(cells(LAYOUTS[name])))


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_as_text(name):
    assert_points(read(LAYOUTS[name].replace("|", "\t").replace('"', "〃")))


@pytest.mark.parametrize("name", TEXTS)
def test_text(name):
    assert_points(read(TEXTS[name]))
    assert_points(read([[line] for line in TEXTS[name].split("\n")]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("T (K)|P (bar)|y").replace("318.15|150", "|150"), r"row 6 \(cell A6\), T is blank"),
        (table("T (K)|P (bar)|y").replace("318.15|150", "318.15|"), r"row 6 \(cell B6\), P is blank"),
        (table("T (K)|P (bar)|y").replace("318.15|150|1.09e-06", "3l8|15O|1.O9"), "row 6"),
        (table("T (K)|P (bar)|y").replace("318.15|150|1.09e-06", "318.15;150;1.09e-06"), "row 6"),
        ("T (K)|P (bar)|10^6 y\n|120|0.68\n308.15|150|1.13\n|180|1.52", "row 2"),
        (f"P (bar)|10^6 y\nT = 308.15 K\n{FIRST}\nT = 3l8 K\n{SECOND}", "row 6"),
        (f"P (bar)|10^6 y\nT = 308.15 K\n{FIRST}\nIsotherm 318\n{SECOND}", "row 6"),
        (f"P (bar)|10^6 y\nT = 308.15 K\n{FIRST}\n318.15\n{SECOND}", "row 6"),
        (f"P (bar)|10^6 y\n{FIRST}\nT = 318.15 K\n{SECOND}", "row 2"),
        (f"Solubility between 308 and 318 K\nP (bar)|10^6 y\n{FIRST}", "temperature"),
        (f"Melting point 408 K\nP (bar)|10^6 y\n{FIRST}", "temperature"),
        (f"Dried at 378 K before use\nP (bar)|10^6 y\n{FIRST}", "temperature"),
        ("Values are multiplied by 10^4\n" + table("T (K)|P (bar)|y"), "scale"),
        (table("T (K)|P (bar)|y") + "\n* all y × 10⁴", "scale"),
        (table("T (K)|P (bar)|y") + "\n* y multiplied by 1000", "scale"),
        (table("T (K)|P (bar)|y|y", "{T}|{P}|{y}|1e-3"), "Several columns"),
        (table("T (K)|P set (bar)|P cell (bar)|y", "{T}|{P}|100|{y}"), "P_column"),
        (table("T (K)|y", "{T}|{y}"), "pressure"),
        (table("T (K)|P (bar)|Solubility|Unit", "{T}|{P}|{y}|mol/kg solution"), "molar mass"),
        (table("T (K)|P|Unit|y", "{T}|{P}|furlongs|{y}"), "furlongs"),
        ("Pressures are gauge\n" + table("T (K)|P (bar)|y"), "gauge"),
        ("Solubility 104 y2 of the dye\n" + table("T (K)|P (bar)|y"), "scale"),
        (table("T (K)|P (bar)|10^6 y"), "applied already"),
        ("T (K)|P (bar)|y\n308|120|0.2\n308|150|0.7", "scale"),
        (table("T (K)|P (bar)|10^6 y", "{T}|{P}|{y6}") + "\n||10^4 y\n328|120|0.2", "row 8"),
        (table("T (K)|P (bar)|y") + "\nK|MPa|-\n328|12|1e-6", "row 8"),
        (table("T|P|y") + "\n\nT|P|y\n328|12|1e-6\n328|15|2e-6", "bar or MPa"),
        (table("T (K)|Drukk|x", "{T}|{P}|{y}"), "Drukk"),
        (table("T (K)|Solubility (mol/mol)", "{T}|{y}"), "missing"),
        ("Solubility in CO2\nT (K)|x\n308|1e-6\n318|2e-6", "pressure"),
        (table("", "{T}|{P}|{y}"), "No header"),
        ("T (K)|P (bar)|y", "no points"),
        (table("Solvent|T (K)|P (bar)|y", "ethane|{T}|{P}|{y}"), "ethane"),
        (table("Farbe|T (K)|P (bar)|y", "rot|{T}|{P}|{y}") + table("", "blau|{T}|{P}|1e-3"), "Farbe"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(cells(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T/K P/bar 10^6 y u\n308 120 0.68 0.1\n308 150 1.13\n308 180 1.52\n308 210 1.9", "row 3"),
        ("T (K),P (bar),10^6 y\n308,120,0,68\n308,150,1,13", "commas"),
        ("T/K P/bar 10^6 y u\n308 120 0.68 0.1\n308 150 1.13 0.1\n308 1.52 0.1\n308 210 1.9 0.1", "row 4"),
    ],
)
def test_text_whose_cells_could_shift_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_it_says_which_column_it_took():
    assert "taken from '10^6 y' (column D), not 'S (g/L)'" in notes(
        read(cells(LAYOUTS["mole fraction among other units"]))
    )


def test_an_isotherm_with_no_numbers_is_not_dropped_in_silence():
    text = "10^6 y\nP (bar)|35 °C|45 °C\n120|0.68|{0}\n150|1.13|{0}"
    assert "(column C)" in notes(read(cells(text.format(""))))
    with pytest.raises(InputError, match="cell C3"):
        read(cells(text.format("#REF!")))


def test_replicates_are_kept():
    assert_points(read(cells(table("T (K)|P (bar)|y") + table(""))), POINTS * 2)
    assert_points(read(cells(table("T (K)|P (bar)|y run 1|y run 2", "{T}|{P}|{y}|{y}"))), POINTS * 2)
    assert_points(read(cells(table("T (K)|P (bar)|10^6 y|\n||Run 1|Run 2", "{T}|{P}|{y6}|{y6}"))), POINTS * 2)


def test_rows_and_cells_name_the_real_places():
    data = read(cells(LAYOUTS["matrix"]), origin="$C$7")
    assert (data.rows.tolist(), data.cells) == ([9, 10, 11] * 2, ("D9", "D10", "D11", "E9", "E10", "E11"))


def test_a_whole_column_selection():
    assert_points(read(cells(table("T (K)|P (bar)|y")) + [[None] * 3] * 1_048_000))


@pytest.mark.parametrize(
    "text",
    [
        table("Drug|Mw|T (K)|P (bar)|y", "A|100|{T}|{P}|{y}") + table("", "B|200|{T}|{P}|{y}"),
        table("T (K)|P (bar)|y\nA (Mw = 100 g/mol)") + "\n" + table("B (Mw = 200 g/mol)"),
        table("Solute|A\nMw|100\nT (K)|P (bar)|y")
        + "\n\n"
        + table("Solute: B\nMolar mass: 200 g/mol\nT (K)|P (bar)|y"),
        table("A, M = 100 g/mol\nT (K)|P (bar)|y") + "\n\n" + table("B, M = 200 g/mol\nT (K)|P (bar)|y"),
        table("A; Mw = 100|||B; Mw = 200\nT (K)|P (bar)|y|T (K)|P (bar)|y", "{T}|{P}|{y}|{T}|{P}|{y}"),
    ],
)
def test_solutes_are_parted_with_their_molar_masses(text):
    text = text.replace("A", "Aspirin").replace("B", "Caffeine")
    sets = read_all(cells(text))
    assert [(data.name, data.Mw) for data in sets] == [("Aspirin", 100), ("Caffeine", 200)]
    assert_points(read(cells(text), name="caffeine"))
    with pytest.raises(InputError, match="'Aspirin', 'Caffeine'"):
        read(cells(text))


@pytest.mark.parametrize(
    "header",
    [
        "T (K)|P (bar)|10^6 y Aspirin|10^6 y (Caffeine)",
        "10^6 y\nT (K)|P (bar)|Aspirin|Caffeine",
        "T (K)|P (bar)|10^6 y|\n||Aspirin|Caffeine",
        "||Aspirin|Caffeine\nT (K)|P (bar)|10^6 y|10^6 y",
    ],
)
def test_a_column_for_each_solute(header):
    sets = read_all(cells(table(header, "{T}|{P}|{y6}|{y6}")))
    assert [data.name for data in sets] == ["Aspirin", "Caffeine"]
    assert_points(sets[1])


def test_one_bad_solute_does_not_bar_another():
    rows = cells(table("Solute|T (K)|P (bar)|y", "A|{T}|{P}|{y}") + "\nB|308|#N/A|1e-6")
    assert_points(read(rows, name="A"))
    with pytest.warns(UserWarning, match=r"B cannot be read.*row 8"):
        (data,) = read_all(rows)
    assert_points(data)


def test_frames():
    frame = pd.DataFrame(POINTS, columns=["T (K)", "P (bar)", "y"])
    shapes = [
        frame,
        frame.convert_dtypes(),
        frame.astype(str),
        frame.set_index(["T (K)", "P (bar)"]),
        frame.pivot(index="P (bar)", columns="T (K)", values="y"),
        frame.set_axis(pd.MultiIndex.from_tuples([("T", "K"), ("P", "bar"), ("y", "")]), axis=1),
        pd.DataFrame(as_grid(cells(LAYOUTS["sections"]))),
        frame.to_dict("list"),
        frame.to_dict("records"),
    ]
    for shape in shapes:
        assert_points(read(shape))


@pytest.mark.parametrize(
    "text",
    [
        "Solute|Dye\nMw|300\nT (K)|P (bar)|y|u\n308|20|1e-6|1e-7\n308|30|2e-6|",
        "Cosolvent|ethanol\nT (K)|P (bar)|x_cosolvent|y\n308|120|0|1e-6\n308|120|0.02|2e-6",
        "ethanol (wt %)|water (wt %)|T (K)|S (mg/mL)\n20|80|298|15\n100|0|298|0.5",
    ],
)
def test_a_data_set_s_frame_reads_back(text):
    data = read(cells(text))
    again = read(data.frame)
    pd.testing.assert_frame_equal(again.frame, data.frame)
    for name in ("name", "Mw", "unit", "basis", "solvents", "cosolvent"):
        assert getattr(again, name) == getattr(data, name)


def test_the_units_of_the_table_are_kept():
    data = read(cells(table("t (°C)|p/MPa|S (g/kg)", "{C}|{MPa}|{y6}")), Mw=180)
    assert data.table_units == {"T": "°C", "P": "MPa", "y": "g/kg"}


@pytest.mark.parametrize("column", range(4))
@pytest.mark.parametrize("unit", ["100x", "100 x", "100 x (mole fraction)", "100x1", "10^2 x"])
def test_the_line_above_a_column_for_each_solvent_gives_the_unit_wherever_it_stands(unit, column):
    top = [unit if place == column else None for place in range(4)]
    rows = [top, ["T/K", "ethanol", "water", "acetone"], [290, 1.5, 0.2, 3.0], [300, 2.5, 0.3, 4.0]]
    found = {data.solvents[0]: data.solubility[0] for data in read_all(rows)}
    assert found == pytest.approx({"ethanol": 0.015, "water": 0.002, "acetone": 0.03})
