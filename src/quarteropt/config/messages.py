"""Word the schema's objections for the person who wrote the config."""

import json
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from quarteropt.config.base import Key
from quarteropt.config.hints import shape_at, unknown
from quarteropt.config.shape import Shape

# (End of the key, factor by which a slip exceeds the right value, the slip's unit).
_SLIPS = (
    ("eur_per_kwh", 100, "cents"), ("eur_per_kwh", 1000, "EUR/MWh"),
    ("eur_per_litre", 1000, "EUR/m3"), ("_kw", 1000, "W"), ("kwp", 1000, "Wp"), ("_kwh", 1000, "Wh"),
)  # fmt: skip
_TOO_LOW = {
    "azimuth_deg": "0 is north here, 90 east and 180 south",
    "standing_eur_per_year": "enter a rebate as a negative tariff.heating_standing_eur_per_year",
    "power_limit_kw": "write null for no limit",
}
_EXPECTED = {
    "float": "is not a number; write it without a unit, like 12.5",
    "int": "is not a whole number; write it without a unit, like 12",
    "finite": "is not a finite number; write one like 12.5",
    "bool": "is neither true nor false; write one of them",
    "string": "is not text; put it in quotes",
    "list": "is not a list; write [a, b], or start each entry with a dash",
    "tuple": "is not a list; write it like [a, b]",
    "dict": "is not a mapping; write `key: value` lines under it",
}


def explain(error: ErrorDetails) -> str:
    """The value, what is wrong with it, and the fix."""
    key, kind, value, context = error["loc"], error["type"], error["input"], error.get("ctx", {})
    shape, shown = shape_at(key), _show(value)
    if kind == "extra_forbidden":
        return unknown(key, value)
    if kind == "missing":
        description = getattr(shape_at(key[:-1]).fields.get(str(key[-1])), "description", None)
        return "is missing; add it" + (f" ({description.rstrip('.')})" if description else "")
    if kind == "value_error":
        message = str(context["error"])
        speaks_of_value = message.startswith(
            ("is ", "must ", "has ", "runs ", "names ", "needs ", "repeats ")
        )
        return f"{shown} {message}" if speaks_of_value and not isinstance(value, dict) else message
    if value is None or value == "":
        return (
            "is empty; " + ("write [] for none" if shape.is_list else "give a value") + ", or remove the key"
        )
    if kind.startswith(("less_than", "greater_than")):
        return _out_of_range(key, value, kind, context, shape)
    if kind == "literal_error":
        choices = [str(choice) for choice in shape.choices]
        close = get_close_matches(str(value), choices, n=1, cutoff=0.7)
        allowed = ", ".join(choices) or context["expected"]
        return f"{shown} is not one of {allowed}; " + (
            f'did you mean "{close[0]}"?' if close else "choose one"
        )
    if kind.endswith(("too_long", "too_short")):
        things = "characters" if isinstance(value, str) else "entries"
        if "max_length" in context:
            return f"has {len(value)} {things}, above the limit of {context['max_length']}; use fewer"
        return f"has {len(value)} {things}; give at least {context['min_length']}"
    if kind == "model_type":
        return f"{shown} is not a section; write `key: value` lines under it, with {', '.join(shape.fields)}"
    if isinstance(value, str) and value.rstrip().endswith("%") and shape.type is float:
        return f"{shown} is in percent; write a fraction, like 0.07 for 7 %"
    return f"{shown} {_EXPECTED.get(kind.split('_')[0], error['msg'])}"


def _show(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "..."


def _out_of_range(key: Key, value: Any, kind: str, context: dict[str, Any], shape: Shape) -> str:
    (limit,) = context.values()
    name = next(part for part in reversed(key) if isinstance(part, str))
    if kind.startswith("greater"):
        fault = (
            f"is below the limit of {_show(limit)}" if "ge" in context else f"must be above {_show(limit)}"
        )
        fix = _TOO_LOW.get(name, "raise it")
    else:
        fault, fix = (
            f"is above the limit of {_show(limit)}",
            _unit_slip(name, float(str(value)), limit, shape),
        )
    return f"{_show(value)} {fault}; {fix}"


def _unit_slip(name: str, value: float, limit: float, shape: Shape) -> str:
    if name.endswith("_rise") and 1 < value <= 1 + limit:
        return f"is it a factor? Then write {value - 1:.4g}"
    slips = [(factor, unit) for end, factor, unit in _SLIPS if name.endswith(end)]
    if name.endswith("kg_per_kwh"):
        slips = [(1000, "g/kWh")]
    elif name == "efficiency" and value >= 10:
        slips = [(100, "percent")]
    elif "eur" in name.split("_"):
        slips = [slip for slip in slips if slip[1] == "cents" or "EUR" in slip[1]]
        slips = slips[1:] if value > 100 and len(slips) > 1 else slips
    elif limit <= 1 and shape.type is float:
        slips = [(100, "percent")]
    if name == "fuel_eur_per_kwh" and value < 2.5:
        slips = []
    for factor, unit in slips:
        if value / factor <= limit:
            return f"is it in {unit}? Then write {value / factor:g}"
    if name == "fuel_eur_per_kwh":
        return "is it per litre of oil or per m3 of gas? Either holds about 10 kWh"
    if name.endswith("_c") and 230 < value < 370:
        return f"is it in kelvin? Then write {value - 273.15:g}"
    return "lower it"
