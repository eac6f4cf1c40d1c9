"""The lists of units, and the formulas that convert by whichever is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.properties import co2
from xlsolub.properties.concentration import measures
from xlsolub.reports.no_install.formulas import position
from xlsolub.reports.no_install.pages import Content, Steps
from xlsolub.units.names import PRESSURE, TEMPERATURE, scale_named, solubility_unit

_TEMPERATURES = ("K", "°C", "°F")
_PRESSURES = ("bar", "MPa", "kPa", "Pa", "atm", "psi", "psia", "barg", "psig")
_POWERS = (2, 3, 4, 5, 6, 7)  # of ten, by which tables multiply a mole fraction
_IN_CO2 = ("mass fraction", "wt %", "kg/kg", "g/kg", "mg/kg", "g/L", "mg/L", "mol/kg", "mol/L", "mmol/L")
_IN_LIQUIDS = ("mass fraction", "wt %", "g/100 g", "g/kg", "g/L", "mg/mL", "mol/kg", "mol/L", "mmol/L")
_COMPOSITIONS = {"mole fraction": 1.0, "mass fraction": 1.0, "volume fraction": 1.0,
                 "mol %": 0.01, "wt %": 0.01, "vol %": 0.01}  # fmt: skip
_IGNORED = " ()[]/_,°\N{NO-BREAK SPACE}"  # in a header


@dataclass(frozen=True)
class Choice:
    header: str
    label: str
    spellings: list[str]  # other headers that mean the same
    factor: float
    offset: float = 0.0
    counts: tuple[int, int, str] = (0, 0, "")  # of a solubility: is it a fraction, is the solute weighed, and per what


@dataclass(frozen=True)
class Unit:
    """The cells that describe a chosen unit. `number` is 0 if none was recognised."""

    number: str
    label: str
    factor: str
    offset: str
    is_fraction: str
    by_mass: str
    per: str

    def standard(self, value: object) -> str:
        return f"ROUND({value}*{self.factor}+{self.offset},10)"

    def shown(self, value: object) -> str:
        return f"({value}-{self.offset})/{self.factor}"

    def _per_mole_ratio(self, Mw: object, rho: object) -> str:
        return f'(IF({self.by_mass}=1,{Mw},1)*IF({self.per}="mol",1,IF({self.per}="L",{rho},1)/{co2.MW}))'

    def mole_fraction(self, value: object, Mw: object, rho: object) -> str:
        base = f"{value}*{self.factor}"
        return f"{base}/({base}+(1-{self.is_fraction}*{base})*{self._per_mole_ratio(Mw, rho)})"

    def solubility(self, y: object, Mw: object, rho: object) -> str:
        """The inverse of `mole_fraction`."""
        return f"1/((1/{y}-1)/{self._per_mole_ratio(Mw, rho)}+{self.is_fraction})/{self.factor}"


class UnitList:
    def __init__(self, steps: Steps, name: str, choices: Sequence[Choice]) -> None:
        self._steps, self.name, self.choices = steps, name, choices
        steps.heading(f"Units of {name}")
        titles = ("Header", "Number", "Name", "Factor", "Offset", "Is a fraction", "Solute by mass", "Per")
        rows: list[list[Content]] = [
            [one.header, n, one.label, one.factor, one.offset, *one.counts[:2], one.counts[2] or "-"]
            for n, one in enumerate(choices, 1)
        ]
        self.headers, self._numbers, self.labels, *self._described = steps.listed(titles, rows)
        self.plain_names = [one.label for one in choices if "^" not in one.label]
        keys = {_key(text): n for n, one in enumerate(choices, 1) for text in (one.header, *one.spellings)}
        self._keys = steps.listed(("Header, in lower case and bare", "Number"), list(keys.items()))

    def in_header(self, cell: str) -> Unit:
        key = f'LOWER({cell}&"")'
        for character in _IGNORED:
            key = f'SUBSTITUTE({key},"{character}","")'
        bare = self._steps.step(f"Header of {self.name}", f'IFERROR("["&{key}&"]","[]")')
        return self.numbered(position(bare, *self._keys))

    def number_of(self, label: str) -> str:
        return position(label, self.labels, self._numbers)

    def numbered(self, formula: str) -> Unit:
        number = self._steps.step(f"Unit of {self.name}: its number", formula)
        titles = ("name", "factor", "offset", "is a fraction", "solute by mass", "per")
        cells = [
            self._steps.step(
                f"  {title}",
                f"INDEX({column},MAX({number},1))" if n else f'IF({number}=0,"?",INDEX({column},MAX({number},1)))',
            )
            for n, (title, column) in enumerate(zip(titles, (self.labels, *self._described), strict=True))
        ]
        return Unit(number, *cells)


def _key(header: str) -> str:
    return "[" + "".join(character for character in header.lower() if character not in _IGNORED) + "]"


def _scales(words: Sequence[str], names: Sequence[str], quantity: str) -> list[Choice]:
    scales = {name: scale_named(name, quantity) for name in names}
    return [
        Choice(f"{words[0]} ({name})", name, [f"{word} {name}" for word in words], scale.factor, scale.offset)
        for name, scale in scales.items()
    ]


def _solubility(header: str, name: str, spellings: list[str]) -> Choice:
    unit = solubility_unit(name)
    counted = measures(unit.base)
    counts = int(counted.of_solution and counted.per != "L"), int(counted.of_solute == "g"), counted.per
    return Choice(header, name, spellings, unit.size * counted.size, counts=counts)


def _solubilities(symbol: str, names: Sequence[str]) -> list[Choice]:
    symbols, fraction = (symbol, f"{symbol}2"), "mole fraction"
    words = (*symbols, "solubility", "s", "c")
    plain = [*symbols, fraction, *(f"{word} {unit}" for word in words for unit in (fraction, "mol/mol"))]
    return [
        _solubility(f"{symbol} ({fraction})", fraction, plain),
        *(_solubility(f"Solubility ({name})", name, [f"{word} {name}" for word in words]) for name in names),
        *(
            _solubility(f"10^{n} {symbol} ({fraction})", f"10^-{n} {fraction}", [f"10^{n} {one}" for one in symbols])
            for n in _POWERS
        ),
    ]


class UnitLists:
    def __init__(self, steps: Steps) -> None:
        compositions = [Choice(f"f1 ({name})", name, [], factor) for name, factor in _COMPOSITIONS.items()]
        self.T = UnitList(steps, "temperature", _scales(("T", "Temp", "Temperature"), _TEMPERATURES, TEMPERATURE))
        self.P = UnitList(steps, "pressure", _scales(("P", "Pressure"), _PRESSURES, PRESSURE))
        self.y = UnitList(steps, "solubility", _solubilities("y", _IN_CO2))
        self.f1 = UnitList(steps, "composition", compositions)
        self.x = UnitList(steps, "solubility in a liquid", _solubilities("x", _IN_LIQUIDS))
