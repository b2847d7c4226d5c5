import codecs

import numpy as np
import pytest

from quarteropt.text import decode

SAMPLE = "Großenkneten;12,5 €\nMünchen;3\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_encoding_and_line_end_gives_the_same_text(encoding, line_end):
    assert decode(SAMPLE.replace("\n", line_end).encode(encoding)) == SAMPLE


def test_marks_at_both_ends_are_dropped():
    assert decode(codecs.BOM_UTF8 * 2 + b"a\r\n\x1a") == "a\n"
    assert decode(codecs.BOM_UTF16_BE + "a\n".encode("utf-16-be")) == "a\n"


def test_text_after_an_end_of_file_mark_is_kept():
    assert decode(b"a\n\x1ab\n") == "a\n\x1ab\n"


def test_any_bytes_decode():
    random = np.random.default_rng(0)
    for size in range(200):
        assert "\r" not in decode(random.bytes(size))


def test_mixed_encodings_follow_the_majority():
    assert decode("Größe, Würzburg, ".encode() + "Görlitz".encode("cp1252")) == "Größe, Würzburg, Görlitz"
    # In Windows-1252, the last two characters happen to be one valid UTF-8 character.
    assert decode("Größe „Fuß“".encode("cp1252")) == "Größe „Fuß“"


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize(
    "text", ["Zählerstand;Wert", "name: Süd", "Große Straße", "Görlitz, 20 °C", "Wärme Höfe"]
)
def test_german_text_survives_the_code_pages_that_excel_offers(text, encoding):
    assert decode(text.encode(encoding)) == text
