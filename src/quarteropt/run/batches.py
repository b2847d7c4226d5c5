"""The files under `subproblems/`: each batch job's results, and the windows that linopy solved as a check."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from quarteropt.accounts.levelling import price_attributes
from quarteropt.axes import MINUTES_PER_DAY, USES
from quarteropt.config.decisions import KINDS
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.solvers import solver_name
from quarteropt.run.stored import Writer, reading, writing
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.subproblems import Cell, Cells

if TYPE_CHECKING:
    from quarteropt.sizing.bound.audit import Finding

_RESULTS = ("design", "scenario", "window")


def task_rows(tasks: Iterable[Task]) -> np.ndarray:
    """By task: its sizes, and those of the design beside it or NaN."""
    return np.array(
        [
            [t.design.sizes, t.beside.sizes if t.beside else np.full(len(t.design.sizes), np.nan)]
            for t in tasks
        ]
    )


def row_task(method: Method, groups: int, sizes: np.ndarray, beside: np.ndarray) -> Task:
    """The inverse of `task_rows`, for one task."""
    other = None if np.isnan(beside[0]) else Design(groups, tuple(beside.tolist()))
    return Task(method, Design(groups, tuple(sizes.tolist())), other)


def _meanings(method: Method) -> tuple[str, str]:
    """Of `cost` and of `unmet_heat`."""
    cost, unmet = "operating cost (eq. 27)", "heat that is missing"
    if method.controller == "any":
        cost += " with open ends: the stores' first levels are bought and their last sold"
        unmet += " with open ends"
    if method.operation == "certificate":
        cost, unmet = f"lower bound on the {cost}", f"lower bound on the {unmet}"
    return f"{cost}; NaN if not part of this job", unmet


def _add_results(writer: Writer, cells: Cells, ledger: Ledger) -> np.ndarray:
    """Returns the rows of the grid that the file holds."""
    config, entries = cells.config, list(ledger.entries.values())
    rows = np.flatnonzero(np.any([~np.isnan(entry.cost) for entry in entries], axis=(0, 2)))
    first_days = [steps.start * config.time.step_minutes // MINUTES_PER_DAY for steps in cells.slices]
    writer.add_cells(rows, len(first_days))
    writer.add("group", ("group",), [group.name for group in config.plants], "1", "building group")
    writer.add("use", ("use",), USES, "1", "use of the heat")
    writer.add(
        "first_day",
        ("window",),
        np.add(first_days, config.time.first_day),
        "1",
        "window's first day of the year",
    )
    for name, kind in KINDS.items():
        writer.add(
            name,
            ("design", *kind.dims),
            [task.design[name] for task in ledger.entries],
            kind.unit,
            kind.long_name,
        )
    cost, unmet = _meanings(next(iter(ledger.entries)).method)
    writer.add("cost", _RESULTS, [entry.cost[rows] for entry in entries], "EUR", cost)
    writer.add("unmet_heat", _RESULTS, [entry.unmet[rows] for entry in entries], "kWh", unmet)
    writer.file.setncatts(price_attributes(config, cells.unmet_price, cells.prices))
    return rows


def write_batch(
    path: Path,
    cells: Cells,
    ledger: Ledger,
    bases: Mapping[Cell, bytes],
    seconds: float,
    settings: Mapping[str, Any],
) -> None:
    """Write a ledger that holds one job's results alone."""
    method = next(iter(ledger.entries)).method
    solver = solver_name(method.operation, cells.config.solver, method.controller)
    operation = "inverter" if method.operation == "certificate" else method.operation
    with writing(
        path, settings, operation=operation, controller=method.controller, solver=solver, seconds=seconds
    ) as writer:
        rows = _add_results(writer, cells, ledger)
        meaning = "sizes of the design from which this one's cost is estimated; NaN if it is solved whole"
        writer.add("beside", ("design", "size"), task_rows(ledger.entries)[:, 1], "1", meaning)
        cuts = {
            (d, *cell): cut
            for d, entry in enumerate(ledger.entries.values())
            for cell, cut in entry.cuts.items()
        }
        if cuts:
            writer.add("cut_place", ("cut", "place"), list(cuts), "1", "design, scenario and window, from 0")
            writer.add(
                "cut_terms", ("cut", "term"), list(cuts.values()), "1", "a lower bound for all designs"
            )
        if bases:
            packed = [bases.get((s, w), b"") for s in rows.tolist() for w in range(cells.shape[1])]
            lengths = np.reshape([len(basis) for basis in packed], (len(rows), -1))
            writer.add("basis_length", _RESULTS[1:], lengths, "1", "bytes of each cell's simplex basis")
            writer.add(
                "basis",
                ("byte",),
                np.frombuffer(b"".join(packed), np.uint8),
                "1",
                "simplex bases, compressed",
            )


def write_audit(
    path: Path,
    cells: Cells,
    task: Task,
    findings: Sequence[Finding],
    seconds: float,
    settings: Mapping[str, Any],
) -> None:
    ledger, checked = Ledger(cells.shape), np.full((2, 1, *cells.shape), np.nan)
    for found in findings:
        ledger[task].cost[found.cell], ledger[task].unmet[found.cell] = found.optimum, found.unmet_kwh
        checked[:, 0, found.cell[0], found.cell[1]] = found.certificate, found.dispatch
    with writing(
        path, settings, **task.method._asdict(), solver="linopy LP, highs", seconds=seconds
    ) as writer:
        rows = _add_results(writer, cells, ledger)
        writer.add(
            "certificate", _RESULTS, checked[0][:, rows], "EUR", "the search's highest lower bound here"
        )
        writer.add("dispatch_cost", _RESULTS, checked[1][:, rows], "EUR", "cost of the run's own dispatch")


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


def read_batches(
    paths: Iterable[Path], shape: tuple[int, int]
) -> tuple[Ledger, StoredBases, dict[Path, float]]:
    """All results of the files, which come oldest first, and the seconds that each took."""
    ledger, bases, seconds = Ledger(shape), StoredBases(), {}
    for path in paths:
        with reading(path) as file:
            rows, groups, seconds[path] = file["scenario"][:] - 1, len(file["group"]), float(file.seconds)
            method = Method(
                "certificate" if file.solver == "certificate" else file.operation, file.controller
            )
            sizes, entries = {name: file[name][:] for name in KINDS}, []
            for d, (beside, cost, unmet) in enumerate(
                zip(*(file[n][:] for n in ("beside", "cost", "unmet_heat")), strict=True)
            ):
                own = as_vector(groups, {name: values[d] for name, values in sizes.items()})
                entries.append(entry := ledger[row_task(method, groups, own, beside)])
                s, w = np.nonzero(~np.isnan(cost))
                entry.cost[rows[s], w], entry.unmet[rows[s], w] = cost[s, w], unmet[s, w]
            if "cut_terms" in file.variables:
                for (d, row, window), cut in zip(
                    file["cut_place"][:].tolist(), file["cut_terms"][:], strict=True
                ):
                    entries[d].cuts[row, window] = cut
            if "basis" in file.variables:
                lengths = file["basis_length"][:]
                starts = np.cumsum(lengths).reshape(lengths.shape) - lengths
                for row, window in np.argwhere(lengths).tolist():
                    bases.places[int(rows[row]), window] = (
                        path,
                        int(starts[row, window]),
                        int(lengths[row, window]),
                    )
    return ledger, bases, seconds
