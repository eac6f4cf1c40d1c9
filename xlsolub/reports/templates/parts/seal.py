"""A digest inside each template, which tells an untouched copy of any version from one that a user has saved."""

import hashlib
import zipfile
from pathlib import Path

from xlsolub.reports.workbook.book import Book

_PROPERTIES, _PLACEHOLDER = "docProps/custom.xml", "0" * 64


def _parts(path: Path) -> dict[zipfile.ZipInfo, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {member: archive.read(member) for member in archive.infolist()}


def _digest(parts: dict[zipfile.ZipInfo, bytes]) -> bytes:
    content = b"".join(raw for member, raw in parts.items() if member.filename != _PROPERTIES)
    return hashlib.sha256(content).hexdigest().encode()


def reserve(book: Book) -> None:
    book.workbook.set_custom_property("xlsolub digest", _PLACEHOLDER)


def apply(path: Path) -> None:
    parts = _parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for member, raw in parts.items():
            sealed = raw.replace(_PLACEHOLDER.encode(), _digest(parts)) if member.filename == _PROPERTIES else raw
            archive.writestr(member, sealed, zipfile.ZIP_DEFLATED)


def is_untouched(path: Path) -> bool:
    try:
        parts = _parts(path)
    except Exception:  # whatever cannot be unzipped is not ours to replace
        return False
    return any(member.filename == _PROPERTIES and _digest(parts) in raw for member, raw in parts.items())
