"""Every sentence in both languages."""

import re
from datetime import datetime

import pytest
from babel.messages import Message
from jinja2 import nodes

from quarteropt.config.study import Analyses
from quarteropt.language import Fixed, language_of
from quarteropt.note_reader import forms, pieces
from quarteropt.notes import note, note_n
from quarteropt.report.catalogue import faults, messages
from quarteropt.report.wording import TEMPLATES, environment, words_in

ENGLISH, GERMAN, MESSAGES = language_of("en"), language_of("de"), messages()
UPDATE = "run `python -m quarteropt.report.catalogue` and translate what it lists"


def samples(key):
    """A value of the right type for each field."""
    found = {}
    for slot in (slot for template in forms(key) for _, slot in pieces(template) if slot):
        if slot.is_date or slot.spec in ("day", "time"):
            found[slot.name] = datetime(2023, 3, 14, 6, 45)
        elif slot.spec == "list":
            found[slot.name] = ["Ä", "B", "C"]
        elif slot.spec:
            found[slot.name] = 1234 if slot.spec in (",", "d", ",d") else 1234.5
        else:
            found[slot.name] = f"Ä{len(found)}"
    return {name: value for name, value in found.items() if name != "n" or isinstance(key, str)}


def said(language, key):
    if isinstance(key, str):
        return [language.say(key, **samples(key))]
    return [language.say_n(*key, n, **samples(key)) for n in (1, 2)]


def test_the_catalogue_has_each_message_with_its_fields_and_no_other():
    catalogue = {tuple(forms(message.id)): message for message in GERMAN.catalogue if message.id}
    assert catalogue.keys() == {tuple(forms(key)) for key in MESSAGES}, UPDATE
    assert [fault for message in catalogue.values() for fault in faults(message)] == [], UPDATE
    assert not any(message.fuzzy for message in catalogue.values())


def test_a_missing_translation_and_a_wrong_field_are_faults():
    assert list(faults(Message("{kw:,.0f} kW", "{kw:,.0f} kW"))) == []
    for wrong in ("", "{kW:,.0f} kW", "{kw} kW", "kW"):
        assert len(list(faults(Message("{kw:,.0f} kW", wrong)))) == 1
    assert len(list(faults(Message(("{n} day", "{n} days"), ("{n} Tag", ""))))) == 1


def test_every_sentence_renders_in_both_languages():
    assert len(MESSAGES) > 900
    for key in MESSAGES:
        for english, german in zip(said(ENGLISH, key), said(GERMAN, key), strict=True):
            assert not re.search(r"[{}]", english + german), key
            assert not re.search(r"\b1,234\b(?!\d)|1234\.5|March", german), german
            assert german != english or len(re.findall(r"[a-z]{3,}", english)) < 2, f"{english}: {UPDATE}"


def test_every_note_is_found_again_from_its_text():
    notes = [key for key, files in MESSAGES.items() if any(not name.startswith("report/") for name in files)]
    assert len(notes) > 200
    for key in notes:
        values = samples(key)
        texts = (
            [key.format(**values)] if isinstance(key, str) else [note_n(*key, n, **values) for n in (1, 2)]
        )
        for text, german in zip(texts, said(GERMAN, key), strict=True):
            wanted = german.replace("2023-03-14", "14.03.2023").replace("14 Mar", "14. Mar")
            wanted = re.sub(r"(?<=\d)%", "\xa0%", wanted)
            assert GERMAN.noted(text) == wanted and ENGLISH.noted(text) == text


def test_a_note_keeps_the_users_words_and_translates_the_products():
    template = "{offer} has {amount:,.10g} {unit!s} for {part!s}, above the {limit:,.10g} that {key} allows."
    values = {"offer": "hot water, 1,000.5 {x}", "amount": 1500.5, "unit": "litres", "limit": 1000}
    text = note(template, **values, part="Battery, St. Ann, hot water tank", key="groups[0].max_litres")
    wanted = (
        "hot water, 1,000.5 {x} hat 1.500,5 Liter für Battery, St. Ann, Warmwasserspeicher, mehr als die "
        "1.000, "
        "die groups[0].max_litres zulässt."
    )
    assert GERMAN.noted(text) == wanted
    assert (
        GERMAN.noted(f"{text} They count as missing. {text}") == f"{wanted} Sie zählen als Lücken. {wanted}"
    )


def test_notes_within_notes_and_their_dates():
    text = (
        "Read a, b.csv: daily radiation from FG_STRAHL in J/cm2, hourly temperature from TT_TU in C; clock: "
        "calendar days, UTC; 1979-01-02 to 2011-12-31."
    )
    assert GERMAN.noted(text) == (
        "Aus a, b.csv gelesen: Tageswerte der Strahlung aus FG_STRAHL in J/cm2, Stundenwerte der "
        "Temperatur aus "
        "TT_TU in C; Zeitbezug: Kalendertage, UTC; 02.01.1979 bis 31.12.2011."
    )


def test_a_heading_in_quotes_is_the_users_whatever_it_says():
    text = (
        "a.csv: read column 'hot water and heat in W' in W; steps of 15 seconds and 60 minutes, stamped at "
        "their end; German legal time; 2023-01-01 00:00 to 2024-01-01 00:00 (UTC+1)."
    )
    assert GERMAN.noted(text) == (
        "Aus a.csv gelesen: Spalte 'hot water and heat in W' in W; Zeitschritte von 15 Sekunden und 60 "
        "Minuten "
        "mit Zeitstempel am Ende; deutsche gesetzliche Zeit; 01.01.2023 00:00 bis 01.01.2024 00:00 (UTC+1)."
    )


def test_an_older_releases_note_stays_whole():
    text = "The pumps take 1,200.5 kWh from the grid in January, mean."
    assert GERMAN.noted(text) == text


def test_numbers_lists_and_days():
    values = {"a": -1234.56, "b": 0.1234, "c": ["A", "B", "C"], "d": datetime(2023, 3, 1, 6, 5)}
    template = "{a:eur}; {a:,.1f}; {b:ct}; {b:%}; {b:kwh}; {c:list}; {d:day} {d:time}"
    assert ENGLISH.format(template, **values) == (
        "−1,235 EUR; −1,234.6; 12.3 ct/kWh; 12.3 %; 0.12 kWh; A, B and C; 1 March 06:05"
    )
    assert GERMAN.format(template, **values).replace("\xa0", " ") == (
        "−1.235 EUR; −1.234,6; 12,3 ct/kWh; 12,3 %; 0,12 kWh; A, B und C; 1. März 06:05"
    )
    assert [GERMAN.number(value) for value in (None, -0.001, Fixed(14, 1), 1e6)] == [
        "–",
        "0,00",
        "14,0",
        "1.000.000",
    ]


@pytest.mark.parametrize(
    "path", [*TEMPLATES.glob("*.html"), TEMPLATES / "words.txt"], ids=lambda path: path.name
)
def test_no_template_has_words_outside_a_message(path):
    data = environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.TemplateData)
    words = set(re.findall(r"[A-Za-z]{2,}", re.sub(r"<[^>]*>", "", " ".join(node.data for node in data))))
    assert words <= {"CSV"}


def test_the_default_variations_have_german_names():
    for variation in Analyses().sensitivities:
        assert words_in("en").variation(variation) == variation.name != words_in("de").variation(variation)
