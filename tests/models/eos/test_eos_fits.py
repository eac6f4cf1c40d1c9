"""Solving for y, and fitting. The data are computed from known constants, which a fit must find again."""

import lmfit
import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame, flat
from xlsolub import InputError, call
from xlsolub.fitting.states import make_query
from xlsolub.models.eos import MODELS
from xlsolub.models.model import Setup
from xlsolub.properties.solute import make_solute

TCP = "2,4,6-trichlorophenol"
TRUE = {
    "pr_vdw1": [0.125],
    "pr_vdw2": [0.07, -0.1],
    "srk_vdw1": [0.135],
    "srk_vdw2": [0.08, -0.1],
    "rk_km": [0.04, -0.03],
    "rk_km_limit": [189.68, 2.49e-4, -2.3398, 5.5],
    "pr_hv": [-0.094, 54.0, 0.0246, -5.75],
    "srk_hv": [-0.068, 44.0, 0.0718, -20.2],
    "pr_hv_const": [23.5],
    "srk_hv_const": [21.5],
    "virial_khansary": [-0.5],
    "virial_density": [0.2, 2.4e-8],
}
BY_ID = {model.id: model for model in MODELS}


def computed(model, params=None, solute=TCP, options=None, temperatures=(308, 313, 318), noise=0.0):
    T, P = (axis.ravel() for axis in np.meshgrid(temperatures, [100.0, 115, 130, 150, 180, 220], indexing="ij"))
    y = np.array(flat(call(f"SOLUB_{model}", T, P, params or TRUE[model], solute, options)))
    scatter = np.exp(noise * np.random.default_rng(1).standard_normal(len(y)))
    return pd.DataFrame({"T (K)": T, "P (bar)": P, "y": y * scatter})


@pytest.mark.parametrize("model", BY_ID)
@pytest.mark.parametrize("phi_at", ["solved", "measured"])
def test_known_constants_are_found_with_no_guess(model, phi_at):
    fit = xlsolub.fit(computed(model), model, TCP, phi_at=phi_at)
    assert tuple(fit.params) == BY_ID[model].parameters
    assert fit.values == pytest.approx(TRUE[model], rel=1e-5)
    assert "phi_at" in " ".join(fit.warnings)


@pytest.mark.parametrize("model", BY_ID)
def test_fitted_psub_comes_last_and_is_named(model):
    solute, true = {"name": TCP, "Psub": "fit"}, [*TRUE[model], 36.0, 10700.0]
    fit = xlsolub.fit(computed(model, true, solute), model, solute)
    assert list(fit.params)[-2:] == ["A0", "B0"]
    assert fit.values == pytest.approx(true, rel=1e-3)
    assert any(warning.startswith("Psub: fitted") for warning in fit.warnings)


@pytest.mark.parametrize("model", BY_ID)
def test_slopes_match_finite_differences(model):
    equation = BY_ID[model].build(Setup(make_solute({"name": TCP, "Psub": "fit"})))
    states = make_query({"T": [308, 318, 330], "P": [120, 100, 250]}).states
    values = np.array([*TRUE[model], 36.0, 10700.0])
    with np.errstate(all="ignore"):
        steps = np.diag(1e-7 * values)
        moved = [equation.ln_solubility(values + s, states) - equation.ln_solubility(values - s, states) for s in steps]
        assert equation.jacobian(values, states) * values == pytest.approx(np.transpose(moved) / 2e-7, 1e-5, 1e-6)


@pytest.mark.parametrize(("solute", "k12"), [(TCP, 0.105), (TCP, 0.112), ("2,4-dichlorophenol", 0.1), (TCP, -0.1)])
def test_the_smallest_root_is_found_or_none(solute, k12):
    equation = BY_ID["pr_vdw1"].build(Setup(make_solute(solute)))
    states = make_query({"T": np.array([[295.0], [308], [318], [335]]), "P": np.linspace(60, 300, 25)}).states
    ln_grid = np.linspace(-16, 0, 3000)
    with np.errstate(all="ignore"):
        solved, balance = equation.ln_solubility(np.array([k12]), states), equation._balance(states)
        past = ln_grid[:, None] > balance.ln_y_given(balance.coefficients(np.array([k12])), np.exp(ln_grid)[:, None])
    scanned = np.where(past.any(axis=0), ln_grid[past.argmax(axis=0)], np.nan)
    assert solved == pytest.approx(scanned, abs=0.006, nan_ok=True)


def test_many_states_give_what_one_gives():
    fit = xlsolub.fit(computed("pr_vdw2", noise=0.03), "pr_vdw2", TCP)
    P = np.linspace(100, 220, 9000)
    assert fit.predict(T=313, P=P)[::1500] == pytest.approx([fit.predict(T=313, P=p) for p in P[::1500]], rel=1e-11)
    low, high = fit.interval(T=313, P=P)
    assert (low < high).all()


def test_constants_and_errors_match_lmfit():
    data = computed("pr_vdw2", noise=0.05)
    fit = xlsolub.fit(data, "pr_vdw2", TCP)

    def residuals(p):
        return np.log(computed("pr_vdw2", [p["k12"].value, p["l12"].value]).y / data.y)

    peer = lmfit.minimize(residuals, lmfit.create_params(k12=0.07, l12=-0.1)).params
    assert fit.params == pytest.approx({name: p.value for name, p in peer.items()}, rel=1e-4)
    assert fit.standard_errors == pytest.approx({name: p.stderr for name, p in peer.items()}, rel=1e-3)


@pytest.mark.parametrize("model", ["pr_vdw2", "srk_hv_const", "rk_km_limit"])
def test_each_objective_wins_on_its_own_measure(model):
    data = computed(model, noise=0.1)
    fits = {objective: xlsolub.fit(data, model, TCP, objective) for objective in ("log", "aard", "relative")}
    assert min(fits, key=lambda name: fits[name].sse) == "log"
    assert min(fits, key=lambda name: fits[name].aard) == "aard"
    assert min(fits, key=lambda name: np.square(fits[name].deviations).sum()) == "relative"


def test_holding_l12_at_zero_gives_the_one_parameter_rule():
    data = computed("pr_vdw2", noise=0.05)
    held, simple = xlsolub.fit(data, "pr_vdw2", TCP, fixed={"l12": 0}), xlsolub.fit(data, "pr_vdw1", TCP)
    assert held.params == pytest.approx(simple.params | {"l12": 0}, rel=1e-5)
    assert held.standard_errors["k12"] == pytest.approx(simple.standard_errors["k12"], rel=1e-3)


def test_the_limiting_case_with_its_volume_held():
    true = [157.44, 2.2379e-4, 0.0, -40.0]
    fit = xlsolub.fit(computed("rk_km_limit", true), "rk_km_limit", TCP, fixed={"C1": 0, "C2": -40})
    assert fit.values == pytest.approx(true, rel=1e-6)


def test_a_point_with_a_huge_uncertainty_has_no_say():
    frame = computed("pr_vdw2")
    frame.loc[3, "y"] *= 1.5
    u = frame.y.to_numpy() * np.where(frame.index == 3, 1e3, 0.01)
    columns = dict(zip("TPy", frame.to_numpy().T, strict=True)) | {"u": u}
    data = xlsolub.DataSet(columns, np.arange(len(u)))
    assert xlsolub.fit(data, "pr_vdw2", TCP, weighted=True).values == pytest.approx(TRUE["pr_vdw2"], rel=1e-5)


@pytest.mark.parametrize(
    ("options", "true"),
    [
        ("interaction=linear", {"k12_0": 0.0, "k12_T": 2.5e-4, "l12_0": -0.4, "l12_T": 1e-3}),
        (
            "interaction=isotherm; isotherms=308 313 318",
            {"k12_1": 0.07, "l12_1": -0.1, "k12_2": 0.08, "l12_2": -0.09, "k12_3": 0.1, "l12_3": -0.05},
        ),
    ],
)
def test_interaction_that_depends_on_temperature(options, true):
    data = computed("pr_vdw2", list(true.values()), options=options)
    fit = xlsolub.fit(data, "pr_vdw2", TCP, interaction=options.split("=")[1].split(";")[0])
    assert list(fit.params) == list(true)
    assert fit.params == pytest.approx(true, abs=1e-7)


def test_a_set_for_each_isotherm_is_a_separate_fit_of_each():
    data = computed("pr_vdw2", noise=0.03)
    together = xlsolub.fit(data, "pr_vdw2", TCP, interaction="isotherm")
    assert together.values[2:4] == pytest.approx(xlsolub.fit(data[6:12], "pr_vdw2", TCP).values, rel=1e-4)
    assert "isotherms=308 313 318" in " ".join(together.warnings)


def test_one_isotherm_cannot_fix_a_fitted_psub():
    fit = xlsolub.fit(dye_frame(temperatures=[318]), "srk_hv_const", DYE_MW)
    assert not fit.determined
    assert fit.sse == pytest.approx(xlsolub.fit(fit.data, "srk_hv_const", DYE_MW, fixed={"B0": 9000}).sse)
    assert [np.isnan(error) for error in fit.standard_errors.values()] == [False, True, True]
    assert fit.flags(T=[318, 319], P=200)[0] == ""
    assert fit.flags(T=[318, 319], P=200)[1]


def test_one_number_for_psub_serves_one_isotherm_alone():
    solute = {"name": TCP, "Psub": call("SOLUB_PSUB", 308, TCP)[0][0]}
    fit = xlsolub.fit(computed("pr_vdw2", temperatures=[308]), "pr_vdw2", solute)
    assert fit.values == pytest.approx(TRUE["pr_vdw2"], rel=1e-6)
    with pytest.warns(xlsolub.ExtrapolationWarning):
        assert np.isnan(fit.predict(T=318, P=150))
    with pytest.raises(InputError, match="Psub is one number, but T runs from 308 to 318 K"):
        xlsolub.fit(computed("pr_vdw2"), "pr_vdw2", solute)


def test_a_ranking_takes_the_models_that_the_properties_allow():
    def fitted(solute):
        ranking = xlsolub.rank(dye_frame(noise=0.03), solute, models="eos")
        return set(ranking.query("status in ('ok', 'less accurate', 'misbehaves')").model), ranking.set_index(
            "model"
        ).reason

    assert fitted(None)[0] == set()
    found, reasons = fitted(DYE_MW)
    assert found == {"pr_hv", "srk_hv", "pr_hv_const", "srk_hv_const", "rk_km_limit"}
    assert "needs the solute's Tc (K), Pc (bar) and omega, or n_atoms and Tb (K)" in reasons["pr_vdw2"]
    assert "Vs = 364.32 cm³/mol: a default" in reasons["pr_hv"]
    found, reasons = fitted({"formula": "C32H31N3O", "Tb": 700})
    assert found == set(BY_ID)
    assert "by Khansary's formulas" in reasons["virial_density"]
    assert "unreliable" in reasons["virial_khansary"]


def test_a_model_that_is_handed_the_measured_y_ranks_below_the_predictions():
    data = computed("pr_vdw2", noise=0.01)
    ranking = xlsolub.rank(data, TCP, phi_at="measured", models="pr_vdw2 chrastil virial_density")
    assert ranking.aicc.idxmin() == 2
    assert list(ranking.status == "not a prediction") == [False, False, True]


def test_predictions_solve_for_y_even_after_a_fit_at_the_measured_y():
    data = computed("pr_vdw2", noise=0.05)
    fit = xlsolub.fit(data, "pr_vdw2", TCP, phi_at="measured")
    solved = xlsolub.score(data, "pr_vdw2", fit.params, TCP)
    assert fit.predict(T=data["T (K)"], P=data["P (bar)"]) == pytest.approx(solved.calculated, rel=1e-12)
    assert fit.aard < solved.aard


@pytest.mark.parametrize("model", BY_ID)
@pytest.mark.parametrize("options", [None, "interaction=linear", "interaction=isotherm; isotherms=308 318 328 338"])
def test_a_fitted_column_goes_straight_into_the_other_cells(model, options):
    frame = dye_frame(noise=0.03)
    solute = "Mw=473.62; Tc=1000; Pc=15; omega=1.1"
    params = call("SOLUB_FIT", block(frame), model, solute, options)
    T, P, y = frame.to_numpy().T
    direct = call(f"SOLUB_{model}", T, P, params, solute, options)
    assert direct == call("SOLUB_EVAL", model, T, P, params, solute, options)
    scored = dict(call("SOLUB_SCORE", block(frame), model, params, solute, options))
    assert scored["AARD (%)"] == pytest.approx(100 * np.abs(direct[0] / y - 1).mean(), rel=1e-9)
    assert scored["AARD (%)"] == pytest.approx(scored["Refit's AARD (%)"], rel=1e-9)
