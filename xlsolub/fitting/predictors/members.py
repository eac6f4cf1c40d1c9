"""The blend's members: each fitted on its own, and all evaluated at once."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.kriging import Kriging
from xlsolub.fitting.points import Points
from xlsolub.fitting.statistics import LEAST_MEAN_SQUARE
from xlsolub.models.algebra.terms import Terms, term
from xlsolub.models.algebra.tree import Node, replaced
from xlsolub.models.catalogue import select_models
from xlsolub.models.expression import Expression
from xlsolub.models.model import DesignMatrix, Equation, Setup, States
from xlsolub.numerics.least_squares import Decomposition
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

_LEAST_PRECISION = 1e-12  # of a point that alone fixes a constant


@cache
def member_equations(family: str) -> dict[str, Equation]:
    """The members, the anchor first. Mw only moves an intercept, so any value serves."""
    models = [model for model in select_models([family]) if model.in_blend]
    models.sort(key=lambda model: model.id not in ("chrastil", "chrastil_cosolvent"))
    return {model.id: model.build(Setup(Solute(Mw=co2.MW))) for model in models}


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
        assert isinstance(equation, Expression)
        response, parameters = replaced(equation.form.response, "Mw", co2.MW), equation.parameters
        places[model] = [rows.setdefault(term(response, name, parameters), len(rows)) for name in (*parameters, None)]
    return Terms(list(rows)), places


class Member:
    """One model, by generalised least squares."""

    def __init__(self, model: str, equation: Equation, design: DesignMatrix, points: Points, kriging: Kriging) -> None:
        self.model, self.equation, self.odds = model, equation, design.odds
        columns = np.column_stack([design.matrix, design.response(points.ln_measured) - design.offset])
        columns *= kriging.weights[:, None]
        white = kriging.whiten(columns)
        self.fitted = Decomposition(white[:, :-1], equation.rank_tolerance)
        self.values = self.fitted.solve(white[:, -1])
        residuals = white[:, -1] - white[:, :-1] @ self.values
        self.variance = max(float(residuals @ residuals) / (len(points) - self.fitted.rank), LEAST_MEAN_SQUARE)
        self.kriging_weights = kriging.kriging_weights(columns)
        self._columns = columns

    def deleted(self, kriging: Kriging) -> tuple[Floats, Floats, Floats]:
        """With each point left out in turn: its residual, the prediction's variance over the scatter's, and that.

        See Rasmussen and Williams, section 5.4.2; here the constants are estimated too.
        """
        residuals = kriging.whiten(self._columns) @ np.append(-self.values, 1.0)
        back = kriging.whiten(np.column_stack([residuals, self.fitted.basis]))
        precision = np.maximum(1 - kriging.leverage - np.square(back[:, 1:]).sum(axis=1), _LEAST_PRECISION)
        squares = np.maximum(residuals @ residuals - back[:, 0] ** 2 / precision, LEAST_MEAN_SQUARE)
        shared = (1 / precision - 1) / kriging.weights**2
        return back[:, 0] / precision / kriging.weights, shared, squares / (len(residuals) - self.fitted.rank - 1)

    def plain_variance(self) -> float:
        """Of a new measurement at a typical state, were the residuals pure scatter with nothing kriging."""
        matrix, target = self._columns[:, :-1], self._columns[:, -1]
        plain = Decomposition(matrix, self.equation.rank_tolerance)
        residuals, count = target - matrix @ plain.solve(target), len(target)
        return float(residuals @ residuals) / (count - plain.rank) * (1 + plain.rank / count)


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
