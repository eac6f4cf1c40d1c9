"""A made-up answer in each of its forms. The expected text is written out from its declaration."""

import math
from dataclasses import dataclass

from xlsolub.design.answer import SOLUBILITY, Answer, AnswerTable, Interval, Role, Row, state_row
from xlsolub.messages import Message, PressureDifference, Temperature
from xlsolub.presentation.answers import heading, labelled_cells, lines, table_cells
from xlsolub.units import make_units

UNITS = make_units("F, psig, g/kg")
DROP = Message("Loss in a drop of {drop:.3g}", drop=PressureDifference(5))  # 5 × 14.504 psi, gauge or not


@dataclass(frozen=True)
class Made(Answer):
    T: float = 122.0
    y: float = 1.409
    low: float = 1.2
    high: float = 1.66
    loss: float = math.nan
    messages: tuple[Message, ...] = (Message("It melts at {Tm}.", Tm=Temperature(373.15)),)

    TITLE = "A trial"
    ROWS = (
        state_row("T"),
        Row("y", "y", Role.RESULT, SOLUBILITY, title="Solubility", interval=Interval()),
        Row("loss", DROP, unit="%"),
        Row("messages", "Note", Role.NOTE),
    )


def test_a_cell_table_has_the_questions_units_and_a_row_for_each_end():
    assert labelled_cells(Made(high=math.inf).rows(), UNITS) == [
        ["T (°F)", 122.0],
        ["y (g/kg)", 1.409],
        ["95% low (g/kg)", 1.2],
        ["95% high (g/kg)", "no limit"],
        ["Loss in a drop of 72.5 psi (%)", ""],
        ["Note", "It melts at 212 °F."],
    ]
    assert heading(Made.ROWS[1], UNITS, plain=True) == "Solubility (g/kg)"


def test_a_table_has_a_line_for_each_result_or_mapping_and_keeps_its_headings_with_none():
    records = [Made(), {"T": 95.0, "y": 0.0, "low": 0.0, "high": 0.5}]
    headings = ["T (°F)", "y (g/kg)", "95% low (g/kg)", "95% high (g/kg)"]
    found = table_cells(AnswerTable(Made.ROWS[:2], records), UNITS)
    assert found == [headings, [122.0, 1.409, 1.2, 1.66], [95.0, 0.0, 0.0, 0.5]]
    assert table_cells(AnswerTable(Made.ROWS[:2], []), UNITS) == [headings]


def test_a_line_gives_the_result_where_it_holds_and_its_note():
    (line,) = lines(Made.TITLE, Made().rows(), UNITS, [state_row("x_cosolvent", 0.03)])
    assert line.label == "A trial"
    assert line.text == "1.41 g/kg at 122 °F, with 3 mol% of cosolvent (95%: 1.2 to 1.66). It melts at 212 °F."


def test_several_results_get_a_line_each_and_a_shared_message_once():
    shared = (Message("Both are slopes."),)
    rows = [Row(key, key.title(), Role.RESULT, unit="%", value=4.25, messages=shared) for key in ("first", "second")]
    found = [(line.label, line.text) for line in lines("Slopes", rows, UNITS)]
    assert found == [("First", "4.25%. Both are slopes."), ("Second", "4.25%.")]
