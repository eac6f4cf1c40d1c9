"""Finds the blend's constants on half of the papers, one constant at a time, from a short list of values."""

from functools import cache

import numpy as np

from tests.benchmarks.left_out import PlainBlend, benchmark_problems, run_tests, summary
from xlsolub.fitting.kriging import Kernel
from xlsolub.fitting.predictors.blend import Blend, Hyperparameters

CHOICES = {
    "T": (25.0, 15.0, 40.0),
    "rho": (350.0, 200.0, 600.0),
    "ln_P": (0.5, 0.3, 0.8),
    "sill": (20.0, 10.0, 40.0),
    "anchor_share": (1 / 3, 0.0, 0.5),
    "anchor_tolerance": (30.0, 8.0, 100.0),
}


def measure():
    problems = benchmark_problems(half=0)
    plain = summary([run_tests(problem, PlainBlend) for problem in problems])

    @cache
    def loss(values):
        """The mean ln AARD, among recipes whose intervals hold 90% and are 5% narrower than the plain blend's."""
        hyperparameters = Hyperparameters(Kernel(*values[:3], sill=values[3]), *values[4:])
        results = [
            run_tests(p, lambda points, p=p: Blend(points, p.solute, p.options, hyperparameters)) for p in problems
        ]
        unfit = any(inside < 0.9 or half > 0.95 * plain[t][2] for t, (_, inside, half) in summary(results).items())
        return unfit, np.mean([np.log(missed.aard) for result in results for missed in result.values()])

    best = tuple(values[0] for values in CHOICES.values())
    for position, values in enumerate(CHOICES.values()):
        best = min(((*best[:position], value, *best[position + 1 :]) for value in values), key=loss)
    return [(name, f"{value:.3g}") for name, value in zip(CHOICES, best, strict=True)]
