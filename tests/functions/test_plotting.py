"""The cell functions that lay out tables and charts."""

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame, flat
from xlsolub import CellError, call

FRAME = dye_frame(noise=0.03)
DATA = block(FRAME)


def series(grid):
    """{name: its five columns, less their empty cells}."""
    columns = [[cell for cell in column if cell != ""] for column in zip(*grid[2:], strict=True)]
    return {name: columns[n : n + 5] for n, name in enumerate(grid[1]) if name}


@pytest.mark.parametrize("size", [(3, 2), (60, 30)])
def test_a_table_is_cut_or_padded_to_its_size(size):
    whole, sized = call("SOLUB_POINTS", DATA), call("SOLUB_TABLE", DATA, "points", *size)
    assert (len(sized), *{len(row) for row in sized}) == size
    assert sized[0][0] == len(whole)
    kept = [row[: size[1]] for row in whole[: size[0] - 1]]
    assert [cell for cell in flat(sized[1:]) if cell != ""] == flat(kept)


def test_a_table_holds_reasons_in_place_of_errors():
    T = [[320], [400]]
    (good,), (bad,) = call("SOLUB_PREDICT", DATA, T, 200)
    found = call("SOLUB_TABLE", DATA, "SOLUB_PREDICT", 3, 2, T, 200, "", "", "", [[None], [None]])
    assert [row[0] for row in found] == [2, good, bad.reason]
    failed = call("SOLUB_TABLE", DATA, "FIT", 2, 3, "chrastel")
    assert (failed[0][0], "".join(failed[0][1:]), failed[1]) == (
        0,
        call("SOLUB_FIT", DATA, "chrastel")[0][0].reason,
        [""] * 3,
    )
    for name in ("TABLE", "CO2_DENSITY", "RANKS"):
        assert "is not a function that takes data" in call("SOLUB_TABLE", DATA, name, 2, 2)[0][1]


def test_a_table_puts_the_data_in_their_place_and_tells_its_warnings():
    assert call("SOLUB_TABLE", DATA, "PLAN", 4, 3, 2, 308, 338, 100, 300)[1:] == call(
        "SOLUB_PLAN", 2, 308, 338, 100, 300, DATA
    )
    assert "Extrapolated" in call("SOLUB_TABLE", DATA, "PREDICT", 2, 2, 345, 200, "", "", "extrapolate=yes")[0][1]


def test_a_long_text_runs_on_within_excels_limit():
    longest = max((row[1] for row in call("SOLUB_SUMMARY", "caffeine")), key=len)
    found = call("SOLUB_TABLE", "caffeine", "SUMMARY", 20, 5)
    assert len(longest) > 255 >= max(len(str(cell)) for cell in flat(found))
    assert longest in ["".join(map(str, row[1:])) for row in found]


@pytest.mark.parametrize("size", [(1, 5), (5, 2.5), (1e4, 1e4), ("many", 2)])
def test_an_impossible_size_is_refused(size):
    assert isinstance(call("SOLUB_TABLE", DATA, "RANK", *size)[0][0], CellError)


def test_isotherms_tell_the_sources_and_the_left_out_points():
    frame = FRAME.assign(Lab=["B" if n % 5 == 0 else "A" for n in range(20)], **{"Use?": ["yes"] * 13 + ["no"] * 7})
    grid = call("SOLUB_CHART", block(frame), "isotherms", "", DYE_MW, "units=C, MPa, mg/kg")
    assert grid[0][:2] + grid[0][3:4] == ["P (MPa)", "y (mg/kg)", "● A   ■ B   ○ left out"]
    found = series(grid)
    x, y, markers, curve_x, _ = found["54.85 °C"]
    assert (x, markers, curve_x[-1]) == (pytest.approx([12, 16, 20, 24, 28]), [2, 1, 1, "left out", "left out"], 20)
    assert y == pytest.approx(1e6 * FRAME.y[10:15] * DYE_MW / 44.01, rel=1e-4)
    assert found["64.85 °C"][2:] == [["left out"] * 5, [], []]


def test_no_isotherm_is_dropped_in_silence():
    temperatures = range(308, 356, 4)
    grid = call("SOLUB_CHART", block(dye_frame(temperatures)), "deviations", "chrastil")
    missing = {f"{T} K" for T in temperatures} - set(series(grid))
    assert len(missing) == 2
    assert all(name in grid[0][3] for name in missing)


def test_every_point_of_three_solvents_is_drawn():
    shares = [(a / 4, b / 4) for a in range(5) for b in range(5 - a)]
    rows = [
        ["T (K)", "f1", "f2", "f3", "x"],
        *([298, a, b, 1 - a - b, 0.01 * np.exp(1.1 * a + 3 * b * b)] for a, b in shares),
    ]
    found = series(call("SOLUB_CHART", rows, "isotherms"))
    assert sorted({y for one in found.values() for y in one[1]}) == pytest.approx(sorted(row[-1] for row in rows[1:]))
    assert found["298 K, all three solvents"][3] == []


def test_the_librarys_computed_points_never_pass_for_measured():
    assert all(not x and curve for x, _, _, curve, _ in series(call("SOLUB_CHART", "aspirin", "isotherms")).values())
    for name, *more in (("POINTS",), ("CURVES",), ("CHART", "deviations"), ("CHART", "aard", "blend")):
        assert "no points" in call(f"SOLUB_{name}", "aspirin", *more)[0][0].reason
    assert "Measured solubility" not in flat(call("SOLUB_SUMMARY", "aspirin"))


def test_aard_by_isotherm_and_pooled_parity_agree_with_the_fits():
    fit = xlsolub.fit(DATA, "chrastil")
    grid = call("SOLUB_CHART", DATA, "aard", "chrastil pr_vdw1")
    assert series(grid)["chrastil"][1] == pytest.approx(np.abs(fit.deviations).reshape(4, 5).mean(axis=1))
    assert grid[0][3] == "Not fitted: pr_vdw1."
    rows = [["Solute", *DATA[0]], *([name, T, P, y * k] for name, k in (("A", 1), ("B", 50)) for T, P, y in DATA[1:])]
    pooled = call("SOLUB_CHART", [*rows, ["C", 308, 120, 1e-5]], "parity", "chrastil")
    assert series(pooled)["B"][1] == pytest.approx(50 * fit.calculated)
    assert pooled[0][3] == f"2 solutes, 40 points: AARD {fit.aard:.3g}%. Not fitted: C."


def test_the_curves_of_an_extraction_pass_through_its_answer():
    _, _, _, P, flow = series(call("SOLUB_CHART", DATA, "extraction", "", DYE_MW, "", [5, None, None, 0.5]))["328 K"]
    assert flow[-1] == pytest.approx(call("SOLUB_EXTRACTION", DATA, 328, P[-1], 5, None, None, 0.5, DYE_MW)[6][1])
    for kind, reason in (("extraction", "Give plant"), ("pie", "Choose from isotherms")):
        assert reason in call("SOLUB_CHART", DATA, kind)[0][0].reason
