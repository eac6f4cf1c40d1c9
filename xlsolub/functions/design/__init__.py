"""Cell functions that answer design questions from pasted data."""

from xlsolub.functions.design import crystallisation, extraction, planning, plant

FUNCTIONS = (*extraction.FUNCTIONS, *plant.FUNCTIONS, *crystallisation.FUNCTIONS, *planning.FUNCTIONS)
