"""The population's constants and the library, for solutes in CO2."""

from collections.abc import Iterator
from dataclasses import asdict

from xlsolub.learned import read_constants
from xlsolub.learned.co2.population import Prior
from xlsolub.learned.training import Record
from xlsolub.learned.training.co2 import cosolvents
from xlsolub.learned.training.co2.entries import make_records
from xlsolub.learned.training.co2.prior import learn_prior
from xlsolub.learned.training.co2.systems import CREDIT, systems

NAMES_CREDIT = (
    "Names are the archive's, and CAS numbers come from the chemicals package. Their matching, some further names "
    "and the reasons to suspect a source are model-labelled."
)


def learn() -> Iterator[tuple[str, Record]]:
    yield "co2/population.json", {"credit": CREDIT, **asdict(learn_prior(systems()))}
    prior = Prior.of(read_constants("co2/population.json"))
    yield "co2/library.json", {"credit": f"{CREDIT} {NAMES_CREDIT}", "entries": make_records(systems(), prior)}
    effect = cosolvents.learn_effect(cosolvents.cosolvent_sets())
    yield "co2/cosolvent.json", {"credit": cosolvents.CREDIT, **asdict(effect)}
