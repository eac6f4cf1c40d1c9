"""Speed, as ratios to peers in the same run. Each time is the best of several, and no fit comes from a cache."""

import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from pathlib import Path

import lmfit
import numpy as np
import pandas as pd

import xlsolub
from tests.eos_support import CHLOROPHENOLS, thermo_fit_of_trichlorophenol
from tests.support import REFERENCE, ROOT, block, co2_data, dye_frame
from xlsolub.models.catalogue import select_models
from xlsolub.models.model import Setup
from xlsolub.problem import make_problem
from xlsolub.properties import co2
from xlsolub.reading.example import co2_example

PARAMS = [[-44.0], [8.0], [-7000.0]]
# Runs a command, and prints its peak memory in MB. getrusage would count the parent's too.
_WITH_PEAK = """import sys; from xlsolub.cli import main; assert main(sys.argv[1:]) == 0
print(int(open('/proc/self/status').read().partition('VmHWM:')[2].split()[0]) / 1e3)"""


def best_times(*jobs, repeat=15, timer=time.process_time):
    """The jobs take turns, so that a busy moment slows them alike."""
    return np.min([[timeit.timeit(job, timer=timer, number=1) for job in jobs] for _ in range(repeat)], axis=0)


def python(*arguments):
    return subprocess.run(
        [sys.executable, "-c", *arguments], check=True, capture_output=True, text=True, cwd=ROOT
    ).stdout


def ranking():
    data = co2_example()
    problem = make_problem(data)
    designs = [m.build(Setup(problem.solute)).design(problem.points.states) for m in select_models(["linear"])]

    def by_lmfit():
        for design in designs:
            target = design.response(problem.points.ln_measured) - design.offset
            matrix = design.matrix / np.linalg.norm(design.matrix, axis=0)
            parameters = lmfit.create_params(**{f"a{i}": 1.0 for i in range(matrix.shape[1])})
            lmfit.minimize(lambda p, X=matrix, z=target: X @ list(p.valuesdict().values()) - z, parameters)

    def ranking_alone():
        xlsolub.rank(data, models="linear")

    def finding_densities():
        co2._one_density.cache_clear()
        ranking_alone()

    first, ours, peer = best_times(finding_densities, ranking_alone, by_lmfit, repeat=40)
    for label, seconds in (("both given the densities", ours), ("finding ours anew", first)):
        yield (
            f"Rank {len(designs)} linear models, beside lmfit: {label}",
            f"{peer / seconds:.1f} times faster ({1e3 * seconds:.1f} ms)",
        )


def equation_of_state():
    label = "A pr_vdw1 fit of 24 points, beside thermo and scipy"
    if not REFERENCE.is_dir():
        yield label, "skipped: it needs the reference data"
        return
    data = co2_data("T392")
    jobs = (lambda: xlsolub.fit(data, "pr_vdw1", CHLOROPHENOLS["T392"]), lambda: thermo_fit_of_trichlorophenol(data))
    assert abs(jobs[0]().params["k12"] - jobs[1]()) < 1e-3
    ours, peer = best_times(*jobs)
    yield label, f"{peer / ours:.0f} times faster ({1e3 * ours:.1f} ms)"


def many_states():
    from CoolProp.CoolProp import PropsSI

    generator = np.random.default_rng(0)
    T, P = generator.uniform(308, 338, 10_000), generator.uniform(100, 350, 10_000)
    cells = T[:, None].tolist(), P[:, None].tolist()
    ours, peer = best_times(
        lambda: xlsolub.call("SOLUB_EVAL", "chrastil", *cells, PARAMS),
        lambda: PropsSI("D", "T", T, "P", P * 1e5, "CO2"),
    )
    yield "10,000 states in SOLUB_EVAL, over CoolProp's densities alone", f"{ours / peer:.2f} ({1e3 * ours:.0f} ms)"


def starting():
    first = "import xlsolub; from xlsolub.properties import co2; co2.prefer_quick_start()"  # as the hosts do
    first += "; assert isinstance(xlsolub.call({})[0][0], float)"
    answer, fit, peer = best_times(
        lambda: python(first.format(f"'SOLUB_CHRASTIL', 800, 320, {PARAMS}")),
        lambda: python(first.format(f"'SOLUB_FIT', {block(dye_frame())}, 'chrastil'")),
        lambda: python("import CoolProp"),
        repeat=5,
        timer=time.perf_counter,  # the work is another process's
    )
    yield "A new process to its first answer, over import CoolProp", f"{answer / peer:.2f} ({answer:.2f} s)"
    yield "A new process to its first fit, over import CoolProp", f"{fit / peer:.2f} ({fit:.2f} s)"


def separate_calls():
    data, pressures = block(dye_frame(noise=0.05)), np.linspace(150, 250, 1000).tolist()
    jobs = {
        "SOLUB_CHRASTIL": lambda: [xlsolub.call("SOLUB_CHRASTIL", 600 + P, 320.0, PARAMS) for P in pressures],
        "SOLUB_PREDICT": lambda: [xlsolub.call("SOLUB_PREDICT", data, 320.0, P) for P in pressures],
    }
    for name, seconds in zip(jobs, best_times(*jobs.values(), repeat=3), strict=True):
        yield f"1,000 separate calls of {name}", f"{seconds:.2f} s"


def call_number(number, data):
    """Mostly plain calls; every tenth is an error, and every hundredth a fit of new data."""
    if number % 100 == 0:
        return xlsolub.call("SOLUB_PREDICT", [*data, [320.0, 150 + number / 1e3, 1e-6]], 320.0, 200.0)
    return xlsolub.call("SOLUB_CHRASTIL", 700 + number / 1e3 if number % 10 else f"text {number}", 320.0, PARAMS)


def memory():
    data, held = block(dye_frame(noise=0.05)), []
    call_number(0, data)
    tracemalloc.start()
    for number in range(1, 100_001):
        call_number(number, data)
        if number in (20_000, 100_000):
            held.append(tracemalloc.get_traced_memory()[0] / 1e6)
    tracemalloc.stop()
    yield "Memory held after 20,000 and after 100,000 mixed calls", "{:.1f} and {:.1f} MB".format(*held)


def batch():
    if not REFERENCE.is_dir() or sys.platform != "linux":
        yield "batch", "skipped: it needs the reference data, and Linux"
        return
    points = pd.read_csv(REFERENCE / "co2" / "points.csv").merge(
        pd.read_csv(REFERENCE / "co2" / "systems.csv")[["system_id", "Mw"]]
    )
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            source = Path(folder) / "points.csv"
            pd.concat(points.assign(system_id=points.system_id + f"_{n}") for n in range(copies)).to_csv(
                source, index=False
            )
            start = time.perf_counter()
            peak = python(_WITH_PEAK, "batch", str(source), "--out", f"{folder}/out.xlsx").split()[-1]
            seconds.append(time.perf_counter() - start)
            yield (
                f"batch of {copies * points.system_id.nunique():,} systems",
                f"{seconds[-1]:.1f} s, {float(peak):.0f} MB",
            )
    yield "Ten times the systems, over the time of one", f"{seconds[1] / seconds[0]:.1f}"


def measure():
    for job in (ranking, equation_of_state, many_states, starting, separate_calls, memory, batch):
        yield from job()
