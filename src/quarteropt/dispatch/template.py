"""The linopy LP's matrix, built once for a shape of window and then filled with any window's numbers.

Building a window in linopy takes as long as solving it. So we build one whose coefficients are their own
serial numbers. Each entry of its matrix, bounds and costs then says which coefficient belongs there.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from quarteropt.files import atomic

Shapes = tuple[tuple[str, tuple[int, ...]], ...]
PARTS = ("cost", "col_lower", "col_upper", "row_lower", "row_upper", "entry")
# Serial numbers start above the model's own constants 0 and 1; infinity is given the number 2.
CONSTANTS = np.array([0.0, 1.0, np.inf])


@dataclass(frozen=True)
class Template:
    """Each of the `PARTS` is a signed index into `CONSTANTS` followed by the flattened coefficients."""

    arrays: Mapping[str, np.ndarray]

    def fill(self, part: str, numbers: np.ndarray) -> np.ndarray:
        serial = self.arrays[part]
        return np.sign(serial) * numbers[np.abs(serial)]

    def coefficient_duals(self, column_duals: np.ndarray, row_duals: np.ndarray) -> np.ndarray:
        """The cost's slope in each coefficient that is a bound or a right-hand side."""
        total = np.zeros(int(self.arrays["count"]))
        for kind, duals in (("col", column_duals), ("row", row_duals)):
            serial = np.where(duals > 0, self.arrays[f"{kind}_lower"], self.arrays[f"{kind}_upper"])
            total += np.bincount(np.abs(serial), np.sign(serial) * duals, len(total))
        return total

    def columns(self, variable: str) -> np.ndarray:
        return self.arrays[f"columns_{variable}"]

    def rows(self, constraint: str) -> np.ndarray:
        return self.arrays[f"rows_{constraint}"]


def flatten(values: Mapping[str, np.ndarray]) -> np.ndarray:
    return np.concatenate([CONSTANTS, *(np.ravel(array) for array in values.values())])


def unflatten(numbers: np.ndarray, shapes: Shapes) -> dict[str, np.ndarray]:
    ends = len(CONSTANTS) + np.cumsum([0, *(int(np.prod(shape)) for _, shape in shapes)])
    return {name: numbers[ends[i] : ends[i + 1]].reshape(shape) for i, (name, shape) in enumerate(shapes)}


def shapes_of(values: Mapping[str, np.ndarray]) -> Shapes:
    return tuple((name, np.shape(array)) for name, array in values.items())


@cache
def template_for(shapes: Shapes, folder: Path | None = None) -> Template:
    """The template for these shapes. One kept in `folder` spares a job the import of linopy."""
    if folder is None:
        return _trace(shapes)
    groups, _, steps = dict(shapes)["heat_demand"]
    path = folder / f"lp-{groups}x{steps}x{len(shapes)}.npz"
    if path.exists():
        with np.load(path) as stored:
            return Template(dict(stored))
    template = _trace(shapes)
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez(file, allow_pickle=False, **template.arrays)
    return template


def _trace(shapes: Shapes) -> Template:
    from quarteropt.dispatch.model import window_model

    count = len(CONSTANTS) + sum(int(np.prod(shape)) for _, shape in shapes)
    model = window_model(unflatten(np.arange(count, dtype=float), shapes))
    matrices = model.matrices
    assert matrices.A is not None
    matrix = matrices.A.tocsc()
    parts = {
        "cost": matrices.c,
        "col_lower": matrices.lb,
        "col_upper": matrices.ub,
        "row_lower": np.where(matrices.sense == "<", -np.inf, matrices.b),
        "row_upper": np.where(matrices.sense == ">", np.inf, matrices.b),
        "entry": matrix.data,
    }
    arrays = {name: np.nan_to_num(parts[name], posinf=2, neginf=-2).astype(np.int32) for name in PARTS}
    arrays |= {"start": matrix.indptr.astype(np.int32), "index": matrix.indices.astype(np.int32)}
    arrays["count"] = np.array(count)
    for name in model.variables:
        arrays[f"columns_{name}"] = np.searchsorted(matrices.vlabels, model.variables[name].labels.values)
    for name in model.constraints:
        arrays[f"rows_{name}"] = np.searchsorted(matrices.clabels, model.constraints[name].labels.values)
    return Template(arrays)
