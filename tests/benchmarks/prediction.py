"""The blend and the single models on left-out points, and the report's calculator."""

import numpy as np
from scipy.interpolate import interpn

import xlsolub
from tests.benchmarks.left_out import TESTS, PlainBlend, benchmark_problems, run_tests, summary
from tests.support import co2_data, co2_systems
from xlsolub.fitting.predictors.blend import Blend
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.states import query_like
from xlsolub.models.catalogue import select_models
from xlsolub.reports.report.grid import make_grid


def blend_summary(problems):
    return summary([run_tests(p, lambda points, p=p: Blend(points, p.solute, p.options)) for p in problems])


def model_summary(problems, model):
    return summary(
        [run_tests(p, lambda points, p=p: EquationFit(model, points, p.solute, p.options)) for p in problems]
    )


def calculator_hits(fit):
    """The share of random states in the measured range at which the stored grid is trusted and within 1%."""
    grid, generator = make_grid(fit), np.random.default_rng(0)
    given = {name: generator.uniform(*fit.range[name], 2000) for name in grid.axes}
    states = query_like(fit.points, given).states
    cell = tuple(np.searchsorted(grid.axes[name], given[name]) - 1 for name in grid.axes)
    error = interpn(list(grid.axes.values()), grid.values[0], tuple(given.values())) - fit.ln_predicted(states)
    return np.delete(grid.trusted[cell] & (np.abs(np.expm1(error)) < 0.01), list(fit.validity(states))).mean()


def _calculators():
    hits = np.array(
        [calculator_hits(xlsolub.fit(data)) for data in map(co2_data, co2_systems().index) if len(data) > 3]
    )
    return "Systems whose calculator is within 1% at 99% of states", f"{(hits >= 0.99).sum()} of {len(hits)}"


def _row(found, column, digits):
    return "  ".join(f"{found[test][column]:6.{digits}f}" for test in TESTS)


def measure():
    problems, unseen = benchmark_problems(), benchmark_problems(half=1)
    rows = [("Test", "  ".join(f"{test:>6}" for test in TESTS))]
    for label, chosen in ((f"all {len(problems)} systems", problems), (f"the {len(unseen)} not tuned on", unseen)):
        blend, plain = blend_summary(chosen), summary([run_tests(problem, PlainBlend) for problem in chosen])
        singles = {model.id: model_summary(chosen, model) for model in select_models(["density"])}
        best = {test: min(singles, key=lambda name, test=test: singles[name][test][0]) for test in TESTS}
        rows += [
            (f"Blend, median AARD (%), {label}", _row(blend, 0, 1)),
            ("  inside its 95% interval", _row(blend, 1, 3)),
            ("  median half-width in ln y", _row(blend, 2, 2)),
            ("  a plain inverse-variance blend", _row(plain, 0, 1)),
            ("    its median half-width", _row(plain, 2, 2)),
            ("  Chrastil", _row(singles["chrastil"], 0, 1)),
            ("  Belghait", _row(singles["belghait"], 0, 1)),
            ("  the best model on each test", _row({test: singles[best[test]][test] for test in TESTS}, 0, 1)),
            ("  which is", ", ".join(best.values())),
        ]
    return [*rows, _calculators()]
