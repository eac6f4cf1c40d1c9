"""One solvent, or one composition, at one temperature or more: its points, completed by what other solutes do."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import MOLE_FRACTION, Floats
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.mixture_fit import STATES_AT_ONCE, MixtureFit
from xlsolub.learned.liquids.shared import normal_multiple
from xlsolub.learned.liquids.temperature import PureCurves, fraction_of
from xlsolub.messages import Message, Severity, Temperature, TemperatureDifference
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.options import Options
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solute import Solute
from xlsolub.properties.solvents import known_solvent, with_stand_ins
from xlsolub.units import STANDARD, Units, convert

_TYPICAL_MW = 250.0  # g/mol; it nearly cancels, on the way to mole fractions and back
_MOST_TEMPERATURES = 400
_STEP = 1e-4  # in the log ratio, for a derivative


class OneSolventFit(MixtureFit):
    """`params` and the tables of constants are those of the best equation, where the points carry one."""

    model, name = "population", "the population model"
    uses_prior = True

    def __init__(self, points: Points, solute: Solute, options: Options, equation: EquationFit | None = None) -> None:
        if "T" not in points.states:
            raise NotApplicableError("In one solvent the population model needs the temperature: add a T column.")
        if points.n_isotherms > _MOST_TEMPERATURES:
            raise NotApplicableError(f"The population model takes {_MOST_TEMPERATURES} temperatures at most.")
        self.points, self.solute, self.options, self._equation = points, solute, options, equation
        self.params = equation.params if equation else {}
        pure = (
            name
            for name, f in zip(points.data.solvents, points.medium.fractions, strict=False)
            if points.states[f][0] == 1
        )
        solvent = known_solvent(next(pure, ""))
        self._solution = in_liquid(solute.Mw or _TYPICAL_MW, [with_stand_ins(solvent)].copy, [], None)
        used = points.without_repeats
        x = convert(used.measured, self.unit, MOLE_FRACTION, self._solution)
        if (impossible := ~((x > 0) & (x < 1))).any():
            raise InputError(f"In {used.places(impossible)}, the solubility is too high to be in {self.unit}.")
        self._curves = PureCurves([(used.states["T"], x)], solvents=[solvent])
        self._scatter = float(self._curves.scatter[0])
        super().__init__(points, self.ln_predicted(points.states), self._curves.constants_used)

    @property
    def published(self) -> EquationFit | None:
        return self._equation

    def under_its_equations_name(self) -> OneSolventFit:
        """Programs read the default fit's `model` to know what its `params` are."""
        if self._equation:
            self.model, self.name = self._equation.model, f"corrected {self._equation.name}"
        return self

    @property
    def description(self) -> str:
        if self.points.n_isotherms == 1:
            return "the one measured temperature, and the slope in T of other solutes"
        return "a smooth curve fitted to the points, and continued beyond them as other solutes' curves are"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        return (
            self._equation.details(units) if self._equation else [["Predictions", f"They rest on {self.description}."]]
        )

    @property
    def _messages(self) -> list[Message]:
        if self._equation:
            return self._equation.own_messages
        if self.points.n_isotherms > 1:
            return []
        template = (
            "Only {T:.5g} was measured, so the slope in T is that of other solutes: {step:.2g} away, expect an error "
            "of about 25%. Measure a second temperature."
        )
        return [Message(template, T=Temperature(float(self.points.isotherm_T[0])), step=TemperatureDifference(25))]

    @property
    def own_messages(self) -> list[Message]:
        """The equation's already say if the points fit badly."""
        return self._messages if self._equation else super().own_messages

    def _ratios(self, states: States) -> Floats:
        """A row for each state: the log ratio and its variance."""

        def work(part: States) -> Floats:
            return np.column_stack(self._curves.at(np.zeros(len(part["T"]), dtype=np.intp), part["T"]))

        return in_batches(work, states, STATES_AT_ONCE)

    def _in_unit(self, ln_ratio: Floats) -> Floats:
        return np.log(convert(fraction_of(ln_ratio), MOLE_FRACTION, self.unit, self._solution))

    def _lever(self, ln_ratio: Floats) -> Floats:
        """d ln solubility / d log ratio."""
        return (self._in_unit(ln_ratio + _STEP) - self._in_unit(ln_ratio - _STEP)) / (2 * _STEP)

    def ln_predicted(self, states: States) -> Floats:
        return self._in_unit(self._ratios(states)[:, 0])

    def ln_half_width(self, states: States, level: float) -> Floats:
        ratio, variance = self._ratios(states).T
        return np.asarray(normal_multiple(level) * self._lever(ratio) * np.sqrt(variance + self._scatter))

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        at, lever = (np.zeros(len(states["T"]), dtype=np.intp), states["T"]), self._lever(self._ratios(states)[:, 0])
        return np.outer(lever, lever) * self._curves.covariance(*at, *at), lever**2 * self._scatter

    def validity(self, states: States) -> dict[int, Message]:
        found, Tm = super().validity(states), self.solute.Tm or math.inf
        template = "T = {T:.5g} is above the solute's melting point, {Tm:.5g}"
        for index in np.flatnonzero(states["T"] > max(Tm, self.range["T"][1])).tolist():
            found[index] = Message(
                template, severity=Severity.REFUSED, T=Temperature(states["T"][index]), Tm=Temperature(Tm)
            )
        return found

    def refit(self, points: Points) -> OneSolventFit:
        if len(points) == 0:
            raise InputError("No points are left to fit.")
        return OneSolventFit(points, self.solute, self.options)


def _if_determined(best: Callable[[], EquationFit]) -> EquationFit | None:
    try:
        equation = best()
    except InputError:
        return None
    return equation if equation.determined else None


def one_solvent_fit(points: Points, solute: Solute, options: Options, best: Callable[[], EquationFit]) -> OneSolventFit:
    """`best` gives the equation to publish beside it, or raises where the points carry none."""
    return OneSolventFit(points, solute, options, _if_determined(best))


def default_in_one_solvent(
    points: Points, solute: Solute, options: Options, best: Callable[[], EquationFit]
) -> OneSolventFit | EquationFit:
    """Whoever chooses among the equations, or how to fit them, wants one of them."""
    if options.models or options.fixed or options.weighted or options.objective != "log":
        return best()
    try:
        return one_solvent_fit(points, solute, options, best).under_its_equations_name()
    except InputError:  # such as a unit that cannot be put in mole fractions
        return best()
