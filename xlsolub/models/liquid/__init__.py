"""Solubility in liquid solvents. x is the solubility, x1 its value in pure solvent 1, f1 that solvent's fraction."""

from xlsolub.models.liquid import activity, mixtures, one_solvent

MODELS = (*mixtures.MODELS, *one_solvent.MODELS, *activity.MODELS)
