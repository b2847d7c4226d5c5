"""What a tank may take of its group's shared limits. `spare` is what is left of them, by row."""

import numpy as np

from quarteropt.dispatch.compiling import compiled, lean_inlined
from quarteropt.dispatch.kernel.store import TOLERANCE, CircuitBackups, Plan, Store


@lean_inlined
def steps_fitting(tank: Store, t: int, spare: np.ndarray) -> int:
    most = tank.most_steps[t]
    for row in range(len(spare)):
        most = _fitting(most, tank.step_weight[row, t], spare[row])
    return most


@lean_inlined
def _fitting(most: int, weight: float, spare: float) -> int:
    return most if most * weight <= max(spare, 0.0) else int(max(spare, 0.0) / weight + TOLERANCE)


def steps_within(tank: Store, spare: np.ndarray) -> np.ndarray:
    """`steps_fitting` at all times. Here `spare` is by time too."""
    return _steps_within(tank.most_steps, tank.step_weight, spare)


@compiled
def _steps_within(most_steps: np.ndarray, step_weight: np.ndarray, spare: np.ndarray) -> np.ndarray:
    steps = most_steps.copy()
    for row in range(len(spare)):
        for t in range(len(steps)):
            steps[t] = _fitting(steps[t], step_weight[row, t], spare[row, t])
    return steps


@lean_inlined
def after_pumps(tank: Store, t: int, step: int, spare: np.ndarray, left: np.ndarray) -> None:
    """Fill `left` with what `step` load steps leave of `spare`."""
    for row in range(len(spare)):
        left[row] = spare[row] - step * tank.step_weight[row, t]


@lean_inlined
def claim_for_backups(backups: CircuitBackups, spare: np.ndarray, heat: np.ndarray) -> float:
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


def left_by(tank: Store, plan: Plan, totals: np.ndarray) -> np.ndarray:
    """What a plan leaves of `totals`, by row and time."""
    return _left(totals, tank.step_weight, plan.step, tank.backups.weight, plan.backup)


@compiled
def _left(
    totals: np.ndarray, step_weight: np.ndarray, step: np.ndarray, weight: np.ndarray, heat: np.ndarray
) -> np.ndarray:
    left = np.empty_like(totals)
    for row in range(len(left)):
        for t in range(len(step)):
            left[row, t] = totals[row, t] - step_weight[row, t] * step[t]
        for b in range(len(heat)):
            for t in range(len(step)):
                left[row, t] -= weight[row, b] * heat[b, t]
    return left
