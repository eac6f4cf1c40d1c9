"""no_install.xlsx: its agreement with Python in LibreOffice, and its left-out errors beside the add-in's."""

import numpy as np

from tests.benchmarks.left_out import TESTS, benchmark_problems, run_tests, summary
from tests.reports.no_install.filling import WORKBOOK, Filling, PlainBlend, differences, in_calc
from tests.support import co2_data, co2_systems
from xlsolub.fitting.predictors.blend import Blend
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.models.catalogue import MODELS
from xlsolub.problem import make_problem

IN_CALC = {1: 8, 2: 8, 3: 20}  # systems for each count of isotherms; the last stands for any more


def case(name):
    """A system's points, a state within them, its molar mass, and the same as a filling."""
    data = co2_data(name)
    points = make_problem(data).points
    T, P = (float(points.states[variable].mean()) for variable in "TP")
    rows = np.column_stack([data.columns["T"], data.columns["P"], data.solubility]).tolist()
    return (points, T, P, data.Mw), Filling(rows, {"xlsolub_T": T, "xlsolub_P": P, "xlsolub_mw": data.Mw})


def spread_over_isotherms():
    counts = {name: make_problem(co2_data(name)).points for name in co2_systems().index}
    chosen = []
    for count, wanted in IN_CALC.items():
        names = [name for name, points in counts.items() if min(points.n_isotherms, 3) == count and points.n_states > 4]
        chosen += names[:: max(len(names) // wanted, 1)][:wanted]
    return chosen


def _agreement():
    cases = [case(name) for name in spread_over_isotherms()]
    books = in_calc([filling for _, filling in cases])
    found = [differences(book, *given) for book, (given, _) in zip(books, cases, strict=True)]
    rows = [
        (
            f"{len(cases)} systems in Calc, largest relative difference: {name}",
            f"{max(one[name] for one, _ in found):.0e}",
        )
        for name in found[0][0]
    ]
    return [
        *rows,
        ("  models that only one of the two takes as determined", str(sum(len(disputed) for _, disputed in found))),
        ("  error cells", str(sum(len(book.errors) for book in books))),
        ("  systems with an answer", str(sum(not isinstance(book["y"], str) for book in books))),
    ]


def _left_out():
    """By the workbook's blend in Python, which `_agreement` holds to the workbook's own."""
    problems, rows = benchmark_problems(), [("Test", "  ".join(f"{test:>6}" for test in TESTS))]
    fitters = {
        "The workbook": lambda points, _: PlainBlend(points),
        "The add-in's blend": lambda points, p: Blend(points, p.solute, p.options),
        "Chrastil": lambda points, p: EquationFit(MODELS["chrastil"], points, p.solute, p.options),
    }
    for name, fitter in fitters.items():
        found = summary([run_tests(p, lambda points, p=p, fitter=fitter: fitter(points, p)) for p in problems])
        rows += [
            (
                f"{name}, median AARD (%), {len(problems)} systems",
                "  ".join(f"{found[test][0]:6.1f}" for test in TESTS),
            ),
            ("  inside its 95% interval", "  ".join(f"{found[test][1]:6.3f}" for test in TESTS)),
        ]
    return rows


def measure():
    return [*_agreement(), *_left_out(), ("Size (MB)", f"{WORKBOOK.stat().st_size / 1e6:.2f}")]
