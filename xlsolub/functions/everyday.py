"""Finding the right function: the everyday ones by question, and each function's Function Wizard category."""

from xlsolub.functions.table import CellFunction
from xlsolub.models.catalogue import MODELS

# The question that each answers, in the order of the work.
EVERYDAY = {
    "SOLUB_CHECK": "Were my data read correctly? Is any point an outlier?",
    "SOLUB_PREDICT": "What is the solubility at these conditions?",
    "SOLUB_ESTIMATE": "What is the solubility and its 95% interval, even with few points or none?",
    "SOLUB_RANK": "Which equation fits my data best?",
    "SOLUB_REPORT": "What are an equation's constants and statistics?",
    "SOLUB_PLANT": "What CO2 flow, duties and energy cost does an extraction need?",
    "SOLUB_CHEAPEST_CONDITIONS": "At which temperature and pressure is the energy cost lowest?",
    "SOLUB_KINETICS": "How long does a batch take, from a laboratory extraction curve?",
    "SOLUB_CORRELATE": "What are the constants for each solvent, for a paper?",
    "SOLUB_CRYSTAL_ROUTES": "Which solvent, or solvent and antisolvent, should I crystallise from?",
    "SOLUB_CRYSTALLISER": "What yield does a crystallisation give, and how many litres does it need?",
    "SOLUB_WHY": "Why does this cell show an error? Does it have a warning?",
}

# When to use each of the four functions that give a solubility.
WHICH_PREDICTION = {
    "SOLUB_PREDICT": "You have measured points, and want one value inside their range. Outside it, the result is #N/A.",
    "SOLUB_INTERVAL": "You want the low and high ends of the 95% prediction interval beside SOLUB_PREDICT.",
    "SOLUB_ESTIMATE": "You have few points or a library name, or must extrapolate. It gives a value and both ends.",
    "SOLUB_EVAL": "You have an equation's constants for CO2, and no data. It checks no range and gives no interval.",
}

# Each still works. The newer function gives the same result and more.
SUPERSEDED = {
    "SOLUB_CURVES": "SOLUB_CHART",
    "SOLUB_CROSSOVER_PRESSURE": "SOLUB_CROSSOVER",
    "SOLUB_CO2_REQUIREMENT": "SOLUB_EXTRACTION",
    "SOLUB_CRYSTAL_YIELD": "SOLUB_CRYSTALLISER",
}


def is_for_one_model(function: CellFunction) -> bool:
    """Whether it evaluates the one model that it is named after, as SOLUB_CHRASTIL does."""
    return function.name.removeprefix("SOLUB_").lower() in MODELS


def category(function: CellFunction) -> str:
    """Where Excel's Function Wizard lists it. Excel allows 32 characters."""
    if function.name in EVERYDAY:
        return "Solubility"
    if function.name in SUPERSEDED:
        return "Solubility: superseded"
    return "Solubility: one model" if is_for_one_model(function) else "Solubility: more"
