"""The tables of a solubility paper. Every point here is computed."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlsolub
from tests.support import block, liquid_frame
from xlsolub import InputError, call, cli
from xlsolub.presentation.figures.ternary import ternary_figure
from xlsolub.reports.reporting import make_report
from xlsolub.units import units_for

R, T = 8.314462618, np.linspace(283.15, 323.15, 9)
LINES = {"ethanol": (4.0, -2400), "acetone": (3.0, -1900), "toluene": (5.0, -3400), "water": (1.0, -3300)}
SCATTER = np.exp(0.01 * np.sin(7.0 * np.arange(9)))
LONG = pd.concat(
    pd.DataFrame({"Solvent": name, "T (K)": T, "x (mole fraction)": np.exp(A + B / T) * SCATTER})
    for name, (A, B) in LINES.items()
)
ETHANOL = LONG[LONG.Solvent == "ethanol"]
X = ETHANOL["x (mole fraction)"].to_numpy()
SOLUTE = {"Tm": 440, "Hfus": 27.0, "Mw": 180}
EVERY = ["vant_hoff", "apelblat", "lambda_h", "ideal", "wilson", "nrtl", "nrtl_t"]


def test_each_row_is_what_a_fit_of_that_series_gives():
    found = xlsolub.correlate(LONG.iloc[:-2], solute=SOLUTE)  # the last series is shorter
    assert found.model.tolist() == EVERY * 4
    for row in found[found.series.isin(["ethanol", "water"])].itertuples():
        own = LONG.iloc[:-2].query("Solvent == @row.series")
        fit = xlsolub.fit(own, row.model, SOLUTE)
        assert row.calculated == pytest.approx(fit.calculated, rel=1e-4)
        assert row.rmsd == pytest.approx(np.sqrt(np.mean((np.array(row.calculated) - own.iloc[:, 2]) ** 2)))
    assert list(found.params[0].values()) == pytest.approx(np.polyfit(1 / T, np.log(X), 1)[::-1])


def test_the_models_follow_the_properties_which_may_be_columns():
    plain = xlsolub.correlate(LONG)
    assert set(plain.model) == {"vant_hoff", "apelblat"}
    assert any("melting point" in note for note in plain.attrs["notes"])
    columns = ETHANOL.assign(**{"Tm (°C)": 166.85, "Hfus (J/mol)": 27000})
    expected = xlsolub.fit(ETHANOL, "nrtl", SOLUTE).params
    assert xlsolub.correlate(columns, "nrtl").params[0] == pytest.approx(expected, rel=1e-5)
    assert xlsolub.fit(columns, "nrtl").params == pytest.approx(expected, rel=1e-5)
    with pytest.raises(InputError, match="give Tm"):
        xlsolub.correlate(LONG, "nrtl")
    with pytest.raises(InputError, match="not an equation in T alone"):
        xlsolub.correlate(LONG, "chrastil")


def test_the_absolute_objective_is_least_squares_on_x():
    from scipy.optimize import curve_fit

    peer = curve_fit(lambda T, A, B: np.exp(A + B / T), T, X, [4, -2400], xtol=1e-14, ftol=1e-14)[0]
    found = xlsolub.correlate(ETHANOL, "vant_hoff", objective="absolute")
    assert list(found.params[0].values()) == pytest.approx(peer, rel=1e-6)


@pytest.mark.parametrize("model", ["lambda_h", "wilson", "nrtl"])
def test_the_absolute_objective_has_the_least_rmsd(model):
    """With a slope far under the ideal one, where a constant of Wilson's runs off."""
    flat = ETHANOL.assign(**{"x (mole fraction)": np.exp(1 - 1700 / T) * SCATTER})
    rmsd = {
        name: xlsolub.correlate(flat, model, SOLUTE, name).rmsd[0] for name in ("log", "aard", "relative", "absolute")
    }
    assert min(rmsd, key=rmsd.get) == "absolute"


def test_curves_are_reported_where_a_screen_cannot_be():
    by_mass = LONG.rename(columns={"x (mole fraction)": "S (g/g solvent)"})
    said = "\n".join(make_report(by_mass, model="apelblat").lines())
    assert "Apelblat: ln(x)" in said
    assert "give Mw" in said


def test_dissolution_is_van_t_hoffs_line_at_the_harmonic_mean():
    from scipy.stats import linregress

    mean = len(T) / (1 / T).sum()
    line = linregress(1 / T - 1 / mean, np.log(X))
    H, G = -R * line.slope / 1000, -R * mean * line.intercept / 1000
    row = xlsolub.dissolution(LONG, units="C").iloc[0]
    found = [row.T_mean, row.enthalpy, row.gibbs, row.entropy, row.zeta_H, row.zeta_TS, row.enthalpy_error, row.r2]
    share = H / (H + abs(H - G))
    expected = [mean - 273.15, H, G, 1000 * (H - G) / mean, share, 1 - share, R * line.stderr / 1000, line.rvalue**2]
    assert found == pytest.approx(expected)


def test_a_table_by_mass_is_converted_or_refused():
    by_mass = pd.DataFrame({"Solvent": "ethanol", "T (K)": T, "S (g/kg solvent)": 1000 * X / (1 - X) * 180 / 46.069})
    assert xlsolub.dissolution(by_mass, 180).gibbs[0] == pytest.approx(xlsolub.dissolution(ETHANOL).gibbs[0])
    assert xlsolub.correlate(by_mass, "apelblat", 180, units="data").measured[0] == pytest.approx(by_mass.iloc[:, 2])
    with pytest.raises(InputError, match="give Mw"):
        xlsolub.dissolution(by_mass)
    with pytest.warns(UserWarning, match="stays in"):
        assert xlsolub.correlate(by_mass).unit[0] != "mole fraction"


def test_a_mixture_has_a_series_for_each_composition_however_it_was_weighed_out():
    frame = liquid_frame(noise=0.01)
    inside = frame.f1.between(0.01, 0.99)
    weighed = frame.assign(f1=frame.f1 + inside * 1e-3 * np.sin(np.arange(len(frame))))
    assert xlsolub.dissolution(weighed).enthalpy.tolist() == pytest.approx(xlsolub.dissolution(frame).enthalpy.tolist())
    assert len(xlsolub.dissolution(weighed)) == frame.f1.nunique()


def test_no_series_is_dropped_in_silence():
    short = pd.concat([ETHANOL, LONG[LONG.Solvent == "water"].head(3), LONG[LONG.Solvent == "toluene"].head(1)])
    found = xlsolub.correlate(short, "apelblat")
    assert np.isnan(found.aard[1])
    assert "needs more than 3 points" in found.remark[1]
    assert any("'toluene'" in note for note in found.attrs["notes"])


def test_forms_and_solutes_stay_apart_and_share_no_melting_point():
    two = pd.concat([ETHANOL.assign(Solute="A"), ETHANOL.assign(Solute="B")])
    assert xlsolub.dissolution(two).series.tolist() == ["A in ethanol", "B in ethanol"]
    assert len(xlsolub.dissolution(pd.concat([ETHANOL.assign(Form="I"), ETHANOL.assign(Form="II")]))) == 2
    with pytest.raises(InputError, match="of one only"):
        xlsolub.correlate(two, solute=SOLUTE)


def test_the_cells_give_pythons_tables():
    expected, data = xlsolub.correlate(LONG, ["apelblat", "nrtl"], SOLUTE), block(LONG)
    cells = call("SOLUB_CORRELATE", data, "apelblat, nrtl", "Tm=440; Hfus=27")
    assert [row[2] for row in cells[1:]] == pytest.approx(expected.aard.tolist())
    assert call("SOLUB_NRTL", T[0], cells[2][5:7], 440, 27) == [[pytest.approx(expected.calculated[1][0])]]
    points = call("SOLUB_CORRELATE", data, "apelblat", None, "units=C", "points")
    assert points[1] == ["ethanol", 10, pytest.approx(X[0]), pytest.approx(expected.calculated[0][0])]
    assert call("SOLUB_DISSOLUTION", data)[1][2] == pytest.approx(xlsolub.dissolution(LONG).enthalpy[0])


@pytest.mark.parametrize("model", [None, "apelblat"])
def test_a_wide_table_gives_the_whole_report_in_one_orientation(tmp_path, model):
    wide = LONG.pivot(index="T (K)", columns="Solvent", values="x (mole fraction)").reset_index()
    report = make_report(wide, SOLUTE, {"objective": "absolute"} if model else {}, model)
    report.write(tmp_path / "report.xlsx")
    shown = [sheet for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") if sheet.sheet_state == "visible"]
    assert {"Routes", "Correlation", "Model constants", "Calculated", "Dissolution"} < {sheet.title for sheet in shown}
    assert len({sheet.page_setup.orientation for sheet in shown}) == 1
    rows = json.loads(json.dumps(report.as_json(), allow_nan=False))["correlation"]
    assert [row["model"] for row in rows] == ([model] if model else EVERY) * 4
    assert "Apelblat: ln(x)" in "\n".join(report.lines())


def test_a_mixtures_report_and_a_batch_have_the_tables(tmp_path):
    frame = liquid_frame(noise=0.01)
    assert make_report(frame, model="vant_hoff").write(tmp_path / "one.xlsx")[0] == "Correlation"
    LONG.to_csv(tmp_path / "long.csv", index=False)
    assert cli.main(["batch", str(tmp_path / "long.csv"), "--solute", "Tm=440", "--out", str(tmp_path / "b.xlsx")]) == 0
    rows = list(openpyxl.load_workbook(tmp_path / "b.xlsx")["Calculated"].values)
    assert rows[2][2:6] == ("Measured", "van't Hoff", "Apelblat", "λh")
    assert len(rows) == 3 + len(LONG)


def test_a_ternary_diagrams_lines_are_where_the_fit_has_their_value():
    shares = [(a / 4, b / 4, 1 - (a + b) / 4) for a in range(5) for b in range(5 - a)]
    rows = [[*f, float(np.exp(np.dot(f, [-3, -5, -8]) + f[0] * f[1]))] for f in shares]
    fit = xlsolub.fit([["f1", "f2", "f3", "x"], *rows], "jouyban_acree", terms=1)
    figure = ternary_figure(fit, units_for(fit, None))
    assert sum(len(one.x) for one in figure.series) == len(rows)
    for one in figure.series[1:]:
        drawn = np.isfinite(one.curve_x)
        f1 = one.curve_y[drawn] / np.sin(np.pi / 3)
        f2 = 1 - one.curve_x[drawn] - f1 / 2
        assert drawn.sum() > 5
        assert np.exp(-3 * f1 - 5 * f2 - 8 * (1 - f1 - f2) + f1 * f2) == pytest.approx(
            float(one.name.split()[0]), rel=2e-3
        )
