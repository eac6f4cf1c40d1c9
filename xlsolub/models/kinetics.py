"""Extraction curves: the extract collected against time. Any consistent units serve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats

TRANSFER_NUMBER = 3.0  # Sovová's Z. One curve cannot tell it apart from the solubility, so it is held
_CRANK_TERMS = np.arange(1, 41)[:, None]


def sovova(t: Floats, x0: float, r: float, yr: float, W: float, t0: float = 0.0, Z: float = TRANSFER_NUMBER) -> Floats:
    """Broken and intact cells. The first period is limited by solubility, and the last by diffusion in the solid."""
    q = np.maximum(t - t0, 0)
    A, q_m = W * x0 / yr, x0 * (1 - r) / (yr * Z)
    q_n = q_m + np.logaddexp(np.log(r), np.log1p(-r) + A) / W
    late = W * np.maximum(q - q_m, 0)
    # exp(A) can overflow, so both later periods are written in logarithms.
    front = Z / A * (late + np.log1p(-r * np.exp(-late)) - np.log1p(-r))
    second = yr * (q - q_m * np.exp(np.minimum(front - Z, 0)))
    third = x0 - yr / W * np.logaddexp(0, A + np.log(-np.expm1(-A)) + np.log(r) - late)
    return np.asarray(np.where(q < q_m, -q * yr * np.expm1(-Z), np.where(q < q_n, second, third)))


def esquivel(t: Floats, x0: float, b: float) -> Floats:
    return x0 * t / (b + t)


def martinez(t: Floats, x0: float, b: float, tm: float) -> Floats:
    return np.asarray(-x0 * np.expm1(-b * t) * np.exp(-np.logaddexp(0, b * (tm - t))))


def two_lines(t: Floats, b1: float, b2: float, tc: float) -> Floats:
    return np.asarray(b1 * t + (b2 - b1) * np.maximum(t - tc, 0))


def crank(t: Floats, x0: float, k: float) -> Floats:
    """Diffusion out of a sphere, with k = D/R². The series converges slowly at first, so there its limit serves."""
    series = 1 - 6 / np.pi**2 * (np.exp(-((_CRANK_TERMS * np.pi) ** 2) * k * t) / _CRANK_TERMS**2).sum(axis=0)
    return np.asarray(x0 * np.where(k * t < 0.01, 6 * np.sqrt(k * t / np.pi) - 3 * k * t, series))


@dataclass(frozen=True)
class Constant:
    name: str
    meaning: str
    extract: int  # the power of the extract's unit in its own
    time: int  # the same for time
    domain: str = "positive"  # or "share", from 0 to 1, or "any"


@dataclass(frozen=True)
class KineticModel:
    id: str
    name: str
    curve: Callable[..., Floats]
    constants: tuple[Constant, ...]
    # For a curve scaled to end at (1, 1), given its steepest chord from the origin.
    initial_guesses: Callable[[float], Sequence[Sequence[float]]]


_X0 = Constant("x0", "All that can be extracted", 1, 0)
_MODELS = (
    KineticModel(
        "sovova", "Sovová's model", sovova,
        (
            _X0, Constant("r", "The share of it in intact cells", 0, 0, "share"),
            Constant("yr", "The saturated rate", 1, -1),
            Constant("W", "The rate in the solid", 0, -1), Constant("t0", "The delay", 0, 1),
        ),
        lambda rate: [(1.16, r, rate, W, 0.01) for r in (0.38, 0.73) for W in (1.0, 2.7)],
    ),
    KineticModel(
        "esquivel", "Esquível's model", esquivel, (_X0, Constant("b", "The time to half of it", 0, 1)),
        lambda rate: [(1.3, 1 / rate)],
    ),
    KineticModel(
        "martinez", "Martínez's model", martinez,
        (_X0, Constant("b", "The rate constant", 0, -1), Constant("tm", "The time of the highest rate", 0, 1, "any")),
        lambda rate: [(1.1, 2 * rate, 0.1), (1.1, rate, -0.5)],
    ),
    KineticModel(
        "two_lines", "Two straight lines", two_lines,
        (
            Constant("b1", "The first rate", 1, -1), Constant("b2", "The second rate", 1, -1, "any"),
            Constant("tc", "The time of the change", 0, 1),
        ),
        lambda rate: [(rate, 0.3, tc) for tc in (0.15, 0.35, 0.6)],
    ),
    KineticModel(
        "crank", "Crank's hot ball", crank, (_X0, Constant("k", "D over R squared", 0, -1)),
        lambda _: [(1.2, 0.1)],
    ),
)  # fmt: skip
KINETIC_MODELS = {model.id: model for model in _MODELS}
