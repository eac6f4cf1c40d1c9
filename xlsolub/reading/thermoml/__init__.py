"""ThermoML, the XML in which journals publish measured data: one file, a folder or the archive's .tgz."""

import gzip
import tarfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from xlsolub.errors import InputError
from xlsolub.reading.found import ReadResult, numbered
from xlsolub.reading.limits import LimitError, check_size
from xlsolub.reading.sources.loading import file_bytes
from xlsolub.reading.thermoml.document import parse_document
from xlsolub.reading.thermoml.sets import solubility_sets

_ARCHIVES = (".tgz", ".tar.gz", ".tar")
_GZIP = b"\x1f\x8b"


def is_thermoml(path: Path) -> bool:
    try:
        return path.name.lower().endswith((".xml", *_ARCHIVES)) or path.is_dir()
    except OSError:
        return False


def _archive_members(path: Path) -> Iterator[tuple[str, bytes]]:
    """Read as a stream, so that the archive is never unpacked to disk or held in memory."""
    try:
        with path.open("rb") as start:
            opener = gzip.open if start.read(2) == _GZIP else open
        with opener(path, "rb") as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
            for member in archive:
                check_size(member.size, f"{member.name[:100]} in the archive")
                wanted = member.isfile() and _is_document(Path(member.name))
                if wanted and (file := archive.extractfile(member)):
                    yield Path(member.name).name, file.read()
            # tarfile takes a cut between two members for the end, and would lose the rest in silence.
            while stream.read(2**20):
                check_size(stream.tell() - archive.offset, "What follows the archive's end")
            if stream.tell() < archive.offset + tarfile.BLOCKSIZE:
                raise EOFError("it has no end mark")
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except LimitError:
        raise
    except (tarfile.TarError, OSError, EOFError, zlib.error, ValueError) as error:
        raise InputError(f"{path} is damaged, cut short or not a tar archive ({error}).") from error


def _is_document(path: Path) -> bool:
    return path.suffix.lower() == ".xml" and not path.name.startswith(".")


def _folder_members(path: Path) -> Iterator[tuple[str, bytes | InputError]]:
    for file in sorted(filter(_is_document, path.rglob("*"))):
        try:
            yield file.name, file_bytes(file)
        except InputError as error:
            yield file.name, error


def _member_sets(name: str, raw: bytes | InputError) -> list[ReadResult]:
    if isinstance(raw, InputError):
        return [ReadResult(name, raw)]
    # Most of the archive is about other substances, and is not worth parsing.
    if b"ThermoML" in raw[:2000] and b">CO2<" not in raw and b"carbon dioxide" not in raw:
        return []
    try:
        return solubility_sets(parse_document(raw))
    except InputError as error:
        return [ReadResult(name, error)]


def thermoml_sets(path: Path) -> list[ReadResult]:
    """Every solute-in-CO2 set. In a folder or an archive, a bad file is reported and the rest go on."""
    if path.is_dir() or path.name.lower().endswith(_ARCHIVES):
        members = _folder_members(path) if path.is_dir() else _archive_members(path)
        found = [one for name, raw in members for one in _member_sets(name, raw)]
    else:
        found = solubility_sets(parse_document(file_bytes(path)))
    if not found:
        raise InputError(f"{path} holds no ThermoML data on the solubility of a solute in CO2.")
    return numbered(found)
