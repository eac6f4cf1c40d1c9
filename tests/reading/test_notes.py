"""A data set's notes are messages, and still text to a caller."""

from dataclasses import replace

import xlsolub
from xlsolub.messages import Severity
from xlsolub.notes import NO_MW
from xlsolub.units import make_units

LOW = [["T (K)", "P (bar)", "y"], [308, 20, 1e-6], [308, 30, 2e-6], [308, 40, 3e-6]]


def test_a_flag_is_a_warning_that_keeps_the_tables_figures_in_any_units():
    data = xlsolub.read(LOW)
    (flag,) = data.source_warnings
    assert flag.severity is Severity.WARNING
    assert [flag.render(make_units("F, psig"))] == data.source_errors
    assert data.source_errors[0].startswith("FLAG: every pressure is below CO2's critical 73.77 bar")


def test_notes_given_as_text_come_back_unchanged_and_keep_their_flags():
    notes = ["A {brace} stays.", "Remark in row 2: FLAG: T was {swapped}."]
    example = xlsolub.example()
    for data in (xlsolub.DataSet(example.columns, example.rows, None, None, notes), replace(example, notes=notes)):
        assert data.take([0]).notes == notes
        assert data.source_errors == ["FLAG: T was {swapped}."]


def test_a_copy_keeps_each_notes_code():
    data = xlsolub.read([["T (K)", "P (bar)", "Solubility (g/kg)"], [313, 200, 4.0], [313, 300, 7.0]])
    assert NO_MW in [note.code for note in replace(data, name="oil").take([1]).messages]
