"""Fig. 6's quantities for the chosen design, and their spread over the scenarios."""

from typing import Any

import numpy as np

from quarteropt.analysis.bivalence import bivalence_points
from quarteropt.analysis.installations import installations
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.plant import BACKUPS
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.window import Window
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps, year_weight

LABELS = {
    "annual_cost": ("Annual cost", "EUR"),
    "cost_without_penalty": ("Annual cost without the penalty", "EUR"),
    "pv_yield": ("PV yield", "kWh"),
    "household_electricity": ("Household electricity", "kWh"),
    "heating_electricity": ("Heating electricity", "kWh"),
    "overall_cop": ("Pumps' heat per electricity (overall COP)", "kWh/kWh"),
    "element_heat": ("Heat from the elements", "kWh"),
    "boiler_heat": ("Heat from the boiler", "kWh"),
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
    "pump_starts": ("Pump starts", "count"),
}
HEAT_FLOWS = ("pump_heat", *(f"{backup.name}_heat" for backup in BACKUPS), "unmet_heat")
QUANTILES = {"min": 0.0, "q25": 0.25, "median": 0.5, "q75": 0.75, "max": 1.0}


def year_indicators(
    year: Window, design: Design, schedule: Schedule, capital: float, weight: float
) -> dict[str, float | None]:
    """The `LABELS` for one scenario. A share of nothing is None, and so is the heat of an absent boiler.

    `capital` is all that is due each year whatever the operation. `weight` scales the horizon to a year.
    """
    flows = dict(schedule.flows)

    def annual(flow: np.ndarray) -> float:
        return weight * float(flow.sum())

    def ratio(above: float, below: float, factor: float = 100) -> float | None:
        return factor * above / below if below > 0 else None

    names = ("element_heat", "discarded_heat", "unmet_heat", "grid_import", "feed_in", "curtailed")
    total, pv = {name: annual(flows[name]) for name in names}, design["pv_size"] * year.pv_yield
    households, pumps = annual(year.electricity_demand), annual(flows["pump_heat"] / year.cop)
    heating = annual(schedule.heating_power(year))
    # With a battery the surplus can be more than the PV gives in that step.
    own = annual(np.maximum(pv - flows["feed_in"] - flows["curtailed"], 0))
    # A pump that changes from one tank to the other runs on.
    load = (flows["pump_heat"] / np.maximum(year.pump_heat(design), 1e-12)).sum(axis=1)
    return {
        **total,
        "annual_cost": capital + weight * schedule.cost,
        "cost_without_penalty": capital + weight * (schedule.cost - schedule.unmet_cost),
        "boiler_heat": annual(flows["boiler_heat"]) if "boiler_heat" in flows else None,
        "pv_yield": annual(pv),
        "household_electricity": households,
        "heating_electricity": heating,
        "overall_cop": ratio(annual(flows["pump_heat"]), pumps, 1),
        "storage_loss": annual(year.standing_loss[..., None] * flows["storage_level"]),
        "ramp_loss": annual(flows["ramp_heat_loss"]),
        "self_consumption": ratio(own, annual(pv)),
        "actual_autarky": ratio(own, own + total["grid_import"]),
        "balanced_autarky": ratio(annual(pv), households + heating),
        "peak_grid_load": float(flows["grid_import"].max() / year.step_hours),
        "pump_starts": annual(np.maximum(np.diff(np.ceil(load - 1e-6), prepend=0), 0)),
    }


def indicators_of(study: Study, s: int, schedule: Schedule) -> dict[str, float | None]:
    capital, weight = (
        study.space.yearly(study.design),
        year_weight(study.config.time),
    )
    return year_indicators(study.problem.cells.year(s), study.design, schedule, capital, weight)


def monthly_heat(schedule: Schedule, months: np.ndarray) -> dict[str, np.ndarray]:
    """Each flow of heat in the months that `months`, which is by step, holds."""
    names = [name for name in HEAT_FLOWS if name in schedule.flows]
    place = np.unique(months, return_inverse=True)[1]
    return {name: np.bincount(place, schedule.flows[name].sum(axis=(0, 1))) for name in names}


def part(study: Study, index: int) -> dict[str, Any]:
    months = horizon_steps(study.config.time).astype("datetime64[M]").astype(int) % 12 + 1
    years, heat, rows = [], [], []
    for s in range(study.problem.cells.scenarios):
        schedule = study.schedule(s)
        years.append(indicators_of(study, s, schedule))
        heat.append(monthly_heat(schedule, months))
    for key, (label, unit) in LABELS.items():
        values = [year[key] for year in years]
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
    kwh = {name: np.mean([year[name] for year in heat], axis=0).tolist() for name in heat[0]}
    return {
        "indicators": rows,
        "bivalence": bivalence_points(study),
        "installations": installations(study),
        "monthly_heat": {"months": np.unique(months).tolist(), "kwh": kwh},
    }
