"""Writing a file whole or not at all, and never over a user's work."""

import shutil
import uuid
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from xlsolub.errors import InputError

# Every workbook is written with this author and date. A spreadsheet program that saves it puts its own date there.
AUTHOR, WRITTEN = "xlsolub", datetime(2026, 1, 1, tzinfo=UTC)


def is_as_written(workbook: Path) -> bool:
    """Whether xlsolub wrote a workbook, and nobody has saved it since."""
    try:
        with zipfile.ZipFile(workbook) as archive, archive.open("docProps/core.xml") as part:
            properties = part.read(10_000).decode()
    except Exception:  # whatever cannot be unzipped is not ours
        return False
    marks = f">{AUTHOR}</cp:lastModifiedBy>", f">{WRITTEN:%Y-%m-%dT%H:%M:%SZ}</dcterms:modified>"
    return all(mark in properties for mark in marks)


def _is_open(target: Path) -> bool:
    """By the lock files of Excel and of LibreOffice."""
    return any(target.with_name(name).exists() for name in (f"~${target.name}", f".~lock.{target.name}#"))


def _check_place(target: Path) -> None:
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")


def _cannot_write(target: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError):
        return InputError(f"Cannot write {target}. If it is open in Excel, close it; or choose another name or folder.")
    return InputError(f"Cannot write {target}: {error.strerror or error}.")


def check_workbook_target(target: Path, inputs: Iterable[Path] = (), overwrite: bool = False) -> None:
    """Raise before the work, which can take minutes, if the result could not or must not go to `target`."""
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"The result is an Excel workbook, so {target} must end in .xlsx.")
    try:
        _check_place(target)
        if target.exists():
            if any(source.exists() and target.samefile(source) for source in inputs):
                raise InputError(f"{target} is the input file, which is never written to. Choose another name.")
            if _is_open(target):
                raise InputError(f"{target} is open in a spreadsheet program. Close it, or choose another name.")
            if not (overwrite or is_as_written(target) or target.stat().st_size == 0):
                raise InputError(
                    f"{target} exists and may hold your own work, so it was left alone. Choose another name, or add "
                    "--overwrite to replace it."
                )
            target.open("r+b").close()
    except OSError as error:
        raise _cannot_write(target, error) from error


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror or error}.") from error


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a scratch path beside `target`, which takes its place only if the block succeeds."""
    real = target.resolve()  # a link stays a link
    scratch = real.parent / f".{uuid.uuid4().hex[:12]}{target.suffix}"
    try:
        _check_place(target)
        yield scratch
        if real.exists():
            shutil.copymode(real, scratch)
        scratch.replace(real)
    except OSError as error:
        raise _cannot_write(target, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
