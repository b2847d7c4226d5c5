"""The default quarter's profile sets, in memory."""

from typing import Any

from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.years import windows_of
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model


def default_years(count: int, **changes: Any) -> tuple[Config, list[Window]]:
    config = load_config([], changes)
    model = weather_model(config.weather, config.site)
    ensemble = simulate(model, config.scenarios.seed, range(1, count + 1))
    return config, windows_of(profile_sets(config, ensemble, reference_days(model)))
