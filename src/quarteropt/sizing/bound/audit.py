"""Hold a study's result against the model of record, in a few of its windows."""

from dataclasses import dataclass

import numpy as np

from quarteropt.config.study import Solver
from quarteropt.dispatch.lp.conformity import check_dispatch, model_is_standard
from quarteropt.dispatch.lp.cuts import parts
from quarteropt.dispatch.lp.solving import solve_model
from quarteropt.dispatch.model import window_model
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH, Schedule
from quarteropt.dispatch.window import Ends, Window
from quarteropt.errors import ProofError
from quarteropt.sizing.bound.lshaped import check_bound
from quarteropt.sizing.peak_load import strain
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import Cell, marked

# A larger quarter has only its hardest window and the shortest solved, since its LPs are slow.
MORE_WINDOWS_UP_TO_GROUPS = 8


@dataclass(frozen=True)
class Finding:
    """One window at the chosen design, in EUR: linopy's LP, the highest cut, and the dispatch."""

    cell: Cell
    optimum: float
    unmet_kwh: float
    certificate: float
    dispatch: float


def audited_cells(study: Study) -> list[Cell]:
    """The hardest window, the first scenario's last, and its cheapest."""
    problem, design, cells = study.problem, study.design, study.problem.cells
    if problem.method.is_real:
        firsts, short = (
            [steps.start for steps in cells.slices],
            study.tallies["unmet_kwh"].sum(axis=(1, 2)) > 0,
        )
        cost, unmet = np.add.reduceat(sum(study.schedule(0).costs.values()), firsts), np.zeros(cells.shape)
        for s in np.flatnonzero(short[: cells.scenarios]).tolist():
            unmet[s] = np.add.reduceat(study.schedule(s).flows["unmet_heat"].sum(axis=(0, 1)), firsts)
    else:
        cost, unmet = (entry := study.ledger[problem.task(design)]).cost[0], entry.unmet
    candidates = problem.reduction.critical | (unmet >= max(unmet.max(), UNMET_TOLERANCE_KWH))
    hardest = max(
        marked(candidates),
        key=lambda cell: (
            unmet[cell] if unmet[cell] > UNMET_TOLERANCE_KWH else 0,
            strain(cells.window(cell), design).max(),
        ),
    )
    more = [(0, int(cost.argmin()))] if design.groups <= MORE_WINDOWS_UP_TO_GROUPS else []
    return list(dict.fromkeys([hardest, (0, len(cells.slices) - 1), *more]))


def audit(study: Study) -> list[Finding]:
    """Fails if a certificate lies above an LP's optimum, or if a dispatch breaks the model."""
    problem, design, findings = study.problem, study.design, []
    for cell in audited_cells(study):
        window, where = (
            problem.cells.window(cell, problem.method.is_real),
            f"scenario {cell[0] + 1}, window {cell[1] + 1}",
        )
        lp = solve_model(window_model(window, design), Solver(options={"solver": "simplex"}), limited=False)
        surcharge = float(window.household_surcharge(design["pv_size"]).sum())
        optimum = lp.cost + surcharge
        cuts = [
            parts(entry.cuts[cell], design.groups).at(design) + surcharge
            for task, entry in study.ledger.entries.items()
            if cell in entry.cuts and task.method.controller == problem.relaxation.controller
        ]
        for cut in cuts:
            check_bound(cut, optimum, f"linopy's optimum of {where}")
        schedule = study.schedule(cell[0]).cut(problem.cells.slices[cell[1]])
        _check_dispatch(study, window, schedule, optimum, where)
        unmet = float(lp.value("unmet_heat").sum())
        findings.append(Finding(cell, optimum, unmet, max(cuts, default=np.nan), schedule.cost))
    return findings


def _check_dispatch(study: Study, window: Window, schedule: Schedule, optimum: float, where: str) -> None:
    """An edited model's dispatch is linopy's own, and may have variables that a schedule does not keep."""
    method, cost = study.problem.method, schedule.cost
    if model_is_standard():
        cost = check_dispatch(window, study.design, schedule, method.operation == "stepwise", where)
    check_bound(optimum, cost + 1e-3, f"the dispatch's cost in {where}")
    costs = [schedule.cost, *([optimum] if method == study.problem.relaxation else [])]
    if window.ends == Ends() and not np.allclose(costs, cost, rtol=1e-5, atol=1e-2):
        raise ProofError(
            f"The dispatch of {where} costs {cost:,.4f} EUR in linopy, but should cost {costs[-1]:,.4f}."
        )
