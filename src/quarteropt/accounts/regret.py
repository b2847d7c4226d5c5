"""Concepts ranked by the whole quarter's cost in each future."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

Record = Mapping[str, Any]


def ranking(optimum: Record, variations: Sequence[Record]) -> list[dict[str, Any]]:
    """The concepts that cover the demand and the reference, the cheapest on average first.

    The configured plant and the reference have no name. A way's *regret* in a future is what it costs more
    there than the best one.
    """
    ways = [own for own in (optimum, *variations) if own.get("is_concept", True) and own["covers_demand"]]
    ways += [optimum["reference"]] if "reference" in optimum else []
    costs = np.array([[own["quarter_cost_eur"] for own in way["futures"] or [way]] for way in ways])
    rows = [
        {
            "name": way.get("name"),
            "is_reference": "covers_demand" not in way,
            "quarter_cost_eur": way["quarter_cost_eur"],
            "worst_regret_eur": float((own - costs.min(axis=0)).max()),
            "futures": [
                {
                    "name": future["name"],
                    "quarter_cost_eur": float(eur),
                    "regret_eur": float(eur - others.min()),
                    "rank": 1 + int((others < eur - 0.005).sum()),
                }
                for future, eur, others in zip(way["futures"], own, costs.T, strict=False)
            ],
        }
        for way, own in zip(ways, costs, strict=True)
    ]
    return sorted(rows, key=lambda row: row["quarter_cost_eur"])
