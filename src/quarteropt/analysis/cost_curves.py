"""The cost against each size in turn, with all others at the optimum, and how far each may stray."""

from collections.abc import Callable
from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import part_count
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.dispatch.tally import tally
from quarteropt.sizing.outcome.risk import short_circuits
from quarteropt.sizing.outcome.worth import heating_costs
from quarteropt.sizing.plants.menu import Option
from quarteropt.sizing.plants.plant import FEWEST_YEARS, PlantOptions
from quarteropt.sizing.plants.quarter import typical_costs
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.space import Units
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import marked

SHARES = (0.5, 0.75, 1.5, 2.0)
# Sizes are as good as the best if they add no more than this share to their building's cost of heating.
NEARLY_BEST = 0.005
# With foresight, that cost is taken from so many scenarios.
MOST_YEARS = 10
# Further tries at each end of that range.
MOST_REFINEMENTS = 3

Curve = dict[int, tuple[float, bool]]


def part(study: Study, index: int) -> list[dict[str, Any]]:
    space, best, heating, found = study.space, study.result.best, _heating_costs(study), []
    # A job takes whole plants, whose sizes are run together.
    owners = np.array_split(np.arange(space.groups + 1), part_count("cost_curves", study.config))[index]
    for owner in (g if g < space.groups else None for g in owners.tolist()):
        allowed = NEARLY_BEST * abs(sum(heating) if owner is None else heating[owner])
        curves: dict[int, Curve] = {k: {} for k in space.axes_in(owner)}
        wanted, judge = (
            {k: _first_points(space.choices[k], best[k], _ends(study, k)) for k in curves},
            _judge(study, owner),
        )
        for _ in range(1 + MOST_REFINEMENTS):
            points = {(k, at): (*best[:k], at, *best[k + 1 :]) for k in wanted for at in sorted(wanted[k])}
            for (k, at), verdict in zip(points, judge(list(points.values())) if points else (), strict=True):
                curves[k][at] = verdict
            wanted = {k: _refinements(own, best[k], _ends(study, k), allowed) for k, own in curves.items()}
        found += [_described(study, k, curve, allowed) for k, curve in curves.items()]
    return found


def collect(study: Study, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {
        "curves": sorted((curve for part in parts for curve in part), key=lambda curve: curve["axis"]),
        "nearly_best_share": NEARLY_BEST,
    }


def _first_points(sizes: np.ndarray, own: int, ends: tuple[int, int]) -> set[int]:
    scaled = (
        int(np.abs(sizes - share * max(sizes[own], sizes[min(2, len(sizes) - 1)])).argmin())
        for share in SHARES
    )
    return {min(max(at, ends[0]), ends[1]) for at in (own - 1, own, own + 1, *scaled)}


def _ends(study: Study, k: int) -> tuple[int, int]:
    """The first and last choice that the other sizes allow."""
    best, choices = study.result.best, range(len(study.space.choices[k]))
    allowed = [
        at for at in choices if study.space.clip(np.array(units := (*best[:k], at, *best[k + 1 :]))) == units
    ]
    return allowed[0], allowed[-1]


def _heating_costs(study: Study) -> list[float]:
    cells = study.problem.cells
    if study.problem.method.is_real:
        return heating_costs(study, study.tallies)
    years = range(min(cells.scenarios, MOST_YEARS))
    return heating_costs(
        study, np.array([tally(cells.first_year_prices(s), study.design, study.schedule(s)) for s in years])
    )


def _judge(study: Study, g: int | None) -> Callable[[list[Units]], list[tuple[float, bool]]]:
    """Gives each design's extra cost, and whether it lacks more heat than the optimum or the promise."""
    problem, best = study.problem, study.result.best
    if not (problem.method.is_real or problem.cells.promised):
        return lambda designs: _in_windows(study, designs)
    if g is not None:
        plant = PlantOptions(problem, study.known.runs, g, best, scouts=False)
        return lambda designs: _in_years(study, plant, designs)

    def shared(designs: list[Units]) -> list[tuple[float, bool]]:
        own, *others = study.resolved(lambda: typical_costs(study.known, [best, *designs]))
        return [(cost - own, False) for cost in others]

    return shared


def _in_windows(study: Study, designs: list[Units]) -> list[tuple[float, bool]]:
    problem, ledger, chosen = study.problem, study.ledger, study.problem.task(study.design)
    # The screening set has every critical window, and its differences in cost are close to the full set's.
    # Windows that lack heat stand for themselves, since their penalty would outweigh those differences.
    subset = problem.subset(
        "screen", (*study.result.kept, *marked(ledger[chosen].unmet > UNMET_TOLERANCE_KWH))
    )
    tasks = [chosen, *(problem.task(study.space.design(units), study.design) for units in designs)]
    study.resolved(lambda: ledger.need(tasks, subset.cells, subset.name))
    own, *others = (
        (problem.objective(ledger, t, subset), ledger[t].unmet[subset.cells].sum()) for t in tasks
    )
    return [(cost - own[0], bool(unmet - own[1] > UNMET_TOLERANCE_KWH)) for cost, unmet in others]


def _in_years(study: Study, plant: PlantOptions, designs: list[Units]) -> list[tuple[float, bool]]:
    """The hardest years tell the risk, with those in which the chosen quarter lacks heat."""
    short, allowed = short_circuits(study).sum(axis=2) > 0, allowed_years(study.config)
    others = set(np.flatnonzero(np.delete(short, plant.g, axis=1).any(axis=1)).tolist())
    years = list(dict.fromkeys([*np.flatnonzero(short[:, plant.g]).tolist(), *plant.hardest(allowed)]))
    options = racing = [plant.option(units) for units in (study.result.best, *designs)]
    plant.judge(options[:1], years)
    # Where the optimum has no promise to keep, or breaks it, any further kWh is too much.
    counts = study.problem.cells.promised and not study.result.lacks_heat

    def worse(option: Option) -> bool:
        if counts:
            return len(others.union(plant.short_years(option))) > allowed
        return plant.felt_by_year(option).sum() > plant.felt_by_year(options[0]).sum() + UNMET_TOLERANCE_KWH

    # A larger size seldom lacks more heat, and would show that in the hardest years.
    larger = {option for option in options if counts and option > options[0]}
    for place, k in enumerate(years):
        plant.judge([option for option in racing if place < FEWEST_YEARS or option not in larger], [k])
        racing = [option for option in racing if not worse(option)]
    own, *costs = (plant.score(option, len(plant.hard)) for option in options)
    return [
        (cost - own, option != options[0] and worse(option))
        for cost, option in zip(costs, options[1:], strict=True)
    ]


def _edges(curve: Curve, own: int, allowed: float) -> list[tuple[int, int | None]]:
    """Downward and upward: the last good point, and the first bad one if any was tried."""
    edges = []
    for side in (
        sorted((at for at in curve if at < own), reverse=True),
        sorted(at for at in curve if at > own),
    ):
        bad = next((i for i, at in enumerate(side) if curve[at][1] or curve[at][0] > allowed), len(side))
        edges.append(([own, *side][bad], side[bad] if bad < len(side) else None))
    return edges


def _refinements(curve: Curve, own: int, ends: tuple[int, int], allowed: float) -> set[int]:
    """Go on outward while all is good. Halve the way to a cliff, where the cost cannot be interpolated."""
    points = set()
    for (good, bad), further in zip(
        _edges(curve, own, allowed), (ends[0], min(2 * max(curve) + 1, ends[1])), strict=True
    ):
        if bad is None:
            points.add(further)
        elif curve[bad][1]:
            points.add((good + bad) // 2)
    return points - curve.keys()


def _described(study: Study, k: int, curve: Curve, allowed: float) -> dict[str, Any]:
    assert study.result.cost is not None
    axis, own, ends = study.space.axes[k], study.result.best[k], []
    amounts = [axis.amount(size) for size in study.space.choices[k]]
    for good, bad in _edges(curve, own, allowed):
        if bad is not None and not curve[bad][1]:
            # A convex cost lies below the chord, so all sizes up to the chord's crossing are good.
            reach = (
                (allowed - curve[good][0])
                / (curve[bad][0] - curve[good][0])
                * abs(amounts[bad] - amounts[good])
            )
            between = range(good, bad, 1 if bad > good else -1)
            good = [at for at in between if abs(amounts[at] - amounts[good]) <= reach][-1]
        ends.append(amounts[good])
    points = [
        {
            "size": amounts[at],
            "cost_eur": study.result.cost + extra,
            "unmet_heat": study.result.lacks_heat or more,
            "more_unmet_heat": more,
            "chosen": at == own,
        }
        for at, (extra, more) in sorted(curve.items())
    ]
    return {"axis": k, **axis.label, "points": points, "nearly_best": ends}
