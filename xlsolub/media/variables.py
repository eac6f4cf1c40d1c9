"""The variables that set a state, in the standard units."""

from dataclasses import dataclass

from xlsolub.messages import Density, Magnitude, Pressure, Temperature

FRACTIONS = ("f1", "f2", "f3")
COMPOSITION = ("x_cosolvent", *FRACTIONS)


@dataclass(frozen=True)
class Variable:
    """The margins say how far past the measured range still counts as inside.

    They let 308 K stand for 308.15 K, and allow for the change of density that comes with it.
    """

    label: str  # beside its range
    symbol: str  # in a sentence
    quantity: type[Magnitude] = Magnitude
    margin: float = 0.0
    relative_margin: float = 0.0
    digits: int = 5

    @property
    def unit(self) -> str:
        return self.quantity.standard_unit

    def with_unit(self, text: str) -> str:
        return f"{text} {self.unit}".rstrip()


VARIABLES = {
    "T": Variable("Temperature", "T", Temperature, margin=0.5),
    "P": Variable("Pressure", "P", Pressure, relative_margin=0.005),
    "x_cosolvent": Variable("Cosolvent mole fraction", "x_cosolvent", margin=1e-6, relative_margin=0.02),
    **{name: Variable("", name, margin=0.005) for name in FRACTIONS},
    "rho": Variable("CO2 density", "CO2 density", Density, relative_margin=0.02, digits=4),
}
