"""What a climb compares designs by: their cost, and with a pool the promise."""

from collections.abc import Mapping, Sequence

from quarteropt.sizing.ledger import Ledger, Task
from quarteropt.sizing.pool.promise import likely_breaches
from quarteropt.sizing.problem import Problem, Subset
from quarteropt.sizing.space import Units


def objectives(
    problem: Problem,
    ledger: Ledger,
    tasks: Mapping[Units, Task],
    subset: Subset,
    watched: Sequence[int],
    rival: Units,
) -> dict[Units, float]:
    """Only designs that may beat the `rival` are held to the promise. The others' values are lower limits."""
    ledger.need(tasks.values(), subset.cells, subset.name)
    costs = {units: problem.objective(ledger, task, subset) for units, task in tasks.items()}
    if problem.cells.pool:
        costs[rival] += likely_breaches(problem, ledger, [tasks[rival]], watched)[tasks[rival]]
        cheaper = [units for units, cost in costs.items() if cost < costs[rival]]
        breaches = likely_breaches(problem, ledger, [tasks[units] for units in cheaper], watched)
        costs |= {units: costs[units] + breaches[tasks[units]] for units in cheaper}
    return costs
