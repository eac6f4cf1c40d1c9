"""From grids of cells to numbers, text, named values and options, and back."""

from xlsolub.functions.arguments.broadcast import MOST_RESULTS, Broadcast
from xlsolub.functions.arguments.choices import (
    UNITS_HELP,
    display_options,
    pop_options,
    problem_options,
    units_only,
    units_without_table,
)
from xlsolub.functions.arguments.values import (
    argument_grids,
    named_inputs,
    number,
    pairs,
    single,
    solute_from,
    table,
    text,
)

__all__ = [
    "MOST_RESULTS",
    "UNITS_HELP",
    "Broadcast",
    "argument_grids",
    "display_options",
    "named_inputs",
    "number",
    "pairs",
    "pop_options",
    "problem_options",
    "single",
    "solute_from",
    "table",
    "text",
    "units_only",
    "units_without_table",
]
