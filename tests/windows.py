"""Seeded random windows, and a check of the model's rules that shares no code with the solvers."""

import numpy as np
import xarray as xr

from quarteropt.dispatch.api import read_inputs

USES = ["space_heating", "hot_water"]
BATTERY = {
    "battery_power": 0.125,
    "battery_charge_efficiency": 0.95,
    "battery_discharge_efficiency": 0.92,
    "battery_standing_loss": 0.0001,
}


def random_window(seed, steps=96, groups=2, strain=1.0, swing=0.0, battery=0.0, mass=0.0):
    """A window and design in one. `strain` scales the demand against the equipment."""
    rng = np.random.default_rng(seed)
    hour = (np.arange(steps) / 4 + rng.uniform(0, 24)) % 24
    scale = rng.uniform(0.4, 1.2, (groups, 1))
    rooms = rng.uniform(0.5, 9) * (1 + 0.6 * np.cos(hour / 2)) * rng.uniform(0.7, 1.3, (groups, steps))
    water = rng.gamma(0.7, 1.4, (groups, steps))
    air = 1 + 0.15 * np.sin((hour - 9) / 24 * 2 * np.pi)
    minimum = rng.choice([0.0, 0.0, 0.1])
    tank, series = ("group", "use"), ("group", "use", "time")
    data = {
        "heat_demand": (series, strain * scale[..., None] * np.stack([rooms, water], axis=1)),
        "electricity_demand": ("time", groups * rng.uniform(0.5, 2, steps)),
        "pv_yield": ("time", np.maximum(np.sin((hour - 6) / 12 * np.pi), 0) * rng.uniform(0, 0.2, steps)),
        "cop": (("use", "time"), np.outer([3.5, 2.8], air)),
        "pump_capacity": (("group", "time"), 10 * scale * air),
        "pumps": (tank, np.ones((groups, 2), int)),
        "pump_steps": int(rng.choice([1, 2, 2, 3])),
        "element_capacity": (tank, scale * rng.choice([2.0, 6.0], (groups, 2))),
        "element_efficiency": 0.95,
        "standing_loss": ("use", rng.choice([0.0, 0.001, 0.004, 0.03], 2)),
        "ramp_loss": 0.05,
        "boundary_fill": ("use", [minimum, 0.5]),
        "minimum_fill": minimum,
        "grid_price": ("time", 0.25 * (1 + swing * np.sin(hour / 12 * 2 * np.pi))),
        "feed_in_price": 0.1,
        "unmet_price": 10_000.0,
        "storage_size": (tank, rng.integers(0, 16, (groups, 2)) * np.array([1.16, 4.65])),
        "pv_size": 50.0 * groups,
    }
    data["pump_rated_kw"] = ("group", 40 * scale[:, 0])
    if mass:
        data |= {"mass_capacity": ("group", mass * scale[:, 0]), "mass_loss": rng.choice([0.002, 0.01])}
    if battery:
        data |= BATTERY | {"battery_size": battery}
    time = np.datetime64("2023-01-01", "ns") + np.arange(steps) * np.timedelta64(15, "m")
    return xr.Dataset(data, {"group": [f"g{g}" for g in range(groups)], "use": USES, "time": time})


def as_arrays(data):
    return read_inputs(data, data)


def checked_cost(w, design, d, stepwise, tolerance=1e-6):
    """Assert every rule of the model for the dispatch `d` of the window `w`, and return its cost."""

    def at_most(a, b):
        assert float((a - b).max()) <= tolerance

    def following(level, last):
        return level.shift(time=-1).fillna(last)

    size, edge = design.storage_size, w.boundary_fill * design.storage_size
    for name in ("pump_heat", "element_heat", "unmet_heat", "grid_import", "feed_in"):
        at_most(0, d[name])
    load = (d.pump_heat / w.pump_capacity).fillna(0)
    ramp = w.ramp_loss * w.pump_capacity * (load - load.shift(time=1, fill_value=0)).clip(min=0)
    supply = d.pump_heat + d.element_heat + d.unmet_heat - w.heat_demand - ramp
    if "preheat" in d:
        at_most(-d.preheat, w.heat_demand.sel(use="space_heating"))
        at_most(following(d.mass_level, 0), (1 - w.mass_loss) * d.mass_level + d.preheat)
        at_most(0, d.mass_level)
        at_most(d.mass_level, w.mass_capacity)
        at_most(d.mass_level.isel(time=0), 0)
        supply = supply - d.preheat * (d.use == "space_heating")
    at_most(following(d.storage_level, edge), (1 - w.standing_loss) * d.storage_level + supply)
    at_most(abs(d.storage_level.isel(time=0) - edge), 0)
    at_most(w.minimum_fill * size, d.storage_level)
    at_most(d.storage_level, size)
    at_most(d.element_heat, w.element_capacity)
    at_most(load.sel(use="hot_water"), w.pumps.sel(use="hot_water"))
    at_most(load.sum("use"), w.pumps.sum("use"))
    if stepwise:
        at_most(abs(load * w.pump_steps - (load * w.pump_steps).round()), 0)
    net = w.electricity_demand - design.pv_size * w.pv_yield
    net = net + (d.pump_heat / w.cop + d.element_heat / w.element_efficiency).sum(["group", "use"])
    if "battery_level" in d:
        change = (
            w.battery_charge_efficiency * d.battery_charge
            - d.battery_discharge / w.battery_discharge_efficiency
        )
        at_most(
            abs((1 - w.battery_standing_loss) * d.battery_level + change - following(d.battery_level, 0)), 0
        )
        at_most(abs(d.battery_level[0]), 0)
        for name, most in (("level", 1), ("charge", w.battery_power), ("discharge", w.battery_power)):
            at_most(0, d[f"battery_{name}"])
            at_most(d[f"battery_{name}"], most * design.battery_size)
        net = net + d.battery_charge - d.battery_discharge
    at_most(abs(d.grid_import - d.feed_in - d.curtailed - net), 0)
    buy = w.grid_price.clip(min=0)
    bill = buy * d.grid_import - np.minimum(w.feed_in_price, buy) * d.feed_in
    return float(bill.sum() + w.unmet_price * d.unmet_heat.sum())
