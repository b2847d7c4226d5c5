"""Price files as exchanges and their portals export them."""

import numpy as np
import pytest
from tables.exports import EUR_PER_MWH, GERMAN, columns, spans, stamps, table

from quarteropt.errors import InputError

BY_STEP = np.repeat(EUR_PER_MWH, 4)
SMARD = "Datum von;Datum bis;∅ Anrainer DE/LU [€/MWh];Deutschland/Luxemburg [€/MWh];Italien (Nord) [€/MWh]"
ENTSO_E = '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Price (EUR/MWh)"'
ISO = "%Y-%m-%dT%H:%M%z"


def smard(quarter_hours_from=10**6, values=BY_STEP):
    cells = ["-" if at % 4 and at < quarter_hours_from else value for at, value in enumerate(values)]
    return table(spans(GERMAN, ";", 15), cells, SMARD, "{t};90,1;{comma};{n},5")


def auctions():
    row = '"{t}","BZN|DE-LU","Sequence Sequence 2","7.5",""\n'
    row += '"{t}","BZN|DE-LU","Sequence Sequence 1","{point}",""'
    return table(spans("%d/%m/%Y %H:%M:%S", " - "), EUR_PER_MWH, ENTSO_E, row)


def wrong_offsets():
    head = "Datum (MEZ),Last,Day Ahead Auktion (DE-LU),CO2 Emissionszertifikate DE\n,Leistung (MW)"
    head += ',"Preis (EUR/MWh, EUR/tCO2)"' * 2
    text = table(stamps(ISO), EUR_PER_MWH, head, "{t},{n}.5,{point},80.1")
    return text.replace("02-26T03:00+0100", "02-26T03:00+0000")


def epoch(time):
    return str(1000 * int(time.timestamp()))


EXPORTS = {
    "smard": lambda: table(
        spans(GERMAN, ";"),
        EUR_PER_MWH,
        "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Original;Belgien [€/MWh];DE/AT/LU [€/MWh]",
        "{t};{comma};1.234,5;-",
    ),
    "smard with dashes": smard,
    "smard with quarter hours from october": lambda: smard(273 * 96 - 4),
    "smard with a day more": lambda: smard() + "01.01.2024 00:00;01.01.2024 00:15;1;2;3\n",
    "smard as the zone splits": lambda: columns(
        "Datum;Anfang;Deutschland/Luxemburg [€/MWh];Polen [€/MWh];DE/AT/LU [€/MWh]",
        stamps("%d.%m.%Y;%H:%M"),
        ["-"] * 6551 + [*EUR_PER_MWH[6551:]],
        EUR_PER_MWH + 1,
        [*EUR_PER_MWH[:6551]] + ["-"] * 2209,
    ),
    "smard in english": lambda: table(
        spans("%b %d, %Y %I:%M %p", ";"),
        EUR_PER_MWH,
        "Start date;End date;Germany/Luxembourg [€/MWh]",
        "{t};{point}",
    ),
    "entso-e": lambda: table(
        spans(GERMAN, " - "),
        EUR_PER_MWH,
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"',
        '"{t}","{point}","EUR"',
    ),
    "entso-e with two auctions": auctions,
    "entso-e with a second auction in december": lambda: (
        table(None, EUR_PER_MWH, "MTU;Sequence;EUR/MWh", "{t};Sequence 1;{point}").replace(
            "Sequence 1", "Without Sequence", 8000
        )
        + table(stamps()[8000:], EUR_PER_MWH[8000:], "", "{t};Sequence 2;7.5")
    ),
    "entso-e in utc": lambda: table(
        stamps(zone="UTC"), EUR_PER_MWH, "MTU (UTC),Day-ahead Price [EUR/MWh]", "{t},{point}"
    ),
    "awattar": lambda: table(
        [f"{a},{b}" for a, b in zip(stamps(epoch), stamps(epoch, late=60), strict=True)],
        EUR_PER_MWH,
        "start_timestamp,end_timestamp,marketprice,unit",
        "{t},{point},Eur/MWh",
    ),
    "cents": lambda: table(stamps("%d.%m.%Y;%H:%M"), EUR_PER_MWH / 10, "Datum;von;Spotmarktpreis in ct/kWh"),
    "netztransparenz": lambda: table(
        stamps("%d.%m.%Y;%H:%M;%Z", "UTC"), EUR_PER_MWH / 10, "Datum;von;Zeitzone von;Preis in ct/kWh"
    ),
    "numbered hours": lambda: table(numbered_hours(), EUR_PER_MWH, "Datum;Stunde;EUR/MWh"),
    "quarter hours from november": lambda: table(
        stamps()[:7296] + stamps(start="2023-11-01", hours=1464, minutes=15),
        np.append(EUR_PER_MWH[:7296], BY_STEP[4 * 7296 :]),
        "Zeit;EUR/MWh",
    ),
}


def numbered_hours():
    days, first = stamps("%d.%m.%Y"), {}
    return [f"{day};{at - first.setdefault(day, at) + 1}" for at, day in enumerate(days)]


@pytest.mark.parametrize("form", EXPORTS)
def test_price_exports(read, form):
    prices = read(EXPORTS[form](), quantity="price", factor=1.19, fees_eur_per_kwh=0.01)
    np.testing.assert_allclose(prices, BY_STEP / 1000 * 1.19 + 0.01, atol=1e-12)


def test_the_first_note_names_column_unit_clock_and_period(read, notes):
    read(smard(), quantity="price")
    words = (
        "'Deutschland/Luxemburg [€/MWh]' in EUR/MWh",
        "legal time",
        "2023-01-01 00:00 to 2024-01-01 00:00",
    )
    assert all(word in notes[0] for word in words)


def test_an_empty_german_column_does_not_hand_over_to_italy(read):
    with pytest.raises(InputError, match=r"Deutschland/Luxemburg.*has no values"):
        read(smard(values=["-"] * 35040), quantity="price")


def test_the_other_auction_can_be_asked_for(read, notes):
    read(auctions(), quantity="price")
    assert "'Sequence Sequence 1' under 'Sequence' are read" in notes[1]
    np.testing.assert_allclose(read(auctions(), quantity="price", rows={"sequence": "2"}), 0.0075)


def test_wrong_offsets_are_named_and_clock_overrides_them(read, notes):
    with pytest.raises(InputError, match=r"line \d+: its UTC offset.*`clock: legal`"):
        read(wrong_offsets(), quantity="price")
    np.testing.assert_allclose(read(wrong_offsets(), quantity="price", clock="legal"), BY_STEP / 1000)
    assert "disagree with `clock`" in notes[1]


def test_right_offsets_outrank_a_clock_that_cannot_be_the_files(read):
    text = table(stamps(ISO, "UTC"), EUR_PER_MWH, "Zeit;EUR/MWh")
    np.testing.assert_allclose(read(text, quantity="price", clock="legal"), BY_STEP / 1000)


def test_prices_are_checked_against_their_unit(read, notes):
    text = table(stamps(), EUR_PER_MWH, "Zeit;Preis")
    with pytest.raises(InputError, match="read as EUR/kWh"):
        read(text, quantity="price", unit="EUR/kWh")
    read(text, quantity="price", unit="ct/kWh")
    assert "read as ct/kWh, its prices average 0.7" in notes[-1]
    read(table(stamps(), [-9999, *EUR_PER_MWH[1:]], "Zeit;EUR/MWh"), quantity="price")
    assert "line 2: -9.999 EUR/kWh" in notes[-1]
