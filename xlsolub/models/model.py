"""The record that declares a model, and the equation that it builds for one problem."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import MOLE_FRACTION, Floats
from xlsolub.errors import NotApplicableError
from xlsolub.media.liquids import Liquids
from xlsolub.media.medium import Medium
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.messages import Message, about_model
from xlsolub.options import Options, Scope, option_names
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute, SoluteProperty

# Flat arrays of one length: T (K), P (bar), rho (kg/m³), x_cosolvent, f1, f2, f3. At measured
# points, and only there, "ln_measured" holds the logarithm of the measured solubility.
States: TypeAlias = Mapping[str, Floats]
Family: TypeAlias = Literal["density", "cosolvent", "eos", "liquid"]
_MEDIA: dict[Family, type[Medium]] = {
    "density": SupercriticalCO2,
    "cosolvent": SupercriticalCO2,
    "eos": SupercriticalCO2,
    "liquid": Liquids,
}
_RELATIVE_STEP, _LEAST_SCALE = 1e-6, 1e-3  # of central differences


@dataclass(frozen=True)
class DesignMatrix:
    """A model that is linear in its parameters: response = offset + matrix @ values."""

    matrix: Floats
    offset: Floats
    odds: bool  # the response is ln(y/(1 - y)) and not ln y

    def response(self, ln_y: Floats) -> Floats:
        return ln_y - np.log1p(-np.exp(ln_y)) if self.odds else ln_y

    def ln_solubility(self, response: Floats) -> Floats:
        return -np.logaddexp(0, -response) if self.odds else response


@dataclass(frozen=True)
class Constraints:
    """Inequality constraints g(values) ≥ 0, linearised: a solver's step must keep slack + gradients @ step ≥ 0."""

    slack: Floats  # g at the present values
    gradients: Floats  # dg/d values, with a row for each constraint
    curvature: Floats | float = 0.0  # at each state, ln y's second derivative over the square of its first


class Equation(ABC):
    """A model made concrete for one solute and one set of options. Callers silence numpy's warnings."""

    parameters: tuple[str, ...]
    # The equation as users read it, where that is more exact than the model's general one.
    text = ""
    # What was estimated, defaulted or fitted in place of a given property.
    messages: tuple[Message, ...] = ()
    # Singular values of the column-scaled Jacobian below this share of the largest count as zero.
    rank_tolerance = 1e-7
    # False if, at measured points, the equation uses the measured solubility itself.
    predicts = True
    # A sentence for one who gave the wrong number of constants.
    hint = ""

    @abstractmethod
    def ln_solubility(self, values: Floats, states: States) -> Floats:
        """The logarithm of the solubility at each state; NaN where there is none."""

    def jacobian(self, values: Floats, states: States) -> Floats:
        """d ln_solubility / d values, with a row for each state."""
        steps = _RELATIVE_STEP * np.maximum(np.abs(values), _LEAST_SCALE)
        columns = [
            (self.ln_solubility(values + step, states) - self.ln_solubility(values - step, states)) / (2 * size)
            for size, step in zip(steps, np.diag(steps), strict=True)
        ]
        return np.column_stack(columns)

    def design(self, states: States) -> DesignMatrix | None:
        """The linear form, if there is one."""
        return None

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        """Where a nonlinear fit to these measured points sets out from; the best end is kept."""
        return ()

    @classmethod
    def solve_together(
        cls, equations: Sequence[Self], measured: Sequence[States], weights: Sequence[Floats]
    ) -> Sequence[Floats | None]:
        """The least-squares parameters for each of several sets of points, where the equation has a way of its own."""
        return [None] * len(equations)

    def admissible(self, values: Floats, states: States) -> bool:
        """Whether a fit to these measured points may end on these values."""
        return True

    def constraints(self, values: Floats, states: States) -> Constraints | None:
        """For an equation whose best fit can lie on a bound, past which it has no answer."""
        return None

    def validity(self, states: States) -> dict[int, Message]:
        """For each state that the equation's inputs do not cover, by index, a clause that says why."""
        return {}

    def result_messages(self, values: Floats, states: States, solubility: Floats) -> Sequence[Message]:
        """Warnings on the solubility that these values gave at these states."""
        return ()

    def for_fitting(self, states: States) -> Equation:
        """The same curve in parameters that a solver handles better, with `published` leading back."""
        return self

    def must_repeat(self, values: Floats, states: States) -> bool:
        """Whether a short cut misled the fit that ended on these values. It is then not taken again."""
        return False

    def published(self, values: NDArray[Any]) -> NDArray[Any]:
        """The parameters as users see them. Must take complex values, to be differentiated."""
        return values

    def points_used_as_inputs(self, states: States) -> NDArray[np.intp]:
        """For each measured point, -1, or the number of the input that the equation takes from it."""
        return np.full(len(states["ln_measured"]), -1)

    def inputs(self, states: States) -> Mapping[str, Floats | float]:
        """What `formula` refers to besides the states and the parameters."""
        return {}

    def formula(self, cells: Mapping[str, str]) -> str | None:
        """The solubility as a plain spreadsheet formula, given each name's cell; None if it is implicit."""
        return None


class FixedParameters(Equation):
    """An equation with some parameters held at given values."""

    def __init__(self, whole: Equation, held: Mapping[str, float]) -> None:
        self._whole = whole
        self._free = np.array([name not in held for name in whole.parameters], dtype=bool)
        self._held = np.array([held.get(name, 0.0) for name in whole.parameters])
        self.parameters = tuple(name for name in whole.parameters if name not in held)
        self.rank_tolerance = whole.rank_tolerance

    def published(self, values: NDArray[Any]) -> NDArray[Any]:
        whole = self._held.astype(values.dtype)
        whole[self._free] = values
        return whole

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        return self._whole.ln_solubility(self.published(values), states)

    def jacobian(self, values: Floats, states: States) -> Floats:
        return self._whole.jacobian(self.published(values), states)[:, self._free]

    def design(self, states: States) -> DesignMatrix | None:
        whole = self._whole.design(states)
        if whole is None:
            return None
        return DesignMatrix(whole.matrix[:, self._free], whole.offset + whole.matrix @ self._held, whole.odds)

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        return [start[self._free] for start in self._whole.initial_guesses(states)]

    def admissible(self, values: Floats, states: States) -> bool:
        return self._whole.admissible(self.published(values), states)

    def constraints(self, values: Floats, states: States) -> Constraints | None:
        whole = self._whole.constraints(self.published(values), states)
        return None if whole is None else replace(whole, gradients=whole.gradients[:, self._free])


@dataclass(frozen=True)
class Setup:
    """All that a model may look at to build its equation."""

    solute: Solute = field(default_factory=Solute)
    options: Options = field(default_factory=Options)
    measured: States | None = None  # None when given constants are evaluated with no data
    count: int | None = None  # how many constants were given; None when they are to be fitted
    unit: str = MOLE_FRACTION
    solvents: int = 2  # of a liquid mixture
    solvent_volume: Callable[[], float | None] = lambda: None  # cm³/mol, of a liquid of one composition


@dataclass(frozen=True)
class Model:
    """One model. Its fit, cell function, help, report formula and documentation all come from here."""

    id: str
    name: str
    family: Family
    equation: str
    parameters: tuple[str, ...]  # in the usual case; the built equation has the last word
    state: tuple[str, ...]  # what the cell function takes before `params`
    citation: str
    make_equation: Callable[[Setup], Equation]  # called once the data suit it and its needs are met
    needs: tuple[SoluteProperty, ...] = ()  # properties of the solute; the cell function takes them after `params`
    check_data: Callable[[States, str], None] | None = None  # given the model's name, refuses unsuitable points
    whole_solute: bool = False  # it draws on all that is known of the solute, and takes the options of a fit
    pure_solvents: bool = False  # it takes x1, x2 and x3, the solubilities in the pure solvents
    volumes: bool = False  # it takes V1 and V2, the molar volumes of the solute and the solvent
    on_request: bool = False  # no family's name selects it, and it never competes to be the best
    any_unit: bool = True  # False if it holds for mole fractions alone
    own_options: frozenset[str] = frozenset()  # those that change its equation, such as terms
    linear: bool = False  # in its parameters, so that its equation has a `design`
    in_blend: bool = False  # a member of the blend, which only a linear model can be
    same_as: str | None = None  # a model with the same curve and other constants
    doi: str = ""  # of the citation
    remark: str = ""  # for the catalogue
    caution: str = ""  # on given constants: it opens the cell function's help, and follows an error in them
    messages: tuple[Message, ...] = ()  # warnings on every result

    @property
    def takes_density(self) -> bool:
        return "rho" in self.state

    @property
    def for_mixtures(self) -> bool:
        """Of liquid solvents."""
        return "f1" in self.state

    @property
    def used_options(self) -> set[str]:
        """The options that steer a fit of this model."""
        density = ("density",) if self.takes_density else ()
        return {*option_names(Scope.EQUATION), "weighted", *density, *self.own_options}

    def build(self, setup: Setup) -> Equation:
        """The equation for one solute and set of options, or NotApplicableError with the reason."""
        if self.check_data and setup.measured is not None:
            self.check_data(setup.measured, self.name)
        if self.medium.needs_mole_fractions and setup.unit != MOLE_FRACTION:
            setup = self._by_mass(setup)
        if not self.any_unit and setup.unit != MOLE_FRACTION:
            raise NotApplicableError(
                about_model(self.name, f"is written in mole fraction, and the solubility here is in {setup.unit}.")
            )
        for need in self.needs:
            need.of(setup.solute, self.name)
        return self.make_equation(setup)

    def _by_mass(self, setup: Setup) -> Setup:
        """For mass fractions of a solute with no Mw, which are the mole fractions of one as heavy as CO2."""
        if self.whole_solute or not self.any_unit or "Mw" in re.findall(r"\w+", self.equation):
            raise NotApplicableError(about_model(self.name, "needs the solute's molar mass: give Mw in g/mol."))
        return replace(setup, solute=replace(setup.solute, Mw=co2.MW))  # an equation in g/L is then exact

    @property
    def medium(self) -> type[Medium]:
        return _MEDIA[self.family]

    def is_for(self, medium: Medium) -> bool:
        return isinstance(medium, self.medium)
