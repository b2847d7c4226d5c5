"""Solve a linopy model with the user's solver, and trust no more of the answer than can be checked."""

import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import linopy
import numpy as np

from quarteropt.config.study import LIMIT_OPTIONS, Solver
from quarteropt.dispatch.lp.simplex import allow_thread_change
from quarteropt.errors import InputError

# GLPK reports six digits.
FEASIBILITY = 1e-4


@dataclass
class Point:
    """Values `x` for a model's variables, in the order of its matrix, and the rows' duals `y` if any."""

    model: linopy.Model
    x: np.ndarray
    y: np.ndarray | None = None

    @cached_property
    def matrices(self) -> Any:
        return self.model.matrices

    @property
    def cost(self) -> float:
        return float(self.matrices.c @ self.x)

    def columns(self, variable: str) -> np.ndarray:
        return np.searchsorted(self.matrices.vlabels, self.model.variables[variable].labels.values)

    def rows(self, constraint: str) -> np.ndarray:
        return np.searchsorted(self.matrices.clabels, self.model.constraints[constraint].labels.values)

    def value(self, variable: str) -> np.ndarray:
        return np.clip(self.x, self.matrices.lb, self.matrices.ub)[self.columns(variable)]

    def broken(self, tolerance: float = FEASIBILITY) -> list[str]:
        """The variables and constraints that the point breaks, by more than that share of their terms."""
        m, x = self.matrices, self.x
        whole = (m.vtypes == "C") | (np.abs(x - np.rint(x)) <= tolerance)
        within = whole & (np.maximum(m.lb - x, x - m.ub) <= tolerance * (1 + np.abs(x)))
        excess, slack = m.A @ x - m.b, tolerance * (1 + abs(m.A) @ np.abs(np.nan_to_num(x)))
        holds = ((m.sense == ">") | (excess <= slack)) & ((m.sense == "<") | (excess >= -slack))
        owners = (self.model.variables, m.vlabels[~within]), (self.model.constraints, m.clabels[~holds])
        return [name for kind, labels in owners for name in kind if np.isin(kind[name].labels, labels).any()]


def solve_model(model: linopy.Model, solver: Solver, limited: bool) -> Point:
    """Solve, within the solver's gap and time limit if `limited`, or say why there is no solution."""
    if solver.name not in linopy.available_solvers:
        found = ", ".join(linopy.available_solvers)
        raise InputError(
            f'solver.name: "{solver.name}" is not installed; install it or choose one of: {found}.'
        )
    options: dict[str, Any] = {}
    if limited and solver.name in LIMIT_OPTIONS:
        seconds = solver.time_limit_seconds
        limits = solver.mip_gap, int(np.ceil(seconds)) if solver.name == "glpk" else seconds
        options = dict(zip(LIMIT_OPTIONS[solver.name], limits, strict=True))
    if solver.name == "highs":
        options = {"io_api": "direct", "output_flag": False, **options}
        allow_thread_change(solver.options)
    logging.getLogger("linopy").setLevel(logging.CRITICAL)
    with nullcontext() if solver.options.get("output_flag") else _silence():
        point, condition = _solved(model, solver.name, options | solver.options)
    # At a time limit linopy can report "ok" and all zeros though the solver has found nothing.
    if point is None or point.broken() or (condition != "optimal" and not limited):
        advice = (
            "Raise solver.time_limit_seconds, shorten time.window_days, or set solver.stepwise to kernel."
        )
        raise InputError(
            f"{solver.name} found no solution ({condition}). "
            + (advice if limited else "Check solver.options, and any change to dispatch/model.py.")
        )
    return point


def _solved(model: linopy.Model, name: str, options: dict[str, Any]) -> tuple[Point | None, str]:
    with TemporaryDirectory() as folder:
        solution = Path(folder, "window.sol")
        if name == "cbc":
            options = {"problem_fn": solution.with_suffix(".lp"), "solution_fn": solution, **options}
        try:
            status, condition = model.solve(name, progress=False, keep_files=name == "cbc", **options)
        except (Warning, IndexError):
            if name != "scip":
                raise
            return None, "stopped"  # linopy asks SCIP for a solution even if it has none.
        if name == "cbc" and status != "ok" and solution.exists():
            return _stopped_cbc(model, solution.read_text())
    if status != "ok":
        return None, condition
    has_duals = all("dual" in model.constraints[constraint].data for constraint in model.constraints)
    return Point(model, model.matrices.sol, model.matrices.dual if has_duals else None), condition


def _stopped_cbc(model: linopy.Model, text: str) -> tuple[Point, str]:
    """linopy drops the solution of a CBC run that stopped at a limit, so we read its file."""
    found = {int(label): float(value) for label, value in re.findall(r"\d+ +x(\d+) +(\S+)", text)}
    x = np.array([found.get(label, np.nan) for label in model.matrices.vlabels.tolist()])
    return Point(model, x), text.partition(" - objective")[0][:80]


@contextmanager
def _silence() -> Iterator[None]:
    """Solvers print from C, HiGHS even before any option is set."""
    sys.stdout.flush()
    stdout = os.dup(1)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        sys.stdout.flush()
        os.dup2(stdout, 1)
        os.close(stdout)
