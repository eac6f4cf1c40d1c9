"""Solubility against temperature, in one solvent or at one composition."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Temperature, about_model
from xlsolub.models.expression import Expression, correlation
from xlsolub.models.model import Equation, Model, Setup, States
from xlsolub.properties.solute import NUMBERS

CONFIRMED = "Its form agrees with an independent implementation; the paper was not seen."
_LAMBDA_H = "ln(1 + lambda*(1 - x)/x) = lambda*h*(1/T - 1/Tm)"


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
        positive = np.logspace(-10, 2, 49)
        negative = -(x / (1 - x)).min() * np.array([0.03, 0.3, 0.9])
        trials = [
            np.array([value, np.log1p(value * (1 - x) / x) @ distance / (value * distance @ distance)])
            for value in (*positive, *negative)
        ]
        squares = [np.square(self.ln_solubility(trial, states) - states["ln_measured"]).sum() for trial in trials]
        return [trials[index] for index in np.argsort(squares)[:3]]


def _lambda_h(setup: Setup) -> Equation:
    Tm = NUMBERS["Tm"].of(setup.solute, "λh")
    if setup.measured is not None and setup.measured["T"].max() >= Tm:
        template = "λh holds below the melting point, but the data reach past Tm = {Tm}."
        raise NotApplicableError(Message(template, Tm=Temperature(Tm)))
    return _LambdaH(Tm)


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
