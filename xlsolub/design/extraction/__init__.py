"""Design answers for extraction with CO2. None leaves the measured range unless `extrapolate` is set."""

from xlsolub.design.extraction.balance import co2_requirement
from xlsolub.design.extraction.crossover import Crossover, crossover_pressure
from xlsolub.design.extraction.optimum import Conditions, best_conditions
from xlsolub.design.extraction.pressure import pressure_for
from xlsolub.design.extraction.sizing import Extraction, FlowCurve, extraction, flow_curves

__all__ = [
    "Conditions",
    "Crossover",
    "Extraction",
    "FlowCurve",
    "best_conditions",
    "co2_requirement",
    "crossover_pressure",
    "extraction",
    "flow_curves",
    "pressure_for",
]
