"""A design's parts in words, for any kind of decision."""

from collections.abc import Mapping, Sequence
from typing import Any

from quarteropt.config.data_sheet import RATING_POINT
from quarteropt.config.decisions import KINDS

Part = Mapping[str, Any]
_BY_SHORT_NAME = {kind.short_name: kind for kind in KINDS.values()}


def records(design: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A described design's record for each axis. The last entry of each is its size."""
    found: list[dict[str, Any]] = []
    for kind in KINDS.values():
        found += design.get(kind.summary_key, []) if kind.dims else [{"size": design[kind.summary_key]}]
    return found


def sizes(design: Mapping[str, Any]) -> list[float]:
    return [list(record.values())[-1] for record in records(design)]


def heading(part: Part) -> str:
    return f"{part['name']} ({part['unit']})"


def amount(value: float) -> str:
    return f"{value:,.10g}"


def listed(summary: Mapping[str, Any]) -> list[tuple[Part, str]]:
    """Group by group, each part that exists or was open, with its size in words."""
    groups = list(dict.fromkeys(part["group"] for part in summary["parts"]))
    found = [
        (part, _size_words(part, record.get("count")))
        for part, record in zip(summary["parts"], records(summary), strict=True)
        if part["sized"] or part["investment_eur"] or (part["size"] and record.get("count") != 0)
    ]
    return sorted(found, key=lambda pair: (pair[0]["group"] is None, groups.index(pair[0]["group"])))


def _size_words(part: Part, count: int | None) -> str:
    unit, size_unit = part["unit"], _BY_SHORT_NAME[part["kind"]].unit
    if not part["size"]:
        return "none"
    if " each" in unit and count is not None:
        return f"{count} x {amount(part['amount'])} {unit.replace(' each', '')}"
    if unit == "pieces":
        return f"{amount(part['amount'])} x {amount(part['size'] / part['amount'])} {size_unit}"
    return f"{amount(part['amount'])} {unit}"


def origin(part: Part) -> str:
    """What decided a part's size. The part's own name stands for the start of the key."""
    least, most = (
        key.partition(".")[2] if key and part["group"] is not None else key
        for key in (part["at_least_of"], part["at_most_of"])
    )
    if not part["sized"] and part["kind"] == "boiler" and part["size"] and not part["investment_eur"]:
        return "exists already"
    if not part["sized"]:
        return f"set by {most}"
    if most:
        return f"chosen, at the limit of {most}"
    return f"chosen, at the limit of {least}" if least and part["amount"] else "chosen"


def totals(design: Mapping[str, Any]) -> str:
    """The quarter's plant in one line, with each kind of part summed up."""
    sums = {
        f"{{}} kW of pumps at {RATING_POINT}": sum(
            pump["count"] * pump["rated_kw"] for pump in design["pumps"]
        ),
        "{} kW of elements": sum(element["kw"] for element in design["elements"]),
        "{} kW of boiler": sum(boiler["kw"] for boiler in design.get("boilers", [])),
        "{} l of tanks": sum(tank["litres"] for tank in design["tanks"]),
        "{} kWp of PV": sum(
            part["size"] for part in design["parts"] if part["kind"] == "pv" and part["sized"]
        ),
        "{} kWh of battery": design["battery_kwh"],
    }
    return ", ".join(words.format(amount(size)) for words, size in sums.items() if size) or "nothing"


def telling(designs: Sequence[Mapping[str, Any]]) -> dict[str, list[float | None]]:
    """Each design's amount of the parts that were sized in any, or that differ between them."""
    by_heading = [{heading(part): part for part in design["parts"]} for design in designs]
    found = {}
    for key in dict.fromkeys(key for own in by_heading for key in own):
        amounts = [own[key]["amount"] if key in own else None for own in by_heading]
        if len(set(amounts)) > 1 or any(own[key]["sized"] for own in by_heading):
            found[key] = amounts
    return found
