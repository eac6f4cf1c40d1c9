"""One thing that is odd about a data set."""

from dataclasses import dataclass

from xlsolub.dataset import Mask
from xlsolub.fitting.points import Points


@dataclass(frozen=True)
class Finding:
    topic: str
    message: str
    rows: tuple[int, ...] = ()  # in the source


def finding(topic: str, message: str, points: Points, chosen: Mask) -> Finding:
    """The first {rows} in the message becomes where the chosen points stand."""
    rows = tuple(sorted(set(points.data.rows[points.index[chosen]].tolist())))
    return Finding(topic, message.replace("{rows}", points.places(chosen), 1), rows)
