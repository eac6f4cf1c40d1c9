"""The activity models, against the thermo package and values worked out independently of this one."""

import numpy as np
import pytest

import xlsolub
from xlsolub import InputError, call
from xlsolub.models.catalogue import MODELS
from xlsolub.models.liquid.activity_coefficients import NrtlCoefficient, WilsonCoefficient, saturated_ln_x
from xlsolub.models.model import Equation, Setup
from xlsolub.presentation.export import export_equation
from xlsolub.properties.solute import make_solute
from xlsolub.reports.reporting import make_report

R, TM, HFUS, V1, V2 = 8.314462618, 440, 27.0, 120, 58.7
SOLUTE = {"Tm": TM, "Hfus": HFUS}
T = np.linspace(283.15, 323.15, 9)
CONSTANTS = {"wilson": [1500, 800], "nrtl": [1500, 800], "nrtl_t": [0.5, -1.0, 120, 450]}
SCATTER = np.exp(0.01 * np.sin(7.0 * np.arange(9)))


def computed(model, params, at=T):
    volumes = (1, 1) if model == "wilson" else ()
    return np.ravel(call(f"SOLUB_{model.upper()}", list(at), params, TM, HFUS, *volumes))


def table(x):
    return [["T (K)", "x (mole fraction)"], *zip(T.tolist(), x.tolist(), strict=True)]


def test_check_values():
    """From a separate program, whose activity coefficients agree with thermo's to ten digits."""
    both = [298.15, 323.15]
    assert call("SOLUB_IDEAL", 298.15, TM, HFUS) == [[pytest.approx(0.0298572, abs=5e-8)]]
    wilson = np.ravel(call("SOLUB_WILSON", both, [1500, 800], TM, HFUS, V1, V2))
    assert wilson == pytest.approx([0.0136397, 0.0370269], abs=5e-8)
    assert computed("nrtl", [1500, 800], both) == pytest.approx([0.0133249, 0.0336912], abs=5e-8)


@pytest.mark.parametrize(("p", "q"), [(0.6, 0.3), (-1.5, 4.0), (6.0, -2.0)])
@pytest.mark.parametrize("x", [1e-5, 0.05, 0.6])
def test_the_coefficients_are_thermos(p, q, x):
    thermo = pytest.importorskip("thermo")
    nrtl = thermo.NRTL_gammas([x, 1 - x], [[0, p], [q, 0]], [[0, 0.3], [0.3, 0]])[0]
    wilson = thermo.Wilson_gammas([x, 1 - x], [[1, np.exp(p)], [np.exp(q), 1]])[0]
    ours = [
        np.exp(form(np.array(p), np.array(q)).ln_gamma(np.array(x))) for form in (NrtlCoefficient, WilsonCoefficient)
    ]
    assert ours == pytest.approx([nrtl, wilson], rel=1e-10)


@pytest.mark.parametrize("model", CONSTANTS)
def test_the_slopes_are_the_differences(model):
    equation, values = MODELS[model].build(Setup(make_solute(SOLUTE))), np.array(CONSTANTS[model], dtype=float)
    by_differences = Equation.jacobian(equation, values, {"T": T})
    assert equation.jacobian(values, {"T": T}) == pytest.approx(by_differences, rel=1e-5)


def test_of_three_roots_the_least_is_taken():
    p, q, x = np.array([2.0]), np.array([2.0]), np.linspace(1e-6, 1 - 1e-6, 200_001)
    ln_activity = np.log(x) + NrtlCoefficient(p, q).ln_gamma(x)
    crossings = np.flatnonzero(np.diff(ln_activity > -0.01))
    assert len(crossings) == 3
    assert np.exp(saturated_ln_x(NrtlCoefficient, p, q, np.array([-0.01]))) == pytest.approx(x[crossings[0]], abs=1e-5)


@pytest.mark.parametrize("model", CONSTANTS)
def test_a_fit_with_no_guess_gives_back_the_curve(model):
    fit = xlsolub.fit(table(computed(model, CONSTANTS[model])), model, SOLUTE)
    assert fit.aard < (0.01 if model == "nrtl_t" else 1e-7)
    if model != "nrtl_t":  # whose four constants nine points barely tell apart
        assert list(fit.params.values()) == pytest.approx(CONSTANTS[model], rel=1e-5)


def test_nrtls_second_valley_is_found_and_warned_of():
    fit = xlsolub.fit(table(computed("nrtl", [-120_000, 2000])), "nrtl", SOLUTE)
    assert list(fit.params.values()) == pytest.approx([-120_000, 2000], rel=1e-4)
    assert any("no physical meaning" in text for text in fit.warnings)


def test_a_constant_can_be_held():
    fit = xlsolub.fit(table(computed("nrtl", [1500, 800])), "nrtl", SOLUTE, fixed={"a21": 800})
    assert fit.params["a12"] == pytest.approx(1500)


def test_wilson_takes_the_volumes_of_a_named_solvent_and_says_when_it_cannot():
    x = np.ravel(call("SOLUB_WILSON", list(T), [1500, 800], TM, HFUS, V1, 46.069 / 0.785))
    named = [[*row, "ethanol" if n else "Solvent"] for n, row in enumerate(table(x))]
    assert list(xlsolub.fit(named, "wilson", SOLUTE | {"Vs": V1}).params.values()) == pytest.approx(
        [1500, 800], rel=1e-4
    )
    assert any("to be equal" in text for text in xlsolub.fit(table(x), "wilson", SOLUTE).warnings)


def test_they_follow_a_rankings_rows_and_are_never_its_best():
    data = table(computed("nrtl", [1500, 800]))  # which NRTL fits exactly
    without, ranked = xlsolub.rank(data, {"Tm": TM}), xlsolub.rank(data, SOLUTE)
    assert ranked.head(len(without)).equals(without)
    assert set(ranked.model[len(without) :]) == {"ideal", *CONSTANTS}
    assert xlsolub.fit(data, "best", SOLUTE).model == without.model[0]
    assert xlsolub.fit(data, "best", SOLUTE, models="nrtl vant_hoff").model == "vant_hoff"


@pytest.mark.parametrize(("params", "splits"), [([1500, 800], False), ([5000, 5000], True)])
def test_two_liquid_phases_are_warned_of(params, splits):
    """With alpha = 0.3, a symmetric pair splits above tau = 1.28."""
    warnings = xlsolub.fit(table(computed("nrtl", params)), "nrtl", SOLUTE).warnings
    assert any("two liquid phases" in text for text in warnings) == splits


@pytest.mark.parametrize(("Hfus", "slip"), [(27 / 4.184, "kcal/mol"), (150, "J/g"), (27, None)])
def test_a_slip_in_the_unit_of_hfus_is_warned_of(Hfus, slip):
    warnings = xlsolub.fit(table(computed("nrtl", [1500, 800])), "ideal", {"Tm": TM, "Hfus": Hfus}).warnings
    assert [slip in text for text in warnings if "Hfus" in text] == [True] * bool(slip)


def test_nothing_is_computed_above_the_melting_point():
    assert "melts at 440 K" in call("SOLUB_NRTL", 450, [1500, 800], TM, HFUS)[0][0].reason
    with pytest.raises(InputError, match="Tm must be in K"):
        xlsolub.fit(table(computed("nrtl", [1500, 800])), "nrtl", {"Tm": 167, "Hfus": HFUS})


@pytest.mark.parametrize("model", ["ideal", *CONSTANTS])
def test_the_exported_program_gives_the_fits_values(model):
    fit, program = xlsolub.fit(table(computed("nrtl", [4000, 1500]) * SCATTER), model, SOLUTE), {}
    exec("\n".join(export_equation(fit, "python")), program)
    assert program["solubility"](T[[0, -1]]) == pytest.approx(fit.calculated[[0, -1]], rel=1e-10)


def reduced_energies(model, params):
    """Each τ, or energy over RT, at each temperature."""
    a, b = np.array(params[:2])[:, None], np.array(params[2:])[:, None]
    return a + b / T if model == "nrtl_t" else a / (R * T)


@pytest.mark.parametrize("objective", ["log", "aard", "absolute"])
@pytest.mark.parametrize("model", CONSTANTS)
def test_ordinary_energies_stay_in_their_range(model, objective):
    data = table(computed("nrtl", [-120_000, 2000]) * SCATTER)
    fit = xlsolub.fit(data, model, SOLUTE, objective, energies="ordinary")
    found = reduced_energies(model, list(fit.params.values()))
    assert found.min() > -5.0001
    assert found.max() < 10.0001
    assert not any("no physical meaning" in text for text in fit.warnings)
    on_limit = np.isclose(found, -5, atol=0.02).any() or np.isclose(found, 10, atol=0.02).any()
    assert any("at a limit" in text for text in fit.warnings) == on_limit


def test_the_warning_names_the_option_which_gives_the_best_fit_in_the_range():
    """No pair of a grid over the whole range is closer."""
    x = computed("nrtl", [-120_000, 2000])
    assert any("energies=ordinary" in text for text in xlsolub.fit(table(x), "nrtl", SOLUTE).warnings)
    grid = R * T[0] * np.linspace(-5, 10, 21)
    equation = MODELS["nrtl"].build(Setup(make_solute(SOLUTE)))
    with np.errstate(all="ignore"):
        misses = np.array([equation.ln_solubility(np.array([a, b]), {"T": T}) - np.log(x) for a in grid for b in grid])
    assert xlsolub.fit(table(x), "nrtl", SOLUTE, energies="ordinary").sse <= np.nanmin((misses**2).sum(axis=1))


@pytest.mark.parametrize(
    ("model", "params"), [("nrtl", [1500, 800]), ("nrtl", [1500, 36_000]), ("wilson", [36_000, 800])]
)
def test_ordinary_energies_recover_constants_that_the_data_need(model, params):
    """36 kJ/mol is 15 RT, which only a very poor solvent needs."""
    data = table(computed(model, params))
    assert xlsolub.fit(data, model, SOLUTE, energies="ordinary").aard < 1e-3
    assert not any("over 25 kJ/mol" in text for text in xlsolub.fit(data, model, SOLUTE).warnings)


def test_holding_a_constant_leaves_the_models_that_lack_it_as_they_are():
    data = table(computed("nrtl", [1500, 800]) * SCATTER)
    free = xlsolub.correlate(data, "apelblat, ideal, nrtl", SOLUTE | {"Vs": V1})
    with pytest.warns(UserWarning, match="fix applies to NRTL, and to no other model"):
        held = xlsolub.correlate(data, "apelblat, ideal, nrtl", SOLUTE | {"Vs": V1}, fixed={"a12": 0})
    assert held.params.tolist()[:2] == free.params.tolist()[:2]
    assert held.params[2]["a12"] == 0
    with pytest.raises(InputError, match="No model here has a constant a12"):
        xlsolub.correlate(data, fixed={"a12": 0})


@pytest.mark.parametrize(("solute", "is_ignored"), [(SOLUTE, False), ({"Tm": TM}, True)])
def test_a_report_calls_the_option_ignored_only_if_no_table_takes_it(solute, is_ignored):
    report = make_report(table(computed("nrtl", [1500, 800]) * SCATTER), solute, {"energies": "ordinary"})
    assert ("The option energies does not apply" in " ".join(" ".join(report.lines()).split())) == is_ignored
