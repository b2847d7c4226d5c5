"""What `check` says of buildings with metered heat."""

import io
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import Any

import xarray as xr

from quarteropt.config.schema import Config
from quarteropt.config.weather import Weather
from quarteropt.profiles.metered.fits import metered_fits
from quarteropt.weather.ensemble import reference_days
from quarteropt.weather.source import weather_model

_WEATHER = {
    "air_file": "the weather of {}",
    "records": "the weather recorded at {}",
    "mean_year": "the weather of a mean year, assumed",
}


def metered_sections(config: Config, reference: xr.Dataset, notes: list[str]) -> list[list[str]]:
    lines = [line for fit in metered_fits(config, reference, notes) for line in _lines(fit)]
    return [["Metered heat", *lines]] if lines else []


def require_fits(config: Config) -> None:
    """Refuse bills that cannot be fitted. A download is left to the run; the bundled climate stands in."""
    if config.weather.source == "dwd":
        config = config.model_copy(update={"weather": Weather()})
    with redirect_stderr(io.StringIO()):
        metered_fits(config, reference_days(weather_model(config.weather, config.site)))


def _lines(fit: dict[str, Any]) -> Iterator[str]:
    periods, year = fit["periods"], fit["mean_year_kwh"]
    count, left_out = len(periods), sum(not period["used"] for period in periods)

    def told(name: str) -> str:
        return "" if name in fit["fitted"] else " (assumed)"

    yield (
        f"  {fit['group']}: {sum(period['metered_kwh'] for period in periods):,.0f} kWh of heat in {count:,} "
        f"period{'s' * (count > 1)} from {periods[0]['start']} to {periods[-1]['end']}, at an efficiency of "
        f"{fit['efficiency']:g}, with {_WEATHER[fit['weather']].format(fit['weather_name'])}."
    )
    yield (
        f"    Fit: base load {fit['base_kwh_per_day']:,.1f} kWh a day{told('base')}, plus "
        f"{fit['slope_kwh_per_k_day']:,.2f} kWh a day for each K below "
        f"{fit['heating_limit_c']:g} C{told('limit')}."
    )
    error = (
        "cannot be told from so few periods"
        if fit["error"] is None
        else f"{fit['error']:.1%} of a mean period"
    )
    origin = "from the metered days" if "scatter" in fit["fitted"] else "as in demand.scatter"
    yield (
        f"    Error: {error}{f', with {left_out:,} left out' * bool(left_out)}. "
        f"Scatter of a day: {fit['scatter']:.2g}, {origin}."
    )
    factor = f" after a factor of {fit['space_heating_factor']:g}" * (fit["space_heating_factor"] != 1)
    circulation = f", circulation {year['circulation']:,.0f}" * bool(year["circulation"])
    yield (
        f"    Mean year: {sum(year.values()):,.0f} kWh, or {fit['kwh_per_m2']:,.0f} per m2. Rooms "
        f"{year['space_heating']:,.0f}{factor}, hot water {year['hot_water']:,.0f}{circulation}."
    )
