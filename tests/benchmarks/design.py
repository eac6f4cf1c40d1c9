"""Whether the design answers' bounds and intervals hold on measured systems."""

import warnings
from contextlib import suppress

import numpy as np

import xlsolub
from tests.support import co2_data, co2_systems
from xlsolub.design.extraction import extraction
from xlsolub.design.extraction.separator import residual_loading
from xlsolub.design.search import Search
from xlsolub.properties import co2

DENSE, THIN = 500, 300  # kg/m³


def share(flags):
    return f"{100 * np.mean(flags):.0f}% of {len(flags)}"


def thin_points():
    """For each thin point, from a fit to the dense ones: (measured, likeliest, bound), over the system's highest."""
    for name in co2_systems().index:
        data = co2_data(name)
        T, P, y = (data.columns[column] for column in "TPy")
        rho = co2.density(T, P)
        if (rho > DENSE).sum() >= 4 and (rho < THIN).any():
            search = Search(xlsolub.fit(data.take(rho > DENSE)))
            for index in np.flatnonzero(rho < THIN):
                left = residual_loading(search, T[index], P[index])
                yield np.array([y[index], left.likeliest[0], left.high[0]]) / y.max()


def crossovers_held(fits):
    """Whether the interval from every second point holds the crossover that all of them give."""
    for fit in fits:
        order = np.lexsort((fit.data.columns["P"], fit.data.columns["T"]))
        with suppress(xlsolub.InputError):
            whole = xlsolub.crossover_pressure(fit)
            half = xlsolub.crossover_pressure(xlsolub.fit(fit.data.take(order[::2])), *fit.points.isotherm_T[[0, -1]])
            yield half.low <= whole <= half.high


def plants(fits):
    """Each system at its best conditions, with a separator at 40 °C and 60 bar."""
    for fit in fits:
        best = xlsolub.best_conditions(fit)
        with warnings.catch_warnings(), suppress(xlsolub.InputError):
            warnings.simplefilter("ignore", xlsolub.ExtrapolationWarning)
            yield extraction(fit, best.T, best.P, 1, 313.15, 60)


def measure():
    measured, likeliest, bound = np.array(list(thin_points())).T
    yield f"Points under {THIN} kg/m³ within the bound from those over {DENSE}", share(measured <= bound)
    yield "  or above it by under 5% of the system's highest solubility", share(measured <= bound + 0.05)
    yield (
        "  median factor between them and the likeliest",
        f"{np.exp(np.median(np.abs(np.log(likeliest / measured)))):.1f}",
    )
    fits = [xlsolub.fit(co2_data(name)) for name in co2_systems().query("benchmark == 'yes'").index]
    yield (
        "Flows not too uncertain, with a separator at 40 °C and 60 bar",
        share([not plant.too_wide for plant in plants(fits)]),
    )
    yield "Crossovers within the interval from half of the points", share(list(crossovers_held(fits)))
