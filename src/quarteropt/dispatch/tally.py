"""What a plant's operation sums to, in kWh and in euros at the window's prices: one NumPy record a run."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from quarteropt.axes import USES
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.window import Window


class Meter(NamedTuple):
    """What crosses the grid connection. The export includes what is curtailed, for nothing."""

    import_kwh: Any
    import_eur: Any
    export_kwh: Any
    export_eur: Any


_METER = Meter("electricity bought", "its price", "electricity left over", "what that earns")
_GROUP = ("group",)
FIELDS: dict[str, tuple[tuple[str, ...], str]] = {
    **{name: ((), words) for name, words in _METER._asdict().items()},
    **{f"unheated_{n}": ((), f"without heaters and battery: {w}") for n, w in _METER._asdict().items()},
    **{
        f"group_{name}": (_GROUP, f"the heaters' change of it, shared in each step by their power: {words}")
        for name, words in _METER._asdict().items()
    },
    "surcharge_eur": ((), "what a cascade's households pay above the heaters' price"),
    "other_eur": ((), "what an edited model adds to the cost"),
    "peak_kwh": ((), "highest import in a step"),
    "demand_kwh": (_GROUP, "demand for heat"),
    "electricity_kwh": (_GROUP, "electricity of pumps and elements"),
    "electric_heat_kwh": (_GROUP, "heat of pumps and elements"),
    "boiler_heat_kwh": (_GROUP, "heat of the boiler"),
    "fuel_kwh": (_GROUP, "fuel, as it is billed"),
    "fuel_eur": (_GROUP, "the fuel's price"),
    "unmet_kwh": (("group", "use"), "heat that is missing"),
}


@cache
def tally_type(groups: int) -> np.dtype:
    lengths = {"group": groups, "use": len(USES)}
    return np.dtype([(name, float, tuple(map(lengths.get, dims))) for name, (dims, _) in FIELDS.items()])


def blank_tallies(shape: int | tuple[int, ...], groups: int) -> np.ndarray:
    """NaN stands for what was not worked out."""
    return np.full(shape, np.nan, tally_type(groups))


def with_flat_prices(tallies: np.ndarray, window: Window) -> np.ndarray:
    """A real controller's tallies, with the euros worked out anew at the window's `flat_prices`."""
    found = tallies.copy()
    for name, price in window.flat_prices.items():
        for meter in ("", "unheated_", "group_") if name in ("import", "export") else ("",):
            kwh = "unheated_import_kwh" if name == "surcharge" else f"{meter}{name}_kwh"
            found[f"{meter}{name}_eur"] = price * found[kwh]
    return found


def enter_meters(tallies: np.ndarray, quarter: Meter, unheated: Meter, groups: Meter) -> None:
    for prefix, meter in (("", quarter), ("unheated_", unheated), ("group_", groups)):
        for name, values in meter._asdict().items():
            tallies[prefix + name] = values


def enter_heat(tallies: np.ndarray, window: Window, pump_heat: np.ndarray, backup_heat: np.ndarray) -> None:
    """After the tallies' own dimensions, `pump_heat` is by group, and `backup_heat` by backup, group, use."""
    burnt = (backup_heat * (window.backups.electricity == 0)).sum(axis=-3)
    tallies["demand_kwh"] = window.heat_demand.sum(axis=(1, 2))
    tallies["boiler_heat_kwh"] = burnt.sum(axis=-1)
    tallies["electric_heat_kwh"] = pump_heat + backup_heat.sum(axis=(-3, -1)) - burnt.sum(axis=-1)
    tallies["fuel_kwh"] = (burnt / np.where(burnt > 0, window.boiler_efficiency, 1)).sum(axis=-1)


def tally(window: Window, design: Design, schedule: Schedule) -> np.ndarray:
    """Of any schedule. A real controller also sums these up as it runs."""
    flows, found = schedule.flows, blank_tallies((), window.groups)
    homes, power = window.net_demand(design), schedule.heating_power(window)

    def metered(bought: np.ndarray, left: np.ndarray) -> np.ndarray:
        earned = window.sell_price * left + window.premium_price * np.minimum(left, np.maximum(-homes, 0))
        return np.array([bought, window.buy_price * bought, left, earned])

    whole = metered(flows["grid_import"], flows["feed_in"] + flows["curtailed"])
    unheated, total = metered(np.maximum(homes, 0), np.maximum(-homes, 0)), power.sum(axis=0)
    shared = ((whole - unheated)[:, None] * (power / np.where(total > 0, total, 1))).sum(axis=-1)
    enter_meters(found, Meter(*whole.sum(axis=1)), Meter(*unheated.sum(axis=1)), Meter(*shared))
    backup_heat = np.array([flows[f"{name}_heat"] for name in window.backups.names])
    enter_heat(found, window, flows["pump_heat"].sum(axis=(1, 2)), backup_heat.sum(axis=-1))
    found["surcharge_eur"] = window.surcharge_price @ np.maximum(homes, 0)
    found["other_eur"], found["peak_kwh"] = schedule.other_cost, whole[0].max()
    found["electricity_kwh"], found["unmet_kwh"] = power.sum(axis=-1), flows["unmet_heat"].sum(axis=-1)
    found["fuel_eur"] = (window.backups.fuel_cost * backup_heat).sum(axis=(0, 2, 3))
    return found
