"""What must not matter to a mixture's default fit, and what must only help. The systems are computed and seeded."""

from itertools import pairwise

import numpy as np
import pytest

import xlsolub

PAIR, HEADER = "ethanol + water", ["x1 (mole fraction)", "T (K)", "x"]
F1 = np.linspace(0, 1, 13)


def surface(seed):
    """Redlich-Kister in volume fractions, with a slope in T that changes with composition."""
    random = np.random.default_rng(seed)
    gap, first, second, slope = random.normal([5, 5, -1, 2600], [1.5, 1.5, 1.5, 500])

    def x(f1, T):
        v = 3.2 * f1 / (3.2 * f1 + 1 - f1)
        mixing = v * (1 - v) * (first + second * (2 * v - 1))
        return np.exp(-5 - gap * (1 - v) + mixing - (slope + 2000 * v * (1 - v)) * (1 / T - 1 / 298.15))

    return x


def points(seed, f1=F1, temperatures=(298.15,)):
    f1, T = (axis.ravel() for axis in np.meshgrid(f1, temperatures))
    scatter = np.exp(0.01 * np.random.default_rng(seed).standard_normal(len(T)))
    return np.column_stack([f1, T, surface(seed)(f1, T) * scatter])


def fit_of(rows, header=HEADER, **options):
    return xlsolub.fit([header, *rows.tolist()], **options)


def answers(fit, f1, T=298.15, **others):
    return np.array([fit.predict(T=T, f1=f1, **others), *fit.interval(T=T, f1=f1, **others)])


@pytest.mark.parametrize("ends", [(0, 1), (0.1, 0.9)], ids=["pure ends", "no pure ends"])
@pytest.mark.parametrize("options", [{"solvents": PAIR}, {}, {"solvents": "PEG 400 + water"}], ids=str)
def test_more_compositions_only_help(options, ends):
    medians, asked = [], np.linspace(*ends, 23)[1:-1]
    for count in (3, 4, 5, 6, 7, 9):
        errors, held = [], []
        for seed in range(3):
            fit, truth = fit_of(points(seed, np.linspace(*ends, count)), **options), surface(seed)(asked, 298.15)
            assert not any(fit.flags(f1=asked))
            value, low, high = answers(fit, asked)
            errors.append(np.abs(value / truth - 1).mean())
            held.append((low < truth) & (truth < high))
        medians.append(np.median(errors))
        assert np.mean(held) > 0.87
    assert all(after < max(1.15 * before, 0.02) for before, after in pairwise(medians))  # twice the scatter
    assert medians[-1] < 0.03


def test_more_isotherms_only_help():
    errors, T = [], np.linspace(283.15, 323.15, 9)
    for count in (2, 3, 5, 9):
        fit = fit_of(points(0, F1[::2], np.linspace(T[0], T[-1], count)), solvents=PAIR)
        errors.append(np.abs(fit.predict(T=T[:, None], f1=F1[::2]) / surface(0)(F1[::2], T[:, None]) - 1).mean())
    assert max(errors) < 0.015
    assert errors[-1] < errors[0]


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "rows",
    [points(1, F1[::3]), points(2, F1[1:-2], (288, 298.15, 310)), np.delete(points(3, F1, (288, 310)), [0, 5, 20], 0)],
    ids=["few", "no pure ends", "holes"],
)
def test_order_repeats_and_swapped_solvents_change_nothing(rows, named):
    asked, options = np.array([0.1, 0.45, 0.8]), {"solvents": PAIR} if named else {}
    once = pytest.approx(answers(fit_of(rows, **options), asked), rel=1e-6)
    for same in (rows[::-1], np.tile(rows, (2, 1)), np.vstack([rows, rows[1]])):
        assert answers(fit_of(same, **options), asked) == once
    swapped = np.column_stack([1 - rows[:, 0], rows[:, 1:]])
    assert answers(fit_of(swapped, **({"solvents": "water + ethanol"} if named else {})), 1 - asked) == once


def test_the_basis_and_the_unit_change_nothing_with_many_points():
    rows = points(4, F1, (288, 298.15, 310))
    f1, T, x = rows.T
    grams = 46.069 * f1 + 18.015 * (1 - f1)
    by_mass = np.column_stack([46.069 * f1 / grams, T, 100 * x / (1 - x) * 200 / grams])
    other = fit_of(by_mass, ["w1 (mass fraction)", "T (K)", "Solubility (g/100 g solvent)"], solute=200, solvents=PAIR)
    w1 = xlsolub.convert_fractions(0.45, "mole", "mass", PAIR)[0]
    expected = answers(fit_of(rows, solvents=PAIR), 0.45)
    assert answers(other, w1, units="mole fraction") == pytest.approx(expected, rel=1e-3)


def test_with_unnamed_solvents_the_size_of_the_unit_changes_nothing():
    rows = points(5, F1[::3])
    fits = [fit_of(rows * [1, 1, size], ["f1", "T (K)", unit]) for size, unit in ((1e3, "S (g/L)"), (1e6, "S (mg/L)"))]
    assert answers(fits[1], 0.4, units="g/L") == pytest.approx(answers(fits[0], 0.4))


def test_it_stays_between_its_neighbours_where_the_curve_is_steep():
    rows = points(6, np.array([0, 0.02, 0.05, 0.3, 0.6, 1]))
    assert rows[0, 2] < fit_of(rows, solvents=PAIR).predict(f1=0.01) < rows[1, 2]


def test_thousands_of_points_all_count():
    rows = points(7, np.linspace(0, 1, 60), np.linspace(283, 323, 20))
    assert fit_of(rows, solvents=PAIR).predict(T=300, f1=F1) == pytest.approx(surface(7)(F1, 300), rel=0.02)


@pytest.mark.parametrize("options", [{"solvents": "ethanol + acetone + water"}, {}], ids=["named", "unnamed"])
def test_three_solvents_from_few_points_to_many(options):
    def x(f1, f2):
        """Redlich-Kister in volume fractions."""
        volumes = np.array([58.7 * f1, 74.0 * f2, 18.1 * (1 - f1 - f2)])
        v1, v2, v3 = volumes / volumes.sum(axis=0)
        return np.exp(-4.5 * v1 - 4 * v2 - 9 * v3 + v1 * v2 + 4 * v1 * v3 + 5 * v2 * v3 + 5 * v1 * v2 * v3)

    errors, asked = [], np.random.default_rng(0).dirichlet(np.ones(3), 30).T[:2]
    for steps in (2, 3, 5):
        grid = np.array([(i, j) for i in range(steps + 1) for j in range(steps + 1 - i)]) / steps
        rows = np.column_stack([grid, np.abs(1 - grid.sum(axis=1)), x(*grid.T)])
        fit = fit_of(rows, ["f1", "f2", "f3", "x"], basis="mole", **options)
        value, low, high = answers(fit, asked[0], None, f2=asked[1])
        errors.append(np.abs(value / x(*asked) - 1).mean())
        assert np.mean((low < x(*asked)) & (x(*asked) < high)) > 0.87
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.05


@pytest.mark.parametrize("position", [13, 19, 25], ids=["solvent 2", "a mixture", "solvent 1"])
def test_a_doubled_point_is_named_and_the_yield_is_also_given_without_it(position):
    rows = points(8, F1, (288, 310))
    f1, T, x = rows[position]
    rows[position, 2] *= 2
    fit = fit_of(rows, solvents=PAIR)
    assert [f"row {position + 2}" in warning for warning in fit.warnings] == [True]
    low, high = fit.interval(T=T, f1=f1)
    assert low < x < high
    with pytest.warns(UserWarning) as caught:
        xlsolub.crystal_yield(fit, 310, 288, f1)
    assert any(f"rests on row {position + 2}" in str(one.message) for one in caught)
