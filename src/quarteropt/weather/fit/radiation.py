"""Fit the course of radiation within the day to hourly and 10-minute records."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtr

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather.parameters import SCORES, Parameters
from quarteropt.weather.seasons import by_year, model_day
from quarteropt.weather.simulate import radiation
from quarteropt.weather.simulate.radiation import by_hour, ratio
from quarteropt.weather.sun import CLOCK_LONGITUDE, STEPS_PER_HOUR, solar_lead_days, year_sky
from quarteropt.weather.validation.indicators import hourly_years

_MIN_SAMPLE = 40
# Below this clear-sky irradiance (W/m2), twilight and the horizon decide the index, not clouds.
_LOW_SUN = 30
_CALIBRATED = ("hour_persistence", "hour_spread", "hour_unrest")
_CALIBRATION_DAYS = 24_000
_MIN_YEARS_FOR_EXTREMES = 10


def whole_hours(ghi: pd.Series, latitude: float, longitude: float) -> tuple[pd.DataFrame, np.ndarray]:
    """Hourly records as whole days, and their clear sky by date, hour and quarter."""
    middles = ghi.index + pd.Timedelta(minutes=30)  # from the end in UTC to the middle in UTC+1
    minutes = np.bincount(middles.minute, minlength=60)
    if minutes.max() < 0.5 * len(ghi):
        days = solar_hours(ghi, longitude)
        return days, clear_steps(days.index, latitude, None)
    # Hours that start later than the clock's see the sun of a place further east.
    days = _whole_days(ghi, middles, 60)
    return days, clear_steps(days.index, latitude, longitude + (int(minutes.argmax()) - 30) / 4)


def solar_hours(ghi: pd.Series, longitude: float) -> pd.DataFrame:
    """DWD's hourly records as whole days by hour of true solar time, in which they are measured.

    Their UTC stamps drift through the minutes, so rounding those would drop some hours and double others.
    """
    clock = ghi.index + pd.Timedelta(minutes=30)  # from the end in UTC to the middle in UTC+1
    solar = clock + pd.to_timedelta(solar_lead_days(model_day(clock) + 0.5, longitude), "D")
    return _whole_days(ghi, solar, 60)


def clock_quarters(ghi: pd.Series) -> pd.DataFrame:
    """10-minute records as whole days by quarter of an hour on the UTC+1 clock."""
    days = _whole_days(ghi, ghi.index + pd.Timedelta(minutes=55), 10)
    five_minutes = np.repeat(days.to_numpy(), 2, axis=1)
    return pd.DataFrame(five_minutes.reshape(len(days), 96, 3).mean(axis=-1), days.index)


def _whole_days(values: pd.Series, middles: pd.DatetimeIndex, minutes: int) -> pd.DataFrame:
    day, dates = pd.factorize(middles.normalize(), sort=True)
    table = np.full((len(dates), 1440 // minutes), np.nan)
    table[day, (middles.hour * 60 + middles.minute) // minutes] = values.to_numpy()
    return pd.DataFrame(table, dates).dropna()


def clear_steps(dates: pd.DatetimeIndex, latitude: float, longitude: float | None) -> np.ndarray:
    """Clear-sky irradiance by date, hour and quarter: on the clock, or in solar time without a longitude."""
    if longitude is not None:
        return by_hour(year_sky(latitude, longitude).clear)[model_day(dates)]
    return by_hour(year_sky(latitude, CLOCK_LONGITUDE, solar_time=True).clear)[model_day(dates)]


def fit_hours(days: pd.DataFrame, clear: np.ndarray) -> Parameters:
    """Fit to hourly means and their clear-sky values, both by day and hour."""
    hourly = days.to_numpy()
    daily_ghi = hourly.mean(axis=1)
    lit = clear > _LOW_SUN
    shape = (len(radiation.DAY_EDGES) + 1, len(radiation.HEIGHT_EDGES) + 1)
    rows = radiation.hour_classes(daily_ghi, clear)
    model = {"hour_index_quantile": _quantile_table(ratio(hourly, clear)[lit], rows[lit], shape)}

    # Meeting the day's total changes the scores' spread and persistence, so both are found by simulation.
    target = _hour_figures(hourly, clear)
    if len(years := hourly_years(by_year(days))) >= _MIN_YEARS_FOR_EXTREMES:
        target[-1] = years[:, -1].mean()
    sample = np.linspace(0, len(hourly) - 1, _CALIBRATION_DAYS).astype(int)

    def misfit(values: np.ndarray) -> np.ndarray:
        model.update(zip(_CALIBRATED, map(np.array, values), strict=True))
        stream = np.random.default_rng(0)
        simulated = radiation.simulate_hours(model, daily_ghi[sample], clear[sample], stream)
        return _hour_figures(simulated, clear[sample]) / np.maximum(target, 1e-3) - 1

    bounds = ([0.05, 0.5, 0], [0.95, 3, 2])
    misfit(least_squares(misfit, [0.8, 1.5, 1], bounds=bounds, diff_step=0.03, max_nfev=4).x.round(3))
    return model


def _hour_figures(hourly: np.ndarray, clear: np.ndarray) -> np.ndarray:
    """The hours' spread around their day's smooth course, their mean ramp, and a year's steepest ramp."""
    residual = hourly - clear * ratio(hourly.mean(axis=1), clear.mean(axis=1))[:, None]
    steepest = np.sort(np.abs(np.diff(hourly, axis=1)).max(axis=1))
    chance_to_top_a_year = np.diff(np.linspace(0, 1, len(steepest) + 1) ** DAYS_PER_YEAR)
    return np.array([residual.std(), np.abs(np.diff(residual)).mean(), steepest @ chance_to_top_a_year])


def fit_quarters(quarters: np.ndarray, clear: np.ndarray) -> Parameters:
    """Fit to 15-minute means and their clear-sky values, both by day, hour and quarter."""
    smooth, rows = radiation.smooth_quarters(quarters.mean(axis=-1), clear)
    lit = clear.min(axis=-1) > 3 * _LOW_SUN
    weights = (ratio(quarters, clear) - smooth)[lit] @ radiation.PATTERNS.T / STEPS_PER_HOUR
    shape = (len(radiation.INDEX_EDGES) + 1, len(radiation.CONTRAST_EDGES) + 1)
    pattern = np.sqrt((weights**2).mean(axis=0))
    return {
        "flicker_quantile": _quantile_table(np.linalg.norm(weights, axis=1), rows[lit], shape),
        "flicker_pattern": pattern / np.linalg.norm(pattern),
    }


def _quantile_table(values: np.ndarray, rows: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Quantiles by two classes. A thin cell takes in the nearest cells, first along the second class."""
    cells = np.indices(shape).reshape(2, -1).T
    counts = np.bincount(rows, minlength=len(cells))
    samples = np.split(values[np.argsort(rows, kind="stable")], counts.cumsum()[:-1])
    table = np.empty((len(cells), len(SCORES)))
    for row, cell in enumerate(cells):
        nearest = np.argsort(np.abs(cells - cell) @ [2.5, 1], kind="stable")
        needed = np.searchsorted(counts[nearest].cumsum(), _MIN_SAMPLE) + 1
        sample = np.concatenate([samples[other] for other in nearest[:needed]])
        # The outermost values of a cell are often faults of the instrument.
        table[row] = np.quantile(sample, np.clip(ndtr(SCORES), 0.002, 0.998))
    return table.reshape(*shape, -1)
