"""Routes from measured solubilities, in cases that an earlier ranking got wrong."""

import pytest

import xlsolub
from tests.support import needs_reference
from xlsolub.learned.training.liquids import measured

pytestmark = [needs_reference, pytest.mark.filterwarnings("ignore::UserWarning")]
HEADER = ["Solvent", "T (K)", "x"]


def test_prolines_antisolvent_route_is_a_candidate_until_its_mixtures_are_given():
    system = next(one for one in measured.systems() if one.id == "Mc01d0ce")
    names = {1: "2-propanol", 0: "water"}
    rows = [
        [names.get(f1, f"2-propanol/water {100 * f1:.2f}:{100 - 100 * f1:.2f} mol/mol"), T, x]
        for f1, T, x in zip(system.f1.tolist(), system.T.tolist(), system.x.tolist(), strict=True)
    ]
    guessed = xlsolub.crystal_routes([HEADER, *(row for row in rows if row[0] in names.values())], solute=115.13)
    assert guessed.status[0] == "measured"
    assert set(guessed.status[guessed.antisolvent != ""]) == {"candidate"}
    known = (
        xlsolub.crystal_routes([HEADER, *rows], solute=115.13).query("antisolvent != '' and T_start == T_end").iloc[0]
    )
    # The measured mixtures give only about 8% with four volumes, so more is needed.
    assert known.status == "measured"
    assert known.volumes > 5


def test_benzophenone_is_not_cooled_from_its_melt():
    solvents = measured.series()["RWCCWEUUXYIKHB-UHFFFAOYSA-N"]
    rows = [[name, *point] for name, own in solvents.items() for point in zip(*own, strict=True)]
    routes = xlsolub.crystal_routes([HEADER, *rows], 333, 278, {"Mw": 182.22, "Tm": 321})
    assert routes.T_start.max() < 321
    assert routes.litres_per_kg[0] >= 3
