"""What a blank, a ditto or a word among the points means: as above, left out, or a footer."""

import math
import re
import statistics
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

from xlsolub.cells import Cell, is_blank
from xlsolub.messages import Message
from xlsolub.notes import flagged, noted
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.language.switches import TICKS, is_switch, is_used
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.table import Table
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key, quoted

_DITTO = ('"', "''", "〃", "”", "“", "„", "ditto", "do.", "idem")

_ROWS_OF_A_SOLUTE = 3
_BEYOND_A_POINT = 1.5  # times the highest T or P: a sum of several
_MOST_SUMS = 20  # that are checked; more are a pivot table's
_USUAL_FOOTER = re.compile(r"(?i)total|sum|gesamt|mean|average|avg|mittelwert")
_OF_THE_VALUES = re.compile(r"(?i)total|sum|gesamt|mean|average|avg|mittelwert|median|min|max")


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _DITTO


def _blanks(table: Table, column: TableColumn) -> list[bool]:
    return [is_blank(table.page.grid[row][column.index]) for row in table.all_rows]


def given_once(table: Table, column: TableColumn) -> bool:
    """Whether a column gives its value once for each run of rows, so that a blank means 'as above'."""
    blanks = _blanks(table, column)
    if not any(blanks):
        return False
    cells = [table.page.grid[row][column.index] for row in table.all_rows]
    if any(a == b and not is_blank(a) for a, b in pairwise(cells)):
        return False
    if column.header.role not in ("T", "P", "rho", COMPOSITION):
        return True
    # A column that only some systems fill is no run: its values follow one another, or another column takes over.
    starts_run = [after for blank, after in pairwise(blanks) if not blank]
    takes_over = any(_blanks(table, other) == [not blank for blank in blanks] for other in table.of(column.header.role))
    return 3 * sum(blanks) >= len(cells) and 3 * sum(starts_run) >= len(starts_run) and not takes_over


def _solutes(page: Page, rows: Sequence[int], columns: Sequence[TableColumn]) -> set[str]:
    """What the solute's column says in several rows running is a name, though it be SD, as sulfadiazine's is."""
    named = ([page.grid[row][column.index] for row in rows] for column in columns if column.header.role == "name")
    return {str(cell) for cells in named for cell, run in groupby(cells) if len(list(run)) >= _ROWS_OF_A_SOLUTE}


def _is_sum(page: Page, rows: Sequence[int], row: int, columns: Sequence[TableColumn]) -> bool:
    """Whether a row's solubility, if it has one, is the sum of some rows just above it or of all the others."""
    for index in [column.index for column in columns if column.header.role == SOLUBILITY][:1]:
        numbers = {other: number.value for other in rows if (number := number_in(page.grid[other][index]))}
        above = [value for other, value in numbers.items() if other < row]
        sums = [*list(accumulate(reversed(above)))[1:], sum(above) / 2]  # a grand total follows its subtotals
        return row not in numbers or any(math.isclose(numbers[row], total, rel_tol=0.01) for total in sums)
    return True


def _is_lost_point(page: Page, rows: Sequence[int], row: int, columns: Sequence[TableColumn]) -> bool:
    """Whether a row would be a whole point but for a word in place of a state, and sums up no run of other rows."""
    states = [page.grid[row][c.index] for c in columns if c.header.role in ("T", "P", COMPOSITION)]
    index = next((column.index for column in columns if column.header.role == SOLUBILITY), None)
    own = None if index is None else number_in(page.grid[row][index])
    if index is None or own is None or any(map(is_blank, states)) or all(map(number_in, states)):
        return False
    numbers = {other: number.value for other in rows if (number := number_in(page.grid[other][index]))}
    above = [value for other, value in reversed(numbers.items()) if other < row]
    sums = list(accumulate(above))
    summaries = [*sums[1:], *(total / count for count, total in enumerate(sums, 1) if count > 1)]
    summaries += [of(above) for of in (min, max, statistics.median)] if above[1:] else []
    return not any(math.isclose(own.value, summary, rel_tol=0.01) for summary in summaries)


def without_footers(page: Page, rows: Sequence[int], columns: Sequence[TableColumn], notes: list[Message]) -> list[int]:
    """The rows less those of totals and means, wherever their label stands."""
    skipped = {column.index for column in columns if column.header.role in ("use", "exclude")}
    kinds = dict.fromkeys(_solutes(page, rows, columns), (False, False))
    labelled: dict[int, tuple[bool, bool]] = {}  # by row: whether it says total, and whether it says so first
    words: dict[int, str] = {}
    for row in rows:
        for index, cell in enumerate(page.grid[row]):
            if type(cell) is str and cell and not cell[0].isdigit() and index not in skipped:
                if cell not in kinds:
                    kinds[cell] = (
                        bool(vocabulary.TOTAL.fullmatch(key(cell))),
                        bool(vocabulary.SUMMARY.fullmatch(key(cell))),
                    )
                if any(kinds[cell]):
                    words.setdefault(row, cell)
                    labelled.setdefault(row, (kinds[cell][0], all(map(is_blank, page.grid[row][:index]))))
    if not labelled:
        return list(rows)
    states = [c.index for c in columns if c.header.role in ("T", "P", COMPOSITION)]

    def count(row: int) -> int:
        return sum(number_in(page.grid[row][index]) is not None for index in states)

    def is_mean(row: int) -> bool:
        pairs = ((number_in(page.grid[row][index]), mean) for index, mean in means.items())
        return bool(means) and all(number and math.isclose(number.value, mean, rel_tol=1e-3) for number, mean in pairs)

    def is_usual(row: int, index: int) -> bool:
        number = number_in(page.grid[row][index])
        return number is not None and number.value <= _BEYOND_A_POINT * max(numbers[index])

    plain = [row for row in rows if row not in labelled]
    fewest = min(map(count, plain), default=0)
    numbers = {i: [n.value for row in plain if (n := number_in(page.grid[row][i]))] for i in states}
    means = {index: sum(values) / len(values) for index, values in numbers.items() if values}
    totals_are_few = 3 * sum(total for total, _ in labelled.values()) <= len(rows)
    # Elsewhere than at the start, 'mean' may be a remark on a point; but a point has its T and P.
    footers = {row for row, (total, first) in labelled.items() if first or (total and totals_are_few)}
    footers |= {row for row in labelled if count(row) < fewest or (plain and row > plain[-1] and is_mean(row))}
    # A row that names its solvent is a point, though its solute be R2 or SD.
    solvents = [column.index for column in columns if column.header.role == "solvent"]
    named = {row for row in footers if any(is_solvent(str(page.grid[row][index])) for index in solvents)}
    footers -= {row for row in named if not (labelled[row][1] and _USUAL_FOOTER.search(words[row]))}
    for row in sorted(footers):
        is_a_mean = not labelled[row][0] and (is_mean(row) or labelled[row][1])
        is_whole = bool(means) and not is_a_mean and all(is_usual(row, index) for index in means)
        is_false_total = labelled[row][0] and (row in named or row < rows[-1]) and len(footers) <= _MOST_SUMS
        is_false_total = is_false_total and not _is_sum(page, rows, row, columns)
        is_odd = bool(plain) and row < plain[-1] and not _USUAL_FOOTER.search(words[row])
        can_be_checked = len(footers) <= _MOST_SUMS and _OF_THE_VALUES.search(words[row])
        if is_whole or is_false_total or is_odd or (can_be_checked and _is_lost_point(page, plain, row, columns)):
            notes.append(flagged(f"{page.rows([row])} was excluded as a summary, since it says {quoted(words[row])}."))
    return [row for row in rows if row not in footers]


def rows_left_out(table: Table, column: TableColumn) -> dict[int, str]:
    """The rows that a Use?, Include or Exclude column leaves out; each with a refusal, if its cell is unclear."""
    page, role = table.page, column.header.role
    cells = {row: page.grid[row][column.index] for row in table.all_rows}
    said = {row: is_used(cell, role) for row, cell in cells.items() if not is_blank(cell)}
    marks = {key(cells[row]) for row in said if said[row] == (role == "use")}
    # Beside a tick or a yes, an x may be a cross.
    crossed = role == "use" and len(marks) > 1
    unclear = {
        row: f"In {page.place(row, column.index)}, {quoted(cells[row])} under {quoted(column.header.text)} is neither "
        f"yes nor no. Type one of those, or give ignore_columns={option_value(page, table.columns, column)}."
        for row, used in said.items()
        if used is None or (crossed and key(cells[row]) in ("x", "×"))
    }
    only_names_the_used = role == "use" and bool(said) and all(said.values()) and len(said) < len(cells)
    if only_names_the_used and 2 * len(said) < len(cells) and marks & {"x", "×"}:
        unclear |= {
            row: f"In {page.place(row, column.index)}, {quoted(cells[row])} under {quoted(column.header.text)} could "
            "mean use only this point, or leave it out. Type yes or no."
            for row in said
        }
    elif only_names_the_used and not marks <= set(TICKS):
        table.notes.append(
            flagged(
                f"{table.named(column)} says yes or nothing, so its blank rows were left out. Type yes or no in each."
            )
        )
    if role == "exclude" and not all(is_switch(cells[row]) for row in said):
        table.notes.append(
            noted(f"Any words under {table.named(column)} were taken as a reason to leave the point out.")
        )
    return {row: "" for row in cells if not said.get(row, not only_names_the_used)} | unclear
