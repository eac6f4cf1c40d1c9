"""The solubility in a mixture from the pure solvents alone: by the paper's two methods, or by the two learnt ones."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import as_grid
from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, Floats
from xlsolub.errors import ExtrapolationWarning, InputError, NotApplicableError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, possible_solubility
from xlsolub.fitting.solvent_mixtures import composition_query, on_basis
from xlsolub.fitting.states import Query, Shaped
from xlsolub.learned.liquids.mixture import MixtureCurve
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.liquids.shared import ROOM_T, descriptors
from xlsolub.messages import Message
from xlsolub.models.catalogue import MODELS
from xlsolub.models.liquid.estimated import SCOPE, Estimate, make_estimate
from xlsolub.models.model import Equation, Setup
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solute import make_solute
from xlsolub.properties.solvents import Solvent, make_solvents
from xlsolub.units import Units, UnitsLike, convert, make_units
from xlsolub.units.solutions import VOLUMES_ADD

_POPULATION, _AROMATIC = "population", "aromatic"
_AROMATIC_SCOPE = "The aromatic method was trained on anthracene near 25 °C, and holds for aromatic hydrocarbons only."


@dataclass(frozen=True)
class JouybanEstimator:
    estimate: Estimate
    scope = (SCOPE,)

    @property
    def solvents(self) -> tuple[Solvent, ...]:
        return self.estimate.solvents

    @property
    def _equation(self) -> Equation:
        return MODELS["jouyban_acree"].build(Setup(count=len(self.estimate.constants), solvents=len(self.solvents)))

    def constants(self) -> dict[str, float]:
        return dict(zip(self._equation.parameters, self.estimate.constants.tolist(), strict=True))

    def ln_x(self, fractions: Sequence[Floats], pure: Sequence[float]) -> Floats:
        states = dict(zip(FRACTIONS, fractions, strict=False))
        states |= {f"x{number}": np.array(x) for number, x in enumerate(pure, start=1)}
        return self._equation.ln_solubility(self.estimate.constants, states)

    def beyond_training(self, pure: Sequence[float]) -> list[Message]:
        return self.estimate.beyond_training(pure)

    def messages(self, pure: Sequence[float]) -> list[Message]:
        return self.estimate.order_messages()


@dataclass(frozen=True)
class PriorEstimator:
    solvents: tuple[Solvent, ...]
    method: str

    def __post_init__(self) -> None:
        if len(self.solvents) != 2:
            raise NotApplicableError(
                f"The {self.method} method is for two solvents. For three, use properties or delta."
            )
        descriptors(self.solvents)

    @property
    def scope(self) -> tuple[Message, ...]:
        return (Message(_AROMATIC_SCOPE),) if self.method == _AROMATIC else ()

    def constants(self) -> dict[str, float]:
        raise NotApplicableError(
            f"The {self.method} method has no constants for jouyban_acree. Ask it for predictions."
        )

    def _curve(self, pure: Sequence[float]) -> MixtureCurve:
        ends = np.array([1.0, 0.0]), np.full(2, ROOM_T), np.array(pure)
        return MixtureCurve(pair_model(self.method), self.solvents, *ends)

    def ln_x(self, fractions: Sequence[Floats], pure: Sequence[float]) -> Floats:
        return self._curve(pure).ln_x(fractions[0], np.full(len(fractions[0]), ROOM_T))

    def beyond_training(self, pure: Sequence[float]) -> list[Message]:
        """One solute's pairs are few, and say nothing of a solvent that is in none of them."""
        if self.method != _AROMATIC:
            return []
        known = {name for pair in pair_model(self.method).pairs for name in pair}
        return [
            Message("The aromatic method was not trained on {name}, so use the method population", name=solvent.name)
            for solvent in self.solvents
            if solvent.name not in known
        ]

    def messages(self, pure: Sequence[float]) -> list[Message]:
        if not pure:
            return [Message("With no mixture measured, this is a rough estimate.")]
        curve = self._curve(pure)
        first, *rest = curve.messages
        template = (
            "{first} Measure first at a mole fraction of {f1:.2g} of {name}, and fit that with the model population."
        )
        return [Message(template, first=first, f1=curve.most_informative(), name=self.solvents[0].name), *rest]


Method = JouybanEstimator | PriorEstimator


def make_method(solvents: tuple[Solvent, ...], method: object = None, delta: object = None) -> Method:
    key = str(method).strip().lower()
    return (
        PriorEstimator(solvents, key)
        if key in (_POPULATION, _AROMATIC)
        else JouybanEstimator(make_estimate(solvents, method, delta))
    )


def pure_solubilities(given: object, solvents: Sequence[Solvent], units: Units) -> list[float]:
    """Mole fractions, from numbers in the question's units or from text with its own."""
    cells = [cell for row in as_grid(given) for cell in row]
    if len(cells) != len(solvents):
        count = len(solvents)
        raise InputError(f"There are {count} solvents, so pure must hold {count} solubilities, not {len(cells)}.")
    numbers = []
    for position, (cell, solvent) in enumerate(zip(cells, solvents, strict=True), start=1):
        called = f"The solubility in pure solvent {position}"
        number, own = units.read_solubility(called, cell)
        solution = in_liquid(units.Mw, [solvent].copy, [], None)
        x = float(convert(np.array(number), own.y or MOLE_FRACTION, MOLE_FRACTION, solution))
        if not 0 < x < 1:
            raise InputError(
                f"{called} is {number:g}, which is not a {f'possible {own.unit}' if own.y else MOLE_FRACTION}."
            )
        numbers.append(x)
    return numbers


def estimated_solubility(method: Method, pure: Sequence[float], query: Query, basis: object, units: Units) -> Floats:
    """The solubility at each composition; NaN where there is no possible one."""
    moles = on_basis(query, method.solvents, basis, "mole")
    with np.errstate(all="ignore"):
        x = possible_solubility(method.ln_x(moles, pure))
    return convert(
        x, MOLE_FRACTION, units.y or MOLE_FRACTION, in_liquid(units.Mw, lambda: method.solvents, moles, "mole")
    )


def assumptions(units: Units) -> list[Message]:
    return [*units.assumptions, *([VOLUMES_ADD] if units.y and units.y.per_volume else [])]


def messages(method: Method, pure: Sequence[float]) -> list[Message]:
    """The warnings on an estimate, but for the method's general scope."""
    return [*(Message("{why}.", why=why) for why in method.beyond_training(pure)), *method.messages(pure)]


def _warn(method: Method, pure: Sequence[float] = ()) -> None:
    for message in messages(method, pure):
        warnings.warn(message.render(), ExtrapolationWarning, stacklevel=3)


def mixture_constants(solvents: object, method: str = "properties", delta: float | None = None) -> dict[str, float]:
    """Estimated constants of jouyban_acree, for mole fractions of these solvents in this order.

    Args:
        solvents: Each is a name, or a dict with its `name`, `delta` in (cal/cm³)^0.5, `BP` in °C, `VP` in torr at
            25 °C and `density` in g/cm³.
        method: 'properties' (the paper's eqs 6-8) or 'delta' (eqs 3-5).
        delta: The solute's solubility parameter in (cal/cm³)^0.5; only for the method 'delta'.

    >>> list(xlsolub.mixture_constants(["heptane", "1-butanol"]))
    ['B0', 'B1', 'B2']
    """
    chosen = make_method(make_solvents(solvents), method, delta)
    constants = chosen.constants()
    _warn(chosen)
    return constants


def mixture_predict(
    f1: ArrayLike,
    solvents: object,
    pure: Sequence[float],
    method: str = "properties",
    delta: float | None = None,
    f2: ArrayLike | None = None,
    basis: str = "mole",
    *,
    units: UnitsLike = None,
    Mw: float | None = None,
) -> Shaped:
    """The solute's mole fraction in a mixture, from its solubility in the pure solvents.

    For an interval, or to add measured mixtures, use `fit` with the model 'population'.

    Args:
        f1: The fraction of solvent 1, from 0 to 1: a number or an array.
        solvents: As in `mixture_constants`.
        pure: The solute's mole fraction in each pure solvent, in their order.
        method: 'population', for any solute in two of 80 solvents; 'aromatic', for aromatic hydrocarbons; or a method
            of `mixture_constants`.
        delta: The solute's solubility parameter in (cal/cm³)^0.5; only for the method 'delta'.
        f2: The fraction of solvent 2; only for three solvents.
        basis: Of f1 and f2: 'mole', 'mass' or 'volume'.
        units: Another unit for `pure` and the result, such as 'mg/mL'.
        Mw: The solute's molar mass in g/mol, for a unit by mass.

    >>> round(xlsolub.mixture_predict(1.0, ["heptane", "1-butanol"], [0.0016, 0.0008]), 6)
    0.0016
    """
    chosen, asked = make_method(make_solvents(solvents), method, delta), make_units(units, Mw=make_solute(Mw).Mw)
    ends = pure_solubilities(pure, chosen.solvents, asked)
    query = composition_query(asked.read_states({"f1": f1, "f2": f2}), len(ends)).checked()
    values = estimated_solubility(chosen, ends, query, basis, asked)
    _warn(chosen, ends)
    for message in assumptions(asked):
        warnings.warn(asked.render(message), UserWarning, stacklevel=2)
    if np.isnan(values).any():
        warnings.warn(f"The result is NaN where {NO_SOLUBILITY}.", ExtrapolationWarning, stacklevel=2)
    return query.shaped(values)
