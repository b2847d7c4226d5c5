"""Solve a stepwise window by planning one group after another against the rest, then the battery."""

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.kernel.battery import plan_battery
from quarteropt.dispatch.kernel.group import GroupPlan, better_plan, first_plan, guess
from quarteropt.dispatch.kernel.inputs import FULL_STEPS, groups_of, needs_thorough_plans
from quarteropt.dispatch.kernel.rents import bargain
from quarteropt.dispatch.kernel.sharing import Plant, least_unmet, reserved_for_water, share_steps
from quarteropt.dispatch.kernel.store import Market
from quarteropt.dispatch.kernel.values import value_table
from quarteropt.dispatch.schedule import Schedule, complete, repriced
from quarteropt.dispatch.ties import planning
from quarteropt.dispatch.window import Window

ROUNDING = 0.5
# In a window of a few hours one load step is some per cent of the bill, so such a window is planned afresh at
# prices that are off by up to this share.
MOST_RESTARTS, DISTORTION = 16, 0.6
GOLDEN_RATIO = (1 + 5**0.5) / 2


def solve_stepwise(window: Window, design: Design, rough: bool = False) -> Schedule:
    """A feasible dispatch for stepwise pumps, with its exact cost. A `rough` one ends after one sweep."""
    if (planned := planning(window)) is not window:
        return repriced(solve_stepwise(planned, design, rough), window, design)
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


def warm_up(window: Window, design: Design) -> None:
    """Compile all of the kernel, also what only a shortage needs. The window must have a battery."""
    solve_stepwise(window, design)
    group = groups_of(window, design)[0]
    steps = np.zeros(window.steps, np.int64)
    limited = group.water._replace(backups=group.water.backups._replace(limited=True))
    least_unmet(group.water, group.totals)
    reserved_for_water(group._replace(water=limited), share_steps(group, steps, steps)[1])


def _solve(window: Window, design: Design, rough: bool, tank_first: np.ndarray | None = None) -> Schedule:
    groups = groups_of(window, design, tank_first)
    states = round((window.pumps.sum(axis=1) * window.pump_steps).max()) + 1
    values = value_table(window.steps, states, max(max(g.rooms.points, g.water.points) for g in groups))
    sweeps = 0 if rough else 1 if 2 * window.steps > FULL_STEPS else 3
    restarts = FULL_STEPS // (8 * window.steps) if needs_thorough_plans(window) and not rough else 0
    schedules = (
        _sweep(_Sweeper(window, design, groups, values), start, sweeps)
        for start in range(1 + min(restarts, MOST_RESTARTS))
    )
    return min(schedules, key=lambda schedule: schedule.cost)


def _sweep(sweeper: "_Sweeper", start: int, sweeps: int) -> Schedule:
    window = sweeper.window
    buy, sell = window.buy_price, window.sell_price
    sweeper.start(buy, sell, start)
    for _ in range(min(sweeps, 2) if start else sweeps):
        sweeper.improve(buy, sell)
    if window.battery and sweeper.design["battery_size"] > 0:
        return _with_battery(sweeper)
    idle = np.zeros(window.steps + 1)
    return sweeper.schedule((idle[1:], idle[1:], idle) if window.battery else None)


class _Sweeper:
    """All groups' current plans, and the quarter's net demand under them, without the battery."""

    def __init__(self, window: Window, design: Design, groups: list[Plant], values: np.ndarray) -> None:
        self.window, self.design, self.groups, self.values = window, design, groups, values
        self.plans: list[GroupPlan] = [guess(group) for group in groups]
        self.net = window.net_demand(design)
        self.net += sum(plan.rooms.power + plan.water.power for plan in self.plans)

    def start(self, buy: np.ndarray, sell: np.ndarray, number: int) -> None:
        """Each `number` above zero distorts each group's prices in its own way."""
        # The others' plans will still move, so the first sweep does not aim at the exact kink.
        rounding = ROUNDING * sum(float(g.rooms.step_power.mean()) for g in self.groups)
        for i, group in enumerate(self.groups):
            factor = _distortion(number * len(self.groups) + i, len(buy)) if number else 1.0
            market = Market(self._without(i), buy * factor, sell * factor, rounding)
            self._adopt(i, market.residual, first_plan(group, market, self.plans[i], self.values))

    def improve(self, buy: np.ndarray, sell: np.ndarray, battery_net: np.ndarray | float = 0.0) -> None:
        penalty = float(self.window.unmet_price)
        for i, group in enumerate(self.groups):
            rest = self._without(i)
            market = Market(rest + battery_net, buy, sell, 0.0)
            plan = better_plan(group, market, self.plans[i], penalty, self.values)
            if group.rooms.thorough:
                plan = bargain(group, market, plan, penalty, self.values)
            self._adopt(i, rest, plan)

    def _without(self, i: int) -> np.ndarray:
        return self.net - self.plans[i].rooms.power - self.plans[i].water.power

    def _adopt(self, i: int, rest: np.ndarray, plan: GroupPlan) -> None:
        self.plans[i], self.net = plan, rest + plan.rooms.power + plan.water.power

    def schedule(self, battery: tuple[np.ndarray, ...] | None) -> Schedule:
        window, design = self.window, self.design
        step, backup, unmet, level = (
            np.array([(plan.rooms[field], plan.water[field]) for plan in self.plans]) for field in range(4)
        )
        level += (window.minimum_fill * design["storage_size"])[..., None]
        mass = None
        if window.has_mass:
            warmth = np.array([plan.rooms.mass for plan in self.plans])
            gain = warmth[:, 1:] - (1 - window.mass_loss[:, None]) * warmth[:, :-1]
            mass = np.maximum(gain, -window.heat_demand[:, 0]), warmth
        load = step / window.pump_steps[:, None, None]
        return complete(window, design, load, np.moveaxis(backup, 2, 0), unmet, level, battery, mass)


def _distortion(number: int, steps: int) -> np.ndarray:
    """Factors around one that look random, but depend on nothing else."""
    return 1 + DISTORTION * (2 * (GOLDEN_RATIO * (number * steps + np.arange(steps)) ** 2 % 1) - 1)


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
