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
# What Excel writes for "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)", and in Central Europe.
_CODE_PAGES = ["cp1252", "cp850", "mac_roman", "cp1250"]
_NOT_WESTERN = re.compile(r"[\ufffdŠšŸŽžŒ¥¤¯]|[A-Za-z][„”™§¹³¿][a-z]|[a-z]á(?:e\b|\b)")
_GERMAN = re.compile("[äöüÄÖÜß€°]")
_LINE_END = re.compile(r"\r+\n|\r")


def decode(data: bytes) -> str:
    """Text with `\\n` line ends and without byte-order mark or DOS end-of-file mark.

    Takes UTF-8, UTF-16 and UTF-32, and Western code pages. Never raises: bytes that are no text come out
    as characters that the caller's parser refuses.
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
    if 2 * len(_STRAY_BYTE.findall(text, 0, 10**6)) < len(_NOT_ASCII.findall(text, 0, 10**6)):
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.decode(_code_page(data), errors="replace")


def _code_page(data: bytes) -> str:
    """A few umlauts are little to guess from, so Windows-1252 stands unless it gives odd words."""
    sample = b" ".join(word for word in dict.fromkeys(data[:200_000].split()) if not word.isascii())[:5000]
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    guesses = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=10, preemptive_behaviour=False)
    best = max(guesses, key=lambda guess: len(_GERMAN.findall(str(guess))), default=None)
    return best.encoding if best else "cp1252"
