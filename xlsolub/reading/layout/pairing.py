"""Which columns of a table are solubilities, and which other columns go with each."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from xlsolub.dataset import MOLE_FRACTION
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, SOLUBILITY, Header
from xlsolub.reading.layout.choices import panels_of
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.table import Table
from xlsolub.units.names import PRESSURE, TEMPERATURE, scale_named
from xlsolub.units.numbers import lone_number
from xlsolub.units.spelling import key

_SINGLE_ROLES = (
    "T",
    "P",
    "rho",
    "name",
    "system",
    *CONSTANTS,
    "status",
    "cosolvent",
    "basis",
    "citation",
    "source",
    "remark",
    "use",
    "exclude",
)
_ALSO_EXTRAS = ("remark", "Tm", "Hfus")  # they may show that a set pools several solutes
_ACTUAL = re.compile(r"(?i)(?<![a-z])(actual|pv|ist)(?![a-z])")  # as against the set point
_ROUNDING = 0.1  # in a logarithm of one decimal, or a value of two digits
_Columns = list[TableColumn]


@dataclass(eq=False)
class Pairing:
    """One column of solubilities, with the columns and conditions that complete its points."""

    column: TableColumn
    partners: dict[str, TableColumn]  # by slot: a role, numbered where there can be several
    label: str = ""
    reach: int = 0  # the last column of a half that it has to itself; a section's label may stand anywhere in that
    notes: list[Message] = field(default_factory=list)
    fallbacks: _Columns = field(default_factory=list)  # the same solubility in other units
    extras: dict[str, TableColumn] = field(default_factory=dict)  # by header: those with no part in a point


def slot(header: Header, count: int = 0) -> str:
    return f"{header.role}{count}" if header.role in (COMPOSITION, "solvent") else header.role


class PairedColumns(Table):
    """The columns of one header, paired up."""

    @cached_property
    def _panel_of(self) -> dict[TableColumn, int]:
        """Each column's half, or third, of a table whose headers come round again exactly."""
        panels = panels_of(self.columns)
        if any(list(panel) != list(panels[0]) for panel in panels):
            return {}
        return {column: number for number, panel in enumerate(panels) for column in panel.values()}

    def series(self) -> list[Pairing]:
        groups: dict[object, list[Pairing]] = {}
        found = [column for column in self.of(SOLUBILITY) if not self.is_empty(column)] or self.of(SOLUBILITY)
        for column in found:
            series = Pairing(column, {})
            self._add_partners(series, found)
            places = [partner.index for name, partner in series.partners.items() if name not in ("u", "rho")]
            # Halves whose states were not understood are no rivals, and what they lack is the true fault.
            if not (column.conditions or {"T", "P", f"{COMPOSITION}0"} & set(series.partners)):
                places.append(self._panel_of.get(column, -1))
            groups.setdefault((*places, *_stated(column.conditions), key(column.label)), []).append(series)
        kept = [series for rivals in groups.values() for series in self._best(rivals)]
        self._add_extras(kept, found)
        sharing = Counter(self._panel_of.get(series.column) for series in kept)
        for series in kept:
            if (panel := self._panel_of.get(series.column)) is not None and sharing[panel] == 1:
                series.reach = max(column.index for column, own in self._panel_of.items() if own == panel)
        used = {column for series in kept for column in (series.column, *series.partners.values())}
        empty = [column for column in self.of(SOLUBILITY) if column not in found]
        lone = [column for column in self.of("P") if column not in used and column.conditions]
        if kept and (empty or lone):
            kept[0].notes.append(noted(f"No solubility stands with {', '.join(map(self.named, (empty + lone)[:8]))}."))
        if len({series.column.label for series in kept}) > 1:
            for series in kept:
                series.label = series.label or series.column.label
        return kept

    def _nearest(self, column: TableColumn, candidates: _Columns, all_series: _Columns) -> _Columns:
        """Those of the candidates that stand with a solubility column, where tables are side by side."""
        own = _stated(column.conditions)
        candidates = [c for c in candidates if c.header.role != "rho" or _stated(c.conditions) in ((), own)]
        if len(candidates) < 2:
            return candidates
        own_panel = self._panel_of.get(column)
        if own_panel is not None and all(candidate in self._panel_of for candidate in candidates):
            return [candidate for candidate in candidates if self._panel_of[candidate] == own_panel]
        step = -1 if candidates[0].index < all_series[0].index else 1
        indices = {other.index for other in all_series}
        by_index = {candidate.index: candidate for candidate in candidates}
        found: list[TableColumn] = []
        for index in range(column.index + step, -1 if step < 0 else len(self.page.grid[0]), step):
            if index in by_index:
                found.append(by_index[index])
            elif index in indices and found:
                break
        alone = not any(all_series[0].index < candidate.index < all_series[-1].index for candidate in candidates)
        return candidates if alone else sorted(found, key=lambda candidate: candidate.index)

    def _add_partners(self, series: Pairing, all_series: list[TableColumn]) -> None:
        column = series.column
        for role in _SINGLE_ROLES:
            if candidates := self._nearest(column, self.of(role), all_series):
                series.partners[role] = self._one(candidates, series) if role in ("T", "P") else candidates[0]
        for role in (COMPOSITION, "solvent"):
            found = self._nearest(column, self.of(role), all_series)
            for count, partner in enumerate(_in_their_order(found) if role == "solvent" else found):
                series.partners[slot(partner.header, count)] = partner
        if uncertainty := self._uncertainty(column, all_series):
            series.partners["u"] = uncertainty

    def _add_extras(self, kept: list[Pairing], all_series: _Columns) -> None:
        used = {column for series in kept for name, column in series.partners.items() if name not in _ALSO_EXTRAS}
        by_header: dict[str, _Columns] = {}
        for column in self.columns:
            is_free = column.header.role not in (SOLUBILITY, "u", "unit") and "dropped" not in column.header.tags
            if is_free and column not in used and not self.is_empty(column):
                by_header.setdefault(key(column.header.text) or str(column.index), []).append(column)
        for series in kept:
            for header, candidates in by_header.items():
                for count, column in enumerate(self._nearest(series.column, candidates, all_series)):
                    series.extras[f"{header} {count}"] = column

    def _choices(self, option: str, columns: _Columns) -> str:
        return " or ".join(f"{option}_column={option_value(self.page, self.columns, c)}" for c in columns[:2])

    def _uncertainty(self, column: TableColumn, all_series: list[TableColumn]) -> TableColumn | None:
        """The first uncertainty that is this column's, by its place, its symbol or its unit."""
        judged = any("calculated" in other.header.tags for other in self.columns)
        own, owner = column.header, None
        for other in self.of(SOLUBILITY, "T", "P", "rho", COMPOSITION, "u"):
            header = other.header
            if header.role != "u":
                owner = other
                continue
            is_deviation = judged and re.search(r"(?i)err|δ", header.text)
            by_name = header.symbol == own.symbol != "" and len({header.index, own.index} - {0}) < 2
            alone = len(all_series) == 1 and not header.symbol and (owner is None or owner.index != other.index - 1)
            by_place = owner is column and (by_name or not header.symbol)
            only = by_name and sum(c.header.symbol == header.symbol for c in all_series) == 1
            only |= len(all_series) > 1 and [c for c in all_series if c.header.unit == header.unit] == [column]
            if "chosen" in header.tags or (not is_deviation and (by_place or only or alone)):
                return other
        return None

    def _one(self, candidates: list[TableColumn], series: Pairing) -> TableColumn:
        def drawbacks(column: TableColumn) -> tuple[bool, ...]:
            header = column.header
            return not self.values(column), not _ACTUAL.search(header.text), bool(header.words), header.unit is None

        best, *others = sorted(candidates, key=drawbacks)
        role = best.header.role
        for other in others:
            if drawbacks(other) == drawbacks(best) and self._differ(best, other):
                raise InputError(
                    f"Both {self.named(best)} and {self.named(other)} could be {role}. "
                    f"Choose with {self._choices(role, [best, other])}."
                )
        if others:
            series.notes.append(noted(f"{role} was taken from {self.named(best)}, not {self.named(others[0])}."))
        return best

    def _differ(self, first: TableColumn, second: TableColumn) -> bool:
        """Whether two columns of T or P disagree. In two units, they need only agree to within rounding."""
        a, b = first.header, second.header
        if a.unit == b.unit or a.words or a.problem or b.problem or not (a.unit and b.unit):
            return self.values(first) != self.values(second)
        scales = [scale_named(unit, TEMPERATURE if a.role == "T" else PRESSURE) for unit in (a.unit, b.unit)]
        rows = zip(map(lone_number, self.cells(first)), map(lone_number, self.cells(second)), strict=True)
        pairs = [(scales[0].to_standard(x * a.power), scales[1].to_standard(y * b.power)) for x, y in rows if x and y]
        return 2 * sum(abs(x - y) > 1.1 + (0.03 * x if a.role == "P" else 0) for x, y in pairs) > len(pairs)

    def _can_be_one(self, first: TableColumn, second: TableColumn) -> bool:
        """Whether two columns can be one solubility on two scales. In one unit, most of their values must agree."""
        a, b = first.header, second.header
        if a.unit != b.unit or a.unit is None or a.log or b.log or a.problem or b.problem:
            return True
        rows = zip(map(lone_number, self.cells(first)), map(lone_number, self.cells(second)), strict=True)
        agree = [math.isclose(x * a.factor, y * b.factor, rel_tol=_ROUNDING) for x, y in rows if x and y]
        return 2 * sum(agree) >= len(agree)

    def _best(self, rivals: list[Pairing]) -> list[Pairing]:
        """Of columns that give the same points: the measured mole fraction, or every replicate or solute."""

        def drawbacks(series: Pairing) -> tuple[bool, ...]:
            header = series.column.header
            return (
                bool(header.problem),
                header.unit != MOLE_FRACTION,
                header.unit is None,
                "measured" not in header.tags,
                "mean" not in header.tags,
                bool(header.log),
                bool(header.words) and not several_named,
            )

        if len(rivals) > 1 and (names := _differences([series.column.header.text for series in rivals])):
            for series, name in zip(rivals, names, strict=True):
                series.label = name
            return rivals
        several_named = all(series.column.header.words for series in rivals)
        least = min(map(drawbacks, rivals))
        best = [series for series in rivals if drawbacks(series) == least]
        headers = [series.column.header for series in best]
        if len(best) > 1 and len({key(header.words) for header in headers}) == len(best) and several_named:
            for series in best:
                series.label = series.column.header.words
        elif len(best) > 1 and all("replicate" in header.tags for header in headers):
            best[0].notes.append(noted(f"The {len(best)} replicate columns were all kept."))
        elif (
            len({(h.unit, h.factor, h.log) for h in headers}) == len(best)
            and len({h.index for h in headers}) == 1
            and all(self._can_be_one(best[0].column, other.column) for other in best[1:])
        ):
            best = best[:1]
        else:
            raise self._several([series.column for series in rivals if series in best or series.column.header.index])
        if len(best) == 1:
            others = (series.column for series in sorted(rivals, key=drawbacks) if series is not best[0])
            best[0].fallbacks = [column for column in others if _is_alike(column.header, headers[0])]
        beside = (c for c in self.columns if self._panel_of.get(c) in (None, self._panel_of.get(best[0].column)))
        calculated = [self.named(column) for column in beside if "calculated" in column.header.tags]
        if unused := [self.named(series.column) for series in rivals if series not in best] or calculated[:1]:
            taken = self.named(best[0].column)
            best[0].notes.append(noted(f"The solubility was taken from {taken}, not {', '.join(unused[:8])}."))
        return best

    def _several(self, columns: _Columns) -> InputError:
        names, choice = ", ".join(map(self.named, columns[:8])), self._choices("y", columns)
        if _are_numbered(columns) and not self.of("P"):
            return InputError(
                f"The columns {names} seem to be solubilities in different solvents, but nothing gives the composition "
                f"of each. Head them with it, as in 'x (w1 = 0.2)', or choose one with {choice}."
            )
        return InputError(
            f"Several columns could be the solubility: {names}. Choose one with {choice}, or head replicates "
            "'y run 1', 'y run 2'."
        )


def _in_their_order(columns: _Columns) -> _Columns:
    """Solvent 2 follows Solvent 1, and Solvent B follows Solvent A, wherever they stand."""
    marks = [re.findall(r"\d|(?<![^\W_])[abc]\b", key(column.header.text)) for column in columns]
    return sorted(columns, key=lambda column: marks[columns.index(column)]) if all(marks) else columns


def _shared(words: list[list[str]]) -> int:
    """How many first words some lists have in common."""
    return len(list(takewhile(lambda same: len(set(same)) == 1, zip(*words, strict=False))))


def _differences(texts: list[str]) -> list[str] | None:
    """The A and B of 'Solubility of A (g/L)' and 'Solubility of B (g/L)'."""
    words = [text.split() for text in texts]
    start = _shared(words)
    end = _shared([own[start:][::-1] for own in words])
    names = [" ".join(own[start : len(own) - end]) for own in words]
    follow_of = start > 0 and words[0][start - 1].lower() in ("of", "von", "de", "du", "di")
    return names if follow_of and all(names) and len(set(names)) == len(names) else None


def _are_numbered(columns: _Columns) -> bool:
    """Whether headers differ only in a number, as x1, x2 and x3 do."""
    texts = {key(column.header.text) for column in columns}
    return len(texts) == len(columns) > 2 and len({re.sub(r"\d+", "", text) for text in texts}) == 1


def _is_alike(header: Header, taken: Header) -> bool:
    return "value" in header.tags or key(header.words) == key(taken.words)


def _stated(conditions: list[HeadedCell]) -> tuple[tuple[str, str], ...]:
    return tuple((entry.header.role, str(entry.cell)) for entry in conditions)
