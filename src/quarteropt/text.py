"""Decode text files as editors and spreadsheets save them."""

import codecs
import re

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_LINE_END = re.compile(r"\r+\n|\r")


def decode(data: bytes) -> str:
    """Text with `\\n` line ends and without byte-order mark or DOS end-of-file mark.

    Takes UTF-8, UTF-16 and UTF-32, and anything else as Windows-1252. Never raises: bytes that are no
    text come out as characters that the caller's parser refuses.
    """
    text = _characters(data).lstrip("\ufeff").rstrip("\x00")
    body, mark, rest = text.rpartition("\x1a")
    if mark and not rest.strip():
        text = body.rstrip("\x1a")
    return _LINE_END.sub("\n", text) if "\r" in text else text


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Without a mark, UTF-16 shows in the zero byte that every Latin letter has on one side.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 2 * min(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", errors="surrogateescape")
    # A few stray bytes were pasted into a UTF-8 file. Many mean that the whole file is Windows-1252.
    if 2 * len(_STRAY_BYTE.findall(text)) < len(_NOT_ASCII.findall(text)):
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
