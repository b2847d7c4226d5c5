"""Where and when heat is missing, and what would help."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.schema import Config
from quarteropt.notes import note
from quarteropt.sizing.pool.promise import tolerated_kwh
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps, year_weight

Record = dict[str, Any]
MOST_KEYS = 10


def year_shortages(unmet: np.ndarray, demand: np.ndarray, scenario: int, config: Config) -> list[Record]:
    """A record for each tank that lacks heat in one scenario. The heat is by group, use and time.

    Unmet heat beyond a step's demand refills a tank for a window's end, so it is no part of the peak.
    """
    time, tolerated = horizon_steps(config.time), tolerated_kwh(config).ravel()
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
        if whole.sum() > tolerated[tank]
    ]


def describe_shortages(study: Study, records: Sequence[Record], years: int) -> list[Record]:
    """For each tank that ever lacks heat, how much, and its worst moment."""
    config, parts, shortages = study.config, study.space.parts(study.design), []
    kept = bool(study.problem.cells.pool) and study.keeps_promise(study.design)
    for tank in sorted({record["tank"] for record in records}):
        own = [record for record in records if record["tank"] == tank]
        worst = max(own, key=lambda record: record["peak_kwh"])
        missing_kw = worst["peak_kwh"] * 60 / config.time.step_minutes
        shortages.append(
            {
                "group": config.plants[tank // 2].name,
                "use": USES[tank % 2],
                "scenarios": len(own),
                "mean_kwh": year_weight(config.time) * sum(record["kwh"] for record in own) / years,
                "worst_scenario": worst["scenario"],
                "worst_time": worst["time"],
                "missing_kw": missing_kw,
                "excused": kept
                and all(record["scenario"] <= study.problem.cells.scenarios for record in own),
                "remedy": _limit_remedy(study, tank // 2, USES[tank % 2], worst["time"], missing_kw)
                or " ".join(_remedy(config, parts, tank // 2, USES[tank % 2], missing_kw)),
            }
        )
    return shortages


def _limit_remedy(study: Study, g: int, use: str, when: str, missing_kw: float) -> str | None:
    """Where the power limit leaves no room for the missing heat, more elements would not help."""
    config, design, year = study.config, study.design, study.problem.cells.years[0]
    step = int(np.searchsorted(horizon_steps(config.time), np.datetime64(when)))
    limit_kw, extra_kw = year.power_limit[g, step] / year.step_hours, missing_kw / config.element_efficiency
    pumps_kw = study.space.pumps[g] * (year.pump_heat(design) / year.cop)[g].max() / year.step_hours
    if pumps_kw + design["element_size"][g].sum() / config.element_efficiency + extra_kw <= limit_kw:
        return None
    group, at = config.plants[g], config.key_of(g)
    key = f"{at}.power_limit_rules" if group.power_limit_rules else note("its share of power_limit_kw")
    key = f"{at}.power_limit_kw" if np.isclose(limit_kw, group.power_limit_kw or -1) else key
    keys = {"limit": limit_kw, "key": key, "boiler": _boiler_key(config, g, use)}
    if not missing_kw:
        return note(
            "Allow more than the {limit:,.4g} kW of {key!s}, with heaters to use it, or add a boiler "
            "({boiler}).",
            **keys,
        )
    return note(
        "Allow up to {extra:,} kW more than the {limit:,.4g} kW of {key!s}, with heaters to use it, or "
        "add up "
        "to {kw:,} kW of boiler ({boiler}).",
        extra=math.ceil(extra_kw),
        kw=math.ceil(missing_kw),
        **keys,
    )


def _boiler_key(config: Config, g: int, use: str) -> str:
    return f"{config.key_of(g)}.{use}.{'max_' * config.boiler_of(g).optimise}boiler_kw"


def _remedy(config: Config, parts: list[Record], g: int, use: str, missing_kw: float) -> Iterator[str]:
    """Name the settings that hold this tank's heaters and its size back."""
    group, at = config.plants[g], f"{config.key_of(g)}.{use}"
    own = {p["kind"]: p for p in parts if p["group"] == group.name and p["use"] in (use, None)}
    circuit, elements = getattr(group, use), own["element"]
    if elements["sized"] and not elements["at_most_of"]:
        key = f"{at}.element_counts" if circuit.element_counts else f"{at}.min_elements"
        yield note("Rule out {count} or fewer elements ({key}).", count=elements["amount"], key=key)
        return
    key = elements["at_most_of"] if circuit.element_kw else f"{at}.element_kw"
    if missing_kw:
        yield note("Add up to {kw:,} kW of heating elements ({key}).", kw=math.ceil(missing_kw), key=key)
    else:
        yield note("Add heating elements ({key}).", key=key)
    if config.plans_boiler_in(g):
        yield note("A larger boiler would also do ({key}).", key=_boiler_key(config, g, use))
    if not circuit.pumps + group.hot_water.pumps:
        yield note("A pump would also do ({key}).", key=f"{at}.pumps")
    elif key := own["pump"]["at_most_of"]:
        yield note("A larger pump would also do ({key}).", key=key)
    if key := own["tank"]["at_most_of"]:
        yield note("A larger tank may also do ({key}).", key=key)


def limits_sentence(parts: list[Record], config: Config) -> str:
    """For a plant that lacks heat: the settings that keep its heaters and tanks from growing."""
    keys = [
        f"{config.key_of(g)}.{key}"
        for g, group in enumerate(config.plants)
        for key in ("power_limit_kw", "power_limit_rules")
        if getattr(group, key) not in (None, [])
    ]
    keys += ["power_limit_kw"] * (config.power_limit_kw is not None)
    keys += [part["at_most_of"] for part in parts if part["group"] is not None and part["at_most_of"]]
    if not keys:
        return note("No group's size is at its upper limit.")
    named = ", ".join(keys[:MOST_KEYS])
    if len(keys) > MOST_KEYS:
        return note(
            "The plant cannot grow beyond {keys} and {count:d} more.", keys=named, count=len(keys) - MOST_KEYS
        )
    return note("The plant cannot grow beyond {keys}.", keys=named)
