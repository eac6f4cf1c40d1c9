"""Solubility against temperature, in one solvent or at one composition."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats, Ints
from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Temperature, UnitHint, about_model
from xlsolub.models.expression import Expression, correlation
from xlsolub.models.liquid.series import series_arrays
from xlsolub.models.model import Equation, Model, Setup, States
from xlsolub.numerics.levenberg_marquardt import minimise
from xlsolub.properties.solute import NUMBERS

CONFIRMED = "Its form agrees with an independent implementation; the paper was not seen."
_LAMBDA_H = "ln(1 + lambda*(1 - x)/x) = lambda*h*(1/T - 1/Tm)"
_STARTS, _MOST_STEPS = 3, 120


def check_one_solvent(measured: States, name: str) -> None:
    if any(np.ptp(measured.get(fraction, 0.0)) > 0 for fraction in FRACTIONS):
        raise NotApplicableError(about_model(name, "is for one solvent, and in these data the composition varies."))
    if "T" not in measured:
        raise NotApplicableError(about_model(name, "needs the temperature, and the data have no T column."))


class _LambdaH(Expression):
    def __init__(self, Tm: float) -> None:
        super().__init__(_LAMBDA_H, ("lambda", "h"), linear=False, constants={"Tm": Tm})
        self._Tm = Tm

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        """For a given lambda the equation is linear in h, so scan lambda and keep the best few."""
        x, distance = np.exp(states["ln_measured"]), 1 / states["T"] - 1 / self._Tm
        odds = (1 - x) / x
        lambdas = np.append(np.logspace(-10, 2, 49), -np.array([0.03, 0.3, 0.9]) / odds.max())
        products = np.log1p(lambdas[:, None] * odds) @ distance / (distance @ distance)
        ln_x = -np.log1p(np.expm1(products[:, None] * distance) / lambdas[:, None])
        best = np.argsort(np.square(ln_x - states["ln_measured"]).sum(axis=1))[:_STARTS]
        return list(np.column_stack([lambdas, products / lambdas])[best])

    @classmethod
    def solve_together(
        cls, equations: Sequence[Self], measured: Sequence[States], weights: Sequence[Floats]
    ) -> Sequence[Floats | None]:
        """In the logarithms of the constants' sizes, where the valley of the sum of squares is nearly straight."""
        series, owner = series_arrays(measured, weights), np.repeat(np.arange(len(equations)), _STARTS)
        distance = (1 / series.T - np.array([[1 / one._Tm] for one in equations]))[owner]
        starts = np.concatenate([one.initial_guesses(own) for one, own in zip(equations, measured, strict=True)])
        signs, ln_x, weight = np.sign(starts), series.ln_x[owner], series.weights[owner]

        def residuals(z: Floats, rows: Ints) -> tuple[Floats, Floats]:
            lambda_, h = (signs[rows] * np.exp(z)).T[..., None]
            exponent = lambda_ * h * distance[rows]
            rise = np.expm1(exponent)
            by_h = -weight[rows] * exponent * (rise + 1) / (lambda_ + rise)
            by_lambda = by_h + weight[rows] * rise / (lambda_ + rise)
            return weight[rows] * (-np.log1p(rise / lambda_) - ln_x[rows]), np.stack([by_lambda, by_h], axis=-1)

        ends, squares = minimise(residuals, np.log(np.abs(starts)), owner, _MOST_STEPS)
        best = squares.reshape(-1, _STARTS).argmin(axis=1) + np.arange(0, len(owner), _STARTS)
        return [signs[row] * np.exp(ends[row]) if np.isfinite(squares[row]) else None for row in best]


def melting_point(setup: Setup, name: str) -> float:
    """The solute's, for a model that holds only below it."""
    Tm = NUMBERS["Tm"].of(setup.solute, name)
    if setup.measured is not None and setup.measured["T"].max() >= Tm:
        template = "{model} is valid below the melting point, but the data go above Tm = {Tm}.{hint}"
        hint = UnitHint(Temperature, " Tm must be in K." if Tm < setup.measured["T"].min() else "")
        raise NotApplicableError(Message(template, model=name, Tm=Temperature(Tm), hint=hint))
    return Tm


def _lambda_h(setup: Setup) -> Equation:
    return _LambdaH(melting_point(setup, "λh"))


MODELS = (
    correlation(
        "vant_hoff", "van't Hoff", "ln(x)", "A + B/T",
        "van't Hoff's equation, with a constant enthalpy of solution", family="liquid", check_data=check_one_solvent,
        remark="The enthalpy of solution is -R*B and the entropy R*A.",
    ),
    correlation(
        "apelblat", "Apelblat", "ln(x)", "A + B/T + C*ln(T)",
        "Apelblat and Manzurola, J. Chem. Thermodyn. 31 (1999) 85", family="liquid", check_data=check_one_solvent,
    ),
    Model(
        "lambda_h", "λh", "liquid", _LAMBDA_H, ("lambda", "h"), ("T",),
        "Buchowski, Ksiazczak and Pietrzyk, J. Phys. Chem. 84 (1980) 975", _lambda_h, needs=(NUMBERS["Tm"],),
        check_data=check_one_solvent, any_unit=False, remark=CONFIRMED,
    ),
)  # fmt: skip
