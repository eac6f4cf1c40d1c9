"""An equation with given constants, such as a paper's, as a predictor."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import MASS_FRACTION, MOLE_FRACTION, Floats
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.domain import Domain
from xlsolub.fitting.predictors.base import NO_INTERVAL
from xlsolub.fitting.predictors.constants import ConstantsFit
from xlsolub.fitting.scoring import GivenConstants
from xlsolub.learned.co2.library import find
from xlsolub.media.variables import VARIABLES
from xlsolub.messages import Listed, Message, Severity
from xlsolub.models.expression import Expression, in_grams_per_litre
from xlsolub.models.model import Model, Setup, States
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.concentration import in_co2
from xlsolub.properties.solute import Solute
from xlsolub.system import System, present_in
from xlsolub.units import STANDARD, SolubilityUnit, Units, convert, solubility_unit
from xlsolub.units.names import Scale

# A paper's AARD is at the points that were fitted. This widening makes the interval hold new points.
_NEW_POINTS = 1.75
_USUAL_LEVELS = (1e-10, 0.2)  # mole fractions in CO2; no solid of the library lies wholly outside them
_UNLIKE_LIBRARY = math.log(10)
_LENGTHS = {"T": 30.0, "rho": 300.0, "x_cosolvent": 0.03, "f1": 0.3}  # over which an equation's misfit is smooth
_CHECK = "Check the constants' order and signs, and the units that they are for."


@dataclass(frozen=True)
class Convention:
    """The units that constants are for. T is always in K."""

    solubility: SolubilityUnit | None = None  # of the equation's left side; None for the model's own
    states: dict[str, Scale] = field(default_factory=dict)  # of P and rho, where they are not bar and kg/m³


class GivenEquation(ConstantsFit):
    """`params` are the constants as given. It has an interval only if `aard`, the paper's, is given too."""

    def __init__(
        self,
        model: Model,
        params: object,
        solute: Solute,
        options: Options,
        domain: Domain,
        convention: Convention,
        aard: float = math.nan,
        range_units: Mapping[str, str] | None = None,  # of T and P as they were typed, for units=data
    ) -> None:
        self.declaration, self.model, self.solute, self.options = model, model.id, solute, options
        self.name, self._scales = f"{model.name} with the given constants", convention.states
        medium, given = domain.medium, GivenConstants(params)
        self._in_g_per_litre = in_grams_per_litre(model)
        self._written_in = convention.solubility or solubility_unit("g/L" if self._in_g_per_litre else MOLE_FRACTION)
        self._check_convention(convention)
        unit, self._Mw = self._written_in.name, solute.Mw
        if medium.needs_mole_fractions:
            # As for a table: with no molar mass, a solubility by mass stays by mass.
            by_mass = solute.Mw is None and self._written_in.base.startswith(("g", "mass"))
            unit, self._Mw = (MASS_FRACTION, co2.MW) if by_mass else (MOLE_FRACTION, solute.Mw)
        self._is_converted = medium.needs_mole_fractions and (self._in_g_per_litre or unit != self._written_in.name)
        # Mw cancels between c and y, unless the right side has it too.
        known = replace(solute, Mw=co2.MW) if self._in_g_per_litre and "Mw" not in model.equation else solute
        setup = Setup(known, options, count=len(given), solvents=medium.n_solvents)
        self.equation = model.build(setup if medium.needs_mole_fractions else replace(setup, unit=unit))
        self.values = given.for_equation(self.equation, model)
        self.params = dict(zip(self.equation.parameters, self.values.tolist(), strict=True))
        text = medium.describe(domain.states, options.solvents, None)
        facts = solute.name, solute.Mw, None, unit, options.basis, options.solvents
        typed = {**(range_units or {}), "y": self._written_in.name}
        system = System(medium, text, *facts, table_units=typed, present=present_in(domain.states))
        super().__init__(system, domain, len(self.values), aard=aard)
        self.has_interval = not math.isnan(aard)
        self._sigma = _NEW_POINTS * math.sqrt(math.pi / 2) * math.log1p(aard / 100)
        self._on_grid = self.solubility_at(domain.states)
        self._check_range()

    def _check_convention(self, convention: Convention) -> None:
        model = self.declaration
        if self._written_in.log:
            raise InputError("Give the unit of the solubility itself, such as g/L. The equation has its own logarithm.")
        is_other = convention.states or self._written_in.name != MOLE_FRACTION
        if is_other and (model.whole_solute or not model.any_unit):
            raise NotApplicableError(f"{model.name} gives a mole fraction, and its constants are for no other units.")

    def _check_range(self) -> None:
        states = self.domain.states
        if fault := next(iter(self.equation.validity(states).values()), None):
            raise NotApplicableError(Message("In part of the valid range, {why}.", why=fault))
        if len(failed := np.flatnonzero(np.isnan(self._on_grid))):
            where = Listed(VARIABLES[name].quantity(states[name][failed[0]]) for name in self.domain.medium.free)
            raise NoSolutionError(
                Message(
                    "With these constants, {model} gives no possible solubility at {where:.4g}. {units} {advice}",
                    model=self.declaration.name, where=where, units=self._convention_text, advice=_CHECK,
                )
            )  # fmt: skip

    def __repr__(self) -> str:
        return f"<Fit {self.model}: given constants>"

    @property
    def estimates_beyond(self) -> bool:
        return False

    def no_points(self) -> NotApplicableError:
        return NotApplicableError(
            "These are constants, with no points to fit, rank or check. Leave the model out, and ask for a prediction "
            "or a design answer; or paste measured points."
        )

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        equation = self.equation.text or self.declaration.equation
        return [("Equation", equation), ("Constant", "Value"), *self.params.items()]

    @property
    def _convention_text(self) -> str:
        names = [name for name in ("T", "P", "rho") if name in self.declaration.state]
        units = (self._scales[name].name if name in self._scales else VARIABLES[name].unit for name in names)
        states = "".join(f", {VARIABLES[name].symbol} in {unit}" for name, unit in zip(names, units, strict=True))
        return f"The constants are taken to be for the solubility in {self._written_in.name}{states}."

    @cached_property
    def _messages(self) -> list[Message]:
        found = [*self._unusual_level(), Message(self._convention_text, severity=Severity.NOTE)]
        found += [*self.declaration.messages, *self.equation.messages]
        if not self._is_converted:
            found += self.equation.result_messages(self.values, self.domain.states, self._on_grid)
        if not self.has_interval:
            return [*found, NO_INTERVAL]
        return [*found, Message("The interval comes from the paper's AARD. Another laboratory can differ by more.")]

    def _unusual_level(self) -> list[Message]:
        """Constants for other units usually give a level that is far off, yet possible."""
        if not self.domain.medium.needs_mole_fractions:
            return []
        entry, states = find(self.solute.name or ""), self.domain.states
        if entry and not entry.suspicion and self.unit == MOLE_FRACTION:
            offset = float(np.median(np.log(self._on_grid) - entry.ln_y(states)))
            if abs(offset) > _UNLIKE_LIBRARY:
                factor, side = float(f"{math.exp(abs(offset)):.2g}"), "higher" if offset > 0 else "lower"
                text = f"These constants give about {factor:,.8g} times {side} a solubility than the library's"
                return [Message(f"{text} {entry.name}. {_CHECK}")]
        if not _USUAL_LEVELS[0] < (level := float(np.median(self._on_grid))) < _USUAL_LEVELS[1]:
            return [Message(f"These constants give a {self.unit} of about {level:.1g}, which is unusual. {_CHECK}")]
        return []

    def ln_predicted(self, states: States) -> Floats:
        as_written = {**states, **{name: scale.from_standard(states[name]) for name, scale in self._scales.items()}}
        if not self._is_converted:
            return self.equation.ln_solubility(self.values, as_written)
        if self._in_g_per_litre:
            assert isinstance(self.equation, Expression)
            left_side = self.equation.grams_per_litre(self.values, as_written)
        else:
            left_side = np.exp(self.equation.ln_solubility(self.values, as_written))
        return np.log(convert(left_side, self._written_in, MOLE_FRACTION, in_co2(self._Mw, states["rho"])))

    def validity(self, states: States) -> dict[int, Message]:
        return super().validity(states) | self.equation.validity(states)

    def ln_half_width(self, states: States, level: float) -> Floats:
        return np.full(len(next(iter(states.values()))), NormalDist().inv_cdf((1 + level) / 2) * self._sigma)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        """An AARD does not say how much is scatter and how much is misfit, so each is given half."""
        scaled = np.column_stack([states[name] / length for name, length in _LENGTHS.items() if name in states])
        return self._sigma**2 / 2 * matern32(distances(scaled, scaled)), np.full(len(scaled), self._sigma**2 / 2)
