"""Bounds, solid forms, named mixtures and the solute's constants. The expected values are those typed."""

import math

import pytest

from tests.reading.tables import cells, notes, table
from xlsolub import read, read_all
from xlsolub.reading import read_screen
from xlsolub.reading.language.solvent_names import named_mixture
from xlsolub.reading.screens import bounds_in

INF = math.inf
SCREEN = "Solvent|Solubility (mg/mL)\nwater|{}\nethanol|41.3\nacetone|12.9"


def ends(bounds):
    return [(bound.solvents[0], bound.low, bound.high) for bound in bounds]


@pytest.mark.parametrize(
    ("typed", "low", "high"),
    [
        ("<1", 0, 1),
        ("≤ 0,5", 0, 0.5),
        (">200", 200, INF),
        ("> 200 mg/mL", 200, INF),
        ("10-20", 10, 20),
        ("10 – 20 mg/mL", 10, 20),
        ("0 to 5", 0, 5),
        ("less than 2", 0, 2),
    ],
)
def test_a_solvent_with_only_a_bound(typed, low, high):
    sets = read_screen(cells(SCREEN.format(typed)))
    assert [data.solvents[0] for data in sets] == ["ethanol", "acetone"]
    assert ends(bounds_in(sets)) == [("water", low, high)]
    assert (bounds_in(sets)[0].unit, bounds_in(sets)[0].row) == ("mg/mL", 2)


@pytest.mark.filterwarnings("ignore:Left out")
def test_bounds_survive_read_all():
    assert ends(bounds_in(read_screen(read_all(cells(SCREEN.format("<1")))))) == [("water", 0, 1)]


@pytest.mark.parametrize(
    ("header", "above", "plain", "below"),
    [
        ("Result", "greater than upper limit", "in range", "below LOQ"),
        ("Qualifier", ">", "=", "<"),
        ("Comment", "all dissolved", "", "not detected"),
        ("Befund", "über Messbereich", "gemessen", "unter der Nachweisgrenze"),
    ],
)
def test_a_status_column(header, above, plain, below):
    text = f"Solvent|T (°C)|S (g/L)|{header}\nDMSO|25|80|{above}\nethanol|25|41|{plain}\nacetone|25|9|{plain}"
    sets = read_screen(cells(f"{text}\nethanol|50|80|{above}\nheptane|25|0.02|{below}"))
    assert [data.solubility.tolist() for data in sets] == [[41], [9]]
    assert ends(bounds_in(sets)) == [("DMSO", 80, INF), ("ethanol", 80, INF), ("heptane", 0, 0.02)]
    assert sets[0].bounds[0].state["T"] == 323.15
    assert header in notes(sets[0])


def test_a_bound_in_co2_is_converted_as_a_point_is():
    data = read(cells(table("t (°C)|p/MPa|10^6 y", "{C}|{MPa}|{y6}") + "\n35|8|<0.01"))
    [bound] = data.bounds
    assert (len(data), bound.low, bound.high, bound.state) == (6, 0, 1e-8, {"T": 308.15, "P": 80})


def test_a_negative_logarithm_turns_a_bound_round():
    [bound] = read(cells("T (K)|-log x\n283|>4\n293|3.5\n303|3.2")).bounds
    assert (bound.low, bound.high) == (0, pytest.approx(1e-4))


@pytest.mark.parametrize("header", ["Form", "XRPD of residue", "Solid phase", "Bodenkörper"])
def test_forms_are_labels_of_one_screen(header):
    rows = "P|ethanol|20|5|A\nP|ethanol|40|9|A\nP|ethanol|20|7|B\nP|water|20|1|hydrate"
    sets = read_screen(cells(f"Solute|Solvent|T (°C)|S (g/L)|{header}\n{rows}"))
    assert [(d.name, d.solvents[0], d.form, len(d)) for d in sets] == [
        ("P", "ethanol", "A", 2),
        ("P", "ethanol", "B", 1),
        ("P", "water", "hydrate", 1),
    ]


@pytest.mark.parametrize(
    ("name", "solvents", "first", "basis"),
    [
        ("ethanol/water 80:20", ("ethanol", "water"), 0.8, None),
        ("EtOH:H2O (1:1 v/v)", ("EtOH", "H2O"), 0.5, "volume"),
        ("2-propanol-water 3/1 w/w", ("2-propanol", "water"), 0.75, "mass"),
        ("20% ethanol in water", ("ethanol", "water"), 0.2, None),
        ("9:1 acetone + water", ("acetone", "water"), 0.9, None),
    ],
)
def test_a_named_mixture(name, solvents, first, basis):
    [_, _, data] = read_screen(cells(f"Solvent|S (g/L)\nethanol|4\nwater|1\n{name}|3"))
    mixture = named_mixture(data.solvents[0])
    assert (mixture.solvents, mixture.fractions[0], mixture.basis) == (solvents, first, basis)


@pytest.mark.parametrize("name", ["ethanol", "ethanol/water", "10% w/v glycerol in water", "PEG 400", "a/b 1:1"])
def test_no_named_mixture(name):
    assert named_mixture(name) is None


@pytest.mark.parametrize(
    "text",
    [
        "T (K)|x|Tm_K|Hfus_J_mol\n283|0.01|440.15|27000\n293|0.02|440.15|27000",
        "T (K)|x|melting point (°C)|ΔHfus (kJ/mol)\n283|0.01|167|27\n293|0.02||",
        "Tm/°C|167\nEnthalpy of fusion (kJ/mol)|27\nT (K)|x\n283|0.01\n293|0.02",
        "Tm = 440.15 K, Hfus = 27 kJ/mol\nT (K)|x\n283|0.01\n293|0.02",
    ],
)
def test_fusion_properties(text):
    assert read(cells(text)).properties == pytest.approx({"Tm": 440.15, "Hfus": 27})
