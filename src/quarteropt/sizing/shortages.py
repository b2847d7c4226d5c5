"""Where and when heat is missing, and what would help."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.space import Sizes, design_space
from quarteropt.sizing.years import year_weight

Record = dict[str, Any]


def year_shortages(unmet: np.ndarray, demand: np.ndarray, scenario: int, time: np.ndarray) -> list[Record]:
    """A record for each tank that lacks heat in one scenario. The heat is by group, use and time.

    Unmet heat beyond a step's demand refills a tank for a window's end, so it is no part of the peak.
    """
    unmet, felt = (heat.reshape(-1, len(time)) for heat in (unmet, np.minimum(unmet, demand)))
    return [
        {
            "tank": tank,
            "scenario": scenario,
            "kwh": float(whole.sum()),
            "peak_kwh": float(felt[tank].max()),
            "time": str(
                np.datetime_as_string(time[(felt[tank] if felt[tank].any() else whole).argmax()], "m")
            ),
        }
        for tank, whole in enumerate(unmet)
        if whole.sum() > UNMET_TOLERANCE_KWH
    ]


def describe_shortages(config: Config, sizes: Sizes, records: Sequence[Record], years: int) -> list[Record]:
    """For each tank that ever lacks heat, how much, and its worst moment."""
    shortages = []
    for tank in sorted({record["tank"] for record in records}):
        own = [record for record in records if record["tank"] == tank]
        worst = max(own, key=lambda record: record["peak_kwh"])
        missing_kw = worst["peak_kwh"] * 60 / config.time.step_minutes
        shortages.append(
            {
                "group": config.groups[tank // 2].name,
                "use": USES[tank % 2],
                "scenarios": len(own),
                "mean_kwh": year_weight(config.time) * sum(record["kwh"] for record in own) / years,
                "worst_scenario": worst["scenario"],
                "worst_time": worst["time"],
                "missing_kw": missing_kw,
                "remedy": _remedy(config, sizes, tank, missing_kw),
            }
        )
    return shortages


def _remedy(config: Config, sizes: Sizes, tank: int, missing_kw: float) -> str:
    space, circuit = design_space(config), f"groups[{tank // 2}].{USES[tank % 2]}"
    kw = max(math.ceil(missing_kw), 1)
    remedy = f"add up to {kw} kW of heating elements ({circuit}.elements) or a larger pump"
    if sizes[tank] >= space.unit[tank] * space.upper[tank] - 1e-6:
        key = "fixed_litres" if space.lower[tank] == space.upper[tank] else "max_litres"
        remedy += f"; a larger tank may also do ({circuit}.{key})"
    return remedy
