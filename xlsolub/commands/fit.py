"""xlsolub fit, and xlsolub models."""

import argparse
import json
from pathlib import Path

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_further_options, add_option_flag, add_overwrite, given_options
from xlsolub.errors import InputError
from xlsolub.files import check_workbook_target
from xlsolub.models.catalogue import MODELS
from xlsolub.reading.example import EXAMPLES
from xlsolub.reports.reporting import make_report


def add_commands(commands: Commands) -> None:
    fit = commands.add_parser("fit", help="fit a table of measurements, or a screen of solvents, and write a report")
    fit.add_argument("file", nargs="?", type=Path, help="a CSV, text or spreadsheet file")
    fit.add_argument("--example", nargs="?", const="co2", choices=list(EXAMPLES), help="fit built-in computed points")
    fit.add_argument("--model", help='report this model, or your own: "ln(y) = a + b*ln(rho) + c/T"')
    add_option_flag(fit, "units", "as in the table")
    fit.add_argument("--out", type=Path, metavar="REPORT.xlsx", help="write a report workbook")
    fit.add_argument("--json", action="store_true", help="print the result as JSON")
    add_option_flag(fit, "objective")
    add_option_flag(fit, "cosolvent")
    fit.add_argument("--solute", help='a built-in name, the molar mass, or properties: "Mw=180.2; Tc=762"')
    fit.add_argument("--sheet", help="the sheet to read")
    fit.add_argument("--name", help="the solute to take, where the file holds several")
    add_further_options(fit)
    add_overwrite(fit)
    fit.set_defaults(run=run_fit)
    commands.add_parser("models", help="list the models").set_defaults(run=run_models)


def run_fit(arguments: argparse.Namespace) -> None:
    if (arguments.example is None) == (arguments.file is None):
        raise InputError("Give a file to fit, or --example, but not both.")
    if arguments.out:
        check_workbook_target(arguments.out, [arguments.file] if arguments.file else [], arguments.overwrite)
    options = given_options(arguments) | ({"name": arguments.name} if arguments.name else {})
    source = arguments.file or EXAMPLES[arguments.example]()
    label = ", ".join(filter(None, [arguments.file.name, arguments.sheet])) if arguments.file else "computed example"
    report = make_report(source, arguments.solute, options, arguments.model, sheet=arguments.sheet, label=label)
    if arguments.out:
        report.write(arguments.out)
    if arguments.json:
        print(json.dumps(report.as_json(), indent=2, allow_nan=False))
        return
    print("\n".join(report.lines()))
    if arguments.out:
        print(f"\nReport written to {arguments.out}")


def run_models(_: argparse.Namespace) -> None:
    for model in MODELS.values():
        print(f"{model.id:<26}{model.family:<11}{model.name} ({', '.join(model.parameters) or 'no constants'})")
