"""A screen: one solute in several pure solvents, as a data set for each solvent."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xlsolub.dataset import Bound, DataSet
from xlsolub.errors import InputError, suggestion
from xlsolub.messages import Message
from xlsolub.notes import NO_NUMBER, NOT_SCREENED, flagged, noted
from xlsolub.reading.found import EmptySetError, ReadResult, listing
from xlsolub.reading.sources.page import listed
from xlsolub.units.spelling import key, quoted


def _no_number_in(one: ReadResult) -> Message:
    bounds = one.outcome.bounds if isinstance(one.outcome, EmptySetError) else ()
    return noted(f"{one.label} was left out. {one.outcome}", NO_NUMBER, names=one.aliases, bounds=bounds)


def bounds_in(sets: Sequence[DataSet]) -> list[Bound]:
    """Every bound of a screen, those of solvents with no measured point included."""
    notes = (note for data in sets for note in data.messages if note.code == NO_NUMBER)
    every = [*(bound for data in sets for bound in data.bounds), *(b for note in notes for b in note.values["bounds"])]
    return sorted(dict.fromkeys(every), key=lambda bound: bound.row)


def with_unmeasured(found: Sequence[ReadResult]) -> list[DataSet]:
    """The sets that can be read, each with a note on any solvent in which its solute has no number."""
    notes: dict[str, list[Message]] = {}
    for one in found:
        if one.is_empty:
            notes.setdefault(_solute(one), []).append(_no_number_in(one))
    readable = ((one.outcome, _solute(one)) for one in found if isinstance(one.outcome, DataSet))
    return [data.with_messages(*notes.get(solute, ())) if data.solvents else data for data, solute in readable]


def _in_one_solvent(data: DataSet) -> bool:
    return data.kind == "liquid" and not data.medium.composition_varies and len(data.solvents) == 1


def _solute(one: ReadResult) -> str:
    """The solute's name without its solid form, as one screen may hold several forms."""
    name, form = one.solute or "", re.escape(one.form)
    return re.sub(rf"^{form}$| \({form}\)$|, {form}(?=\)?$)|(?<=\(){form}, ", "", name) if form else name


def solvent_sets(found: Sequence[ReadResult], name: str | None = None) -> list[DataSet]:
    """The sets of one solute in named solvents. Each carries a note on any set that is not among them."""
    if name is not None and (in_form := [one for one in found if one.form and key(name) == key(one.solute or "")]):
        found, name = (found, name) if any(key(_solute(one)) == key(name) for one in found) else (in_form, None)
    solutes = list(dict.fromkeys(map(_solute, found)))
    if name is not None and any(solutes):
        chosen = [solute for solute in solutes if solute == name] or [s for s in solutes if key(s) == key(name)]
        if not chosen:
            hint = suggestion(name, solutes)
            raise InputError(f"The data hold no solute named {quoted(name)}.{hint} They hold {listing(solutes)}.")
        solutes = chosen
    if len(solutes) > 1:
        raise InputError(f"The data hold {len(solutes)} solutes: {listing(solutes)}. Say which one with name.")
    own = [one for one in found if _solute(one) == solutes[0]]
    # An insoluble solute is a result of a screen. Any other fault is one of the table.
    sets = [one.data() for one in own if not one.is_empty] or [own[0].data()]
    kept = [data for data in sets if _in_one_solvent(data)]
    if not kept:
        raise InputError("A screen needs solubilities in named liquid solvents: give columns Solvent, T (K) and x.")
    notes = [_no_number_in(one) for one in own if one.is_empty]
    others = [data for data in sets if not _in_one_solvent(data)]
    if nameless := [int(row) for data in others if not data.solvents for row in data.rows]:
        notes.append(flagged(f"No solvent is named in {listed('row', nameless)}, so the screen leaves that out."))
    if mixed := [" + ".join(data.solvents) for data in others if data.solvents]:
        notes.append(noted(f"Only pure solvents are screened, so these were left out: {listing(mixed)}.", NOT_SCREENED))
    return [(replace(data, name=solutes[0] or None) if data.form else data).with_messages(*notes) for data in kept]


def is_screen(found: Sequence[ReadResult]) -> bool:
    """Whether a source holds one solute in several solvents or solid forms, and no mixture."""
    readable = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    bounds = [bound for one in found if isinstance(one.outcome, EmptySetError) for bound in one.outcome.bounds]
    solvents = {(data.solvents, data.form) for data in readable}
    solvents |= {(bound.solvents, bound.form) for bound in bounds if readable and len(bound.solvents) == 1}
    return len(solvents) > 1 and len(set(map(_solute, found))) == 1 and all(map(_in_one_solvent, readable))


def screen_in(found: Sequence[ReadResult]) -> list[DataSet] | None:
    """The sets of a source that is a screen; else None."""
    return solvent_sets(found) if is_screen(found) else None
