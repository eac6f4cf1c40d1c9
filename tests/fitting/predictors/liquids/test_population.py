"""Two solvents from few measurements. The points are invented; the tests are of properties."""

import warnings

import numpy as np
import pytest

import xlsolub
from tests.support import flat, liquid_frame

PAIR = "ethanol + water"
ENDS = [(1, 1e-2), (0, 1e-4)]
F1 = np.linspace(0, 1, 11)


def fit_of(points, model=(), solvents=PAIR, header=("x1 (mole fraction)", "x"), **options):
    return xlsolub.fit([list(header), *map(list, points)], *model, solvents=solvents, **options)


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return function(*arguments, **options)


def test_with_no_mixture_it_is_near_the_prototype_and_says_that_it_is_rough():
    """An independent prototype, with other settings, gave 0.00590 with a 90% interval of 0.00274 to 0.0127."""
    fit = fit_of(ENDS)
    assert fit.predict(f1=0.5) == pytest.approx(0.0059, rel=0.15)
    assert fit.interval(f1=0.5, level=0.9) == pytest.approx((0.00274, 0.0127), rel=0.25)
    assert fit.predict(f1=[1, 0]) == pytest.approx([1e-2, 1e-4])
    assert "rough" in fit.warnings[0]
    with pytest.warns(UserWarning, match="This yield is rough"):
        xlsolub.crystal_yield(fit, f1_start=1, f1_end=0.03)


def test_the_mixture_that_it_asks_for_narrows_the_intervals_and_is_given_back():
    before = fit_of(ENDS)
    f1 = xlsolub.next_measurement(before).state["f1"]
    x = 1.3 * before.predict(f1=f1)
    after = fit_of([*ENDS, (f1, x)])
    assert after.predict(f1=f1) == pytest.approx(x, rel=0.01)
    widths = [np.log(np.divide(*fit.interval(f1=F1)[::-1])).mean() for fit in (before, after)]
    assert widths[1] < 0.6 * widths[0]
    assert not any("rough" in warning for warning in after.warnings)


@pytest.mark.parametrize("mixtures", [[], [(0.3, 3e-3)], [(0.1, 6e-4), (0.6, 9e-3)]])
@pytest.mark.parametrize("ends", [ENDS, [(1, 1e-3), (0, 1e-3)]])
def test_swapping_the_solvents_changes_nothing(ends, mixtures):
    points = [*ends, *mixtures]
    one, other = fit_of(points), fit_of([(1 - f1, x) for f1, x in points], solvents="water + ethanol")
    assert other.predict(f1=1 - F1) == pytest.approx(one.predict(f1=F1), rel=1e-9)
    assert np.array(other.interval(f1=1 - F1)) == pytest.approx(np.array(one.interval(f1=F1)), rel=1e-9)


def test_the_basis_and_the_unit_of_the_table_change_nothing():
    points = [*ENDS, (0.3, 3e-3)]
    by_mass = [
        (
            xlsolub.convert_fractions(f1, "mole", "mass", PAIR)[0],
            1e3 * x / (1 - x) * 200 / (46.069 * f1 + 18.015 * (1 - f1)),
        )
        for f1, x in points
    ]
    other = fit_of(by_mass, header=("w1 (mass fraction)", "Solubility (g/kg solvent)"), solute=200)
    w1 = xlsolub.convert_fractions(F1, "mole", "mass", PAIR)[0]
    assert other.predict(f1=w1, units="mole fraction") == pytest.approx(fit_of(points).predict(f1=F1))


def test_one_mixture_keeps_its_own_slope_in_temperature():
    frame = liquid_frame(fractions=(0, 0.3, 1))
    frame.loc[frame.f1 == 0.3, "x"] *= [1.1, 1, 0.9]
    fit = xlsolub.fit(frame, solvents=PAIR, basis="mole")
    cold, _, hot = frame.x[frame.f1 == 0.3]
    assert fit.model == "population"
    assert xlsolub.crystal_yield(fit, 313.15, 293.15, 0.3) == pytest.approx(100 * (1 - cold / hot), abs=1.5)


@pytest.mark.parametrize(
    ("fractions", "temperatures", "options", "is_default"),
    [
        ((0, 0.3, 0.6, 1), (293, 303, 313), {"solvents": PAIR}, True),
        ((0, 0.2, 0.5, 0.8, 1), (298,), {"solvents": PAIR}, True),
        ((0, 0.2, 0.5, 0.8, 1), (293, 313), {"solvents": PAIR}, False),
        ((0, 0.2, 0.4, 0.6, 0.8, 1), (298,), {"solvents": PAIR}, False),
        ((0, 0.3, 0.6, 1), (298,), {}, False),
        ((0, 0.3, 0.6, 1), (298,), {"solvents": "PEG 400 + water"}, False),
        ((0, 0.3, 0.6, 1), (298,), {"solvents": PAIR, "terms": 1}, False),
    ],
)
def test_when_it_is_the_default(fractions, temperatures, options, is_default):
    frame = liquid_frame(temperatures, fractions)
    fit = xlsolub.fit(frame, **options)
    assert (fit.model == "population") == is_default
    assert fit.params == xlsolub.fit(frame, "best", **options).params


@pytest.mark.parametrize(
    ("points", "solvents", "message"),
    [
        (ENDS, None, "every solvent's name"),
        (ENDS, "anisole + ethanol", "Anisole is not among them"),
    ],
)
def test_solvents_that_it_does_not_know_get_a_wider_interval_and_the_reason(points, solvents, message):
    fit = fit_of(points, ["population"], solvents)
    assert any(message in warning for warning in fit.warnings)
    (low, high), named = quietly(fit.interval, f1=0.5), fit_of(points).interval(f1=0.5)
    assert low < named[0] < named[1] < high


def test_a_pure_solvent_that_was_not_measured_is_beyond_the_data():
    fit = fit_of([(1, 1e-2), (0.5, 5e-3)])
    assert fit.predict(f1=[1, 0.5]) == pytest.approx([1e-2, 5e-3], rel=0.001)
    assert [bool(flag) for flag in fit.flags(f1=[0.75, 0])] == [False, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": ENDS, "solvents": "toluene + water"}, "not known to mix"),
        ({"points": ENDS, "header": ("f1", "x")}, "taken to be a mole fraction"),
        ({"points": [*ENDS, (0.5, 1e-6)]}, "far from what other solutes do"),
    ],
)
def test_warnings(arguments, message):
    assert any(message in warning for warning in fit_of(**arguments).warnings)


def test_mixture_predict_and_its_cells_agree_with_the_fit():
    expected = fit_of(ENDS).predict(f1=F1)
    with pytest.warns(xlsolub.ExtrapolationWarning, match="rough.*Measure first"):
        assert xlsolub.mixture_predict(F1, PAIR, [1e-2, 1e-4], "population") == pytest.approx(expected)
    assert flat(xlsolub.call("SOLUB_MIXTURE_PREDICT", F1.tolist(), PAIR, [1e-2, 1e-4], "population")) == pytest.approx(
        expected
    )
    assert "rough" in xlsolub.call("SOLUB_MIXTURE_CHECK", PAIR, [1e-2, 1e-4], "population")[0][0]


def test_mixture_predict_in_grams_per_kg():
    pure = [1e3 * x / (1 - x) * 200 / Mw for x, Mw in ((1e-2, 46.069), (1e-4, 18.015))]
    x = fit_of(ENDS).predict(f1=0.5)
    expected = pytest.approx(1e3 * x / (1 - x) * 200 / 32.042)
    assert quietly(xlsolub.mixture_predict, 0.5, PAIR, pure, "population", units="g/kg", Mw=200) == expected
    assert xlsolub.call("SOLUB_MIXTURE_PREDICT", 0.5, PAIR, pure, "population", None, None, "units=g/kg", 200) == [
        [expected]
    ]


def test_the_aromatic_method_is_refused_in_solvents_that_it_never_saw():
    assert (
        "not trained on Water"
        in xlsolub.call("SOLUB_MIXTURE_PREDICT", 0.5, PAIR, [1e-2, 1e-4], "aromatic")[0][0].reason
    )
    assert 0.003 < xlsolub.call("SOLUB_MIXTURE_PREDICT", 0.5, "hexane + IPA", [0.008, 0.003], "aromatic")[0][0] < 0.009
