"""Just inside and just outside each limit, the workbook answers as Python does, or refuses as Python does."""

import warnings

import numpy as np
import pytest

import xlsolub
from tests.reports.no_install.filling import Filling, PlainBlend, in_formualizer
from tests.reports.no_install.test_library_and_liquids import FRAME, MODEL, in_liquids, looked_up
from tests.support import dye_frame
from xlsolub.fitting.states import allowed_range
from xlsolub.problem import make_problem
from xlsolub.properties import co2

NEAR = 1e-4


def around(*limits):
    return [limit + side * NEAR for limit in limits for side in (-1, 1)]


def pythons(fit, *, extrapolates=False, **state):
    """The value and its interval, or None where Python refuses, or warns that the data do not support it."""
    with warnings.catch_warnings(action="ignore"):
        if not extrapolates:
            warnings.filterwarnings("error", "Not supported by the data")
        try:
            return [fit.predict(**state), *fit.interval(**state)]
        except (xlsolub.InputError, Warning):
            return None


def assert_same(book, sheet, expected, state):
    shown = book.beside(sheet, "Solubility")[:3]
    assert not book.errors, state
    assert shown == (pytest.approx(expected, rel=1e-6) if expected else ["outside the data"] * 3), state
    return bool(expected)


def test_the_limits_of_fitted_points_in_co2():
    frame = dye_frame(noise=0.03).drop(index=[4, 15])  # so that the density has limits of its own
    fit, blend = xlsolub.fit(frame, "chrastil"), PlainBlend(make_problem(frame).points)
    T, P, rho = (around(*allowed_range(name, *fit.range[name])) for name in ("T", "P", "rho"))
    states = [(one, 200) for one in T] + [(318, one) for one in P]
    states += [(at, float(co2.pressure(at, one))) for at, one in zip((338, 338, 308, 308), rho, strict=True)]
    answered = []
    for T, P in states:
        book = in_formualizer(Filling(frame.to_numpy().tolist(), {"xlsolub_T": T, "xlsolub_P": P}))
        state = {"T": np.array([T]), "P": np.array([P]), "rho": co2.density([T], [P])}
        ends = blend.ln_predicted(state) + np.array([0, -1, 1]) * blend.ln_half_width(state, 0.95)
        answered.append(assert_same(book, "CO2 answers", pythons(fit, T=T, P=P) and np.exp(ends).tolist(), (T, P)))
    assert answered == [False, True, True, False] * 3


def test_the_limits_in_liquids():
    answered = []
    for frame in (FRAME, FRAME[FRAME.f1.between(0.1, 0.9)]):
        fit = xlsolub.fit(frame, MODEL)
        T, f1 = (allowed_range(name, *fit.range[name]) for name in ("T", "f1"))
        for state in [(one, 0.4) for one in around(*T)] + [(303, one) for one in (*around(*np.clip(f1, 0, 1)), 0, 1)]:
            expected = pythons(fit, T=state[0], f1=state[1])
            answered.append(assert_same(in_formualizer(in_liquids(frame, *state)), "Liquid answers", expected, state))
    assert sum(answered) == 10


def test_the_limits_of_the_library():
    fit = xlsolub.lookup("caffeine")
    T, rho = fit.entry.domain["T"], fit.entry.domain["rho"]
    states = [(one, 250) for one in around(*T)] + [(320, float(co2.pressure(320, one))) for one in around(*rho)]
    answered = []
    for T, P in states:
        book = in_formualizer(Filling(inputs=looked_up("caffeine", T, P)))
        answered.append(assert_same(book, "Library", pythons(fit, extrapolates=True, T=T, P=P), (T, P)))
    assert answered == [False, True, True, False] * 2


def test_the_limits_of_the_density_and_the_critical_temperature():
    states = [(T, P) for T in around(co2.T_MIN, co2.T_MAX) for P in (1, 5.5)]
    states += [(400, P) for P in (0, NEAR, *around(co2.P_MAX))] + [(230, P) for P in (660, 690)]
    states += [(T, P) for T in (304.1282, *around(304.1282)) for P in (1, 60, 73, 75, 200, 1000)]
    book = in_formualizer(Filling([[*state, 1e-5] for state in states]))
    expected = [float(co2.density(*state)) for state in states]
    fluid = [state for state, rho in zip(states, expected, strict=True) if np.isfinite(rho)]
    refused = [any(word in str(one) for word in ("freezes", "limit", "zero", "solid")) for one in book.remarks()]
    assert [state for state, no in zip(states, refused, strict=False) if not no] == fluid and not book.errors
    # The one known difference: above about 1,400 kg/m³, a term of the equation overflows a spreadsheet's numbers.
    densest = 400, co2.P_MAX - NEAR
    assert "could not be found" in book.remarks()[states.index(densest)]
    fluid.remove(densest)
    book = in_formualizer(Filling([[*state, 1e-5] for state in fluid], {("CO2 data", "Accept warnings"): "yes"}))
    assert not book.status().startswith("No results"), book.status()
    assert [row[3] for row in book.points()[: len(fluid)]] == pytest.approx(co2.density(*np.transpose(fluid)), rel=1e-7)
    assert not book.errors
