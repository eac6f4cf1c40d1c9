"""The workbook of a batch: how the models compare, a solute by model table of AARDs, and every constant."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from xlsolub.errors import counted
from xlsolub.fitting.comparison import System, models_of, standings
from xlsolub.fitting.describing import density_source
from xlsolub.fitting.ranking import OK, SKIPPED, TOO_FEW
from xlsolub.models.catalogue import MODELS
from xlsolub.options import OBJECTIVES, Options
from xlsolub.reports.workbook.book import Book, Sheet, Value, new_book
from xlsolub.version import __version__

MEDIA = {"density": "CO2", "cosolvent": "CO2 with varying cosolvent", "liquid": "liquid solvents"}
_TABLE_NAMES = {"density": "AARD", "cosolvent": "AARD cosolvent", "liquid": "AARD liquid"}
_SUMMARY = {
    "Model": "label",
    "Systems fitted": "integer",
    "Wins by AARD": "integer",
    "Wins by AICc": "integer",
    "Mean AARD by system (%)": "percent",
    "Mean AARD by point (%)": "percent",
    "Median AARD (%)": "percent",
    "Mean AARD, common systems (%)": "percent",
}


def by_family(systems: Sequence[System]) -> dict[str, list[System]]:
    """The systems of each family that has a fit. Those of no such family go with the first."""
    families = [family for family in MEDIA if any(s.family == family and not s.failure for s in systems)]
    return {
        family: [s for s in systems if (s.family if s.family in families else families[0]) == family]
        for family in families
    }


def _write_summary(book: Book, systems: Sequence[System], options: Options) -> None:
    sheet = book.sheet("Summary", [30, *[14] * (len(_SUMMARY) - 1)], landscape=True)
    fitted = [system for system in systems if not system.failure]
    points = sum(system.n_points for system in fitted)
    sheet.title("Models compared", f"{counted(len(fitted), 'system')} fitted, with {points:,} points.")
    if failed := len(systems) - len(fitted):
        sheet.paragraph(f"{counted(failed, 'system')} could not be fitted. Each has its reason in its row.", "warning")
    if flagged := sum(bool(system.doubts) for system in fitted):
        sheet.paragraph(f"{counted(flagged, 'system')} had an outlier or a flag: see its row under AARD.", "warning")
    for family, members in by_family(systems).items():
        rows, common = standings(members)
        sheet.heading(f"Solubility in {MEDIA[family]}")
        table: list[list[Value]] = [
            [
                r.model,
                r.n_systems,
                r.wins_aard,
                r.wins_aicc,
                r.mean_by_system,
                r.mean_by_point,
                r.median,
                r.mean_of_common,
            ]
            for r in rows
        ]
        sheet.table(list(_SUMMARY), table, list(_SUMMARY.values()))
        sheet.paragraph(
            f"Best first by the last column, which compares the models on the same {counted(common, 'system')}. It is "
            "blank for a model that fitted under half as many systems as the others.",
            "note",
        )
        for model in models_of(members):
            if model not in {row.model for row in rows}:
                reasons = Counter(s.results[model].reason for s in members if model in s.results)
                sheet.paragraph(f"{model} fitted no system. {reasons.most_common(1)[0][0]}", "note")
    sheet.heading("Method")
    sheet.field("Objective", f"{options.objective}: {OBJECTIVES[options.objective]}")
    sheet.field(
        "Wins",
        "The least AARD, or the least AICc, among the models whose constants the data determine. Models that tie "
        "each get the win. AARD favours models with many constants; AICc allows for that.",
    )
    sheet.field("Means", "By system, each system counts once. By point, each counts by its number of points.")
    if source := density_source(options, *(system.data.medium for system in fitted if system.data)):
        sheet.field("Density source", source)
    sheet.field("Version", f"xlsolub {__version__}")


def _mark_cells(sheet: Sheet, row: int, first_column: int, system: System, models: list[str]) -> None:
    winners = system.winners("aard")
    for column, model in enumerate(models, start=first_column):
        result = system.results.get(model)
        if result and math.isfinite(result.aard) and (model in winners or result.status not in (OK, TOO_FEW)):
            sheet.put(row, column, result.aard, f"row right percent {'answer' if model in winners else 'note'}")


def _write_aards(book: Book, name: str, systems: list[System]) -> None:
    models = [m for m in models_of(systems) if any(m in s.results and s.results[m].status != SKIPPED for s in systems)]
    sheet = book.sheet(name, [38, 8, 48, *(max(9, len(model) + 3) for model in models)], landscape=True)
    sheet.worksheet.fit_to_pages(0, 0)
    sheet.worksheet.set_print_scale(70)
    sheet.worksheet.repeat_columns(0)
    sheet.title("AARD (%) of each model on each system")
    sheet.paragraph(
        "Green: the least AARD. Grey: the data do not determine the constants, so the fit holds only where "
        "measured. Blank: not fitted; the Constants sheet says why.",
        "note",
        last=2,
    )
    rows: list[list[Value]] = []
    for system in systems:
        verdict = system.failure or ". ".join(filter(None, [", ".join(system.winners("aard")), *system.doubts]))
        aards = (system.results[model].aard if model in system.results else None for model in models)
        rows.append([system.label, system.n_points or None, verdict, *aards])
    headers = ["System", "Points", "Least AARD, or what is wrong", *models]
    first = sheet.table(headers, rows, ["wrap", "integer", "wrap", *["percent"] * len(models)], freeze=True)
    sheet.worksheet.freeze_panes(first, 1)
    sheet.worksheet.autofilter(first - 1, 0, sheet.row - 1, len(headers) - 1)
    for row, (system, values) in enumerate(zip(systems, rows, strict=True), start=first):
        _mark_cells(sheet, row, 3, system, models)
        if system.failure or system.doubts:
            sheet.put(row, 2, values[2], "row indent wrap warning")
    # A blank row keeps the totals out of the filter's sorting.
    sheet.row += 1
    by_model = {standing.model: standing for standing in standings(systems)[0]}
    for label, field, style in (
        ("Mean by system", "mean_by_system", "percent"),
        ("Mean by point", "mean_by_point", "percent"),
        ("Wins", "wins_aard", "integer"),
    ):
        sheet.put(sheet.row, 0, label, "label")
        for column, model in enumerate(models, start=3):
            sheet.put(sheet.row, column, getattr(by_model[model], field), f"label {style}")
        sheet.row += 1


def _constant_rows(systems: Sequence[System]) -> Iterator[list[Value]]:
    for system in systems:
        for model, result in system.results.items():
            status = result.status if result.status != SKIPPED else f"{SKIPPED}: {result.reason}"
            names = ", ".join(result.params) or None
            yield [
                system.label,
                model,
                result.aard,
                result.aicc,
                status,
                *[names, *result.params.values()] * bool(names),
            ]


def _write_constants(book: Book, systems: Sequence[System]) -> None:
    most = max(len(result.params) for system in systems for result in system.results.values())
    sheet = book.sheet("Constants", [38, 25, 10, 10, 17, 34, *[15] * most], landscape=True)
    sheet.title("Constants")
    sheet.paragraph(
        "Best first by AICc within each system. A row's values, which hold 15 digits, are the params of the model's "
        "cell function. Copy the cells and not the digits shown, since rounded constants can be far off.",
        "note",
        last=5,
    )
    headers = ["System", "Model", "AARD (%)", "AICc", "Status", "Constants", *(f"Value {i + 1}" for i in range(most))]
    styles = ["left", "left", "percent", "2dp", "left", "left", *["constant"] * most]
    first = sheet.table(headers, _constant_rows(systems), styles, freeze=True)
    sheet.worksheet.autofilter(first - 1, 0, sheet.row - 1, len(headers) - 1)


def _span(system: System, name: str) -> str:
    if system.data is None or name not in system.data.columns:
        return ""
    low, high = system.data.columns[name].min(), system.data.columns[name].max()
    return f"{low:g} to {high:g}" if high > low else f"{low:g}"


def _write_systems(book: Book, systems: Sequence[System]) -> None:
    sheet = book.sheet("Systems", [38, 22, 24, 8, 10, 18, 16, 70], landscape=True)
    sheet.title("Systems, and how they were read", "Constants hold only within these ranges.")
    rows = []
    for system in systems:
        data = system.data
        cautions = dict.fromkeys(r.reason for r in system.results.values() if r.status == OK and r.reason)
        said = [system.failure, *system.notes, *cautions, data and data.citation]
        medium = ""
        if data is not None:
            medium = data.medium.describe(data.columns, data.solvents, data.cosolvent)
            medium += f" ({data.basis} fractions)" if data.basis else ""
            medium += "" if data.is_fraction else f"; {data.unit}"
        figures = [system.n_points or None, data.Mw if data else None, _span(system, "T"), _span(system, "P")]
        rows.append([system.label, system.source, medium, *figures, " ".join(text for text in said if text)])
    headers = ["System", "File", "Solvent", "Points", "Mw (g/mol)", "T (K)", "P (bar)", "Notes"]
    sheet.table(headers, rows, ["wrap", "wrap", "wrap", "integer", "2dp", "left", "left", "wrap"], freeze=True)


def _write_models(book: Book, systems: Sequence[System]) -> None:
    sheet = book.sheet("Models", [26, 80, 60], landscape=True)
    sheet.title("Models")
    rows = [[model, MODELS[model].equation, MODELS[model].citation] for model in models_of(systems)]
    sheet.table(["Model", "Equation", "Source"], rows, ["label", "wrap", "wrap"], freeze=True)


def write_batch(path: Path, systems: Sequence[System], options: Options) -> None:
    """At least one of the systems must have been fitted."""
    with new_book(path, "Solubility models compared") as book:
        _write_summary(book, systems, options)
        for index, (family, members) in enumerate(by_family(systems).items()):
            _write_aards(book, _TABLE_NAMES[family] if index else "AARD", members)
        _write_constants(book, systems)
        _write_systems(book, systems)
        _write_models(book, systems)
