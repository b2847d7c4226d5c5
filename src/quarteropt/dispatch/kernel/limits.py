"""What a tank may take of its group's shared limits. `spare` is what is left of them, by row."""

import numpy as np

from quarteropt.dispatch.compiling import compiled, lean_inlined
from quarteropt.dispatch.kernel.store import TOLERANCE, Backups, Plan, Store


@lean_inlined
def steps_fitting(tank: Store, t: int, spare: np.ndarray) -> int:
    most = tank.most_steps[t]
    for row in range(len(spare)):
        weight = tank.step_weight[row, t]
        while most > 0 and (most - TOLERANCE) * weight > max(spare[row], 0.0):
            most -= 1
    return most


@compiled
def steps_within(tank: Store, spare: np.ndarray) -> np.ndarray:
    """The most load steps at each time. Here `spare` is by time too."""
    steps = np.empty(spare.shape[1], np.int64)
    _fill_steps(tank, spare, steps)
    return steps


@lean_inlined
def _fill_steps(tank: Store, spare: np.ndarray, steps: np.ndarray) -> None:
    for t in range(len(steps)):
        steps[t] = steps_fitting(tank, t, spare[:, t])


@lean_inlined
def after_pumps(tank: Store, t: int, step: int, spare: np.ndarray, left: np.ndarray) -> None:
    """Fill `left` with what `step` load steps leave of `spare`."""
    for row in range(len(spare)):
        left[row] = spare[row] - step * tank.step_weight[row, t]


@lean_inlined
def claim_for_backups(backups: Backups, spare: np.ndarray, heat: np.ndarray) -> float:
    """The most heat from all backups. Fills `heat` with each one's, and takes what they need from `spare`."""
    total = 0.0
    for rank in range(len(heat)):
        b = backups.ranking[rank]
        most = backups.capacity[b]
        for row in range(len(spare)):
            if backups.weight[row, b] > 0:
                most = min(most, max(spare[row], 0.0) / backups.weight[row, b])
        for row in range(len(spare)):
            spare[row] -= most * backups.weight[row, b]
        heat[b], total = most, total + most
    return total


def usage(tank: Store, plan: Plan) -> np.ndarray:
    """What a plan takes, by row and time."""
    return tank.step_weight * plan.step + tank.backups.weight @ plan.backup
