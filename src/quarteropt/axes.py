"""The labels and the calendar that all stages share."""

import numpy as np

USES = ("space_heating", "hot_water")

# Every scenario is laid on this year's weekdays and holidays. It has no 29 February.
YEAR = 2023
DAYS_PER_YEAR = 365
MINUTES_PER_DAY = 1440
WEATHER_STEP_MINUTES = 15

# Times get their units when they are encoded.
AXIS_ATTRIBUTES = {
    "scenario": {"units": "1", "long_name": "scenario number"},
    "group": {"units": "1", "long_name": "building group"},
    "use": {"units": "1", "long_name": "use of the heat"},
    "time": {"long_name": "start of the step, UTC+1"},
    "day": {"long_name": "start of the day, UTC+1"},
}


def use_name(use: str) -> str:
    return use.replace("_", " ")


def day_axis() -> np.ndarray:
    """Midnight of each day of the model year."""
    return time_axis(MINUTES_PER_DAY)


def time_axis(step_minutes: int = WEATHER_STEP_MINUTES) -> np.ndarray:
    """The start of each step of the model year, on a fixed UTC+1 clock."""
    minutes = np.arange(0, DAYS_PER_YEAR * MINUTES_PER_DAY, step_minutes)
    return np.datetime64(f"{YEAR}-01-01", "ns") + minutes.astype("timedelta64[m]")
