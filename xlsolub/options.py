"""The choices that steer a fit, the same from Python, cells and the command line."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlsolub.cells import required_number
from xlsolub.errors import InputError, suggestion

OBJECTIVES = {
    "log": "least squares on the logarithm of the solubility",
    "aard": "least average absolute relative deviation",
    "relative": "least squares on the relative deviation",
}
# Options of cells that say how to show a fit and do not change it.
DISPLAY_OPTIONS = ("extrapolate", "level", "units")


@dataclass(frozen=True)
class Options:
    objective: str = "log"
    weighted: bool = False  # weigh points by their stated uncertainty
    fixed: Mapping[str, float] = field(default_factory=dict)  # parameters held at a value
    density: str = "coolprop"  # or "pasted"
    models: tuple[str, ...] = ()  # ids or families to rank; all that suit the data if empty
    left_out: bool = False  # in a ranking, refit on left-out points even where that is slow
    extrapolate: bool = False  # let cells give numbers outside the measured range
    level: float = 0.95  # of an interval
    phi_at: str = "solved"  # equations of state: or "measured"
    interaction: str = "constant"  # equations of state: or "isotherm", "linear"
    isotherms: tuple[float, ...] = ()  # the T of each set of given per-isotherm constants
    terms: int | None = None  # Jouyban-Acree constants per pair of solvents
    basis: str | None = None  # of liquid fractions: stated for data that name none, and otherwise converted to
    solvents: tuple[str, ...] = ()  # their names in order, where the data lack them
    units: str | None = None  # of a question and its answer, such as "C, MPa, g/kg"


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


def _fixed(name: str, value: object) -> dict[str, float]:
    if not isinstance(value, Mapping):
        raise InputError(f"The option {name} must pair parameters with values; in a cell, 'fix a1=5'.")
    return {str(key): _number(f"fix {key}", number) for key, number in value.items()}


_PARSERS: dict[str, Callable[[str, object], object]] = {
    "objective": _choice(*OBJECTIVES),
    "weighted": _switch,
    "fixed": _fixed,
    "density": _choice("coolprop", "pasted"),
    "models": _models,
    "left_out": _switch,
    "extrapolate": _switch,
    "level": _level,
    "phi_at": _choice("solved", "measured"),
    "interaction": _choice("constant", "isotherm", "linear"),
    "isotherms": lambda name, value: tuple(_number(name, item) for item in _items(value)),
    "terms": _terms,
    "basis": _choice("mole", "mass", "volume"),
    "solvents": _solvents,
    "units": lambda _, value: ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value),
}


NAMES = tuple(_PARSERS)


def make_options(given: Mapping[str, object]) -> Options:
    """Checked options from names and values. 'fix a1' is short for fixed={'a1': ...}."""
    values: dict[str, Any] = {}
    held: dict[str, float] = {}
    for key, value in given.items():
        name = key.strip().lower()
        if name.startswith("fix "):
            held[key.strip()[4:].strip()] = _number(key, value)
        elif name not in _PARSERS:
            hint = suggestion(name, _PARSERS) or f" The options are {', '.join(_PARSERS)}."
            raise InputError(f"There is no option {key!r}.{hint}")
        elif value is not None:
            values[name] = _PARSERS[name](name, value)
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


def pairs_in_text(text: str) -> dict[str, object]:
    """Names and values from text such as 'objective=aard; weighted=yes'."""
    pairs: dict[str, object] = {}
    # A comma parts two options only before a name and '=', so a decimal comma or an equation is not cut off.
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
