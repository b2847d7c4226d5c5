"""A window and a design as the kernel's groups of tanks."""

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.kernel.sharing import Plant
from quarteropt.dispatch.kernel.store import CircuitBackups, Layers, Parts, Store
from quarteropt.dispatch.lanes import WIDTH
from quarteropt.dispatch.window import Window

# A short window has little bill to hide a coarse grid's error in, so it gets finer grids and more sweeps.
FULL_STEPS = 1344
MOST_BLOCKS = 16
# A load step's heat should span at least this many cells of the grid.
CELLS_PER_STEP = 1.5
SMALLEST_TANK_KWH = 1e-10


def needs_thorough_plans(window: Window) -> bool:
    """Elements alone are a last resort that is always there. Any further backup or limit ends that."""
    return len(window.backups.names) > 1 or len(window.limits.names) > 1


def groups_of(window: Window, design: Design, tank_first: np.ndarray | None = None) -> list[Plant]:
    """`tank_first` says for each group whether its buffer is the lower layer, as by default, or its mass."""
    size, pump_size, steps = design["storage_size"], design["pump_size"], window.pump_steps[:, None, None]
    minimum, limits, capacity = window.minimum_fill * size, window.limits, window.backup_heat(design)
    upkeep, mass = window.standing_loss * minimum, window.mass_capacity[:, None] * [1.0, 0.0]
    demand = window.heat_demand + upkeep[..., None]
    step_heat = window.pump_heat(design) / steps
    step_power, step_weight = step_heat / window.cop, limits.load_weight * (pump_size[:, None, None] / steps)
    most_steps = np.rint(window.load_limit * (steps * (pump_size > 0)[:, None, None])).astype(np.int64)
    points = _grid_points(window, size - minimum + mass, step_heat, demand)
    with np.errstate(divide="ignore"):
        # Rounding undoes the error of dividing twice.
        efficiency = np.round(1 / window.backups.electricity, 15)
    ranking, weight = (-efficiency).argsort(axis=0, kind="stable"), limits.backup_weight.max(axis=(0, 1))
    thorough, own = needs_thorough_plans(window), np.ascontiguousarray

    def tank(g: int, u: int) -> Store:
        retention = float(1 - window.standing_loss[g, u])
        parts = Parts(
            tank=max(float(size[g, u] - minimum[g, u]), SMALLEST_TANK_KWH),
            mass=float(mass[g, u]),
            mass_retention=float(1 - window.mass_loss[g]),
            tank_first=tank_first is None or bool(tank_first[g]),
        )
        backups = CircuitBackups(
            capacity=own(capacity[:, g, u]),
            efficiency=own(efficiency[:, g, u]),
            fuel_cost=own(window.backups.fuel_cost[:, g, u]),
            weight=own(limits.backup_weight[..., g, u]),
            ranking=own(ranking[:, g, u]),
            limited=bool(weight[g, u] > 0),
        )
        return Store(
            demand=own(demand[g, u]),
            step_heat=own(step_heat[g, u]),
            step_power=own(step_power[g, u]),
            step_weight=own(step_weight[:, g, u]),
            most_steps=own(most_steps[g, u]),
            backups=backups,
            top=parts.tank + parts.mass,
            boundary=float(window.boundary_fill[g, u] * size[g, u] - minimum[g, u]),
            retention=retention,
            upkeep=float(upkeep[g, u]),
            layers=_layers(parts, retention),
            parts=parts,
            ramp_loss=float(window.ramp_loss[g, u]),
            points=int(points[g, u]),
            thorough=thorough,
        )

    totals = limits.totals(pump_size)
    return [Plant(tank(g, 0), tank(g, 1), own(totals[:, g])) for g in range(window.groups)]


def _grid_points(window: Window, top: np.ndarray, step_heat: np.ndarray, demand: np.ndarray) -> np.ndarray:
    # Without pumps, it is the demand that moves the level.
    stride = step_heat.mean(axis=-1)
    if not stride.all():
        stride = np.where(stride > 0, stride, demand.mean(axis=-1))
    cells = CELLS_PER_STEP * top / np.maximum(stride, 1e-9)
    # Under a varying price it pays to hit a full or an empty tank closely, which needs a finer grid.
    varying = np.ptp(window.grid_price) > 0 or (
        needs_thorough_plans(window) and np.ptp(window.backups.fuel_cost, axis=-1).any()
    )
    fewest = max(FULL_STEPS // window.steps, 3 if varying else 1)
    return WIDTH * np.clip(np.maximum(np.ceil(cells / WIDTH), fewest), 1, MOST_BLOCKS)


def _layers(parts: Parts, retention: float) -> Layers:
    if parts.mass == 0:
        return Layers(retention, parts.tank, 0.0)
    if parts.tank_first:
        return Layers(retention, parts.tank, retention - parts.mass_retention)
    return Layers(parts.mass_retention, parts.mass, parts.mass_retention - retention)
