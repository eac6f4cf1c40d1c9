"""Design answers for extraction with CO2. None leaves the measured range unless `extrapolate` is set."""

from xlsolub.design.extraction.cheapest import CheapestConditions, cheapest_conditions, cost_curves
from xlsolub.design.extraction.costing import Plant, plant
from xlsolub.design.extraction.crossover import Crossover, crossover_pressure
from xlsolub.design.extraction.optimum import Conditions, best_conditions
from xlsolub.design.extraction.pressure import pressure_for
from xlsolub.design.extraction.sizing import Extraction, FlowCurve, co2_requirement, extraction, flow_curves

__all__ = [
    "CheapestConditions",
    "Conditions",
    "Crossover",
    "Extraction",
    "FlowCurve",
    "Plant",
    "best_conditions",
    "cheapest_conditions",
    "co2_requirement",
    "cost_curves",
    "crossover_pressure",
    "extraction",
    "flow_curves",
    "plant",
    "pressure_for",
]
