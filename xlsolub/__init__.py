"""Solubility models for Excel: fit, rank and predict in supercritical CO2 and mixed solvents."""

import importlib
from typing import TYPE_CHECKING

from xlsolub.api import check, example, fit, rank, score
from xlsolub.dataset import DataSet
from xlsolub.diagnostics.finding import Finding
from xlsolub.errors import CellError, ExtrapolationWarning, InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.library import lookup
from xlsolub.fitting.scoring import Score
from xlsolub.fitting.solvent_mixtures import convert_fractions
from xlsolub.reading import read, read_all
from xlsolub.version import __version__

# These are loaded on first use, as most jobs need few of them.
_LAZY = {
    "design.correlation": ("correlate", "dissolution"),
    "design.crystallisation": ("Composition", "best_composition", "composition_for", "crystal_yield"),
    "design.crystalliser": ("crystalliser", "saturation_temperature"),
    "design.enthalpy": ("Quantity", "enthalpies"),
    "design.extraction": (
        "Conditions",
        "Crossover",
        "Extraction",
        "best_conditions",
        "cheapest_conditions",
        "co2_requirement",
        "crossover_pressure",
        "extraction",
        "plant",
        "pressure_for",
    ),
    "design.kinetics": ("fit_kinetics",),
    "design.planning": ("NextMeasurement", "Planned", "next_measurement", "plan_measurements"),
    "design.screening": ("crystal_routes", "screen"),
    "design.screening.batch": ("screen_crystalliser",),
    "fitting.pure_estimates": ("mixture_constants", "mixture_predict"),
    "functions": ("call",),
    "given": ("equation",),
}

if TYPE_CHECKING:
    from xlsolub.design.correlation import correlate, dissolution
    from xlsolub.design.crystallisation import Composition, best_composition, composition_for, crystal_yield
    from xlsolub.design.crystalliser import crystalliser, saturation_temperature
    from xlsolub.design.enthalpy import Quantity, enthalpies
    from xlsolub.design.extraction import (
        Conditions,
        Crossover,
        Extraction,
        best_conditions,
        cheapest_conditions,
        co2_requirement,
        crossover_pressure,
        extraction,
        plant,
        pressure_for,
    )
    from xlsolub.design.kinetics import fit_kinetics
    from xlsolub.design.planning import NextMeasurement, Planned, next_measurement, plan_measurements
    from xlsolub.design.screening import crystal_routes, screen
    from xlsolub.design.screening.batch import screen_crystalliser
    from xlsolub.fitting.pure_estimates import mixture_constants, mixture_predict
    from xlsolub.functions import call
    from xlsolub.given import equation
else:

    def __getattr__(name: str) -> object:
        for module, names in _LAZY.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        if name in _LAZY:
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "CellError",
    "Composition",
    "Conditions",
    "Crossover",
    "DataSet",
    "EquationFit",
    "Extraction",
    "ExtrapolationWarning",
    "Finding",
    "Fit",
    "InputError",
    "NextMeasurement",
    "Planned",
    "Quantity",
    "Score",
    "__version__",
    "best_composition",
    "best_conditions",
    "call",
    "cheapest_conditions",
    "check",
    "co2_requirement",
    "composition_for",
    "convert_fractions",
    "correlate",
    "crossover_pressure",
    "crystal_routes",
    "crystal_yield",
    "crystalliser",
    "dissolution",
    "enthalpies",
    "equation",
    "example",
    "extraction",
    "fit",
    "fit_kinetics",
    "lookup",
    "mixture_constants",
    "mixture_predict",
    "next_measurement",
    "plan_measurements",
    "plant",
    "pressure_for",
    "rank",
    "read",
    "read_all",
    "saturation_temperature",
    "score",
    "screen",
    "screen_crystalliser",
]
