"""Equations that take the solubilities in the pure solvents as given."""

from collections.abc import Mapping, Sequence

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats, Ints, Mask, isotherm_labels
from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Temperature, about_model
from xlsolub.models.expression import Expression
from xlsolub.models.model import States

_PURE = 1 - 1e-9
_T_MARGIN = 0.5  # K
_NO_TEMPERATURE = 298.15  # stands in where the data have no T, and cancels


def _temperatures(states: States) -> Floats:
    return states.get("T", np.full(len(states["f1"]), _NO_TEMPERATURE))


class PureSolubility:
    """One solvent's measured solubility: the mean of each isotherm, joined by straight lines in ln x and 1/T."""

    def __init__(self, measured: States, number: int, model_name: str) -> None:
        self._fraction = FRACTIONS[number - 1]
        every_T, pure = _temperatures(measured), self.is_pure(measured)
        instead = "Use jouyban_acree_vant_hoff, which fits it" + ("." if "T" in measured else " and needs a T column.")
        if not pure.any():
            raise NotApplicableError(
                about_model(
                    model_name,
                    f"needs the solubility in pure solvent {number} ({self._fraction} = 1), "
                    f"which the data lack. {instead}",
                )
            )
        labels = isotherm_labels(every_T)
        isotherm = np.unique(labels[pure], return_inverse=True)[1]
        counts = np.bincount(isotherm)
        self._T = np.bincount(isotherm, every_T[pure]) / counts
        self._ln_x = np.bincount(isotherm, measured["ln_measured"][pure]) / counts
        if (uncovered := every_T[(labels < labels[pure].min()) | (labels > labels[pure].max())]).size:
            raise NotApplicableError(
                Message(
                    "{model} needs the solubility in pure solvent {number} at {T}, "
                    "which is beyond its measured temperatures. {instead}",
                    model=model_name,
                    number=number,
                    T=Temperature(uncovered[0]),
                    instead=instead,
                )
            )
        self._range = (every_T.min() - _T_MARGIN, every_T.max() + _T_MARGIN)
        self.has_gaps = len(counts) <= labels.max()

    def is_pure(self, states: States) -> Mask:
        return states[self._fraction] > _PURE

    def nearest(self, states: States) -> Ints:
        return np.asarray(np.abs(_temperatures(states)[:, None] - self._T).argmin(axis=1))

    def at(self, states: States) -> Floats:
        T = _temperatures(states)
        if len(self._T) == 1:
            return np.where((self._range[0] <= T) & (self._range[1] >= T), np.exp(self._ln_x[0]), np.nan)
        low = np.clip(np.searchsorted(self._T, T) - 1, 0, len(self._T) - 2)
        share = (1 / T - 1 / self._T[low]) / (1 / self._T[low + 1] - 1 / self._T[low])
        return np.asarray(np.exp(self._ln_x[low] + share * np.diff(self._ln_x)[low]))


class OnPureSolvents(Expression):
    """x1, x2 and x3 come from the measured points or, with none, from the states."""

    def __init__(
        self,
        text: str,
        parameters: Sequence[str],
        pure: Sequence[PureSolubility],
        *,
        linear: bool = True,
        constants: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(text, parameters, linear=linear, constants=constants)
        self._pure = pure
        if any(solvent.has_gaps for solvent in pure):
            self.messages = (
                Message("A pure solvent was not measured on every isotherm: its ln x is interpolated in 1/T."),
            )

    def inputs(self, states: States) -> Mapping[str, Floats | float]:
        pure = {f"x{number}": solvent.at(states) for number, solvent in enumerate(self._pure, start=1)}
        return {**self._constants, **pure}

    def points_used_as_inputs(self, states: States) -> Ints:
        numbers = super().points_used_as_inputs(states)
        for position, solvent in enumerate(self._pure):
            numbers = np.where(solvent.is_pure(states), solvent.nearest(states) * len(FRACTIONS) + position, numbers)
        return numbers
