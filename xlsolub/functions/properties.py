"""Cell functions for CO2 itself and for units."""

from collections.abc import Sequence

import numpy as np

from xlsolub.cells import Grid
from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.errors import InputError
from xlsolub.fitting.states import make_query
from xlsolub.functions import log
from xlsolub.functions.arguments import UNITS_HELP, Broadcast, text, units_only
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import argument_units
from xlsolub.properties import co2, concentration
from xlsolub.properties.solvents import Solvent, basis_named, find_solvent, make_solvents
from xlsolub.units import SolubilityUnit, names
from xlsolub.units.solutions import VOLUMES_ADD

_GROUP = "Properties and units"
_LEAST_MW = 2.0
_LIQUID_DENSITY = (400.0, 4000.0)  # kg/m³
Maybe = Grid | None


@cell_function(_GROUP, uses=argument_units, options=UNITS_HELP)
def co2_density(T: Grid, P: Grid, options: Maybe = None) -> Grid:
    """Density of pure CO2 in kg/m³, by the Span-Wagner equation in CoolProp."""
    cells = Broadcast({"T": T, "P": P}, units_only(options))
    return cells.result(cells.checked(make_query(cells.values))["rho"])


@cell_function(_GROUP, uses=argument_units, options=UNITS_HELP)
def co2_phase(T: Grid, P: Grid, options: Maybe = None) -> Grid:
    """The state of pure CO2: supercritical, liquid or gas."""
    cells = Broadcast({"T": T, "P": P}, units_only(options))
    states = cells.checked(make_query(cells.values))
    return cells.result(co2.phase(states["T"], states["P"], states["rho"]))


def _in_co2(cells: Broadcast) -> concentration.Solution:
    given, rho = cells.values, None
    if liquid := [name for name in ("f1", "f2", "density") if name in given]:
        raise InputError(f"{liquid[0]} is for a liquid: name the solvent.")
    if ("T" in given) != ("P" in given):
        raise InputError("Give both T and P, or neither.")
    if "T" in given:
        rho = cells.checked(make_query({name: given[name] for name in ("T", "P")}))["rho"]
    return concentration.in_co2(given.get("Mw"), rho)


def _fractions(cells: Broadcast, count: int) -> list[Floats]:
    needed = FRACTIONS[: count - 1]
    if tuple(name for name in FRACTIONS if name in cells.values) != needed:
        raise InputError(
            ("One solvent takes no f1 or f2.", "Two solvents need f1 alone.", "Three solvents need f1 and f2.")[
                count - 1
            ]
        )
    if not needed:
        return []
    states = cells.checked(make_query({name: cells.values[name] for name in needed}, solvents=count))
    return [states[name] for name in FRACTIONS[:count]]


def _in_liquid(cells: Broadcast, solvents: Sequence[Solvent], basis: str | None) -> concentration.Solution:
    given, density = cells.values, cells.values.get("density")
    if density is not None:
        low, high = _LIQUID_DENSITY
        cells.refuse_where(
            (density < low) | (density > high), "the density is wrong for a liquid in kg/m³ (was it in g/cm³?)"
        )
    if "T" in given or "P" in given:
        log.warn("T and P do not apply to a liquid. For another temperature than 25 °C, give the solution's density.")
    if len(solvents) > 1 and basis is None:
        raise InputError("A mixture needs the basis of its fractions: mole, mass or volume.")
    return concentration.in_liquid(given.get("Mw"), lambda: solvents, _fractions(cells, len(solvents)), basis, density)


def _solvents(solvent: Maybe) -> tuple[Solvent, ...]:
    """No solvents stand for CO2."""
    named = "co2" if solvent is None else text("solvent", solvent)
    if named.lower() in ("co2", "co₂", "scco2", "carbon dioxide"):
        return ()
    return make_solvents(named) if "+" in named else (find_solvent(named),)


def _solubilities(cells: Broadcast, old: SolubilityUnit, new: SolubilityUnit, solution: concentration.Solution) -> Grid:
    with np.errstate(all="ignore"):
        plain = old.to_base(cells.values["value"])
    if "Mw" in cells.values:
        cells.refuse_where(cells.values["Mw"] < _LEAST_MW, f"Mw is below {_LEAST_MW:g}, so it is not in g/mol")
    cells.refuse_where(plain <= 0, "the solubility is not above zero")
    if old.base.endswith("fraction"):
        cells.refuse_where(plain >= 1, f"a {old.base} must be below 1")
    result = names.convert(cells.values["value"], old, new, solution)
    if new.base.endswith("fraction"):
        cells.refuse_where(~(new.to_base(result) < 1), "the value is not a possible solubility")
    log.warn(old.unsaid, new.unsaid)
    return cells.result(result, "the value is not a possible solubility")


@cell_function(
    _GROUP,
    value="The solubility, temperature or pressure to convert.",
    from_="Its unit: any that a table's header may have, such as mole fraction, wt %, g/kg, mg/mL, °C or psig.",
    to="The unit wanted.",
    solvent="A liquid's name, or a mixture such as ethanol + water. CO2 if omitted.",
    basis="Of a mixture's fractions: mole, mass or volume.",
    density="The liquid solution's density in kg/m³. If omitted, volumes at 25 °C are taken to add.",
)
def convert(
    value: Grid,
    from_: Grid,
    to: Grid,
    Mw: Maybe = None,
    T: Maybe = None,
    P: Maybe = None,
    solvent: Maybe = None,
    f1: Maybe = None,
    basis: Maybe = None,
    f2: Maybe = None,
    density: Maybe = None,
) -> Grid:
    """A solubility, temperature or pressure in another unit. Moles to mass needs Mw; a litre of CO2 needs T and P."""
    old, new = names.unit_named(text("from", from_)), names.unit_named(text("to", to))
    if old.quantity != new.quantity:
        raise InputError(f"{old.name} is a unit of {old.quantity}, and {new.name} one of {new.quantity}.")
    if isinstance(old, names.Scale) and isinstance(new, names.Scale):
        cells = Broadcast({"value": value})
        standard = old.to_standard(cells.values["value"])
        cells.refuse_where(standard < 0, f"the value is not a possible {old.quantity}")
        return cells.result(new.from_standard(standard))
    assert isinstance(old, SolubilityUnit) and isinstance(new, SolubilityUnit)
    cells = Broadcast({"value": value, "Mw": Mw, "T": T, "P": P, "f1": f1, "f2": f2, "density": density})
    if not (solvents := _solvents(solvent)):
        if basis is not None:
            raise InputError("basis is for a liquid: name the solvents.")
        return _solubilities(cells, old, new, _in_co2(cells))
    solution = _in_liquid(cells, solvents, None if basis is None else basis_named(text("basis", basis)))
    if density is None and old.per_volume != new.per_volume:
        log.warn(VOLUMES_ADD)
    return _solubilities(cells, old, new, solution)


FUNCTIONS = (co2_density, co2_phase, convert)
