"""The process that answers Calc's calls: a line of JSON in, a line of JSON out, until its input closes."""

import json
import os
import sys

from xlsolub.cells import Cell
from xlsolub.errors import CellError
from xlsolub.hosts.calc.omitted import call_from_calc
from xlsolub.properties import co2


def _plain(cell: Cell) -> object:
    if isinstance(cell, CellError):
        return {"error": cell.code}
    return "" if cell is None else cell


def serve() -> None:
    co2.prefer_quick_start()
    # Answers get a channel of their own, since libraries print notices to standard output.
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        for line in sys.stdin.buffer:
            request = json.loads(line)
            grid = call_from_calc(request["function"], request["arguments"])
            rows = [[_plain(cell) for cell in row] for row in grid]
            answers.write(json.dumps(rows, default=lambda number: number.item()).encode() + b"\n")
            answers.flush()


if __name__ == "__main__":
    serve()
