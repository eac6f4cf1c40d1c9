"""The lines for the person who decides: the conditions and what a kg of product takes, or the route and its yield."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from xlsolub.design.answer import Role, Row, state_row
from xlsolub.design.crystal_balance import State
from xlsolub.design.crystalliser import Crystalliser, Path
from xlsolub.design.extraction.cheapest import TRUE_MINIMUM
from xlsolub.design.recommended import RecommendedExtraction, recommended_batch, recommended_extraction
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.media.medium import Kind
from xlsolub.presentation.answers import Line, reason, result_text, state_text
from xlsolub.presentation.cosolvent_lines import design_fraction
from xlsolub.presentation.describing import composition_text
from xlsolub.units import Units

ROUTE, _LIMITS = "Recommended route", "Limits and assumptions"
_HOW_TO_CHOOSE = " To choose the cosolvent's fraction, add an option such as x_cosolvent=3%."


@dataclass(frozen=True)
class Recommendation:
    lines: Sequence[Line]  # the first says what to do, or why nothing is recommended
    state: dict[str, float] = field(default_factory=dict)  # of an extractor, in the report's units
    batch: Crystalliser | None = None


def _why(fit: Fit, found: RecommendedExtraction) -> str:
    stop = "" if found.bounded_by == TRUE_MINIMUM else f" The search stops at {found.bounded_by}."
    if not found.is_within_data:
        return f"The estimated energy cost is lowest there, but the data do not cover this state.{stop}"
    if fit.domain.n_states == 1:
        return "This is the only measured state."
    return f"The energy cost is lowest there, within the {'data' if fit.measured else 'valid range'}.{stop}"


def _extraction(fit: Fit, units: Units, x_cosolvent: float | None) -> Recommendation:
    cosolvent = design_fraction(fit, x_cosolvent)
    found = recommended_extraction(fit, x_cosolvent=cosolvent.get("x_cosolvent"), units=units)
    state = {"T": found.T, "P": found.P}
    where = state_text([state_row(*one) for one in state.items()], units)
    where += "".join(f", with {state_text([state_row(*one)], units)}" for one in cosolvent.items())
    can_choose = fit.without_cosolvent is not fit or fit.domain.varies("x_cosolvent")
    choice = _HOW_TO_CHOOSE if can_choose and x_cosolvent is None else ""
    first = Line(found.TITLE, where, _why(fit, found) + choice)
    figures = [row for row in found.rows() if row.role in (Role.DETAIL, Role.RESULT)]
    lines = [Line(str(row.label), result_text(row, units)) for row in figures]
    return Recommendation([first, *lines, Line(_LIMITS, found.note.removesuffix("."))], state | cosolvent)


def liquid_text(fit: Fit, state: State) -> str:
    """The solvent, or the mixture, of a batch's start or end."""
    return composition_text(fit.system, [x for name, x in state.items() if name != "T" and x is not None])


def route_text(path: Path, units: Units) -> str:
    fit = path.search.fit
    hot, cold = (state_text([state_row("T", units.show("T", one["T"] or 0))], units) for one in (path.start, path.end))
    first, last = (liquid_text(fit, one) for one in (path.start, path.end))
    steps = [f"Saturate {first} at {hot}"]
    steps += [f"Add antisolvent to reach {last}"] * (last != first)
    return ". ".join(steps + [f"Cool to {cold}"] * (path.end["T"] != path.start["T"]))


def _crystallisation(fit: Fit, units: Units, _: float | None) -> Recommendation:
    batch = recommended_batch(fit, units=units)
    assert batch.path is not None
    rows: dict[str, Row] = {row.key: row for row in batch.rows()}
    lines = [Line(ROUTE, route_text(batch.path, units)), Line("Yield", result_text(rows["yield_percent"], units))]
    for key, litres in (("solvent_litres", batch.solvent_litres), ("antisolvent_litres", batch.antisolvent_litres)):
        if litres and math.isfinite(litres):
            lines.append(Line(f"{rows[key].label} per kg of crystals", result_text(rows[key], units)))
    return Recommendation([*lines, Line(_LIMITS, batch.note.removesuffix("."))], batch=batch)


_BY_MEDIUM: dict[Kind, tuple[str, Callable[[Fit, Units, float | None], Recommendation]]] = {
    "co2": (RecommendedExtraction.TITLE, _extraction),
    "liquid": (ROUTE, _crystallisation),
}


def recommendation(fit: Fit, units: Units, x_cosolvent: float | None = None) -> Recommendation:
    title, recommend = _BY_MEDIUM[fit.domain.medium.kind]
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # the answer's note has their causes
            return recommend(fit, units, x_cosolvent)
    except InputError as error:
        return Recommendation([Line(title, "None", units.render(reason(error)))])
