"""German planners' rules, as secondary sources report the standards, and which of them a plant breaks."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from quarteropt.config.schema import Config

# Of the design heat load, beside a backup heater (BWP's guide). A rule of thumb takes the upper end.
PUMP_SHARES = (0.5, 0.8)
PUMP_SHARE = PUMP_SHARES[1]
# VDI 4645, for run time and defrosting; the second is from its draft of 2026.
BUFFER_LITRES_PER_KW = {"stepwise": 20, "inverter": 3}
# DVGW W 551, against legionella.
LARGE_TANK_LITRES, LARGE_TANK_C = 400, 60


class DesignDay(NamedTuple):
    """A group's mean kW on the design day, and the share of its rating that a pump gives on it."""

    rooms_kw: float
    water_kw: float
    pump_share: float


class Span(NamedTuple):
    """The amounts that a part may have. They are equal once it is chosen."""

    least: float
    most: float


def broken_rules(
    config: Config,
    g: int,
    spans: Mapping[tuple[str, str | None], Span],
    day: DesignDay | None,
    tap_kwh: float,
) -> Iterator[str]:
    """The rules that a group breaks with any amounts within `spans`, which are by kind and use.

    `tap_kwh` is the hot water of a mean day.
    """
    group, tank = config.groups[g], config.tanks.hot_water
    count, pump = group.space_heating.pumps + group.hot_water.pumps, spans["pump_size", None]
    buffer, water = spans["storage_size", "space_heating"], spans["storage_size", "hot_water"]
    per_kw = BUFFER_LITRES_PER_KW[config.heat_pump.operation]
    if buffer.most < (wanted := per_kw * count * pump.least):
        yield (
            f"{group.name}: the buffer's {_amount(buffer, 'most')} litres are below the {wanted:,.0f} that "
            f"VDI 4645 asks for, at {per_kw} per kW of {config.heat_pump.operation} pumps."
        )
    backup = spans["element_size", "space_heating"].least * group.space_heating.element_kw
    backup += spans["boiler_size", "space_heating"].least
    if day and count and (load := day.rooms_kw + day.water_kw):
        share = Span(*(round(100 * count * kw * day.pump_share / load) for kw in pump))
        low, high = (round(100 * limit) for limit in PUMP_SHARES)
        if share.most < low or (backup and share.least > high):
            yield (
                f"{group.name}: the pumps give {_amount(share, 'most' if share.most < low else 'least')} % "
                f"of the design day's load of {load:,.1f} kW. Beside a backup heater, planners take {low} "
                f"to {high} %."
            )
    # EN 15450 is about heat pumps. A boiler reheats a smaller tank within minutes.
    has_boiler = spans["boiler_size", "hot_water"].most > 0
    if not has_boiler and water.most < (wanted := round(tap_kwh / tank.kwh_per_litre)):
        yield (
            f"{group.name}: the hot-water tank's {_amount(water, 'most')} litres are below the {wanted:,} "
            "that hold a mean day's hot water, as EN 15450 has it."
        )
    lowest_c = round(tank.lowest_c, 1)
    if water.least > LARGE_TANK_LITRES and lowest_c < LARGE_TANK_C and not tank.fresh_water_station:
        fault = f"tanks.hot_water.high_c is {tank.high_c:g}"
        if tank.high_c >= LARGE_TANK_C:
            fault = f"this one may cool to {lowest_c:g} C"
        yield (
            f"{group.name}: DVGW W 551 asks for {LARGE_TANK_C} C in a tank of more than {LARGE_TANK_LITRES} "
            f"litres of drinking water, but {fault}. Set tanks.hot_water.keep_above_c to {LARGE_TANK_C}, or "
            "state a fresh_water_station there."
        )


def _amount(span: Span, end: str) -> str:
    return f"{'' if span.least == span.most else f'at {end} '}{getattr(span, end):,.10g}"
