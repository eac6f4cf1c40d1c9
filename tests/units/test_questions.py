"""Questions in other units. Every factor here is written out from its definition, and none is the package's."""

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, flat
from xlsolub import call
from xlsolub.messages import Listed, Message, Pressure, Span, Temperature, TemperatureDifference, UnitHint
from xlsolub.properties import co2

PSI = 0.45359237 * 9.80665 / 0.0254**2 / 1e5
# Each gives the value in that unit from the standard one.
TEMPERATURES = {
    "K": lambda T: T,
    "C": lambda T: T - 273.15,
    "°F": lambda T: (T - 273.15) * 1.8 + 32,
    "°R": lambda T: T * 1.8,
}
PRESSURES = {
    "bar": lambda P: P,
    "MPa": lambda P: P / 10,
    "kPa": lambda P: P * 100,
    "Pa": lambda P: P * 1e5,
    "atm": lambda P: P / 1.01325,
    "psia": lambda P: P / PSI,
    "barg": lambda P: P - 1.01325,
    "psig": lambda P: (P - 1.01325) / PSI,
    "MPa gauge": lambda P: P / 10 - 0.101325,
}


def kg_per_kg(y):
    return y / (1 - y) * DYE_MW / 44.01


SOLUBILITIES = {
    "mole fraction": lambda y, rho: y,
    "10^6 y": lambda y, rho: 1e6 * y,
    "mol %": lambda y, rho: 100 * y,
    "wt%": lambda y, rho: 100 * kg_per_kg(y) / (1 + kg_per_kg(y)),
    "ppm mass": lambda y, rho: 1e6 * kg_per_kg(y) / (1 + kg_per_kg(y)),
    "g/kg": lambda y, rho: 1e3 * kg_per_kg(y),
    "g/100 g CO2": lambda y, rho: 100 * kg_per_kg(y),
    "mg/mL": lambda y, rho: rho * kg_per_kg(y),
    "mmol/L": lambda y, rho: 1e3 * rho * kg_per_kg(y) / DYE_MW,
    "mol/kg": lambda y, rho: 1e3 * kg_per_kg(y) / DYE_MW,
    "mol/kg solution": lambda y, rho: 1e3 * kg_per_kg(y) / DYE_MW / (1 + kg_per_kg(y)),
}
FRAME = dye_frame(pressures=(140, 170, 200, 240, 280), noise=0.04)
DATA = block(FRAME)


@pytest.fixture(scope="module")
def fit():
    return xlsolub.fit(FRAME, solute=DYE_MW)


def same(expected):
    return pytest.approx(expected, rel=1e-7)


class PlotSeries:
    """Random units in a random order, and a random state inside the data."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.names = [str(generator.choice(list(table))) for table in (TEMPERATURES, PRESSURES, SOLUBILITIES)]
        self.t, self.p = TEMPERATURES[self.names[0]], PRESSURES[self.names[1]]
        self.units = ", ".join(generator.permutation(self.names))
        self.options = f"units={self.units}"
        self.T, self.P = generator.uniform(312, 330), generator.uniform(200, 270)
        self.state = self.t(self.T), self.p(self.P)

    def y(self, y, T=None, P=None):
        return SOLUBILITIES[self.names[2]](np.asarray(y), co2.density(T or self.T, P or self.P))


@pytest.mark.parametrize("seed", range(40))
def test_a_prediction_in_random_units_is_the_standard_one_converted(fit, seed):
    ask = PlotSeries(seed)
    y, ends = ask.y(fit.predict(ask.T, ask.P)), ask.y(fit.interval(ask.T, ask.P))
    assert fit.predict(*ask.state, units=ask.units) == same(y)
    assert fit.interval(*ask.state, units=ask.units) == same(tuple(ends))
    assert fit.flags(*ask.state, units=ask.units) == [""]
    assert call("SOLUB_PREDICT", DATA, *ask.state, None, DYE_MW, ask.options) == [[same(y)]]
    assert flat(call("SOLUB_INTERVAL", DATA, *ask.state, None, DYE_MW, ask.options)) == same(ends)
    assert call("SOLUB_IN_RANGE", DATA, *ask.state, None, DYE_MW, ask.options) == [["yes"]]
    typed = [f"{value!r} {name}" for value, name in zip(ask.state, ask.names, strict=False)]
    assert call("SOLUB_PREDICT", DATA, *typed, None, DYE_MW) == [[same(fit.predict(ask.T, ask.P))]]


@pytest.mark.parametrize("seed", range(12))
def test_a_design_answer_in_random_units_is_the_standard_one_converted(fit, seed):
    ask = PlotSeries(seed)
    last = None, DYE_MW, ask.options
    target = float(ask.y(fit.predict(ask.T, ask.P)))
    assert call("SOLUB_PRESSURE_FOR", DATA, target, ask.t(ask.T), *last) == [[same(ask.p(ask.P))]]
    assert xlsolub.pressure_for(fit, f"{target!r} {ask.names[2]}".replace("10^6 y", "µmol/mol"), ask.T) == same(ask.P)

    crossing = xlsolub.crossover_pressure(fit, 308, ask.T)
    found = [row[1] for row in call("SOLUB_CROSSOVER", DATA, ask.t(308.0), ask.t(ask.T), *last)]
    assert found[:3] == same([ask.p(P) for P in (crossing, crossing.low, crossing.high)])

    best = xlsolub.best_conditions(fit, None, ask.T, None, ask.P)
    found = [row[1] for row in call("SOLUB_BEST_CONDITIONS", DATA, None, ask.t(ask.T), None, ask.p(ask.P), *last)]
    assert found[:5] == same([ask.t(best.T), ask.p(best.P), *ask.y([best.y, best.low, best.high], best.T, best.P)])

    needed = xlsolub.co2_requirement(fit, ask.T, ask.P, 320, 145)
    assert call("SOLUB_CO2_REQUIREMENT", DATA, *ask.state, ask.t(320.0), ask.p(145.0), *last) == [[same(needed)]]


@pytest.mark.parametrize("seed", range(20))
def test_given_constants_in_random_units(seed):
    ask, params = PlotSeries(seed), [-44, 8, -7000]
    rho = float(co2.density(ask.T, ask.P))
    y = np.exp(-44 + 8 * np.log(rho) - 7000 / ask.T)
    assert call("SOLUB_EVAL", "chrastil", *ask.state, params, DYE_MW, ask.options) == [[same(ask.y(y))]]
    assert call("SOLUB_CHRASTIL", rho, ask.t(ask.T), params, DYE_MW, ask.options) == [[same(ask.y(y))]]
    assert call("SOLUB_CO2_DENSITY", *ask.state, ask.options) == [[same(rho)]]
    assert call("SOLUB_CONVERT", y, "y", ask.names[2], DYE_MW, ask.T, ask.P) == [[same(ask.y(y))]]
    assert call("SOLUB_CONVERT", ask.p(ask.P), ask.names[1], "bar") == [[same(ask.P)]]


def test_the_units_of_the_table(fit):
    rows = [[T - 273.15, P / 10, 1e3 * kg_per_kg(y)] for T, P, y in DATA[1:]]
    typed = xlsolub.fit([["t (°C)", "p/MPa", "S (g/kg)"], *rows], solute=DYE_MW)
    expected = same(1e3 * kg_per_kg(fit.predict(323.15, 250)))
    assert typed.predict(50, 25, units="data") == expected
    assert typed.predict(50, 250, units="bar, data") == expected
    assert typed.predict(50, 25, units="C MPa g/kg") == expected
    assert typed.predict(50, 25, units="C MPa") == typed.predict(50, 250, units="y C") == same(fit.predict(323.15, 250))
    assert "no table" in call("SOLUB_CO2_DENSITY", 50, 25, "units=data")[0][0].reason


def test_with_no_table_the_readers_unit_options_describe_the_arguments():
    asked = [0.05, -0.1], "4-chlorophenol"
    expected = call("SOLUB_PR_VDW2", 308, 120, *asked)[0][0]
    assert expected == pytest.approx(7.03e-3, rel=1e-3)
    assert call("SOLUB_PR_VDW2", 308, 12, *asked, "P_unit=MPa") == [[same(expected)]]
    assert call("SOLUB_EVAL", "pr_vdw2", 34.85, 12, *asked, "P_unit=MPa; T_unit=C") == [[same(expected)]]
    assert "Keep one" in call("SOLUB_PR_VDW2", 308, 12, *asked, "P_unit=MPa; units=psi")[0][0].reason


def test_the_isotherms_of_given_constants_follow_the_units():
    asked = 120, [0.05, 0.07], "4-chlorophenol"
    expected = call("SOLUB_PR_VDW1", 318.15, *asked, "interaction=isotherm; isotherms=308.15 318.15")[0][0]
    assert call("SOLUB_PR_VDW1", 45, *asked, "interaction=isotherm; isotherms=35 45; units=C") == [[same(expected)]]


def test_arguments_as_people_type_them(fit):
    expected = [[same(fit.predict(318.15, 200))]]
    for T, P in (
        ("318,15", "200"),
        ("45 °C", "20 MPa"),
        ("45c", "2e7 Pa"),
        ("113 F", "20,0 MPa"),
        (318.15, "20 000 kPa"),
    ):
        assert call("SOLUB_PREDICT", DATA, T, P, None, "473,62 g/mol") == expected
    assert fit.predict(["45 °C", 45], ["200 bar", 20], units="C, MPa") == same(fit.predict(318.15, [200, 200]))
    assert call("SOLUB_CHRASTIL", "0,8 g/cm3", 320, [-44, "8,5", -7000]) == call(
        "SOLUB_CHRASTIL", 800, 320, [-44, 8.5, -7000]
    )
    assert "not a number" in call("SOLUB_CHRASTIL", 800, 320, [-44, 8, "-7,000"])[0][0].reason
    mixed = xlsolub.fit(cosolvent_frame())
    assert mixed.predict(320, 200, x_cosolvent="3 mol %") == same(mixed.predict(320, 200, x_cosolvent=0.03))
    with pytest.raises(xlsolub.InputError, match="is '3 wt%', but a fraction by mass needs the cosolvent's name"):
        mixed.predict(320, 200, x_cosolvent="3 wt%")


@pytest.mark.parametrize(
    ("P", "why"),
    [("50 °C", "bar, MPa, kPa"), ("2,900 psi", "2.900 or 2900"), ("200 barr", "Choose from"), ("high", "not a number")],
)
def test_a_bad_argument_spoils_only_its_own_cell(P, why):
    good, bad = flat(call("SOLUB_PREDICT", DATA, 320, [[200], [P]]))
    assert good > 0
    assert bad.reason.startswith("P in row 2 of its range")
    assert why in bad.reason


@pytest.mark.parametrize(
    ("units", "why"),
    [
        ("ppm", "ppm mole or ppm mass"),
        ("%", "mol % or wt %"),
        ("C, F", "both °C and °F"),
        ("bar, barg", "both bar and bar gauge"),
        ("g/kh", "g/kg, g/100 g, g/L"),
        ("MPs", "bar, MPa, kPa"),
        ("g/L STP", "The choices are"),
    ],
)
def test_a_wrong_or_ambiguous_unit_gets_the_choices_and_no_guess(fit, units, why):
    with pytest.raises(xlsolub.InputError, match=why) as caught:
        fit.predict(320, 200, units=units)
    assert "Did you mean" not in str(caught.value)


def test_messages_and_labels_follow_the_units(fit):
    assert fit.flags(80, 20, units="C, MPa") == ["T = 80 °C is outside the measured 34.85 to 64.85 °C"]
    assert fit.flags(320, 300, units="barg") == ["P = 300 bar gauge is outside the measured 138.99 to 278.99 bar gauge"]
    options = "units=F, psi, g/kg"
    assert (
        "T = 200 °F is outside the measured 94.7 to 148.7 °F"
        in call("SOLUB_PREDICT", DATA, 200, 3000, None, DYE_MW, options)[0][0].reason
    )
    reason = call("SOLUB_PRESSURE_FOR", DATA, 5, 120, None, DYE_MW, options)[0][0].reason
    assert "psi gives y = 5 g/kg at 120 °F" in reason
    labels = [row[0] for row in call("SOLUB_BEST_CONDITIONS", DATA, *[None] * 5, DYE_MW, options)]
    assert labels[:3] == ["T (°F)", "P (psi)", "y (g/kg)"]
    assert "Mw" in call("SOLUB_PREDICT", DATA, 120, 3000, None, None, options)[0][0].reason


@pytest.mark.parametrize(
    ("units", "message", "expected"),
    [
        (
            "F",
            Message("at {T}, within {dT}", T=Temperature(308.15), dT=TemperatureDifference(0.5)),
            "at 95 °F, within 0.9 °F",
        ),
        (
            "C",
            Message("{T} are {dT} apart", T=Listed(map(Temperature, (308.15, 318.15))), dT=TemperatureDifference(10)),
            "35 and 45 °C are 10 °C apart",
        ),
        (
            "C",
            Message("T = {T}{hint}", T=Temperature(50), hint=UnitHint(Temperature, " (was it in °C?)")),
            "T = -223.15 °C",
        ),
        ("C", Message("{name!r} has 8.3 J/(mol K)", name="T 300 K {x}"), "'T 300 K {x}' has 8.3 J/(mol K)"),
        (
            "MPa",
            Message("row 3: {P} at {T}", P=Span(Pressure, 100, 250), T=Temperature(308)),
            "row 3: 10 to 25 MPa at 308 K",
        ),
    ],
)
def test_a_sentence_tells_a_difference_from_a_temperature(units, message, expected):
    assert xlsolub.units.make_units(units).render(message) == expected
