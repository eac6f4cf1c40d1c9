"""From a table to its report. The command line and the ribbon both come here, and so report alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from xlsolub.dataset import MOLE_FRACTION, DataSet
from xlsolub.design.correlation.fits import series_models
from xlsolub.design.correlation.series import SeriesTable, series_of, series_table
from xlsolub.errors import InputError
from xlsolub.messages import joined
from xlsolub.models.catalogue import MODELS, is_equation
from xlsolub.options import Options, make_options, split_reading_options, take_option
from xlsolub.problem import make_problem, model_key
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.reading import Source, find_sets
from xlsolub.reading.found import ReadResult, choose
from xlsolub.reading.screens import is_screen, screen_in
from xlsolub.reports.correlation import CorrelationReport
from xlsolub.units import spelling

if TYPE_CHECKING:
    from xlsolub.reports.analysis import Analysis


class Report(Protocol):
    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        """Write the workbook, and return its sheets' names, which avoid those `taken`. The first is the one to show."""

    def lines(self) -> list[str]: ...

    def as_json(self) -> dict[str, object]: ...


@dataclass(frozen=True)
class FitReport:
    analysis: "Analysis"

    @cached_property
    def _correlation(self) -> CorrelationReport | None:
        """Of a liquid's series. What chooses or holds the report's own equation does not apply to them."""
        problem = self.analysis.problem
        options = Options(**{name: getattr(problem.options, name) for name in ("objective", "weighted", "energies")})
        table = SeriesTable(series_of(problem.data, problem.solute, options), options)
        return CorrelationReport.if_any(table, self.analysis.units)

    def crediting_its_tables(self) -> "FitReport":
        """With no warning that `energies` was ignored, if a model in the tables of the series takes it."""
        tables = self._correlation if "energies" in self.analysis.problem.options.given() else None
        if tables and any("energies" in model.own_options for model in tables.found.models):
            return FitReport(replace(self.analysis, also_used=frozenset({"energies"})))
        return self

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        from xlsolub.reports.report import write_report

        return write_report(path, self.analysis, taken, self._correlation)

    def lines(self) -> list[str]:
        from xlsolub.reports.terminal import terminal_lines

        more = (
            ["\nEach solvent or composition by itself", *self._correlation.table_lines()] if self._correlation else []
        )
        return [*terminal_lines(self.analysis), *more]

    def as_json(self) -> dict[str, object]:
        return self.analysis.as_json() | (self._correlation.tables_as_json() if self._correlation else {})


def _is_for_series(key: str | None) -> bool:
    return key is not None and (key in MODELS or is_equation(key)) and bool(series_models([key]))


def _takes_whole(key: str, data: DataSet) -> bool:
    """Whether a model for one series can be fitted to a set as it stands, with no parting and no change of unit."""
    return not data.medium.composition_varies and (MODELS[key].any_unit or data.unit == MOLE_FRACTION)


def _of_several_sets(
    found: Sequence[ReadResult], solute: Solute, options: Mapping[str, object], units: str | None, label: str
) -> Report | None:
    """A screen, with any curves; or the curves alone, of one solute in liquids that make no screen."""
    refusal = None
    if sets := screen_in(found):
        from xlsolub.reports.screen_report import ScreenReport

        try:
            return ScreenReport(sets, solute, options, units, label)
        except InputError as error:
            refusal = error
    readable = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    solutes = {data.name for data in sets or readable}
    if len(readable) > 1 and len(solutes) == 1 and all(data.medium.fractions for data in readable):
        table = series_table(found, solute, make_options(options))
        if refusal:
            why = joined("The solvents were not ranked, and no routes are given.", refusal.message)
            table = replace(table, reading=[why, *table.reading])
        if report := CorrelationReport.if_any(table, f"data, {units or ''}", label):
            return report
    if refusal:
        raise refusal
    return None


def make_report(
    source: Source,
    solute: object = None,
    options: Mapping[str, object] | None = None,
    model: str | None = None,
    *,
    sheet: str | None = None,
    origin: str | None = None,
    label: str = "",
) -> Report:
    """The report of a fit or a screen of solvents, of an extraction curve, or of given constants.

    `label` says where the table is.

    A model for one solvent is fitted to each solvent, or to each composition of a mixture.
    `options` may hold `units`; the table's serve for any that it does not name. In CO2 it may hold `x_cosolvent`.
    """
    given = dict(options or {})
    named = [given.pop(name) for name in list(given) if name.strip().lower() == "units"]
    units = ", ".join(map(str, named)) or None
    try:
        return _solubility_report(source, solute, given, model, units, sheet, origin, label)
    except InputError:
        from xlsolub.given import holds_equation
        from xlsolub.reading.curve import find_curve, holds_curve
        from xlsolub.reports.kinetics import KineticsReport

        if not holds_curve(source, sheet):
            if not holds_equation(source, sheet):
                raise
            from xlsolub.reports.constants import ConstantsReport

            return ConstantsReport(source, sheet, solute, given, model, units, label)
    return KineticsReport(find_curve(source, sheet, origin), model, given, units, label)


def _solubility_report(
    source: Source,
    solute: object,
    given: dict[str, object],
    model: str | None,
    units: str | None,
    sheet: str | None,
    origin: str | None,
    label: str,
) -> Report:
    key = model_key(model)  # a slip in its name is told before any in the table
    given = dict(given)
    x_cosolvent = take_option(given, "x_cosolvent")
    (reading, given), known = split_reading_options(given), make_solute(solute)
    name, for_series = reading.pop("name", None), given | ({"models": [key]} if key else {})
    if x_cosolvent is not None:
        for_series["x_cosolvent"] = x_cosolvent  # so that it is refused there
    found = find_sets(source, sheet, known.Mw, **{"origin": origin, **reading})
    try:
        data = choose(found, name, is_screen(found))
    except InputError:
        own = [one for one in found if name is None or spelling.key(one.solute or "") == spelling.key(name)]
        if (key and not _is_for_series(key)) or not (report := _of_several_sets(own, known, for_series, units, label)):
            raise
        return report
    if key and _is_for_series(key) and data.medium.fractions and not _takes_whole(key, data):
        table = series_table([ReadResult("", data)], known, make_options(for_series))
        return CorrelationReport(table, f"data, {units or ''}", label)
    problem = make_problem(data, known, given)
    if key and is_equation(key):
        # It is held against the others.
        rivals = problem.options.models or problem.points.medium.families
        problem = replace(problem, options=replace(problem.options, models=(*rivals, key)))
    from xlsolub.reports.analysis import analyse  # with all the CO2 design, which a screen does not need

    return FitReport(analyse(problem, model, units, label, x_cosolvent)).crediting_its_tables()
