"""The cost against each size in turn, with all others at the optimum."""

from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import part_count
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.run.job import Job
from quarteropt.sizing.local import Study
from quarteropt.sizing.loop import final_state, open_study
from quarteropt.sizing.problem import cells_of
from quarteropt.sizing.search import State
from quarteropt.sizing.space import describe_design

SHARES = (0.5, 0.75, 1.25, 1.5, 2.0)


def part(job: Job, index: int) -> list[dict[str, Any]]:
    study, state = open_study(job), final_state(job.layout)
    space = study.problem.space
    axes = np.flatnonzero(space.lower < space.upper)[index :: part_count("cost_curves", job.config)]
    return [_curve(study, state, axis) for axis in axes.tolist()]


def collect(job: Job, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"curves": sorted((curve for part in parts for curve in part), key=lambda curve: curve["axis"])}


def _curve(study: Study, state: State, axis: int) -> dict[str, Any]:
    problem, config, best, cost = study.problem, study.problem.config, state.best, state.cost
    assert best is not None and cost is not None
    own, operation = best[axis], config.heat_pump.operation
    # The screening set has every critical window, and its differences in cost are close to the full set's.
    # Windows that lack heat stand for themselves, since their penalty would outweigh those differences.
    short = study.ledger.entry(operation, problem.space.sizes(best)).unmet > UNMET_TOLERANCE_KWH
    kept = (*state.kept, *((int(s), int(w)) for s, w in np.argwhere(short)))
    subset = problem.subset("screen", kept)
    counts = {own - 1, own, own + 1, *(round(max(own, 2) * share) for share in SHARES)}
    units = {problem.space.clip(np.array([*best[:axis], count, *best[axis + 1 :]])) for count in counts}
    designs = [problem.space.sizes(design) for design in sorted(units)]
    study.solve(designs, "screen", kept)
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
