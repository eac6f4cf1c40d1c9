"""xlsolub lookup."""

import argparse
import textwrap
import warnings

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_option_flag
from xlsolub.errors import ExtrapolationWarning, InputError
from xlsolub.fitting.predictors.library import LibraryFit, describe_source, lookup
from xlsolub.learned.co2.library import entries
from xlsolub.units import Units, units_for

_WIDTH = 110


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("lookup", help="a solute's solubility in CO2 from the library, with no data")
    parser.add_argument("name", nargs="*", metavar="NAME", help="a name, CAS number or InChIKey; with none, list all")
    parser.add_argument("--at", nargs=2, action="append", metavar=("T", "P"), help="a state to estimate; may repeat")
    add_option_flag(parser, "units", "K, bar and mole fraction")
    parser.set_defaults(run=run_lookup)


def run_lookup(arguments: argparse.Namespace) -> None:
    if not arguments.name:
        if arguments.at:
            raise InputError("Name the solute to estimate, as in: xlsolub lookup caffeine --at 323 250")
        print("\n".join(f"{entry.cas:<13}{entry.name}" for entry in entries()))
        return
    fit = lookup(" ".join(arguments.name))
    entry, units = fit.entry, units_for(fit, arguments.units)
    rows = _estimates(fit, units, arguments.at)
    print(
        ", ".join(filter(None, (entry.name, entry.cas and f"CAS {entry.cas}", f"{entry.Mw:g} g/mol", entry.inchikey)))
    )
    print(f"\nSolubility in CO2, as {units.unit}:", *rows, "", sep="\n")
    for source in entry.sources:
        _say(f"Source: {units.render(describe_source(source))}. {source.reference}. {source.note}")
    _say(f"Scatter: the constants miss the sources' points by {entry.aard:.2g}% on average.")
    _say(f"Note: {fit.caveat}")


def _say(sentences: str) -> None:
    print(textwrap.fill(sentences, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False))


def _estimates(fit: LibraryFit, units: Units, asked: list[list[str]] | None) -> list[str]:
    """Lines for the states asked, or else for some that span the measured range."""
    if asked:
        T, P = ([units.show(name, units.read(name, state[i])) for state in asked] for i, name in enumerate("TP"))
    else:
        T, P = (units.show(name, fit.domain.states[name]).tolist() for name in "TP")
        P = [float(f"{one:.3g}") for one in P]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ExtrapolationWarning)  # each line says so instead
        values = zip(T, P, fit.predict(T, P, units=units), *fit.interval(T, P, units=units), strict=True)
    headings = f"T ({units.name('T')})", f"P ({units.name('P')})", "Estimate", "95% low", "95% high"
    lines = ["".join(f"{heading:>12}" for heading in headings)]
    for row, flag in zip(values, fit.flags(T, P, units=units), strict=True):
        cells = [f"{value:.6g}" for value in row[:2]] + [f"{y:.3g}" if y > 0 else "none" for y in row[2:]]
        note = "suspect" if fit.entry.suspicion else flag
        lines.append("".join(f"{cell:>12}" for cell in cells) + (f"   {note}" if note else ""))
    return lines
