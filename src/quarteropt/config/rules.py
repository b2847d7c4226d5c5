"""German planners' rules, as secondary sources report the standards, and which of them a plant breaks."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from quarteropt.config.schema import Config
from quarteropt.notes import note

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
    group, tank, network = config.plants[g], config.tanks.hot_water, config.network_of(g)
    name, count, pump = group.name, group.pump_count, spans["pump_size", None]
    buffer, water = spans["storage_size", "space_heating"], spans["storage_size", "hot_water"]
    per_kw = BUFFER_LITRES_PER_KW[config.heat_pump.operation]
    if buffer.most < (wanted := per_kw * count * pump.least):
        figures = {"name": name, "litres": _amount(buffer, "most"), "wanted": wanted, "per_kw": per_kw}
        yield note(
            "{name}: the buffer's {litres:,.10g} litres are below the {wanted:,.0f} that VDI 4645 asks for, "
            "at {per_kw} per kW of stepwise pumps.", **figures,
        ) if config.heat_pump.operation == "stepwise" else note(
            "{name}: the buffer's {litres:,.10g} litres are below the {wanted:,.0f} that VDI 4645 asks for, "
            "at {per_kw} per kW of inverter pumps.", **figures,
        )  # fmt: skip
    backup = spans["element_size", "space_heating"].least * group.space_heating.element_kw
    backup += spans["boiler_size", "space_heating"].least
    if day and count and (load := day.rooms_kw + day.water_kw):
        share = Span(*(round(100 * count * kw * day.pump_share / load) for kw in pump))
        low, high = (round(100 * limit) for limit in PUMP_SHARES)
        if share.most < low or (backup and share.least > high):
            yield note(
                "{name}: the pumps give {share:,.10g} % of the design day's load of {load:,.1f} kW. Beside a "
                "backup heater, planners take {low} to {high} %.",
                name=name, share=_amount(share, "most" if share.most < low else "least"), load=load, low=low,
                high=high,
            )  # fmt: skip
    # Behind a trench, the tanks hold the network's water, and the substations make the hot water.
    if network and network.trench_m:
        return
    # EN 15450 is about heat pumps. A boiler reheats a smaller tank within minutes.
    has_boiler = spans["boiler_size", "hot_water"].most > 0
    if not has_boiler and water.most < (wanted := round(tap_kwh / tank.kwh_per_litre)):
        yield note(
            "{name}: the hot-water tank's {litres:,.10g} litres are below the {wanted:,} that hold a mean "
            "day's hot water, as EN 15450 has it.",
            name=name, litres=_amount(water, "most"), wanted=wanted,
        )  # fmt: skip
    lowest_c = round(tank.lowest_c, 1)
    if water.least > LARGE_TANK_LITRES and lowest_c < LARGE_TANK_C and not tank.fresh_water_station:
        figures = {"name": name, "wanted": LARGE_TANK_C, "litres": LARGE_TANK_LITRES}
        yield note(
            "{name}: DVGW W 551 asks for {wanted} C in a tank of more than {litres} litres of drinking "
            "water, but this one may cool to {lowest:g} C. Set tanks.hot_water.keep_above_c to {wanted}, or "
            "state a fresh_water_station there.", lowest=lowest_c, **figures,
        ) if tank.high_c >= LARGE_TANK_C else note(
            "{name}: DVGW W 551 asks for {wanted} C in a tank of more than {litres} litres of drinking "
            "water, but tanks.hot_water.high_c is {high:g}. Set tanks.hot_water.keep_above_c to {wanted}, or "
            "state a fresh_water_station there.", high=tank.high_c, **figures,
        )  # fmt: skip


class _End(NamedTuple):
    """One end of a span that is still open. Only `check` has such, and no report."""

    end: str
    amount: float

    def __format__(self, spec: str) -> str:
        return f"at {self.end} {self.amount:{spec}}"


def _amount(span: Span, end: str) -> float | _End:
    return span.most if span.least == span.most else _End(end, getattr(span, end))
