"""What the CO2 still holds after a separator, which usually lies below every measurement."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.search import Search
from xlsolub.errors import NoSolutionError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import outside_range
from xlsolub.messages import Message, Severity, at_least
from xlsolub.models.model import States
from xlsolub.properties import co2

HIGHEST_FRACTION = 0.999
_PRESSURES = 25  # on each isotherm of the grid from which the bound sets out
_STEEPER = 1.5  # the multiple of a rise that the bound allows for


@dataclass(frozen=True)
class Slope:
    """Of ln(y P) with a variable, as in Bartle's equation. The figures span nine in ten measured systems."""

    least: float
    typical: float
    most: float
    least_spread: float  # of the variable, for the data to give a slope of their own
    counted_fall: float  # the share of a fall that the bound counts on

    def gradients(self, fitted: float) -> tuple[float, float, float]:
        """The likeliest slope, then the upper bound's for a step down and for a step up."""
        if np.isnan(fitted):
            return self.typical, self.least, self.most
        likeliest = float(np.clip(fitted, self.least, self.most))
        return likeliest, likeliest * self.counted_fall, likeliest * _STEEPER

    def rises(self, fitted: float, step: float) -> tuple[float, float]:
        """(the likeliest, the largest defensible) change of ln(y P) over a step."""
        likeliest, down, up = self.gradients(fitted)
        return likeliest * step, (down if step < 0 else up) * step


BY_DENSITY = Slope(0.004, 0.0095, 0.019, 50.0, 1 / 3)  # m³/kg
BY_INVERSE_T = Slope(24e3 / co2.R, 60e3 / co2.R, 116e3 / co2.R, 5e-5, 0.5)  # K, against -1/T


@dataclass(frozen=True)
class ResidualLoading:
    """Solubilities in the fit's unit, as arrays of one."""

    states: States
    likeliest: Floats
    low: Floats
    high: Floats
    why_bounded: Message | None = None  # a clause, where the data do not reach the separator
    shared: float = 1.0  # the factor in `high` that is an error of the extractor's solubility too, and so cancels


def start_pressures(fit: Fit) -> Floats:
    """Those from which a bound may set out."""
    return np.unique(np.geomspace(*fit.range["P"], _PRESSURES).clip(*fit.range["P"]))  # rounding would make two of one


def supported_grid(search: Search, T: float) -> dict[str, Floats]:
    """The states that the fit answers for, with `ln_y` and the upper end of its interval, `ln_high`."""
    fit = search.fit
    temperatures = np.union1d(fit.domain.isotherm_T, np.clip(T, *fit.range["T"]))
    query = search.query(T=temperatures[:, None], P=start_pressures(fit))
    ln_y = np.log(fit.solubility_at(query.states))
    barred = at_least(Severity.UNSUPPORTED, fit.validity(query.states))
    if len(barred) == len(ln_y) and fit.without_cosolvent is not fit:
        # Where a cosolvent's effect is only an estimate, the bound starts from that estimate's upper end.
        barred = outside_range(fit.without_cosolvent.domain, query.states)
    ln_y[list(barred)] = np.nan
    ln_high = np.log(fit.bounds_at(query.states, 0.95)[1]) if fit.has_interval else ln_y
    known = np.isfinite(ln_y + ln_high)
    if not known.any():
        raise NoSolutionError("The data support no state from which the separator's solubility could be bounded.")
    return {name: values[known] for name, values in {**query.states, "ln_y": ln_y, "ln_high": ln_high}.items()}


def own_slopes(grid: States) -> Floats:
    """The fit's slopes with density and with -1/T; NaN for one that its range is too narrow to give."""
    variables = np.array([grid["rho"], -1 / grid["T"]])
    spread = np.ptp(variables, axis=1) > [BY_DENSITY.least_spread, BY_INVERSE_T.least_spread]
    # At one pressure, density follows the temperature, and their effects cannot be separated.
    spread &= len(np.unique(grid["P"])) > 1
    centred = variables[spread].T - variables[spread].mean(axis=1)
    slopes = np.full(2, np.nan)
    if spread.any():
        response = grid["ln_y"] + np.log(grid["P"])
        slopes[spread] = np.linalg.lstsq(centred / centred.std(axis=0), response - response.mean())[0] / centred.std(
            axis=0
        )
    return slopes


def shared_part(fit: Fit, grid: States) -> Floats:
    """For each state, the part of its interval that is an error of all states, as that of a laboratory's level."""
    if not fit.uses_prior:
        return np.zeros(len(grid["T"]))
    covariance, scatter = fit.covariance(grid)
    common = np.maximum(covariance.min(axis=1), 0) / (covariance.diagonal() + scatter)
    return np.asarray(1 - np.sqrt(1 - common))


def _bounded(search: Search, states: States, why: Message) -> ResidualLoading:
    """From the nearest supported state, ln(y P) is carried on in density and 1/T, for the bound at cautious slopes."""
    T, P, rho = (float(states[name][0]) for name in ("T", "P", "rho"))
    grid = supported_grid(search, T)
    nearest = np.lexsort((np.abs(grid["rho"] - rho), np.abs(grid["T"] - T)))[0]
    start = {name: float(values[nearest]) for name, values in grid.items()}
    by_density, by_inverse_T = own_slopes(grid)
    rises = np.add(
        BY_DENSITY.rises(by_density, rho - start["rho"]), BY_INVERSE_T.rises(by_inverse_T, 1 / start["T"] - 1 / T)
    )
    found = np.exp(np.array([start["ln_y"], start["ln_high"]]) + rises) * start["P"] / P
    likeliest, high = np.minimum(found, HIGHEST_FRACTION)[:, None]
    shared = float(np.exp((start["ln_high"] - start["ln_y"]) * shared_part(search.fit, grid)[nearest]))
    return ResidualLoading(states, likeliest, np.zeros(1), high, why, shared)


def _residual(search: Search, states: States) -> ResidualLoading:
    fit = search.fit
    why = fit.validity(states).get(0)
    if why is None:
        found = fit.solubility_at(states), *fit.bounds_at(states, 0.95)
        if np.isfinite(found if fit.has_interval else found[0]).all():
            return ResidualLoading(states, *found)
    elif why.severity is Severity.REFUSED:
        # The bound needs no estimate there, so the measured range is the better reason.
        why = outside_range(fit.domain, states).get(0, why)
    return _bounded(search, states, why or Message("the fit gives no interval there"))


def residual_loading(search: Search, T: float, P: float) -> ResidualLoading:
    """The solubility in the separator: the fit's where the data support it, and otherwise within bounds."""
    states, pure = search.query(T=T, P=P).checked("In the separator").states, search.fit.without_cosolvent
    condenses = P < co2.PC and states["rho"][0] < co2.RHO_C
    if "x_cosolvent" in states and (condenses or not states["x_cosolvent"][0]):
        states = {**states, "x_cosolvent": np.zeros(1)}
        # Data with no pure CO2 bound it from their lowest fraction.
        search = replace(search, fit=pure, fixed={"x_cosolvent": pure.range.get("x_cosolvent", (None,))[0]})
    return _residual(search, states)
