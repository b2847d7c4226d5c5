"""The variables of a weather model: their dimensions, units and meaning."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

Parameters = dict[str, np.ndarray]

# Quantile tables have their levels at these standard normal scores.
SCORES = np.linspace(-4.5, 4.5, 37)
TEMPERATURE_TERMS = (
    "constant", "yesterday", "day_before_yesterday", "cold_yesterday", "bitter_yesterday", "past_weeks",
    "clearness_yesterday", "clearness", "clearness_tomorrow", "okta_yesterday", "okta", "okta_tomorrow",
)  # fmt: skip

_VARIABLES = {
    "cloud_transition": ("month from_okta to_okta", "1", "Probability of a day's cloudiness (eq. 1, 2)"),
    "cloud_transition_count": ("month from_okta to_okta", "1", "Recorded pairs of consecutive days"),
    "cloud_slow_weight": ("", "1", "Weight of the slow component in the cloudiness draws"),
    "radiation_transition": (
        "month okta from_class to_class", "1", "Probability of a day's clearness class (eq. 5)",
    ),
    "radiation_slow_weight": ("", "1", "Weight of the year's component in the radiation draws"),
    "clearness_quantile": ("month percent", "1", "Quantiles of daily clearness"),
    "clearness_correction": ("month", "1", "Factor that restores the recorded mean radiation"),
    "temperature_normal": ("day_of_year", "degC", "Seasonal mean temperature"),
    "temperature_coefficient": ("month term", "1", "Regression of the temperature score"),
    "temperature_noise": ("month", "1", "Residual standard deviation of the temperature score"),
    "temperature_year_gain": ("", "1", "Share of a year's mean score that is added to its days"),
    "temperature_score_quantile": ("month score", "1", "Quantiles of the simulated temperature score"),
    "temperature_anomaly_quantile": ("month score", "K", "Quantiles of the daily temperature anomaly"),
    "cold_spell_correction": ("line_term", "K, 1", "Shift of a year's coldest three-day mean, by that mean"),
    "range_coefficient": ("month range_term", "K", "Regression of the daily temperature range"),
    "hour_index_quantile": ("day_class height_class score", "1", "Quantiles of the hourly clear-sky index"),
    "hour_persistence": ("", "1", "Correlation of consecutive hours' scores"),
    "hour_spread": ("", "1", "Standard deviation of the hours' scores"),
    "hour_unrest": ("", "1", "Contrast in persistence between calm and restless days"),
    "flicker_quantile": (
        "index_class contrast_class score", "1", "Quantiles of the clear-sky index's spread within an hour",
    ),
    "flicker_pattern": ("pattern", "1", "Weights of slope, bend and zigzag within an hour"),
    "course_shape": ("month solar_hour", "1", "Temperature's daily course per kelvin of range"),
    "course_noise": ("month", "K", "Standard deviation of hourly temperature around its daily course"),
    "course_persistence": ("", "1", "Correlation of consecutive hours' temperature residuals"),
}  # fmt: skip
_LABELS: dict[str, Any] = {
    "month": np.arange(1, 13),
    "day_of_year": np.arange(1, 366),
    "score": SCORES,
    "term": list(TEMPERATURE_TERMS),
    "line_term": ["offset", "slope"],
    "range_term": ["constant", "clearness", "okta"],
}
_AXES = {
    "month": ("1", "Month of the year"),
    "day_of_year": ("1", "Day of the year"),
    "solar_hour": ("h", "Hour of the day, in solar time"),
    "okta": ("okta", "The day's cloudiness"),
    "from_okta": ("okta", "Cloudiness of the day before"),
    "to_okta": ("okta", "The day's cloudiness"),
    "from_class": ("1", "Clearness class of the day before"),
    "to_class": ("1", "The day's clearness class"),
    "percent": ("%", "Level of the quantile"),
    "score": ("1", "Level of the quantile, as a standard normal score"),
    "term": ("1", "Term of the regression"),
    "line_term": ("1", "Term of the line"),
    "range_term": ("1", "Term of the regression"),
    "day_class": ("1", "Class of the day's clear-sky index"),
    "height_class": ("1", "Class of the hour's clear-sky irradiance"),
    "index_class": ("1", "Class of the hour's clear-sky index"),
    "contrast_class": ("1", "Class of the hour's contrast with those beside it"),
    "pattern": ("1", "Slope, bend or zigzag"),
    "indicator": ("1", "Figure for validation"),
}


def with_described_axes(model: xr.Dataset) -> xr.Dataset:
    return model.assign_coords(
        {
            name: model[name].assign_attrs(units=units, long_name=long_name)
            for name, (units, long_name) in _AXES.items()
            if name in model.coords
        }
    )


def to_dataset(parameters: Mapping[str, Any]) -> xr.Dataset:
    model = xr.Dataset(
        {
            name: (dims.split(), parameters[name], {"units": units, "long_name": long_name})
            for name, (dims, units, long_name) in _VARIABLES.items()
        }
    )
    return model.assign_coords({d: _LABELS.get(str(d), np.arange(size)) for d, size in model.sizes.items()})


def from_dataset(model: xr.Dataset) -> Parameters:
    return {
        name: model[name].transpose(*dims.split()).to_numpy() for name, (dims, _, _) in _VARIABLES.items()
    }


def at_score(table: np.ndarray, rows: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Interpolate in the given rows of a quantile table whose last axis is `SCORES`."""
    position = np.clip((scores - SCORES[0]) / (SCORES[1] - SCORES[0]), 0, len(SCORES) - 1 - 1e-9)
    below = position.astype(int)
    flat, at = table.ravel(), rows * len(SCORES) + below
    low = flat.take(at)
    return low + (position - below) * (flat.take(at + 1) - low)


def autoregress(noise: np.ndarray, persistence: float | np.ndarray) -> np.ndarray:
    """Turn standard normal noise into a stationary AR(1) series along the first axis."""
    series = noise * np.sqrt(1 - np.square(persistence))
    series[0] = noise[0]
    if series.ndim == 1:
        # Python's floats round alike, and are many times quicker than numpy's one at a time.
        share, last = float(persistence), 0.0
        return np.array([last := value + share * last for value in series.tolist()])
    for step in range(1, len(series)):
        series[step] += persistence * series[step - 1]
    return series
