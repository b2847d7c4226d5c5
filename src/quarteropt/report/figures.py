"""Figures that follow from a summary or from a priced design, for the page and the terminal."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from quarteropt.accounts.cash import CAPITAL, RUNNING
from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.schema import Config

Record = Mapping[str, Any]


def modelled_days(summary: Record) -> int | None:
    """None for whole years."""
    days = round(DAYS_PER_YEAR / summary["horizon_weight"])
    return None if days == DAYS_PER_YEAR else days


def yearly_cost(summary: Record) -> tuple[float, float | None]:
    """The best estimate of the mean cost without any penalty, and half its 95 % interval."""
    if pool := summary.get("pool"):
        ends = pool["mean_cost_interval_eur"]
        return pool["mean_cost_eur"], ends and (ends[1] - ends[0]) / 2
    cost = summary["annual_cost_eur"]
    return cost["total"] - cost["unmet_heat"], summary["sampling_error_eur"]


def cost_items(summary: Record) -> dict[str, float]:
    """What is paid in a year. Capital and electricity are always there."""
    cost, upkeep = summary["annual_cost_eur"], summary["upkeep_eur"]
    items = {"capital": cost["capital"] - upkeep, "upkeep": upkeep, "electricity": cost["energy"]}
    items |= {
        key: eur for key, eur in cost.items() if key not in ("total", "capital", "energy", "unmet_heat")
    }
    return {key: eur for key, eur in items.items() if eur or key in ("capital", "electricity")}


def covers_demand(summary: Record) -> bool:
    """With a pool, as often as the promise asks."""
    return summary["pool"]["covered"] if "pool" in summary else not summary["scenarios_with_unmet_heat"]


class ShortYears(NamedTuple):
    """`alarming` if they break the promise, or without one if there are any."""

    short: int
    years: int
    alarming: bool


def risk(summary: Record, fresh: Record | None) -> ShortYears:
    """In the pool, or else in the scenarios and any further years."""
    pool, alarming = summary.get("pool"), any(not shortage["excused"] for shortage in summary["shortages"])
    short, years = summary["scenarios_with_unmet_heat"], summary["scenarios"]
    if fresh and fresh["scenarios"]:
        short, years = short + fresh["scenarios_with_unmet_heat"], years + len(fresh["scenarios"])
        alarming |= fresh["unmet_share_interval"][0] > (1 / pool["cover_one_in"] if pool else 0)
    if pool:
        return ShortYears(pool["years_with_unmet_heat"], pool["years"], alarming or not pool["covered"])
    return ShortYears(short, years, alarming)


def power_limit_kw(config: Config) -> float | None:
    """What all heaters together stay within."""
    limits = [plant.power_limit_kw for plant in config.plants]
    return config.power_limit_kw if None in limits else sum(filter(None, limits))


def judged_futures(summary: Record) -> list[Record]:
    """Those that the verdict names one by one. It needs several, whole years and a covered demand."""
    futures = (summary.get("reference") or {}).get("futures", [])
    return futures if len(futures) > 1 and covers_demand(summary) and not modelled_days(summary) else []


def prices_change(config: Config) -> bool:
    paths = (f.fuel_factor or f.electricity_factor or f.co2_eur_per_t for f in config.futures)
    return bool(config.costs.electricity_rise or config.costs.fuel_rise or any(paths))


def payments(flows: Mapping[str, Sequence[float]], at: int) -> tuple[float, float]:
    """One side's purchases and bills at one of its cash flows' times."""
    return sum(flows[name][at] for name in CAPITAL), sum(flows[name][at] for name in RUNNING)


def floored(bound: float | None) -> int | None:
    """A lower bound as it is shown everywhere: rounded down, so that it still holds."""
    return None if bound is None else math.floor(bound)


def own_notes(summary: Record) -> list[str]:
    """The notes on the result itself. Those on the inputs and on planners' rules have their own places."""
    apart = {*summary["input_notes"], *summary["rule_notes"]}
    return [text for text in summary["notes"] if text not in apart]


def bill(design: Record) -> float:
    """A priced design's yearly cost without the penalty, which nobody pays.

    Offers and concepts have accounts, which rest on the same years as the verdict.
    """
    return float(design.get("quarter_cost_eur", design["annual_cost_eur"] - design["unmet_heat_eur"]))


def is_risky(*designs: Record) -> bool:
    """Whether the weight on risk counts for any."""
    return any(abs(design["objective_eur"] - design["annual_cost_eur"]) > 0.01 for design in designs)


def heating_cost(way: Record) -> float:
    """Of a summary, a concept or a reference."""
    return float(way["heating"]["annual_cost_eur"]["total"])


def values(records: Sequence[Record], key: str) -> list[Any]:
    """None where a record lacks the key."""
    return [record.get(key) for record in records]


def spread_rows(indicators: Record) -> list[Record]:
    """The paper's annual cost holds the penalty for unmet heat, which has its own row in kWh."""
    rows = {row["key"]: row for row in indicators["indicators"]}
    rows["annual_cost"] = rows.pop("cost_without_penalty", rows["annual_cost"]) | {"key": "annual_cost"}
    return list(rows.values())


def extra_cost(curve: Record, point: Record) -> float | None:
    """None where a penalty for more missing heat is part of the difference."""
    (chosen,) = (own["cost_eur"] for own in curve["points"] if own["chosen"])
    return None if point["more_unmet_heat"] else float(point["cost_eur"] - chosen)
