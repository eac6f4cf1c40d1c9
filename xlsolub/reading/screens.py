"""A screen: one solute in several pure solvents, as a data set for each solvent."""

from collections.abc import Sequence

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError, suggestion
from xlsolub.messages import Message
from xlsolub.notes import NO_NUMBER, NOT_SCREENED, noted
from xlsolub.reading.found import ReadResult, listing
from xlsolub.units.spelling import key, quoted


def _no_number_in(one: ReadResult) -> Message:
    return noted(f"{one.label} was left out. {one.outcome}", NO_NUMBER, names=one.aliases)


def _in_one_solvent(data: DataSet) -> bool:
    return data.kind == "liquid" and not data.medium.composition_varies and len(data.solvents) == 1


def _solute(one: ReadResult) -> str:
    return one.solute or ""


def solvent_sets(found: Sequence[ReadResult], name: str | None = None) -> list[DataSet]:
    """The sets of one solute in named solvents. Each carries a note on any set that is not among them."""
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
    if mixed := [" + ".join(data.solvents) or "an unnamed solvent" for data in sets if not _in_one_solvent(data)]:
        notes.append(noted(f"Only pure solvents are screened, so these were left out: {listing(mixed)}.", NOT_SCREENED))
    return [data.with_messages(*notes) for data in kept]


def is_screen(found: Sequence[ReadResult]) -> bool:
    """Whether a source holds one solute in several solvents, and no mixture."""
    readable = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    solvents = {data.solvents for data in readable}
    return len(solvents) > 1 and len(set(map(_solute, found))) == 1 and all(map(_in_one_solvent, readable))


def screen_in(found: Sequence[ReadResult]) -> list[DataSet] | None:
    """The sets of a source that is a screen; else None."""
    return solvent_sets(found) if is_screen(found) else None
