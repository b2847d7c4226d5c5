"""Fig. 7: wall time and cost against the number of nodes, replayed from the search's logged job times."""

import heapq
import math
from collections.abc import Sequence
from typing import Any

from quarteropt.sizing.study import Study


def wall_seconds(rounds: Sequence[Sequence[float]], nodes: int) -> float:
    """Each job goes to the next free node, and an iteration waits for all jobs of the one before."""
    total = 0.0
    for seconds in rounds:
        free = [0.0] * nodes
        for duration in seconds:
            heapq.heapreplace(free, free[0] + duration)
        total += max(free)
    return total


def part(study: Study, index: int) -> dict[str, Any]:
    rounds = [record["job_seconds"] for record in study.rounds]
    widest, price = max(map(len, rounds)), study.config.analyses.node_eur_per_hour
    rows = []
    for nodes in (2**power for power in range(math.ceil(math.log2(widest)) + 2)):
        hours = wall_seconds(rounds, nodes) / 3600
        rows.append(
            {
                "nodes": nodes,
                "wall_hours": hours,
                "cost_eur": price * nodes * hours,
                "cost_by_started_hour_eur": price * nodes * math.ceil(hours),
            }
        )
    return {"jobs": sum(map(len, rounds)), "iterations": len(rounds) - 1, "points": rows}
