"""One thing that is odd about a data set: a message whose code is its topic."""

from dataclasses import dataclass

from xlsolub.dataset import Mask
from xlsolub.fitting.points import Points
from xlsolub.messages import Message, Severity


@dataclass(frozen=True)
class Finding:
    """A message of the checks, as Python programs get it."""

    topic: str
    message: str
    rows: tuple[int, ...] = ()  # in the source


def finding(
    topic: str, template: str, points: Points, chosen: Mask, severity: Severity = Severity.WARNING, **values: object
) -> Message:
    """{where} in the template becomes the rows of the chosen points."""
    rows = tuple(sorted(set(points.data.rows[points.index[chosen]].tolist())))
    return Message(template, code=topic, severity=severity, rows=rows, where=points.places(chosen), **values)
