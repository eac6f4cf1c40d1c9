"""xlsolub lookup."""

import argparse
import textwrap
import warnings

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_option_flag
from xlsolub.errors import ExtrapolationWarning, InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.cosolvent import with_cosolvent
from xlsolub.fitting.predictors.library import describe_source, lookup
from xlsolub.learned.co2.library import entries
from xlsolub.presentation.cosolvent_lines import USUAL_FRACTION
from xlsolub.units import Units, units_for

_WIDTH = 110


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("lookup", help="a solute's solubility in CO2 from the library, with no data")
    parser.add_argument("name", nargs="*", metavar="NAME", help="a name, CAS number or InChIKey; with none, list all")
    parser.add_argument("--at", nargs=2, action="append", metavar=("T", "P"), help="a state to estimate; may repeat")
    add_option_flag(parser, "units", "K, bar and mole fraction")
    parser.add_argument("--cosolvent", metavar="NAME", help="estimate with this cosolvent, such as ethanol")
    parser.add_argument("--fraction", help=f'of the cosolvent, such as "3 wt%%" (default: {USUAL_FRACTION} by mole)')
    parser.set_defaults(run=run_lookup)


def run_lookup(arguments: argparse.Namespace) -> None:
    if not arguments.name:
        if arguments.at:
            raise InputError("Name the solute to estimate, as in: xlsolub lookup caffeine --at 323 250")
        print("\n".join(f"{entry.cas:<13}{entry.name}" for entry in entries()))
        return
    if arguments.fraction and not arguments.cosolvent:
        raise InputError("--fraction needs the cosolvent's name too, as in --cosolvent ethanol.")
    pure = lookup(" ".join(arguments.name))
    entry, fit = pure.entry, with_cosolvent(pure, {"cosolvent": arguments.cosolvent})
    units = units_for(fit, arguments.units)
    x = units.read("x_cosolvent", arguments.fraction or USUAL_FRACTION, "--fraction") if fit.cosolvent else 0.0
    rows = _estimates(fit, units, arguments.at, x, bool(entry.suspicion))
    added = f" with {100 * x:.3g} mol% of {fit.cosolvent.name}" if fit.cosolvent else ""
    print(
        ", ".join(filter(None, (entry.name, entry.cas and f"CAS {entry.cas}", f"{entry.Mw:g} g/mol", entry.inchikey)))
    )
    print(f"\nSolubility in CO2{added}, as {units.unit}:", *rows, "", sep="\n")
    for source in entry.sources:
        _say(f"Source: {units.render(describe_source(source))}. {source.reference}. {source.note}")
    _say(f"Scatter: the constants miss the sources' points by {entry.aard:.2g}% on average.")
    _say(f"Note: {pure.caveat}")
    for message in fit.messages:
        if message not in pure.messages:
            _say(f"Warning: {units.render(message)}")


def _say(sentences: str) -> None:
    print(textwrap.fill(sentences, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False))


def _estimates(fit: Fit, units: Units, asked: list[list[str]] | None, x: float, is_suspect: bool) -> list[str]:
    """Lines for the states asked, or else for some that span the measured range."""
    if asked:
        T, P = ([units.show(name, units.read(name, state[i])) for state in asked] for i, name in enumerate("TP"))
    else:
        T, P = (units.show(name, fit.domain.states[name]).tolist() for name in "TP")
        P = [float(f"{one:.3g}") for one in P]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ExtrapolationWarning)  # each line says so instead
        ends = fit.interval(T, P, units=units, x_cosolvent=x)
        values = zip(T, P, fit.predict(T, P, units=units, x_cosolvent=x), *ends, strict=True)
    headings = f"T ({units.name('T')})", f"P ({units.name('P')})", "Estimate", "95% low", "95% high"
    width = max(12, *(len(heading) + 2 for heading in headings))
    lines = ["".join(heading.rjust(width) for heading in headings)]
    for row, flag in zip(values, fit.without_cosolvent.flags(T, P, units=units), strict=True):
        cells = [f"{value:.6g}" for value in row[:2]] + [f"{y:.3g}" if y > 0 else "none" for y in row[2:]]
        note = "suspect" if is_suspect else flag
        lines.append("".join(cell.rjust(width) for cell in cells) + (f"   {note}" if note else ""))
    return lines
