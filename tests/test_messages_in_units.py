"""The same questions in K and bar, and in °F and psig, get the same sentences with each figure converted.

Every factor here is written out from its definition.
"""

import re

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, flat, liquid_frame
from xlsolub.cli import main
from xlsolub.functions import log

PSI = 0.45359237 * 9.80665 / 0.0254**2 / 1e5  # bar
NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
SERIES = re.compile(rf"(?<![\w.^])({NUMBER}(?:(?:, | to | and | or |–){NUMBER})*) (K|bar|°F|psi gauge|psi)(?![\w/])")
# What stands before and after a difference, which has no offset. Anything else is a state.
BEFORE_A_DIFFERENCE = re.compile(r"\b(?:error of|by|within|span(?: only)?|spans(?: only)?) $")
AFTER_A_DIFFERENCE = re.compile(r" (?:apart|beyond|from the|above the|below the|outside)")


def in_us_units(value, unit, is_difference):
    if unit == "K":
        return (value * 1.8 if is_difference else (value - 273.15) * 1.8 + 32), "°F"
    return (value / PSI, "psi") if is_difference else ((value - 1.01325) / PSI, "psi gauge")


def rounding(figure):
    """Half a unit in the last significant place. Three figures are the fewest that a sentence gives."""
    digits = len(figure.partition("e")[0].replace(".", "").strip("-0"))
    return 0.501 * 10 ** (np.floor(np.log10(abs(float(figure)) or 1)) + 1 - max(digits, 3))


def check_converted(standard, converted):
    """The number of figures that were checked."""
    standard, converted = (re.sub(r"(?<=\d),(?=\d{3})", "", text) for text in (standard, converted))
    pairs = list(zip(SERIES.finditer(standard), SERIES.finditer(converted), strict=True))
    count = 0
    for old, new in pairs:
        before, after = standard[: old.start()], standard[old.end() :]
        is_difference = bool(BEFORE_A_DIFFERENCE.search(before) or AFTER_A_DIFFERENCE.match(after))
        for was, now in zip(re.findall(NUMBER, old[1]), re.findall(NUMBER, new[1]), strict=True):
            expected, unit = in_us_units(float(was), old[2], is_difference)
            slack = in_us_units(rounding(was), old[2], True)[0] + rounding(now)
            assert (float(now), new[2]) == (pytest.approx(expected, abs=slack), unit), (standard, converted)
            count += 1
    return count


def with_typo(frame):
    return frame.assign(y=frame.y * np.where(frame.index == 7, 10, 1))


NEAR_CRITICAL = dye_frame((308, 318, 328), (80, 100, 140, 200, 260), noise=0.03)
IN_CO2 = {
    "ordinary": block(dye_frame(noise=0.03)),
    "near the critical point": block(NEAR_CRITICAL),
    "a typo": block(with_typo(dye_frame(noise=0.03))),
    "liquid CO2 and gas": block(dye_frame((298, 308), (50, 100, 150, 200), noise=0.03)),
    "close isotherms": block(dye_frame((308, 310), (220, 250, 280), noise=0.03)),
    "one isotherm": block(dye_frame((318,), noise=0.03)),
    "one point": block(dye_frame((318,), (200,))),
    "cosolvent": block(cosolvent_frame(noise=0.03)),
    "library": "curcumin",
}
IN_LIQUIDS = {
    "mixture": (block(liquid_frame(noise=0.02)), "solvents=ethanol + water", 0.4),
    "few mixtures": (block(liquid_frame((303.15,), (0, 0.5, 1))), "solvents=ethanol + water", 0.4),
    "one solvent": (block(liquid_frame((293, 303, 313, 323), (1,), noise=0.02).drop(columns="f1")), "", None),
}
SCREEN = [["Solvent", "x"], ["ethanol", 0.01], ["acetone", 0.04], ["toluene", 0.003], ["water", 2e-5]]


def column(*values):
    return [[value] for value in values]


def co2_questions(kind, units):
    """States are text with their own unit, so that the questions are the same in any units."""
    data, x = IN_CO2[kind], 0.02 if kind == "cosolvent" else None
    searches = kind in ("ordinary", "close isotherms", "library")  # which are slow
    T = column("318 K", "345 K", "450 K", "318 K", "318 K", "200 K", "305 K", "1500 K")
    P = column("200 bar", "200 bar", "200 bar", "700 bar", "20 bar", "100 bar", "75 bar", "200 bar")
    for model, options in ((None, units), ("chrastil_cosolvent" if x else "chrastil", f"{units}; extrapolate=yes")):
        about = model, DYE_MW, options
        yield "PREDICT", data, T, P, *about, x
        yield "PRESSURE_FOR", data, 0.1, column("318 K", "380 K"), *about, x
        yield "BEST_CONDITIONS", data, "380 K", "390 K", None, None, *about, x
        yield "CO2_REQUIREMENT", data, "318 K", "200 bar", "313 K", "60 bar", *about, x
        if searches:
            yield "BEST_CONDITIONS", data, "300 K", "360 K", "90 bar", "500 bar", *about, x
            yield "CROSSOVER", data, None, None, *about, x
        yield "IN_RANGE", data, T, P, model, DYE_MW, units, x
        yield "REPORT", data, model, DYE_MW, units
        yield "SUMMARY", data, model, DYE_MW, units
        yield "CHART", data, "isotherms", model, DYE_MW, units
    options = f"{units}; x_cosolvent={x}" if x else units
    yield "ESTIMATE", data, T, P, DYE_MW, options
    for separator in (("313 K", "60 bar"), ("318 K", "190 bar"), ("280 K", "50 bar"), ("318 K", "250 bar")):
        yield "EXTRACTION", data, "318 K", "200 bar", 10, *separator, None, DYE_MW, options
    yield "PLAN", 2, "280 K", "338 K", "40 bar", "300 bar", data, DYE_MW, units
    yield "PLAN", 2, "338 K", "308 K", "100 bar", "300 bar", data, DYE_MW, units
    for name in ("CHECK", "RANK", "ENTHALPIES"):
        yield name, data, DYE_MW, units


def liquid_questions(data, options, f1):
    T = column("303 K", "330 K", "400 K", "150 K")
    for name in ("PREDICT", "IN_RANGE"):
        yield name, data, T, f1, None, None, options
    yield "ESTIMATE", data, T, f1, None, options
    yield "BEST_COMPOSITION", data, "350 K", None, None, options
    yield "COMPOSITION_FOR", data, 0.5, "303.15 K", None, None, options
    yield "CRYSTAL_YIELD", data, "295 K", "340 K", f1, f1, None, None, options
    yield "ENTHALPIES", data, None, options, f1
    for name in ("REPORT", "SUMMARY"):
        yield name, data, None, None, options
    for name in ("CHECK", "RANK"):
        yield name, data, None, options


def other_questions(units):
    yield "SCREEN", SCREEN, "350 K", 200, units
    yield "SCREEN", SCREEN, 440.33 if "F" in units else 500, 200, units
    yield "CRYSTAL_ROUTES", SCREEN, "345 K", "270 K", 200, units
    yield "CRYSTAL_ROUTES", SCREEN, "280 K", "320 K", 200, units
    yield (
        "CO2_DENSITY",
        column("200 K", "1500 K", "300 K", "220 K"),
        column("9 bar", "9 bar", "9e4 bar", "5000 bar"),
        units,
    )
    yield "MST", 300, "318 K", "200 bar", [-9000, 3, 15], None, units
    yield "PREDICT", IN_CO2["ordinary"], "318 K", "90000 bar", None, None, units
    yield "REPORT", IN_CO2["ordinary"], "pr_vdw1", "Mw=300; Tc=850; Pc=25; omega=0.9; Vs=220; Psub=0.001", units
    yield "CHRASTIL", 800, "100 K", [-44, 8, -7000], None, units


def said(name, *arguments):
    with log.collecting() as logged:
        cells = flat(xlsolub.call(f"SOLUB_{name}", *arguments))
    texts = [getattr(cell, "reason", cell) for cell in cells] + [entry.reason for entry in logged]
    return [text for text in texts if isinstance(text, str)]


def check_questions(questions):
    count = 0
    for one, other in zip(questions("units=K, bar"), questions("units=F, psig"), strict=True):
        for standard, converted in zip(said(*one), said(*other), strict=True):
            assert "has a fault" not in standard + converted
            count += check_converted(standard, converted)
    assert count > 5


@pytest.mark.parametrize("kind", IN_CO2)
def test_in_co2(kind):
    check_questions(lambda units: co2_questions(kind, units))


@pytest.mark.parametrize("kind", IN_LIQUIDS)
def test_in_liquids(kind):
    data, options, f1 = IN_LIQUIDS[kind]
    check_questions(lambda units: liquid_questions(data, f"{options}; {units}", f1))


def test_in_screens_and_properties():
    check_questions(other_questions)


@pytest.mark.parametrize("frame", [NEAR_CRITICAL, with_typo(dye_frame(noise=0.03))], ids=["near critical", "a typo"])
def test_in_the_terminal(frame, tmp_path, capsys):
    frame.to_csv(tmp_path / "points.csv", index=False)
    printed = []
    for units in ("K, bar", "F, psig"):
        main(["fit", str(tmp_path / "points.csv"), "--solute", str(DYE_MW), "--units", units])
        printed.append(" ".join(capsys.readouterr().out.split()))
    assert check_converted(*printed) > 2


@pytest.mark.parametrize(("units", "step"), [("F, psig", "14.5 psi"), ("barg", "1 bar"), ("MPa", "0.1 MPa")])
def test_an_error_of_one_bar_is_a_difference_and_never_gauge(units, step):
    texts = said("CHECK", block(NEAR_CRITICAL), None, f"units={units}")
    assert any(f"an error of {step} moves its density" in text for text in texts), texts


@pytest.mark.parametrize("wrong", ["at 308 K, by 14.5 psi", "at 94.7 °F, by -0.19 psi gauge", "at 554 °F, by 14.5 psi"])
def test_a_wrong_conversion_is_noticed(wrong):
    assert check_converted("at 308 K, by 1 bar", "at 94.7 °F, by 14.5 psi") == 2
    with pytest.raises(AssertionError):
        check_converted("at 308 K, by 1 bar", wrong)
