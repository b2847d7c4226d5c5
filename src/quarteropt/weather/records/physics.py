"""Check weather against the sun, and cloud against radiation. Given years and records share these checks."""

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note, note_n
from quarteropt.weather.records.pieces import Place
from quarteropt.weather.seasons import model_day
from quarteropt.weather.sun import sky, solar_lead_days, year_sky

# Clearness is radiation as a share of that above the atmosphere. In 40 years of Mannheim and Stuttgart, a
# month's is from 0.18 to 0.67. Dull months are duller under a low sun, so the lower limits go by `_SUN`.
_SUN = (60, 400)  # W/m2 above the atmosphere
_IMPOSSIBLE, _ODD = ((0.09, 0.2), 0.85), ((0.14, 0.27), 0.75)
_IMPOSSIBLE_YEAR, _ODD_YEAR = (0.2, 0.8), (0.3, 0.7)
_FAULTY_MONTHS = 0.02
_MIN_DAYS = 20
_OFF_MINUTES, _MAX_OFF_MINUTES = 15, 200
_DAWN = 20  # W/m2
_NIGHT_SHARE = 0.05
# A day's radiation over a clear sky's, and the oktas of the same rank in Mannheim's and Stuttgart's days.
_INDEX = (0.12, 0.22, 0.32, 0.42, 0.5, 0.6, 0.69, 0.79, 0.87, 0.94, 1.0)
_OKTAS = (8.0, 7.8, 7.4, 7.0, 6.5, 5.8, 5.0, 4.0, 2.8, 1.3, 0.0)


def check_level(ghi: pd.Series, place: Place, name: str, notes: list[str]) -> pd.PeriodIndex:
    """Judge daily means, month by month. Returns the impossible months, if they are too few to refuse."""
    ghi = ghi.dropna()
    days = pd.DataFrame({"ghi": ghi, "top": year_sky(*place[1:]).top.mean(axis=1)[model_day(ghi.index)]})
    groups = days.groupby(ghi.index.to_period("M"))
    months = groups.mean()[groups.size() >= _MIN_DAYS].query("top > 20")
    clearness = months["ghi"] / months["top"]
    fix = note("Check the radiation's unit, that it is the global horizontal one, and the place.")

    def outside(low: tuple[float, float], high: float) -> pd.Series:
        return clearness[(clearness < np.interp(months["top"], _SUN, low)) | (clearness > high)]

    def listed(found: pd.Series) -> str:
        first = found.index[0].start_time
        month = (
            note("in {first:%B %Y}", first=first) if len(months) > 12 else note("in {first:%B}", first=first)
        )
        return note_n(
            "{name}: its radiation {month!s} is {share:.0%} of what reaches the top of the atmosphere "
            "at {north:.4g} N",
            "{name}: its radiation {month!s} is {share:.0%} of what reaches the top of the atmosphere "
            "at {north:.4g} N ({n} such months)",
            len(found),
            name=name,
            month=month,
            share=found.iloc[0],
            north=place.latitude,
        )

    if len(months) >= 10:
        mean = months["ghi"].sum() / months["top"].sum()
        level = note(
            "{name}: its radiation averages {kwh:,.0f} kWh/m2 a year, {share:.0%} of what reaches the top "
            "of the atmosphere at {north:.4g} N",
            name=name,
            kwh=8.76 * ghi.mean(),
            share=mean,
            north=place.latitude,
        )
        if not _IMPOSSIBLE_YEAR[0] < mean < _IMPOSSIBLE_YEAR[1]:
            raise InputError(f"{level}, which is impossible; Germany has 35 to 50 %. {fix}")
        if not _ODD_YEAR[0] < mean < _ODD_YEAR[1]:
            notes.append(
                note("{finding!s}, which is unusual; Germany has 35 to 50 %.", finding=level) + " " + fix
            )
    impossible = outside(*_IMPOSSIBLE)
    if len(impossible) > _FAULTY_MONTHS * len(months):
        raise InputError(f"{listed(impossible)}, which is impossible. {fix}")
    if len(impossible):
        notes.append(
            note("{finding!s}, which is impossible and counts as missing.", finding=listed(impossible))
        )
    if len(odd := outside(*_ODD).drop(impossible.index)):
        notes.append(note("{finding!s}, which is unusual.", finding=listed(odd)))
    return impossible.index


def clock_error(ghi: pd.Series, place: Place, name: str, notes: list[str]) -> np.ndarray:
    """The minutes to add to each stamp, which is the middle of an interval in UTC, to meet the sun.

    Only dawn and dusk are compared, since in many climates the mornings are clearer than the afternoons.
    """
    times, values = ghi.index, np.nan_to_num(ghi.to_numpy())
    if times.normalize().nunique() < _MIN_DAYS or not values.any():
        return np.zeros(len(ghi))
    days = model_day(times) + np.asarray(times.hour + 1 + times.minute / 60) / 24
    light = -np.minimum(values, _DAWN) * np.exp(2j * np.pi * (days + solar_lead_days(days, place.longitude)))
    summer = times.tz_localize("UTC").tz_convert("Europe/Berlin").tz_localize(None) - times > pd.Timedelta(
        "1h"
    )

    def lateness(part: np.ndarray) -> float:
        return float(np.angle(part.sum())) * 720 / np.pi

    legal = 0 < summer.mean() < 1 and abs(lateness(light[summer]) - lateness(light[~summer]) - 60) < 20
    summer = summer & legal
    late = round(lateness(light * np.exp(-2j * np.pi * summer / 24)))
    late *= abs(late) >= _OFF_MINUTES
    shift = {"name": name, "minutes": abs(late), "east": place.longitude}
    if late > 0:
        off = note(
            "{name}: its radiation runs {minutes} minutes late against the sun at {east:.4g} E", **shift
        )
    else:
        off = note(
            "{name}: its radiation runs {minutes} minutes early against the sun at {east:.4g} E", **shift
        )
    error = -late - 60.0 * summer
    dark = sum(sky(days + (error + by) / 1440, *place[1:]).height for by in (-90, 0, 90)) == 0
    if (share := values[dark].sum() / values.sum()) > _NIGHT_SHARE:
        raise InputError(
            f"{name}: {share:.0%} of its radiation falls at night. Check the column and its times."
        )
    if abs(late) > _MAX_OFF_MINUTES:
        raise InputError(f"{off}. Check its time zone and the sign of its longitude.")
    if legal:
        notes.append(
            note(
                "{name}: its radiation follows summer time, and is moved back by an hour in summer.",
                name=name,
            )
        )
    if late:
        notes.append(
            note(
                "{finding!s}, and is moved to match. Check its time zone; the other columns are not moved.",
                finding=off,
            )
        )
    return error


def cloud_from_radiation(ghi: pd.Series, place: Place) -> pd.Series:
    """The oktas that daily means of radiation suggest. A day without sun counts as overcast."""
    clear = year_sky(*place[1:]).clear.mean(axis=1)[model_day(ghi.index)]
    return pd.Series(np.interp(ghi / np.maximum(clear, 1), _INDEX, _OKTAS), ghi.index)


def check_cloud(okta: pd.Series, suggested: pd.Series, name: str, notes: list[str]) -> pd.Series:
    """Daily cloudiness, or gaps in its place if it is only a placeholder."""
    both = pd.DataFrame({"given": okta, "suggested": suggested}).dropna()
    if len(both) < 3 * _MIN_DAYS:
        return okta
    given, expected = both.mean()
    varies = both.std() > 1e-6
    if not varies["given"] and (given in (0, 8) or abs(given - expected) > 2):
        notes.append(
            note(
                "{name!s}: its cloudiness is always {oktas:.3g} oktas, against its radiation, and is not "
                "used.",
                name=name,
                oktas=given,
            )
        )
        return okta * np.nan
    link = both["given"].corr(both["suggested"]) if varies.all() else 0
    means = note(
        "{name!s}: its cloudiness averages {given:.1f} oktas where its radiation suggests {expected:.1f}",
        name=name,
        given=given,
        expected=expected,
    )
    if link < -0.3:
        raise InputError(
            f"{name}: its cloudiest days have the most radiation (correlation {-link:.2f}), which cannot be. "
            "Check the column of cloudiness, or remove it to have it estimated."
        )
    if abs(given - expected) > 3.5:
        raise InputError(f"{means}, which cannot be. Check its unit, or remove it to have it estimated.")
    if abs(given - expected) > 1.5:
        notes.append(note("{finding!s}. Check the units of both.", finding=means))
    if link < 0.3:
        notes.append(
            note(
                "{name!s}: its cloudiness hardly follows its radiation (correlation {link:.2f}; about "
                "-0.8 is "
                "usual). Check that both are of the same place and days.",
                name=name,
                link=0 - link,
            )
        )
    return okta
