"""What is dissolved in what, and in which units: all that is known of a solubility besides its values."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xlsolub.dataset import MASS_FRACTION, MOLE_FRACTION, DataSet
from xlsolub.media.medium import Floats, Medium
from xlsolub.media.variables import COMPOSITION


@dataclass(frozen=True, eq=False)
class System:
    """Every predictor has one, whether or not it has points. The fields mean what a data set's do."""

    medium: Medium
    medium_text: str  # such as 'CO2 with ethanol'
    name: str | None = None
    Mw: float | None = None
    citation: str | None = None
    unit: str = MOLE_FRACTION
    basis: str | None = None
    solvents: tuple[str, ...] = ()
    cosolvent: str | None = None
    table_units: Mapping[str, str] = field(default_factory=dict)
    present: tuple[str, ...] = ()  # the fractions that are above zero somewhere
    answer_unit: str | None = None  # the table's, where its solubility was converted to `unit` for one equation

    @property
    def symbol(self) -> str:
        return self.medium.symbol

    @property
    def is_fraction(self) -> bool:
        return self.unit.endswith("fraction")

    @property
    def lacks_mw(self) -> bool:
        return self.unit == MASS_FRACTION and self.medium.needs_mole_fractions


def present_in(states: Mapping[str, Floats]) -> tuple[str, ...]:
    return tuple(name for name in COMPOSITION if name in states and states[name].any())


def system_of(data: DataSet) -> System:
    text = data.medium.describe(data.columns, data.solvents, data.cosolvent)
    facts = data.name, data.Mw, data.citation, data.unit, data.basis, data.solvents, data.cosolvent, data.table_units
    return System(data.medium, text, *facts, present_in(data.columns))
