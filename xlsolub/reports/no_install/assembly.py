"""The workbook's sheets, in order, and the table of states that they share."""

from xlsolub.reports.no_install import from_library, in_co2, in_liquids
from xlsolub.reports.no_install.engine import calculate
from xlsolub.reports.no_install.pages import StateTable, Steps
from xlsolub.reports.no_install.sheets import answers, ranking
from xlsolub.reports.no_install.sheets.pasting import PasteSheet
from xlsolub.reports.no_install.sheets.read_me import write_read_me
from xlsolub.reports.no_install.sheets.user_sheet import UserSheet
from xlsolub.reports.no_install.working import density, regression
from xlsolub.reports.no_install.working.units import UnitLists
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import COLOURS

_CO2, _LIBRARY, _LIQUID = COLOURS[0], COLOURS[2], COLOURS[4]


def build(book: Book) -> None:
    first = UserSheet(book, "Read me", [22, 100])
    data = PasteSheet(book, "CO2 data", _CO2, "Your points in CO2", "T, P and solubility", len(in_co2.POINTS), 2)
    predicted = UserSheet(book, "CO2 answers", answers.WIDTHS, _CO2)
    models = UserSheet(book, "CO2 models", ranking.WIDTHS, _CO2)
    library = UserSheet(book, "Library", answers.WIDTHS, _LIBRARY)
    liquid_data = PasteSheet(book, "Liquid data", _LIQUID, "Your points in two solvents",
                             "T, the fraction f1 of solvent 1, and solubility", len(in_liquids.POINTS), 1)  # fmt: skip
    liquid_answers = UserSheet(book, "Liquid answers", answers.WIDTHS, _LIQUID)

    steps = Steps(book, "Steps", "Units, single values and sentences that the other sheets use.")
    labels = in_co2.SECTIONS | {"Library": from_library.ASKED}
    points = StateTable(book, "States", "The points in CO2, read and checked, and the other states.", labels)
    densities = StateTable(book, "Density", "Span and Wagner's equation for CO2, solved by secants.", labels)
    fits = StateTable(
        book, "Regression", "Least squares by Gram-Schmidt, and the blend.", in_co2.SECTIONS, regression.NOTES
    )
    ranks = StateTable(
        book, "Rank", "The same terms with each isotherm at its mean T.", {"Point": in_co2.POINTS}, regression.NOTES
    )
    mixtures = StateTable(
        book, "Mixtures", "The points in two solvents, checked and fitted.", in_liquids.SECTIONS, regression.NOTES
    )
    constants = Steps(
        book, "Entries", "The constants of the library, fitted to measurements in the NIST ThermoML Archive."
    )

    lists = UnitLists(steps)
    given, T, P = (points.column(header) for header in ("Is given", "T (K)", "P (bar)"))
    states = answers.States(given, T, P, density.solve_density(steps, densities, given, T, P))
    with data.watching_inputs(steps), predicted.watching_inputs(steps):
        fluid = in_co2.InCO2(data, steps, lists, states)
        fluid.fit(fits, ranks)
        fluid.answer(predicted, models)
    with library.watching_inputs(steps):
        from_library.FromLibrary(library, steps, constants, lists, states).answer()
    with liquid_data.watching_inputs(steps), liquid_answers.watching_inputs(steps):
        liquids = in_liquids.InLiquids(liquid_data, steps, lists, mixtures)
        liquids.fit()
        liquids.answer(liquid_answers)

    workings = [steps.sheet, points, densities, fits, ranks, mixtures, constants.sheet]
    write_read_me(first, [sheet.name for sheet in workings])
    calculate(book)
    # Excel locks what is pasted from another program, so on a protected sheet it could not be corrected.
    book.protect(sheet for sheet in book.sheets if sheet not in (data, liquid_data))
