"""The one table of units. Expected values are the units' definitions."""

import pytest

from xlsolub import InputError
from xlsolub.units import table
from xlsolub.units.names import DENSITY, FLOW, MOLAR_MASS, PRESSURE, QUANTITIES, TEMPERATURE, scale_named, unit_named
from xlsolub.units.typed import quantity_of


@pytest.mark.parametrize(("quantity", "sizes"), [(TEMPERATURE, table.TEMPERATURES), (PRESSURE, table.PRESSURES)])
def test_every_name_that_the_reader_gives_a_unit_names_that_unit(quantity, sizes):
    scales = [scale_named(name, quantity) for name in sizes]
    assert {scale.name: (scale.factor, scale.offset) for scale in scales} == sizes


@pytest.mark.parametrize(
    ("quantity", "name", "size"),
    [
        (FLOW, "t/d", 1000 / 24),
        (FLOW, "lb/min", 0.45359237 * 60),
        (FLOW, "mg per s", 3600e-6),
        (DENSITY, "g/cm³", 1000),
        (DENSITY, "mol/m³", 0.04401),
        (MOLAR_MASS, "kg/mol", 1000),
    ],
)
def test_a_unit_has_its_defined_size(quantity, name, size):
    assert scale_named(name, quantity).factor == pytest.approx(size, rel=1e-12)


def test_an_argument_is_of_one_quantity():
    for quantity in QUANTITIES.values():
        assert all(quantity_of(argument) == quantity.name for argument in quantity.arguments)


@pytest.mark.parametrize("name", ["g/100 g water", "g/L in ethanol", "g/mol", "g/L K", "g/t", "y calc"])
def test_what_only_a_header_may_say_is_no_unit(name):
    with pytest.raises(InputError, match="not a known unit"):
        unit_named(name)
