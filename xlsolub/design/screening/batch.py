"""One batch along a screen's route, with the solvent and the temperatures that the user chooses."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, DataSet
from xlsolub.design.crystal_balance import check_below_melting
from xlsolub.design.crystalliser import (
    CRYSTALLISER_INPUTS,
    EQUILIBRIUM,
    NOT_WELL_KNOWN,
    ROUGH_YIELD,
    START_NOT_KNOWN,
    Crystalliser,
    litres_of_batch,
    undissolved,
)
from xlsolub.design.inputs import Default, Input, Inputs
from xlsolub.design.screening.antisolvent import chosen_route, pure_solvents
from xlsolub.design.screening.cooling import cooled
from xlsolub.design.screening.measured import CELSIUS, LEARNT_T, Screen, checked_T, screen_of
from xlsolub.design.screening.route import Route, coldest, other_solid
from xlsolub.design.screening.series import SolventSeries, solvent_named
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError, suggestion
from xlsolub.learned.liquids.temperature import AT_T, ln_ratio_of
from xlsolub.messages import Message, Span, Temperature, joined
from xlsolub.problem import SoluteLike
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solvents import with_stand_ins
from xlsolub.reading import Source
from xlsolub.reading.found import listing
from xlsolub.units import Typed, Units, UnitsLike, convert, solubility_unit
from xlsolub.units.spelling import key, quoted

ROUTE_INPUTS = (
    Input("solvent", "Solvent", help="As a screen names it", as_typed=True),
    Input("antisolvent", "Antisolvent", help="Another of the screen's solvents", as_typed=True),
    Input("volumes", "Volumes of antisolvent", help="Litres for each litre of solvent", positive=True),
)
SCREEN_INPUTS = Inputs(*(one for one in CRYSTALLISER_INPUTS if not one.name.startswith("f")), *ROUTE_INPUTS)
_LEVEL = 0.95
_STEP = 0.5  # K, between the temperatures among which one of saturation is sought


def _named(screen: Screen, role: str, typed: object) -> list[SolventSeries]:
    """The series of one solvent: one for each solid form, unless the name says which."""
    among = list(dict.fromkeys([*screen.every_series, *pure_solvents(screen)]))
    name, labels = str(typed).strip(), [screen.label(one) for one in among]
    found = [one for one, label in zip(among, labels, strict=True) if key(name) == key(label)]
    solvent = solvent_named(name)[0]
    if found := found or [one for one in among if key(name) == key(one.name) or solvent == one.solvent]:
        return found
    raise InputError(
        f"The {role} {quoted(name)} is not in the table.{suggestion(name, labels)} Choose from {listing(labels)}, or "
        "add a row for it; a bound such as <1 will do for an antisolvent."
    )


def _solvent(screen: Screen, typed: object) -> SolventSeries:
    found = _named(screen, "solvent", typed)
    if found[1:]:
        raise InputError(
            f"Several solid forms were found. Give the solvent as {' or '.join(map(screen.label, found))}."
        )
    return found[0]


def _antisolvent(screen: Screen, good: SolventSeries, typed: object) -> SolventSeries:
    found = _named(screen, "antisolvent", typed)
    if other := next((one for one in (good, found[0]) if not one.solvent.hansen), None):
        raise NotApplicableError(
            f"An antisolvent route needs two pure solvents of the 80 that a screen knows, and {other.name} is not one."
        )
    if found[0].solvent == good.solvent:
        raise InputError(f"The solvent and the antisolvent are both {good.name}. For cooling alone, omit the second.")
    if not (same := [one for one in found if screen.solid(one) == screen.solid(good)]):
        raise NotApplicableError(f"{screen.label(good)} and {screen.label(found[0])} hold different solid forms.")
    return same[0]


def _concentration(screen: Screen, one: SolventSeries, cell: object, units: Units) -> float:
    """As a log ratio."""
    value, typed = units.read_solubility("The concentration", cell)
    unit = typed.y or solubility_unit(one.unit)
    own = convert(np.array([value]), unit, one.unit, in_liquid(screen.Mw, [one.solvent].copy, [], None))
    x = convert(own, one.unit, MOLE_FRACTION, in_liquid(screen.Mw, [with_stand_ins(one.solvent)].copy, [], None))
    if not 0 < x[0] < 1:
        raise InputError(f"The concentration is {value:g}, which is not possible as {unit.name}. Check its unit.")
    return float(ln_ratio_of(x)[0])


def _check_path(screen: Screen, one: SolventSeries, start: float, end: float) -> None:
    check_below_melting(screen.Tm, max(start, end))
    low, high = screen.form_range(one) if len(one.every_T) else (0.0, math.inf)
    for side, T, is_past in (
        ("Above", high, max(start, end) > high + AT_T),
        ("Below", low, min(start, end) < low - AT_T),
    ):
        if is_past:
            raise NotApplicableError(joined(other_solid(screen, one, side, T), "One batch cannot span two solids."))


def _saturation(screen: Screen, one: SolventSeries, start: float, ratio: float | None) -> tuple[float, Message | None]:
    """The temperature at which the first solution saturates, and what that rests on."""
    bound = one.limit_at(start)
    if not len(one.T) or (ratio is None and bound and bound.low > -math.inf):
        return math.nan, Message("A bound cannot give the saturation temperature.") if one.limits else None
    if ratio is None:
        return start, None
    low, high = screen.form_range(one)
    low, high = max(low, coldest(screen, one, LEARNT_T[0])[0]), min(high, LEARNT_T[1], screen.Tm)
    T = np.union1d(np.arange(low, high, _STEP), one.T[screen.Tm > one.T])
    over = screen.ratios(one, *T)[0] - ratio
    if not len(rising := np.flatnonzero((over[:-1] <= 1e-9) & (over[1:] >= -1e-9))):
        template = "The solution saturates at no temperature from {span:.4g}."
        return math.nan, Message(template, span=Span(Temperature, low, high))
    around = slice(rising[0], rising[0] + 2)
    found = float(np.interp(0, over[around], T[around]))
    assumed = one.assumption_at(found)
    return found, assumed and Message("The saturation temperature is an estimate. {why}", why=assumed)


def _dissolves(screen: Screen, one: SolventSeries, start: float, ratio: float) -> Message | None:
    bound = one.limit_near(start)
    if bound and start >= bound.T - AT_T and ratio <= bound.low + 1e-9:
        return None
    if not len(one.T):
        return START_NOT_KNOWN
    return undissolved(math.exp(ratio - screen.ratios(one, start)[0][0]))


def _liquid_range(good: SolventSeries, used: Sequence[SolventSeries], start: float, end: float) -> Iterator[Message]:
    if good.solvent.BP is not None and max(start, end) > (boiling := good.solvent.BP + CELSIUS):
        yield Message("The solvent, {name}, may boil above {T:.4g}.", name=good.name, T=Temperature(boiling))
    for one in used:
        if one.solvent.MP is not None and min(start, end) < (freezing := one.solvent.MP + CELSIUS):
            yield Message("Pure {name} freezes at {T:.4g}.", name=one.name, T=Temperature(freezing))


def _route(
    screen: Screen, used: Sequence[SolventSeries], T: tuple[float, float], volumes: float | None, ratio: float | None
) -> Route:
    good, bound = used[0], used[0].limit_at(T[0])
    if not used[1:]:
        if volumes is not None:
            raise InputError("inputs gives volumes, but names no antisolvent.")
        if not len(good.T):
            raise NotApplicableError(f"Cooling alone needs a measured solubility in {good.name}, and not a bound.")
        return cooled(screen, good, f"Cool {screen.label(good)}", *T, _LEVEL, ratio=ratio)
    if not len(good.T) and ratio is None and not (bound and bound.low > -math.inf):
        raise InputError(f"The table does not say how much dissolves in {good.name} at T_start. Give a concentration.")
    return chosen_route(screen, good, used[1], *T, _LEVEL, volumes=volumes, ratio=ratio)


def screen_batch(screen: Screen, typed: Mapping[str, object], units: Units) -> Crystalliser:
    """`typed` holds the SCREEN_INPUTS as they were given."""
    with units.of_states.rendering_errors():
        if "solvent" not in typed:
            names = listing([screen.label(one) for one in screen.every_series])
            raise InputError(f"These data are a screen, so inputs must name the solvent: one of {names}.")
        given = SCREEN_INPUTS.read(typed, units)
        start, end = (checked_T(name, typed[name], units) for name in ("T_start", "T_end"))  # type: ignore[arg-type]
        good = _solvent(screen, typed["solvent"])
        used = [good, *([_antisolvent(screen, good, typed["antisolvent"])] if "antisolvent" in typed else [])]
        _check_path(screen, good, start, end)
        _check_path(screen, used[-1], end, end)
        ratio = _concentration(screen, good, typed["concentration"], units) if "concentration" in typed else None
        route = _route(screen, used, (start, end), given.get("volumes"), ratio)
        (share, low, high), product = route.yields.tolist(), given["product"]
        if not share > 0:
            why = "Nothing crystallises: at the end the solvent can hold all of the solute."
            raise NoSolutionError(joined(why, *route.remarks))
    T_saturation, of_saturation = _saturation(screen, good, start, ratio)
    solvent, dissolved = product * route.litres / (1 + route.volumes), 100 * product / share
    is_chosen = used[1:] and "volumes" not in given
    note = joined(
        Message("This yield is a guess: do not size equipment from it.") if route.is_candidate else None,
        Message("The route is {name}.", name=route.name) if is_chosen else None,
        *route.messages,
        NOT_WELL_KNOWN if high - low > ROUGH_YIELD and not used[1:] else None,
        None if ratio is None else _dissolves(screen, good, start, ratio),
        of_saturation,
        *_liquid_range(good, used, start, end),
        Message("The litres need the solute's Mw and a built-in solvent.") if math.isnan(solvent[0]) else None,
        EQUILIBRIUM,
    )
    loss, charged = (units.show("mass", kg) for kg in (dissolved - product, dissolved))
    return Crystalliser(
        share, low, high, units.show("T", T_saturation), loss=loss, dissolved=charged,
        **litres_of_batch(solvent, route.volumes), note=units.render(note),
    )  # fmt: skip


def screen_crystalliser(
    data: Source | Sequence[DataSet],
    T_start: Typed,
    T_end: Typed,
    solvent: str,
    antisolvent: str | None = None,
    volumes: float | None = None,
    solute: SoluteLike = None,
    *,
    concentration: Typed | None = None,
    product: Typed = Default(1.0),  # noqa: B008
    units: UnitsLike = None,
    **options: object,
) -> Crystalliser:
    """Size a batch along one of a screen's routes: by cooling, by adding an antisolvent, or by both.

    Args:
        data: As in `screen`.
        T_start: The temperature of the clear solution, in K.
        T_end: The temperature at which the crystals are filtered, in K.
        solvent: One of the table's solvents. With several solid forms, such as 'ethanol (Form I)'.
        antisolvent: Another of its pure solvents; if omitted, the batch is only cooled.
        volumes: Litres of antisolvent for each litre of solvent; if omitted, chosen as in `crystal_routes`.
        solute: As in `fit`. The litres need its Mw (g/mol).
        concentration: At the start, in the unit of the data or as text such as '120 mg/mL'. Saturated if omitted.
        product: The crystals from one batch, in kg.
        units: Other units for the arguments and the results, such as 'C, mg/mL'.
        **options: The reader's options.

    Returns:
        The same results as `crystalliser`.

    >>> invented = [["ethanol", 50, 80], ["ethanol", 5, 15], ["water", 25, "<1"]]
    >>> table = [["Solvent", "T (°C)", "Solubility (mg/mL)"], *invented]
    >>> round(xlsolub.screen_crystalliser(table, 50, 5, "ethanol", solute=250, units="C").yield_percent)
    82
    """
    typed = {"T_start": T_start, "T_end": T_end, "solvent": solvent, "antisolvent": antisolvent, "volumes": volumes}
    typed |= {"concentration": concentration, "product": product}
    screen, asked = screen_of(data, solute, options, units, None)
    batch = screen_batch(screen, {name: value for name, value in typed.items() if value is not None}, asked)
    for message in screen.warnings:
        warnings.warn(asked.render(message), UserWarning, stacklevel=2)
    return batch
