"""The blend's members, fitted and evaluated all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import compress
from typing import cast

import numpy as np

from xlsolub.dataset import Floats, Ints, Mask
from xlsolub.fitting.kriging import Kriging
from xlsolub.fitting.points import Points
from xlsolub.fitting.statistics import LEAST_MEAN_SQUARE
from xlsolub.models.algebra.terms import Terms, term
from xlsolub.models.algebra.tree import Node, replaced
from xlsolub.models.catalogue import select_models
from xlsolub.models.expression import Expression
from xlsolub.models.model import DesignMatrix, Equation, Setup, States
from xlsolub.numerics.least_squares import Decomposition, decompose_each
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

_LEAST_PRECISION = 1e-12  # of a point that alone fixes a constant


@cache
def member_equations(family: str) -> dict[str, Expression]:
    """The members, the anchor first. Mw only moves an intercept, so any value serves."""
    models = [model for model in select_models([family]) if model.in_blend]
    models.sort(key=lambda model: model.id not in ("chrastil", "chrastil_cosolvent"))
    return {model.id: cast(Expression, model.build(Setup(Solute(Mw=co2.MW)))) for model in models}


def design_of(equation: Equation, states: States) -> DesignMatrix:
    design = equation.design(states)
    assert design is not None
    return design


@cache
def _shared_terms(family: str) -> tuple[Terms, dict[str, list[int]]]:
    """The family's distinct terms, of which the first is zero; and each member's, with its offset last."""
    rows: dict[Node, int] = {0.0: 0}
    places = {}
    for model, equation in member_equations(family).items():
        response, parameters = replaced(equation.form.response, "Mw", co2.MW), equation.parameters
        places[model] = [rows.setdefault(term(response, name, parameters), len(rows)) for name in (*parameters, None)]
    return Terms(list(rows)), places


@cache
def _padded_places(family: str) -> Ints:
    """By member, the rows of its terms, filled out with the row of zeros; then that of its offset."""
    places = _shared_terms(family)[1].values()
    size = max(map(len, places))
    return np.array([[*own[:-1], *[0] * (size - len(own)), own[-1]] for own in places])


def member_terms(family: str, states: States) -> Floats:
    """By member, state and column: its design matrix, filled out with zeros, and then its offset."""
    return _shared_terms(family)[0].at(states, len(states["T"]))[_padded_places(family)].transpose(0, 2, 1)


def _are_finite(terms: Floats) -> Mask:
    return np.asarray(np.isfinite(terms).all(axis=(1, 2)))


def _terms_at(points: Points) -> Floats:
    return points.once("terms", lambda: member_terms(points.medium.families[0], points.states))


def member_designs(family: str, terms: Floats) -> dict[str, DesignMatrix]:
    """From `member_terms`, those of the members that have a value at every state."""
    finite = _are_finite(terms).tolist()
    return {
        model: DesignMatrix(own[:, : len(equation.parameters)], own[:, -1], equation.form.odds)
        for (model, equation), own in compress(zip(member_equations(family).items(), terms, strict=True), finite)
    }


def _plain_designs(points: Points) -> dict[str, tuple[DesignMatrix, Decomposition]]:
    family = points.medium.families[0]
    equations, designs = member_equations(family), member_designs(family, _terms_at(points))
    weighted = [design.matrix * points.weights[:, None] for design in designs.values()]
    decomposed = decompose_each(weighted, [equations[model].rank_tolerance for model in designs])
    return dict(zip(designs, zip(designs.values(), decomposed, strict=True), strict=True))


def shared_design(model: str, equation: Equation, points: Points) -> tuple[DesignMatrix, Decomposition] | None:
    """A member's design at the points and its weighted decomposition, which cost far less all together.

    None for an equation that is no member, has constants held, or takes the solute's own Mw.
    """
    is_member = model in member_equations(points.medium.families[0]) and isinstance(equation, Expression)
    if not is_member or equation.inputs(points.states):
        return None
    return points.once("designs", lambda: _plain_designs(points)).get(model)


@dataclass(frozen=True)
class Member:
    """One model, by generalised least squares."""

    model: str
    equation: Equation
    odds: bool
    fitted: Decomposition
    values: Floats
    variance: float
    # Of a new measurement at a typical state, were the residuals pure scatter with nothing shared.
    plain_variance: float
    columns: Floats  # the weighted design, and then the response
    kriging_weights: Floats  # of those columns

    def deleted(self, kriging: Kriging) -> tuple[Floats, Floats, Floats]:
        """With each point left out in turn: its residual, the prediction's variance over the scatter's, and that.

        See Rasmussen and Williams, section 5.4.2; here the constants are estimated too.
        """
        residuals = kriging.whiten(self.columns) @ np.append(-self.values, 1.0)
        back = kriging.whiten(np.column_stack([residuals, self.fitted.basis]))
        precision = np.maximum(1 - kriging.leverage - np.square(back[:, 1:]).sum(axis=1), _LEAST_PRECISION)
        squares = np.maximum(residuals @ residuals - back[:, 0] ** 2 / precision, LEAST_MEAN_SQUARE)
        shared = (1 / precision - 1) / kriging.weights**2
        return back[:, 0] / precision / kriging.weights, shared, squares / (len(residuals) - self.fitted.rank - 1)


def fit_members(points: Points, states: States, kriging: Kriging) -> list[Member]:
    """Those that have a value at each of the points, and a point to spare. `states` are the points' as modelled."""
    family, count = points.medium.families[0], len(points)
    equations = list(member_equations(family).items())
    columns = _terms_at(points) if states is points.states else member_terms(family, states)
    usable = _are_finite(columns) & [len(equation.parameters) < count for _, equation in equations]
    equations, columns = list(compress(equations, usable)), columns[usable]
    sizes = [len(equation.parameters) for _, equation in equations]
    odds = [equation.form.odds for _, equation in equations]
    ln_y = points.ln_measured
    columns[..., -1] = np.where(np.array(odds)[:, None], ln_y - np.log1p(-np.exp(ln_y)), ln_y) - columns[..., -1]
    columns *= kriging.weights[:, None]
    white = kriging.whiten(columns)
    fitted = decompose_each(
        [own[:, :size] for own, size in zip(white, sizes, strict=True)],
        [equation.rank_tolerance for _, equation in equations],
    )
    width, ranks = columns.shape[2] - 1, np.array([one.rank for one in fitted])
    values, roots = np.zeros((len(fitted), width + 1, 1)), np.zeros((len(fitted), width + 1, width))
    for index, (one, size) in enumerate(zip(fitted, sizes, strict=True)):
        values[index, :size, 0], roots[index, :size, : one.rank] = one.solve(white[index, :, -1]), one.inverse_root
    values[:, -1] = -1
    variances = np.maximum(np.square(white @ values).sum(axis=(1, 2)) / (count - ranks), LEAST_MEAN_SQUARE)
    plain = _least_sums(columns @ roots, columns @ values, ranks) / (count - ranks) * (1 + ranks / count)
    weights, members = kriging.kriging_weights(columns), []
    for index, ((model, equation), size) in enumerate(zip(equations, sizes, strict=True)):
        own = np.array([*range(size), width])
        numbers = values[index, :size, 0], float(variances[index]), float(plain[index])
        arrays = columns[index].take(own, axis=1), weights[index].take(own, axis=1)
        members.append(Member(model, equation, odds[index], fitted[index], *numbers, *arrays))
    return members


def _least_sums(bases: Floats, targets: Floats, ranks: Ints) -> Floats:
    """Each member's least sum of squares. The bases are orthonormal once whitened, so normal equations lose little."""
    across, width = bases.transpose(0, 2, 1), bases.shape[2]
    padding = np.eye(width) * (np.arange(width) >= ranks[:, None])[:, None]
    residuals = targets - bases @ np.linalg.solve(across @ bases + padding, across @ targets)
    return np.asarray(np.square(residuals).sum(axis=(1, 2)))


class Stack:
    """The members padded with zeros to one size, so that a few products of arrays evaluate them all.

    For each, response = offset + kriged response + (terms − kriged terms) · constants.
    """

    def __init__(self, members: Sequence[Member], family: str) -> None:
        self._terms, places = _shared_terms(family)
        size, modes = max(len(member.values) for member in members) + 1, len(members[0].kriging_weights)
        self._places = np.zeros((len(members), size), dtype=int)
        kriging = np.zeros((len(members), size, modes))
        self._outputs = np.zeros((len(members), size, size))  # the response, then the loadings
        for index, member in enumerate(members):
            count = len(member.values)
            self._places[index, : count + 1] = places[member.model]
            kriging[index, : count + 1] = member.kriging_weights.T
            kriging[index, count] *= -1
            self._outputs[index, 0, : count + 1] = [*member.values, 1.0]
            self._outputs[index, 1 : member.fitted.rank + 1, :count] = member.fitted.inverse_root.T
        self._kriging = kriging.reshape(-1, modes)
        self._odds = np.flatnonzero([member.odds for member in members])

    def at(self, states: States, modes: Floats) -> tuple[Floats, Floats]:
        """ln y by member and state; and the loadings on it of the constants' errors, by member, constant and state."""
        terms = self._terms.at(states, len(modes))[self._places]
        outputs = self._outputs @ (terms - (self._kriging @ modes.T).reshape(terms.shape))
        ln_y = outputs[:, 0]
        ln_y[self._odds] = -np.logaddexp(0, -ln_y[self._odds])
        return ln_y, outputs[:, 1:]
