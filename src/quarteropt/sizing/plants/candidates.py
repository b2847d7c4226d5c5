"""Step 1 and 2: a plant finds its cheapest option for each number of short years, and counts those."""

from quarteropt.sizing.ledger import LANES
from quarteropt.sizing.plants.guess import promising
from quarteropt.sizing.plants.menu import Menu, Option
from quarteropt.sizing.plants.plant import PlantOptions
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.runs import Runs
from quarteropt.sizing.space import Units

# The aims, as shares of the short years that the promise allows. Where few can be counted, the first are.
AIMS = (1, 0, 0.25, 0.5, 0.1, 0.75)
# Among more plants than this, none was picked that had aimed at over half of those years.
FEW_PLANTS = 3
# So many guesses are run before an option counts as the cheapest.
TRIES = 16
# Each further look has so many times the guesses and the typical years.
CLOSER = 4
# A plant looks again while that finds something, unless it has run more steps of single designs than this.
# A pool of 1,000 years at 15 minutes is beyond it after one look. Foresight gets only that one.
LOOKS, EFFORT = 3, 2e8


def list_candidates(problem: Problem, runs: Runs, g: int, base: Units) -> Menu:
    """No single size leads from a boiler to none, or back. So where none is cheaper, both are listed."""
    plant, space = PlantOptions(problem, runs, g, base), problem.space
    offers = (space.nearest(space.offered(offer, space.design(base))) for offer in problem.config.compare)
    starts = [plant.option(units) for units in (base, *offers)]
    if optional := space.optional_in(g):
        starts.append(plant.option(space.start()))
    if not problem.method.is_real:
        starts.append(_descend(plant, starts, allowed_years(problem.config), TRIES))
        plant.calibrate(starts[-1])
    _list(plant, starts)
    if optional:
        plant.without = optional
        # The elements then carry the peak.
        sizes = {
            k: int(space.upper[k]) for k in plant.axes if space.axes[k].kind.name == "element_size"
        } | dict.fromkeys(optional, 0)
        _list(
            plant,
            [tuple(sizes.get(k, at) for k, at in zip(plant.axes, own, strict=True)) for own in plant.counted],
        )
    return Menu(tuple(plant.counted.values()), plant.asked)


def _list(plant: PlantOptions, known: list[Option]) -> None:
    problem, groups, allowed = plant.problem, plant.problem.space.groups, allowed_years(plant.problem.config)
    shares, asked = [share for share in AIMS if share <= 0.5 or groups <= FEW_PLANTS], plant.asked
    aims = sorted(list(dict.fromkeys(round(share * allowed) for share in shares))[: problem.designs_at_once])
    for look in range(LOOKS):
        plant.price_on(problem.typical_years * CLOSER**look)
        for aim in aims:
            known.append(_descend(plant, known, aim, TRIES * CLOSER**look))
        if not (finalists := [own for own in dict.fromkeys(known[-len(aims) :]) if own not in plant.counted]):
            break
        plant.count(finalists[::-1])
        safest = min(len(candidate.short) for candidate in plant.counted.values())
        steps = (
            (plant.asked - asked) * problem.cells.slices[-1].stop * (1 if problem.method.has_lanes else LANES)
        )
        if (steps > EFFORT or not problem.method.is_real) and safest <= allowed // groups:
            break


def _descend(plant: PlantOptions, known: list[Option], aim: int, tries: int) -> Option:
    """From the best of the known options, until no promising one beats it."""
    plant.learn_hard_years()
    best = plant.cheapest(known[::-1], aim)
    while (better := plant.cheapest([best, *promising(plant, best, aim, tries)], aim)) != best:
        best = better
    return best
