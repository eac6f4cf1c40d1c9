"""How much is read. Each limit is far above real use, and keeps a wrong file from hanging Excel."""

from xlsolub.errors import InputError

MOST_POINTS = 100_000  # in one set
MOST_ROWS = 500_000  # on one sheet, down to the last that is filled
MOST_CELLS = 5_000_000  # in one file or block
MOST_BYTES = 100 * 2**20  # of one file, unpacked
MOST_COLUMNS = 2_000


class LimitError(InputError):
    """The source is beyond a stated limit."""


def check_size(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise LimitError(
            f"{what} takes more than {MOST_BYTES // 2**20} MB unpacked, which is the limit for one file. "
            "Save the measured points in a file of their own."
        )


def check_cells(count: int, what: str) -> None:
    if count > MOST_CELLS:
        raise LimitError(
            f"{what} spans more than {MOST_CELLS:,} cells, which is the limit. Delete stray cells far from the "
            "table, or copy the measured points to a file of their own."
        )


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise LimitError(f"The table has more than {MOST_ROWS:,} rows, which is the limit. Split or shorten it.")


def check_points(count: int) -> None:
    if count > MOST_POINTS:
        raise LimitError(f"One data set may hold {MOST_POINTS:,} points, and this one has more. Split or shorten it.")
