"""The constants under xlsolub/learned/liquids."""

from tests.learning.liquids import measured
from tests.learning.liquids.pairs import aromatic_constants, pair_constants
from tests.learning.liquids.pure import screen_constants, slope_constants
from xlsolub.learned.liquids.temperature import Slopes


def learn():
    credit = {"credit": measured.CREDIT}
    temperature = slope_constants(measured.series())
    yield "liquids/temperature.json", credit | temperature
    yield "liquids/population.json", credit | pair_constants(measured.systems(), Slopes.of(temperature))
    yield "liquids/aromatic.json", credit | aromatic_constants(measured.systems())
    yield "liquids/screen.json", credit | screen_constants(measured.screens())
