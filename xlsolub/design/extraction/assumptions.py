"""The constants and messages of an extraction, which a report's formulas and the charts share with the calculation."""

from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Message, Severity

GRAMS_PER_KG = 1e3
TOO_WIDE_SHARE = 0.2  # of the loading: the most that a separator's bounds may span and still be of use
USUAL_RANGE = {"T": (308.15, 333.15), "P": (100.0, 300.0)}  # of an extractor, in K and bar
USUAL_SEPARATOR = {"T": 313.15, "P": 60.0}

TOO_WIDE = Message(
    "The bounds are too wide to use: measure the solubility near the separator's state.", code="too_wide"
)
NO_UPPER_LIMIT = Message("The data cannot rule out that nothing drops out, so the flow has no upper limit.")
NO_SEPARATOR = Message("With no separator given, all of the solute is taken to drop out.", severity=Severity.NOTE)
SATURATED = Message("The CO2 is taken to leave the extractor saturated; a real bed needs more.", severity=Severity.NOTE)


def estimates_beyond(fit: Fit) -> bool:
    """Whether reports and charts answer, as estimates, for states that were not measured."""
    return fit.uses_prior and USUAL_RANGE.keys() <= fit.range.keys()


def reach(fit: Fit) -> dict[str, tuple[float, float]]:
    """The states that they answer for. Few points are of use only with what other solutes say of the usual range."""
    ranges = dict(fit.range)
    for name, (low, high) in USUAL_RANGE.items() if estimates_beyond(fit) else ():
        ranges[name] = min(low, ranges[name][0]), max(high, ranges[name][1])
    return ranges
