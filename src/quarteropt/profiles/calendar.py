"""Weekdays, holidays and legal time in the model year."""

from functools import cache

import holidays
import numpy as np
import pandas as pd

from quarteropt import axes
from quarteropt.config.schema import Time
from quarteropt.tables.clock import LEGAL_ZONE

STEP_HOURS = axes.WEATHER_STEP_MINUTES / 60
STEPS_PER_HOUR = 60 // axes.WEATHER_STEP_MINUTES
STEPS_PER_DAY = 24 * STEPS_PER_HOUR
STEPS_PER_YEAR = axes.DAYS_PER_YEAR * STEPS_PER_DAY
SUNDAY = 6
MODEL_ZONE = "Etc/GMT-1"  # UTC+1: these names have the sign reversed.


@cache
def weekdays(state: str | None) -> np.ndarray:
    """Each day's weekday, from 0 for Monday. Public holidays count as Sundays."""
    days = pd.DatetimeIndex(axes.day_axis())
    closed = holidays.country_holidays("DE", subdiv=state, years=axes.YEAR)
    return np.where([day in closed for day in days.date], SUNDAY, days.day_of_week)


@cache
def legal_time() -> pd.DatetimeIndex:
    """What people's clocks show at the start of each step."""
    return pd.DatetimeIndex(axes.time_axis(), tz=MODEL_ZONE).tz_convert(LEGAL_ZONE).tz_localize(None)


@cache
def summer_days() -> np.ndarray:
    return (legal_time() != axes.time_axis())[STEPS_PER_DAY // 2 :: STEPS_PER_DAY]


def in_summer(shapes: np.ndarray) -> np.ndarray:
    """Move days' shapes from summer time to UTC+1. Each day wraps around and so keeps its sum."""
    return np.roll(shapes, -STEPS_PER_HOUR, axis=-1)


def on_model_clock(shapes: np.ndarray) -> np.ndarray:
    """Move (day, step) shapes from legal time to UTC+1."""
    return np.where(summer_days()[:, None], in_summer(shapes), shapes)


def by_step(year: np.ndarray, time: Time) -> np.ndarray:
    """Cut (..., quarter hour) to the horizon, as (..., step, quarter hour within the step)."""
    start = (time.first_day - 1) * STEPS_PER_DAY
    horizon = year[..., start : start + time.horizon_days * STEPS_PER_DAY]
    return horizon.reshape(*year.shape[:-1], -1, time.step_minutes // axes.WEATHER_STEP_MINUTES)
