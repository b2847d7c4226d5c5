"""Solve a stepwise window by planning one group after another against the rest, then the battery."""

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.kernel.battery import plan_battery
from quarteropt.dispatch.kernel.group import GroupPlan, Plant, better_plan, first_plan, guess
from quarteropt.dispatch.kernel.tank import Layers, Market, Parts, Store, table_size
from quarteropt.dispatch.lanes import WIDTH
from quarteropt.dispatch.schedule import Schedule, complete
from quarteropt.dispatch.window import Window

# A short window has little bill to hide a coarse grid's error in, so it gets finer grids and more sweeps.
FULL_STEPS = 1344
MOST_BLOCKS = 16
# A load step's heat should span at least this many cells of the grid.
CELLS_PER_STEP = 1.5
ROUNDING = 0.5
SMALLEST_TANK_KWH = 1e-10


def solve_stepwise(window: Window, design: Design, rough: bool = False) -> Schedule:
    """A feasible dispatch for stepwise pumps, with its exact cost. A `rough` one ends after one sweep."""
    if not window.has_mass:
        return _solve(window, design, rough)
    # The layer that loses less belongs at the bottom. But a tank that must hold heat of its own is cheaper
    # there in any case, unless the small extra loss makes heat go missing.
    tighter = window.standing_loss[:, 0] <= window.mass_loss
    preferred = tighter | (window.boundary_fill[:, 0] * design["storage_size"][:, 0] > 0)
    schedule = _solve(window, design, rough, preferred)
    if schedule.unmet_kwh > 0 and (preferred != tighter).any():
        return min(schedule, _solve(window, design, rough, tighter), key=lambda found: found.cost)
    return schedule


def _solve(window: Window, design: Design, rough: bool, tank_first: np.ndarray | None = None) -> Schedule:
    groups = groups_of(window, design, tank_first)
    largest = max(
        table_size(window.steps, g.steps + 1, max(g.heating.points, g.water.points)) for g in groups
    )
    sweeper = _Sweeper(window, design, groups, np.empty(largest, np.float32))
    buy, sell = window.buy_price, window.sell_price
    sweeper.start(buy, sell)
    for _ in range(0 if rough else 1 if 2 * window.steps > FULL_STEPS else 3):
        sweeper.improve(buy, sell)
    if window.battery and design["battery_size"] > 0:
        return _with_battery(sweeper)
    idle = np.zeros(window.steps + 1)
    return sweeper.schedule((idle[1:], idle[1:], idle) if window.battery else None)


class _Sweeper:
    """All groups' current plans, and the quarter's net demand under them, without the battery."""

    def __init__(self, window: Window, design: Design, groups: list[Plant], values: np.ndarray) -> None:
        self.window, self.design, self.groups, self.values = window, design, groups, values
        self.plans: list[GroupPlan] = [guess(group) for group in groups]
        self.net = window.net_demand(design)
        self.net += sum(plan.heating_power + plan.water_power for plan in self.plans)

    def start(self, buy: np.ndarray, sell: np.ndarray) -> None:
        # The others' plans will still move, so the first sweep does not aim at the exact kink.
        rounding = ROUNDING * sum(float(g.heating.step_power.mean()) for g in self.groups)
        for i, group in enumerate(self.groups):
            market = Market(self._without(i), buy, sell, rounding)
            self._adopt(i, market.residual, first_plan(group, market, self.plans[i], self.values))

    def improve(self, buy: np.ndarray, sell: np.ndarray, battery_net: np.ndarray | float = 0.0) -> None:
        penalty = float(self.window.unmet_price)
        for i, group in enumerate(self.groups):
            rest = self._without(i)
            market = Market(rest + battery_net, buy, sell, 0.0)
            self._adopt(i, rest, better_plan(group, market, self.plans[i], penalty, self.values))

    def _without(self, i: int) -> np.ndarray:
        return self.net - self.plans[i].heating_power - self.plans[i].water_power

    def _adopt(self, i: int, rest: np.ndarray, plan: GroupPlan) -> None:
        self.plans[i], self.net = plan, rest + plan.heating_power + plan.water_power

    def schedule(self, battery: tuple[np.ndarray, ...] | None) -> Schedule:
        window, design = self.window, self.design
        step, element, unmet, level = (
            np.array([(plan.heating[field], plan.water[field]) for plan in self.plans]) for field in range(4)
        )
        level += (window.minimum_fill * design["storage_size"])[..., None]
        mass = None
        if window.has_mass:
            warmth = np.array([plan.heating.mass for plan in self.plans])
            gain = warmth[:, 1:] - (1 - window.mass_loss[:, None]) * warmth[:, :-1]
            mass = np.maximum(gain, -window.heat_demand[:, 0]), warmth
        load = step / window.pump_steps[:, None, None]
        return complete(window, design, load, element[None], unmet, level, battery, mass)


def _with_battery(sweeper: _Sweeper) -> Schedule:
    """Alternate between battery and tanks, and keep the cheapest result.

    A fixed battery plan would pin the tanks wherever it just balances the quarter. So the tanks first see the
    battery as a partner that buys and sells at the worth of its content, and only then as a fixed load.
    """
    window, spec, size = sweeper.window, sweeper.window.battery, float(sweeper.design["battery_size"])
    assert spec is not None
    buy, sell, limit = window.buy_price, window.sell_price, spec.power * size
    into, out_of = spec.charge_efficiency, spec.discharge_efficiency
    schedules = []
    for stage in ("partner", "fixed", "done"):
        charge, discharge, level, worth = plan_battery(
            sweeper.net, buy, sell, size, limit, into, out_of, 1 - spec.standing_loss
        )
        schedules.append(sweeper.schedule((charge, discharge, level)))
        if stage == "partner":
            can_give = (level[:-1] > 1e-9) & (discharge < limit - 1e-9)
            can_take = (level[1:] < size - 1e-9) & (charge < limit - 1e-9)
            soft_buy = np.where(can_give, np.clip(worth / out_of, sell, buy), buy)
            soft_sell = np.where(can_take, np.clip(worth * into, sell, soft_buy), sell)
            pinned = np.where(can_give | can_take, 0.0, charge - discharge)
            sweeper.improve(soft_buy, soft_sell, pinned)
        elif stage == "fixed":
            sweeper.improve(buy, sell, charge - discharge)
    return min(schedules, key=lambda schedule: schedule.cost)


def _layers(parts: Parts, retention: float) -> Layers:
    if parts.mass == 0:
        return Layers(retention, parts.tank, 0.0)
    if parts.tank_first:
        return Layers(retention, parts.tank, retention - parts.mass_retention)
    return Layers(parts.mass_retention, parts.mass, parts.mass_retention - retention)


def groups_of(window: Window, design: Design, tank_first: np.ndarray | None = None) -> list[Plant]:
    """`tank_first` says for each group whether its buffer is the lower layer, as by default, or its mass."""
    size, steps = design["storage_size"], window.pump_steps[:, None, None]
    minimum, element = window.minimum_fill * size, window.element_heat(design)
    upkeep, mass = window.standing_loss * minimum, window.mass_capacity[:, None] * [1.0, 0.0]
    demand = window.heat_demand + upkeep[..., None]
    step_heat = np.ascontiguousarray(window.pump_heat(design) / steps)
    step_power = np.ascontiguousarray(step_heat / window.cop)
    limit = np.ascontiguousarray(np.rint(window.load_limit * steps), dtype=np.int64)
    cells = CELLS_PER_STEP * (size - minimum + mass) / np.maximum(step_heat.mean(axis=-1), 1e-9)
    # Under a varying price it pays to hit a full or an empty tank closely, which needs a finer grid.
    fewest = max(FULL_STEPS // window.steps, 3 if np.ptp(window.grid_price) > 0 else 1)
    blocks = np.clip(np.maximum(np.ceil(cells / WIDTH), fewest), 1, MOST_BLOCKS)

    def tank(at: tuple[int, int]) -> Store:
        retention = float(1 - window.standing_loss[at])
        parts = Parts(
            tank=max(float(size[at] - minimum[at]), SMALLEST_TANK_KWH),
            mass=float(mass[at]),
            mass_retention=float(1 - window.mass_loss[at[0]]),
            tank_first=tank_first is None or bool(tank_first[at[0]]),
        )
        return Store(
            demand=np.ascontiguousarray(demand[at]),
            step_heat=step_heat[at],
            step_power=step_power[at],
            top=parts.tank + parts.mass,
            boundary=float(window.boundary_fill[at] * size[at] - minimum[at]),
            retention=retention,
            upkeep=float(upkeep[at]),
            layers=_layers(parts, retention),
            parts=parts,
            ramp_loss=float(window.ramp_loss[at]),
            element=float(element[at]),
            element_efficiency=float(window.element_efficiency[at]),
            points=int(blocks[at]) * WIDTH,
        )

    total = np.rint(window.pumps.sum(axis=1) * window.pump_steps)
    return [
        Plant(tank((g, 0)), tank((g, 1)), int(total[g]), limit[g, 0], limit[g, 1]) for g in range(len(size))
    ]
