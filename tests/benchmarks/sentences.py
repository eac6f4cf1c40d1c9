"""Whether each sentence on a fit in CO2 is true of it: the words are read back, and held against its predictions."""

import re
import warnings
from collections import Counter

import numpy as np

import xlsolub
from tests.benchmarks.left_out import benchmark_problems
from xlsolub.presentation.summary import summary_lines
from xlsolub.units import STANDARD

N = r"(\d+(?:\.\d+)?)"


def supported(fit, T, P, units=None):
    """The predictions on a grid, NaN where they are flagged."""
    T, P = np.meshgrid(np.atleast_1d(T), np.atleast_1d(P), indexing="ij")
    return np.where(np.reshape(fit.flags(T, P), T.shape) == "", fit.predict(T, P, units=units), np.nan)


def _crossover(fit):
    cold, hot = fit.domain.isotherm_T[[0, -1]]
    try:
        found = xlsolub.crossover_pressure(fit)
        text, low = found.note, float(found)
        high = float(re.search(f"From there to {N} bar", text)[1])
        yield "the isotherms cross there", np.isclose(fit.predict(cold, low), fit.predict(hot, low), rtol=1e-5, atol=0)
    except xlsolub.InputError as error:
        if not (span := re.search(f"no crossover from {N} to {N} bar", text := str(error))):
            return
        low, high = float((re.search(f"from {N} bar up", text) or span)[1]), float(span[2])
    sign = -1 if "is lower at" in text else 1
    if high - low < 1:
        return
    ln_y = sign * np.log(supported(fit, np.linspace(cold, hot, 25), np.linspace(low + 0.1, high - 0.1, 37)))
    yield "which isotherm is the higher", not (ln_y[-1] < ln_y[0] - 1e-3).any()
    if dip := re.search(f"at {N} bar it (?:falls|rises) by {N}% from {N} to {N} K", text):
        P, per_cent, first, second = map(float, dip.groups())
        change = -sign * 100 * (fit.predict(second, P) / fit.predict(first, P) - 1)
        yield "the size of a step against the trend", abs(change - per_cent) < 1 + 0.03 * per_cent
    else:
        yield "no step against the trend is left unsaid", np.nan_to_num(np.fmax.accumulate(ln_y) - ln_y).max() < 0.04


def _optimum(fit):
    T, P = (np.linspace(*fit.range[name], 23) for name in "TP")
    for units in (None, "g/L"):
        best = xlsolub.best_conditions(fit, units=units)
        yield f"the highest is the highest, in {units or 'y'}", best.y >= 0.999 * np.nanmax(supported(fit, T, P, units))
        for name, word in (("T", "temperature"), ("P", "pressure")):
            for end, side in zip(fit.range[name], ("lowest", "highest"), strict=True):
                said = f"{side} measured {word}" in best.bounded_by
                yield "what bounds the highest", said == (getattr(best, name) == end)
        if "it is a peak" in best.bounded_by:
            around = fit.predict(best.T + np.array([[-0.2], [0], [0.2]]), best.P + np.array([-1, 0, 1]), units=units)
            yield "it is a peak", around.max() <= 1.0001 * best.y


def _summary(fit):
    text = dict(summary_lines(fit, STANDARD))["How well it is known"]
    within = re.search(rf"within −\S+ to \+{N}%", text)
    quoted = float(within[1].replace(",", ""))
    generator = np.random.default_rng(0)
    T, P = (generator.uniform(*fit.range[name], 300) for name in "TP")
    above = (fit.interval(T, P)[1] / fit.predict(T, P) - 1)[np.array(fit.flags(T, P)) == ""]
    yield "the interval is that between the points", abs(100 * np.nanmedian(above) / quoted - 1) < 0.2
    if error := re.search(f"predicted them to {N}%", text):
        yield "the left-out error is within that interval", float(error[1]) <= 1.1 * quoted


def statements(fit):
    """(what is stated, whether it is true)."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return [*_crossover(fit), *_optimum(fit), *_summary(fit)]


def measure():
    made, false = Counter(), {}
    for problem in benchmark_problems():
        for what, is_true in statements(problem.fit()):
            made[what] += 1
            false.setdefault(what, []).extend([] if is_true else [problem.data.name])
    return [
        (f"False: {what}", f"{len(false[what])} of {count} {'; '.join(false[what][:3])}")
        for what, count in made.items()
    ]
