"""The design answers that need no question from the user, in words."""

from collections.abc import Callable, Iterator
from functools import partial

from xlsolub.dataset import FRACTIONS
from xlsolub.design import crystallisation, enthalpy, extraction, planning
from xlsolub.errors import InputError
from xlsolub.fitting.describing import describe_basis, state_heading
from xlsolub.fitting.predictors.base import Fit

_MOST_TEMPERATURES = 3


def _most_cosolvent(fit: Fit) -> tuple[float | None, str]:
    if not fit.points.varies("x_cosolvent"):
        return None, ""
    most = fit.range["x_cosolvent"][1]
    return most, f", with {100 * most:.3g} mol% of cosolvent"


def _best_conditions(fit: Fit) -> str:
    cosolvent, remark = _most_cosolvent(fit)
    best = extraction.best_conditions(fit, x_cosolvent=cosolvent)
    return f"y = {best.y:.3g} (95%: {best.low:.3g} to {best.high:.3g}) at {best.T:.5g} K and {best.P:.4g} bar{remark}"


def _crossover(fit: Fit) -> str:
    cosolvent, remark = _most_cosolvent(fit)
    pressure = extraction.crossover_pressure(fit, x_cosolvent=cosolvent)
    return f"{pressure:.0f} bar{remark}: above it, heating raises the solubility"


def _best_composition(fit: Fit, T: float | None) -> str:
    best = crystallisation.best_composition(fit, T)
    shares = ", ".join(f"{name} = {value:.3f}" for name, value in zip(FRACTIONS, best.fractions, strict=False))
    return f"x = {best.x:.3g} ({best.unit}) at {shares} ({describe_basis(fit.points)})"


def _next_measurement(fit: Fit) -> str:
    state = planning.next_measurement(fit).state
    return ", ".join(f"{state_heading(fit.points, name)} = {value:.5g}" for name, value in state.items())


def _tried(answer: Callable[[], str]) -> str:
    try:
        return answer()
    except InputError as error:
        return str(error)


def enthalpies_if_any(fit: Fit) -> dict[str, enthalpy.Quantity]:
    """The enthalpies, where the data give them with no composition chosen."""
    try:
        return enthalpy.enthalpies(fit)
    except InputError:
        return {}


def standing_answers(fit: Fit) -> Iterator[tuple[str, str]]:
    points = fit.points
    if fit.data.kind == "co2":
        yield "Highest solubility in the measured range", _tried(partial(_best_conditions, fit))
        yield "Crossover pressure", _tried(partial(_crossover, fit))
    elif points.medium.composition_varies:
        isotherms = points.isotherm_T.tolist() if "T" in points.states else [None]
        for T in isotherms if len(isotherms) <= _MOST_TEMPERATURES else (isotherms[0], isotherms[-1]):
            yield "Highest solubility" + (f" at {T:.5g} K" if T else ""), _tried(partial(_best_composition, fit, T))
    for name, one in enthalpies_if_any(fit).items():
        yield enthalpy.LABELS[name], f"{one.value:.2f} ± {one.standard_error:.2f} {one.unit} (one standard error)"
    yield "Most useful next measurement", _tried(partial(_next_measurement, fit))
