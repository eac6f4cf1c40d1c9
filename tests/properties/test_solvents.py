import csv
from collections import Counter

import pytest

from tests.support import ROOT
from xlsolub.properties.solvents import NAMES, SOLVENTS, _key, find_solvent, known_solvent, known_to_mix

LEARNT = [solvent for solvent in SOLVENTS if solvent.hansen]


def test_properties_agree_with_the_handbook_in_the_chemicals_package():
    from chemicals.identifiers import search_chemical
    from chemicals.miscdata import CRC_organic_data as handbook

    assert len(LEARNT) == 80
    for solvent in LEARNT:
        if solvent.name == "Water":
            continue
        row = handbook.loc[solvent.cas]
        assert solvent.Mw == pytest.approx(search_chemical(solvent.cas).MW, rel=3e-4), solvent.name
        assert pytest.approx(row.Tb - 273.15, abs=1) == solvent.BP, solvent.name
        # The handbook's densities are mostly at 20 °C. It has this one as 0.962, and its makers as 0.92.
        if solvent.name != "1-Methoxy-2-propanol":
            assert solvent.density == pytest.approx(row.rho / 1000, rel=0.017), solvent.name


def test_no_name_stands_for_two_solvents():
    with (ROOT / "xlsolub/properties/data/solvents.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = ("name", "other_names", "short_names", "cas")
    names = [{_key(name) for column in columns for name in row[column].split("; ") if name} for row in rows]
    assert Counter(name for own in names for name in own).most_common(1)[0][1] == 1


@pytest.mark.parametrize(
    ("typed", "name"),
    [("MTBE", "Methyl tert-butyl ether"), ("IPAc", "Isopropyl acetate"), ("IPA", "2-Propanol"), ("64-17-5", "Ethanol")],
)
def test_abbreviations(typed, name):
    assert find_solvent(typed).name == name


def test_a_short_name_is_not_sought_within_other_text():
    assert known_solvent("DEG").name == "Diethylene glycol"
    assert "deg" not in NAMES


@pytest.mark.parametrize(
    "pair",
    [
        *(f"water + {name}" for name in ("1-butanol", "ethyl acetate", "MEK", "toluene", "DCM", "MTBE", "heptane")),
        *(f"heptane + {name}" for name in ("methanol", "acetonitrile", "DMF", "DMSO", "NMP", "ethylene glycol")),
        *("methanol + cyclohexane", "glycerol + acetone", "DMSO + diethyl ether", "ethylene glycol + toluene"),
    ],
)
def test_textbook_pairs_with_two_phases_are_not_known_to_mix(pair):
    assert not known_to_mix(*map(find_solvent, pair.split(" + ")))


@pytest.mark.parametrize("pair", ["water + ethanol", "water + DMSO", "EtOAc + heptane", "methanol + MTBE"])
def test_usual_antisolvent_pairs_mix(pair):
    assert known_to_mix(*map(find_solvent, pair.split(" + ")))
