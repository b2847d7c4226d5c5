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

REAL_BUILDING = {"boiler": True, "limit": True, "cascade": True, "frost": True}


def random_window(seed, steps=96, groups=2, strain=1.0, swing=0.0, battery=0.0, mass=0.0, **extras):
    """A window and design in one. `strain` scales the demand against the equipment.

    `extras` switch on the parts of `real_building`.
    """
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
    labels = {"group": [f"g{g}" for g in range(groups)], "use": USES, "time": time}
    return real_building(xr.Dataset(data, labels), rng, **extras)


def real_building(data, rng, boiler=False, limit=False, cascade=False, frost=False):
    """A boiler cheaper or dearer than the pumps, a limit with dimming, and pumps that stop at times."""
    groups, steps = data.sizes["group"], data.sizes["time"]
    spans = np.arange(steps) // 4

    def at_times(share, *shape):
        return (rng.random((*shape, spans[-1] + 1)) < share)[..., spans]

    if boiler:
        data["boiler_size"] = ("group", "use"), rng.choice([0.0, 6.0, 15.0, 60.0], (groups, 2))
        data["boiler_efficiency"] = 0.9
        data["fuel_price"] = "time", rng.choice([0.02, 0.07, 0.12, 0.3]) * (1 + 0.3 * at_times(0.3))
    if limit:
        kwh = data.pump_rated_kw.values[:, None] / 40 * rng.choice([3.5, 6.0, 10.0], (groups, 1))
        kwh = kwh * np.where(at_times(0.15, groups), rng.choice([0.0, 0.4]), 1)
        kwh[2:] = np.inf
        data["power_limit"] = ("group", "time"), kwh
    if cascade:
        data["household_price"] = 0.33
    if frost:
        stopped = at_times(0.15)
        runs = xr.DataArray([~stopped, ~(stopped | at_times(0.2))], dims=("use", "time"))
        data["pump_capacity"] = data.pump_capacity * runs
    return data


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
    fuel = 0
    if "fuel_price" in w:
        at_most(0, d.boiler_heat)
        at_most(d.boiler_heat, design.boiler_size / 4)
        supply, fuel = supply + d.boiler_heat, (d.boiler_heat * w.fuel_price / w.boiler_efficiency).sum()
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
    at_most(d.pump_heat, w.pumps.sum("use") * w.pump_capacity)
    heating = (d.pump_heat / w.cop + d.element_heat / w.element_efficiency).sum("use")
    if "power_limit" in w:
        at_most(heating, w.power_limit)
    homes = w.electricity_demand - design.pv_size * w.pv_yield
    net, homes = homes + heating.sum("group"), homes.clip(min=0)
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
    bill = w.get("household_price", buy) * homes + buy * (d.grid_import - homes)
    bill = bill - np.minimum(w.feed_in_price, buy) * d.feed_in
    return float(bill.sum() + fuel + w.unmet_price * d.unmet_heat.sum())
