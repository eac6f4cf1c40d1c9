"""The constants and messages of an extraction, which a report's formulas and the charts share with the calculation."""

from xlsolub.fitting.predictors.base import Fit
from xlsolub.learned.co2.cosolvent import MOST_FRACTION
from xlsolub.messages import Message, Severity
from xlsolub.units import Typed, Units, table
from xlsolub.units.names import FLOW, scale_named
from xlsolub.units.typed import number_and_unit

GRAMS_PER_KG = 1e3
TOO_WIDE_RATIO = 3.0  # of the ends of a flow's range: the most that is of use in a design
MUCH_LEFT_SHARE = 0.2  # of the loading: a separator whose bounds span more is worth a measurement
USUAL_RANGE = {"T": (308.15, 333.15), "P": (100.0, 300.0)}  # of an extractor, in K and bar
USUAL_SEPARATOR = {"T": 313.15, "P": 60.0}

TOO_WIDE = Message(
    f"The flow is too uncertain to design with: its 95% range spans a factor of more than {TOO_WIDE_RATIO:g}.",
    code="too_wide",
)
MEASURE_SEPARATOR = Message("To narrow the range, measure the solubility near the separator's conditions.")
MEASURE_EXTRACTOR = Message("To narrow the range, measure the solubility at the extractor's conditions.")
NO_UPPER_LIMIT = Message("The data cannot rule out that nothing drops out, so the flow has no upper limit.")
NO_SEPARATOR = Message("With no separator given, all of the solute is taken to drop out.", severity=Severity.NOTE)
SATURATED = Message("The CO2 is taken to leave the extractor saturated; a real bed needs more.", severity=Severity.NOTE)
COSOLVENT_CONDENSES = Message(
    "The cosolvent is taken to condense in the separator, and to leave with the product.", severity=Severity.NOTE
)
COSOLVENT_STAYS = Message(
    "The separator's CO2 is liquid or above its critical pressure, so the cosolvent is taken to stay in it.",
    severity=Severity.NOTE,
)
WHOLE_YEAR = Message(f"A year is taken as {table.HOURS_PER_YEAR:,.0f} hours of running.", severity=Severity.NOTE)
PURE_DUTIES = Message("The duties are pure CO2's: the cosolvent's own are not included.", severity=Severity.NOTE)
HEATER_COOLS = Message("The heater's duty is negative, so it is a cooler.", severity=Severity.NOTE)
LIQUID_SEPARATOR = Message("The CO2 in the separator is liquid. To evaporate it, raise T or lower P there.")
LEAST_SUBCOOLING = 3.0  # K
CAVITATION = Message("The pump's inlet is close to boiling, so the pump may cavitate: cool it further.")
ENERGY_ONLY = Message(
    "The cost is of energy alone, with no heat recovery, pressure drop or loss of CO2.", severity=Severity.NOTE
)
SHORTEST_BATCH = Message(
    "The batch time and its range assume a pump that is set to the central value of the CO2 flow. The loading "
    "is taken to stay the same until the feed is spent; a real batch takes longer.",
    severity=Severity.NOTE,
)


def of_production(production: Typed, units: Units) -> list[Message]:
    """What its unit, or that of the flows, takes for granted."""
    unit = number_and_unit("production", production)[1]
    scales = units.flow, scale_named(unit, FLOW) if unit else units.flow
    return [WHOLE_YEAR] if any(scale.name.partition("/")[2] in table.YEARS for scale in scales) else []


def estimates_beyond(fit: Fit) -> bool:
    """Whether reports and charts answer, as estimates, for states that were not measured."""
    return fit.uses_prior and USUAL_RANGE.keys() <= fit.range.keys()


def reach(fit: Fit) -> dict[str, tuple[float, float]]:
    """The states that they answer for. Few points are of use only with what other solutes say of the usual range."""
    ranges = dict(fit.range)
    for name, (low, high) in USUAL_RANGE.items() if estimates_beyond(fit.without_cosolvent) else ():
        ranges[name] = min(low, ranges[name][0]), max(high, ranges[name][1])
    if estimates_beyond(fit) and fit.without_cosolvent is not fit:
        ranges["x_cosolvent"] = 0.0, max(MOST_FRACTION, ranges["x_cosolvent"][1])
    return ranges
