"""The workbook's sheets, in order, and the table of states that they share."""

from xlsolub.reports.no_install import from_library, in_co2, in_liquids
from xlsolub.reports.no_install.pages import Steps, Table, write
from xlsolub.reports.no_install.sheets import answers, ranking
from xlsolub.reports.no_install.sheets.front import Front
from xlsolub.reports.no_install.sheets.pasting import PasteSheet
from xlsolub.reports.no_install.sheets.read_me import write_read_me
from xlsolub.reports.no_install.working import density, regression
from xlsolub.reports.no_install.working.units import UnitLists
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import COLOURS

_CO2, _LIBRARY, _LIQUID = COLOURS[0], COLOURS[2], COLOURS[4]


def build(book: Book) -> None:
    first = Front(book, "Read me", [22, 100])
    data = PasteSheet(book, "CO2 data", _CO2, "Your points in CO2", "T, P and solubility", len(in_co2.POINTS), 2)
    predicted = Front(book, "CO2 answers", answers.WIDTHS, _CO2)
    models = Front(book, "CO2 models", ranking.WIDTHS, _CO2)
    library = Front(book, "Library", answers.WIDTHS, _LIBRARY)
    liquid_data = PasteSheet(book, "Liquid data", _LIQUID, "Your points in two solvents",
                             "T, the fraction f1 of solvent 1, and solubility", len(in_liquids.POINTS), 1)  # fmt: skip
    liquid_answers = Front(book, "Liquid answers", answers.WIDTHS, _LIQUID)

    steps = Steps(book, "Steps", "Units, single values and sentences that the other sheets use.")
    labels = in_co2.SECTIONS | {"Library": from_library.ASKED}
    points = Table(book, "States", "The points in CO2, read and checked, and the other states.", labels)
    densities = Table(book, "Density", "Span and Wagner's equation for CO2, solved by secants.", labels)
    fits = Table(book, "Regression", "Least squares by Gram-Schmidt, and the blend.", in_co2.SECTIONS, regression.NOTES)
    ranks = Table(
        book, "Rank", "The same terms with each isotherm at its mean T.", {"Point": in_co2.POINTS}, regression.NOTES
    )
    mixtures = Table(
        book, "Mixtures", "The points in two solvents, checked and fitted.", in_liquids.SECTIONS, regression.NOTES
    )
    constants = Steps(
        book, "Entries", "The constants of the library, fitted to measurements in the NIST ThermoML Archive."
    )

    lists = UnitLists(steps)
    given, T, P = (points.column(header) for header in ("Is given", "T (K)", "P (bar)"))
    states = answers.States(given, T, P, density.solve_density(steps, densities, given, T, P))
    fluid = in_co2.InCO2(data, steps, lists, states)
    fluid.fit(fits, ranks)
    fluid.answer(predicted, models)
    from_library.FromLibrary(library, steps, constants, lists, states).answer()
    liquids = in_liquids.InLiquids(liquid_data, steps, lists, mixtures)
    liquids.fit()
    liquids.answer(liquid_answers)

    fronts = [data, predicted, models, library, liquid_data, liquid_answers]
    workings = [steps, points, densities, fits, ranks, mixtures, constants]
    write_read_me(first, [page.name for page in workings])
    write([first, *fronts, *workings])
