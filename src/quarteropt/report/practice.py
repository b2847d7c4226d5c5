"""What planners ask next: the controller, the bivalence point, and their own rules."""

import calendar
from typing import Any

from quarteropt.axes import DAYS_PER_YEAR, use_name
from quarteropt.config import rules
from quarteropt.config.schema import Config
from quarteropt.report.blocks import Block, Bullets, Chapter, Listing, counted, number, percent
from quarteropt.report.designs import CHOSEN, design_table
from quarteropt.report.sentences import rival_sentence

Result = dict[str, Any]
CONTROLLERS = {
    "foresight": "knows the coming days exactly, as no real plant does",
    "thermostat": "holds each tank between two set points",
    "pv_surplus": "does so too, and stores heat while the PV has a surplus",
    "forecast": "plans ahead on a forecast and on published prices",
}


def controllers(result: Result, config: Config) -> Chapter:
    rows, years = result["controllers"], result["scenarios"]
    text = " ".join(f"“{row['controller']}” {CONTROLLERS[row['controller']]}." for row in rows)
    if len(rows) == 1:
        text += " The real controllers know only the standard model, and this one is edited."
    elif any(row["scenarios_with_unmet_heat"] for row in rows):
        text += (
            " Heat that is missing costs nothing in this table. To size the plant for another controller, "
            "set heat_pump.controller."
        )
    if len(rows) > 1 and config.time.horizon_days < DAYS_PER_YEAR:
        text += (
            " A real controller needs days to learn the demand, and need not refill its tanks at the end. "
            "Both distort a shortened year."
        )
    columns = {
        "cost_without_penalty_eur": "Cost (EUR a year)",
        "unmet_kwh": "Unmet heat (kWh a year)",
        "scenarios_with_unmet_heat": "Years with unmet heat",
        "self_consumption_percent": "Self-consumption (%)",
        "pump_starts": "Pump starts a year",
    }
    figures = [[r["controller"] + " (configured)" * r["chosen"], *(r[key] for key in columns)] for r in rows]
    which = (
        f"the first {counted(years, 'scenario')}"
        if years < config.scenario_count
        else counted(years, "scenario")
    )
    table = Listing("controllers", f"The same plant in {which}", ["Controller", *columns.values()], figures)
    return Chapter("controllers", "What does the controller change?", [table, text])


def short_years(pool: Result) -> Chapter:
    rows = [
        [
            f"{own['group']}, {use_name(own['use'])}",
            own["years"],
            own["kwh"],
            ", ".join(calendar.month_abbr[month] for month in own["months"]),
        ]
        for own in pool["shortages"]
    ]
    columns = ["Circuit", "Years", "Missing in such a year (kWh)", "Months"]
    table = Listing("pool_shortages", f"Missing heat in the pool's {pool['years']:,} years", columns, rows)
    text = "A year counts if any heat is missing in it, however little and however briefly."
    return Chapter("short-years", "When is heat missing?", [table, text])


def bivalence(result: Result, config: Config) -> Chapter:
    title, groups = "When do the pumps need help?", result["groups"]
    if not groups:
        return Chapter("bivalence", title, ["The plant has no heat pump."])
    text = (
        "Below the bivalence point, a day's mean air temperature, a group's pumps alone no longer cover the "
        f"day's demand. It is taken from {counted(result['scenarios'], 'scenario')}, whose coldest modelled "
        f"day has {number(round(result['coldest_day_c'], 1))} °C. Hot water counts where it has a pump. "
        "Elements or a boiler may also run on warmer days, for short peaks."
    )
    if config.plans_boiler and (
        config.control.boiler_mode == "cheapest" or config.heat_pump.controller == "foresight"
    ):
        text += " The boiler also takes over wherever its heat is the cheaper."
    rows = [
        [
            group["group"],
            None if group["air_c"] is None else round(group["air_c"], 1),
            100 * group["short_share"],
            {0: "the pumps cover every day", 1: "the pumps cover no day"}.get(group["short_share"], ""),
        ]
        for group in groups
    ]
    columns = ["Building group", "Bivalence point (°C)", "Days not covered (%)", "Remark"]
    shown = len(columns) - (not any(row[-1] for row in rows))
    table = Listing("bivalence", "Bivalence points", columns[:shown], [row[:shown] for row in rows])
    return Chapter("bivalence", title, [table, text])


def rule_of_thumb(result: Result, broken: list[str], config: Config) -> Chapter:
    design, optimum, per_kw = result["design"], result["optimum"], rules.BUFFER_LITRES_PER_KW
    sized = {(part["kind"], part["use"]) for part in optimum["parts"] if part["sized"]}
    day, rest = "the design day", "the pumps and any boiler" if config.has_boiler else "the pumps"
    if cold := result.get("design_day"):
        once = cold["once_in_years"]
        period = f"to expect in {once:,} years" if once else "of the given years"
        day += f", the coldest {period} ({number(round(cold['air_c'], 1))} °C)"
    buffer = per_kw[config.heat_pump.operation]
    stated = {
        ("pump", None): f"Pumps give {percent(rules.PUMP_SHARE)} of that day's mean load (BWP's guide).",
        ("boiler", "space_heating"): "The boiler gives the rooms what the pumps lack of that day's mean.",
        ("boiler", "hot_water"): "The boiler gives hot water what its pumps lack of that day's mean.",
        ("element", "space_heating"): f"The rooms' elements give what {rest} lack of that day's mean.",
        ("element", "hot_water"): f"Hot water gets elements only for what {rest} lack of that day's mean.",
        ("tank", "space_heating"): f"The buffer has {buffer} litres per kW of pumps (VDI 4645).",
        ("tank", "hot_water"): "The hot-water tank holds a mean day's hot water (after EN 15450).",
    }
    blocks: list[Block] = ["The config leaves no size open that a rule of thumb would set."]
    if used := [rule for key, rule in stated.items() if key in sized]:
        designs = [(CHOSEN, optimum), ("By rule of thumb", design)]
        blocks = [
            rival_sentence("Sized by rule of thumb", design, optimum),
            design_table("rule_of_thumb", "Both designs over all scenarios", designs),
            "Each open size is the least choice that meets its rule, or else the largest. All else is as in "
            f"the chosen design. Heaters are sized for {day}.",
            Bullets(used),
        ]
    if broken:
        blocks += ["The chosen plant departs from planners' rules:", Bullets(broken)]
    if used or broken:
        blocks.append(
            "These rules are second-hand, from reports of the standards and not from their own text."
        )
    return Chapter("rules", "What do planners' rules say?", blocks)
