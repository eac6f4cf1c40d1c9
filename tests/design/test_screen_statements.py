"""What is said of a screen's bounds and mixtures is true, and a batch has a range. The tables are invented."""

import numpy as np
import pytest

import xlsolub
from xlsolub import InputError, call
from xlsolub.reports.reporting import make_report

HEADER = ["Solvent", "T (°C)", "Solubility (mg/mL)"]
SCREEN = [
    HEADER,
    ["ethanol", 50, 80],
    ["ethanol", 5, 15],
    ["toluene", 25, 20],
    ["acetone", 25, ">200"],
    ["water", 25, "<1"],
]


def routes(*more):
    return xlsolub.crystal_routes([*SCREEN, *more], solute=250, units="C").set_index("route")


def test_a_bound_that_a_screen_uses_is_never_said_to_be_left_out():
    table = [*SCREEN, ["ethanol", 30, 40], ["ethanol", 60, ">100"], ["toluene", 50, ">70"]]
    said = " ".join(" ".join(make_report(table, 250).lines()).split())
    assert "eft out" not in said
    assert "The screen uses the table's 4 bounds" in said
    assert "The curves do not use row 8, where the solubility is only a bound." in said
    assert "Left out row 4: the solubility is only a bound." in xlsolub.read([*SCREEN[:3], table[-2]]).notes


def test_a_zero_beside_a_bound_is_still_said_to_be_left_out():
    notes = routes(["toluene", 50, ">70"], ["toluene", 5, 0]).attrs["notes"]
    assert [one for one in notes if "eft out" in one] == [
        "Left out row 8: the solubility is zero, not detected or only in words."
    ]


def test_a_slope_is_said_to_rest_on_what_it_does():
    assert routes().remark["Cool toluene"].startswith("Measured at 25 °C only")
    assert "estimated with the help of its bound" in routes(["toluene", 50, ">70"]).remark["Cool toluene"]
    assert "water: Known only from a bound at 25 °C" in " ".join(routes().remark)


@pytest.mark.parametrize("in_mixture", [2, 7, 60])  # better than cooling alone, about as good, and no crystals
def test_a_measured_mixture_has_its_route_however_little_it_gains(in_mixture):
    route = routes(["ethanol/water 50:50", 5, in_mixture]).loc["Cool ethanol while adding 1 volume of water"]
    # Per litre of solvent, with the solute at 1,300 g/L; two litres of mixture come from one of ethanol.
    start, end = (c / (1 - c / 1300) for c in (80, in_mixture))
    assert route.yield_percent == pytest.approx(max(0, 100 * (1 - 2 * end / start)), abs=1)
    assert "assumed" not in route.remark


def test_a_mixture_measured_at_another_temperature_has_a_route_too():
    found = routes(["ethanol/water 50:50", 15, 60])
    assert ((found.solvent == "ethanol") & (found.antisolvent == "water") & (found.status != "candidate")).any()


@pytest.mark.parametrize(("volumes", "is_said"), [(1, False), (3, True)])
def test_a_batch_says_if_its_mixture_was_not_measured(volumes, is_said):
    table = [*SCREEN, ["ethanol/water 50:50", 5, 2]]
    batch = xlsolub.screen_crystalliser(table, 50, 5, "ethanol", "water", volumes, 250, units="C")
    assert ("The final mixture was not measured at 5 °C." in batch.note) == is_said
    assert batch.antisolvent_litres_high == pytest.approx(volumes * batch.solvent_litres_high)


def test_python_cells_and_the_routes_give_one_batch():
    batch = xlsolub.screen_crystalliser(SCREEN, 50, 5, "toluene", solute=250, product=10, units="C")
    cells = dict(call("SOLUB_CRYSTALLISER", SCREEN, "T_start=50; T_end=5; solvent=toluene; product=10", 250, "units=C"))
    litres = [batch.solvent_litres, batch.solvent_litres_low, batch.solvent_litres_high]
    assert litres == [cells[f"Solvent{end} (L)"] for end in ("", ", 95% low", ", 95% high")]
    route = routes().loc["Cool toluene"]
    assert litres == pytest.approx(10 * np.array([route.litres_per_kg, route.litres_low, route.litres_high]))
    assert (batch.yield_percent, batch.note) == (cells["Yield (%)"], cells["Note"])
    with pytest.raises(InputError, match="screen_crystalliser"):
        xlsolub.crystalliser(SCREEN, 50, 5)


def test_from_a_known_concentration_the_litres_follow_the_yields_range():
    """The litres are the product over (concentration × yield)."""
    fit = xlsolub.fit(xlsolub.example("liquid"), solute=250, solvents="ethanol + water")
    given = xlsolub.crystalliser(fit, 308.15, 288.15, 0.8, 0.4, concentration=fit.predict(T=308.15, f1=0.8))
    kg = given.solvent_litres * given.yield_percent
    assert (given.solvent_litres_low * given.high, given.solvent_litres_high * given.low) == pytest.approx((kg, kg))
    saturated = xlsolub.crystalliser(fit, 308.15, 288.15, 0.8, 0.4)
    assert saturated.solvent_litres_low < given.solvent_litres_low < given.solvent_litres
    assert saturated.solvent_litres_high > given.solvent_litres_high > given.solvent_litres


def test_a_mixture_with_no_basis_has_a_report(tmp_path):
    rows = [
        [T, "ethanol", "water", f, 0.001 * np.exp(3 * f + (T - 290) / 30)] for T in (290, 310) for f in (0, 0.3, 0.7, 1)
    ]
    assert "Calculator" in make_report([["T (K)", "Solvent 1", "Solvent 2", "f1", "x"], *rows], 164).write(
        tmp_path / "r.xlsx"
    )


def test_one_measured_solvent_and_bounds_in_others_is_a_screen(tmp_path):
    report = make_report([row for row in SCREEN if row[0] != "toluene"], 250)
    assert "Best route: Cool ethanol from 50 to 5 °C." in report.lines()
    assert "Routes" in report.write(tmp_path / "r.xlsx")


def test_the_report_gives_whole_temperatures_units_and_the_models_names():
    T = np.linspace(278.15, 318.15, 5)
    rows = [[name, t, k * np.exp((t - 278) / 40)] for name, k in (("ethanol", 0.02), ("acetone", 0.03)) for t in T]
    lines = make_report([["Solvent", "T (K)", "x"], *rows], "Mw=154; Tm=476; Hfus=32", {"models": "nrtl_t"}).lines()
    assert next(line for line in lines if line.startswith("Cool ethanol")).split()[-3:-1] == ["318.15", "278.15"]
    assert any(line.endswith("Given: Tm = 476 K, Hfus = 32 kJ/mol.") for line in lines)
    assert any(line.startswith("Remark: NRTL (a + b/T), for every series: With only 1 point") for line in lines)
