"""The tables of a batch: how the models compare, a solute by model table of AARDs, and every constant."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from xlsolub.errors import counted
from xlsolub.fitting.ranking import OK, SKIPPED, TOO_FEW
from xlsolub.messages import Listed, joined
from xlsolub.models.catalogue import find_model
from xlsolub.options import OBJECTIVES, Options
from xlsolub.presentation.comparison import CLASSES, BatchSystem, models_of, name_of, standings
from xlsolub.presentation.describing import density_source
from xlsolub.reports.publishing import shared_cause
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.version import __version__

MEDIA = {"density": "CO2", "cosolvent": "CO2 with varying cosolvent", "liquid": "liquid solvents"}
_SUMMARY = {
    "Model": "label wrap",
    "Systems fitted": "integer",
    "Wins by AARD": "integer",
    "Wins by AICc": "integer",
    "Mean AARD by system (%)": "percent",
    "Mean AARD by point (%)": "percent",
    "Median AARD (%)": "percent",
    "Mean AARD, common systems (%)": "percent",
    **{f"{name} (% of systems)": "integer" for name in CLASSES},
    "p, paired t-test against the first": "figures",
}
_MODEL_WIDTH, _MODELS_ON_A_PAGE, _CONSTANTS_ON_A_PAGE, _MOST_NAMED = 11, 10, 3, 5


def by_family(systems: Sequence[BatchSystem]) -> dict[str, list[BatchSystem]]:
    """The systems of each family that has a fit. Those of no such family go with the first."""
    fitted = {system.family for system in systems if not system.failure}
    groups: dict[str, list[BatchSystem]] = {family: [] for family in MEDIA if family in fitted}
    for system in systems:
        groups.get(system.family, next(iter(groups.values()))).append(system)
    return groups


def write_summary(book: Book, systems: Sequence[BatchSystem], options: Options) -> None:
    sheet = book.sheet("Summary", [32, *[10] * (len(_SUMMARY) - 1)])
    sheet.print_on_one_page()
    fitted = [system for system in systems if not system.failure]
    points = sum(system.n_points for system in fitted)
    sheet.title("Models compared", f"{counted(len(fitted), 'system')} fitted, with {points:,} points.")
    if failed := len(systems) - len(fitted):
        sheet.paragraph(f"{counted(failed, 'system')} could not be fitted. Each has its reason in its row.", "warning")
    if flagged := sum(bool(system.warnings) for system in fitted):
        sheet.paragraph(f"{counted(flagged, 'system')} had suspect points: the sheet AARD says why.", "warning")
    for family, members in by_family(systems).items():
        rows, common = standings(members)
        sheet.heading(f"Solubility in {MEDIA[family]}")
        table: list[list[Value]] = [
            [
                name_of(r.model),
                r.n_systems,
                r.wins_aard,
                r.wins_aicc,
                r.mean_by_system,
                r.mean_by_point,
                r.median,
                r.mean_of_common,
                *r.classes,
                r.p_value,
            ]
            for r in rows
        ]
        sheet.table(list(_SUMMARY), table, list(_SUMMARY.values()))
        sheet.paragraph(
            f"Best first by the mean on the same {counted(common, 'common system')}, which is blank for a model that "
            "fitted under half as many systems as the others. A p under 0.05 says that a model's AARDs differ from "
            "the first one's by more than chance.",
            "note",
        )
        for model in models_of(members):
            if model not in {row.model for row in rows}:
                reasons = Counter(s.results[model].messages for s in members if model in s.results)
                sheet.paragraph(f"{name_of(model)} fitted no system. {joined(*reasons.most_common(1)[0][0])}", "note")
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


def _mark_cells(sheet: Sheet, row: int, first_column: int, system: BatchSystem, models: list[str]) -> None:
    winners = system.winners("aard")
    for column, model in enumerate(models, start=first_column):
        result = system.results.get(model)
        if result and math.isfinite(result.aard) and (model in winners or result.status not in (OK, TOO_FEW)):
            sheet.put(row, column, result.aard, f"row right percent {'answer' if model in winners else 'note'}")


def _wide_sheet(book: Book, name: str, widths: list[float], systems: list[BatchSystem]) -> tuple[Sheet, list[str]]:
    """A sheet with a column, after these, for each model that fitted any system; and those models."""
    models = [m for m in models_of(systems) if any(m in s.results and s.results[m].status != SKIPPED for s in systems)]
    sheet = book.sheet(name, [*widths, *[_MODEL_WIDTH] * len(models)])
    sheet.worksheet.fit_to_pages(math.ceil(len(models) / _MODELS_ON_A_PAGE), 0)
    sheet.worksheet.repeat_columns(0)
    return sheet, models


def write_isotherms(book: Book, name: str, systems: list[BatchSystem]) -> None:
    sheet, models = _wide_sheet(book, name, [38, 12, 8], systems)
    sheet.title("AARD (%) by isotherm")
    sheet.paragraph(
        "Of the fit to the whole system. The cumulative AARD is the sum over its isotherms.", "note", last=0
    )
    rows: list[list[Value]] = []
    for system in (system for system in systems if not system.failure):
        aards = system.aard_by_isotherm(models)
        for (T, members), values in zip(system.isotherms(), aards.tolist(), strict=True):
            rows.append([system.label, "all" if T is None else round(T, 2), int(members.sum()), *values])
        rows.append([system.label, "cumulative", system.n_points, *aards.sum(axis=0).tolist()])
    styles = ["wrap", "general", "integer", *["percent"] * len(models)]
    first = sheet.table(["System", "T (K)", "Points", *map(name_of, models)], rows, styles, freeze=True)
    sheet.worksheet.freeze_panes(first, 2)
    sheet.worksheet.autofilter(first - 1, 0, sheet.row - 1, len(styles) - 1)
    bold = {
        "type": "formula",
        "criteria": f'=$B{first + 1}="cumulative"',
        "format": book.workbook.add_format({"bold": True}),
    }
    sheet.worksheet.conditional_format(first, 0, sheet.row - 1, len(styles) - 1, bold)


def write_aards(book: Book, name: str, systems: list[BatchSystem]) -> None:
    sheet, models = _wide_sheet(book, name, [38, 8, 30], systems)
    sheet.title("AARD (%) by system")
    sheet.paragraph(
        "Green: the least AARD. Grey: the data do not determine the constants, so the fit holds only where "
        "measured. Blank: not fitted; the sheet Models says why.",
        "note",
        last=0,
    )
    rows: list[list[Value]] = []
    for system in systems:
        verdict = str(
            system.failure or Listed(["; ".join(map(name_of, system.winners("aard"))), *system.warnings], ". ")
        )
        aards = (system.results[model].aard if model in system.results else None for model in models)
        rows.append([system.label, system.n_points or None, verdict, *aards])
    headers = ["System", "Points", "Least AARD, or what is wrong", *map(name_of, models)]
    first = sheet.table(headers, rows, ["wrap", "integer", "wrap", *["percent"] * len(models)], freeze=True)
    sheet.worksheet.freeze_panes(first, 1)
    sheet.worksheet.autofilter(first - 1, 0, sheet.row - 1, len(headers) - 1)
    for row, (system, values) in enumerate(zip(systems, rows, strict=True), start=first):
        _mark_cells(sheet, row, 3, system, models)
        if system.failure or system.warnings:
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


def _constant_rows(systems: Sequence[BatchSystem]) -> Iterator[list[Value]]:
    for system in systems:
        for model, result in system.results.items():
            if result.status != SKIPPED:
                figures = result.aard, result.aicc, result.status, ", ".join(result.params)
                yield [system.label, name_of(model), *figures, *result.params.values()]


def write_constants(book: Book, systems: Sequence[BatchSystem]) -> None:
    most = max(len(result.params) for system in systems for result in system.results.values())
    sheet = book.sheet("Constants", [38, 30, 9, 9, 15, 30, *[15] * most])
    sheet.worksheet.fit_to_pages(2 if most > _CONSTANTS_ON_A_PAGE else 1, 0)
    sheet.worksheet.repeat_columns(0, 1)
    sheet.title("Constants")
    sheet.paragraph(
        "Best first by AICc within each system. A row's values, which hold 15 digits, are the params of the model's "
        "cell function. Copy the cells and not the digits shown, since rounded constants can be far off.",
        "note",
        last=1,
    )
    headers = ["System", "Model", "AARD (%)", "AICc", "Status", "Constants", *(f"Value {i + 1}" for i in range(most))]
    styles = ["wrap", "wrap", "percent", "2dp", "left", "wrap", *["constant"] * most]
    first = sheet.table(headers, _constant_rows(systems), styles, freeze=True)
    sheet.worksheet.autofilter(first - 1, 0, sheet.row - 1, len(headers) - 1)


def _span(system: BatchSystem, name: str) -> str:
    if system.data is None or name not in system.data.columns:
        return ""
    low, high = system.data.columns[name].min(), system.data.columns[name].max()
    return f"{low:g} to {high:g}" if high > low else f"{low:g}"


def write_systems(book: Book, systems: Sequence[BatchSystem]) -> None:
    sheet = book.sheet("Systems", [32, 14, 20, 8, 10, 18, 14, 40])
    sheet.title("Systems, and how they were read", "Constants hold only within these ranges.")
    rows = []
    for system in systems:
        data = system.data
        # A model's own messages stand once, on the sheet Models.
        fitted = [(find_model(model), result) for model, result in system.results.items() if result.status == OK]
        assumed = dict.fromkeys(one for model, result in fitted for one in result.messages if one not in model.messages)
        said = joined(system.failure, *system.notes, *assumed, data.citation if data else None)
        medium = ""
        if data is not None:
            medium = data.medium.describe(data.columns, data.solvents, data.cosolvent)
            medium += f" ({data.basis} fractions)" if data.basis else ""
            medium += "" if data.is_fraction else f"; {data.unit}"
        figures = [system.n_points or None, data.Mw if data else None, _span(system, "T"), _span(system, "P")]
        rows.append([system.label, system.source, medium, *figures, said.render()])
    headers = ["System", "File", "Solvent", "Points", "Mw (g/mol)", "T (K)", "P (bar)", "Notes"]
    sheet.table(headers, rows, ["wrap", "wrap", "wrap", "integer", "2dp", "left", "left", "wrap"], freeze=True)


def write_models(book: Book, systems: Sequence[BatchSystem]) -> None:
    sheet = book.sheet("Models", [24, 52, 34, 26, 24])
    sheet.title("Models")
    models = map(find_model, models_of(systems))
    rows = [[name_of(one.id), one.equation, one.citation, joined(*one.messages).render(), one.id] for one in models]
    sheet.table(["Model", "Equation", "Source", "Caution", "Model id"], rows, ["label wrap", *["wrap"] * 4])
    if causes := _not_fitted(systems):
        sheet.heading("Not fitted")
    for (cause, names), labels in causes.items():
        where = "; ".join(labels) if len(labels) <= _MOST_NAMED else counted(len(labels), "system")
        sheet.field(where, f"{'; '.join(names)}. {cause}")


def _not_fitted(systems: Sequence[BatchSystem]) -> dict[tuple[Listed, tuple[str, ...]], list[str]]:
    """The systems, by a cause and the models that it stopped, so that each cause is given once."""
    found: dict[tuple[Listed, tuple[str, ...]], list[str]] = {}
    for system in systems:
        by_cause: dict[Listed, list[str]] = {}
        for model, result in system.results.items():
            if result.status == SKIPPED:
                by_cause.setdefault(shared_cause(result.messages, find_model(model).name), []).append(model)
        for cause, models in by_cause.items():
            why = cause if models[1:] else Listed(system.results[models[0]].messages, " ")
            found.setdefault((why, tuple(map(name_of, models))), []).append(system.label)
    return found
