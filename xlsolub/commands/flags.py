"""Flags that stand for options. Their help and checks are those of the options' declarations."""

import argparse

from xlsolub.options import OPTIONS, pairs_in_text


def add_option_flag(parser: argparse.ArgumentParser, name: str, default: str = "") -> None:
    """`default` is for the help, where the command has one of its own."""
    described = OPTIONS[name].help + (f" (default: {default})" if default else "")
    parser.add_argument(f"--{name}", help=described[0].lower() + described[1:].replace("%", "%%"))


def add_further_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--options", default="", help='further options: "weighted=yes; P_unit=MPa"')


def add_overwrite(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="also replace a file that may hold your own work")


def given_options(arguments: argparse.Namespace) -> dict[str, object]:
    """Those of --options, and then of their own flags."""
    flags = {name: value for name, value in vars(arguments).items() if name in OPTIONS and value}
    return pairs_in_text(arguments.options) | flags
