"""A batch crystallisation, by cooling, an antisolvent or both, and the temperature at which a solution saturates."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, Answer, Interval, Role, Row
from xlsolub.design.crystal_balance import (
    State,
    check_below_melting,
    check_compositions,
    crystal_balance,
    dilution,
    from_solute_ratio,
)
from xlsolub.design.inputs import Default, Input, Inputs
from xlsolub.design.outliers import design_answer
from xlsolub.design.screening.route import LEAST_LITRES, MOST_LITRES
from xlsolub.design.search import Search, Target, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range
from xlsolub.messages import HOW_TO_EXTRAPOLATE, Message, Span, Temperature, joined
from xlsolub.models.model import States
from xlsolub.properties.solvents import known_solvent
from xlsolub.units import Typed, Units, UnitsLike, units_for

CRYSTALLISER_INPUTS = Inputs(
    Input("T_start", "Start temperature", "T", help="Of the clear solution", required=True),
    Input("T_end", "End temperature", "T", help="At which the crystals are filtered", required=True),
    Input("f1_start", "Start fraction of solvent 1", "f1", help="On the basis of the data; only for a mixture"),
    Input("f1_end", "End fraction of solvent 1", "f1", help="After the antisolvent is added; unchanged if omitted"),
    Input("concentration", "Concentration", help="At the start; saturated if omitted", as_typed=True),
    Input("product", "Product", "mass", 1.0, "The crystals from one batch", positive=True),
    Input("f2_start", "Start fraction of solvent 2", "f2", help="Only for three solvents"),
    Input("f2_end", "End fraction of solvent 2", "f2", help="Only for three solvents"),
)
_BEYOND = 40.0  # K; how far past the data a saturation temperature is sought, if that is allowed
_CELSIUS = 273.15
ROUGH_YIELD = 30.0  # points, across the 95% range
NOT_WELL_KNOWN = Message("This yield is not well known. Measure the solubility at the start and at the end.")
START_NOT_KNOWN = Message("The start is beyond the data, so check that all of the solute dissolves there.")
EQUILIBRIUM = Message("The yield is at equilibrium. It allows for no oiling out, solvate, other form or washing loss.")


@dataclass(frozen=True)
class Crystalliser(Answer):
    """Litres are of the pure solvents at 25 °C. A value that the data cannot give is NaN, and `note` says why."""

    yield_percent: float
    low: float  # its 95% range
    high: float
    T_saturation: float  # of the solution as it is at the start
    solvent_litres: float
    antisolvent_litres: float
    loss: float  # the solute that stays in the mother liquor
    dissolved: float  # the solute that is charged
    solvent_litres_low: float  # the 95% ranges; an infinite end means that nothing may crystallise
    solvent_litres_high: float
    antisolvent_litres_low: float
    antisolvent_litres_high: float
    note: str
    path: "Path | None" = field(default=None, repr=False, compare=False)

    TITLE = "Crystallisation"
    ROWS = (
        Row("yield_percent", "Yield", Role.RESULT, unit="%", interval=Interval()),
        Row("T_saturation", "Saturation temperature", Role.RESULT, "T"),
        Row("solvent_litres", "Solvent", Role.RESULT, unit="L", interval=Interval.of("solvent_litres")),
        Row("antisolvent_litres", "Antisolvent", Role.RESULT, unit="L", interval=Interval.of("antisolvent_litres")),
        Row("loss", "Loss in the mother liquor", Role.RESULT, "mass"),
        Row("dissolved", "Solute to dissolve", Role.DETAIL, "mass"),
        NOTE,
    )


def litres_of_batch(solvent: Floats, volumes: float) -> dict[str, Any]:
    """A Crystalliser's fields, from the solvent's litres with their low and high, and the antisolvent's for each."""
    antisolvent = solvent * volumes if volumes else np.full(3, 0 * solvent[0])
    return {
        f"{name}_litres{end}": value
        for name, values in (("solvent", solvent), ("antisolvent", antisolvent))
        for end, value in zip(("", "_low", "_high"), values.tolist(), strict=True)
    }


@dataclass(frozen=True)
class Path:
    """What a chart of the batch needs. Concentrations are in the fit's unit."""

    search: Search
    start: State
    end: State
    concentration: float
    diluted: float  # once the antisolvent is in, if nothing has crystallised yet


def _liquid_search(fit: Fit, extrapolate: bool, units: Units) -> Search:
    search = Search(fit, extrapolate, units=units)
    search.require("liquid")
    if "T" not in fit.range:
        raise NotApplicableError("These data have no temperature. Add a column for it, such as T (°C).")
    return search


def _saturation(search: Search, target: Target, composition: State) -> float:
    """The lowest temperature at which the solubility rises through the target, in K."""
    fit = search.fit
    low, high = allowed_range("T", *fit.range["T"])
    if search.extrapolate:
        low, high = low - _BEYOND, high + _BEYOND
    check_below_melting(fit.solute.Tm, low)
    found = scan(lambda T: search.ln_over(target, T=T, **composition), low, min(high, fit.solute.Tm or math.inf))
    if roots := [T for T, rises in zip(found.roots, found.rising, strict=True) if rises] or found.roots:
        search.checked(T=roots[0], **composition)
        return roots[0]
    if not len(found.x):
        search.checked(T=fit.range["T"][0], **composition)
        raise NoSolutionError("The data support no temperature at this composition.")
    reached = search.shown_at(target.units, T=found.x, **composition)
    raise NoSolutionError(
        Message(
            "A concentration of {value:.4g} saturates at no temperature from {span:.4g}: there the solubility runs "
            "from {least:.4g} to {most:.4g} ({unit}){advice}.",
            value=target.value, span=Span(Temperature, found.x[0], found.x[-1]),
            least=reached.min(), most=reached.max(),
            unit=target.units.unit, advice="" if search.extrapolate else HOW_TO_EXTRAPOLATE,
        )
    )  # fmt: skip


@design_answer(Row("T_saturation", "Saturation temperature", quantity="T"))
def saturation_temperature(
    fit: Fit,
    x: Typed,
    f1: Typed | None = None,
    f2: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> float:
    """The temperature (K) at which a solution of concentration x is just saturated.

    Args:
        fit: A fit in liquid solvents.
        x: The concentration, in the unit of the data or as text such as '120 mg/mL'.
        f1: The fraction of solvent 1, on the basis of the data; only for a mixture.
        f2: The fraction of solvent 2; only for three solvents.
        extrapolate: Whether temperatures beyond the data may be used.
        units: Other units for x and the result, such as 'C, mg/mL'.

    >>> fit = xlsolub.fit(xlsolub.example("liquid"))
    >>> round(xlsolub.saturation_temperature(fit, fit.predict(T=300, f1=0.6), 0.6), 2)
    300.0
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = _liquid_search(fit, extrapolate, asked)
        composition = {"f1": asked.read_optional("f1", f1), "f2": asked.read_optional("f2", f2)}
        return asked.show("T", _saturation(search, search.target(x), composition))


def _litres(search: Search, x: Floats, first: States, last: States, kg: float) -> tuple[float, float]:
    """(of the solvent that holds `kg` at the concentration x, of the antisolvent for each of those)."""
    solvent = 1e3 * kg / float(search.units.with_solubility("g/L solvent").solubility(x, first)[0])
    return solvent, dilution(search.fit, first, last, "volume") - 1


def _practical_limits(fit: Fit, hottest: float, states: States, litres_per_kg: float) -> Iterator[Message]:
    for name, typed in zip(fit.domain.medium.fractions, fit.system.solvents, strict=False):
        solvent = known_solvent(typed)
        if solvent and states[name][0] > 0 and solvent.BP is not None and hottest > solvent.BP + _CELSIUS:
            yield Message("Pure {name} boils at {T:.4g}.", name=typed, T=Temperature(solvent.BP + _CELSIUS))
    if litres_per_kg < LEAST_LITRES:
        yield Message(f"With {litres_per_kg:.2g} L of liquid for each kg of crystals, it may be too thick to stir.")
    elif litres_per_kg > MOST_LITRES:
        yield Message(f"It needs {litres_per_kg:,.0f} L of liquid for each kg of crystals, which is very dilute.")


def _start_saturation(search: Search, target: Target | None, start: State) -> tuple[float, Message | None]:
    if target is None:
        return start["T"] or math.nan, None
    try:
        T = _saturation(search, target, {name: value for name, value in start.items() if name != "T"})
    except InputError as error:
        return math.nan, error.message
    return T, None


def undissolved(times: float) -> Message | None:
    """For a start at so many times the solubility."""
    template = (
        "At the start the concentration is {times:.3g} times the solubility, so not all of it dissolves. The yield "
        "includes the part that stays solid."
    )
    return Message(template, times=times) if times > 1.001 else None


def _check_dissolves(search: Search, x: Floats, first: States) -> Message | None:
    return START_NOT_KNOWN if search.barred(first) else undissolved(float(x[0] / search.fit.solubility_at(first)[0]))


def _batch(search: Search, given: Mapping[str, float], target: Target | None) -> Crystalliser:
    fit, units = search.fit, search.units
    start = {name: given.get(f"{name}_start") for name in ("T", "f1", "f2")}
    end = {name: given.get(f"{name}_end", value) for name, value in start.items()}
    check_compositions(fit, start, end)
    first, last = (search.query(**state).checked().states for state in (start, end))
    x = None if target is None else target.units.fitted_solubility(np.array([target.value]), first)
    if x is not None and not (0 < x[0] < (1 if fit.system.is_fraction else math.inf)):
        raise InputError("The concentration leaves no room for any solvent. Check its unit.")
    balance = crystal_balance(search, start, end, x)
    if balance.left >= 1:
        raise NoSolutionError(
            f"Nothing crystallises: at the end the solvent can hold {balance.left:.3g} times the solute."
        )
    (low, high), dissolved = balance.yield_range, given["product"] / (1 - balance.left)
    T_saturation, no_saturation = _start_saturation(search, target, start)
    notes = [None if x is None else _check_dissolves(search, x, first), no_saturation]
    x = fit.solubility_at(first) if x is None else x
    if high - low > ROUGH_YIELD:
        notes.append(NOT_WELL_KNOWN)
    try:
        solvent, volumes = _litres(search, x, first, last, dissolved)
    except InputError as error:
        solvent, volumes = math.nan, math.nan
        notes.append(joined("The litres are not known.", error.message))
    litres_per_kg = solvent * (1 + volumes) / given["product"]
    notes += _practical_limits(fit, max(given["T_start"], given["T_end"]), first, litres_per_kg)
    diluted = from_solute_ratio(fit, np.array([balance.before / balance.dilution]), last)
    loss, charged = (units.show("mass", kg) for kg in (dissolved - given["product"], dissolved))
    return Crystalliser(
        100 * (1 - balance.left), low, high, units.show("T", T_saturation), loss=loss, dissolved=charged,
        **litres_of_batch(solvent * balance.solvent_factors, volumes),
        note=units.render(joined(*notes, EQUILIBRIUM)), path=Path(search, start, end, float(x[0]), float(diluted[0])),
    )  # fmt: skip


@design_answer(for_data="For a screen of several solvents, use xlsolub.screen_crystalliser.")
def crystalliser(
    fit: Fit,
    T_start: Typed,
    T_end: Typed,
    f1_start: Typed | None = None,
    f1_end: Typed | None = None,
    *,
    concentration: Typed | None = None,
    product: Typed = Default(1.0),  # noqa: B008
    f2_start: Typed | None = None,
    f2_end: Typed | None = None,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Crystalliser:
    """Size a batch that crystallises by cooling, by adding an antisolvent, or by both.

    For a screen of several solvents, see `screen_crystalliser`.

    Args:
        fit: A fit in liquid solvents. Litres need the solvents' names and, for data by moles, the solute's Mw.
        T_start: The temperature of the clear solution, in K.
        T_end: The temperature at which the crystals are filtered, in K.
        f1_start: The fraction of solvent 1 at the start, on the basis of the data; only for a mixture.
        f1_end: Its fraction once the antisolvent is in; unchanged if omitted.
        concentration: At the start, in the unit of the data or as text such as '120 mg/mL'. Saturated if omitted.
        product: The crystals from one batch, in kg.
        f2_start: As `f1_start`, for solvent 2; only for three solvents.
        f2_end: As `f1_end`, for solvent 2.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the results, such as 'C, mg/mL'.

    Returns:
        `yield_percent` and its 95% range, `low` and `high`; `T_saturation` in K; `solvent_litres` and
        `antisolvent_litres`, each with a range such as `solvent_litres_low` and `solvent_litres_high`; the `loss` in
        the mother liquor and the solute that is `dissolved`, in kg; and a `note`.

    >>> batch = xlsolub.crystalliser(xlsolub.fit(xlsolub.example("liquid")), 308.15, 288.15, 0.8, 0.4, product=10)
    >>> batch.low < batch.yield_percent < batch.high
    True
    """
    typed = {"T_start": T_start, "T_end": T_end, "f1_start": f1_start, "f1_end": f1_end, "product": product}
    with units_for(fit, units).rendering_errors() as asked:
        search = _liquid_search(fit, extrapolate, asked)
        given = CRYSTALLISER_INPUTS.read(typed | {"f2_start": f2_start, "f2_end": f2_end}, asked)
        return _batch(search, given, None if concentration is None else search.target(concentration))
