"""Tables dressed as laboratories and public repositories dress them. All numbers are computed."""

import math

import pytest

from tests.reading.tables import POINTS, assert_points, cells, notes, table
from xlsolub import InputError, read, read_all
from xlsolub.reading import read_screen

TEMPERATURES = (283, 293, 303, 313, 323)
CO2 = table("T (K)|P (bar)|y")


def liquid(header, *rows):
    """A series of five points for each row, each series 45% above the first."""
    series = ((row, T, (1 + 0.45 * n) * math.exp(3.85 - 3112 / T)) for n, row in enumerate(rows) for T in TEMPERATURES)
    return "\n".join([header, *(row.format(T=T, x=f"{x:.4g}") for row, T, x in series)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (liquid("CAS No.|T/K|x", "50-78-2|{T}|{x}", "58-08-2|{T}|{x}"), ["50-78-2", "58-08-2"]),
        (liquid("Drug|Polymorph|T/K|x", "Aa|I|{T}|{x}", "Aa|II|{T}|{x}"), ["Aa (I)", "Aa (II)"]),
        (liquid("Drug|Form|T/K|x", "Aa||{T}|{x}", "Aa|hydrate|{T}|{x}"), ["Aa", "Aa (hydrate)"]),
        (liquid("T/K|x|Notes", "{T}|{x}|anhydrous", "{T}|{x}|monohydrate"), ["anhydrous", "monohydrate"]),
        (liquid("T/K|x|Charge", "{T}|{x}|B1", "{T}|{x}|B2"), ["B1", "B2"]),
        (liquid("SMILES|T/K|x|Name", "CCO|{T}|{x}|Aa", "CCN|{T}|{x}|", "CCS|{T}|{x}|"), ["Aa", "CCN", "CCS"]),
        (liquid("SMILES|Solvent|T/K|x", "CCO|water|{T}|{x}", "CCN|acetone|{T}|{x}"), ["CCO", "CCN"]),
        (liquid("Solute|T/K|x", "Cc1ccccc1|{T}|{x}", "CC1CCCCC1|{T}|{x}"), ["Cc1ccccc1", "CC1CCCCC1"]),
        (liquid("solute_smiles|solvent_smiles|T/K|x", "CCO|O|{T}|{x}", "CCO|CO|{T}|{x}"), ["O", "CO"]),
        (
            liquid("Solvent|T/K|x", "MeOH/water 1:1|{T}|{x}", "MeOH/water 1:3|{T}|{x}"),
            ["MeOH/water 1:1", "MeOH/water 1:3"],
        ),
        ("Probe|T/K|x\nalpha|283|.001\n|293|.002\nbeta|284|.0015\n|294|.003", ["alpha", "beta"]),
        ("T/K|x\nAspirin\nmethanol\n283|.001\nCaffeine\nmethanol\n284|.0011", ["Aspirin", "Caffeine"]),
        ("T/K|x methanol|x ethanol\n283|.001|.002\n293|.002|.003", ["methanol", "ethanol"]),
        ("T/K|x|T/K|x\nmethanol||ethanol\n283|.001|283|.002\n293|.002|293|.003", ["methanol", "ethanol"]),
        (
            "T/K|x|x calc|T/K|x|x calc\n||methanol|||ethanol\n283|.001|1|283|.002|1\n"
            "||water|||Labrasol\n283|.1|1|283|.2|1",
            ["methanol", "ethanol", "water", "Labrasol"],
        ),
        (
            "Solubility of Aa in water (form I)\nT|x\n283|.001\n\nSolubility of Aa in water (form II)\nT|x\n284|.001",
            ["Aa (form I)", "Aa (form II)"],
        ),
        ("Drug|Solvent|T|x\n|water|298|0.01\n|hexane|-|-\n|acetone|298|0.02", ["water", "acetone"]),
    ],
)
@pytest.mark.filterwarnings("ignore:Left out 1 set of 3. hexane")
def test_sets_are_parted(text, expected):
    assert [data.name or data.solvents[0] for data in read_all(cells(text))] == expected


def test_read_names_the_column_that_parts_the_sets_and_how_to_pool_them():
    rows = cells(liquid("T/K|x|Charge", "{T}|{x}|B1", "{T}|{x}|B2"))
    with pytest.raises(InputError, match=r"'B1', 'B2'.*'Charge' \(column C\).*ignore_columns=C"):
        read(rows)
    assert (len(read(rows, name="B2")), len(read(rows, ignore_columns="C"))) == (5, 10)


@pytest.mark.parametrize(("header", "first", "second"), [("pH", 1.2, 6.8), ("Method", "laser", "gravimetric")])
def test_an_unused_column_that_shifts_the_solubility_is_refused(header, first, second):
    rows = cells(liquid(f"T/K|x|{header}", f"{{T}}|{{x}}|{first}", f"{{T}}|{{x}}|{second}"))
    with pytest.raises(InputError, match=rf"'{header}' \(column C\).*factor of 1.[45]"):
        read_all(rows)
    assert list(map(len, read_all(rows, columns={"system": "C"}))) == [5, 5]
    assert set(read(rows, columns={"source": "C"}).sources) == {str(first), str(second)}


@pytest.mark.parametrize("header", ["Operator", "Run", "Remark"])
def test_a_record_that_changes_nothing_parts_nothing(header):
    text = table(f"T (K)|P (bar)|y|{header}", "{T}|{P}|{y}|first") + table("", "{T}|{P}|{y}|second")
    assert_points(read(cells(text)), POINTS * 2)


@pytest.mark.parametrize("other", ["Ethanol.", "ｅｔｈａｎｏｌ", " ETHANOL "])
def test_a_solvent_typed_in_two_ways_is_one(other):
    assert len(read([["Solvent", "T (K)", "x"], ["ethanol", 283, 0.001], [other, 293, 0.002]])) == 2


@pytest.mark.parametrize(
    ("header", "row", "gap"),
    [
        ("ω|T/K|x", "{f}|{T}|0.01", "\n"),
        ("Solvent|Ethanol (%)|T/K|x", "ethanol|{p}|{T}|0.01", "\n"),
        ("Blend|w1|T/K|x", "E{p}|{f}|{T}|0.01", ""),
    ],
)
def test_a_series_of_compositions_stays_one_set(header, row, gap):
    runs = ("\n".join(row.format(f=p / 100, p=p, T=T) for T in (293, 303)) + gap for p in (10, 30, 60))
    assert read(cells("\n".join([header, *runs]))).columns["f1"].tolist() == [0.1, 0.1, 0.3, 0.3, 0.6, 0.6]


def test_words_that_differ_in_case_are_one_name_with_a_note():
    data = read(cells(liquid("Solute|Solvent|T|x", "Aspirin|THF|{T}|{x}", "aspirin|thf|{T}|{x}")))
    assert "'Aspirin' and 'aspirin'" in notes(data)


@pytest.mark.parametrize(
    ("text", "fluid"),
    [
        (f"Solubility of naphthalene in supercritical ethane\n{CO2}", "ethane"),
        (f"Table 3. Naphthalene (2) + ethylene (1)\n{CO2}", "ethylene"),
        (f"Anthracene in pressurized hot water\n{CO2}", "water"),
        (f"Solubility of Aa in 1,1,1,2-tetrafluoroethane\n{CO2}", "tetrafluoroethane"),
        (f"Solubility of Aa in supercritical Novec\n{CO2}", "Novec"),
        (f"CO2 solubility in NaCl brine\n{CO2}", "brine"),
        (f"Fluid|N2O\n{CO2}", "N2O"),
        (f"{CO2}\nThe solvent was propane.", "propane"),
        (table("T (K)|P (bar)|y (in R134a)"), "R134a"),
        (table("T (K)|P (bar)|y|Conditions", "{T}|{P}|{y}|subcritical water"), "water"),
        (table("T (K)|P (bar)|CO2 solubility (mol/kg)"), "how much CO2"),
        (table("T (K)|P (bar)|x_CO2"), "CO2 itself"),
    ],
)
def test_another_fluid_is_refused_by_name(text, fluid):
    with pytest.raises(InputError, match=fluid):
        read(cells(text))


@pytest.mark.parametrize(
    "text",
    [
        f"{CO2}\nCell immersed in a water bath\nSolute collected in ethanol\nPurged with nitrogen",
        f"Solubility of ethylene glycol in supercritical carbon dioxide\n{CO2}",
        f"Solvent|CO2\nAa, of low solubility in water\n{CO2}",
        table("Solute|T (K)|P (bar)|y|Purge gas|Trap", "R101|{T}|{P}|{y}|nitrogen|ethanol"),
    ],
)
def test_other_fluids_may_be_mentioned(text):
    assert_points(read(cells(text)))


@pytest.mark.parametrize(
    "text",
    [
        f"Solubility of Aa in supercritical CO2\n{CO2}\n\nSolubility of Aa in supercritical ethane\n{CO2}",
        table("Fluid|T (K)|P (bar)|y", "CO2|{T}|{P}|{y}") + table("", "ethane|{T}|{P}|{y}"),
        table("T (K)|P (bar)|y\nCarbon dioxide") + table("\nEthane"),
    ],
)
def test_co2_is_read_beside_another_fluid(text):
    with pytest.warns(UserWarning, match="(?i)solvent is ethane"):
        (data,) = read_all(cells(text))
    assert_points(data)


def test_a_cosolvent_in_the_title_is_not_lost():
    assert read(cells(f"Solubility in supercritical CO2 with 3 mol% ethanol\n{CO2}")).columns["x_cosolvent"][0] == 0.03
    assert "ethanol" in read(cells(f"Solubility of Aa in CO2 + ethanol\n{CO2}")).source_errors[0]


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("FractionCSP3|fr_benzene|C|S|XLogP3|Phi", "0.25|1|9|0|1.3|3.2"),
        ("Tc|Pc|w|δ|Density (g/cm3)", "800|25|0.45|22|1.3"),
        ("SD (g/L)", "0.1"),
        ("Dose|Unit|Solubility class|Solute melting point", "5|mg/kg|low|420"),
    ],
)
def test_descriptors_are_set_aside_and_named(headers, values):
    data = read(cells(table(f"T (K)|P (bar)|y|{headers}", "{T}|{P}|{y}|" + values)))
    assert_points(data)
    assert list(data.columns) == ["T", "P", "y"]
    assert all(repr(header) in notes(data) for header in headers.split("|"))


@pytest.mark.parametrize(
    ("header", "value"),
    [("φ2", lambda P: 1 / P), ("Separator pressure (bar)", lambda P: 55), ("Separator T (°C)", lambda P: 40)],
)
def test_a_column_about_something_else_is_named_and_left(header, value):
    data = read([["T (K)", "P (bar)", "y", header], *([308, P, P * 1e-8, value(P)] for P in (130, 200, 260))])
    assert {name: list(data.columns[name]) for name in data.columns if name != "y"} == {
        "T": [308] * 3,
        "P": [130, 200, 260],
    }
    assert header in notes(data)


def test_a_volume_fraction_at_set_levels_is_still_taken_for_a_cosolvent():
    rows = ([308, P, P * 1e-8 * (1 + 50 * share), share] for share in (0.02, 0.05) for P in (130, 200, 260))
    with pytest.raises(InputError, match="volume fraction"):
        read([["T (K)", "P (bar)", "y", "φ2"], *rows])


@pytest.mark.parametrize("name", ["API", "drug", "dye", "SD"])
def test_a_solute_may_be_named_like_a_header_or_a_footer(name):
    points = [[solute, 308, P, P * 1e-8] for solute in (name, "caffeine") for P in (130, 200, 260)]
    found = read_all([["Solute", "T (K)", "P (bar)", "y"], *points])
    assert [(data.name, data.columns["P"].tolist()) for data in found] == [
        (solute, [130, 200, 260]) for solute in (name, "caffeine")
    ]


@pytest.mark.parametrize("footer", ["1878|900|6.5e-6|Total", "Sum||6.5e-6", "||1e-6|Average", "313.15|150|1e-6|Mean"])
def test_a_footer_is_known_wherever_its_label_stands(footer):
    data = read(cells(table("T (K)|P (bar)|y|Note") + f"\n{footer}"))
    assert_points(data)
    assert "row 8" in notes(data)


def test_a_missing_unit_is_settled_for_the_whole_table():
    sets = read_all(cells("Solute|T|Solubility\nAa|10|.001\nAa|30|.002\nBb|60|.1\nBb|80|.6"))
    assert [sets[1].columns[name][1] for name in "Tx"] == [353.15, 0.6]
    with pytest.raises(InputError, match="no unit"):
        read(cells("Solute|T (K)|Solubility\nAa|283|.001\nBb|283|30"), name="Aa")


def test_each_system_may_fill_its_own_column():
    sets = read_all(cells("Solute|Mw|T (K)|x|S (g/L)\nAa|180|283|.001|\n||293|.002|\nBb||283||5\n||293||7"))
    assert [(data.unit, data.Mw, len(data)) for data in sets] == [("mole fraction", 180, 2), ("g/L", None, 2)]


def test_no_choice_is_asked_among_sets_that_cannot_be_read():
    with pytest.raises(InputError, match=r"^Aa cannot be read.*cell C2"):
        read(cells("Solute|T (K)|x\nAa|283|5\nBb|283|7"))


def in_solvents(*names):
    """Three temperatures under each name, which is typed once."""
    rows = [
        [name if T == 290 else None, T, (1 + n / 5) * T / 1e5] for n, name in enumerate(names) for T in (290, 300, 310)
    ]
    return [["Solvent", "T (K)", "x"], *rows]


def test_a_run_that_has_lost_its_name_is_flagged():
    ethanol, acetone = read_all(in_solvents("ethanol", None, "acetone"))
    assert "FLAG: Row 5 has no name, and repeats a state of 'ethanol'" in notes(ethanol)
    assert "FLAG" not in notes(acetone)
    assert "FLAG" not in notes(read(in_solvents("ethanol", None)))  # one solvent, measured twice


def test_a_screen_warns_of_a_point_with_no_solvent():
    rows = [[name, T, T / 1e5] for name in ("ethanol", "acetone", "toluene") for T in (290, 300, 310)]
    sets = read_screen([["Solvent", "T (K)", "x"], *rows, [None, 320, 0.004]])
    assert all("FLAG: No solvent is named in row 11" in notes(data) for data in sets)
