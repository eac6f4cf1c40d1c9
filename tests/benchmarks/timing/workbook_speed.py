"""Large workbooks: many blocks of data, and whole columns as arguments. Times are processor times."""

import time

import xlsolub
from tests.support import block, dye_frame


def seconds(job):
    start = time.process_time()
    job()
    return time.process_time() - start


def per_block(count):
    """A recalculation in which the state has changed, and the data have not."""
    blocks = [block(dye_frame(noise=0.03, seed=1000 * count + seed)) for seed in range(count)]
    turns = [
        seconds(lambda T=T: [xlsolub.call("SOLUB_PREDICT", one, T, 200) for one in blocks]) for T in range(320, 325)
    ]
    return min(turns[1:]) / count


def measure():
    few, many = per_block(40), per_block(400)
    yield "Recalculation: the time per block of 400, over that of 40", f"{many / few:.2f} ({1e3 * many:.2f} ms)"
    column = [[320.0], *([None] for _ in range(1_048_575))]
    jobs = lambda: xlsolub.call("SOLUB_CO2_DENSITY", column, 200), lambda: [list(row) for row in column]
    ours, copying = (min(seconds(job) for _ in range(3)) for job in jobs)
    yield "A whole column with one filled cell, over copying it", f"{ours / copying:.1f} ({ours:.2f} s)"
