"""The process that answers Calc's calls: a line of JSON in, a line of JSON out, until its input closes."""

import json
import os
import sys
from typing import Any

from xlsolub.cells import Cell
from xlsolub.errors import CellError
from xlsolub.functions import FUNCTIONS
from xlsolub.hosts.calc.explaining import explain, references
from xlsolub.hosts.calc.omitted import call_from_calc
from xlsolub.properties import co2


def _plain(cell: Cell) -> object:
    if isinstance(cell, CellError):
        return {"error": cell.code}
    return "" if cell is None else cell


def _answer(request: dict[str, Any]) -> object:
    if "references" in request:
        return references(request["references"])
    if "explain" in request:
        return explain(**request["explain"])
    name, arguments = request["function"], request["arguments"]
    declared = FUNCTIONS[name].arguments if name in FUNCTIONS else ()
    for value, height, argument in zip(arguments, request.get("heights", ()), declared, strict=False):
        # Blank rows shape a result, but mean nothing beneath a table of data.
        if isinstance(value, list) and len(value) < height and argument.name != "data":
            value += [[None] * len(value[0])] * (height - len(value))
    return [[_plain(cell) for cell in row] for row in call_from_calc(name, arguments)]


def serve() -> None:
    co2.prefer_quick_start()
    # Answers get a channel of their own, since libraries print notices to standard output.
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        for line in sys.stdin.buffer:
            answer = _answer(json.loads(line))
            answers.write(json.dumps(answer, default=lambda number: number.item()).encode() + b"\n")
            answers.flush()


if __name__ == "__main__":
    serve()
