"""xlsolub batch, and xlsolub import."""

import argparse
import glob
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_further_options, add_option_flag, add_overwrite, given_options
from xlsolub.dataset import DataSet
from xlsolub.design.correlation.fits import series_models
from xlsolub.design.correlation.series import SeriesTable, check_one_solute, series_of
from xlsolub.errors import InputError, counted, suggestion
from xlsolub.files import check_workbook_target
from xlsolub.fitting.solvent_mixtures import data_on_basis
from xlsolub.models.catalogue import select_models
from xlsolub.options import Options, make_options, split_reading_options
from xlsolub.presentation.comparison import BatchSystem, fit_system, name_of, standings
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.reading import find_sets
from xlsolub.reading.found import ReadResult, numbered
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.thermoml import is_thermoml, thermoml_sets
from xlsolub.reports.correlation import CorrelationReport
from xlsolub.units.spelling import key

_TABLES = (".csv", ".tsv", ".txt", ".tex", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_LINES_SHOWN = 5


def add_commands(commands: Commands) -> None:
    batch = commands.add_parser("batch", help="fit every solute in one or many files, and compare the models")
    batch.add_argument("files", nargs="+", metavar="FILE", help="tables, ThermoML files, or folders of them")
    batch.add_argument("--out", type=Path, required=True, metavar="BOOK.xlsx", help="the workbook to write")
    add_option_flag(batch, "models")
    add_option_flag(batch, "objective")
    batch.add_argument("--solute", help='properties, where the files hold one solute: "Mw=180.2; Tm=440; Hfus=27"')
    batch.add_argument("--sheet", help="the sheet to read in each workbook (default: all)")
    add_further_options(batch)
    add_overwrite(batch)
    batch.set_defaults(run=run_batch)
    thermoml = commands.add_parser("import", help="list the solubilities in CO2 in ThermoML files, or save them")
    thermoml.add_argument("files", nargs="+", metavar="SOURCE", help="ThermoML files, a folder, or the archive's .tgz")
    thermoml.add_argument("--solute", action="append", help="keep solutes with this in a name; may be repeated")
    thermoml.add_argument("--out", type=Path, metavar="BOOK.xlsx", help="write the sets to a workbook, ready to fit")
    add_overwrite(thermoml)
    thermoml.set_defaults(run=run_import)


def _is_scratch(path: Path) -> bool:
    """Excel keeps a ~$ file beside each open workbook."""
    return path.name.startswith(("~$", "."))


def _paths(patterns: Sequence[str]) -> list[Path]:
    """Windows leaves * for the program to expand."""
    paths: list[Path] = []
    for pattern in patterns:
        wild = pattern.replace("[", "[[]")  # on Windows a bracket is only part of a name
        matches = sorted(glob.glob(wild)) if "*" in pattern or "?" in pattern else []  # noqa: PTH207
        paths += [path for path in map(Path, matches) if not _is_scratch(path)] or [Path(pattern)]
    return list(dict.fromkeys(paths))


def _sources(paths: Sequence[Path]) -> Iterator[Path]:
    """A folder stands for the tables in it, and for its ThermoML files."""
    for path in paths:
        tables = []
        if is_thermoml(path) and path.is_dir():
            files = sorted(path.glob("*"))
            tables = [file for file in files if file.suffix.lower() in _TABLES and not _is_scratch(file)]
        yield from tables
        if not tables or any(path.rglob("*.xml")):
            yield path


def _all_sets(paths: Sequence[Path], sheet: str | None, reading: dict[str, Any]) -> list[tuple[str, ReadResult]]:
    sources, found = [], []
    for path in paths:
        try:
            sets = find_sets(path, sheet, **reading)
        except InputError as error:
            sets = [ReadResult("", error)]
        sources += [path.name] * len(sets)
        found += [ReadResult(one.label or path.stem, one.outcome, solute=one.solute) for one in sets]
    return list(zip(sources, numbered(found), strict=True))


def _correlation(found: Sequence[ReadResult], solute: Solute, options: Options) -> CorrelationReport | None:
    """Of every series in a liquid. A set that cannot be used has its reason in the batch's own tables."""
    models = tuple(model.id for model in series_models(options.models))
    own, series = replace(options, models=models, terms=None), []
    for one in found if models or not options.models else ():
        with suppress(InputError):
            series += series_of(data_on_basis(one.data(), options), solute, own, one.label)
    with suppress(InputError):
        return CorrelationReport(SeriesTable(series, own), None)
    return None


def run_batch(arguments: argparse.Namespace) -> None:
    from tqdm import tqdm

    from xlsolub.reports.batch import write_batch

    paths = list(_sources(_paths(arguments.files)))
    check_workbook_target(arguments.out, paths, arguments.overwrite)
    reading, given = split_reading_options(given_options(arguments))
    if "name" in reading:
        raise InputError("batch fits every solute, so it takes no name. Use 'xlsolub fit' for one.")
    options = make_options(given)
    # A mistake in the options is the same for every file, and is refused once.
    select_models(options.models)
    Overrides(**reading)
    sets = _all_sets(paths, arguments.sheet, reading)
    solute = make_solute(arguments.solute)
    check_one_solute([one for _, one in sets], solute)
    systems = [
        fit_system(source, one, given, solute) for source, one in tqdm(sets, "Fitting", unit=" systems", leave=False)
    ]
    correlation = _correlation([one for _, one in sets], solute, options)
    if all(system.failure for system in systems):
        raise InputError(f"Nothing could be fitted. {systems[0].label}: {systems[0].failure}")
    write_batch(arguments.out, systems, options, correlation)
    print("\n".join(_batch_lines(systems)))
    if correlation:
        print(f"\nIn liquids: {correlation.summary} The sheet Correlation begins their tables.")
    print(f"\nWorkbook written to {arguments.out}")


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    ")


def _batch_lines(systems: Sequence[BatchSystem]) -> Iterator[str]:
    from xlsolub.reports.batch.tables import MEDIA, by_family
    from xlsolub.reports.terminal import model_column

    failed = [system for system in systems if system.failure]
    yield f"Fitted {len(systems) - len(failed)} of {counted(len(systems), 'system')}."
    remarks = [f"{system.label} was not fitted. {system.failure}" for system in failed]
    remarks += [f"{system.label}: {warning}" for system in systems for warning in system.warnings]
    yield from map(_wrapped, remarks[:_LINES_SHOWN])
    if len(remarks) > _LINES_SHOWN:
        yield f"  ... and {len(remarks) - _LINES_SHOWN} more, in the workbook"
    for family, members in by_family(systems).items():
        yield f"\nMean AARD (%) of the best models in {MEDIA[family]}"
        yield f"{model_column('Model')}{'systems':>8}{'on common':>11}{'by system':>11}{'by point':>10}{'wins':>6}"
        for row in standings(members)[0][:_LINES_SHOWN]:
            means = f"{row.mean_of_common:>11.3g}{row.mean_by_system:>11.3g}{row.mean_by_point:>10.3g}"
            yield f"{model_column(name_of(row.model))}{row.n_systems:>8}{means.replace('nan', '  -')}{row.wins_aard:>6}"


def _of_solutes(found: Sequence[ReadResult], wanted: Sequence[str]) -> list[ReadResult]:
    names = [[key(alias).partition(" in co2 + ")[0] for alias in one.aliases] for one in found]
    for text in wanted:
        if not any(key(text) in name for own in names for name in own):
            hint = suggestion(text, (name for own in names for name in own))
            raise InputError(f"No solute has {text!r} in its name.{hint} Leave out --solute to list them all.")
    return [one for one, own in zip(found, names, strict=True) if any(key(t) in name for t in wanted for name in own)]


def _import_lines(number: int, one: ReadResult) -> Iterator[str]:
    from xlsolub.reports.imported import other_names

    data = one.outcome
    if isinstance(data, InputError):
        yield from (f"{number}. {one.label}", _wrapped(f"Not imported. {data}"))
        return
    T, P = data.columns["T"], data.columns["P"]
    ranges = f"{T.min():g} to {T.max():g} K, {P.min():g} to {P.max():g} bar"
    yield f"{number}. {one.label}: {counted(len(data), 'point')}, {ranges}{f', Mw {data.Mw:.2f}' if data.Mw else ''}"
    others = [] if data.cosolvent else other_names(one)
    also = [f"Also called {'; '.join(others)}."] if others else []
    yield from map(_wrapped, [*also, data.citation or "No citation.", *data.source_errors])


def run_import(arguments: argparse.Namespace) -> None:
    paths = _paths(arguments.files)
    if arguments.out:
        check_workbook_target(arguments.out, paths, arguments.overwrite)
    found = []
    for path in paths:
        try:
            found += thermoml_sets(path)
        except InputError as error:
            if len(paths) == 1:
                raise
            found.append(ReadResult(path.name, error))
    if arguments.solute:
        found = _of_solutes(found, arguments.solute)
    if not any(isinstance(one.outcome, DataSet) for one in found):
        raise InputError(f"No set can be imported. {found[0].label}: {found[0].outcome}")
    for number, one in enumerate(found, start=1):
        print("\n".join(_import_lines(number, one)))
    if arguments.out:
        from xlsolub.reports.imported import write_imported

        write_imported(arguments.out, found)
        print(f"\nWorkbook written to {arguments.out}")
