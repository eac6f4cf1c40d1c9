"""Notes on how a source was read. They quote the table's own figures, so they are the same in any units."""

from typing import Any

from xlsolub.messages import Message, Severity

FLAG = "FLAG: "  # shown before an error, or a likely one, of the source itself

# The codes of the notes that other code looks for.
EXAMPLE = "example"  # every point is a template's example
NO_MW = "no molar mass"  # so the solubility stayed a mass fraction
NO_NUMBER = "no number"  # a screened solvent has only a bound, a zero or a blank; its `names` and `bounds` are values
ONLY_BOUND = "only a bound"  # `count` solubilities, in `places`, are bounds: no fit uses them, but a screen does
NOT_SCREENED = "not screened"  # sets in mixed solvents were excluded


def noted(text: str, code: str = "", **values: Any) -> Message:
    """What was assumed, converted or excluded."""
    return Message("{where}{text}", code=code, severity=Severity.NOTE, where="", text=text, **values)


def flagged(text: str) -> Message:
    """An error, or a likely one, of the source itself. Every fit repeats it as a warning."""
    return Message("{where}" + FLAG + "{text}", code="source error", where="", text=text)


def located(where: str, note: Message) -> Message:
    """A note that starts with its place, such as a sheet's name."""
    values = note.values | {"where": where + note.values["where"]}
    return Message(note.template, code=note.code, severity=note.severity, **values)


def from_text(text: str) -> Message:
    """A note that arrives as text: from a caller, or from a remark in a table, where an import writes its flags."""
    where, flag, fault = text.partition(FLAG)
    return located(where, flagged(fault)) if flag else noted(text)
