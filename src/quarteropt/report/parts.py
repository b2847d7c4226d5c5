"""A design's parts, for any kind of decision."""

from collections.abc import Mapping, Sequence
from typing import Any

from quarteropt.config.decisions import KINDS

Part = Mapping[str, Any]


def key(part: Part) -> tuple[str, str | None, str | None]:
    """What tells a part, or its cost curve, from all others."""
    return part["kind"], part["group"], part["use"]


def records(design: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A described design's record for each axis. The last entry of each is its size."""
    found: list[dict[str, Any]] = []
    for kind in KINDS.values():
        found += design.get(kind.summary_key, []) if kind.dims else [{"size": design[kind.summary_key]}]
    return found


def sizes(design: Mapping[str, Any]) -> list[float]:
    return [list(record.values())[-1] for record in records(design)]


def _counted(design: Mapping[str, Any]) -> list[Part]:
    pairs = zip(design["parts"], records(design), strict=True)
    return [{**part, "count": record.get("count")} for part, record in pairs]


def bought(summary: Mapping[str, Any]) -> list[Part]:
    """Group by group, each part that exists or was open, with the `count` of its pieces if it has one."""
    groups = list(dict.fromkeys(part["group"] for part in summary["parts"]))
    found = [
        part
        for part in _counted(summary)
        if part["sized"] or part["investment_eur"] or (part["size"] and part["count"] != 0)
    ]
    return sorted(found, key=lambda part: (part["group"] is None, groups.index(part["group"])))


def exists_already(part: Part) -> bool:
    return (
        not part["sized"]
        and part["kind"] in ("boiler", "tank")
        and part["size"]
        and not part["investment_eur"]
    )


def origin(part: Part) -> str:
    """For the terminal and the table's file: the setting that decided a size, less its group's start."""
    least, most = (
        key.partition(".")[2] if key and part["group"] is not None else key
        for key in (part["at_least_of"], part["at_most_of"])
    )
    if exists_already(part):
        return "exists already"
    if not part["sized"]:
        return f"set by {most}"
    if most:
        return f"chosen, at the limit of {most}"
    return f"chosen, at the limit of {least}" if least and part["amount"] else "chosen"


def totals(design: Mapping[str, Any], group: str | None = None) -> dict[str, float]:
    """Each kind of part summed up, in the quarter or in one group."""

    def own(kind: str) -> list[dict[str, Any]]:
        return [record for record in design.get(kind, []) if group in (None, record["group"])]

    return {
        "pump": sum(pump["count"] * pump["rated_kw"] for pump in own("pumps")),
        "element": sum(element["kw"] for element in own("elements")),
        "boiler": sum(boiler["kw"] for boiler in own("boilers")),
        "tank": sum(tank["litres"] for tank in own("tanks")),
        "pv": sum(part["size"] for part in design["parts"] if part["kind"] == "pv" and part["sized"]),
        "battery": design["battery_kwh"],
    }


def telling(designs: Sequence[Mapping[str, Any]]) -> list[tuple[Part, list[float | None]]]:
    """Each design's amount of the parts that were sized in any, or that differ between them."""
    # Pumps on air and on brine are rated at other points, so they get a row each. No pumps have no rating.
    by_key, found = (
        [
            {
                (key(part), part["unit"]): part
                for part in _counted(design)
                if part["kind"] != "pump" or part["count"]
            }
            for design in designs
        ],
        [],
    )
    for at, part in {at: part for own in by_key for at, part in own.items()}.items():
        amounts = [own[at]["amount"] if at in own else None for own in by_key]
        if len(set(amounts)) > 1 or any(own[at]["sized"] for own in by_key):
            found.append((part, amounts))
    return found
