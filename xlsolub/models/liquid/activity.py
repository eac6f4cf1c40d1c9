"""A solid (1) in one solvent (2), from its melting point, its enthalpy of fusion and an activity coefficient."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.messages import Message, Severity, Temperature
from xlsolub.models.expression import Expression
from xlsolub.models.liquid import activity_coefficients as coefficients
from xlsolub.models.liquid.activity_fitting import FAR, ActivityProblems, Limits
from xlsolub.models.liquid.one_solvent import check_one_solvent, melting_point
from xlsolub.models.liquid.series import series_arrays
from xlsolub.models.model import Constraints, Equation, Model, Setup, States
from xlsolub.properties.solute import NUMBERS

R = 8.314462618  # J/(mol K)
LN_IDEAL = "1000*Hfus/R*(1/Tm - 1/T)"
TWO_LIQUIDS, LARGE_ENERGY, UNUSUAL_HFUS = "two liquid phases", "large energy", "unusual Hfus"  # codes of messages
ON_LIMIT = "on a limit"
_USUAL_ENTROPY = (20.0, 200.0)  # of fusion, J/(mol K); over nine in ten of 1,136 published values are within
_LIQUID_DENSITY = 1.2  # g/cm³, of a melted organic solid
_GREATEST_ENERGY = 25_000.0  # J/mol
# The ordinary range of τ, or of an energy over RT; and how far above ln γ its top is, in a very poor solvent.
ORDINARY, _ABOVE_LN_GAMMA = (-5.0, 10.0), 2.0
_ON_LIMIT, _ROUNDING = 0.02, 1e-6
_REMEDY = "For the best fit with ordinary values, add the option energies=ordinary."
_LEAP, _STEPS_BETWEEN = 0.1, 12  # in ln x; and the temperatures at which it is sought
_SLOPE_SCALE = 10.0  # makes the change in 1/T over a usual series of order one


def _fusion(setup: Setup, name: str) -> tuple[dict[str, float], tuple[Message, ...]]:
    """Tm, Hfus and R; and a warning if the first two are unlikely together."""
    Tm, Hfus = melting_point(setup, name), NUMBERS["Hfus"].of(setup.solute, name)
    entropy, (low, high) = 1000 * Hfus / Tm, _USUAL_ENTROPY
    warning = Message(
        "Hfus = {Hfus:g} kJ/mol at Tm = {Tm} is an entropy of fusion of {entropy:.3g} J/(mol K), where {low:g} to "
        "{high:g} is usual. Check the unit of Hfus: it must be kJ/mol, and may have been {slip}.",
        code=UNUSUAL_HFUS, Hfus=Hfus, Tm=Temperature(Tm), entropy=entropy, low=low, high=high,
        slip="kcal/mol" if entropy < low else "J/g",
    )  # fmt: skip
    return {"Tm": Tm, "Hfus": Hfus, "R": R}, () if low <= entropy <= high else (warning,)


class _Ideal(Expression):
    def __init__(self, setup: Setup) -> None:
        constants, self.messages = _fusion(setup, "The ideal solubility")
        super().__init__(f"ln(x) = {LN_IDEAL}", (), linear=True, constants=constants)


class ActivityEquation(Equation):
    """Solved for x: the measured solubility never enters the activity coefficient."""

    name: ClassVar[str]
    form: ClassVar[type[coefficients.ActivityCoefficient]]
    # For people and other programs: what depends on T alone, each line from those before it; and then ln γ.
    definitions: ClassVar[Mapping[str, str]]
    ln_gamma: ClassVar[str]

    def __init__(self, setup: Setup) -> None:
        self._constants, self.messages = _fusion(setup, self.name)
        self._offset = 0.0
        self._last: tuple[bytes, Floats] = b"", np.empty(0)
        self._limited = setup.measured if setup.options.energies == "ordinary" else None  # the points, if it is

    @classmethod
    def written_out(cls) -> str:
        parts = [f"ln(x*gamma) = {LN_IDEAL}", f"ln(gamma) = {cls.ln_gamma}"]
        return "; ".join([*parts, *(f"{name} = {text}" for name, text in cls.definitions.items())])

    def inputs(self, states: States) -> Mapping[str, Floats | float]:
        return self._constants

    @staticmethod
    @abstractmethod
    def _basis(T: Floats) -> Floats:
        """What multiplies each pair of constants in the two interaction terms, along a last axis."""

    @classmethod
    @abstractmethod
    def _from_scaled(cls, T_mean: float) -> Floats:
        """The matrix that makes the constants from others that are of order one, and little correlated."""

    def _ln_ideal(self, T: Floats) -> Floats:
        return 1000 * self._constants["Hfus"] / R * (1 / self._constants["Tm"] - 1 / T)

    def _terms(self, values: Floats, T: Floats) -> tuple[Floats, Floats]:
        both = self._basis(T) @ values.reshape(-1, 2)
        return both[:, 0] + self._offset, both[:, 1] - self._offset

    def _highest_ordinary(self, T: Floats, ln_x: Floats) -> float:
        """Where γ is very large, no lower energy can give it."""
        return float(np.nanmax(self._ln_ideal(T) - ln_x + _ABOVE_LN_GAMMA, initial=ORDINARY[1]))

    @cached_property
    def _limits(self) -> tuple[Floats, float, float]:
        """The matrix that gives τ, or an energy over RT, where it is most extreme; and its lowest and highest value."""
        assert self._limited is not None
        T = self._limited["T"]
        ends = np.array([T.min(), max(T.max(), T.min() + 1)])[: len(self.parameters) // 2]
        highest = self._highest_ordinary(T, self._limited["ln_measured"])
        return np.asarray(np.kron(np.abs(self._basis(ends)), np.eye(2))), ORDINARY[0], highest

    def constraints(self, values: Floats, states: States) -> Constraints | None:
        if self._limited is None:
            return None
        matrix, low, high = self._limits
        return Constraints(np.append(matrix @ values - low, high - matrix @ values), np.vstack([matrix, -matrix]))

    def admissible(self, values: Floats, states: States) -> bool:
        limits = self.constraints(values, states)
        return limits is None or bool(limits.slack.min() > -_ROUNDING)

    def result_messages(self, values: Floats, states: States, solubility: Floats) -> Sequence[Message]:
        limits = self.constraints(values, states)
        if limits is None or abs(limits.slack.min()) > _ON_LIMIT:
            return []
        template = (
            "The fit is at a limit of the ordinary range, which is {low:g} to {high:.3g} for τ or an energy over RT. "
            "The limit sets that constant, and the data do not."
        )
        return [Message(template, code=ON_LIMIT, low=self._limits[1], high=self._limits[2])]

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        T = states["T"]
        # A solver asks for the slopes where it has just asked for the values.
        if (key := values.tobytes() + T.tobytes()) != self._last[0]:
            self._last = key, coefficients.saturated_ln_x(self.form, *self._terms(values, T), self._ln_ideal(T))
        return self._last[1].copy()

    def jacobian(self, values: Floats, states: States) -> Floats:
        T, x = states["T"], np.exp(self.ln_solubility(values, states))
        own = self.form(*self._terms(values, T))
        by_terms = -np.column_stack(own.slopes(x)) / own.stability(x)[:, None]
        return np.asarray(self._basis(T)[:, :, None] * by_terms[:, None, :]).reshape(len(T), -1)

    @classmethod
    def _problems(
        cls, equations: Sequence[Self], measured: Sequence[States], weights: Sequence[Floats]
    ) -> tuple[ActivityProblems, Floats]:
        series = series_arrays(measured, weights)
        scales = np.array([cls._from_scaled(float(states["T"].mean())) for states in measured])
        ln_ideal = np.array([one._ln_ideal(T) for one, T in zip(equations, series.T, strict=True)])
        offsets = np.array([one._offset for one in equations])
        limits = None
        if equations[0]._limited is not None:
            matrices, low, high = map(np.array, zip(*(one._limits for one in equations), strict=True))
            inverse = np.linalg.inv(matrices @ np.kron(scales, np.eye(2)))
            limits = Limits(inverse.sum(axis=2) * (high + low)[:, None] / 2, inverse * (high - low)[:, None, None] / 2)
        return ActivityProblems(cls.form, series, ln_ideal, offsets, cls._basis(series.T) @ scales, limits), scales

    @classmethod
    def solve_together(
        cls, equations: Sequence[Self], measured: Sequence[States], weights: Sequence[Floats]
    ) -> Sequence[Floats | None]:
        problems, scales = cls._problems(equations, measured, weights)
        return list((scales @ problems.solve().reshape(len(scales), -1, 2)).reshape(len(scales), -1))

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        problems, scales = self._problems([self], [states], [np.ones(len(states["T"]))])
        return [(scales[0] @ start.reshape(-1, 2)).ravel() for start in problems.starts()[0]]

    def validity(self, states: States) -> dict[int, Message]:
        Tm = self._constants["Tm"]
        melted = Message("the solid melts at {Tm}", Tm=Temperature(Tm), severity=Severity.REFUSED)
        return dict.fromkeys(np.flatnonzero(states["T"] >= Tm).tolist(), melted)


class _Energies(ActivityEquation):
    """Two energies in J/mol, which do not change with temperature."""

    parameters: tuple[str, ...] = ("a12", "a21")

    @classmethod
    def _from_scaled(cls, T_mean: float) -> Floats:
        return np.array([[R * T_mean]])


class _Wilson(_Energies):
    name, form = "Wilson", coefficients.WilsonCoefficient
    definitions: ClassVar = {"L12": "V2/V1*exp(-a12/(R*T))", "L21": "V1/V2*exp(-a21/(R*T))"}
    ln_gamma = "-ln(x + L12*(1 - x)) + (1 - x)*(L12/(x + L12*(1 - x)) - L21/(1 - x + L21*x))"

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        solute, V2 = setup.solute, setup.solvent_volume()
        V1 = solute.Vs or (solute.Mw and solute.Mw / _LIQUID_DENSITY)
        if not (V1 and V2):
            lack = "the solvent is not known by name" if V1 else "the solute's Mw or Vs is not given"
            V1 = V2 = 1.0
            self.messages += (Message(f"Wilson takes the molar volumes V1 and V2 to be equal, since {lack}."),)
        elif not solute.Vs:
            estimate = f"Wilson takes the solute's molar volume V1 as Mw/{_LIQUID_DENSITY}. Give Vs for another."
            self.messages += (Message(estimate, severity=Severity.NOTE),)
        self._constants |= {"V1": float(V1), "V2": float(V2)}
        self._offset = float(np.log(V2 / V1))

    @staticmethod
    def _basis(T: Floats) -> Floats:
        return -1 / (R * T[..., None])

    def result_messages(self, values: Floats, states: States, solubility: Floats) -> Sequence[Message]:
        if self._limited is not None:
            return super().result_messages(values, states, solubility)
        with np.errstate(all="ignore"):
            highest = R * states["T"].min(initial=np.inf) * self._highest_ordinary(states["T"], np.log(solubility))
        large = [name for name, x in zip(self.parameters, values, strict=True) if x > max(highest, _GREATEST_ENERGY)]
        warning = (
            f"Wilson's {' and '.join(large)} {'are' if large[1:] else 'is'} over 25 kJ/mol. A larger value fits as "
            f"well, so it has no physical meaning. {_REMEDY}"
        )
        return [Message(warning, code=LARGE_ENERGY)] if large else []


class _Nrtl(ActivityEquation):
    form = coefficients.NrtlCoefficient
    ln_gamma = "(1 - x)^2*(tau21*(G21/(x + (1 - x)*G21))^2 + tau12*G12/(1 - x + x*G12)^2)"

    def result_messages(self, values: Floats, states: States, solubility: Floats) -> Sequence[Message]:
        p, q = self._terms(values, np.unique(states["T"]))
        with np.errstate(all="ignore"):
            splits = (self.form(p[:, None], q[:, None]).stability(coefficients.GRID_X) < 0).any()
        warning = (
            "These NRTL constants imply two liquid phases at some composition. They describe the solubility curve "
            "only: a simulator would split the liquid."
        )
        found = [Message(warning, code=TWO_LIQUIDS)] if splits else []
        found += super().result_messages(values, states, solubility)
        if min(p.min(), q.min()) < FAR:
            warning = (
                f"The closest NRTL fit has a τ below {FAR:g}, which has no physical meaning. Do not put these "
                f"constants in a simulator. {_REMEDY}"
            )
            found.append(Message(warning, code=LARGE_ENERGY))
        return found + self._leaps(values, np.unique(states["T"]))

    def _leaps(self, values: Floats, T: Floats) -> list[Message]:
        """A warning if, between two points, the curve leaves the range of its values at them."""
        between = np.linspace(T[:-1], T[1:], _STEPS_BETWEEN)
        with np.errstate(all="ignore"):
            ln_x = self.ln_solubility(values, {"T": between.ravel()}).reshape(between.shape)
        ends = ln_x[[0, -1]]
        beyond = np.nan_to_num(np.maximum(ln_x - ends.max(axis=0), ends.min(axis=0) - ln_x))
        if beyond.max(initial=0) < _LEAP:
            return []
        template = "Near {T:.4g}, the curve leaps between two points. Do not predict with these constants."
        return [Message(template, code=LARGE_ENERGY, T=Temperature(float(between.flat[beyond.argmax()])))]


_G = {f"G{pair}": f"exp(-{coefficients.ALPHA}*tau{pair})" for pair in ("12", "21")}


class _NrtlEnergies(_Nrtl, _Energies):
    name = "NRTL"
    definitions: ClassVar = {"tau12": "a12/(R*T)", "tau21": "a21/(R*T)", **_G}

    @staticmethod
    def _basis(T: Floats) -> Floats:
        return 1 / (R * T[..., None])


class _NrtlLinear(_Nrtl):
    name, parameters = "NRTL (a + b/T)", ("a12", "a21", "b12", "b21")
    definitions: ClassVar = {"tau12": "a12 + b12/T", "tau21": "a21 + b21/T", **_G}

    @staticmethod
    def _basis(T: Floats) -> Floats:
        return np.stack([np.ones_like(T), 1 / T], axis=-1)

    @classmethod
    def _from_scaled(cls, T_mean: float) -> Floats:
        return np.array([[1, -_SLOPE_SCALE], [0, _SLOPE_SCALE * T_mean]])


_NEEDS = (NUMBERS["Tm"], NUMBERS["Hfus"])
_RENON = "Renon and Prausnitz, AIChE J. 14 (1968) 135"
_CHECKED = "Its activity coefficient agrees with the thermo package's; the paper was not seen."


def _model(id: str, equation: type[ActivityEquation], parameters: Sequence[str], citation: str, remark: str) -> Model:
    return Model(
        id, equation.name, "liquid", equation.written_out(), tuple(parameters), ("T",), citation, equation, _NEEDS,
        check_one_solvent, any_unit=False, on_request=True, volumes=equation is _Wilson, remark=f"{remark} {_CHECKED}",
        own_options=frozenset({"energies"}),
    )  # fmt: skip


MODELS = (
    Model(
        "ideal", "Ideal solubility", "liquid", f"ln(x) = {LN_IDEAL}", (), ("T",),
        "The Schröder-van Laar equation, with no heat capacity term", _Ideal, _NEEDS, check_one_solvent,
        any_unit=False, on_request=True, remark="It is the same in every solvent, and has no constants to fit.",
    ),
    _model("wilson", _Wilson, _Wilson.parameters, "Wilson, J. Am. Chem. Soc. 86 (1964) 127",
           "1 is the solute. a12 and a21 are in J/mol, and V1 and V2 are molar volumes."),
    _model("nrtl", _NrtlEnergies, _NrtlEnergies.parameters, _RENON, "1 is the solute. a12 and a21 are in J/mol."),
    _model("nrtl_t", _NrtlLinear, _NrtlLinear.parameters, _RENON, "1 is the solute. b12 and b21 are in K."),
)  # fmt: skip
