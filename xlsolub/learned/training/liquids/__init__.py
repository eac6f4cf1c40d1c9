"""The constants under xlsolub/learned/liquids."""

from collections.abc import Iterator

from xlsolub.learned.training import Record
from xlsolub.learned.training.liquids import measured
from xlsolub.learned.training.liquids.pairs import aromatic_constants, pair_constants
from xlsolub.learned.training.liquids.pure import screen_constants
from xlsolub.learned.training.liquids.temperature import slope_constants


def learn() -> Iterator[tuple[str, Record]]:
    credit = {"credit": measured.CREDIT}
    yield "liquids/temperature.json", credit | slope_constants(measured.series())
    yield "liquids/population.json", credit | pair_constants(measured.systems())
    yield "liquids/aromatic.json", credit | aromatic_constants(measured.systems())
    yield "liquids/screen.json", credit | screen_constants(measured.screens())
