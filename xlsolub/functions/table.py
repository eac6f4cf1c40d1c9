"""The record that declares a cell function. Every host is generated from these."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from xlsolub.cells import Grid

Arguments: TypeAlias = Mapping[str, Grid | None]  # of one call, by name
# An option's name or, where that depends on the call, what gives the names: see `used_options`.
Use: TypeAlias = str | Callable[[Arguments], Iterable[str]]

# Help for the arguments that many functions share.
_COMMON_HELP = {
    "data": "The measured points, with their header row.",
    "model": "A model id, such as chrastil; SOLUB_MODELS() lists them.",
    "params": "The model's constants in order, as a row or a column, such as SOLUB_FIT gives.",
    "solute": "A built-in solute's name, a two-column range of names and values, or the molar mass in g/mol.",
    "options": "Text such as objective=aard; weighted=yes, or a two-column range of names and values.",
    "rho": "Density of CO2 in kg/m³, such as SOLUB_CO2_DENSITY gives.",
    "T": "Temperature in K.",
    "P": "Pressure in bar, absolute.",
    "Mw": "The solute's molar mass in g/mol.",
    "x_cosolvent": "The cosolvent's mole fraction, such as 0.03.",
    "f1": "Fraction of solvent 1 in the solute-free solvent, from 0 to 1.",
    "f2": "Fraction of solvent 2; only for three solvents.",
}


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool = False


@dataclass(frozen=True)
class CellFunction:
    """`run` takes a grid for each argument, or None for an optional one that is omitted or blank."""

    name: str
    summary: str
    arguments: tuple[Argument, ...]
    run: Callable[..., Grid]
    group: str
    uses: tuple[Use, ...] = ()  # the options that it uses; it warns of any other
    volatile: bool = False

    @property
    def signature(self) -> str:
        names = (f"[{argument.name}]" if argument.optional else argument.name for argument in self.arguments)
        return f"{self.name}({', '.join(names)})"


def argument(name: str, optional: bool = False, help: str | None = None) -> Argument:
    return Argument(name, help or _COMMON_HELP[name], optional)


def cell_function(
    group: str, uses: Use | tuple[Use, ...] = (), **help_by_argument: str
) -> Callable[[Callable[..., Grid]], CellFunction]:
    """Declare `def fit(...)` as SOLUB_FIT. Its docstring is the summary; a default of None is optional."""

    def declare(run: Callable[..., Grid]) -> CellFunction:
        arguments = tuple(
            argument(name.rstrip("_"), parameter.default is None, help_by_argument.get(name))
            for name, parameter in inspect.signature(run).parameters.items()
        )
        summary = " ".join((run.__doc__ or "").split())
        used = uses if isinstance(uses, tuple) else (uses,)
        return CellFunction(f"SOLUB_{run.__name__.rstrip('_').upper()}", summary, arguments, run, group, used)

    return declare
