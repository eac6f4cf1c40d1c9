"""Solubility models for Excel: fit, rank and predict in supercritical CO2 and mixed solvents."""

from xlsolub.dataset import DataSet
from xlsolub.design.crystallisation import best_composition, composition_for, crystal_yield
from xlsolub.design.enthalpy import enthalpies
from xlsolub.design.extraction import best_conditions, co2_requirement, crossover_pressure, pressure_for
from xlsolub.design.planning import next_measurement
from xlsolub.errors import CellError, ExtrapolationWarning, InputError
from xlsolub.fitting.api import fit, rank, score
from xlsolub.fitting.diagnostics.checks import check
from xlsolub.fitting.solvent_mixtures import convert_fractions, mixture_constants, mixture_predict
from xlsolub.functions import call
from xlsolub.reading import read, read_all
from xlsolub.version import __version__

__all__ = [
    "CellError",
    "DataSet",
    "ExtrapolationWarning",
    "InputError",
    "__version__",
    "best_composition",
    "best_conditions",
    "call",
    "check",
    "co2_requirement",
    "composition_for",
    "convert_fractions",
    "crossover_pressure",
    "crystal_yield",
    "enthalpies",
    "fit",
    "mixture_constants",
    "mixture_predict",
    "next_measurement",
    "pressure_for",
    "rank",
    "read",
    "read_all",
    "score",
]
