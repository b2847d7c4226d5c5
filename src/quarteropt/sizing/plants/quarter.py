"""The search plant by plant, from top to bottom."""

import numpy as np

from quarteropt.sizing.plants.menu import Candidate
from quarteropt.sizing.plants.pick import Listed, Pick, as_units, cheapest_within
from quarteropt.sizing.pool.promise import allowed_years, breach
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.results import Results
from quarteropt.sizing.space import Units

# The plants are listed again while PV, battery or the subsidy's cap have changed for them, and picked again
# while the whole breaks the promise, but each no more often than this.
ROUNDS = 3
# PV and battery move only for this share of the cost.
LEAST_GAIN = 2e-5


def choose_plants(known: Results, start: Units) -> tuple[Units, float]:
    """The design, and the cost that it was chosen by."""
    space = known.problem.space
    base, menus = _shared_sizes(known, start), [list[Candidate]() for _ in range(space.groups)]
    for further in reversed(range(ROUNDS)):
        menus = [
            list(dict.fromkeys([*a, *b.candidates])) for a, b in zip(menus, known.menus_at(base), strict=True)
        ]
        picked = as_units(space, base, _picks(known, base, menus, 1)[0])
        capped = {space.eligible(space.design(units)) > space.catalogue.cap for units in (base, picked)}
        base = _shared_sizes(known, picked)
        if base == picked and (len(capped) == 1 or space.groups == 1):
            break
        if base != picked and further:
            menus = [[] for _ in menus]
    return _verified(known, base, menus)


def typical_costs(known: Results, tried: list[Units]) -> list[float]:
    """The whole quarter's, in the years that stand for all, and without any penalty."""
    problem, designs = known.problem, list(map(known.problem.space.design, tried))
    years, strata = problem.ranking.typical(problem.typical_years)
    return [
        risk_measure(problem.run_costs(design, own, unmet_price=0.0)[strata], problem.config.risk)
        for design, own in zip(designs, known.runs.need(problem.method, designs, years), strict=True)
    ]


def _shared_sizes(known: Results, units: Units) -> Units:
    """The best PV and battery for these plants."""
    problem, space = known.problem, known.problem.space
    while axes := space.axes_in(None):
        strides = [
            sign * 2**power for power in range(int(space.upper[axes].max()).bit_length()) for sign in (1, -1)
        ]
        moves = [stride * (np.arange(len(units)) == k) for k in axes for stride in strides]
        tried = list(dict.fromkeys([units, *(space.clip(units + move) for move in moves)]))
        costs = typical_costs(known, tried)
        if min(costs) >= costs[0] - LEAST_GAIN * problem.scale(costs[0]):
            break
        units = tried[int(np.argmin(costs))]
    return units


def _picks(known: Results, base: Units, menus: Listed, count: int) -> list[Pick]:
    """The best few, and between them safer ones, in case the plants lack more heat together than alone."""
    problem, picks = known.problem, list[Pick]()
    allowed = allowed_years(problem.config)
    for most in (allowed, allowed, max(allowed - 1, 0), allowed, allowed // 2)[:count]:
        pick = cheapest_within(problem.space, base, menus, most if problem.cells.promised else None, picks)
        picks += [pick] if pick else []
    return picks


def _verified(known: Results, base: Units, menus: Listed) -> tuple[Units, float]:
    """Step 4: the whole quarter runs in all years. Each plant's candidates learn what they lacked there."""
    problem, space, allowed = known.problem, known.problem.space, allowed_years(known.problem.config)
    found: dict[Units, tuple[float, float]] = {}
    for _ in range(ROUNDS):
        picks = _picks(known, base, menus, max(problem.designs_at_once - 3, 1))
        units = [as_units(space, base, pick) for pick in picks]
        designs = list(map(space.design, units))
        felt = known.felt(designs).sum(axis=-1)
        for own, cost, kwh in zip(units, known.objectives(designs), felt.sum(axis=-1), strict=True):
            found[own] = breach(kwh, allowed) * problem.cells.promised, cost
        best = min(found, key=lambda own: (sum(found[own]), own))
        learnt = _with_short_years(menus, picks, felt)
        if not found[best][0] or learnt == menus:
            break
        menus = learnt
    return best, found[best][1]


def _with_short_years(menus: Listed, picks: list[Pick], felt: np.ndarray) -> Listed:
    """`felt` is by pick, year and plant."""

    def mended(g: int, candidate: Candidate) -> Candidate:
        seen = felt[[pick[g] == candidate for pick in picks], :, g].any(axis=0)
        return candidate._replace(short=tuple(sorted({*candidate.short, *np.flatnonzero(seen).tolist()})))

    return [[mended(g, candidate) for candidate in menu] for g, menu in enumerate(menus)]
