"""The errors of linear fits at left-out points, which follow from the full fits with no refitting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.fitting.points import Points
from xlsolub.fitting.statistics import relative_deviations

_RIDGE, _LARGEST_INVERSE = 1e-13, 1e9  # a fold whose inverse is larger does not determine the model
_MOST_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class LinearFit:
    basis: Floats  # orthonormal, of the weighted design
    nominal_basis: Floats  # the same with each isotherm at its mean T
    target: Floats  # the weighted response
    odds: bool  # the response is ln(y/(1 - y))
    tested: Mask  # false at the points that the equation takes as given


def _stacked(bases: Sequence[Floats]) -> Floats:
    """By fit, point and direction. The zeros that fill out a smaller basis change nothing."""
    stack = np.zeros((len(bases), len(bases[0]), max(1, *(basis.shape[1] for basis in bases))))
    for layer, basis in zip(stack, bases, strict=True):
        layer[:, : basis.shape[1]] = basis
    return stack


def _inverse_grams(bases: Floats, folds: Floats) -> Floats:
    """By fit and fold, the inverse of the Gram matrix of the points that stay."""
    fits, count, size = bases.shape
    products = (bases[..., :, None] * bases[..., None, :]).reshape(fits, count, -1)
    grams = (1 + _RIDGE) * np.eye(size) - (folds @ products).reshape(fits, -1, size, size)
    return np.asarray(np.linalg.inv(grams), dtype=float)


def left_out_aards(points: Points, fits: Sequence[LinearFit]) -> list[list[float]]:
    """For each fit, the AARD on left-out points and on left-out isotherms; NaN where the rest cannot tell."""
    if len(fits) > 1 and len(points) * sum(fit.basis.shape[1] ** 2 for fit in fits) > _MOST_NUMBERS_AT_ONCE:
        return [left_out_aards(points, [fit])[0] for fit in fits]
    schemes = (points.point_folds, points.isotherm_folds)
    folds = np.concatenate(schemes).astype(float)
    fold_of_point = np.array([schemes[0].argmax(axis=0), len(schemes[0]) + schemes[1].argmax(axis=0)])
    bases, targets = _stacked([fit.basis for fit in fits]), np.array([fit.target for fit in fits])[..., None]
    residuals = targets - bases @ (bases.transpose(0, 2, 1) @ targets)
    with np.errstate(all="ignore"):
        inverses = nominal = _inverse_grams(bases, folds)
        if points.nominal_states is not points.states:
            nominal = _inverse_grams(_stacked([fit.nominal_basis for fit in fits]), folds)
        shifts = (inverses @ (folds @ (bases * residuals))[..., None])[..., 0]
        shifts[~(np.abs(nominal).max(axis=(2, 3)) < _LARGEST_INVERSE)] = np.nan
        # By fit, scheme and point.
        ln_ratio = (
            -(residuals[:, None, :, 0] + (bases[:, None] * shifts[:, fold_of_point]).sum(axis=3)) / points.weights
        )
        odds = np.array([fit.odds for fit in fits])
        if odds.any():
            ln_ratio[odds] -= np.log1p(np.exp(points.ln_measured) * np.expm1(np.minimum(ln_ratio[odds], 600.0)))
        tested = np.array([fit.tested for fit in fits])[:, None]
        aards = np.where(tested, np.abs(relative_deviations(ln_ratio)), 0.0).sum(axis=2) / tested.sum(axis=2)
    if points.n_isotherms == 1:
        aards[:, 1] = np.nan
    return aards.tolist()  # type: ignore[no-any-return]
