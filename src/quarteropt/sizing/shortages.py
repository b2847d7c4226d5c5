"""Where and when heat is missing, and what would help."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.study import Study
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


def describe_shortages(study: Study, records: Sequence[Record], years: int) -> list[Record]:
    """For each tank that ever lacks heat, how much, and its worst moment."""
    config, parts, shortages = study.config, study.space.parts(study.design), []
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
                "remedy": _remedy(
                    parts, tank // 2, config.groups[tank // 2].name, USES[tank % 2], missing_kw
                ),
            }
        )
    return shortages


def _remedy(parts: list[Record], g: int, group: str, use: str, missing_kw: float) -> str:
    """Name the settings that hold this tank's heaters and its size back."""
    own = {part["kind"]: part for part in parts if part["group"] == group and part["use"] in (use, None)}
    kw, elements, pump = max(math.ceil(missing_kw), 1), own["element"], own["pump"]
    if elements["sized"] and not elements["at_most_of"]:
        return f"ask for more than {elements['amount']} elements in groups[{g}].{use}"
    remedy = f"add up to {kw} kW of heating elements ({elements['at_most_of']}) or a larger pump"
    remedy += f" ({pump['at_most_of']})" if pump["at_most_of"] else ""
    return remedy + (f"; a larger tank may also do ({key})" if (key := own["tank"]["at_most_of"]) else "")


def limits_sentence(parts: list[Record]) -> str:
    """For a plant that lacks heat: the settings that keep its heaters and tanks from growing."""
    keys = [part["at_most_of"] for part in parts if part["group"] is not None and part["at_most_of"]]
    return f"The plant is held back by {', '.join(keys)}." if keys else "No size is at its limit."
