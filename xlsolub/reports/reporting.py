"""From a table to its report. The command line and the ribbon both come here, and so report alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError
from xlsolub.models.catalogue import is_equation
from xlsolub.options import split_reading_options
from xlsolub.problem import make_problem, model_key
from xlsolub.properties.solute import make_solute
from xlsolub.reading import Source, find_sets
from xlsolub.reading.screens import screen_in
from xlsolub.reports.analysis import Analysis, analyse
from xlsolub.reports.terminal import terminal_lines
from xlsolub.units import spelling


class Report(Protocol):
    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        """Write the workbook, and return its sheets' names, which avoid those `taken`. The first is the one to show."""

    def lines(self) -> list[str]: ...

    def as_json(self) -> dict[str, object]: ...


@dataclass(frozen=True)
class FitReport:
    analysis: Analysis

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        from xlsolub.reports.report import write_report

        return write_report(path, self.analysis, taken)

    def lines(self) -> list[str]:
        return terminal_lines(self.analysis)

    def as_json(self) -> dict[str, object]:
        return self.analysis.as_json()


def _screen(
    source: Source, solute: object, options: Mapping[str, object], sheet: str | None, origin: str | None
) -> list[DataSet] | None:
    """The table's sets, if they are one solute's in several solvents. `name` may pick the solute."""
    reading = {"origin": origin, **split_reading_options(options)[0]}
    name = reading.pop("name", None)
    found = find_sets(source, sheet, make_solute(solute).Mw, **reading)
    return screen_in([one for one in found if name is None or spelling.key(one.solute or "") == spelling.key(name)])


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
    """The report of a fit or, for one solute in several solvents, of a screen. `label` says where the table is.

    `options` may hold `units`; the table's serve for any that it does not name.
    """
    key = model_key(model)  # a slip in its name is told before any in the table
    given = dict(options or {})
    named = [given.pop(name) for name in list(given) if name.strip().lower() == "units"]
    units = ", ".join(map(str, named)) or None
    try:
        problem = make_problem(source, solute, given, sheet=sheet, origin=origin)
    except InputError:
        if key or not (sets := _screen(source, solute, given, sheet, origin)):
            raise
        from xlsolub.reports.screen_report import ScreenReport

        return ScreenReport(sets, solute, given, units, label)
    if key and is_equation(key):
        # It is held against the others.
        rivals = problem.options.models or problem.points.medium.families
        problem = replace(problem, options=replace(problem.options, models=(*rivals, key)))
    return FitReport(analyse(problem, model, units, label))
