"""The sheet Correlation of the starter for liquids: the tables of SOLUB_DISSOLUTION and SOLUB_CORRELATE."""

from xlsolub.reports.templates.parts.pasted import DataArguments
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import RUN_ON, filled
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import listing, logged
from xlsolub.reports.workbook.formulas import as_range

_WIDTHS = (27, 16, 11, 12, 15, *[14] * 5, 9, 44)
_DISSOLUTION = ("plain", "2dp", "2dp", "2dp", "2dp", "3dp", "3dp", "2dp", "3dp", "2dp", "4dp", "plain")
_CONSTANTS = ("plain", "plain", "percent", "figures", "plain", *["constant"] * 4, "plain")
_MOST_SERIES, _MOST_FITS, _PRINTED = 21, 105, 36


class Series:
    """Writes the sheet. `names` are the solvents or compositions, and `first` the first of them."""

    def __init__(self, template: Template, area: PasteArea, source: DataArguments) -> None:
        working = template.working
        sheet = template.sheet("Correlation", _WIDTHS, "Correlation for each solvent or composition")
        sheet.is_shared = False
        found = source.call("DISSOLUTION", (_MOST_SERIES + 1, len(_DISSOLUTION) + RUN_ON))
        self.pasted = pasted = area.status(source, probe=found)
        pasted.show_status(sheet)
        note = "Such as: apelblat, nrtl. If empty, all. λh and the activity models need Tm and Hfus on Settings."
        models = as_range(sheet.ask("Models", None, note))
        fits = pasted.call("CORRELATE", (_MOST_FITS + 1, len(_CONSTANTS) + RUN_ON), models)
        sheet.heading("Apparent enthalpy, Gibbs energy and entropy of dissolution")
        logged(working, sheet, pasted.ready, found, 5)
        listing(sheet, found, list(enumerate(_DISSOLUTION, start=1)), "SOLUB_DISSOLUTION", header_lines=3)
        for table in (found, fits):
            pasted.watch(table, sheet.name)
        second_page = sheet.row + 1
        sheet.heading("Constants and errors of each model, for T in K")
        logged(working, sheet, pasted.ready, fits, 5)
        columns = list(enumerate(_CONSTANTS, start=1))
        listing(sheet, fits, columns, "SOLUB_CORRELATE", printed=_PRINTED, shown={2: template.model_name})
        sheet.print_pages([second_page])
        working.heading("The solvents or compositions")
        names = [working.step("Series", filled(found.cell(row, 1))) for row in range(2, _MOST_SERIES + 2)]
        self.first, self.names = names[0], working.ref(working.row - len(names), 1, len(names))
