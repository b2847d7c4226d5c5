"""Open a user's file, whatever it is, within the limits of size."""

import io
import re
import unicodedata
import zipfile
import zlib
from pathlib import Path

from quarteropt.errors import InputError
from quarteropt.tables.delimited import split
from quarteropt.tables.table import MAX_BYTES, Table
from quarteropt.tables.workbook import ZIP_MARK, is_workbook, sheets
from quarteropt.text import decode

_TEXT_SUFFIXES = (".csv", ".txt", ".tsv", ".dat")
_GZIP_MARK = b"\x1f\x8b"
_OTHER_KINDS = {
    r"%PDF": "a PDF document",
    r"\s*<(?:!doctype html|html|table|meta|style|div)": "a web page",
    r"\s*<\?xml": "XML",
    r'\s*(?:\[\s*)?\{\s*"': "JSON",
    r"UNA:|UNB\+": "an EDIFACT message",
}


def read_table(path: Path) -> Table:
    return to_table(read_bytes(path), str(path))


def to_table(content: bytes | str, source: str) -> Table:
    """Of a workbook, the sheet with the most rows."""
    return max(to_sheets(content, source).values(), key=len)


def version(path: Path) -> object:
    """Changes with the file's content, and so keys a cache of what was read."""
    state = path.stat() if path.is_file() else None
    return state and (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if (size := path.stat().st_size) > MAX_BYTES else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Relative paths start at the working directory."
        ) from None
    _check_bytes(str(path), max(size, len(data)), "has")
    return data


def to_sheets(content: bytes | str, source: str) -> dict[str, Table]:
    """A workbook's sheets or a zip's text files by name, or else the one table of a text."""
    if isinstance(content, bytes) and (content.startswith(ZIP_MARK) or is_workbook(content)):
        members = _members(content, source) if content.startswith(ZIP_MARK) else {}
        if is_workbook(content):
            tables = sheets(content, source)
        else:
            tables = {name: _from_text(data, f"{source}, {name}") for name, data in members.items()}
        if not tables:
            raise InputError(
                f"{source}: is no Excel workbook and holds no CSV file. Save it as .xlsx or CSV."
            )
        return tables
    if isinstance(content, bytes) and content.startswith(_GZIP_MARK):
        raise InputError(f"{source}: is packed with gzip. Unpack it, or pack it as a zip.")
    return {"": _from_text(content, source)}


def _from_text(content: bytes | str, source: str) -> Table:
    text = unicodedata.normalize("NFC", decode(content) if isinstance(content, bytes) else content)
    for start, kind in _OTHER_KINDS.items():
        if re.match(start, text[:1000], re.IGNORECASE):
            raise InputError(f"{source}: is {kind}, not a table. Export or save it as CSV or .xlsx.")
    return split(text, source)


def _members(data: bytes, source: str) -> dict[str, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        # `zipfile` unpacks no more than the size that a member states.
        _check_bytes(source, sum(member.file_size for member in archive.infolist()), "unpacks to")
        return {
            name: archive.read(name)
            for name in archive.namelist()
            if name.lower().endswith(_TEXT_SUFFIXES) and not name.startswith("__MACOSX")
        }
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, OSError, EOFError):
        raise InputError(
            f"{source}: is a damaged or encrypted workbook or zip archive. Download or save it again."
        ) from None


def _check_bytes(source: str, size: int, verb: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{source}: {verb} more than the limit of {MAX_BYTES // 10**6} MB. Export only what is needed."
        )
