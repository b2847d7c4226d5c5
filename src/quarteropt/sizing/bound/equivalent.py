"""The deterministic equivalent: eq. 25 as one linopy model, with the search's windows and boundary levels."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import linopy
import numpy as np
import xarray as xr

from quarteropt.accounts.levelling import levelled
from quarteropt.config.schema import Config
from quarteropt.config.study import Solver
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.solving import solve_model
from quarteropt.dispatch.model import add_operation, by_kind
from quarteropt.dispatch.window import Window
from quarteropt.sizing.space import DesignSpace, Units
from quarteropt.sizing.years import window_slices, year_weight


def solve_equivalent(config: Config, years: Sequence[Window]) -> tuple[Units, float]:
    """The optimal design for inverter pumps with foresight, and its objective. For small studies only."""
    space, risk, model = DesignSpace(config), config.risk, linopy.Model()
    sizes = _add_sizes(model, space)
    size, slices = by_kind(sizes.to_linexpr(), space.groups), list(enumerate(window_slices(config.time)))
    costs, pv = [], space.choices[space.pv_axis]
    if any(levelled(year, config).has_surcharge for year in years):
        chosen = model.add_variables(coords={"pv": pv}, name="chosen_pv", binary=True)
        model.add_constraints(chosen.sum() == 1, name="one_pv")
        model.add_constraints((chosen * chosen.coords["pv"]).sum() - size.pv_size == 0, name="pv")
    for s, year in enumerate(levelled(year, config) for year in years):
        cost: Any = sum(
            add_operation(model, year.cut(steps), size, False, f"_{s}_{w}") for w, steps in slices
        )
        if year.has_surcharge:
            cost += (
                chosen * xr.DataArray(year.household_surcharge(pv[:, None]).sum(axis=1), {"pv": pv})
            ).sum()
        costs.append(year_weight(config.time) * cost)
    capital, constant = _add_prices(model, space, sizes)
    objective = capital + (1 - risk.weight) / len(costs) * sum(costs)
    if risk.weight > 0:
        threshold = model.add_variables(name="value_at_risk")
        objective += risk.weight * threshold
        for s, cost in enumerate(costs):
            excess = model.add_variables(0, name=f"excess_{s}")
            model.add_constraints(excess + threshold - cost >= 0, name=f"cvar_{s}")
            objective += risk.weight / (1 - risk.level) / len(costs) * excess
    model.add_objective(objective)
    point = solve_model(model, Solver(options={"mip_rel_gap": 0.0}), limited=False)
    best = space.nearest(Design(space.groups, tuple(point.value("sizes"))))
    return best, point.cost + constant


def _add_prices(model: linopy.Model, space: DesignSpace, sizes: linopy.Variable) -> tuple[Any, float]:
    """The parts' yearly cost less the subsidy, and a constant. Where a price bends, one size is chosen."""
    prices, terms, constants = space.catalogue, [], np.zeros(2)
    for p, part in enumerate(prices.parts):
        totals = reduce(
            lambda a, b: np.unique(np.add.outer(a, b).round(9)), (space.choices[k] for k in part.axes)
        )
        table, total = prices.table(p, totals), sizes.isel(size=list(part.axes)).sum()
        slopes = (table[:, -1] - table[:, 0]) / (np.ptp(totals) or 1)
        if np.allclose(table, table[:, :1] + np.outer(slopes, totals - totals[0])):
            terms.append([slope * total for slope in slopes.tolist()])
            constants += table[:, 0] - slopes * totals[0]
            continue
        chosen = model.add_variables(coords={f"total_{p}": totals}, name=f"chosen_total_{p}", binary=True)
        model.add_constraints(chosen.sum() == 1, name=f"one_total_{p}")
        size, *own = ((chosen * xr.DataArray(row, chosen.coords)).sum() for row in (totals, *table))
        model.add_constraints(size - total == 0, name=f"part_{p}")
        terms.append(own)
    yearly, eligible = (linopy.merge(list(own)) for own in zip(*terms, strict=True))
    if prices.relief:
        granted = model.add_variables(0, prices.cap, name="subsidised_investment")
        model.add_constraints(granted - eligible <= constants[1], name="subsidy")
        yearly -= prices.relief * granted
    return yearly, space.meters_eur + float(constants[0])


def _add_sizes(model: linopy.Model, space: DesignSpace) -> linopy.Variable:
    """Each size is its least choice plus whole steps, or where those are uneven, one chosen from its list."""
    lower, upper = (
        xr.DataArray([c[end] for c in space.choices], {"size": np.arange(len(space.axes))}) for end in (0, -1)
    )
    sizes = model.add_variables(lower, upper, name="sizes")
    for k in space.free:
        steps = np.diff(space.choices[k])
        added: Any
        if np.ptp(steps) < 1e-6:
            added = float(steps.mean()) * model.add_variables(0, len(steps), name=f"steps_{k}", integer=True)
        else:
            extra = xr.DataArray(np.cumsum(steps), {f"choice_{k}": np.arange(len(steps))})
            chosen = model.add_variables(coords=extra.coords, name=f"chosen_{k}", binary=True)
            model.add_constraints(chosen.sum() <= 1, name=f"one_choice_{k}")
            added = (extra * chosen).sum()
        model.add_constraints(
            sizes.isel(size=k, drop=True) - added == space.choices[k][0], name=f"choice_{k}"
        )
    for tank, pump, ratio in space.ties:
        spare = sizes.isel(size=tank, drop=True) - ratio * sizes.isel(size=pump, drop=True)
        model.add_constraints(spare >= 0, name=f"least_tank_{tank}")
    return sizes
