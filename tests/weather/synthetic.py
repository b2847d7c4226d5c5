"""Made-up weather in DWD's file forms. It shares no code with the generator."""

import io
import zipfile
from functools import cache

import numpy as np
import pandas as pd

GEOGRAPHY = (
    "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
    "  {0};   90.00; 40.0000;  8.0000;19000101;19491231;Altdorf\n"
    "  {0};   96.00; {1:.4f};  {2:.4f};19500101;        ;Großdorf\n"
)


@cache
def days(first=1991, last=1996, seed=0):
    """A frame by date with NM, TMK, TXK, TNK and FG_STRAHL."""
    random = np.random.default_rng(seed)
    dates = pd.date_range(f"{first}-01-01", f"{last}-12-31")
    cloud, warmth = np.zeros((2, len(dates)))
    for day in range(1, len(dates)):
        cloud[day] = 0.5 * cloud[day - 1] + random.normal(0, 2.2)
        warmth[day] = 0.8 * warmth[day - 1] + random.normal(0, 2)
    okta = np.clip(5.3 + cloud, 0, 8)
    summer = -np.cos(2 * np.pi * (dates.day_of_year.to_numpy() + 10) / 365)
    mean = 9 + 9 * summer + warmth
    radiation = (1550 + 1200 * summer) * (1 - 0.011 * okta**2) * random.uniform(0.85, 1.05, len(dates))
    columns = {"NM": okta, "TMK": mean, "TXK": mean + 7 - okta / 2, "TNK": mean - 7 + okta / 2}
    return pd.DataFrame(columns, dates).round(1).assign(FG_STRAHL=radiation.round())


def product(frame, station=1234, stamp="%Y%m%d"):
    """A product file with the frame's columns, padded as DWD pads them."""
    lines = [";".join(["STATIONS_ID", "MESS_DATUM", "  QN", *(f"{name:>4}" for name in frame), "eor"])]
    for time, row in zip(frame.index.strftime(stamp), frame.to_numpy(), strict=True):
        cells = ["-999" if np.isnan(value) else f"{value:7.1f}" for value in row]
        lines.append(";".join([f"{station:11d}", time, "    3", *cells, "eor"]))
    return "\n".join(lines) + "\n"


def climate(frame=None, station=1234):
    return product((days() if frame is None else frame).drop(columns="FG_STRAHL"), station)


def solar(frame=None, station=1234):
    return product((days() if frame is None else frame)[["FG_STRAHL"]], station)


def archive(text, station=1234, place=(49.6, 8.6)):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("Metadaten_Geographie.txt", GEOGRAPHY.format(station, *place).encode("latin-1"))
        zipped.writestr("Metadaten_Geraete.html", "<html></html>")
        zipped.writestr("produkt.txt", text.replace("\n", "\r\n"))
    return content.getvalue()


def station_list(rows, release=True, padding=1):
    header = "Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland"
    lines = [header + " Abgabe" * release, "----------- --------- ---------"]
    for number, first, last, north, east, name in rows:
        cells = [number, f"{first}0101", f"{last}1231", "44", north, east, name, "Baden-Württemberg"]
        lines.append((" " * padding).join(map(str, cells + ["Frei"] * release)) + "   ")
    return "\r\n".join(lines).encode("latin-1")


def write(folder, **files):
    """Write text or bytes to files in `folder`, and return their paths."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [str(folder / name) for name in files]
