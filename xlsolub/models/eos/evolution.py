"""A global search for a very soluble solute, by differential evolution (Storn and Price, 1997).

There φ2 depends strongly on y, the balance can have several roots, and the sum of squares has cliffs and
distant minima, so no one start will do. A short search on several islands finds the basins, and the local
solver finishes each. The search is seeded, and gives the same answer every time.
"""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.balance import Balance
from xlsolub.models.eos.starts import seed_values, stacked_least_squares
from xlsolub.models.model import States

_DRAWS, _ISLANDS, _MEMBERS, _MOST_GENERATIONS = 480, 6, 8, 12
_SETTLED = 2e-3  # the spread of an island's sums of squares, as a share of their least
_HOPELESS, _FIRST_CULL = 3.0, 6  # an island this many times the best is given up, from this generation on
_WORST_SQUARE = 1e3  # stands for a point with no solubility
_PSUB_SPREAD = 0.4  # of the drawn ln Psub about the line that suits the measured y
_VARIATION = 0.03  # of a drawn coefficient from state to state, as a share of its span


def differential_evolution(
    balance: Balance, states: States, spans: Sequence[tuple[float, float]], held: Floats, known: Sequence[Floats]
) -> list[Floats]:
    """The best constants of each surviving island. `spans` bound the first draws of the fluid's coefficients.

    `held` is NaN for a free parameter, and `known` are constants that join the first generation.
    """
    generator, ln_measured = np.random.default_rng(0), states["ln_measured"]
    # Psub's own constants are counted from that line, which straightens the valley that they lie in.
    line = balance.design[-1].T * np.isnan(held)
    onto_line = stacked_least_squares(line, np.eye(len(line))) * line.any(axis=0)

    def shift(members: Floats) -> Floats:
        bare = np.where(line.any(axis=0), 0.0, members)
        explicit = balance.ln_y_given(balance.coefficients(bare), np.exp(ln_measured))
        return np.asarray(np.nan_to_num(ln_measured - explicit) @ onto_line)

    def squares(members: Floats) -> Floats:
        ln_y = balance.ln_y_solved(balance.coefficients(members + shift(members)))[0]
        return np.asarray(np.fmin(np.square(ln_y - ln_measured), _WORST_SQUARE).sum(axis=1))

    drawn = seed_values(balance, _drawn_coefficients(generator, states, spans, len(balance.adjusted)), held)
    members = np.concatenate([drawn, known - shift(np.array(known))]) if known else drawn
    scores = squares(members)
    # Each island takes its own range of the first coefficient, so that no early leader crowds out the rest.
    ranges = np.array_split(np.argsort(balance.coefficients(members)[0].mean(axis=1)), _ISLANDS)
    chosen = np.array([band[np.argsort(scores[band])[:_MEMBERS]] for band in ranges])
    members, scores = members[chosen], scores[chosen]
    ends: list[tuple[float, Floats]] = []
    for generation in range(1, _MOST_GENERATIONS + 1):
        islands = np.arange(len(members))[:, None]
        leader = members[islands, np.argsort(scores, axis=1)[:, generator.integers(3, size=_MEMBERS)]]
        order = generator.permutation(_MEMBERS)
        weight = generator.uniform(0.4, 1.0, (*scores.shape, 1))
        trials = members + weight * (leader - members + members[:, order] - members[:, np.roll(order, 1)])
        tried = squares(trials.reshape(-1, len(held))).reshape(scores.shape)
        members, scores = np.where((tried < scores)[..., None], trials, members), np.minimum(tried, scores)
        least = scores.min(axis=1)
        lowest = min([least.min(), *(score for score, _ in ends)])
        done = (np.median(scores, axis=1) < (1 + _SETTLED) * least) | (generation == _MOST_GENERATIONS)
        done |= (generation >= _FIRST_CULL) & (least > _HOPELESS * lowest)
        ends += [(least[island], members[island, scores[island].argmin()]) for island in np.flatnonzero(done)]
        members, scores = members[~done], scores[~done]
        if done.all():
            break
    best = np.array([member for score, member in ends if score <= _HOPELESS * lowest])
    return list(best + shift(best))


def _drawn_coefficients(
    generator: "np.random.Generator", states: States, spans: Sequence[tuple[float, float]], count: int
) -> Floats:
    """Draw × coefficient × state: a level, and small trends with T, with ln P and with both."""
    t, p = ((values - values.mean()) / (values.std() or 1.0) for values in (states["T"], np.log(states["P"])))
    trends = generator.normal(size=(_DRAWS, count, 3)) @ np.array([t, p, t * p])
    low, high = np.array(spans).T[..., None]
    fluid = low + (high - low) * (generator.random((_DRAWS, len(spans), 1)) + _VARIATION * trends[:, : len(spans)])
    ln_psub = _PSUB_SPREAD * (trends[:, len(spans) :] + generator.normal(-0.5, size=(_DRAWS, count - len(spans), 1)))
    return np.concatenate([fluid, ln_psub], axis=1)
