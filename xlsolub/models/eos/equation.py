"""An equation of state made concrete for one solute."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.messages import Message, Severity, Temperature
from xlsolub.models.eos.balance import Balance
from xlsolub.models.eos.coefficients import LN_PSUB, LN_VOLUME, Adjustable
from xlsolub.models.eos.evolution import differential_evolution
from xlsolub.models.eos.fluid import Fluid, Seeds
from xlsolub.models.eos.limiting import is_at_limit, limiting_constraints
from xlsolub.models.eos.solution import Solution
from xlsolub.models.eos.starts import LONGEST_MISS, best_seeds, clear_of_folds, explicit_fits, seed_values
from xlsolub.models.model import Constraints, Equation, Setup, States
from xlsolub.properties.co2 import R
from xlsolub.properties.sublimation import Sublimation

_CHUNK = 4096  # states solved at once, which bounds the memory and the cost of one slow state
_SOLVED = Message("φ2 is taken at the calculated y (phi_at=solved), as in any prediction.", severity=Severity.NOTE)
_MEASURED = Message(
    "φ2 is taken at the measured y (phi_at=measured), as papers do. That is not a prediction, and understates "
    "the model's error; predictions solve for y, and can be much worse than these figures and intervals say."
)
_DILUTE = Message("φ2 is taken at infinite dilution, so phi_at makes no difference.", severity=Severity.NOTE)
_SAME_ROOT = 1e-6  # in ln y
# The measured y from which a fit begins with a global search: if its usual start misses by far, and in any case.
_SOLUBLE, _VERY_SOLUBLE = 0.01, 0.03
_MOST_SEARCHED = 60  # points
_RICH_Y = 0.25
_RICH = Message(
    f"The equation gives y above {_RICH_Y}: a solute-rich fluid, in which a solid is unlikely to stay solid."
)
_AT_FOLD = Message(
    "These constants are at the edge where the dilute solution vanishes: a small change in them, T or P can make "
    "y jump, and their standard errors mean little. Try another model."
)
_AT_LIMIT = Message(
    "The solid's volume has no effect, or C1 or b22 is at or past its limit, so standard errors mean little."
)


@dataclass(frozen=True)
class Parts:
    """What sets one model apart."""

    fluid: Fluid
    adjustable: Adjustable
    volume: float | None  # of the solid, m³/mol; None if it is fitted as exp(C1 ln ρ + C2)
    seeds: Callable[[States, Floats | None], Seeds]  # from the measured points, and ln Psub there if it is known
    spans: Sequence[tuple[float, float]] = ()  # of the fluid's coefficients, for a global search


class EquationOfState(Equation):
    def __init__(
        self, parts: Parts, sublimation: Sublimation | None, setup: Setup, messages: Sequence[Message]
    ) -> None:
        self._parts, self._sublimation = parts, sublimation
        solid = (LN_VOLUME if parts.volume is None else None, LN_PSUB if sublimation is None else None)
        self._coefficients = (*parts.adjustable.coefficients, *solid)
        self.parameters = parts.adjustable.parameters + tuple(n for part in solid if part for n in part.parameters)
        fixed = {name.lower(): value for name, value in setup.options.fixed.items()}
        self._held = np.array([fixed.get(name.lower(), math.nan) for name in self.parameters])
        self.predicts = parts.fluid.dilute or setup.options.phi_at == "solved" or setup.measured is None
        mode = _DILUTE if parts.fluid.dilute else _SOLVED if self.predicts else _MEASURED
        self.messages = (mode, *messages, *parts.adjustable.messages)
        self.hint = "A0 and B0 come last if Psub is fitted, as it is when the solute has none or has Psub=fit."
        # A solver asks again and again about the same states, and for slopes where it has just solved.
        self._last_balance: tuple[States, Balance] | None = None
        self._last_solution: Solution | None = None
        self._original: EquationOfState | None = None  # of a twin that is following y from step to step

    def _balance(self, states: States) -> Balance:
        last = self._last_balance
        if last is not None and last[0] is states:
            return last[1]
        T = states["T"]
        design = np.zeros((len(self._coefficients), len(self.parameters), len(T)))
        for row, coefficient in enumerate(self._coefficients):
            if coefficient is not None:
                for name, factor in zip(coefficient.parameters, coefficient.factors(states), strict=True):
                    design[row, self.parameters.index(name)] = factor
        offset = np.zeros((len(self._coefficients), len(T)))
        low, high = self._parts.adjustable.T_range
        offset[0, (low > T) | (high < T)] = np.nan
        if self._parts.volume is not None:
            offset[-2] = math.log(self._parts.volume)
        if self._sublimation is not None:
            offset[-1] = self._sublimation.ln_at(T)
        adjusted = tuple(row for row, coefficient in enumerate(self._coefficients) if coefficient)
        balance = Balance(self._parts.fluid.at(states), states["P"] * 1e5, R * T, offset, design, adjusted)
        self._last_balance = states, balance
        return balance

    def _given_y(self, states: States) -> Floats | None:
        """The y that φ2 is taken at, unless that is the calculated one."""
        if self._parts.fluid.dilute:
            return np.zeros(1)
        return None if self.predicts or "ln_measured" not in states else np.exp(states["ln_measured"])

    def _solution(self, values: Floats, states: States) -> Solution:
        balance, last = self._balance(states), self._last_solution
        if last is None or last.balance is not balance or not np.array_equal(last.values, values):
            guess = None
            if self._original:
                guess = last.expected_at(values) if last and last.balance is balance else states.get("ln_measured")
            last = self._last_solution = Solution(balance, values.copy(), guess)
        return last

    def _ln_y(self, values: Floats, states: States) -> Floats:
        balance, y = self._balance(states), self._given_y(states)
        if y is not None:
            return balance.ln_y_given(balance.coefficients(values), y)
        return self._solution(values, states).ln_y.copy()

    def _slopes(self, values: Floats, states: States) -> Floats:
        balance, y = self._balance(states), self._given_y(states)
        if y is not None:
            return balance.linearised(balance.coefficients(values), y)[1]
        return self._solution(values, states).slopes

    def _in_chunks(self, work: Callable[[Floats, States], Floats], values: Floats, states: States) -> Floats:
        if len(states["T"]) <= _CHUNK:
            return work(values, states)
        if self._sublimation is not None:
            self._sublimation.ln_at(states["T"])  # refuses one number for several temperatures
        firsts = range(0, len(states["T"]), _CHUNK)
        chunks = ({name: array[first : first + _CHUNK] for name, array in states.items()} for first in firsts)
        return np.concatenate([work(values, chunk) for chunk in chunks])

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        return self._in_chunks(self._ln_y, values, states)

    def jacobian(self, values: Floats, states: States) -> Floats:
        return self._in_chunks(self._slopes, values, states)

    def constraints(self, values: Floats, states: States) -> Constraints:
        if self._parts.volume is None:
            return limiting_constraints(self._balance(states), values, self._C1_index)
        if self._given_y(states) is None:
            return self._solution(values, states).constraints
        return Constraints(np.empty(0), np.empty((0, len(values))))

    def fugacity(self, values: Floats, states: States, y: Floats) -> tuple[Floats, Floats]:
        """Z and ln φ2 at a given y."""
        balance = self._balance(states)
        return balance.fugacity(list(balance.coefficients(values)[:-2]), y)

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        ln_psub = None if self._sublimation is None else self._sublimation.ln_at(states["T"])
        rows = [[*seed, *([0.0] if ln_psub is None else [])] for seed in self._parts.seeds(states, ln_psub)]
        seeds = [np.broadcast_arrays(states["T"], *row)[1:] for row in rows]
        # A fitted volume would run off to nothing, so it waits at its seed for the real fit.
        waiting = np.isin(self.parameters, LN_VOLUME.parameters if self._parts.volume is None else ())
        balance, ln_measured, free = self._balance(states), states["ln_measured"], np.isnan(self._held) & ~waiting
        values = seed_values(balance, np.array(seeds), self._held)
        if self._parts.fluid.dilute and self._parts.volume is not None:
            # K has so little effect near 1 that a step in everything at once stalls there.
            values = best_seeds(balance, values, free & ~balance.design[0].any(axis=1), ln_measured)
        found = explicit_fits(balance, values, free, ln_measured)
        if self._given_y(states) is not None:
            return found
        if found:
            found = clear_of_folds(balance, found, values, free, ln_measured, lambda start: self._ln_y(start, states))
        if not self._needs_search(found, states):
            return found
        self._original = self._last_solution = None  # a twin stops following y
        chosen = np.linspace(0, len(ln_measured) - 1, min(len(ln_measured), _MOST_SEARCHED)).astype(int)
        sample = {name: array[chosen] for name, array in states.items()}
        return [*found, *differential_evolution(self._balance(sample), sample, self._parts.spans, self._held, found)]

    def _needs_search(self, starts: Sequence[Floats], states: States) -> bool:
        ln_measured = states["ln_measured"]
        largest = math.exp(ln_measured.max())
        if not _SOLUBLE <= largest < _VERY_SOLUBLE:
            return largest >= _VERY_SOLUBLE
        return not (starts and np.abs(self._ln_y(starts[0], states) - ln_measured).max() < LONGEST_MISS)

    def for_fitting(self, states: States) -> Equation:
        """A twin that finds each y from the last. Published figures never depend on what came before."""
        if states["ln_measured"].max() >= math.log(_VERY_SOLUBLE):  # a smaller root appears too often
            return self
        self._balance(states)  # for both to share
        twin = copy(self)
        twin._original = self
        return twin

    def must_repeat(self, values: Floats, states: States) -> bool:
        """A smaller root can appear unseen below the one being followed; the twin then stops following."""
        if self._original is None:
            return False
        # Rounded as a fit publishes them, so that its own evaluation is this one again.
        afresh = self._original.ln_solubility(np.array([float(f"{value:.15g}") for value in values]), states)
        if np.abs(afresh - self.ln_solubility(values, states)).max() < _SAME_ROOT:
            return False
        self._original = self._last_solution = None
        return True

    def validity(self, states: States) -> dict[int, Message]:
        T, (low, high), psub = states["T"], self._parts.adjustable.T_range, self._sublimation
        found = {
            index: Message("no set of constants is for {T}", severity=Severity.REFUSED, T=Temperature(T[index]))
            for index in np.flatnonzero((low > T) | (high < T)).tolist()
        }
        if psub is not None:
            template = "Psub is known {span}, which does not reach {T}"
            for index in np.flatnonzero(psub.beyond(T, psub.reach)).tolist():
                found[index] = Message(template, severity=Severity.REFUSED, span=psub.span, T=Temperature(T[index]))
        return found

    def result_messages(self, values: Floats, states: States, solubility: Floats) -> Sequence[Message]:
        found = [] if self._sublimation is None else self._sublimation.messages(states["T"])
        if (solubility > _RICH_Y).any():
            found.append(_RICH)
        if "ln_measured" in states:
            with np.errstate(all="ignore"):
                if self._given_y(states) is None and self._solution(values, states).is_at_fold:
                    found.append(_AT_FOLD)
                if self._parts.volume is None and is_at_limit(self._balance(states), values, self._C1_index):
                    found.append(_AT_LIMIT)
        return [message for message in found if message not in self.messages]

    @property
    def _C1_index(self) -> int:
        return self.parameters.index("C1")
