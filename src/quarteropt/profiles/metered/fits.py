"""The fits of all metered groups as plain data, for `check` and the report."""

from typing import TYPE_CHECKING, Any

from quarteropt import axes
from quarteropt.config.groups import Group
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.profiles.buildings import circulation_kw
from quarteropt.profiles.demand import DemandModel
from quarteropt.profiles.metered.meter import date_of, last_date
from quarteropt.profiles.years import reference_climate

if TYPE_CHECKING:
    import xarray as xr


def metered_fits(
    config: Config, reference: "xr.Dataset", notes: list[str] | None = None
) -> list[dict[str, Any]]:
    """`reference` holds the climate's days. Reports every group's fault at once. All kWh are heat."""
    groups = [group for group in config.groups if group.metered_heat]
    if not groups:
        return []
    demand = DemandModel(
        config, reference_climate(reference, config.site.state), [] if notes is None else notes
    )
    fits, faults = [], []
    for group in groups:
        try:
            fits.append(_described(group, demand))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return fits


def _described(group: Group, demand: DemandModel) -> dict[str, Any]:
    fit, settings = demand.fit(group), group.metered_heat
    assert fit and settings
    meter, line = fit.meter, fit.line
    columns = {
        "start": [str(date_of(start)) for start in meter.starts],
        "end": [str(last_date(end)) for end in meter.ends],
        "days": meter.days.tolist(),
        "metered_kwh": meter.kwh.tolist(),
        "fitted_kwh": (line.daily(fit.weather) * meter.days).tolist(),
        "air_c": fit.weather.air_c.tolist(),
        "used": fit.used.tolist(),
    }
    year = {use: demand.annual_kwh(group, use) for use in axes.USES}
    year["circulation"] = circulation_kw(group) * 24 * axes.DAYS_PER_YEAR
    return {
        "group": group.name,
        "periods": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        "base_kwh_per_day": line.base,
        "slope_kwh_per_k_day": line.slope,
        "heating_limit_c": line.limit_c,
        "fitted": [*line.fitted, *["scatter"] * (fit.scatter is not None)],
        "scatter": demand.scatter(group),
        "error": fit.error,
        "mean_year_kwh": year,
        "kwh_per_m2": sum(year.values()) / group.area_m2,
        "space_heating_factor": settings.space_heating_factor,
        "efficiency": settings.efficiency,
        "weather": fit.air.origin if fit.air else "mean_year",
        "weather_name": fit.air.name if fit.air else "",
    }
