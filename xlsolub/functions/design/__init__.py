"""Cell functions that answer design questions from pasted data."""

from xlsolub.functions.design import crystallisation, extraction, kinetics, planning, plant

FUNCTIONS = (
    *extraction.FUNCTIONS,
    *plant.FUNCTIONS,
    *kinetics.FUNCTIONS,
    *crystallisation.FUNCTIONS,
    *planning.FUNCTIONS,
)
