"""The first sheet."""

from collections.abc import Sequence

from xlsolub.reports.no_install.sheets.user_sheet import UserSheet

_JOBS = {
    "You have points in supercritical CO2": {
        "CO2 data": "Paste up to 100 points and pick their units. Each row is checked.",
        "CO2 answers": "Type a temperature and a pressure. Read the solubility, its 95% interval and the CO2 needed.",
        "CO2 models": "The published density correlations, fitted and ranked, with their constants.",
    },
    "You have no data": {"Library": "Pick a solute, and read its solubility in CO2, its interval and its source."},
    "You have points in two liquid solvents": {
        "Liquid data": "Paste up to 150 points, at one temperature or several.",
        "Liquid answers": "The Jouyban-Acree-van't Hoff equation: its constants, its chart and its prediction.",
    },
}
_ADD_IN = {
    "Better predictions": "Its errors are smaller. It also predicts from a single point, and beyond the data.",
    "Any table": "It reads tables of any layout and size, and checks them more thoroughly.",
    "More models": "Equations of state, cosolvents, three solvents, and your own equation, with standard errors.",
    "Design answers": "Best conditions, crossover pressure, extraction and crystallisation, in cells and reports.",
    "To use it": "Click inside your points and press Fit selection, or run: xlsolub fit THIS_FILE.xlsx",
}
_GOOD_TO_KNOW = {
    "Yellow cells": "They are the inputs. Outside the two data sheets, other cells are locked with no password.",
    "The line at the top": "Green: no warnings. Orange: an example, or a warning. Red: no results, and why.",
    "Density of CO2": "Span and Wagner, J. Phys. Chem. Ref. Data 25 (1996) 1509: liquid, gas or supercritical.",
}


def write_read_me(sheet: UserSheet, workings: Sequence[str]) -> None:
    sheet.title("xlsolub: solubility with nothing to install")
    sheet.paragraph(
        "Plain formulas only, for Excel 2016 or later and LibreOffice: no macro, link or add-in. It opens with "
        "computed examples. If Excel shows Protected View, click Enable Editing before you type.",
        "plain",
    )
    sheet.print_on_one_page()
    link = sheet.book.format("link middle")
    for job, names in _JOBS.items():
        sheet.heading(job)
        for name, purpose in names.items():
            sheet.worksheet.write_url(sheet.row, 0, f"internal:'{name}'!A1", link, name)
            sheet.paragraph(purpose, "plain", first=1)
    audit = {"Calculations": f"To check them, right-click a tab and Unhide: {', '.join(workings)}."}
    for heading, fields in (("What the xlsolub add-in does better", _ADD_IN), ("Notes", _GOOD_TO_KNOW | audit)):
        sheet.heading(heading)
        for label, text in fields.items():
            sheet.put(sheet.row, 0, label, "label middle")
            sheet.paragraph(text, "plain", first=1)
