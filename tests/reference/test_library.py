"""The shipped library against the measurements that it was made from."""

import numpy as np
import pytest

import xlsolub
from tests.benchmarks import few_points
from tests.support import needs_reference
from xlsolub.learned.co2.population import shipped_prior
from xlsolub.learned.training.co2 import entries
from xlsolub.learned.training.co2.systems import systems

pytestmark = needs_reference


def test_entries_give_their_own_sets_back():
    assert np.median([one.aard for one in few_points.own_sets()]) < 5.5


def test_another_laboratory_mostly_falls_inside_the_interval(monkeypatch):
    monkeypatch.setattr(few_points, "prior_without", lambda _: shipped_prior())  # the benchmark learns it anew
    inside = [np.abs(one.ln_ratio) <= one.half_width for one in few_points.other_laboratories()]
    assert np.concatenate(inside).mean() > 0.8


def test_every_system_is_found_by_the_archives_name_and_no_entry_is_stale():
    spread = xlsolub.lookup("caffeine").entry.between_labs
    for number, group in enumerate(entries.by_solute(systems())):
        (entry,) = {xlsolub.lookup(system.about["solute"]).entry for system in group}
        assert entry.inchikey == group[0].about["InChIKey"]
        if number % 10 == 0:
            assert entry.constants == pytest.approx(
                entries.make_record(group, shipped_prior(), spread)["constants"], abs=1e-3
            )
