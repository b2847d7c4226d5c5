"""Weather years at 15 minutes from a model."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quarteropt.axes import day_axis, time_axis
from quarteropt.errors import InputError
from quarteropt.weather.parameters import Parameters, from_dataset
from quarteropt.weather.simulate.daily import DailyWeather, draw_noise, simulate_days
from quarteropt.weather.simulate.radiation import simulate_radiation
from quarteropt.weather.simulate.temperature import course_shapes, simulate_temperature
from quarteropt.weather.sun import year_sky

_REFERENCE_YEARS = 500
# The last word of a seed names its purpose, so that no two streams coincide. The fit uses 2.
_DAILY, _SUB_DAILY, _REFERENCE = 0, 1, 3
_ATTRS = {
    "ghi": {"units": "W/m2", "long_name": "Global horizontal irradiance, mean of the step"},
    "temperature": {"units": "degC", "long_name": "Air temperature"},
    "cloudiness": {"units": "okta", "long_name": "Daily mean cloudiness"},
}


def simulate(model: xr.Dataset, seed: int, scenarios: Sequence[int]) -> xr.Dataset:
    """The scenarios with the given numbers, from 1. Each depends only on the seed and its own number."""
    numbers = [int(number) for number in scenarios]
    if not numbers or min(numbers) < 1:
        raise ValueError(f"scenarios are numbered from 1, but {numbers} were asked for")
    if _is_given(model):
        if max(numbers) > model.sizes["scenario"]:
            raise InputError(
                f"weather.files: gives {model.sizes['scenario']} years, so there is no scenario "
                f"{max(numbers)}. Further years need a fitted model (`weather.source: bundled`, `dwd` or "
                "`files`)."
            )
        given = model.sel(scenario=numbers)
        years = as_ensemble(numbers, *(given[name].to_numpy() for name in _ATTRS))
        return years.assign_attrs(credit=model.attrs["credit"])

    parameters = from_dataset(model)
    latitude, longitude = (
        model.attrs.get(f"site_{name}", model.attrs[name]) for name in ("latitude", "longitude")
    )
    sky, shapes = year_sky(latitude, longitude), course_shapes(parameters, longitude)
    days = _days(parameters, seed, numbers)
    ghi, temperature = np.empty((2, len(numbers), sky.clear.size), dtype=np.float32)
    for row, (number, okta, sun, warmth) in enumerate(zip(numbers, *days, strict=True)):
        stream = np.random.default_rng([seed, number, _SUB_DAILY])
        ghi[row] = simulate_radiation(parameters, sun, sky, stream).ravel()
        temperature[row] = simulate_temperature(parameters, okta, sun, warmth, shapes, stream).ravel()
    years = as_ensemble(numbers, ghi, temperature, days.cloudiness.astype(np.int8))
    return years.assign_attrs(credit=model.attrs["credit"])


def daily_temperature(model: xr.Dataset, seed: int, scenarios: Sequence[int]) -> np.ndarray:
    """A fitted model's daily means by scenario, at a small part of the cost of `simulate`."""
    return _days(from_dataset(model), seed, scenarios).temperature


def reference_days(model: xr.Dataset) -> xr.Dataset:
    """Daily means of a fixed sample of the model's climate, whatever the user's seed and count."""
    if _is_given(model):
        okta = model["cloudiness"].to_numpy()
        ghi, temperature = (
            model[name].to_numpy().reshape(*okta.shape, -1).mean(axis=2, dtype=float)
            for name in ("ghi", "temperature")
        )
    else:
        okta, ghi, temperature = _days(from_dataset(model), 0, range(_REFERENCE_YEARS), _REFERENCE)
    return xr.Dataset(
        {
            "temperature": (("year", "day"), temperature, _ATTRS["temperature"]),
            "ghi": (("year", "day"), ghi, _ATTRS["ghi"]),
            "cloudiness": (("year", "day"), okta, _ATTRS["cloudiness"]),
        },
        coords={"year": np.arange(1, len(okta) + 1), "day": day_axis()},
    )


def as_ensemble(
    numbers: Sequence[int], ghi: np.ndarray, temperature: np.ndarray, okta: np.ndarray
) -> xr.Dataset:
    return xr.Dataset(
        {
            "ghi": (("scenario", "time"), ghi, _ATTRS["ghi"]),
            "temperature": (("scenario", "time"), temperature, _ATTRS["temperature"]),
            "cloudiness": (("scenario", "day"), okta, _ATTRS["cloudiness"]),
        },
        coords={"scenario": list(numbers), "time": time_axis(), "day": day_axis()},
    )


def _days(parameters: Parameters, seed: int, numbers: Sequence[int], purpose: int = _DAILY) -> DailyWeather:
    return simulate_days(parameters, draw_noise(np.random.default_rng([seed, n, purpose]) for n in numbers))


def _is_given(model: xr.Dataset) -> bool:
    return "cloud_transition" not in model
