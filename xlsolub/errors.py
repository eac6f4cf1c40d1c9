"""The errors and the warning that users meet."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from xlsolub.messages import Message, as_message


class InputError(ValueError):
    """Bad input. The message is a sentence that names the place and the cause."""

    code = "#VALUE!"

    def __init__(self, message: Message | str = "") -> None:
        """A sentence with a temperature, pressure or flow in it is a `Message`, so that it can follow the units."""
        self.message = as_message(message)
        super().__init__(self.message.render())


class NoSolutionError(InputError):
    """The input is well formed, but no number answers it."""

    code = "#NUM!"


class NotApplicableError(InputError):
    """The model or question does not suit these data, or something that it needs is missing."""

    code = "#N/A"


class TooFewPointsError(NotApplicableError):
    """The model would suit these data, if there were more of them."""


class ExtrapolationWarning(UserWarning):
    """A prediction was asked for where the data do not support one."""


@dataclass(frozen=True)
class CellError:
    """An error value in a cell: `str()` is Excel's code, `reason` a sentence."""

    code: str
    reason: str

    def __str__(self) -> str:
        return self.code


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean x?' for a near miss, or nothing."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1)
    return f" Did you mean {by_lower[close[0]]}?" if close else ""


def counted(count: int, noun: str) -> str:
    """'1 point', '3 points'."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
