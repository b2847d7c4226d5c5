"""A window's LP in the method's layout, and the prices that it finds."""

from typing import Any

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.certificate import DualPrices
from quarteropt.dispatch.lp.first_order import layout
from quarteropt.dispatch.lp.first_order.iteration import run_round
from quarteropt.dispatch.lp.first_order.layout import Lp, SeriesRows
from quarteropt.dispatch.lp.first_order.step_sizes import StepSizes, ratio
from quarteropt.dispatch.window import Window


class FirstOrder:
    """Starts from pumps that follow the demand."""

    def __init__(self, window: Window, design: Design) -> None:
        self.rows = rows = SeriesRows(window.steps)
        tanks, price = _tanks(rows, window, design)
        grid, reflected = np.zeros(1, layout.GRID), np.zeros(1, layout.REFLECTED)
        rows.unknown(grid["price"], start=price)
        grid["net_demand"] = rows.data(window.net_demand(design))
        grid["buy"], grid["sell"] = rows.data(window.buy_price), rows.data(window.sell_price)
        for name in layout.REFLECTED.names or ():
            reflected[name] = rows.new()
        backups, battery = _backups(rows, window, design), _battery(rows, window, design, price)
        self.lp = Lp(tanks, backups, *_limits(rows, window, design), battery, grid, reflected)
        self.memory = rows.memory()
        self.step_sizes = StepSizes(self.lp, rows, design["pump_size"], float(window.buy_price.mean()))

    def iterate(self, rounds: int) -> DualPrices:
        lp, rows = self.lp, self.rows
        for _ in range(rounds):
            self.step_sizes.choose()
            run_round(self.memory, lp, rows.steps)
        prices = lp.grid["price"][0], lp.limits["price"].T, lp.tanks["ramp_price"]
        return DualPrices(*(rows[price["now"]] for price in prices))

    def point(self, window: Window) -> dict[str, np.ndarray]:
        """Values and duals so far, by the model's names. A store's levels lack the one before the window."""
        tanks, battery, limits = self.lp.tanks, self.lp.battery[0], window.limits.names
        unknowns = {
            "load": tanks["load"],
            "rise": tanks["rise"],
            "level": tanks["water"]["level"],
            **{
                f"{name}_heat": self.lp.backups["heat"][..., b] for b, name in enumerate(window.backups.names)
            },
            "eq15_electricity_balance": self.lp.grid["price"][0],
            "eq16_heat_balance": tanks["heat_price"],
            "eq23_ramp": tanks["ramp_price"],
        }
        if window.has_mass:
            unknowns |= {
                "mass_level": tanks["mass"]["level"][:, 0],
                "mass_balance": tanks["heat_price"][:, 0],
            }
        if window.battery:
            unknowns |= {f"battery_{name}": battery[name] for name in ("charge", "discharge")}
            unknowns |= {"battery_level": battery["cells"]["level"], "battery_balance": battery["worth"]}
        found = {name: self.rows[own["now"]] for name, own in unknowns.items()}
        return found | {
            name: -self.rows[self.lp.limits["price"]["now"][:, r]] for r, name in enumerate(limits)
        }


def _tanks(rows: SeriesRows, window: Window, design: Design) -> tuple[np.ndarray, np.ndarray]:
    """Also the first price of electricity."""
    tanks, size = np.zeros((window.groups, 2), layout.TANK), design["storage_size"]
    demand, heat = window.heat_demand.astype(np.float32), window.heat_per_kw.astype(np.float32)
    power = (heat / window.cop).astype(np.float32)
    most = (window.load_limit.max(axis=-1) * design["pump_size"][:, None]).astype(np.float32)
    load = np.minimum(ratio(demand, heat), most[..., None]) * (heat > 0)
    buying = window.net_demand(design) + (load * power).sum(axis=(0, 1), dtype=float) > 0
    price = np.where(buying, window.buy_price, window.sell_price)

    tanks["demand"], tanks["heat"], tanks["power"] = map(rows.data, (demand, heat, power))
    tanks["ramp_loss"] = window.ramp_loss
    rows.unknown(tanks["load"], most, start=load)
    rows.unknown(tanks["rise"], most)
    rows.unknown(tanks["heat_price"], window.unmet_price, start=price / window.cop)
    rows.unknown(tanks["ramp_price"])
    _store(rows, tanks["water"], size, window.standing_loss, window.minimum_fill, window.boundary_fill)
    if window.has_mass:
        _store(rows, tanks["mass"][:, 0], window.mass_capacity, window.mass_loss)
    return tanks, price


def _store(
    rows: SeriesRows, stores: np.ndarray, size: Any, loss: Any, minimum: Any = 0.0, ends: Any = 0.0
) -> None:
    stores["retention"], stores["boundary"] = 1 - loss, ends * size
    rows.unknown(stores["level"], size, minimum * size, start=stores["boundary"][..., None])


def _backups(rows: SeriesRows, window: Window, design: Design) -> np.ndarray:
    backups = np.zeros((window.groups, 2, len(window.backups.names)), layout.BACKUP)
    by_backup = np.moveaxis(backups, -1, 0)
    rows.unknown(by_backup["heat"], window.backup_heat(design))
    by_backup["fuel_cost"] = rows.data(window.backups.fuel_cost)
    by_backup["electricity"] = window.backups.electricity
    return backups


def _limits(rows: SeriesRows, window: Window, design: Design) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The limits, and the weights of the load and of the backups."""
    table = window.limits
    limits = np.zeros((window.groups, len(table.names)), layout.LIMIT)
    rows.unknown(limits["price"])
    limits["total"], limits["used"] = (
        rows.data(table.totals(design["pump_size"])).T,
        rows.new(limits.shape[1:]),
    )
    load_weights = np.empty((window.groups, 2, len(table.names)), layout.ROW)
    for r, weight in enumerate(table.load_weight):
        load_weights[..., r] = rows.data(weight)
    return limits, load_weights, table.backup_weight.transpose(2, 3, 0, 1).astype(layout.NUMBER, order="C")


def _battery(rows: SeriesRows, window: Window, design: Design, price: np.ndarray) -> np.ndarray:
    battery, size = np.zeros(1, layout.BATTERY), float(design["battery_size"])
    if spec := window.battery:
        rows.unknown(battery["charge"], spec.power * size)
        rows.unknown(battery["discharge"], spec.power * size)
        rows.unknown(battery["worth"], start=price)
        _store(rows, battery["cells"], size, spec.standing_loss)
        battery["into"], battery["out_of"] = spec.charge_efficiency, 1 / spec.discharge_efficiency
    return battery
