"""A cosolvent from pure-CO2 data, a library name and few points. Expected values are properties, or the pure fit's."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.benchmarks.cosolvents import cosolvent_data
from tests.reports.report.support import Form
from tests.support import DYE_MW, block, co2_data, cosolvent_frame, dye_frame, dye_y, liquid_frame, needs_reference
from xlsolub.cli import main
from xlsolub.functions import log
from xlsolub.properties.cosolvents import cosolvent_named
from xlsolub.reports.reporting import make_report

pytestmark = pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")
PURE = dye_frame(noise=0.03)
BY_MOLE = (3 / 46.069) / (3 / 46.069 + 97 / 44.01)  # 3 wt% of ethanol


def with_points(*rows):
    """The points in pure CO2, and some (T, P, x) at which the solubility is 1 + 80 x times theirs."""
    added = [{"T (K)": T, "P (bar)": P, "x_cosolvent": x, "y": float(dye_y(T, P)) * (1 + 80 * x)} for T, P, x in rows]
    return pd.concat([PURE.assign(x_cosolvent=0.0), pd.DataFrame(added)], ignore_index=True)


def answer(fit, T=320, P=210, **state):
    return [fit.predict(T, P, **state), *fit.interval(T, P, **state)]


@pytest.mark.parametrize("pure", [PURE, PURE.iloc[[7]], PURE.iloc[5:10]])
def test_with_no_cosolvent_the_answer_is_that_in_pure_co2_and_a_trace_changes_nothing(pure):
    expected = answer(xlsolub.fit(pure))
    pooled = pd.concat([pure.assign(x_cosolvent=0.0), with_points((318, 200, 0.03)).tail(1)])
    for fit in (xlsolub.fit(pure, cosolvent="ethanol"), xlsolub.fit(pooled)):
        assert answer(fit, x_cosolvent=0) == pytest.approx(expected, rel=1e-9)
        assert answer(fit, x_cosolvent=1e-6) == pytest.approx(expected, rel=2e-3)


def test_with_no_point_it_is_a_skew_range_that_asks_for_one():
    fit = xlsolub.fit(PURE, cosolvent="ethanol")
    with pytest.warns(xlsolub.ExtrapolationWarning, match="measure one point"):
        value, low, high = answer(fit, x_cosolvent=0.03)
    assert fit.predict(320, 210) < value and 1 < value / low < high / value
    assert "Measure one point" in fit.warnings[0]
    assert np.diff(fit.predict(320, 210, x_cosolvent=np.linspace(0, 0.1, 101))).min() > 0
    assert xlsolub.fit(PURE, cosolvent="hexane").predict(320, 210, x_cosolvent=0.03) < value
    with pytest.raises(xlsolub.InputError, match=r"beyond the 0\.1 "):
        fit.predict(320, 210, x_cosolvent=0.2)


def test_each_point_narrows_an_interval_that_holds_the_truth():
    rows = [(318, 200, 0.02), (328, 240, 0.04), (318, 240, 0.04), (328, 200, 0.02), (318, 200, 0.03)]
    fits = [xlsolub.fit(with_points(*rows[:count]), cosolvent="ethanol") for count in range(len(rows) + 1)]
    low, high = np.array([fit.interval(320, 210, x_cosolvent=0.03) for fit in fits]).T
    assert np.all(np.diff(high / low) < 0)
    assert np.all((low < 3.4 * dye_y(320, 210)) & (3.4 * dye_y(320, 210) < high))


def test_very_many_points_are_averaged_and_still_predict():
    frames = [cosolvent_frame(np.linspace(0, 0.05, 6), noise=0.02 + copy / 1e3) for copy in range(4)]
    fit = xlsolub.fit(pd.concat(frames))
    assert fit.predict(320, 210, x_cosolvent=0.035) == pytest.approx(dye_y(320, 210) * np.exp(25 * 0.035), rel=0.05)


def test_a_fraction_may_be_by_mass():
    fit = xlsolub.fit(PURE, solute=DYE_MW, cosolvent="EtOH")
    assert answer(fit, x_cosolvent="3 wt%") == pytest.approx(answer(fit, x_cosolvent=BY_MOLE), rel=1e-4)
    assert answer(fit, x_cosolvent="3 mol%") == answer(fit, x_cosolvent=0.03)
    for other, match in (
        (xlsolub.fit(cosolvent_frame()), "name"),
        (xlsolub.fit(PURE, cosolvent="other"), "molar mass"),
    ):
        with pytest.raises(xlsolub.InputError, match=match):
            other.predict(320, 210, x_cosolvent="3 wt%")


@pytest.mark.parametrize("data", [block(PURE), [["aspirin"]]])
def test_cells_give_the_range_that_python_does(data):
    fit = xlsolub.fit(PURE if data[1:] else "aspirin", cosolvent="ethanol")
    expected = answer(fit, x_cosolvent="3 wt%")
    with log.collecting() as logged:
        [found] = xlsolub.call("SOLUB_ESTIMATE", data, 320, 210, None, "cosolvent=ethanol; x_cosolvent=3 wt%")
    assert found == pytest.approx(expected)
    assert "ignored" not in " ".join(entry.reason for entry in logged)
    asked = data, 320, 210, None, None, "cosolvent=ethanol", "3 wt%"
    assert xlsolub.call("SOLUB_INTERVAL", *asked)[0] == pytest.approx(expected[1:])
    assert "measure one point" in xlsolub.call("SOLUB_PREDICT", *asked)[0][0].reason


def test_a_library_solute_takes_a_cosolvent(capsys):
    fit = xlsolub.lookup("aspirin", cosolvent="ethanol")
    assert answer(fit) == answer(xlsolub.lookup("aspirin"))
    plant = xlsolub.extraction(fit, 318, 200, 1, 313, 60, x_cosolvent=0.03)
    assert plant.low < plant.co2_flow < xlsolub.extraction(fit, 318, 200, 1, 313, 60).co2_flow
    main(["lookup", "aspirin", "--cosolvent", "ethanol", "--fraction", "3 wt%", "--at", "320", "210"])
    printed = capsys.readouterr().out
    assert all(f"{y:.3g}" in printed for y in answer(fit, x_cosolvent="3 wt%")) and "Measure one point" in printed


@pytest.mark.parametrize(
    ("data", "name", "match"),
    [
        (PURE, "ethanoll", "Did you mean ethanol"),
        (PURE, "3% ethanol", "only a name"),
        (liquid_frame(), "ethanol", "is for CO2"),
        (cosolvent_frame().rename(columns={"x_cosolvent": "methanol (mole fraction)"}), "ethanol", "is methanol"),
    ],
)
def test_a_wrong_cosolvent_is_refused(data, name, match):
    with pytest.raises(xlsolub.InputError, match=match):
        xlsolub.fit(data, cosolvent=name)


def test_cosolvents_fall_into_their_groups():
    groups = {
        "alcohol": ("MeOH", "propan-1-ol", "3-methylbutan-1-ol", "tert-butanol"),
        "hydrocarbon": ("n-hexane", "propane", "toluene", "olive oil", "isooctane"),
        "other": ("acetone", "1,2-ethanediol", "glycerol", "2-methoxyethanol", "dichloromethane", "1,4-dioxane"),
    }
    assert all(cosolvent_named(name).group == group for group, names in groups.items() for name in names)


@needs_reference
def test_rows_with_ethanol_leave_curcumins_interval_in_pure_co2_as_it_was():
    data = cosolvent_data("C001")
    mixed = data.columns["x_cosolvent"] > 0
    pooled = data.take(mixed | (np.arange(len(data)) >= len(data) - len(co2_data("T017"))))
    expected = answer(xlsolub.fit(data.take(np.arange(len(data)) >= len(data) - len(co2_data("T017")))), 318.15, 160)
    assert answer(xlsolub.fit(pooled), 318.15, 160, x_cosolvent=0) == pytest.approx(expected)
    assert expected[2] / expected[0] < 1.07


def test_the_report_gives_the_skew_range(tmp_path):
    report = make_report(PURE.iloc[5:10], DYE_MW, {"cosolvent": "ethanol"})
    assert "With 3 mol% of ethanol" in "".join(report.lines())
    report.write(tmp_path / "report.xlsx")
    form = Form(tmp_path / "report.xlsx", "Calculator")
    for x in (0, 0.03):
        form.type({"T (": 320, "P (": 210, "Cosolvent": x})
        found = [form[label] for label in ("Solubility (", "95% low", "95% high")]
        assert found == pytest.approx(answer(report.analysis.predictor, x_cosolvent=x), rel=0.03)
    assert "an estimate" in form["This state is"]


def test_many_states_at_once_get_the_answers_that_each_gets_alone():
    fit, x = xlsolub.fit(with_points((318, 200, 0.03))), np.linspace(0, 0.04, 600)
    assert np.array(answer(fit, x_cosolvent=x))[:, -1] == pytest.approx(answer(fit, x_cosolvent=0.04), rel=1e-5)
