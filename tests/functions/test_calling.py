import gc
import math
import subprocess
import sys
import weakref

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, ROOT, block, cosolvent_frame, dye_frame, flat, liquid_frame
from xlsolub import CellError, call
from xlsolub.functions import FUNCTIONS, cache
from xlsolub.functions.store import Store
from xlsolub.models.catalogue import MODELS, select_models
from xlsolub.problem import Problem
from xlsolub.properties import co2

PARAMS = [-44.0, 8.0, -7000.0]
FRAME = dye_frame(noise=0.05)
DATA = block(FRAME)


def chrastil(rho, T):
    return math.exp(-44 + 8 * math.log(rho) - 7000 / T)


def test_every_model_has_a_function():
    assert {f"SOLUB_{name.upper()}" for name in MODELS} <= set(FUNCTIONS)


def test_a_module_is_found_without_being_listed():
    names = list(FUNCTIONS)
    assert names[0] == "SOLUB_FIT"
    assert names.index("SOLUB_EXPORT") > names.index("SOLUB_WHY")


def test_a_python_callers_coolprop_keeps_its_superancillary_tables():
    """CoolProp's own `update_QT_pure_superanc` refuses to work without them."""
    program = (
        "import xlsolub; xlsolub.call('SOLUB_CO2_DENSITY', 308, 120); import CoolProp;"
        "CoolProp.AbstractState('HEOS', 'CO2').update_QT_pure_superanc(0, 280)"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_ranges_broadcast_like_excels():
    result = call("SOLUB_CHRASTIL", [[700], [800]], [[310, 320, 330]], [[p] for p in PARAMS])
    assert np.array(result) == pytest.approx(np.array([[chrastil(r, T) for T in (310, 320, 330)] for r in (700, 800)]))
    assert "do not match" in call("SOLUB_CHRASTIL", [700, 800], [310, 320, 330], PARAMS)[0][0].reason


@pytest.mark.parametrize(
    ("bad", "code"),
    [(None, "#N/A"), ("", "#N/A"), ("#N/A", "#N/A"), (-2146826246, "#N/A"), (-2146826243, "#VALUE!"),
     ("#DIV/0!", "#VALUE!"), ("abc", "#VALUE!"), (True, "#VALUE!"), (math.inf, "#VALUE!"), (0, "#NUM!"), (35, "#NUM!")],
)  # fmt: skip
def test_one_bad_row_spoils_only_its_own_result(bad, code):
    first, middle, last = flat(call("SOLUB_CHRASTIL", 800, [[310], [bad], [330]], PARAMS))
    assert (first, last) == pytest.approx((chrastil(800, 310), chrastil(800, 330)))
    assert (str(middle), "row 2" in middle.reason) == (code, True)
    assert middle.reason in flat(call("SOLUB_WHY"))


@pytest.mark.parametrize("params", [[-44, None, -7000], [-44, 8], [-44, 8, "#REF!"], [44, 8, -7000], [-4000, 8, 0]])
def test_bad_constants_give_an_error_and_never_an_impossible_number(params):
    assert isinstance(call("SOLUB_CHRASTIL", 800, 320, params)[0][0], CellError)


@pytest.mark.parametrize("model", select_models(["density"]), ids=lambda model: model.id)
def test_fit_eval_predict_and_the_models_own_function_agree(model):
    params = call("SOLUB_FIT", DATA, model.id.upper(), DYE_MW)
    [[y]] = call("SOLUB_PREDICT", DATA, 321, 190, model.id, DYE_MW)
    state = {"T": 321, "P": 190, "rho": call("SOLUB_CO2_DENSITY", 321, 190)}
    needs = [DYE_MW] * len(model.needs) * (model.id != "chrastil_gl")
    own = call(f"SOLUB_{model.id}", *map(state.get, model.state), params, *needs)
    if model.id == "chrastil_gl":
        own = call("SOLUB_CONVERT", own, "g/L", "y", DYE_MW, 321, 190)
    assert own[0][0] == pytest.approx(y, rel=1e-9, abs=0)
    assert call("SOLUB_EVAL", model.id, 321, 190, params, DYE_MW)[0][0] == pytest.approx(y, rel=1e-9, abs=0)


def test_conversions_by_hand():
    ratio, rho = 0.01 / 0.99, float(co2.density(318, 200))
    by_mass = ratio * 180 / 44.01
    expected = {"g/L": rho * by_mass, "g/kg": 1000 * by_mass, "mass fraction": by_mass / (1 + by_mass)}
    for unit, value in (expected | {"mol/L": rho * ratio / 44.01}).items():
        assert call("SOLUB_CONVERT", 0.01, "y", unit, 180, 318, 200) == [[pytest.approx(value)]]
        assert call("SOLUB_CONVERT", value, unit, "y", 180, 318, 200) == [[pytest.approx(0.01)]]
    assert "Mw" in call("SOLUB_CONVERT", 0.01, "y", "g/kg")[0][0].reason


def test_swapped_arguments_and_a_molar_mass_in_kilograms_are_caught():
    assert "swapped" in call("SOLUB_CHRASTIL", 320, 823, PARAMS)[0][0].reason
    assert "g/mol" in call("SOLUB_CONVERT", 1e-4, "y", "g/kg", 0.206)[0][0].reason


def test_phases_are_named():
    assert call("SOLUB_CO2_PHASE", [290, 290, 320, 320], [40, 100, 60, 100]) == [
        ["gas", "liquid", "gas", "supercritical"]
    ]


def test_predictions_outside_the_data_need_asking_for():
    inside, outside = flat(call("SOLUB_PREDICT", DATA, 320, [200, 400]))
    assert inside == pytest.approx(xlsolub.fit(FRAME).predict(T=320, P=200))
    assert (str(outside), "P = 400 bar is outside" in outside.reason) == ("#N/A", True)
    assert call("SOLUB_PREDICT", DATA, 320, 400, None, None, "extrapolate=yes")[0][0] > inside
    assert any("Extrapolated" in cell for cell in flat(call("SOLUB_WHY")))
    assert [cell[:3] for cell in flat(call("SOLUB_IN_RANGE", DATA, 320, [200, 400]))] == ["yes", "no:"]


def test_an_interval_has_a_row_for_each_state():
    expected = np.transpose(xlsolub.fit(FRAME, "mst").interval(T=320, P=[200, 250], level=0.9))
    assert np.array(call("SOLUB_INTERVAL", DATA, 320, [[200], [250]], "mst", None, "level=0.9")) == pytest.approx(
        expected
    )


def test_an_undetermined_model_is_flagged_wherever_it_shows():
    data = block(dye_frame((308, 318, 328), noise=0.05))
    assert len(call("SOLUB_FIT", data, "belghait")) == 8
    assert "determine only 7" in call("SOLUB_WHY")[1][2]
    assert "determine only 7" in call("SOLUB_REPORT", data, "belghait")[1][1]
    assert str(call("SOLUB_PREDICT", data, 313, 200, "belghait")[0][0]) == "#N/A"


def test_a_thousand_cells_fit_once_and_the_cache_is_bounded(monkeypatch):
    fits, fit = [], Problem.fit
    monkeypatch.setattr(Problem, "fit", lambda *arguments: fits.append(1) or fit(*arguments))
    monkeypatch.setattr(cache, "_recent", Store(20_000_000))
    for P in np.linspace(150, 250, 1000):
        call("SOLUB_PREDICT", [list(row) for row in DATA], 320, P, "chrastil")
    assert len(fits) == 1
    changed = [call("SOLUB_FIT", block(dye_frame(noise=0.05, seed=seed)), "chrastil")[0][0] for seed in range(80)]
    assert len(set(changed)) == 80
    assert 20 < len(cache._recent) < 40 and cache._recent.size <= 20_000_000


def test_fits_that_are_dropped_give_their_memory_back(monkeypatch):
    monkeypatch.setattr(cache, "_recent", Store(5_000_000))
    fits = weakref.WeakSet()
    gc.disable()
    try:
        for seed in range(60):
            fits.add(cache.cached_problem(block(dye_frame(noise=0.05, seed=seed)), None, None).fit(None))
        assert len(fits) <= len(cache._recent) + 2 < 12
    finally:
        gc.enable()


def test_a_library_name_stands_for_data_where_no_points_are_needed():
    assert call("SOLUB_PREDICT", "Caffeine", 313, 120) == [
        [pytest.approx(xlsolub.lookup("caffeine").predict(313, 120))]
    ]
    assert "points" in call("SOLUB_RANK", "caffeine")[0][0].reason


def test_a_remembered_answer_is_a_copy_and_warns_again():
    arguments = ("SOLUB_FIT", block(dye_frame((308, 318, 328), noise=0.05)), "belghait")
    first = call(*arguments)
    expected, first[0][0] = first[0][0], "changed"
    call("SOLUB_CO2_DENSITY", 35, 100)
    assert call(*arguments)[0][0] == expected
    assert "determine only 7" in call("SOLUB_WHY")[1][2]


def test_points_and_curves_hold_the_data_and_the_fit():
    fit = xlsolub.fit(FRAME)
    assert [row[3:5] for row in call("SOLUB_POINTS", DATA)[1:]] == np.column_stack([FRAME.y, fit.calculated]).tolist()
    curves = call("SOLUB_CURVES", DATA)
    assert (len(curves), len(curves[0]), curves[0][4]) == (42, 32, "318 K")
    assert curves[20][7] == pytest.approx(fit.predict(T=318, P=curves[20][6]))


def test_curves_join_scattered_cosolvent_levels_and_keep_the_outermost_isotherms():
    scattered = cosolvent_frame((0.0, 0.0195, 0.0205))
    names = [name for name in call("SOLUB_CURVES", block(scattered))[0] if name]
    assert names == [f"{T} K, {level} mol%" for T in (308, 318, 328) for level in (0, 2)]
    names = [name for name in call("SOLUB_CURVES", block(dye_frame(range(308, 358, 5))))[0] if name]
    assert (len(names), names[0], names[-1]) == (8, "308 K", "353 K")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_any_arguments_give_numbers_text_or_explained_errors(name):
    """Seeded nonsense in every position: no exception, no fault, nothing that a cell cannot hold."""
    generator = np.random.default_rng(0)
    pool = [None, "", "x", "#N/A", True, 0, -1, 0.5, 3, 320, 200, 1e308, [[1, 2], [3, None]], PARAMS, "chrastil"]
    likely = {"data": [DATA, block(liquid_frame())], "model": [None, "chrastil", "jouyban_acree", "srk_hv_const"],
              "solute": [None, 200], "options": [None, "extrapolate=yes"], "solvents": ["hexane + IPA"],
              "pure": [[0.01, 0.02]], "T": [300, 320], "f1": [0.5]}  # fmt: skip
    for _ in range(25):
        choices = (
            likely.get(a.name, [None] if a.optional else pool) if generator.random() < 0.7 else pool
            for a in FUNCTIONS[name].arguments
        )
        arguments = [options[generator.integers(len(options))] for options in choices]
        grid = call(name, *arguments)
        assert len({len(row) for row in grid}) == 1
        for cell in flat(grid):
            if isinstance(cell, CellError):
                assert "has a fault" not in cell.reason, (arguments, cell.reason)
            else:
                assert type(cell) is str or (type(cell) in (int, float) and math.isfinite(cell)), arguments


def test_an_estimate_in_one_solvent_needs_no_fraction():
    data = [["T (K)", "x"], [283, 0.011], [298, 0.019], [313, 0.033], [323, 0.045]]
    assert call("SOLUB_ESTIMATE", data, 300, None) == call("SOLUB_ESTIMATE", data, 300, 1)
    assert call("SOLUB_ESTIMATE", data, 300, None)[0][0] == call("SOLUB_PREDICT", data, 300)[0][0]


def test_one_block_too_many_does_not_lose_the_others():
    store, hits = Store(100), 0
    for key in [bytes([number]) for number in range(110)] * 5:
        if store.get(key):
            hits += 1
        else:
            store.put(key, "fit", 1)
    assert hits > 0.7 * 4 * 110 and store.size <= 100


def test_whole_columns_give_what_their_filled_rows_give():
    T, P = ([[value] for value in values] + [[None]] * 50_000 for values in ([313.0, None, 323.0], [200.0] * 3))
    whole, filled = call("SOLUB_CO2_DENSITY", T, P), call("SOLUB_CO2_DENSITY", T[:3], P[:3])
    assert whole[:3] == filled and len(whole) == len(T)
    assert (str(whole[-1][0]), whole[3][0].reason) == ("#N/A", "The range is blank from its row 4 down.")
    data = block(dye_frame()) + [[None] * 3] * 50_000
    assert call("SOLUB_PREDICT", data, T, 200)[2] == pytest.approx(call("SOLUB_PREDICT", data[:21], 323, 200)[0])
