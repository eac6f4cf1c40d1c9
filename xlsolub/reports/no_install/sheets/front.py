"""A sheet that users see, filled from the top down."""

from collections.abc import Sequence
from itertools import zip_longest

from xlsolub.reports.no_install.pages import Content, Page
from xlsolub.reports.workbook.book import NAVY, STYLES, Book

SOUND, NO_RESULTS = "Your points", "No results"  # how a status line may begin
_LINE_HEIGHT, _ROW_HEIGHT = 15, 17  # points
_ALARM = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}


class Front(Page):
    def __init__(self, book: Book, name: str, widths: Sequence[float], colour: str = NAVY) -> None:
        super().__init__(book, name, widths)
        self.worksheet.set_tab_color(colour)
        self.worksheet.set_default_row(_ROW_HEIGHT)
        self.last, self.row = len(widths) - 1, 0

    def title(self, content: str) -> None:
        self.put(0, 0, content, "title")
        self.worksheet.set_row(0, 26)
        self.row = 1

    def heading(self, text: str) -> None:
        self.worksheet.set_row(self.row, 8)
        for column in range(self.last + 1):
            self.put(self.row + 1, column, None if column else text, "heading middle")
        self.worksheet.set_row(self.row + 1, 21)
        self.row += 2

    def paragraph(self, content: Content, style: str = "note", first: int = 0, lines: int = 1) -> None:
        """Wrapped text that ends its row. A formula needs to be told its `lines`."""
        style = f"{style} {'middle' if lines == 1 else 'plain'} wrap {'indent' if first else 'left'}"
        if self.last > first:
            self.worksheet.merge_range(self.row, first, self.row, self.last, "", self.sheet.book.format(style))
        self.put(self.row, first, content, style)
        text = None if str(content).startswith("=") else content
        self.sheet.make_room(self.row, [(text, sum(self.sheet.widths[first : self.last + 1]))], lines)
        self.row += 1

    def colour_if(self, cells: tuple[int, int, int, int], test: str, style: str) -> None:
        """`test` is a formula for the first of the cells."""
        colours = _ALARM if style == "alarm" else {"font_color": "#000000"} | STYLES[style]
        look = self.sheet.book.workbook.add_format({name: colours[name] for name in _ALARM})
        rule = {"type": "formula", "criteria": f"={test.replace(self.prefix, '')}", "format": look}
        self.worksheet.conditional_format(*cells, rule | {"stop_if_true": True})

    def status(self, sentence: str, lines: int = 2) -> None:
        """Green for sound points of the user's own, red for no results, and otherwise orange."""
        for start, style in ((SOUND, "answer"), (NO_RESULTS, "alarm")):
            self.colour_if((self.row, 0) * 2, f'LEFT({self.address(self.row, 0)},{len(start)})="{start}"', style)
        self.paragraph(f"={sentence}", "warning middle", lines=lines)
        self.worksheet.set_row(self.row - 1, _LINE_HEIGHT * lines + 6)

    def remark(self, formula: str, lines: int = 2) -> None:
        """A warning that shows only when it has something to say."""
        self.colour_if((self.row, 0) * 2, f"LEN({self.address(self.row, 0)})>1", "warning")
        self.paragraph(formula, "middle", lines=lines)

    def offer(self, row: int, column: int, choices: str | Sequence[str], *, strict: bool = True) -> None:
        source = f"={choices}" if isinstance(choices, str) else list(choices)
        rule = {"validate": "list", "source": source, "error_message": "Choose from the list.", "show_error": strict}
        self.worksheet.data_validation(row, column, row, column, rule)

    def ask(
        self, label: str, content: Content, note: Content, choices: str | Sequence[str] = (), name: str = ""
    ) -> str:
        """An input. The note must not depend on it.

        It is read as the middle of three cells, since cutting it would carry off a reference to the cell itself.
        """
        row = self.row
        self.put(row, 0, label, "label middle")
        cell = self.put(row, 1, content, "input right middle")
        if choices:
            self.offer(row, 1, choices)
        if name:
            self.name_range(name, cell)
        self.paragraph(note, first=2)
        return f"INDEX({self.address(row, 0, 1, 3)},1,2)"

    def ask_at_length(self, label: str, content: str, choices: str) -> str:
        """As `ask`, for a long text that may be typed or chosen."""
        row = self.row
        self.put(row, 0, label, "label middle")
        self.offer(row, 1, choices, strict=False)
        self.paragraph(content, "input", 1)
        return f"INDEX({self.address(row, 0, 1, self.last + 2)},1,2)"

    def line(self, contents: Sequence[Content], styles: Sequence[str], look: str = "row") -> list[str]:
        """A row of a table, ruled as far as the text reaches, and its cells' addresses."""
        self.row += 1
        cells = zip_longest(range(self.last + 1), contents, styles)
        return [
            self.put(self.row - 1, column, content, f"{look} middle {style or 'left'}")
            for column, (_, content, style) in enumerate(cells)
        ]

    def header(self, titles: Sequence[Content], styles: Sequence[str], lines: int = 1) -> None:
        self.worksheet.set_row(self.row, _LINE_HEIGHT * lines + 5)
        self.line(titles, [style.split()[0] for style in styles], "header")

    def print_across(self, columns: int) -> None:
        self.worksheet.set_landscape()
        self.worksheet.print_area(0, 0, self.row, columns - 1)
        self.sheet.print_on_one_page()
