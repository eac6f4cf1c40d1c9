"""xlsolub workbooks."""

import argparse
from pathlib import Path

from xlsolub.commands import Commands
from xlsolub.errors import InputError
from xlsolub.files import make_folder
from xlsolub.reports.templates import TEMPLATES, write_template


def add_commands(commands: Commands) -> None:
    workbooks = commands.add_parser("workbooks", help="write the template workbooks into a folder")
    workbooks.add_argument("folder", type=Path, metavar="FOLDER", help="made if it does not exist")
    workbooks.add_argument("--overwrite", action="store_true", help="also replace files that have been changed")
    workbooks.set_defaults(run=run_workbooks)


def run_workbooks(arguments: argparse.Namespace) -> None:
    from xlsolub.reports import no_install
    from xlsolub.reports.templates.parts.seal import is_untouched

    folder: Path = arguments.folder
    titles = TEMPLATES | {no_install.NAME: no_install.TITLE}
    paths = {name: folder / f"{name}.xlsx" for name in titles}
    changed = [path.name for path in paths.values() if path.exists() and not is_untouched(path)]
    if changed and not arguments.overwrite:
        raise InputError(
            f"{folder} already holds {', '.join(changed)}, with what may be your own work, so nothing was written. "
            "Choose another folder, or add --overwrite to lose that work."
        )
    make_folder(folder)
    for name, path in paths.items():
        if name in TEMPLATES:
            write_template(name, path)
        else:
            no_install.write_no_install(path)
        print(f"{path}  {titles[name]}")
