"""Made-up hours of weather under pvlib's sun, written as tools and providers write them."""

import io
import json
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
from pvlib import solarposition

NORTH, EAST = 51.25, 7.5
LOCATION = f"LOCATION,Dorf,NW,DEU,made up,104000,{NORTH},{EAST},1.0,8"


@cache
def weather(start="2021-01-01", end="2022-01-01", minutes=60, middle=-30):
    """Rows at whole steps of UTC. Their radiation is that of `middle` minutes after the stamp."""
    times = pd.date_range(start, end, freq=f"{minutes}min", inclusive="left")
    moments = times + pd.Timedelta(minutes=middle)
    year_day = moments.day_of_year.to_numpy()
    solar_minutes = moments.hour * 60 + moments.minute + 4 * EAST
    solar_minutes = solar_minutes.to_numpy() + solarposition.equation_of_time_spencer71(year_day)
    zenith = solarposition.solar_zenith_analytical(
        np.radians(NORTH), np.radians(solar_minutes / 4 - 180), solarposition.declination_cooper69(year_day)
    )
    # Each date has its own weather, whichever period is asked for.
    day = (times - pd.Timestamp("1990")).days.to_numpy()
    draws = np.random.default_rng(5).random((2, 20_000))
    tenths = np.rint(10 * draws[0] ** 0.6)[day]
    spells = np.convolve(draws[1] - 0.5, np.hanning(9), "same")[day] * 6
    season = -np.cos(2 * np.pi * (times.day_of_year.to_numpy() - 20) / 365)
    height = np.maximum(np.cos(zenith), 0)
    columns = {
        "ghi": np.rint(1060 * height**1.15 * (1 - 0.0078 * tenths**2)),
        "air": np.round(
            10 + 8 * season + spells + 3 * np.sin(2 * np.pi * (times.hour.to_numpy() - 8) / 24), 1
        ),
        "tenths": tenths.astype(int),
        "height": height,
    }
    return pd.DataFrame(columns, times)


def local_year(year=2021, zone=1, minutes=60, late=0):
    """A calendar year on a zone's clock, by the start of each step, whose radiation runs `late` minutes."""
    first, end = (pd.Timestamp(str(y)) - pd.Timedelta(hours=zone) for y in (year, year + 1))
    return weather(first, end, minutes, minutes / 2 - late).shift(freq=pd.Timedelta(hours=zone))


def epw(year=None, location=LOCATION, comment="", first_hour=1):
    """Lines. The frame may have the columns `direct`, `diffuse` and `opaque`."""
    year = local_year() if year is None else year
    year = year.assign(
        **{n: v for n, v in {"direct": 9999, "diffuse": 9999, "opaque": 99}.items() if n not in year}
    )
    parts = round(len(year) / 8760)
    lines = [location, "DESIGN CONDITIONS,0", "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", 'COMMENTS 1,"a, b; c"']
    lines += [f"COMMENTS 2,{comment}", f"DATA PERIODS,1,{parts},Data,Friday, 1/ 1,12/31"]
    for row in year.itertuples():
        t = row.Index
        lines.append(
            f"{t.year},{t.month},{t.day},{t.hour + first_hour},{t.minute + 60 // parts},?9?9,{row.air},1,"
            f"80,99000,0,0,300,{row.ghi:g},{row.direct:g},{row.diffuse:g},0,0,0,0,180,3,"
            f"{row.tenths},{row.opaque},20,900"
        )
    return lines


def reference_year(year=None, oktas=None):
    """Lines in the layout of 2015, at the place of `weather`."""
    year = local_year() if year is None else year
    oktas = np.rint(0.8 * year["tenths"]).astype(int) if oktas is None else oktas
    lines = ["Art des TRY : mittleres Jahr", "", "     RW      HW MM DD HH     t N    B    D IL", "*** "]
    for row, okta in zip(year.itertuples(), oktas, strict=True):
        t = row.Index
        when = f"{t.month:2} {t.day:2} {t.hour + 1:2}"
        lines.append(
            f"3831500 2722500 {when} {row.air:5} {okta} {row.ghi // 3:4g} {row.ghi - row.ghi // 3:4g}  2"
        )
    return lines


def open_meteo(blocks, form="csv", offset=0, unix=False, places=1):
    """`blocks` has a frame in UTC under `hourly`, or by date under `daily`. Headings have units."""
    about = {"latitude": NORTH, "longitude": EAST, "elevation": 80.0, "utc_offset_seconds": offset}
    about |= {"timezone": "Europe/Berlin" if offset else "GMT", "timezone_abbreviation": "GMT"}
    rows, document = [list(about), *[list(about.values())] * places], dict(about)
    for step, frame in blocks.items():
        local = frame.index + pd.Timedelta(seconds=offset * (step != "daily"))
        times = list(local.strftime("%Y-%m-%d" if step == "daily" else "%Y-%m-%dT%H:%M"))
        if unix:
            times = ((local - pd.Timestamp("1970")) // pd.Timedelta("1s") - offset).tolist()
        elif form == "xlsx":
            times = list(local.to_pydatetime())
        values = frame.astype(object).where(frame.notna(), None if form != "csv" else "NaN")
        rows += [[], ["time", *frame], *([t, *row] for t, row in zip(times, values.to_numpy(), strict=True))]
        names = {heading: heading.removesuffix(")").split(" (") for heading in frame}
        document[f"{step}_units"] = {"time": "unixtime" if unix else "iso8601"} | dict(names.values())
        document[step] = {"time": times} | {names[h][0]: values[h].tolist() for h in frame}
    if form == "json":
        return json.dumps(document if places == 1 else [document] * places, ensure_ascii=False)
    return workbook(rows) if form == "xlsx" else "\n".join(",".join(map(str, row)) for row in rows) + "\n"


def open_meteo_hours(frame):
    columns = {"temperature_2m (°C)": frame["air"], "cloud_cover (%)": 10 * frame["tenths"]}
    return {"hourly": pd.DataFrame(columns | {"shortwave_radiation (W/m²)": frame["ghi"]})}


def workbook(rows):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(list(row))
    book.save(content)
    return content.getvalue()


def pvgis(frame, form="csv", minute=10, components=False, slope=0, typical=False):
    """The frame's radiation is that of `minute` after its stamps."""
    stamps = frame.index.strftime("%Y%m%d:%H" + ("00" if typical else f"{minute:02}"))
    columns = {"G(h)" if typical else "G(i)": frame["ghi"]}
    if components:
        columns = {"Gb(i)": frame["ghi"] // 2, "Gd(i)": frame["ghi"] - frame["ghi"] // 2, "Gr(i)": 0.0}
    table = pd.DataFrame(
        {"time(UTC)" if typical else "time": stamps, **columns, "T2m": frame["air"], "Int": 0.0}
    )
    if form == "json":
        inputs = {"location": {"latitude": NORTH, "longitude": EAST, "elevation": 80.0}}
        if typical:
            inputs["location"]["irradiance_time_offset"] = round(minute / 60, 4)
        else:
            inputs["mounting_system"] = {"fixed": {"slope": {"value": slope, "optimal": False}}}
        outputs = {"tmy_hourly" if typical else "hourly": table.to_dict("records")}
        return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {}})
    lines = [f"Latitude (decimal degrees):\t{NORTH:.3f}", f"Longitude (decimal degrees):\t{EAST:.3f}"]
    if typical:
        lines += [f"Irradiance Time Offset (h): {minute / 60:.4f}", "month,year", "1,2021", "2,2021"]
    else:
        lines += ["Radiation database:\tPVGIS-SARAH3", "", "", f"Slope: {slope} deg. ", "Azimuth: 0 deg. "]
    legend = ["T2m: 2-m air temperature (degree Celsius)", "Int: 1 means solar radiation values are made up"]
    return "\r\n".join([*lines, *table.to_csv(index=False).splitlines(), "", *legend, "", "PVGIS, 2001-2024"])


def portal(code, values, station=1234, stamp="%Y-%m-%dT%H:%M:%S"):
    lines = ['"Produkt_Code","SDO_ID","Zeitstempel","Wert","Qualitaet_Byte","Qualitaet_Niveau"']
    times = values.index.strftime(stamp)
    return lines + [
        f'"{code}","{station}","{t}","{v:g}","1","3",' for t, v in zip(times, values, strict=True)
    ]
