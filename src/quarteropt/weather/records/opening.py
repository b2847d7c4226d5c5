"""Open a user's weather file: unpack it within the limits, and make tables of what may be weather."""

import gzip
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.reading import read_bytes, to_sheets
from quarteropt.tables.table import MAX_BYTES, MAX_LINES, Table
from quarteropt.tables.workbook import is_workbook
from quarteropt.text import decode
from quarteropt.weather.inputs import MAX_FILES, is_hidden
from quarteropt.weather.records import open_meteo, pvgis
from quarteropt.weather.records.pieces import NotAProductError

BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
MAX_UNPACKED_BYTES = 2 * MAX_BYTES
_MAX_DEPTH = 4
_ZIP, _GZIP, _ZIP_ENTRY = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"PK\x01\x02"
# A word from each format's header. Whatever else comes with the records is not worth splitting.
_HEADER_WORD = re.compile(
    r"mess.datum|stations.id|sdo.id|temperature.2m|cloud.?cover|_radiation|utc_offset|t2m|g[bd]?\([hi]\)|"
    r"temp_air|poa_|location|mm\W+dd\W+hh"
)


def members(path: Path) -> list[tuple[str, bytes]]:
    """The name and content of a file, or of each file in an archive."""
    found, waiting = [], [(str(path), read_bytes(path), 0)]
    count = size = 0
    while waiting:
        source, data, depth = waiting.pop()
        if data.startswith(_ZIP):
            count += data.count(_ZIP_ENTRY)
            _within(path, count, MAX_FILES, f"{MAX_FILES:,} files")
        if not data.startswith((*_ZIP, _GZIP)) or is_workbook(data):
            found.append((source, data))
            continue
        _within(path, depth + 1, _MAX_DEPTH, f"{_MAX_DEPTH} archives within each other")
        inside = _unpacked(source, data, MAX_UNPACKED_BYTES - size)
        size += sum(map(len, inside.values()))
        waiting += [(name, inside[name], depth + 1) for name in sorted(inside, reverse=True)]
    return found


def _unpacked(source: str, data: bytes, room: int) -> dict[str, bytes]:
    def check(sizes: list[int]) -> None:
        _within(source, max(sizes, default=0), MAX_BYTES, f"{MAX_BYTES // 10**6} MB in one file")
        _within(source, sum(sizes), room, f"{MAX_UNPACKED_BYTES // 10**6} MB in all")

    try:
        if data.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(min(MAX_BYTES, room) + 1)
            check([len(content)])
            return {source: content}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [f for f in archive.infolist() if not (f.is_dir() or is_hidden(Path(f.filename).parts))]
            check([file.file_size for file in files])
            # With a size, a member that understates its own is not unpacked beyond it.
            return {f"{source}/{f.filename}": archive.open(f).read(f.file_size + 1) for f in files}
    except InputError:
        raise
    except (*BROKEN_ARCHIVE, IndexError) as error:
        raise InputError(
            f"{source}: the archive is damaged or cut off ({error}). Download it again."
        ) from error


def _within(source: str | Path, amount: int, limit: int, words: str) -> None:
    if amount > limit:
        raise InputError(f"{source}: unpacks to more than the limit of {words}. Give only what is needed.")


def tables(source: str, data: bytes) -> list[Table]:
    """A text's one table, or a workbook's sheets. JSON comes as the CSV that its provider would write."""
    if is_workbook(data):
        return list(to_sheets(data, source).values())
    head = decode(data[:40_000]).casefold().lstrip()
    if not head:
        raise NotAProductError(note("{source}: is empty. Download it again or remove it.", source=source))
    if "<html" in head or head.startswith("<"):
        raise NotAProductError(
            note(
                "{source}: is a web page, not weather data. Download the file that it links to.",
                source=source,
            )
        )
    if re.match(r'[\[\s]*\{\s*"', head):
        if data.count(b",") > MAX_LINES:
            raise InputError(
                f"{source}: has more than the limit of {MAX_LINES:,} values in JSON. Export only what is "
                "needed, or as CSV."
            )
        return list(to_sheets("\n".join(_json_lines(source, decode(data))), source).values())
    if head.startswith("%pdf") or not _HEADER_WORD.search(head):
        raise NotAProductError(unknown(source))
    return list(to_sheets(data, source).values())


def _json_lines(source: str, text: str) -> Iterator[str]:
    try:
        document = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: is damaged or cut-off JSON ({error}). Download it again.") from None
    try:
        if "outputs" in document:
            rows = pvgis.json_rows(document)
        elif reason := isinstance(document, dict) and (document.get("reason") or document.get("message")):
            raise NotAProductError(
                note(
                    "{source}: holds the server's refusal, {reason}. Export it again.",
                    source=source,
                    reason=repr(str(reason)[:200]),
                )
            )
        else:
            rows = open_meteo.json_rows(document)
        for row in rows:
            yield "\t".join("" if cell is None else str(cell) for cell in row)
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        raise NotAProductError(
            note(
                "{source}: is JSON, but no whole time series of Open-Meteo or PVGIS. Export it again.",
                source=source,
            )
        ) from None


def unknown(source: str) -> str:
    return note(
        "{source}: is in no known weather format. Give DWD's zip or its produkt_*.txt, or an export of "
        "DWD's portal, Open-Meteo or PVGIS, with its header.",
        source=source,
    )
