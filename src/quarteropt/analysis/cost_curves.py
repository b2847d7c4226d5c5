"""The cost against each size in turn, with all others at the optimum."""

from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import part_count
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.run.job import Job
from quarteropt.sizing.local import Study
from quarteropt.sizing.loop import final_state, open_study
from quarteropt.sizing.problem import cells_of
from quarteropt.sizing.space import Units, describe_design

SHARES = (0.5, 0.75, 1.25, 1.5, 2.0)
# A small subset that has every critical window. Its differences in cost are close to the full set's.
SUBSET = "screen"


def part(job: Job, index: int) -> list[dict[str, Any]]:
    study, state = open_study(job), final_state(job.layout)
    assert state.best is not None and state.cost is not None
    space = study.problem.space
    axes = np.flatnonzero(space.lower < space.upper)[index :: part_count("cost_curves", job.config)]
    return [_curve(study, state.best, state.cost, axis) for axis in axes.tolist()]


def collect(job: Job, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"curves": sorted((curve for part in parts for curve in part), key=lambda curve: curve["axis"])}


def _curve(study: Study, best: Units, cost: float, axis: int) -> dict[str, Any]:
    problem, own = study.problem, best[axis]
    config, subset = problem.config, problem.subset(SUBSET)
    counts = {own - 1, own, own + 1, *(round(max(own, 2) * share) for share in SHARES)}
    units = {problem.space.clip(np.array([*best[:axis], count, *best[axis + 1 :]])) for count in counts}
    designs = [problem.space.sizes(design) for design in sorted(units)]
    study.solve(designs, SUBSET)
    operation = config.heat_pump.operation
    offset = cost - problem.objective(study.ledger, operation, problem.space.sizes(best), subset)
    points = []
    for sizes in designs:
        tanks = describe_design(config, sizes)["tanks"]
        unmet = study.ledger.entry(operation, sizes).unmet[cells_of(subset)]
        points.append(
            {
                "size": tanks[axis]["litres"] if axis < len(tanks) else sizes[axis],
                "cost_eur": offset + problem.objective(study.ledger, operation, sizes, subset),
                "unmet_heat": bool(unmet.sum() > UNMET_TOLERANCE_KWH),
                "chosen": sizes == problem.space.sizes(best),
            }
        )
    if axis < len(tanks):
        label = {"kind": "tank", "unit": "litres", "group": tanks[axis]["group"], "use": tanks[axis]["use"]}
    else:
        label = {"kind": "pv", "unit": "kWp"} if axis == len(tanks) else {"kind": "battery", "unit": "kWh"}
    return {"axis": axis, **label, "points": points}
