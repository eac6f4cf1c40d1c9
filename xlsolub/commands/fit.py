"""xlsolub fit, and xlsolub models."""

import argparse
import json
import math
import textwrap
from pathlib import Path

from xlsolub.commands import Commands
from xlsolub.errors import InputError
from xlsolub.files import check_workbook_target
from xlsolub.fitting.describing import describe_data
from xlsolub.fitting.problem import make_problem
from xlsolub.models.catalogue import MODELS
from xlsolub.options import OBJECTIVES, pairs_in_text
from xlsolub.reading.example import EXAMPLES
from xlsolub.reports.analysis import Analysis, analyse

_ROWS_SHOWN = 8


def add_commands(commands: Commands) -> None:
    fit = commands.add_parser("fit", help="rank the models on a table of measurements, and write a report")
    fit.add_argument("file", nargs="?", type=Path, help="a CSV, text or spreadsheet file")
    fit.add_argument("--example", nargs="?", const="co2", choices=list(EXAMPLES), help="fit built-in computed points")
    fit.add_argument("--model", help="report this model in place of the best-ranked one")
    fit.add_argument("--out", type=Path, metavar="REPORT.xlsx", help="write a report workbook")
    fit.add_argument("--json", action="store_true", help="print the result as JSON")
    fit.add_argument("--objective", choices=list(OBJECTIVES), help="what to minimise (default: log)")
    fit.add_argument("--solute", help='a built-in name, the molar mass, or properties: "Mw=180.2; Tc=762"')
    fit.add_argument("--sheet", help="the sheet to read")
    fit.add_argument("--name", help="the solute to take, where the file holds several")
    fit.add_argument("--options", default="", help='further options: "weighted=yes; P_unit=MPa"')
    fit.set_defaults(run=run_fit)
    commands.add_parser("models", help="list the models").set_defaults(run=run_models)


def run_fit(arguments: argparse.Namespace) -> None:
    if (arguments.example is None) == (arguments.file is None):
        raise InputError("Give a file to fit, or --example, but not both.")
    if arguments.out:
        check_workbook_target(arguments.out, [arguments.file] if arguments.file else [])
    flags = {"name": arguments.name, "objective": arguments.objective}
    options = pairs_in_text(arguments.options) | {key: value for key, value in flags.items() if value}
    source = arguments.file or EXAMPLES[arguments.example]()
    analysis = analyse(make_problem(source, arguments.solute, options, sheet=arguments.sheet), arguments.model)
    if arguments.out:
        from xlsolub.reports.report import write_report

        write_report(arguments.out, analysis)
    if arguments.json:
        print(json.dumps(analysis.as_json(), indent=2, allow_nan=False))
        return
    print("\n".join(_summary_lines(analysis)))
    if arguments.out:
        print(f"\nReport written to {arguments.out}")


def _figure(value: str | float, width: int) -> str:
    number = float(value)
    return f"{'-' if math.isnan(number) else '>9999' if number > 9999 else f'{number:.4g}':>{width}}"


def _wrapped(label: str, sentences: list[str]) -> list[str]:
    return [textwrap.fill(f"{label}: {sentence}", 100, subsequent_indent="  ") for sentence in sentences]


def _summary_lines(analysis: Analysis) -> list[str]:
    fit = analysis.equation
    lines = [describe_data(analysis.problem.points), *_wrapped("Note", fit.data.plain_notes), ""]
    lines.append(f"{'model':<26}{'AARD %':>8}{'AICc':>9}{'constants':>11}{'left-out AARD %':>17}  status")
    for entry in analysis.ranking[:_ROWS_SHOWN]:
        row = entry.row(left_out=entry.fit is not None and entry.fit.n_points <= 200)
        figures = zip(("aard", "aicc", "n_parameters", "aard_left_out_points"), (8, 9, 11, 17), strict=True)
        lines.append(f"{entry.model.id:<26}{''.join(_figure(row[n], w) for n, w in figures)}  {entry.status}")
    if len(analysis.ranking) > _ROWS_SHOWN:
        lines.append(f"... and {len(analysis.ranking) - _ROWS_SHOWN} more, in the report or with --json")
    lines += ["", f"{fit.name}, AARD {fit.aard:.3g}%: {fit.equation_text}"]
    for name, value in fit.params.items():
        lines.append(f"  {name:<8}= {value:<24.15g}{fit.remark_on(name) or f'+/- {fit.standard_errors[name]:.2g}'}")
    return lines + _wrapped("Warning", analysis.warnings)


def run_models(_: argparse.Namespace) -> None:
    for model in MODELS.values():
        print(f"{model.id:<26}{model.family:<11}{model.name} ({', '.join(model.parameters) or 'no constants'})")
