"""Which options near a plant's best are worth running.

Each size is varied alone. Its effects on the cost and on the unmet heat of the hardest years add up to a
guess for every combination. That finds the exchanges of pumps, backups and tanks, which replace each other
on the coldest day, and between which single moves stall.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import chain, islice

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.plants.menu import Option
from quarteropt.sizing.plants.plant import PlantOptions

# By how many choices a size is varied. A plant with more than five open sizes goes without the longest.
STRIDES = (-8, -4, -2, -1, 0, 1, 2, 4, 8)
# A plant that lacks no heat shows no effect of a larger size. So all sizes shrink by the first of these
# factors at which it does, in each of so many years.
SHRINKS, PROBED_YEARS = 0.92 ** np.arange(8), 3
# Within each of these multiples of the best option's unmet heat, the cheapest guesses are tried.
RISKS = (0.7, 1.0, 1.4, 2.0)
# Effects add up less well over long strides, so each further one counts as this factor on the unmet heat.
DOUBT = 1.02


def promising(plant: PlantOptions, centre: Option, aim: int, tries: int) -> list[Option]:
    """The centre's neighbours, and so many options that seem cheaper than it and safe enough."""
    if not centre:
        return []
    lines = [
        _line(
            at,
            int(plant.problem.space.upper[k]) * (k not in plant.without),
            len(centre),
            plant.problem.space.jumps(k),
        )
        for k, at in zip(plant.axes, centre, strict=True)
    ]
    varied = [(*centre[:i], at, *centre[i + 1 :]) for i, line in enumerate(lines) for at in line]
    money, lack = plant.money([centre, *varied]), _lack(plant, [centre, *varied])
    strides = [np.abs(np.arange(len(line)) - line.index(at)) for line, at in zip(lines, centre, strict=True)]

    def combined(values: np.ndarray) -> np.ndarray:
        effects = np.split(values[1:] - values[0], np.cumsum([len(line) for line in lines])[:-1])
        return values[0] + reduce(np.add.outer, effects).ravel()

    cost, limit = combined(money), plant.score(centre, aim)
    risk = sum(np.maximum(combined(circuit), 0) for circuit in lack.T)
    risk = risk * DOUBT ** reduce(np.add.outer, strides).ravel()
    gainful = np.flatnonzero(cost < limit)
    cheapest = gainful[np.argsort(cost[gainful], kind="stable")]
    found: dict[Option, None] = {}

    def untried(places: np.ndarray) -> Iterator[Option]:
        for place in places:
            at = np.unravel_index(place, [len(line) for line in lines])
            option = tuple(line[i] for line, i in zip(lines, at, strict=True))
            if option not in found and not plant.has_lost(option, aim, limit) and plant.allows(option):
                yield option

    for most in RISKS:
        within = cheapest[risk[cheapest] <= most * lack[0].sum()]
        found |= dict.fromkeys(islice(untried(within), tries // (len(RISKS) + 1)))
    safest = cheapest[np.argsort(risk[cheapest], kind="stable")]
    found |= dict.fromkeys(islice(untried(safest), tries - len(found)))
    beside = (option for option in varied if np.abs(np.subtract(option, centre)).sum() == 1)
    return list(chain(filter(plant.allows, beside), found))


def _line(at: int, upper: int, axes: int, may_be_free: bool) -> list[int]:
    strides = STRIDES if axes <= 5 else STRIDES[1:-1]
    if upper < len(strides):
        return list(range(upper + 1))
    return sorted({min(max(at + stride, 0), upper) for stride in strides} | ({0} if may_be_free else set()))


def _lack(plant: PlantOptions, options: list[Option]) -> np.ndarray:
    """By option and use. A peak's unmet heat grows with the square of the missing power, hence the root."""
    years, designs = plant.hard[:PROBED_YEARS], list(map(plant.design, options))

    def shrunk(design: Design, factor: float) -> Design:
        sizes = {name: factor * own for name, own in design.named().items() if own.ndim}
        return design.with_sizes(**sizes)

    short = plant.felt([shrunk(designs[0], factor) for factor in SHRINKS], years).sum(axis=2).min(axis=1) > 0
    factor = SHRINKS[short.argmax() if short.any() else -1]
    return np.sqrt(plant.felt([shrunk(design, factor) for design in designs], years)).sum(axis=1)
