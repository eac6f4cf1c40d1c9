"""How each coefficient at a state follows from the parameters: always as a linear sum of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats, isotherm_labels
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.models.model import Setup, States

REFERENCE_PRESSURE = 100.0  # bar, in Orouj's C2
_WIDEST_OFFSET = 5.0  # K past the outer isotherms, which is as wide as one isotherm can be


@dataclass(frozen=True)
class Coefficient:
    parameters: tuple[str, ...]
    factors: Callable[[States], Sequence[Floats | float]]  # what multiplies each parameter


def _orouj_factors(states: States) -> Sequence[Floats | float]:
    T, ln_P = states["T"], np.log(states["P"] / REFERENCE_PRESSURE)
    return T, 1.0, -T * ln_P, -ln_P


OROUJ_C2 = Coefficient(("a1", "b1", "a2", "b2"), _orouj_factors)
LN_VOLUME = Coefficient(("C1", "C2"), lambda states: (np.log(states["rho"]), 1.0))
LN_PSUB = Coefficient(("A0", "B0"), lambda states: (1.0, -1 / states["T"]))


@dataclass(frozen=True)
class Adjustable:
    """A fluid's coefficients, with their parameters in the order that users see."""

    coefficients: tuple[Coefficient, ...]
    parameters: tuple[str, ...]
    messages: tuple[Message, ...] = ()
    T_range: tuple[float, float] = (0.0, np.inf)


def interaction(names: Sequence[str], setup: Setup) -> Adjustable:
    """Interaction coefficients as one set, as a set for each isotherm, or linear in T."""
    if setup.options.interaction == "constant":
        return Adjustable(tuple(Coefficient((name,), lambda _: (1.0,)) for name in names), tuple(names))
    if setup.options.interaction == "linear":
        lines = tuple(Coefficient((f"{name}_0", f"{name}_T"), lambda states: (1.0, states["T"])) for name in names)
        note = f"{' and '.join(f'{name} = {name}_0 + {name}_T*T' for name in names)}, with T in K."
        return Adjustable(lines, tuple(name for line in lines for name in line.parameters), (Message(note),))
    return _by_isotherm(names, _isotherms(setup))


def _isotherms(setup: Setup) -> Floats:
    if setup.options.isotherms:
        given = np.array(setup.options.isotherms)
        if given[0] < 200 or (np.diff(given) <= 0).any():
            raise InputError("The option isotherms must list temperatures in K, from the coldest up, each once.")
        return given
    if setup.measured is None:
        raise InputError(
            "With interaction=isotherm and no data, say which temperature each set of constants is for, "
            "as in isotherms=308 318 328. The fit's warnings list them."
        )
    labels = isotherm_labels(setup.measured["T"])
    return np.asarray(np.round(np.bincount(labels, setup.measured["T"]) / np.bincount(labels), 2))


def _by_isotherm(names: Sequence[str], isotherms: Floats) -> Adjustable:
    # Each set holds unchanged near its isotherm, so that scatter in T does not mix the sets.
    margin = min(ISOTHERM_GAP, np.diff(isotherms).min(initial=np.inf) / 2.5)
    knots = (isotherms[:, None] + [-margin, margin]).ravel()
    shapes = np.repeat(np.eye(len(isotherms)), 2, axis=1)

    def factors(states: States) -> Sequence[Floats]:
        return [np.interp(states["T"], knots, shape) for shape in shapes]

    numbers = range(1, len(isotherms) + 1)
    note = (
        f"The constants come in one numbered set for each of isotherms={' '.join(f'{T:g}' for T in isotherms)} "
        "(K), and are interpolated between them. Give that option wherever they are used without the data."
    )
    return Adjustable(
        tuple(Coefficient(tuple(f"{name}_{number}" for number in numbers), factors) for name in names),
        tuple(f"{name}_{number}" for number in numbers for name in names),
        (Message(note),),
        (isotherms[0] - _WIDEST_OFFSET, isotherms[-1] + _WIDEST_OFFSET),
    )
