"""What the ribbon's buttons decide. VBA gathers the arguments and carries out the reply."""

import functools
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import NamedTuple, ParamSpec
from urllib.parse import unquote

from xlsolub.cells import as_grid, is_blank, plain_number, without_blank_tail
from xlsolub.errors import InputError, counted
from xlsolub.hosts.excel.values import shortened
from xlsolub.models.catalogue import MODELS
from xlsolub.options import pairs_in_text
from xlsolub.properties.solute import checked_number, make_solute

_P = ParamSpec("_P")
_LONGEST_DIALOG = 1000  # VBA's dialogs cut their text at about 1,024 characters
_SOLUTE_QUESTION = (
    "Solute (optional): a built-in name, its molar mass in g/mol, or properties such as\n"
    "Mw=180.2; Tc=762; Pc=32.8; omega=0.82; Vs=129\n\n"
    "Models that need what is not given are skipped, and the report says so."
)
_OPTIONS_QUESTION = "Options (optional), such as\nobjective=aard; weighted=yes; P_unit=MPa"
_MODEL_QUESTION = "Which model? Type its id, or your own equation, such as\nln(y) = a + b*ln(rho) + c/T"
_ROWS_OF_A_SHEET = 1_048_576  # fewer in compatibility mode, which an unsaved workbook's name does not show
# An .xls has too few rows to take our sheets, and saving a .csv would put the report in place of the data.
_TAKES_NO_SHEETS = re.compile(r"\.(xls|xlt|csv|tsv|txt|prn|dat|dif|slk|dbf|ods|xml|html?|mht)$", re.IGNORECASE)

_last_answers: dict[tuple[str, str, str], dict[str, str]] = {}
_folders: list[Path] = []


class Reply(NamedTuple):
    path: str = ""  # a workbook to open
    first_sheet: str = ""  # if given, the workbook's sheets join the user's, and this one is shown
    message: str = ""


def _replying(work: Callable[_P, Reply]) -> Callable[_P, list[str]]:
    @functools.wraps(work)
    def reply(*arguments: _P.args, **named: _P.kwargs) -> list[str]:
        try:
            return list(work(*arguments, **named))
        except InputError as error:
            message = str(error)
        except Exception as error:  # VBA would take it for a dead server
            message = f"xlsolub has a fault here ({type(error).__name__}: {error}). Please report it."
        discard_files()
        return list(Reply(message=shortened(message, _LONGEST_DIALOG)))

    return reply


def _new_file(name: str) -> Path:
    _folders.append(Path(tempfile.mkdtemp(prefix="xlsolub-")))
    return _folders[-1] / f"{name}.xlsx"


def discard_files() -> str:
    """Remove the workbooks written so far, which Excel has now copied."""
    while _folders:
        shutil.rmtree(_folders.pop(), ignore_errors=True)
    return ""


def fit_questions(scope: str, book: str, sheet: str, origin: str, Mw: object = None) -> list[list[str]]:
    """Each question, with the answer last given for this same table. `Mw` is what a template's own cell holds."""
    questions = {"solute": _SOLUTE_QUESTION, "options": _OPTIONS_QUESTION}
    if (typed := plain_number(Mw)) is not None:
        questions["solute"] += f" The molar mass on this sheet, {typed:g}, is used."
    if scope == "one":
        questions["model"] = shortened(f"{_MODEL_QUESTION}\n\n{', '.join(MODELS)}", _LONGEST_DIALOG)
    last = _last_answers.get((book, sheet, origin), {})
    return [[question, last.get(name, "")] for name, question in questions.items()]


@_replying
def fit(
    block: object,
    areas: int,
    book: str,
    sheet: str,
    origin: str,
    sheet_names: str,
    protected: bool,
    solute: str,
    options: str,
    model: str | None,
    sheet_rows: int = _ROWS_OF_A_SHEET,
    Mw: object = None,
) -> Reply:
    """Fit the block whose top-left cell is `origin`, and write the report. `model` is None if it was not asked."""
    from xlsolub.reports.reporting import make_report

    _last_answers[book, sheet, origin] = {"solute": solute, "options": options, "model": model or ""}
    if areas > 1:
        raise InputError("The selection is in several pieces. Select one block of cells, with its header row.")
    cells = without_blank_tail(as_grid(block))
    if not cells:
        raise InputError("The selection is empty. Select your table of measurements, or click a cell inside it.")
    if model is not None and not model.strip():
        raise InputError("No model was named. Type one, such as chrastil, or use Fit selection to rank them all.")
    known = make_solute(solute).with_data_mw(None if is_blank(Mw) else checked_number("Mw", Mw))
    corner = origin.replace("$", "")
    report = make_report(
        cells, known, pairs_in_text(options), model, sheet=sheet, origin=corner, label=f"{book}, {sheet}, {corner}"
    )
    path = _new_file("Solubility report")
    names = report.write(path, sheet_names.split("/"))
    if protected or sheet_rows < _ROWS_OF_A_SHEET or _TAKES_NO_SHEETS.search(book):
        cause = "its structure is protected" if protected else "that kind of file cannot keep it"
        return Reply(str(path), message=f"The report is in a new workbook, and not in {book}, because {cause}.")
    return Reply(str(path), names[0])


@_replying
def new_from_template(template: str) -> Reply:
    from xlsolub.reports.templates import TEMPLATES, write_template

    if template not in TEMPLATES:
        raise InputError(f"There is no template {template!r}. Run the installer again to bring the ribbon up to date.")
    path = _new_file(template)
    write_template(template, path)
    return Reply(str(path))


@_replying
def check_installation() -> Reply:
    from xlsolub.hosts.selftest import write_self_test

    path = _new_file("xlsolub self-test")
    write_self_test(path, with_steps=True)
    return Reply(str(path))


def links_to_repair(links: object, addin: str) -> list[object]:
    """A message, whether to recalculate, and then each link that names another copy of the add-in."""
    stale = [
        link
        for link in as_grid(links)[0]
        if isinstance(link, str)
        and link.lower() != addin.lower()
        and re.fullmatch(r"xlsolub\b.*\.xlam", PureWindowsPath(unquote(link)).name, re.IGNORECASE)
    ]
    if not stale:
        return ["This workbook has no links to another copy of xlsolub.", False]
    return [
        f"Pointed {counted(len(stale), 'link')} at your copy of xlsolub. Save the workbook to keep that.",
        True,
        *stale,
    ]
