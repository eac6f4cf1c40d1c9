"""The quick ways give the plain ways' numbers."""

import numpy as np
import pytest

import xlsolub
from xlsolub.fitting.kriging import Kernel, Kriging
from xlsolub.fitting.predictors.members import _shared_terms, design_of, fit_members, member_equations
from xlsolub.problem import make_problem
from xlsolub.properties import co2

STATES = {"T": [308.0, 345.0], "P": [90.0, 400.0], "rho": [660.0, 880.0], "x_cosolvent": [0.01, 0.05]}


@pytest.mark.parametrize("family", ["density", "cosolvent"])
@pytest.mark.parametrize("count", [1, 2])
def test_shared_terms_equal_each_equations_own_derivatives(family, count):
    states = {name: np.array(values[:count]) for name, values in STATES.items()}
    terms, places = _shared_terms(family)
    rows = terms.at(states, count)
    assert places
    for model, equation in member_equations(family).items():
        design = design_of(equation, states)
        assert rows[places[model]] == pytest.approx(np.vstack([design.matrix.T, design.offset]), rel=1e-12), model


def test_members_fitted_together_have_the_variances_of_numpys_fits_one_by_one():
    points = make_problem(xlsolub.example()).points
    kriging, count = Kriging(points, Kernel()), len(points)

    def variance(columns):
        matrix = columns[:, :-1] / np.linalg.norm(columns[:, :-1], axis=0)
        return np.linalg.lstsq(matrix, columns[:, -1])[1][0] / (count - matrix.shape[1])

    members = fit_members(points, points.states, kriging)
    assert [member.model for member in members] == list(member_equations("density"))
    for member in members:
        design = design_of(member.equation, points.states)
        columns = np.column_stack([design.matrix, design.response(points.ln_measured) - design.offset])
        columns *= kriging.weights[:, None]
        assert member.variance == pytest.approx(variance(kriging.whiten(columns)), rel=1e-7)
        assert member.plain_variance == pytest.approx(variance(columns) * (1 + len(member.values) / count), rel=1e-7)


def test_one_density_equals_the_same_among_many_whatever_came_before():
    generator = np.random.default_rng(0)
    T = np.concatenate([generator.uniform(200, 420, 300), generator.normal(co2.TC, 0.3, 200), [np.nan]])
    P = np.concatenate([10 ** generator.uniform(0, 4, 300), generator.normal(co2.PC, 0.5, 200), [100]])
    assert [float(co2.density(*state)) for state in zip(T, P, strict=True)] == pytest.approx(
        co2.density(T, P), rel=1e-12, nan_ok=True
    )
