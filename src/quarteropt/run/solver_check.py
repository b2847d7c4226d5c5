"""Find an unknown solver or solver option before a run begins."""

import subprocess
import sys
from typing import Any

from quarteropt.config.study import Solver
from quarteropt.errors import InputError

# CBC names what it does not know, and solves on.
_COMPLAINTS = ("no match for", "short match for", "multiple matches for")


def check_solver(solver: Solver) -> None:
    """The default costs nothing, since nothing is imported for it."""
    if solver.name != "highs":
        _check_other(solver)
    elif solver.options:
        import highspy

        for name, value in solver.options.items():
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise InputError(f"solver.options.{name}: HiGHS refuses {value!r}; see its list of options.")


def _check_other(solver: Solver) -> None:
    """Solvers print from C and may abort, so the trial has a process of its own."""
    command = [sys.executable, "-P", "-m", __name__, solver.model_dump_json()]
    trial = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    lines = (trial.stdout + trial.stderr).strip().splitlines()
    complaints = [line for line in lines if line.lower().startswith(_COMPLAINTS)]
    if not (trial.returncode or complaints):
        return
    last = lines[-1] if lines else "no message"
    if last.startswith("solver.name"):
        raise InputError(last)
    if solver.options:
        reason = f" ({complaints[0]})" if complaints else ""
        raise InputError(
            f"solver.options: {solver.name} cannot run with {solver.options}{reason}. "
            "See its list of options."
        )
    raise InputError(f"solver.name: {solver.name} cannot solve a trial problem ({last}). Choose another.")


def _trial(solver: Solver) -> str | None:
    """What goes wrong with a problem of one variable."""
    import logging

    import linopy

    if solver.name not in linopy.available_solvers:
        found = ", ".join(linopy.available_solvers)
        return f'solver.name: "{solver.name}" is not installed; install it or choose one of: {found}.'
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    model = linopy.Model()
    size = model.add_variables(lower=0, name="size")
    model.add_constraints(size >= 1)
    model.add_objective(2 * size)
    options: dict[str, Any] = {**solver.options}
    status, condition = model.solve(solver.name, progress=False, **options)
    return None if status == "ok" else f"it ends as {condition}"


if __name__ == "__main__":
    sys.exit(_trial(Solver.model_validate_json(sys.argv[1])))
