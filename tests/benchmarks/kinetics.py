"""Extraction curves: how well each model fits, how quickly beside lmfit, and the scale-up at another flow."""

import time
from contextlib import suppress
from itertools import permutations

import lmfit
import numpy as np

import xlsolub
from tests.support import reference_table
from xlsolub.design.kinetics import free_values, residuals
from xlsolub.errors import NoSolutionError
from xlsolub.models.kinetics import KINETIC_MODELS


def runs():
    return [rows for _, rows in reference_table("co2/extraction_curves.csv").groupby("curve_id")]


def cells(run):
    return [["Time (min)", "Extract (g)"], *run[["t_min", "extract_g"]].to_numpy().tolist()]


def through_lmfit(run):
    """The same residuals, from the same first guesses."""
    model, (t, extract) = (
        KINETIC_MODELS["sovova"],
        (run[name].to_numpy() / run[name].max() for name in ("t_min", "extract_g")),
    )
    for guess in model.initial_guesses((extract[t > 0] / t[t > 0]).max()):
        start = free_values(model, guess)
        free = lmfit.create_params(**{f"p{n}": value for n, value in enumerate(start)})
        with np.errstate(all="ignore"):
            lmfit.minimize(
                lambda p, s=start: residuals(np.array(list(p.valuesdict().values())), model, s, t, extract), free
            )


def scale_up_errors():
    """Each run predicts the others at its T and P, at equal CO2 per kg of feed."""
    for one, other in permutations([run for run in runs() if run.material.iloc[0] == "chamomile"], 2):
        (*state, flow), (*other_state, other_flow) = (
            run[["T_K", "P_bar", "co2_g_min"]].iloc[0] for run in (one, other)
        )
        if state == other_state:
            t = other.t_min.to_numpy() * other_flow / flow
            measured = t <= one.t_min.max()
            predicted = xlsolub.fit_kinetics(cells(one)).predict(t[measured])
            yield 100 * np.abs(predicted / other.extract_g.to_numpy()[measured] - 1).mean()


def half_run_factors(within_half=False):
    """How far the time from the first half of a run is from that of the whole: to 90%, or to a yield in that half."""
    for run in runs():
        half = run[run.t_min <= run.t_min.max() / 2]
        if len(half) < 6:
            continue
        fits = [xlsolub.fit_kinetics(cells(one)) for one in (half, run)]
        with suppress(NoSolutionError):
            times = [one.time_to(0.9 * (half.extract_g.max() / one.extractable if within_half else 1)) for one in fits]
            yield max(times) / min(times)


def measure():
    for model in KINETIC_MODELS:
        aards = [xlsolub.fit_kinetics(cells(run), model).aard for run in runs()]
        yield f"{model}: median and worst AARD of {len(aards)} curves", f"{np.median(aards):.2f}%, {max(aards):.1f}%"
    errors = list(scale_up_errors())
    yield f"Another flow: median and worst AARD of {len(errors)} pairs", f"{np.median(errors):.0f}%, {max(errors):.0f}%"
    for what, within_half in (("90% of the plateau", False), ("a measured yield", True)):
        found = list(half_run_factors(within_half))
        yield (
            f"Half a run: factor in the time to {what}, {len(found)} curves",
            f"{np.median(found):.2f}, {max(found):.2f}",
        )
    times = []
    for work in (lambda run: xlsolub.fit_kinetics(cells(run)), through_lmfit):
        start = time.process_time()
        for run in runs():
            work(run)
        times.append(time.process_time() - start)
    yield "Sovová's model, with reading: times as fast as lmfit", f"{times[1] / times[0]:.1f}"
