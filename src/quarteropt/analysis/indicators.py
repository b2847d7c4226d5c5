"""Fig. 6's quantities for the chosen design, and their spread over the scenarios."""

from typing import Any

import numpy as np
import xarray as xr

from quarteropt.run.job import Job
from quarteropt.run.layout import scenario_chunks
from quarteropt.sizing.loop import chosen_sizes
from quarteropt.sizing.space import design_space
from quarteropt.sizing.years import year_weight

LABELS = {
    "annual_cost": ("Annual cost", "EUR"),
    "pv_yield": ("PV yield", "kWh"),
    "household_electricity": ("Household electricity", "kWh"),
    "heating_electricity": ("Heating electricity", "kWh"),
    "overall_cop": ("Pumps' heat per electricity (overall COP)", "kWh/kWh"),
    "element_heat": ("Heat from the elements", "kWh"),
    "storage_loss": ("Tanks' standing loss", "kWh"),
    "ramp_loss": ("Pumps' ramp loss", "kWh"),
    "discarded_heat": ("Discarded heat", "kWh"),
    "unmet_heat": ("Unmet heat", "kWh"),
    "grid_import": ("Electricity from the grid", "kWh"),
    "feed_in": ("Electricity fed in", "kWh"),
    "curtailed": ("Curtailed PV", "kWh"),
    "self_consumption": ("PV used in the quarter (self-consumption)", "%"),
    "actual_autarky": ("Electricity from own PV (actual autarky)", "%"),
    "balanced_autarky": ("PV yield over demand (balanced autarky)", "%"),
    "peak_grid_load": ("Peak grid load", "kW"),
}
QUANTILES = {"min": 0.0, "q25": 0.25, "median": 0.5, "q75": 0.75, "max": 1.0}


def heating_electricity(profiles: xr.Dataset, dispatch: xr.Dataset) -> xr.DataArray:
    return dispatch["pump_heat"] / profiles["cop"] + dispatch["element_heat"] / profiles["element_efficiency"]


def year_indicators(
    profiles: xr.Dataset,
    dispatch: xr.Dataset,
    pv_kwp: float,
    capital: float,
    step_hours: float,
    weight: float,
) -> dict[str, float | None]:
    """The `LABELS` for one scenario. `weight` scales the horizon to a year. A share of nothing is None."""

    def annual(flow: xr.DataArray) -> float:
        return weight * float(flow.values.sum())

    def ratio(above: float, below: float, factor: float = 100) -> float | None:
        return factor * above / below if below > 0 else None

    flows = ("element_heat", "discarded_heat", "unmet_heat", "grid_import", "feed_in", "curtailed")
    total = {name: annual(dispatch[name]) for name in flows}
    pv, households = pv_kwp * annual(profiles["pv_yield"]), annual(profiles["electricity_demand"])
    pumps = annual(dispatch["pump_heat"] / profiles["cop"])
    heating = annual(heating_electricity(profiles, dispatch))
    # With a battery the surplus can be more than the PV gives in that step.
    own = annual((pv_kwp * profiles["pv_yield"] - dispatch["feed_in"] - dispatch["curtailed"]).clip(min=0))
    return {
        **total,
        "annual_cost": capital + annual(dispatch["energy_cost"] + dispatch["unmet_cost"]),
        "pv_yield": pv,
        "household_electricity": households,
        "heating_electricity": heating,
        "overall_cop": ratio(annual(dispatch["pump_heat"]), pumps, 1),
        "storage_loss": annual(profiles["standing_loss"] * dispatch["storage_level"]),
        "ramp_loss": annual(dispatch["ramp_heat_loss"]),
        "self_consumption": ratio(own, pv),
        "actual_autarky": ratio(own, own + total["grid_import"]),
        "balanced_autarky": ratio(pv, households + heating),
        "peak_grid_load": float(dispatch["grid_import"].max()) / step_hours,
    }


def part(job: Job, index: int) -> list[dict[str, float | None]]:
    config, sizes = job.config, chosen_sizes(job.layout)
    name, numbers = list(scenario_chunks(config).items())[index]
    profiles, dispatch = (
        xr.load_dataset(job.layout.chunk(folder, name)) for folder in ("profiles", "dispatch")
    )
    fixed = (
        sizes[-2],
        design_space(config).capital(sizes),
        config.time.step_minutes / 60,
        year_weight(config.time),
    )
    return [year_indicators(profiles.sel(scenario=n), dispatch.sel(scenario=n), *fixed) for n in numbers]


def collect(job: Job, parts: list[list[dict[str, float | None]]]) -> dict[str, Any]:
    rows = []
    for key, (label, unit) in LABELS.items():
        values = [year[key] for part in parts for year in part]
        if known := [value for value in values if value is not None]:
            spread = {name: float(np.quantile(known, share)) for name, share in QUANTILES.items()}
            rows.append(
                {
                    "key": key,
                    "label": label,
                    "unit": unit,
                    "mean": float(np.mean(known)),
                    **spread,
                    "values": values,
                }
            )
    return {"indicators": rows}
