"""Design from published constants: `equation`, and the labelled block of cells that stands for it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import Cell, Grid, describe, error_in, is_blank
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.domain import Domain, StatedDomain, sorted_domain
from xlsolub.fitting.predictors.given_equation import Convention, GivenEquation
from xlsolub.fitting.states import make_query
from xlsolub.messages import Message, Pressure, Span
from xlsolub.models.catalogue import MODELS, find_model
from xlsolub.models.model import Model
from xlsolub.options import make_options
from xlsolub.problem import SoluteLike
from xlsolub.properties import co2
from xlsolub.properties.solute import UNITS, make_solute
from xlsolub.reading.sources.formats import shown_pages
from xlsolub.units import STANDARD, Typed, Units, UnitsLike, make_units, solubility_unit
from xlsolub.units.names import DENSITY, PRESSURE, scale_named
from xlsolub.units.typed import MOST_COSOLVENT, number_and_unit, with_unit_of_label

Range: TypeAlias = Sequence[Typed]
_STEPS = {"T": 3, "P": 7, "x_cosolvent": 3, "f1": 11}  # of the grid over the valid range
_OPTIONS = ("interaction", "isotherms", "basis", "solvents")  # those that say what constants mean
_MOST_AARD = 200.0  # per cent
_NAMES_OF_SETTINGS = {
    "model": "model", "equation": "model", "unit": "unit", "solubilityunit": "unit", "yunit": "unit", "aard": "aard",
    "punit": "P_unit", "pressureunit": "P_unit", "rhounit": "rho_unit", "densityunit": "rho_unit",
    "constants": "params", "params": "params", **{name: name for name in _OPTIONS},
}  # fmt: skip
_NAMES_OF_RANGES = {
    "t": "T", "temperature": "T", "p": "P", "pressure": "P", "xcosolvent": "x_cosolvent", "f1": "f1",
}  # fmt: skip
_NAMES_OF_PROPERTIES = {name.lower().replace("_", ""): name for name in UNITS} | {"solute": "name", "name": "name"}
_LABEL = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?\s*:?")
_RANGE_LABEL = re.compile(r"(.+?)(range|min|max|from|to|low|high)?")


def _ends(name: str, given: Range | None, units: Units) -> list[float]:
    if not isinstance(given, list | tuple | np.ndarray) or len(given) != 2:
        raise InputError(f"Give {name} as the lowest and the highest value for which the constants hold.")
    low, high = (
        units.read(name, end, f"The {side} {name}") for side, end in zip(("lowest", "highest"), given, strict=True)
    )
    if low > high:
        raise InputError(f"The lowest {name}, {given[0]}, is above the highest, {given[1]}.")
    return [low, high]


def _domain(model: Model, ranges: Mapping[str, Range | None], units: Units) -> Domain:
    """A grid over the valid range."""
    wanted = [name for name in _STEPS if name in ("T", *model.medium.always_asked, *model.state)]
    if extra := [name for name, given in ranges.items() if given is not None and name not in wanted]:
        raise InputError(f"{model.name} does not depend on {extra[0]}, so it has no range of that.")
    ends = {
        name: _ends(name, (0, 1) if name == "f1" and ranges[name] is None else ranges[name], units) for name in wanted
    }
    if ends.get("P", [co2.PC])[-1] < co2.PC:
        advice = "If they are in MPa, write the unit."
        raise InputError(
            Message(
                "The valid pressures, {span}, are all below CO2's critical pressure. {advice}",
                span=Span(Pressure, ends["P"][0], ends["P"][1]),
                advice=advice,
            )
        )
    lines = {
        name: np.unique((np.geomspace if name == "P" and low > 0 else np.linspace)(low, high, _STEPS[name]))
        for name, (low, high) in ends.items()
    }
    if not model.medium.always_asked:
        lines.setdefault("f1", np.ones(1))  # one solvent
    query = make_query(dict(zip(lines, np.meshgrid(*lines.values()), strict=True)))
    return sorted_domain(query.checked("In the valid range").states, StatedDomain)


def _aard(given: Typed | None) -> float:
    if given is None:
        return math.nan
    value, unit = number_and_unit("The AARD", given)
    if unit not in ("", "%") or not 0 < value < _MOST_AARD:
        raise InputError(f"The AARD is {given}. Give it in per cent, such as 8.5.")
    if value < 0.3 and not unit:
        raise InputError(f"The AARD is {given}, which may be a fraction. Give it in per cent, or as text: '{given} %'.")
    return value


def equation(
    model: str,
    params: ArrayLike | Mapping[str, float],
    solute: SoluteLike = None,
    *,
    T: Range,
    P: Range | None = None,
    x_cosolvent: Range | None = None,
    f1: Range | None = None,
    unit: str | None = None,
    aard: Typed | None = None,
    units: UnitsLike = None,
    **options: object,
) -> GivenEquation:
    """An equation with given constants, such as a paper's. It stands for a fit in predictions and design answers.

    Args:
        model: An equation's id, such as 'chrastil', or your own equation as text.
        params: Its constants, in the model's order or by name.
        solute: As in `fit`. An answer by mass needs its molar mass.
        T: The lowest and the highest temperature for which the constants hold, in K.
        P: The same for the pressure, in bar. A liquid has none.
        x_cosolvent: The same for the cosolvent's mole fraction, if the equation has one.
        f1: The same for the fraction of solvent 1; 0 to 1 if omitted.
        unit: The unit of the solubility that the constants are for. If omitted, it is the model's own: the mole
            fraction for an equation in y or x, and g/L for one in c.
        aard: The paper's AARD, in per cent. Without it there is no interval.
        units: Other units for the ranges, such as 'C, MPa'.
        options: P_unit and rho_unit, if the constants are not for bar and kg/m³; solvents and basis, for a liquid.

    >>> paper = xlsolub.equation("chrastil", [-44, 8, -7000], T=(308, 338), P=(120, 300))
    >>> f"{paper.predict(T=320, P=200):.2e}"
    '4.22e-06'
    """
    found = find_model(model)
    if found.pure_solvents:
        raise NotApplicableError(
            f"{found.name} needs the solubility in each pure solvent as well. Use jouyban_acree_vant_hoff, or write "
            "the equation with those values in it."
        )
    scales = {}
    for name, quantity in (("P", PRESSURE), ("rho", DENSITY)):
        if (named := options.pop(f"{name}_unit", None)) is not None and name in found.state:
            scales[name] = scale_named(str(named), quantity)
    checked = make_options(options)
    if unused := checked.unused(_OPTIONS):
        raise InputError(f"The option {unused[0]} does not apply to given constants.")
    convention = Convention(
        None if unit is None else solubility_unit(unit), {n: s for n, s in scales.items() if not s.is_standard}
    )
    with make_units(units).of_states.rendering_errors() as asked:
        domain = _domain(found, {"T": T, "P": P, "x_cosolvent": x_cosolvent, "f1": f1}, asked)
        typed = {
            name: number_and_unit(name, ends[-1])[1] or asked.name(name)
            for name, ends in (("T", T), ("P", P))
            if ends is not None
        }
        return GivenEquation(found, params, make_solute(solute), checked, domain, convention, _aard(aard), typed)


def _label(cell: Cell) -> tuple[str, str, str]:
    """(a label less its unit, the same with only its letters and digits, the unit in its brackets)."""
    parts = _LABEL.fullmatch(" ".join(str(cell).split()))
    assert parts is not None
    return parts[1], re.sub(r"[\W_]", "", parts[1].lower()), parts[2] or ""


def is_equation_block(block: Grid) -> bool:
    """Whether some cells are a labelled block of constants. A table of points may have a column headed Model too."""
    if len(block[0]) < 2:
        return False
    named = {_NAMES_OF_SETTINGS.get(_label(row[0])[1]): row[1] for row in block[:40] if isinstance(row[0], str)}
    model = named.get("model")
    return isinstance(model, str) and ("unit" in named or "=" in model or model.strip().lower() in MODELS)


def _range_cells(label: str, cells: list[Cell], unit: str, most: float) -> list[object]:
    """The ends in a row, each with its unit: from one cell such as '35 to 65 °C', or from two."""
    if len(cells) == 1 and len(parts := re.split(r"\s+to\s+|(?<=\d)\s*[-–]\s*(?=\d)", str(cells[0]))) == 2:
        own = [number_and_unit("The range", part)[1] for part in parts]
        cells = [parts[0] if own[0] else f"{parts[0]} {own[1]}".strip(), parts[1]]
    return [with_unit_of_label(label, cell, unit, most) if unit else cell for cell in cells]


def equation_in(block: Grid, solute: object) -> GivenEquation:
    """The predictor that a block of labels and values describes. A label that is not known is a constant's."""
    found: dict[str, Any] = {}
    constants: dict[str, Cell] = {}
    properties: dict[str, Cell] = {}
    model = find_model(next(row[1] for row in block if _NAMES_OF_SETTINGS.get(_label(row[0])[1]) == "model"))
    for number, (first, *rest) in enumerate(block, start=1):
        if not (cells := [cell for cell in rest if not is_blank(cell)]):
            continue
        name, key, unit = _label(first)
        stem, end = _RANGE_LABEL.fullmatch(key).groups() if key else ("", "")  # type: ignore[union-attr]
        try:
            if is_blank(first) or (bad := next((cell for cell in (first, *cells) if error_in(cell)), None)):
                raise InputError("A value has no label." if is_blank(first) else f"A cell {describe(bad)}.")
            if name not in model.parameters and stem in _NAMES_OF_RANGES:
                ends = found.setdefault(_NAMES_OF_RANGES[stem], [])
                at = 0 if end in ("min", "from", "low") else len(ends)
                ends[at:at] = _range_cells(str(first), cells, unit, MOST_COSOLVENT if stem == "xcosolvent" else 1)
                continue
            known = None if name in model.parameters else _NAMES_OF_SETTINGS.get(key) or _NAMES_OF_PROPERTIES.get(key)
            target = constants if known is None else found if key in _NAMES_OF_SETTINGS else properties
            if (known or name) in target:
                raise InputError(f"{name} is given twice.")
            if len(cells) > 1 and known != "params":
                raise InputError(f"{name} has {len(cells)} values, and takes one.")
            if known == "aard" and isinstance(cells[0], float) and 0 < cells[0] < 1:
                raise InputError(
                    f"The AARD is {cells[0]:g}, which is {100 * cells[0]:g}% if the cell is formatted as per cent. "
                    f"Type {100 * cells[0]:g} in a plain cell; or, for an AARD under 1%, the text '{cells[0]:g} %."
                )
            if target is properties and unit and unit != UNITS.get(known or ""):
                cells = [STANDARD.read(str(known), f"{cells[0]} {unit}")]
            target[known or name] = cells if known == "params" else cells[0]  # type: ignore[assignment]
        except InputError as error:
            raise InputError(Message("In row {row} of the constants: {why}", row=number, why=error.message)) from None
    if "unit" not in found:
        raise InputError(
            "Add a row labelled Unit, with the unit of solubility that the constants are for, such as mole fraction "
            "or g/L. The paper states it beside its equation."
        )
    if constants and "params" in found:
        raise InputError(f"{next(iter(constants))} is not a known label, and the row Constants gives the constants.")
    if properties and solute:
        raise InputError("The solute is described both beside the constants and in the argument solute. Keep one.")
    found |= {"params": found.get("params", constants), "unit": str(found["unit"]), "T": found.get("T")}
    return equation(solute=properties or solute, **found)  # type: ignore[arg-type]


def _blocks(source: object, sheet: str | None) -> list[Grid]:
    try:
        return [page.grid for page, _ in shown_pages(source, sheet) if page.grid and is_equation_block(page.grid)]
    except InputError:
        return []


def holds_equation(source: object, sheet: str | None) -> bool:
    """Whether a file, or some cells, hold a block of constants."""
    return bool(_blocks(source, sheet))


def equation_in_source(source: object, sheet: str | None, solute: object = None) -> GivenEquation:
    block, *others = _blocks(source, sheet)
    if others:
        raise InputError("Several sheets each hold a block of constants. Name one.")
    return equation_in(block, solute)
