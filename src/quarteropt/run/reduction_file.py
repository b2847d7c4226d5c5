"""`reduction.nc`: which scenarios and which of the pool's years stand for the others."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from quarteropt.run.stored import reading, writing
from quarteropt.sizing.pool.ranking import Ranking
from quarteropt.sizing.reduction import Reduction


def write_reduction(reduction: Reduction, path: Path, settings: Mapping[str, Any]) -> None:
    scenarios, windows = reduction.critical.shape
    with writing(path, settings) as writer:
        writer.add_cells(np.arange(scenarios), windows)
        for name in ("pilot", "screen", "reduced"):
            meaning = f"scenario that stands in for this one in the {name} set"
            writer.add(name, ("scenario", "window"), getattr(reduction, name) + 1, "1", meaning)
        meaning = "1 where the window is always kept because it strains a tank most"
        writer.add("critical", ("scenario", "window"), reduction.critical.astype(np.int8), "1", meaning)
        if ranking := reduction.ranking:
            meaning = "places of the years in years.nc, the hardest for this group first"
            writer.add("hardest", ("group", "rank"), ranking.hardest + 1, "1", meaning)
            meaning = "heating's electricity, heat beyond the pumps and PV yield, as standard scores"
            writer.add("year_features", ("place", "feature"), ranking.features, "1", meaning)
        if ranking and ranking.cuts is not None:
            meaning = "constant and slopes in a group's sizes; a plant with a positive sum breaks the promise"
            writer.add("promise_cuts", ("group", "cut", "term"), ranking.cuts, "kWh", meaning)


def read_reduction(path: Path) -> Reduction:
    with reading(path) as file:
        pilot, screen, reduced = (file[name][:] - 1 for name in ("pilot", "screen", "reduced"))
        ranking, cuts = None, file["promise_cuts"][:] if "promise_cuts" in file.variables else None
        if "hardest" in file.variables:
            ranking = Ranking(file["hardest"][:] - 1, file["year_features"][:], cuts)
        return Reduction(pilot, screen, reduced, file["critical"][:] > 0, ranking)
