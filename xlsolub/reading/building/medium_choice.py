"""Whether a set is in CO2 or in a liquid. Any other fluid under pressure is refused by name."""

from collections.abc import Iterator, Sequence

from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.building.typed_numbers import Values
from xlsolub.reading.language.fluids import (
    fluid_implied,
    fluid_in_header,
    fluid_named,
    is_about_co2,
    is_gas,
    medium_after_in,
)
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY
from xlsolub.reading.layout.points import Layout, Point
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import quoted, tidy
from xlsolub.units.table import PRESSURES
from xlsolub.units.words import CARBON_DIOXIDE, CO2

_SCOPE = "Only solids in CO2, and solutes in liquids at atmospheric pressure, can be fitted."
_IF_CO2 = " If the solvent is CO2 after all, add a row above the table: Solvent, then CO2."
_SHORT_TITLE = 6  # words, as in 'caffeine in R1336'
_SAME_LIQUID = 1.05  # one liquid's densities at one temperature agree within this factor


def not_understood(layout: Layout) -> str:
    unknown = ", ".join(map(quoted, layout.unknown[:6]))
    return f" (not understood: {unknown})" if unknown else ""


def _own_words(layout: Layout, group: Group, point: Point) -> Iterator[tuple[str | None, str]]:
    """(the fluid, if any; the text that names it) for each text that is about this set alone."""
    has_cosolvent = f"{COMPOSITION}0" in point or bool(group.cosolvent)
    for name in (SOLUBILITY, "rho", "P"):
        if name in point:
            text = point[name].header.text
            has_words = name == SOLUBILITY and point[name].header.words
            fluid = fluid_in_header(text) or (medium_after_in(tidy(text).replace("_", " ")) if has_words else None)
            yield (fluid if fluid and (is_gas(fluid) or not has_cosolvent or fluid_named(text)) else None), text
    for name in ("title", "section", "column", "system", "name", "remark"):
        for text in text_of(point.get(name)).split("\n"):
            implied = None if name == "title" or has_cosolvent else fluid_implied(text)
            yield fluid_named(text) or (implied if name != "remark" or is_gas(implied or "") else None), text
    for extra in point.extras.values():
        text = extra.label(point[SOLUBILITY].row)
        yield fluid_named(text) or fluid_named(extra.column.header.text), text
    yield fluid_named(layout.page.sheet or "") or (layout.page.sheet if is_gas(layout.page.sheet or "") else None), ""


def _other_fluid(layout: Layout, group: Group, point: Point) -> tuple[str, str] | None:
    """(a fluid other than CO2 that the table names for this set, where it does)."""
    if group.solvents and not any(CO2.search(tidy(name)) and not fluid_named(name) for name in group.solvents):
        return " + ".join(group.solvents), ""
    if group.solvents:
        return None
    for fluid, text in _own_words(layout, group, point):
        if fluid:
            return fluid, f", as {quoted(text or layout.page.sheet)} says"
    lines = text_of(point.get("title")).split("\n")
    if any(CARBON_DIOXIDE.search(tidy(text)) for text in (*lines, point[SOLUBILITY].header.text)):
        return None
    if fluid := next(filter(None, map(fluid_implied, lines)), None):
        return fluid, f", as {quoted(' '.join(lines))} says"
    short = (tidy(line) for line in lines if len(line.split()) <= _SHORT_TITLE and not layout.names_co2)
    if fluid := next(filter(None, map(medium_after_in, short)), None):
        return fluid, f", as {quoted(' '.join(lines))} says"
    if layout.other_fluid:
        fluid, row, text = layout.other_fluid
        return fluid, f", as {quoted(text)} in {layout.page.rows([row])} says"
    return None


def _refuse_other_fluid(layout: Layout, group: Group, point: Point, only_gases: bool = False) -> None:
    found = _other_fluid(layout, group, point)
    if found and (is_gas(found[0]) or not only_gases):
        raise InputError(f"The solvent is {found[0]} under pressure{found[1]}. {_SCOPE}{_IF_CO2 if found[1] else ''}")
    if only_gases:
        return
    if CARBON_DIOXIDE.fullmatch(tidy(group.name)):
        raise InputError(f"The solute is CO2. {_SCOPE}")
    header = point[SOLUBILITY].header
    if is_about_co2(header.text) and not (group.solvents or group.name or header.symbol == "y"):
        raise InputError(f"{quoted(header.text)} seems to say how much CO2 dissolves in a liquid. {_SCOPE}{_IF_CO2}")


def _density_varies(points: Sequence[Point]) -> bool:
    """Whether the density differs at one temperature, as that of CO2 does with the pressure."""
    by_T: dict[str, list[float]] = {}
    for point in points:
        if "rho" in point and (number := number_in(point["rho"].cell)):
            by_T.setdefault(text_of(point.get("T")), []).append(number.value)
    return any(max(values) > _SAME_LIQUID * min(values) for values in by_T.values())


def _refuse_lost_pressure(layout: Layout, group: Group, points: Sequence[Point], names_co2: bool, is_y: bool) -> None:
    if group.solvents and not any(CO2.search(tidy(name)) for name in group.solvents):
        return
    if names_co2:
        reason, remedy = "the table speaks of CO2", "name it in a column or a row headed Solvent"
    elif is_y:
        reason, remedy = "the solubility is headed y", "head the solubility x"
    elif f"{COMPOSITION}0" not in points[0] and _density_varies(points):
        reason, remedy = "the density varies at one T", f"give ignore_columns={points[0]['rho'].header.text}"
    else:
        return
    _refuse_other_fluid(layout, group, points[0], only_gases=True)
    raise InputError(
        f"P is missing: these look like data in CO2, as {reason}, but nothing gives the pressure"
        f"{not_understood(layout)}. Add a column such as P (bar), or name it with P_column. "
        f"If the solvent is a liquid, {remedy}."
    )


def is_liquid(
    layout: Layout, group: Group, points: Sequence[Point], pressures: Values | None, notes: list[Message]
) -> bool:
    header, solvents = points[0][SOLUBILITY].header, group.solvents
    names_co2 = layout.names_co2 or any(CO2.search(tidy(text)) for text in (*solvents, header.text))
    share = next((point[f"{COMPOSITION}0"].header for point in points if f"{COMPOSITION}0" in point), None)
    is_y = header.symbol == "y" and not solvents and (share is None or share.symbol == "y")
    if pressures is None:
        _refuse_lost_pressure(layout, group, points, names_co2, is_y)
        if share is None and not solvents:
            notes.append(noted("There is no pressure, so these were read as solubilities in one liquid solvent."))
        return True
    unit = pressures.headers[0].unit
    units = [unit] if unit else ["bar", "MPa", "kPa", "Pa"]
    bars = (pressures.numbers * pressures.headers[0].power * PRESSURES[u][0] + PRESSURES[u][1] for u in units)
    clearly_liquid = not (names_co2 or is_y) and bool(solvents or share or header.symbol == "x")
    is_atmospheric = any(((bar > 0.7) & (bar < 1.1)).all() for bar in bars)
    if is_atmospheric and clearly_liquid:
        notes.append(noted("The pressure is atmospheric, so these were read as solubilities in a liquid."))
        return True
    if is_atmospheric and unit:
        raise InputError(
            f"The pressure in {pressures.place(0)} is atmospheric, at which CO2 dissolves nothing. Check its "
            "unit. If the solvent is a liquid, leave the pressure out and head the solubility x."
        )
    for point in {(text_of(p.get("remark")), p[SOLUBILITY].column, id(p.extras)): p for p in points[::-1]}.values():
        _refuse_other_fluid(layout, group, point)
    if header.symbol == "x" and not names_co2:
        notes.append(noted("Nothing names the solvent, so under these pressures it was taken to be CO2."))
    return False
