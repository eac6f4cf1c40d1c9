"""The roomier rows, the status line and the guarded inputs of the sheets that users see."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest

from xlsolub.reports.no_install.formulas import NOTHING, first_fault, said
from xlsolub.reports.no_install.pages import Content, Steps, TextSheet
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Expr, Formula
from xlsolub.reports.workbook.inputs import InputRows
from xlsolub.reports.workbook.sheet import Value
from xlsolub.reports.workbook.style import LINE_HEIGHT, NAVY

SOUND, NO_RESULTS = "Your points", "No results"  # how a status line may begin
SEE_TOP = "The line at the top says why there is no result."
_ROW_HEIGHT = 17  # points


class UserSheet(TextSheet):
    aligned = True  # whether shifting cells in one column would part results from their labels

    def __init__(self, book: Book, name: str, widths: Sequence[float], colour: str = NAVY) -> None:
        super().__init__(book, name, widths)
        self.worksheet.set_landscape()
        self.worksheet.set_tab_color(colour)
        self.worksheet.set_default_row(_ROW_HEIGHT)
        self.usual_height = _ROW_HEIGHT
        self.last = len(widths) - 1
        self._inputs, self.damage = InputRows(self), NOTHING
        self.totals: list[Expr] = []  # of a paste area, by which a copy of the sheet is told from it

    @contextmanager
    def watching_inputs(self, steps: Steps) -> Iterator[None]:
        """Sets `damage`, a cell that holds a sentence if any input that is written meanwhile has lost its row."""
        row, self.damage = steps.sheet.row, steps.step(f"What is damaged on {self.name}", NOTHING)
        yield
        self._inputs.refuse_copies(steps.sheet, *self.totals)
        steps.sheet.put(row, 1, Formula(self._inputs.damage(aligned=self.aligned).text), "left")

    def heading(self, text: str, style: str = "heading middle") -> None:
        self.set_height(self.row, 8)
        self.set_height(self.row + 1, 21)
        super().heading(text, style)

    def paragraph(
        self, value: Value, style: str = "note", first: int = 0, last: int | None = None, lines: int = 1
    ) -> Expr:
        """A formula needs to be told its `lines`, as it has no value yet."""
        return super().paragraph(value, style + " middle" * (lines == 1), first, last or self.last, lines)

    def show_status(self, sentence: str, lines: int = 2) -> None:
        """Green for the user's own points with no warning, red for no results, and otherwise orange."""
        if self.damage != NOTHING:
            sentence = first_fault([(said(self.damage), f"{NO_RESULTS}. «{self.damage}»")], sentence)
        self.status(Formula(sentence), {SOUND: "answer", NO_RESULTS: "alarm"}, lines)
        self.set_height(self.row - 1, LINE_HEIGHT * lines + 6)

    def remark(self, formula: str, lines: int = 2) -> None:
        """A warning that shows only when it has something to say."""
        self.colour_if((self.row, 0) * 2, f"LEN({self.cell(self.row, 0)})>1", "warning")
        self.paragraph(formula, "middle", lines=lines)

    def input(
        self, label: str, content: Content, note: Content, choices: str | Sequence[str] = (), name: str = ""
    ) -> str:
        """An input. The note must not depend on it."""
        row = self.row
        self.put(row, 0, label, "label middle")
        cell = self.put(row, 1, content, "input right middle")
        if choices:
            self.offer(row, 1, Formula(choices) if isinstance(choices, str) else choices)
        if name:
            self.name_range(name, cell)
        self.paragraph(note, first=2)
        return self._inputs.read(row, label).text

    def long_input(self, label: str, content: str, choices: str) -> str:
        """As `input`, for a long text that may be typed or chosen."""
        row = self.row
        self.put(row, 0, label, "label middle")
        self.offer(row, 1, Formula(choices), only=False)
        self.paragraph(content, "input text", 1)
        return self._inputs.read(row, label, columns=self.last + 2).text

    def table_row(self, contents: Sequence[Content], styles: Sequence[str], look: str = "row") -> list[str]:
        """A row of a table, ruled as far as the text reaches, and its cells' addresses."""
        self.row += 1
        cells = zip_longest(range(self.last + 1), contents, styles)
        return [
            self.put(self.row - 1, column, content, f"{look} middle {style or 'left'}").text
            for column, (_, content, style) in enumerate(cells)
        ]

    def header(self, titles: Sequence[Content], styles: Sequence[str], lines: int = 1) -> None:
        self.set_height(self.row, LINE_HEIGHT * lines + 5)
        self.table_row(titles, [style.split()[0] for style in styles], "header")

    def print_across(self, columns: int) -> None:
        self.worksheet.print_area(0, 0, self.row, columns - 1)
        self.print_on_one_page()
