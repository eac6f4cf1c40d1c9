"""One equation fitted to one data set, with the errors of its constants."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import Floats, Mask
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError, TooFewPointsError, counted
from xlsolub.fitting import solvers
from xlsolub.fitting.cross_validation import LinearFit, left_out_aards
from xlsolub.fitting.plausibility import implausibility
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit, student_t
from xlsolub.fitting.predictors.blend import reference_blend
from xlsolub.fitting.predictors.members import shared_design
from xlsolub.messages import (
    Message,
    Severity,
    about_model,
)
from xlsolub.models.model import DesignMatrix, Equation, FixedParameters, Model, Setup, States
from xlsolub.numerics.least_squares import Decomposition
from xlsolub.options import Options
from xlsolub.properties.solute import Solute
from xlsolub.units import STANDARD, Units, solutions

UNDETERMINED = "undetermined"
_FEW_DEGREES = 3  # of freedom
_COMPLEX_STEP = 1e-30  # differentiates with no rounding error
_ROUNDING = 1e-9  # K
_ON_ISOTHERM = 0.2  # K, so that 308 K stands for 308.15 K
_FAR_BEYOND = math.log(1.5)  # the blend's interval, where a named equation is flagged
_FAR_FROM_BLEND = math.log(2.0)  # where the best one is flagged, however wide that interval is


def build_equation(
    model: Model, points: Points, solute: Solute, options: Options, count: int | None = None
) -> Equation:
    """The model's equation for these points, or an error that says why it does not suit them."""
    data = points.data
    if not model.is_for(data.medium):
        raise NotApplicableError(
            Message(
                "{model} is for solubility in {suited}, and these data are solubility in {medium}.",
                model=model.id,
                suited=model.medium.name,
                medium=data.medium.name,
            )
        )
    if points.medium.composition_varies and model.family not in points.medium.families:
        raise NotApplicableError(
            Message("{model} has no cosolvent term, and the cosolvent fraction varies.", model=model.name)
        )
    volume = partial(_solvent_volume, points)
    return model.build(Setup(solute, options, points.states, count, data.unit, points.medium.n_solvents, volume))


def _solvent_volume(points: Points) -> float | None:
    """In cm³/mol; None unless every solvent is known by name."""
    liquid = solutions.solution(points.system, None, points.states)
    try:
        return float(np.mean(1000 * liquid.solvent_mw() / liquid.solvent_density()))
    except InputError:
        return None


def _held_values(equation: Equation, fixed: Mapping[str, float], model: Model) -> dict[str, float]:
    by_lower = {name.lower(): name for name in equation.parameters}
    for name in fixed:
        if name.lower() not in by_lower:
            known = ", ".join(equation.parameters) or "none"
            raise NotApplicableError(about_model(model.name, f"has no parameter {name} to hold fixed; it has {known}."))
    return {name if name in equation.parameters else by_lower[name.lower()]: value for name, value in fixed.items()}


class EquationFit(Fit):
    """One equation: `params` holds its constants, in the published order and the standard units."""

    _solution: Floats  # in the working parameters
    _local: Decomposition  # of the slopes at the measured states
    _nominal: Decomposition  # the same with each isotherm at its mean T
    _recommended = False
    _implausibility: Message | None = None

    def __init__(
        self,
        model: Model,
        points: Points,
        solute: Solute,
        options: Options,
        *,
        parent: EquationFit | None = None,
        solution: Floats | None = None,
    ) -> None:
        """Fit the model. A `parent` fit, on more of the same points, lends its equation and its start.

        `solution` is what the equation's `solve_together` gave for these points, where that was asked already.
        """
        self.declaration, self.model, self.name = model, model.id, model.name
        self.solute, self.options = solute, options
        self.equation: Equation = parent.equation if parent else build_equation(model, points, solute, options)
        self.held = _held_values(self.equation, options.fixed, model)
        self._n_free = len(self.equation.parameters) - len(self.held)
        self._used_as_inputs = self.equation.points_used_as_inputs(points.states)
        n_inputs = len(set(self._used_as_inputs.tolist()) - {-1})
        distinct = points.without_repeats  # a copy of a row is no further evidence
        if len(distinct) <= self._n_free + n_inputs:
            pure = f" and takes {n_inputs} points as given" if n_inputs else ""
            raise TooFewPointsError(
                Message(
                    "{model} has {constants} to fit{pure}, so it needs more than {needed}; the data have {count}.",
                    model=model.name,
                    constants=counted(self._n_free, "constant"),
                    pure=pure,
                    needed=counted(self._n_free + n_inputs, "point"),
                    count=len(distinct),
                )
            )
        with np.errstate(all="ignore"):
            self._solve(distinct, parent, solution if distinct is points else None)
            # Spreadsheets keep 15 digits; with the same constants here, both give the same numbers.
            rounded = [float(f"{value:.15g}") for value in self._working.published(self._solution).tolist()]
            self.values = np.array(rounded)
            ln_calculated = self.ln_by_design(self._design if distinct is points else None, points.states)
        if not math.isfinite(ln_calculated.sum()):
            raise NoSolutionError(
                about_model(model.name, f"gives no solubility in {points.places(~np.isfinite(ln_calculated))}.")
            )
        super().__init__(points, ln_calculated, self._n_free + n_inputs)
        self.params = dict(zip(self.equation.parameters, rounded, strict=True))
        self.rank = self._nominal.rank
        # A correlation with no intercept has full rank on one isotherm, yet knows no more of T than the others.
        is_correlation = model.family in ("density", "cosolvent")
        blind_to_T = is_correlation and points.n_isotherms == 1 and not self.held
        self._is_unique = self.rank >= self._n_free and not blind_to_T
        self.determined = self._is_unique and not (is_correlation and points.n_isotherms == 2 and self._bends_in_T())
        self.degrees_of_freedom = len(distinct) - n_inputs - self._local.rank

    def _bends_in_T(self) -> bool:
        """Whether the constants can set three temperatures apart at one density and pressure.

        Two isotherms then reach full rank through the density alone, and leave the curve between them to chance.
        """
        middle = {name: np.full(3, values.mean()) for name, values in self.points.states.items()}
        with np.errstate(all="ignore"):
            slopes = self.slopes(middle | {"T": middle["T"] * [0.9, 1.0, 1.1]})
        return self._n_free > 2 and Decomposition(np.nan_to_num(slopes), self._working.rank_tolerance).rank > 2

    def recommended(self, fault: Message | None = None) -> EquationFit:
        """This fit as the one that we chose, which answers for its agreement with the blend."""
        chosen = copy.copy(self)
        chosen._recommended, chosen._implausibility = True, fault
        chosen.__dict__.pop("_messages", None)
        return chosen

    def _solve(self, points: Points, parent: EquationFit | None, solution: Floats | None) -> None:
        states, weights = points.states, points.weights
        working = FixedParameters(self.equation, self.held) if self.held else self.equation.for_fitting(states)
        shared = None if parent else shared_design(self.model, working, points)
        self._is_member = shared is not None
        self._working, self._design = working, shared[0] if shared else working.design(states)
        if self._design is not None:
            self._local = shared[1] if shared else self._decomposed(self._design.matrix, points)
            self._target = weights * (self._design.response(points.ln_measured) - self._design.offset)
            solution = self._local.solve(self._target)
        elif not working.parameters:
            solution = np.empty(0)
        elif parent is not None and parent._working.parameters == working.parameters:
            solution = solvers.fit_logarithm(working, points, [parent._solution])
        elif solution is None:
            [solution] = working.solve_together([working], [states], [weights])
        if solution is None:
            solution = solvers.fit_logarithm(working, points, working.initial_guesses(states))
        if self.options.objective != "log" and working.parameters:
            solution = solvers.refine(working, points, self.options.objective, solution, weighted=self.options.weighted)
        self._solution = solution
        if self._design is None:
            self._local = self._decomposed(self.slopes(states), points)
        scattered = points.nominal_states is not states
        self._nominal = self._decomposed(self.slopes(points.nominal_states), points) if scattered else self._local

    def _decomposed(self, matrix: Floats, points: Points) -> Decomposition:
        weighted = matrix * points.weights[:, None]
        if not math.isfinite(weighted.sum()):
            weighted[~np.isfinite(weighted)] = 0.0
        return Decomposition(weighted, self._working.rank_tolerance)

    def slopes(self, states: States) -> Floats:
        """d response / d working parameters, with a row for each state."""
        if not self._working.parameters:
            return np.empty((len(next(iter(states.values()))), 0))
        design = self._working.design(states)
        return self._working.jacobian(self._solution, states) if design is None else design.matrix

    @property
    def published(self) -> EquationFit:
        return self

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        errors, intervals = self.standard_errors, self.confidence_intervals
        given = self.equation.inputs(self.points.states) if self.declaration.volumes else {}
        return [
            ["Equation", self.equation_text],
            ["Constant", "Value", "Standard error", "95% low", "95% high"],
            *([name, x, self.remark_on(name) or errors[name], *intervals[name]] for name, x in self.params.items()),
            *([name, float(given[name]), "given, cm³/mol"] for name in ("V1", "V2") if name in given),
        ]

    @property
    def equation_text(self) -> str:
        return self.equation.text or self.declaration.equation

    @property
    def variance(self) -> float:
        """The residual variance of ln y."""
        return self.sse / self.degrees_of_freedom

    @cached_property
    def _published_slopes(self) -> Floats:
        steps = self._solution + 1j * _COMPLEX_STEP * np.eye(len(self._solution))
        columns = [self._working.published(step).imag / _COMPLEX_STEP for step in steps]
        return np.array(columns).reshape(len(self._solution), len(self.values)).T

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Each constant's standard error; NaN for one that is held, or that the data do not determine."""
        slopes = self._published_slopes
        with np.errstate(over="ignore", invalid="ignore"):  # a constant that has run off has an endless error
            errors = np.sqrt(self.variance * self._local.leverage(slopes))
            known = self._nominal.determines(slopes) & (len(self._solution) == self._n_free)
        return {
            name: float(error) if (self._is_unique or sound) and name not in self.held else math.nan
            for name, error, sound in zip(self.params, errors, known, strict=True)
        }

    @property
    def confidence_intervals(self) -> dict[str, tuple[float, float]]:
        """Each constant's 95% interval."""
        t = student_t(0.95, self.degrees_of_freedom)
        errors = self.standard_errors
        return {name: (value - t * errors[name], value + t * errors[name]) for name, value in self.params.items()}

    def influence(self, factors: Floats) -> Floats:
        """How Σ factor × constant moves with each point's weighted residual."""
        return self._local.basis @ (factors @ self._published_slopes @ self._local.inverse_root)

    def remark_on(self, parameter: str) -> str:
        """Why a constant has no standard error; empty if it has one."""
        if parameter in self.held:
            return "held fixed"
        return "not determined by these data" if math.isnan(self.standard_errors[parameter]) else ""

    @property
    def why_undetermined(self) -> str:
        return " ".join(message.render() for message in self.determination)

    def _why_undetermined(self) -> str:
        """A template, since models with one reason are listed together."""
        if self._is_unique:
            return (
                "Two isotherms cannot determine how {model} bends with temperature. Its curve holds on them, but "
                "can be far off between them."
            )
        if self.rank >= self._n_free:
            return "One isotherm says nothing of temperature, so {model}'s constants hold on that isotherm alone."
        verdict = f"determine only {self.rank} of {{model}}'s {self._n_free} constants"
        if not self.rank:
            verdict = f"do not determine {{model}}'s constant{'s' * (self._n_free > 1)}"
        return (
            f"These data ({counted(self.points.n_isotherms, 'isotherm')}) {verdict}. "
            "Its curve holds on the measured isotherms, but the "
            "constants are not unique and it must not be used at other temperatures."
        )

    @property
    def assumptions(self) -> list[Message]:
        """What any fit of this equation to these points takes for granted."""
        return [*self.declaration.messages, *self.equation.messages]

    @property
    def determination(self) -> list[Message]:
        """Why the constants are not determined, if they are not."""
        return [] if self.determined else [Message(self._why_undetermined(), code=UNDETERMINED, model=self.name)]

    @property
    def few_degrees_of_freedom(self) -> list[Message]:
        if self.degrees_of_freedom >= _FEW_DEGREES:
            return []
        count = counted(self.degrees_of_freedom, "point")
        return [Message(f"With only {count} to spare, the fit will look better than it predicts.")]

    @cached_property
    def _messages(self) -> list[Message]:
        found = [*self.determination, *self.assumptions]
        found += self.equation.result_messages(self.values, self.points.states, self._calculated_at_points)
        if self._implausibility:
            found.append(self._implausibility)
        elif self.determined and (fault := implausibility(self)) and fault.furthest > _FAR_BEYOND:
            found.append(
                Message("{model} is far off in part of the measured range. {why}", model=self.name, why=fault.reason)
            )
        return [*found, *self.few_degrees_of_freedom]

    def ln_predicted(self, states: States) -> Floats:
        return self.equation.ln_solubility(self.values, states)

    def ln_by_design(self, design: DesignMatrix | None, states: States) -> Floats:
        """`ln_predicted`, sooner where the design of the blend's member of this name is at hand."""
        if design is None or not self._is_member:
            return self.ln_predicted(states)
        return design.ln_solubility(design.offset + design.matrix @ self.values)

    def _loadings(self, states: States) -> Floats:
        """A row for each state, whose products with other rows are covariances per unit residual variance."""
        return self.slopes(states) @ self._local.inverse_root

    def ln_half_width(self, states: States, level: float) -> Floats:
        leverage = np.square(self._loadings(states)).sum(axis=1)
        half = student_t(level, self.degrees_of_freedom) * np.sqrt(self.variance * (1 + leverage))
        # Its own interval knows neither that it was picked from many, nor how little a cosolvent's term can follow.
        if (self._recommended or self.declaration.family == "cosolvent") and (blend := reference_blend(self)):
            band = blend.band(states, level)
            half = np.fmax(half, np.hypot(band.half_width, self.ln_predicted(states) - band.ln_y))
        return np.asarray(half)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        loadings = self._loadings(states)
        return self.variance * loadings @ loadings.T, np.full(len(loadings), self.variance)

    def validity(self, states: States) -> dict[int, Message]:
        return self._against_the_blend(states) | self._beyond_reach(states)

    def _against_the_blend(self, states: States) -> dict[int, Message]:
        """A curve that strays from the blend is still drawn, so that it can be seen to."""
        blend = reference_blend(self)
        if blend is None:
            return {}
        band = blend.band(states)
        with np.errstate(all="ignore"):
            ln_y = self.ln_predicted(states)
        far = band.excess(ln_y) > (0 if self._recommended else _FAR_BEYOND)
        if self._recommended:
            far |= np.abs(ln_y - band.ln_y) > _FAR_FROM_BLEND
        far &= np.isfinite(ln_y)
        found = {
            index: Message(
                f"{self.name} {band.compare(ln_y, index)}", code="far from the blend", severity=Severity.UNRELIABLE
            )
            for index in np.flatnonzero(far).tolist()
        }
        return found | blend.in_gaps(states, Severity.UNRELIABLE)

    def _beyond_reach(self, states: States) -> dict[int, Message]:
        found = super().validity(states)
        if self._is_unique:
            return found
        supported, nominal = self._on_isotherms(states)
        with np.errstate(all="ignore"):
            supported &= self._nominal.determines(self.slopes(nominal))
        reason = f"the data do not determine {self.name} away from the measured isotherms and compositions"
        return (
            dict.fromkeys(np.flatnonzero(~supported).tolist(), Message(reason, severity=Severity.UNSUPPORTED)) | found
        )

    def _on_isotherms(self, states: States) -> tuple[Mask, States]:
        """Which states lie on a measured isotherm, and the states moved onto the nearest one."""
        if "T" not in states:
            return np.ones(len(next(iter(states.values()))), dtype=bool), states
        T, points = states["T"], self.points
        # Constants that were fitted to the scatter in T go wild within a fraction of a kelvin.
        margin = _ON_ISOTHERM if self._local.rank == self.rank else _ROUNDING
        return points.on_isotherms(T, margin), {**states, "T": points.isotherm_T[points.nearest_isotherm(T)]}

    def refit(self, points: Points) -> EquationFit:
        if len(points) == 0:
            raise InputError("No points are left to fit.")
        return EquationFit(self.declaration, points, self.solute, self.options, parent=self)

    @property
    def has_closed_form(self) -> bool:
        """Whether left-out errors follow from this fit, with no refitting."""
        return self._design is not None and self.options.objective == "log"

    @property
    def _tested(self) -> Mask:
        """A point that the equation takes as given is no test of it."""
        return self._used_as_inputs < 0

    def _predicts_left_out(self, rest: Fit) -> bool:
        return isinstance(rest, EquationFit) and rest._is_unique

    def _leave_out(self) -> Sequence[float]:
        if not self._is_unique:
            return math.nan, math.nan
        return self._first_order_aards() if self.has_closed_form else super()._leave_out()

    @property
    def first_order_left_out_aard(self) -> float:
        """`aard_left_out_points` with no refits: exact for least squares on a linear equation, else an estimate."""
        if self.has_closed_form or not self._is_unique:
            return self.aard_left_out_points
        return self._first_order_aards()[0]

    def _first_order_aards(self) -> Sequence[float]:
        return left_out_aards(self.points.without_repeats, [self._linear])[0]

    @property
    def _linear(self) -> LinearFit:
        distinct = ~self.points.is_repeat
        target, odds = -(self.ln_ratio * self.points.weights)[distinct], False
        if self._design is not None:
            target, odds = self._target, self._design.odds
        return LinearFit(self._local.basis, self._nominal.basis, target, odds, self._tested[distinct])

    @staticmethod
    def leave_out_together(fits: Sequence[EquationFit]) -> None:
        """Work out the left-out errors of the linear ones among fits to the same points, in one pass."""
        linear = [fit for fit in fits if fit._is_unique and fit.has_closed_form and "_left_out_aards" not in vars(fit)]
        if linear:
            found = left_out_aards(linear[0].points.without_repeats, [fit._linear for fit in linear])
            for fit, aards in zip(linear, found, strict=True):
                fit._left_out_aards = aards
