"""The results on a Plant sheet, with its flow diagram. A report and a template each supply their own formulas."""

from collections.abc import Callable
from dataclasses import dataclass

from xlsolub.design.answer import Role, Row
from xlsolub.design.extraction import Plant
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, is_number, join, native, when, written
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.table import Column, Styled

WIDTHS = (41, 14, 19, 14, 19, 14, 19)  # a label, its value, then three boxes with arrows between them
_FIRST_BOX, _BOX_ROWS = 2, 3
_FIGURES, _FIGURES_OF_A_STATE = 4, 5  # the second shows 288.15 K as it was typed


@dataclass(frozen=True)
class PlantCells:
    """By the key of one of `Plant`'s rows, or the name of an input. A value is text where there is no answer."""

    label: Callable[[Row], Value]
    value: Callable[[str], Expr]
    unit: Callable[[str], Operand]

    def amount(self, key: str, before: str = "") -> Expr:
        """Such as 'to 200 bar'."""
        value, figures = self.value(key), _FIGURES_OF_A_STATE if key.startswith("T") else _FIGURES
        return when(is_number(value), join(before, written(value, figures), " ", self.unit(key)))


def _diagram(sheet: Sheet, top: int, cells: PlantCells) -> None:
    amount, liquid = cells.amount, cells.value("liquid_fraction")
    boxes: tuple[tuple[tuple[Value, ...], ...], ...] = (
        (
            ("Pump", amount("P", "to "), amount("pump")),
            ("Heater", amount("T", "to "), amount("heater")),
            ("Extractor", amount("co2_flow", "CO2 "), amount("loading")),
        ),
        (
            ("Condenser", amount("T_pump", "to "), amount("condenser")),
            ("Separator", amount("P_separator", "at "), amount("left")),
            ("Evaporator", amount("T_separator", "to "), amount("evaporator")),
        ),
    )
    for first, arrow, units in zip((top, top + _BOX_ROWS + 1), "→←", boxes, strict=True):
        for position, lines in enumerate(units):
            column = _FIRST_BOX + 2 * position
            for row, (line, look) in enumerate(zip(lines, ("box_top label", "", "box_bottom"), strict=True), first):
                sheet.put(row, column, line, f"box centre {look}")
            if position:
                sheet.put(first + 1, column - 1, f"──{arrow}" if first == top else f"{arrow}──", "label centre")
    after_valve = when(is_number(liquid), join(": ", native("ROUND", liquid * 100, 0), "% liquid"), BLANK)
    sheet.put(top + _BOX_ROWS, _FIRST_BOX, "↑ liquid CO2", "centre")
    sheet.put(top + _BOX_ROWS, _FIRST_BOX + 4, join("↓ valve", after_valve), "centre")
    sheet.put(top + 2 * _BOX_ROWS + 1, _FIRST_BOX + 2, join("↓ product ", amount("production")), "centre")


def write_results(sheet: Sheet, cells: PlantCells, without: tuple[str, ...] = ()) -> None:
    """The results with their ranges; then the details, beside the diagram. `without` names rows to leave out."""
    rows = [row for row in Plant.ROWS if row.key not in without]
    sheet.heading("Results")
    numbers = (Column(header, 0, "figures") for header in ("Value", "95% low", "95% high"))
    table = sheet.start_table([Column("Quantity", 0, "plain label"), *numbers])
    for row in (row for row in rows if row.role is Role.RESULT):
        ends = (row.interval.low, row.interval.high) if row.interval else ()
        table.add(cells.label(row), Styled(cells.value(row.key), "answer"), *map(cells.value, ends))
    sheet.heading("The loop")
    _diagram(sheet, sheet.row, cells)
    for row in (row for row in rows if row.role is Role.DETAIL):
        sheet.put(sheet.row, 0, cells.label(row), "label")
        sheet.put(sheet.row, 1, cells.value(row.key), f"{'figures4' if row.quantity == 'T' else 'figures'} centre")
        sheet.skip()
    sheet.skip()
