"""SOLUB_CRYSTALLISER on a screen, against mass balances written out here. The tables are invented."""

import pytest

import xlsolub
from xlsolub import call
from xlsolub.reading import read_screen

HEADER = ["Solvent", "T (°C)", "Solubility (mg/mL)"]
SCREEN = [
    HEADER,
    *(["ethanol", 25, 40], ["ethanol", 50, 95], ["ethanol/water 50:50", 25, 5], ["toluene", 25, 6]),
    *(["acetone", 25, ">200"], ["water", 25, "<1"], ["heptane", 25, "<1"]),
]
FORMS = [
    [*HEADER, "Form"],
    *(["ethanol", *row] for row in ([10, 20, "I"], [40, 60, "I"], [10, 26, "II"], [60, 124, "II"])),
]
COOL = "T_start=50; T_end=25; "


def batch(inputs, data=SCREEN, solute=250, options="units=C"):
    found = call("SOLUB_CRYSTALLISER", data, inputs, solute, options)
    return getattr(found[0][0], "reason", None) or dict(found)


def kg_per_litre_of_solvent(mg_per_mL):
    return mg_per_mL / (1 - mg_per_mL / 1300) / 1000  # the solute has 1.3 g/cm³


@pytest.mark.parametrize(("concentration", "start"), [("", 95), ("; concentration=60", 60)])
@pytest.mark.parametrize(("route", "volumes", "end"), [("", 0, 40), ("; antisolvent=water; volumes=1", 1, 5)])
def test_the_balance(concentration, start, route, volumes, end):
    found = batch(f"{COOL}solvent=EtOH; product=10{route}{concentration}")
    charged, left = kg_per_litre_of_solvent(start), (1 + volumes) * kg_per_litre_of_solvent(end)
    litres = 10 / (charged - left)
    labels = "Yield (%)", "Solvent (L)", "Antisolvent (L)", "Loss in the mother liquor (kg)"
    expected = 100 * (1 - left / charged), litres, volumes * litres, left * litres
    assert [found[label] for label in labels] == pytest.approx(expected, rel=2e-3)
    assert found["95% low (%)"] < found["Yield (%)"] < found["95% high (%)"]
    # van't Hoff's line through the two points reaches 60 mg/mL at 36.3 °C.
    assert found["Saturation temperature (°C)"] == pytest.approx(50 if start == 95 else 36.3, abs=0.3)


def test_it_gives_the_routes_numbers_in_the_rows_of_a_fit():
    routes = xlsolub.crystal_routes(SCREEN, solute=250).set_index("route")
    route, found = (
        routes.loc["acetone + 4 volumes of water"],
        batch("T_start=25; T_end=25; solvent=acetone; antisolvent=water"),
    )
    assert found["Yield (%)"] == pytest.approx(route.yield_percent)
    assert found["Solvent (L)"] + found["Antisolvent (L)"] == pytest.approx(route.litres_per_kg)
    assert (
        found["Note"].startswith("This yield is a guess") and "4 volumes" in found["Note"] and ">200" in found["Note"]
    )
    assert list(found)[:9] == list(batch(COOL, options="units=C; name=ethanol"))[:9]


@pytest.mark.parametrize(
    ("inputs", "more", "reason"),
    [
        ("", {}, "must name the solvent"),
        ("f1_start=1; f1_end=0.5", {"options": "units=C; solvents=ethanol + water"}, "f1_start does not apply"),
        ("solvent=acetone", {}, "not a bound"),
        ("solvent=acetone; antisolvent=water", {}, "Give a concentration"),
        ("solvent=ethanol; antisolvent=hexane", {}, "not in the table"),
        ("solvent=ethanol; volumes=2", {}, "names no antisolvent"),
        ("solvent=ethanol; concentration=30", {}, "Nothing crystallises"),
        ("solvent=ethanol; concentration=2000", {}, "Check its unit"),
        ("solvent=ethanol", {"solute": "Mw=250; Tm=320"}, "melts at 46.85 °C"),
        ("solvent=ethanol", {"data": FORMS}, "ethanol (I) or ethanol (II)"),
        ("solvent=ethanol (I)", {"data": FORMS}, "Above 40 °C, only II was found"),
    ],
)
def test_what_has_no_answer_says_why(inputs, more, reason):
    assert reason in batch(COOL + inputs, **more)


def test_two_forms_share_a_molar_mass_but_no_melting_point():
    assert len(xlsolub.dissolution(FORMS, 250)) == 2
    with pytest.raises(xlsolub.InputError, match="those of one only"):
        xlsolub.dissolution(FORMS, {"Mw": 250, "Tm": 400})


def test_the_transition_temperature_is_the_same_in_words_and_numbers():
    with pytest.warns(UserWarning) as caught:
        T = xlsolub.crystal_routes(FORMS, solute=250, units="C").attrs["forms"][0]["T_transition"]
    assert f"transition temperature is {T:.1f} °C" in str(caught[0].message)


def test_a_fit_says_which_composition_it_needs_or_cannot_take():
    with pytest.raises(xlsolub.InputError, match="Give f1_start"):
        xlsolub.crystalliser(xlsolub.fit(xlsolub.example("liquid")), 308, 290)
    one = xlsolub.fit(SCREEN[:3], solute=250)
    with pytest.raises(xlsolub.InputError, match="cannot predict an antisolvent"):
        xlsolub.crystalliser(one, 323, 300, 0.8, 0.3, extrapolate=True)


def test_an_antisolvent_is_not_added_above_its_boiling_point():
    found = batch(f"{COOL}solvent=ethanol; antisolvent=DCM; volumes=1", [*SCREEN, ["DCM", 25, 0.1]])
    assert "Add DCM only below its boiling point" in found["Note"]


def test_beside_a_screen_a_bound_or_a_single_point_is_no_fault():
    said = " ".join(xlsolub.dissolution(read_screen(SCREEN), 250).attrs["notes"])
    assert "no curve for acetone" in said and "left out" not in said and "stays in" not in said
