"""Cell functions that answer design questions from pasted data."""

from xlsolub.functions.design import crystallisation, extraction, planning

FUNCTIONS = (*extraction.FUNCTIONS, *crystallisation.FUNCTIONS, *planning.FUNCTIONS)
