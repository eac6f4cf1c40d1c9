"""The user's own word on a unit or a column: P_unit=MPa, y_column=D."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from xlsolub.errors import InputError, suggestion
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, SOLUBILITY, Header, header_with_unit, parse_header
from xlsolub.reading.sources.page import Page, column_index
from xlsolub.units.spelling import key, quoted, tidy
from xlsolub.units.words import take_power

_MEASURED = {"T": "T", "P": "P", "y": SOLUBILITY, "x": SOLUBILITY, "u": "u", "rho": "rho"}
_MEASURED |= dict.fromkeys(("x_cosolvent", "f1", "f2", "f3"), COMPOSITION)
_COLUMNS = _MEASURED | {
    role: role for role in ("name", "system", "cosolvent", "solvent", "Mw", "source", "use", "exclude")
}
_OTHER_NAMES = {"temperature": "T", "pressure": "P", "solubility": "y", "y2": "y", "density": "rho", "solute": "name"}
_OTHER_NAMES |= {"lab": "source", "include": "use"}
_UNSCALED = "the unit that was given leaves its power of ten open (10^0 is none)"
_Headers = Sequence[Sequence[str]]  # each column's header cells


def _checked(given: Mapping[str, str] | None, known: Mapping[str, str], what: str) -> dict[str, str]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{what}s must pair quantities with text, as in {{'P': ...}}.")
    by_lower = {name.lower(): name for name in known}
    by_lower |= {other: name for other, name in _OTHER_NAMES.items() if name in known}
    for name in given or {}:
        if str(name).lower() not in by_lower:
            hint = suggestion(str(name), known) or f" Choose from {', '.join(known)}."
            raise InputError(f"There is no quantity {quoted(name)} whose {what} could be given.{hint}")
    return {by_lower[name.lower()]: str(value).strip() for name, value in (given or {}).items()}


def _unit_header(name: str, unit: str) -> Header:
    role = _MEASURED[name]
    header = header_with_unit(role, unit)
    says_nothing = header.unit is None and header.factor == 1 and not header.log and not take_power(unit)[0]
    if header.role != role or header.problem or header.words or (says_nothing and "frac" not in unit):
        examples = {
            "T": "K, °C or °F",
            "P": "bar, MPa, kPa, Pa, atm, psi or barg",
            "rho": "kg/m3, g/cm3 or mol/L",
            COMPOSITION: "mole fraction, mol %, mass fraction or wt %",
        }.get(role, "mole fraction, 1e-6, ppm mass, ln y, g/L, g/kg or mol/L")
        raise InputError(f"{name}_unit is {quoted(unit)}, which is not a known unit. Use one such as {examples}.")
    return replace(header, text=unit)


class Overrides:
    """Each read has its own, as it keeps account of the columns that it has found."""

    def __init__(
        self,
        units: Mapping[str, str] | None = None,
        columns: Mapping[str, str] | None = None,
        ignore_columns: str | Iterable[str] | None = None,
    ) -> None:
        checked = _checked(units, _MEASURED, "unit")
        self.units = {_MEASURED[name]: _unit_header(name, unit) for name, unit in checked.items()}
        self.columns = _checked(columns, _COLUMNS, "column")
        is_list = isinstance(ignore_columns, Iterable) and not isinstance(ignore_columns, str)
        listed = ignore_columns if is_list else [] if ignore_columns is None else [ignore_columns]
        self._ignored = [str(item).strip() for item in listed or () if str(item).strip()]
        self._found: set[str] = set()
        self._missed: dict[str, str] = {}

    def with_unit(self, header: Header) -> Header:
        """The header in the user's unit. Its power of ten and its logarithm stay, unless the user gives others."""
        given = self.units.get(header.role)
        if given is None:
            return header
        scaled = take_power(given.text.lower())[0] is not None or given.parts != 1
        tags = (header.tags - {"implied", "relative"}) | {"given"} | (given.tags & {"relative"})
        if header.unit and given.unit and given.unit != header.unit and "implied" not in given.tags:
            tags |= {"implied overruled" if "implied" in header.tags else "overruled"}
        if header.parts not in (1, given.parts) and header.role != "u":
            tags |= {"overruled"}
        return replace(
            header,
            unit=given.unit or header.unit,
            power=given.power if scaled else header.power,
            parts=given.parts,
            log=given.log or header.log,
            tags=tags,
            problem=_UNSCALED if "power of ten" in header.problem and not scaled else "",
        )

    def chosen(self, page: Page, texts: _Headers) -> dict[int, str]:
        """The quantity that the user gave to each column."""
        found: dict[int, str] = {}
        for name, wanted in self.columns.items():
            found |= dict.fromkeys(self._seek(f"{name}_column", wanted, page, texts), name)
        return found

    def ignored(self, page: Page, texts: _Headers) -> list[int]:
        """The columns of a list such as 'D, ω, G:K'. A header may hold commas of its own."""
        found = []
        unitless = [[*stack, *bare] for stack, bare in zip(texts, _without_units(texts), strict=True)]
        for item in self._ignored:
            pieces = item.split(",")
            while pieces:
                ends = (end for end in range(len(pieces), 1, -1) if _headed(",".join(pieces[:end]).strip(), unitless))
                end = next(ends, 1)
                if wanted := ",".join(pieces[:end]).strip():
                    found += self._seek("ignore_columns", wanted, page, texts)
                pieces = pieces[end:]
        return found

    def _seek(self, option: str, wanted: str, page: Page, texts: _Headers) -> list[int]:
        columns = [i for i in _headed(wanted, texts) or _placed(wanted, page) if 0 <= i < len(texts)]
        columns = columns or _headed(wanted, _without_units(texts))
        asked = f"{option} {'names' if option == 'ignore_columns' else 'is'} {quoted(wanted)}"
        if columns:
            self._found.add(asked)
        else:
            headers = ", ".join(quoted(" ".join(stack)) for stack in texts[:30] if stack)
            self._missed.setdefault(asked, headers or "there are none")
        return columns

    def refuse_missed(self) -> None:
        """An option may suit only one of a source's tables, but it must suit one."""
        for asked, headers in self._missed.items():
            if asked not in self._found:
                raise InputError(
                    f"{asked}, which is not a column of the table. Give a column's letter or its header: {headers}."
                )


def _without_units(texts: _Headers) -> _Headers:
    return [[re.split(r" ?[(\[/]", text)[0] for text in stack] for stack in texts]


def _headed(wanted: str, texts: _Headers) -> list[int]:
    """The columns with this header; in any letter case, unless some have just this one."""
    for spelling in (tidy, key):
        if found := [
            i for i, stack in enumerate(texts) if spelling(wanted) in map(spelling, (" ".join(stack), *stack))
        ]:
            return found
    return []


def _placed(wanted: str, page: Page) -> Sequence[int]:
    """The columns that a letter, a number or a range such as D:F stands for."""
    if match := re.fullmatch(r"([A-Za-z]{1,2})(?::([A-Za-z]{1,2}))?", wanted):
        return range(column_index(match[1]) - page.left, column_index(match[2] or match[1]) - page.left + 1)
    return [int(float(wanted)) - 1] if re.fullmatch(r"[0-9]{1,4}(\.0)?", wanted) else []


def as_quantity(header: Header, name: str) -> Header:
    """A header that the user has declared to be of some quantity, with whatever unit it gives for that."""
    role = _COLUMNS[name]
    if header.role != role and not (header.role in (FRACTION, SOLUBILITY, COMPOSITION) and name in _MEASURED):
        prefix = {SOLUBILITY: "solubility", COMPOSITION: "cosolvent"}.get(role, role)
        bracket = " ".join(re.findall(r"[(\[/].*", header.text))
        bare = re.sub(r"(?i)calc\w*|pred\w*|fit\w*|model", " ", header.text)
        tries = (parse_header(text) for text in (bare, f"{prefix} {bare}", f"{prefix} {bracket}"))
        header = replace(next((found for found in tries if found.role == role), Header("")), text=header.text)
    if name in ("f1", "f2", "f3"):
        header = replace(header, symbol="f", index=int(name[1]))
    return replace(header, role=role, tags=header.tags | {"chosen"})
