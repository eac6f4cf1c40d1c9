"""Fits and answers in CO2, on computed points. Expected values are Python's, whose densities are CoolProp's."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.libreoffice import needs_libreoffice
from tests.reports.no_install.filling import Filling, differences, in_calc, in_formualizer, python_fits
from tests.support import DYE_MW, dye_frame, dye_y
from xlsolub.problem import make_problem
from xlsolub.properties import co2

TOLERANCE = 1e-6
ANSWER_IN, CONFIRM = ("CO2 answers", "Answer in"), ("CO2 data", "Accept warnings")


def scattered(*frames):
    """With T off by up to 0.1 K."""
    frame = pd.concat(frames, ignore_index=True)
    return frame.assign(**{"T (K)": frame["T (K)"] + 0.1 * np.sin(frame.index)})


FRAMES = {
    "one isotherm": dye_frame((318,), range(120, 300, 20), 0.03),
    "two": dye_frame((308, 328), noise=0.03),
    "three, with scatter in T": scattered(dye_frame((308, 318, 328), noise=0.03)),
    "a hundred points": dye_frame(range(308, 358, 5), range(150, 350, 20), 0.03),
    "a lone point on the second": scattered(dye_frame((308,), range(120, 300, 20), 0.03), dye_frame((328,), (200,))),
}
ROWS = dye_frame(noise=0.03).to_numpy().tolist()
STATE = {"xlsolub_T": 318, "xlsolub_P": 190}


def filled(frame):
    return Filling(frame.to_numpy().tolist(), STATE | {"xlsolub_mw": DYE_MW})


def assert_as_python(book, frame):
    worst, disputed = differences(book, make_problem(frame).points, 318.0, 190.0, DYE_MW)
    assert max(worst.values()) < TOLERANCE and not disputed and not book.errors
    assert book.status().startswith("Your points")
    assert book["low"] < dye_y(318, 190) < book["high"] < 2 * book["low"]


def test_the_question_starts_midway_between_the_points_in_their_units():
    rows = [[T - 273.15, P / 10, y] for T, P, y in FRAMES["two"].to_numpy().tolist()]
    book = in_formualizer(Filling(rows, header=("T (°C)", "P (MPa)", "y")))
    assert (book["T"], book["P"]) == pytest.approx((44.85, 20))
    assert book["low"] < dye_y(318, 200) < book["high"]


@pytest.mark.parametrize("name", FRAMES)
def test_formualizer_agrees_with_python(name):
    assert_as_python(in_formualizer(filled(FRAMES[name])), FRAMES[name])


@needs_libreoffice
def test_calc_agrees_with_python_and_refuses_bad_rows():
    frames = [FRAMES[name] for name in ("one isotherm", "two", "a hundred points")]
    bad = [["308", 120, 1e-6], [308, "#N/A", 1e-6], [308, 120, None], [35, 120, 1e-6], *ROWS]
    *books, refused = in_calc([*map(filled, frames), Filling(bad)])
    for book, frame in zip(books, frames, strict=True):
        assert_as_python(book, frame)
    assert [refused[name] for name in ("y", "low", "high")] == ["no result"] * 3 and not refused.errors
    for remark, cause in zip(refused.remarks(), ("T is text", "P is an error", "is missing", "freezes"), strict=False):
        assert cause in remark


def test_densities_of_liquid_gas_and_supercritical_states():
    pressures = (1, 20, 57, 70, 73.5, 74.5, 80, 120, 400, 1000)
    states = [(T, P) for T in (250, 280, 293.15, 303, 304.1, 304.3, 308, 350, 600, 1050) for P in pressures]
    book = in_formualizer(Filling([[*state, 1e-5] for state in states], {CONFIRM: "yes"}))
    assert [row[3] for row in book.points()] == pytest.approx(co2.density(*np.transpose(states)), rel=1e-7)


@pytest.mark.parametrize(
    ("T", "P", "cause"),
    [(293.15, 57.29, "boiling"), (304.13, 73.77, "critical point"), (220, 500, "solid"), (50, 200, "freezes"),
     (318, -1, "above zero"), ("318 K", 200, "plain number"), (318, None, "plain number")],
)  # fmt: skip
def test_a_question_with_no_density_is_refused_by_name(T, P, cause):
    book = in_formualizer(Filling(inputs={"xlsolub_T": T, "xlsolub_P": P}))
    assert book["rho"] == book["y"] == "no result" and cause in book.texts("CO2 answers") and not book.errors


@pytest.mark.parametrize(("T", "P", "cause"), [(345, 200, "T is"), (318, 300, "P is"), (308, 280.0, "")])
def test_beyond_the_data_there_is_no_number(T, P, cause):
    rows = [row for row in ROWS if row[:2] != [308, 280]]
    book = in_formualizer(Filling(rows, {"xlsolub_T": T, "xlsolub_P": P}))
    assert {book["y"], book["low"], book["high"], book.models["Chrastil"][2]} == {"outside the data"}
    assert f"{cause or 'density is'} outside the data" in book.texts("CO2 answers")
    assert book["rho"] == pytest.approx(co2.density(T, P))


def test_ranking_and_what_is_not_determined():
    frame = FRAMES["three, with scatter in T"]
    models, fits = in_formualizer(filled(frame)).models, python_fits(make_problem(frame).points, DYE_MW)
    ranked = sorted((name for name, fit in fits.items() if fit.determined), key=lambda name: fits[name].aicc)
    assert list(models) == [*ranked, "Belghait"]
    assert models["Belghait"] == (None, None, None, "Not determined: it needs 4 isotherms.", [None] * 8)


def test_blank_rows_order_and_copies_change_nothing():
    plain = in_formualizer(Filling(ROWS, STATE))
    untidy = in_formualizer(Filling([[None, " ", None], *ROWS[::-1], [None] * 3, *ROWS, *ROWS], STATE))
    for name in ("y", "low", "high"):
        assert untidy[name] == pytest.approx(plain[name], rel=TOLERANCE)


@pytest.mark.parametrize("unit", ["g/kg", "wt %", "mmol/L"])
def test_other_units_give_the_same_answer(unit):
    def converted(y, T, P):
        return xlsolub.call("SOLUB_CONVERT", y, "mole fraction", unit, DYE_MW, T, P)[0][0]

    known = {"xlsolub_mw": DYE_MW}
    plain, picked = (in_formualizer(Filling(ROWS, STATE | known | own)) for own in ({}, {ANSWER_IN: unit}))
    rows = [[T * 1.8 - 459.67, P / 10, converted(y, T, P)] for T, P, y in ROWS]
    asked = {"xlsolub_T": 318 * 1.8 - 459.67, "xlsolub_P": 19}
    typed = in_formualizer(Filling(rows, asked | known, ("Temperature, °F", "p / MPa", f"Solubility ({unit})")))
    for name in ("y", "low", "high"):
        assert [typed[name], picked[name]] == pytest.approx([converted(plain[name], 318, 190)] * 2, rel=TOLERANCE)
    needed = 44.01 * (1 / plain["y"] - 1) / DYE_MW
    assert typed.beside("CO2 answers", "CO2 needed")[0] == pytest.approx(needed, rel=TOLERANCE)


def test_without_a_molar_mass_only_what_needs_none_is_shown():
    by_mole = in_formualizer(Filling(ROWS, STATE))
    assert by_mole.beside("CO2 answers", "CO2 needed")[0] == "needs Mw"
    assert by_mole.models["Sparks"][4][0] is None and by_mole.models["Chrastil"][4][0] is not None
    assert in_formualizer(Filling(ROWS, STATE | {ANSWER_IN: "g/kg"}))["y"] == "needs Mw"
    oil = in_formualizer(
        Filling([[T, P, y * 1e5] for T, P, y in ROWS], STATE, ("T (K)", "P (bar)", "Solubility (g/kg)"))
    )
    assert oil["y"] == pytest.approx(by_mole["y"] * 1e5, rel=1e-3)
    assert oil.beside("CO2 answers", "CO2 needed")[0] == pytest.approx(1000 / oil["y"])


def test_the_table_repeats_the_answer():
    book = in_formualizer(Filling(ROWS, STATE | {("CO2 answers", "From"): 190, ("CO2 answers", "To"): 290}))
    table = book.table("CO2 answers")
    assert table[0][:5] == pytest.approx([190, book["rho"], book["y"], book["low"], book["high"]])
    assert table[-1][0] == 290 and table[-1][2:5] == ["outside the data", None, None]
