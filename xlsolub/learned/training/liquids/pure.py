"""The constants of xlsolub.learned.liquids.screen."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlsolub.dataset import Floats, Ints
from xlsolub.learned.liquids.screen import LITTLE_DATA, ScreenModel
from xlsolub.learned.liquids.shared import TAIL, descriptors
from xlsolub.learned.training import Record
from xlsolub.learned.training.liquids.measured import FOLDS, Screen, fold_of, skeleton
from xlsolub.numerics.kernels import squared_distances
from xlsolub.properties.solvents import SOLVENTS

LEARNT = [solvent for solvent in SOLVENTS if solvent.hansen]
PLACE = {solvent.name: place for place, solvent in enumerate(LEARNT)}
PRIOR_SOLUTES = 10  # what the solvents' similarity counts for, beside the measured solutes
CALIBRATED_LEVEL = 0.95


def _mean_and_scale(screens: Iterable[Screen]) -> Record:
    """Student's t with most values missing, by expectation and maximisation, drawn towards the solvents' similarity."""
    rows = [([PLACE[name] for name in own], np.array(list(own.values()))) for own in screens if len(own) > 1]
    places = descriptors(LEARNT)
    prior = 1 + 0.6 * np.exp(-squared_distances(places, places) / (2 * 2.5**2)) + 0.05 * np.eye(len(LEARNT))
    prior[PLACE["Water"], PLACE["Water"]] += 1
    mean, scale = np.full(len(LEARNT), -2.3), prior
    for _ in range(60):
        pulls, precisions, weights = np.zeros((len(rows), len(LEARNT))), np.zeros_like(scale), np.empty(len(rows))
        for i, (seen, values) in enumerate(rows):
            block = np.ix_(seen, seen)
            precision, residuals = np.linalg.inv(scale[block]), values - mean[seen]
            pulls[i, seen] = precision @ residuals
            precisions[block] += precision
            weights[i] = (TAIL + len(seen)) / (TAIL + residuals @ precision @ residuals)
        expected = pulls @ scale
        shift = weights @ expected / weights.sum()
        unseen = len(rows) * scale - scale @ precisions @ scale
        spread = ((expected - shift).T * weights) @ (expected - shift)
        mean, scale = mean + shift, (spread + unseen + PRIOR_SOLUTES * prior) / (len(rows) + PRIOR_SOLUTES)
        scale = (scale + scale.T) / 2
    solutes = np.bincount(np.concatenate([seen for seen, _ in rows]), minlength=len(LEARNT))
    return {"solvents": list(PLACE), "solutes": solutes, "mean": mean, "scale": scale}


def validation_errors(
    model: ScreenModel, screen: Screen, given: Sequence[str], level: float
) -> tuple[Ints, Floats, Floats]:
    """(places, predicted less measured log10 x, half the interval) of the solvents that are not among those given."""
    rest = [name for name in screen if name not in given]
    values = np.array([screen[name] for name in given])
    centre, half = model.estimate([PLACE[name] for name in given], values, 0 * values, level)
    places = [PLACE[name] for name in rest]
    return np.array(places), centre[places] - [screen[name] for name in rest], half[places]


def screen_constants(screens: Mapping[str, Screen]) -> Record:
    """The intervals are scaled to hold on unseen solutes: for water, the ill-known solvents and the rest."""
    random, found = np.random.default_rng(0), []
    folds = {solute: fold_of(skeleton(solute), "inner") for solute in screens}
    for fold in range(FOLDS):
        others = [screen for solute, screen in screens.items() if folds[solute] != fold]
        model = ScreenModel(_mean_and_scale(others) | {"interval_factors": 1.0})
        for screen in (screen for solute, screen in screens.items() if folds[solute] == fold):
            for count in range(3, min(len(screen), 9)):
                given = random.choice(list(screen), count, replace=False).tolist()
                found.append(validation_errors(model, screen, given, CALIBRATED_LEVEL))
    places, errors, halves = map(np.concatenate, zip(*found, strict=True))
    constants = _mean_and_scale(screens.values())
    groups = (constants["solutes"] < LITTLE_DATA).astype(int)
    groups[PLACE["Water"]] = 2
    factors = [np.quantile(np.abs(errors / halves)[groups[places] == group], CALIBRATED_LEVEL) for group in range(3)]
    return {"interval_factors": np.array(factors)[groups]} | constants
