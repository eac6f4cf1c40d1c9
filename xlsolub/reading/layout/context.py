"""What the rows of text above a point say of it: its isotherm, its solute, its molar mass."""

import re
from collections.abc import Sequence

from xlsolub.cells import Cell
from xlsolub.errors import InputError
from xlsolub.reading.language.conditions import HeadedCell, conditions_in, labelled_values
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, Header
from xlsolub.reading.layout.pairing import slot
from xlsolub.reading.layout.rows import filled
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key, quoted, tidy

_LONGEST_LABEL = 200
_ISOTHERM_STEP = 40
_CONTINUED = r".*\bcont(inued|'d|d?\.).*"
_TABLE_NUMBER = re.compile(r"(?i)^(table|tab\.|tabelle|tabla|tableau) ?[a-z]?[\dIVX]+[a-z]?\b[.:]? ?")
_NOT_A_LABEL = re.compile(
    rf"{_CONTINUED}"
    r"|(isotherm|isobar)s?( \w)?|(run|series|day|page|replicate|repeat|batch|experiment)s?\b[\w ]{0,8}"
    r"|([*†#]|[a-h][ )]|\([a-h]\)|notes?\b|remarks?\b|source\b|standard unc).*|[\W_]*|at|and|data|results?"
)
_WITHOUT_COSOLVENT = re.compile(r"(pure|neat) (sc-?)?co2|(no|without) co-?solvent")
_FROM_BELOW = (*CONSTANTS, "name", "T")
_STATE_SLOTS = ("T", "P", f"{COMPOSITION}0", f"{COMPOSITION}1", f"{COMPOSITION}2")


def sheet_conditions(page: Page) -> list[HeadedCell]:
    """What the name of a workbook's sheet says, such as '308 K'. Anything on the sheet overrules it."""
    found, rest = conditions_in(page.label or "")
    return [] if rest else [HeadedCell(value, -1, 0, header) for header, value in found]


class Context:
    """Each slot holds the entries of one row, so that isotherms side by side each find their own."""

    def __init__(self, page: Page, prose: list[tuple[int, str]]) -> None:
        self.page, self.prose = page, prose
        self._slots: dict[str, list[HeadedCell]] = {slot(entry.header): [entry] for entry in sheet_conditions(page)}
        self._header: Sequence[Sequence[Cell]] | None = None
        self._below: dict[str, HeadedCell] = {}
        self._beside: dict[str, list[HeadedCell]] = {}
        for line in page.beside:
            self._take_beside(line)

    def _take_beside(self, line: Sequence[tuple[int, int, Cell]]) -> None:
        row, column, _ = line[min(1, len(line) - 1)]
        cells = [cell for *_, cell in line]
        entries = labelled_values(cells, row)
        if entries is None:
            self.prose.append((row, tidy(" ".join(map(str, cells))[:2000])))
            found, _ = conditions_in(str(cells[0])) if len(cells) == 1 else ((), "")
            entries = [HeadedCell(value, row, column, header) for header, value in found]
        for entry in entries:
            count = max(entry.header.index - 1, 0) if entry.header.role == "solvent" else 0
            self._beside.setdefault(slot(entry.header, count), []).append(entry._replace(column=column))

    def beside(self, rows: Sequence[int]) -> dict[str, HeadedCell]:
        """What side panels say of a section's rows. Where they give several values, each holds for the rows by it."""
        found: dict[str, HeadedCell] = {}
        for name, entries in self._beside.items():
            own = entries if len(entries) == 1 else [entry for entry in entries if rows[0] - 3 <= entry.row <= rows[-1]]
            if len({str(entry.cell) for entry in own}) > 1:
                places = " and ".join(f"{quoted(e.header.text)} in {self.page.place(e.row, e.column)}" for e in own[:2])
                raise InputError(f"Both {places} could give {own[0].header.role} for the table beside them. Keep one.")
            found |= {name: own[0]} if own else {}
        return found

    def start_table(self, header: Sequence[Sequence[Cell]], above: Sequence[int]) -> None:
        """A new table states its own conditions, unless its header is only repeated after a page break."""
        titled = any(not re.fullmatch(_CONTINUED, key(filled(self.page.grid[row])[0][1])) for row in above)
        if self._header is not None and (titled or header != self._header):
            for name in _STATE_SLOTS:
                self._slots.pop(name, None)
        self._header = header

    def at(self, column: int) -> dict[str, HeadedCell]:
        return {
            name: next((entry for entry in reversed(entries) if entry.column <= column), entries[0])
            for name, entries in self._slots.items()
        }

    def take(self, rows: Sequence[int], anchor: int, has_points: bool = True) -> None:
        """Learn from some rows of text. Those with no points below them are footnotes."""
        stated: dict[str, list[HeadedCell]] = {}
        for row in rows:
            found = self._entries(row, "title" if row < anchor else "section")
            if "title" in found and "title" in stated:
                added = found["title"][0].cell
                found["title"] = [title._replace(cell=f"{title.cell}\n{added}") for title in stated["title"]]
            # Of two labels in a row, the first holds for several sections, as a solute does over its solvents.
            if "section" in found and "section" in stated:
                found["chapter"] = stated["section"]
            stated |= found
        if not has_points:
            self._below |= {name: entries[0] for name, entries in stated.items() if name in _FROM_BELOW}
            return
        label = stated.get("section", [None])[0]
        in_isotherms = "T" in self._slots and self._slots["T"][0].row > anchor
        if label and in_isotherms and "T" not in stated and re.search(r"(?i)\b\d{2,3}\b|^t\b", str(label.cell)):
            raise self._unclear(label)
        renamed = any(name in stated and name in self._slots for name in ("name", "section", "title"))
        for name in CONSTANTS if renamed else ():
            self._slots.pop(name, None)
        self._slots |= stated

    def refuse_bare_temperature(self, row: int) -> None:
        """Among isotherms, a lone number close to the last T may start the next, or be a P with no solubility."""
        present = filled(self.page.grid[row])
        if "T" in self._slots and len(present) == 1:
            last, number = number_in(self._slots["T"][0].cell), number_in(present[0][1])
            if last and number and abs(number.value - last.value) <= _ISOTHERM_STEP:
                raise self._unclear(HeadedCell(present[0][1], row, present[0][0], Header("")))

    def _unclear(self, entry: HeadedCell) -> InputError:
        return InputError(
            f"In {self.page.place(entry.row, entry.column)}, {quoted(entry.cell)} seems to start an isotherm but is "
            "not understood. Write it as T = 308.15 K."
        )

    def _entries(self, row: int, label: str) -> dict[str, list[HeadedCell]]:
        cells = self.page.grid[row]
        entries = labelled_values(cells, row)
        found: dict[str, list[HeadedCell]] = {}
        if entries is None:
            entries = []
            for column, cell in filled(cells):
                text = str(cell).strip()
                conditions, rest = conditions_in(text)
                entries += [HeadedCell(value, row, column, header) for header, value in conditions]
                rest = _TABLE_NUMBER.sub("", rest)
                self.prose.append((row, tidy(text[:2000])))
                if re.match(r"(?i)(t|p|temp\w*) ?(\(\S+\)|/\S+)? ?=", tidy(text)) and not conditions:
                    raise self._unclear(HeadedCell(text, row, column, Header("")))
                if _WITHOUT_COSOLVENT.fullmatch(key(rest)):
                    entries.append(HeadedCell(0.0, row, column, Header(rest, COMPOSITION, "mole fraction")))
                elif len(rest) <= _LONGEST_LABEL and not _NOT_A_LABEL.fullmatch(key(rest)):
                    found.setdefault(label, []).append(HeadedCell(rest, row, column, Header("")))
        kinds: dict[str, list[str]] = {}
        for entry in entries:
            header = entry.header
            same_role = kinds.setdefault(header.role, [])
            if (kind := f"{header.symbol}{header.index}{header.words}") not in same_role:
                same_role.append(kind)
            count = header.index - 1 if header.role == "solvent" and header.index else same_role.index(kind)
            found.setdefault(slot(header, count), []).append(entry)
        return found

    def complete(self, points: Sequence[dict[str, HeadedCell]]) -> None:
        """Give a name, a constant or a temperature from below the table to its points, if none of them has one."""
        for name, entry in self._below.items():
            if not any(name in point for point in points):
                for point in points:
                    point[name] = entry
