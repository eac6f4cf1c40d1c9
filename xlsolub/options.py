"""The choices that steer a fit or an answer, the same from Python, cells and the command line.

Each is declared once, as a field of `Options`. Parsing, help, flags and the warning of an unused one follow from that.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any

from xlsolub.cells import required_number
from xlsolub.errors import InputError, suggestion
from xlsolub.messages import Listed, Message

OBJECTIVES = {
    "log": "least squares on the logarithm of the solubility",
    "aard": "least average absolute relative deviation",
    "relative": "least squares on the relative deviation",
    "absolute": "least squares on the solubility itself",
}
UNUSED_OPTIONS = "unused_options"  # the code of a message, whose value `names` lists them
Parser = Callable[[str, object], object]


class Scope(Enum):
    """What an option applies to."""

    POINTS = "Every fit"
    EQUATION = "A fit of one equation"
    MODEL = "Some models"  # those that have it in their `used_options`
    RANKING = "A ranking"
    CROSS_VALIDATION = "Left-out errors"
    ANSWER = "An answer"  # it changes no fit, and a cell function names it in `uses`


@dataclass(frozen=True)
class Option:
    name: str
    default: object
    parse: Parser
    scope: Scope
    example: str  # as typed in a cell, and not the default
    help: str
    requires: Callable[["Options"], bool]  # of the other options, for this one to apply


def _option(
    default: object,
    parse: Parser,
    scope: Scope,
    example: str,
    help: str,
    requires: Callable[["Options"], bool] = lambda _: True,
) -> Any:
    return field(
        default_factory=lambda: copy(default), metadata={Option: (default, parse, scope, example, help, requires)}
    )


def _choice(*choices: str) -> Callable[[str, object], str]:
    def parse(name: str, value: object) -> str:
        text = str(value).strip().lower()
        if text not in choices:
            raise InputError(f"The option {name} is {value!r}; choose from {', '.join(choices)}.")
        return text

    return parse


def _switch(name: str, value: object) -> bool:
    return _choice("yes", "no", "true", "false", "1", "0", "1.0", "0.0")(name, value)[0] in "yt1"


def _number(name: str, value: object) -> float:
    return required_number(f"The option {name}", value, "Write numbers with a decimal point.")


def _level(name: str, value: object) -> float:
    level = _number(name, value)
    if not 0 < level < 1:
        raise InputError(f"The interval's {name} is {level:g}; give a fraction, such as 0.95.")
    return level


def _terms(name: str, value: object) -> int:
    terms = _number(name, value)
    if terms not in (1, 2, 3):
        raise InputError(f"The option {name} is {terms:g}; choose 1, 2 or 3.")
    return int(terms)


def _items(value: object) -> list[object]:
    if isinstance(value, str):
        return list(re.findall(r"[^\s,+]+", value))
    return list(value) if isinstance(value, list | tuple) else [value]


def _models(_: str, value: object) -> tuple[str, ...]:
    """Ids and families in any letter case, and equations as typed. Only a comma, and no decimal one, ends one."""
    parts = re.split(r"(?<!\d),|,(?!\d)", value) if isinstance(value, str) else map(str, _items(value))
    return tuple(str(item) for part in parts for item in ([part.strip()] if "=" in part else _items(part.lower())))


def _solvents(_: str, value: object) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else str(value).split("+")
    return tuple(str(name).strip() for name in names)


def _name(name: str, value: object) -> str:
    if not isinstance(value, str) or "%" in value or not any(map(str.isalpha, value)):
        raise InputError(f"The option {name} is {value!r}; give only a name, and the fraction as x_cosolvent.")
    return value.strip()


def _fixed(name: str, value: object) -> dict[str, float]:
    if not isinstance(value, Mapping):
        raise InputError(f"The option {name} must pair parameters with values; in a cell, 'fix a1=5'.")
    return {str(key): _number(f"fix {key}", number) for key, number in value.items()}


def _numbers(name: str, value: object) -> tuple[float, ...]:
    return tuple(_number(name, item) for item in _items(value))


def _units(_: str, value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


@dataclass(frozen=True)
class Options:
    objective: str = _option(
        "log",
        _choice(*OBJECTIVES),
        Scope.EQUATION,
        "objective=aard",
        "What is minimised: log (squared error in ln y; the default), aard, relative or absolute (squared error in y)",
    )
    weighted: bool = _option(
        False, _switch, Scope.MODEL, "weighted=yes", "Weighs each point by y over its stated uncertainty"
    )
    fixed: Mapping[str, float] = _option(
        {}, _fixed, Scope.EQUATION, "fix a1=7", 'Holds a constant. In Python: fixed={"a1": 7}'
    )
    density: str = _option(
        "coolprop",
        _choice("coolprop", "pasted"),
        Scope.MODEL,
        "density=pasted",
        "Fits on the table's density column, in place of CoolProp's densities",
    )
    models: tuple[str, ...] = _option(
        (),
        _models,
        Scope.RANKING,
        "models=kumar_johnston",
        "The ids, equations or families (density, linear, cosolvent, eos, liquid) to rank, with commas between",
    )
    left_out: bool = _option(
        False,
        _switch,
        Scope.CROSS_VALIDATION,
        "left_out=yes",
        "Also cross-validates the models that need refits for it. Reports always do this, up to 2,000 points",
    )
    extrapolate: bool = _option(
        False, _switch, Scope.ANSWER, "extrapolate=yes", "Gives a number outside the measured range, with a warning"
    )
    level: float = _option(0.95, _level, Scope.ANSWER, "level=0.9", "The probability of an interval; 0.95 by default")
    phi_at: str = _option(
        "solved",
        _choice("solved", "measured"),
        Scope.MODEL,
        "phi_at=measured",
        "Equations of state: takes the fugacity coefficient at the solved y (the default) or the measured one",
    )
    interaction: str = _option(
        "constant",
        _choice("constant", "isotherm", "linear"),
        Scope.MODEL,
        "interaction=linear",
        "Equations of state: interaction constants are constant (the default), linear in T, or a set for each isotherm",
    )
    isotherms: tuple[float, ...] = _option(
        (),
        _numbers,
        Scope.MODEL,
        "isotherms=308 318",
        "With interaction=isotherm: the T of each set of given constants",
        requires=lambda options: options.interaction == "isotherm",
    )
    terms: int | None = _option(
        None, _terms, Scope.MODEL, "terms=1", "The Jouyban-Acree constants for each pair of solvents: 1, 2 or 3"
    )
    basis: str | None = _option(
        None,
        _choice("mole", "mass", "volume"),
        Scope.POINTS,
        "basis=mass",
        "Of solvent fractions: mole, mass or volume. It states the table's where that names none, or converts to it",
    )
    solvents: tuple[str, ...] = _option(
        (), _solvents, Scope.POINTS, "solvents=water + ethanol", "The solvents in order, where the table names none"
    )
    cosolvent: str | None = _option(
        None,
        _name,
        Scope.MODEL,
        "cosolvent=ethanol",
        "Names the cosolvent in CO2. With data in pure CO2 or a library name, its effect is then estimated",
    )
    units: str | None = _option(
        None,
        _units,
        Scope.ANSWER,
        "units=C, MPa, g/kg",
        "The units of a question and its answer, in any order, such as C, MPa, g/kg; data means the table's",
    )
    energies: str = _option(
        "any",
        _choice("any", "ordinary"),
        Scope.MODEL,
        "energies=ordinary",
        "Wilson and NRTL: keeps each τ, or energy over RT, from −5 to 10. The default, any, gives the closest fit",
    )

    def given(self, *scopes: Scope) -> list[str]:
        """The names of those that differ from their defaults: in these scopes or, with none, in all."""
        return [name for name in option_names(*scopes) if getattr(self, name) != OPTIONS[name].default]

    def unused(self, used: Collection[str], *scopes: Scope) -> list[str]:
        """Those of `given` that are not among `used`, or lack another option that they require."""
        return [name for name in self.given(*scopes) if name not in used or not OPTIONS[name].requires(self)]


OPTIONS = {one.name: Option(one.name, *one.metadata[Option]) for one in fields(Options)}


def option_names(*scopes: Scope) -> tuple[str, ...]:
    return tuple(name for name, option in OPTIONS.items() if not scopes or option.scope in scopes)


DISPLAY_OPTIONS = option_names(Scope.ANSWER)


def unused_options(names: Sequence[str], what: str) -> list[Message]:
    """A warning that some options were ignored, or none."""
    if not names:
        return []
    template = "The option {names} does not apply to {what}, and was ignored."
    if len(names) > 1:
        template = "The options {names} do not apply to {what}, and were ignored."
    return [Message(template, code=UNUSED_OPTIONS, names=Listed(names, ", "), what=what)]


def make_options(given: Mapping[str, object]) -> Options:
    """Checked options from names and values. 'fix a1' is short for fixed={'a1': ...}."""
    values: dict[str, Any] = {}
    held: dict[str, float] = {}
    for key, value in given.items():
        name = key.strip().lower()
        if name.startswith("fix "):
            held[key.strip()[4:].strip()] = _number(key, value)
        elif name not in OPTIONS:
            hint = suggestion(name, OPTIONS) or f" The options are {', '.join(OPTIONS)}."
            raise InputError(f"There is no option {key!r}.{hint}")
        elif value is not None:
            values[name] = OPTIONS[name].parse(name, value)
    values["fixed"] = values.get("fixed", {}) | held
    return Options(**values)


def split_reading_options(given: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, object]]:
    """(keywords for `read`, the other options). The reader's are name, P_unit, y_column and the like."""
    reading: dict[str, Any] = {}
    others = {}
    for key, value in given.items():
        if re.fullmatch(r"ignore[_ ]columns?", key.strip(), re.IGNORECASE):
            reading["ignore_columns"] = value
        elif override := re.fullmatch(r"(\w+)[_ ](unit|column)", key.strip(), re.IGNORECASE):
            reading.setdefault(f"{override[2].lower()}s", {})[override[1]] = str(value)
        elif key.strip().lower() in ("name", "origin"):
            reading[key.strip().lower()] = str(value)
        else:
            others[key] = value
    return reading, others


def take_option(given: dict[str, object], name: str) -> object:
    """Remove an option that only one caller knows, in any letter case, and return its value or None."""
    return next((given.pop(key) for key in list(given) if key.strip().lower() == name), None)


def pairs_in_text(text: str) -> dict[str, object]:
    """Names and values from text such as 'objective=aard; weighted=yes'."""
    pairs: dict[str, object] = {}
    # A comma separates two options only before a name and '=', so a decimal comma or an equation is not cut off.
    for part in re.split(r"[;\n]|,(?=\s*[A-Za-z_][\w ]*=)(?!\s*(?:[ycx]|y2)\s*=)", text):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        if not part.strip():
            continue
        if not (name and equals and value):
            raise InputError(f"{part.strip()!r} is not of the form name=value, as in objective=aard or units=C, MPa.")
        if name in pairs:
            raise InputError(f"{name} is given twice.")
        pairs[name] = value
    return pairs
