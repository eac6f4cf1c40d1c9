"""The constants under xlsolub/learned/liquids."""

from tests.learning.liquids import measured
from tests.learning.liquids.pairs import pair_constants
from tests.learning.liquids.pure import screen_constants, slope_constants
from xlsolub.learned.liquids.temperature import Slopes


def learn():
    credit = {"credit": measured.CREDIT}
    temperature = slope_constants(measured.series())
    slopes, anthracene = Slopes.of(temperature), [s for s in measured.systems() if s.solute == measured.ANTHRACENE]
    yield "liquids/temperature.json", credit | temperature
    yield "liquids/population.json", credit | pair_constants(measured.systems(), slopes)
    yield "liquids/aromatic.json", credit | pair_constants(anthracene, slopes)
    yield "liquids/screen.json", credit | screen_constants(measured.screens())
