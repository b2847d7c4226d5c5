"""The default quarter's profile sets, in memory."""

from pathlib import Path
from typing import Any

import xarray as xr

from quarteropt.config.load import load_config, vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.years import windows_of
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model


def default_profiles(count: int, *overlays: Path, **changes: Any) -> tuple[Config, xr.Dataset]:
    config = vary(load_config(overlays, changes), {"scenarios": {"count": count}})
    model = weather_model(config.weather, config.site)
    ensemble = simulate(model, config.scenarios.seed, range(1, count + 1))
    return config, profile_sets(config, ensemble, reference_days(model))


def default_years(count: int, *overlays: Path, **changes: Any) -> tuple[Config, list[Window]]:
    config, profiles = default_profiles(count, *overlays, **changes)
    return config, windows_of(profiles)
