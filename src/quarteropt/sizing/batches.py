"""Split an iteration's subproblems into jobs, and keep each job's results as a NetCDF file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY, USES
from quarteropt.config.schema import Config
from quarteropt.dispatch.solvers import solver_name
from quarteropt.sizing.evaluate import Cell
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.space import Sizes
from quarteropt.sizing.stored import reading, writing
from quarteropt.sizing.years import window_slices

# Work is counted in cold LP solves of one group and this many steps, about a tenth of a second each.
UNIT_STEPS = 1344
LOAD_WORK, WARM_WORK, KERNEL_WORK, WORK_PER_SECOND = 0.1, 0.06, 0.025, 10
# Below this, a second job's start-up costs more than it saves.
WORTH_SPLITTING = 6


def cell_work(config: Config, operation: str, designs: np.ndarray, warm: np.ndarray) -> np.ndarray:
    """The work of solving `designs[s, w]` designs in each cell."""
    size = len(config.groups) * np.array([w.stop - w.start for w in window_slices(config.time)]) / UNIT_STEPS
    if operation == "stepwise":
        if config.solver.stepwise == "milp":
            return designs * WORK_PER_SECOND * config.solver.time_limit_seconds
        return designs * KERNEL_WORK * np.maximum(size, len(config.groups))
    if config.solver.name != "highs":
        return designs * (WORK_PER_SECOND + size)
    return (designs > 0) * (np.where(warm, LOAD_WORK, 1) + WARM_WORK * designs) * size


def assign_jobs(work: np.ndarray, job_size: int) -> np.ndarray:
    """Number the cells' jobs from 0, in runs of about equal work; -1 where there is nothing to solve."""
    total = work.sum()
    count = 2 * np.ceil(total / job_size / 2) if total > min(WORTH_SPLITTING, job_size) else 1
    middle = np.cumsum(work).reshape(work.shape) - work / 2
    job = np.full(work.shape, -1)
    job[work > 0] = np.unique((middle * count // total)[work > 0], return_inverse=True)[1]
    return job


def write_batch(
    path: Path,
    config: Config,
    operation: str,
    ledger: Ledger,
    bases: Mapping[Cell, bytes],
    seconds: float,
    settings: Mapping[str, Any],
) -> None:
    """Write a ledger that holds one job's results alone."""
    entries = ledger.designs(operation)
    sizes = np.array(list(entries))
    rows = np.flatnonzero(np.any([~np.isnan(entry.cost) for entry in entries.values()], axis=(0, 2)))
    first_days = [w.start * config.time.step_minutes // MINUTES_PER_DAY for w in window_slices(config.time)]
    solver = solver_name(operation, config.solver)
    with writing(path, settings, operation=operation, solver=solver, seconds=seconds) as writer:
        add = writer.add

        def stacked(name: str) -> np.ndarray:
            return np.array([getattr(entry, name)[rows] for entry in entries.values()])

        cell, results = ("scenario", "window"), ("design", "scenario", "window")
        writer.add_cells(rows, len(first_days))
        add("group", ("group",), [group.name for group in config.groups], "1", "building group")
        add("use", ("use",), USES, "1", "use of the heat")
        add(
            "first_day",
            ("window",),
            np.add(first_days, config.time.first_day),
            "1",
            "window's first day of the year",
        )
        add(
            "storage_size",
            ("design", "group", "use"),
            sizes[:, :-2].reshape(len(sizes), -1, 2),
            "kWh",
            "tank size",
        )
        add("pv_size", ("design",), sizes[:, -2], "kWp", "PV size")
        add("battery_size", ("design",), sizes[:, -1], "kWh", "battery size")
        add("cost", results, stacked("cost"), "EUR", "operating cost (eq. 27); NaN if not part of this job")
        add("unmet_heat", results, stacked("unmet"), "kWh", "heat that is missing")
        if operation == "inverter":
            meaning = "slope of the cost in each tank's size, group by group, then the PV's and the battery's"
            add("cost_slope", (*results, "size"), stacked("slope"), "EUR/kWh or EUR/kWp", meaning)
        if bases:
            packed = [bases.get((s, w), b"") for s in rows.tolist() for w in range(len(first_days))]
            lengths = np.reshape([len(basis) for basis in packed], (len(rows), -1))
            add("basis_length", cell, lengths, "1", "bytes of each cell's simplex basis")
            add(
                "basis",
                ("byte",),
                np.frombuffer(b"".join(packed), np.uint8),
                "1",
                "simplex bases, compressed",
            )


@dataclass
class StoredBases:
    """Where each cell's newest simplex basis lies: file, first byte and length."""

    places: dict[Cell, tuple[Path, int, int]] = field(default_factory=dict)
    _loaded: tuple[Path, bytes] | None = None

    def __call__(self, cell: Cell) -> bytes | None:
        if cell not in self.places:
            return None
        path, first, length = self.places[cell]
        if self._loaded is None or self._loaded[0] != path:
            with reading(path) as file:
                self._loaded = path, file["basis"][:].tobytes()
        return self._loaded[1][first : first + length]


def read_batches(paths: Iterable[Path], shape: tuple[int, int]) -> tuple[Ledger, StoredBases]:
    """All results of the files, which come oldest first."""
    ledger, bases = Ledger(shape), StoredBases()
    for path in paths:
        with reading(path) as file:
            rows, tanks = file["scenario"][:] - 1, file["storage_size"][:]
            designs = np.column_stack(
                [tanks.reshape(len(tanks), -1), file["pv_size"][:], file["battery_size"][:]]
            )
            cost, unmet = file["cost"][:], file["unmet_heat"][:]
            slope = file["cost_slope"][:] if "cost_slope" in file.variables else None
            for d, design in enumerate(designs):
                sizes: Sizes = tuple(design.tolist())
                entry = ledger.entry(file.operation, sizes)
                s, w = np.nonzero(~np.isnan(cost[d]))
                entry.cost[rows[s], w], entry.unmet[rows[s], w] = cost[d, s, w], unmet[d, s, w]
                if slope is not None and entry.slope is not None:
                    entry.slope[rows[s], w] = slope[d, s, w]
            if "basis" in file.variables:
                lengths = file["basis_length"][:]
                starts = np.cumsum(lengths).reshape(lengths.shape) - lengths
                for row, window in np.argwhere(lengths).tolist():
                    bases.places[int(rows[row]), window] = (
                        path,
                        int(starts[row, window]),
                        int(lengths[row, window]),
                    )
    return ledger, bases
