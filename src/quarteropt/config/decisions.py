"""The one table of first-stage decisions. The search, the slopes, the files and the report all follow it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quarteropt.axes import USES, use_name
from quarteropt.config.data_sheet import RATING_POINT
from quarteropt.config.schema import Config, Group
from quarteropt.config.study import Offer


@dataclass(frozen=True)
class Choice:
    """What a config leaves open for one decision, in the amounts that users type, such as litres.

    `amounts` rise, and one of them is `size_per_amount` in the model's unit. A search starts near `start`.
    `keys` name the settings behind the least and the largest amount, and `offered` reads one from an offer.
    `record` gives the design's entries in `summary.json` beside group and use. A part that is not `present`
    has the one amount 0, and results leave it out.

    It costs `fixed_eur`, and `eur_per_amount` or else what its `price_list` says. The amount `owned` and an
    amount of 0 cost nothing. `eur_per_year` and `eur_per_amount_year` are standing charges.
    """

    amounts: Sequence[float]
    start: float
    keys: tuple[str, str]
    offered: Callable[[Offer], float | None]
    eur_per_amount: float
    fixed_eur: float
    lifetime_years: float
    upkeep: float
    size_per_amount: float = 1.0
    record: Callable[[float, float], dict[str, Any]] | None = None
    subsidised: bool = False
    present: bool = True
    price_list: Mapping[float, float] | None = None
    owned: float = 0.0
    eur_per_year: float = 0.0
    eur_per_amount_year: float = 0.0
    unit: str | None = None


@dataclass(frozen=True)
class Kind:
    """A kind of decision: its variable in `design.nc` and in the model, its key in `summary.json`, its words.

    `choice` takes the config, and the group's number and the use where `dims` has them. With `one_part`, a
    group's uses are priced together.
    """

    name: str
    dims: tuple[str, ...]
    unit: str
    long_name: str
    summary_key: str
    short_name: str
    label: str
    amount_unit: str
    choice: Callable[..., Choice]
    one_part: bool = False


def _tank(config: Config, g: int, use: str) -> Choice:
    group, tank, costs = config.plants[g], getattr(config.tanks, use), config.costs
    circuit, own_price = getattr(group, use), getattr(costs, f"{use}_tank_eur_per_litre")
    free = circuit.fixed_litres is None
    limits = ("min_litres", "max_litres") if free else ("fixed_litres", "fixed_litres")
    amounts = (
        [k * tank.unit_litres for k in circuit.tank_units(tank.unit_litres)]
        if free
        else [circuit.fixed_litres]
    )
    owned = (circuit.min_litres if free else circuit.fixed_litres) * circuit.existing_tank
    listed = (use == "hot_water" and costs.hot_water_tank_prices_eur) or costs.tank_prices_eur
    return Choice(
        amounts=sorted({*amounts, owned}) if owned else amounts,
        start=config.search.start_units * tank.unit_litres,
        keys=_below(f"{config.key_of(g)}.{use}", limits),
        offered=lambda offer: offer.litres.get(group.name, {}).get(use),  # type: ignore[call-overload]
        eur_per_amount=costs.tank_eur_per_litre if own_price is None else own_price,
        fixed_eur=costs.tank_fixed_eur,
        lifetime_years=costs.lifetime_years,
        upkeep=costs.tank_upkeep,
        size_per_amount=tank.kwh_per_litre,
        record=lambda litres, kwh: {"litres": litres, "kwh": kwh},
        subsidised=True,
        price_list=listed,
        owned=owned,
    )


def _pump(config: Config, g: int) -> Choice:
    group, costs = config.plants[g], config.costs
    pump, count = group.pump, group.pump_count
    free = config.heat_pump.optimise and count > 0
    limits = ("rated_kw",) * 2 if not free else ("sizes_kw",) * 2 if pump.sizes_kw else ("min_kw", "max_kw")
    return Choice(
        amounts=pump.ratings_kw if free else [pump.rated_kw],
        start=pump.rated_kw,
        keys=_below(f"{config.key_of(g)}.pump", limits),
        offered=lambda offer: offer.pump_kw.get(group.name),
        eur_per_amount=count * costs.pump_eur_per_kw,
        fixed_eur=count * costs.pump_fixed_eur,
        lifetime_years=costs.pump_lifetime_years or costs.lifetime_years,
        upkeep=costs.pump_upkeep,
        record=lambda _, kw: {"count": count, "rated_kw": kw},
        subsidised=True,
        price_list={kw: count * eur for kw, eur in costs.pump_prices_eur.items()},
        unit=f"kW each at {pump.rating_point}",
    )


def _elements(config: Config, g: int, use: str) -> Choice:
    group, costs = config.plants[g], config.costs
    circuit = getattr(group, use)
    amounts: Sequence[float] = [circuit.elements]
    limits = ("elements", "elements")
    if config.elements.optimise and circuit.element_kw and circuit.element_counts:
        amounts, limits = sorted(set(circuit.element_counts)), ("element_counts", "element_counts")
    elif config.elements.optimise and circuit.element_kw:
        amounts = range(circuit.min_elements, circuit.max_elements + 1)
        limits = ("min_elements", "max_elements")
    return Choice(
        amounts=amounts,
        start=circuit.elements,
        keys=_below(f"{config.key_of(g)}.{use}", limits),
        offered=lambda offer: offer.elements.get(group.name, {}).get(use),  # type: ignore[call-overload]
        eur_per_amount=costs.element_fixed_eur + costs.element_eur_per_kw * circuit.element_kw,
        fixed_eur=0,
        lifetime_years=costs.lifetime_years,
        upkeep=costs.element_upkeep,
        size_per_amount=circuit.element_kw,
        record=lambda count, kw: {"count": count, "kw": kw},
        subsidised=True,
    )


def _pv(config: Config) -> Choice:
    pv, costs = config.pv, config.costs
    return Choice(
        amounts=[k * pv.unit_kwp for k in range(int(pv.kwp / pv.unit_kwp + 1e-9) + 1)]
        if pv.optimise
        else [pv.kwp],
        start=pv.kwp,
        keys=("pv.roofs", "pv.roofs"),
        offered=lambda offer: offer.pv_kwp,
        eur_per_amount=costs.pv_eur_per_kwp,
        fixed_eur=costs.pv_fixed_eur if pv.roofs else 0,
        lifetime_years=costs.lifetime_years,
        upkeep=costs.pv_upkeep,
    )


def _battery(config: Config) -> Choice:
    battery = config.battery
    modules = range(battery.min_modules, battery.max_modules + 1) if battery.enabled else [0]
    return Choice(
        amounts=[k * battery.module_kwh for k in modules],
        start=0,
        keys=("battery.min_modules", "battery.max_modules") if battery.enabled else ("battery.enabled",) * 2,
        offered=lambda offer: offer.battery_kwh,
        eur_per_amount=battery.eur_per_kwh + battery.eur_per_kw * battery.module_kw / battery.module_kwh,
        fixed_eur=0,
        lifetime_years=battery.lifetime_years,
        upkeep=battery.upkeep,
    )


def _boiler(config: Config, g: int, use: str) -> Choice:
    group, costs = config.plants[g], config.costs
    circuit, sized = getattr(group, use), config.boiler_of(g).optimise
    amounts = _boiler_sizes(group, use) if sized else [circuit.boiler_kw]
    return Choice(
        amounts=amounts,
        start=circuit.boiler_kw or amounts[-1] / 4,
        keys=_below(
            f"{config.key_of(g)}.{use}", ("min_boiler_kw", "max_boiler_kw") if sized else ("boiler_kw",) * 2
        ),
        offered=lambda offer: offer.boiler_kw.get(group.name, {}).get(use),  # type: ignore[call-overload]
        eur_per_amount=costs.boiler_eur_per_kw if sized else 0,
        fixed_eur=costs.boiler_fixed_eur if sized else 0,
        lifetime_years=costs.lifetime_years,
        upkeep=costs.boiler_upkeep,
        record=lambda _, kw: {"kw": kw},
        present=config.has_boiler,
        price_list=costs.boiler_prices_eur if sized else None,
        eur_per_year=config.own_setting(g, "boiler", "standing_eur_per_year") or 0,
        eur_per_amount_year=config.boiler_of(g).eur_per_kw_year,
    )


def _boiler_sizes(group: Group, use: str) -> list[float]:
    circuit = getattr(group, use)
    least, most, step = circuit.min_boiler_kw, circuit.max_boiler_kw, circuit.boiler_step_kw
    if most is None:
        # Rooms take 1,500 to 2,500 hours of full load. One shower draws 20 kW, and few run at once.
        rooms_kw = group.rough_space_heating_kwh / 750
        water_kw = max(20 * group.dwellings**0.5, (group.hot_water_kwh or 0) / 750)
        most = max(rooms_kw if use == "space_heating" else water_kw, circuit.boiler_kw, least) + step
    return [round(least + k * step, 9) for k in range(int((most - least) / step + 1e-9) + 1)]


def _below(section: str, limits: tuple[str, ...]) -> tuple[str, str]:
    return f"{section}.{limits[0]}", f"{section}.{limits[1]}"


TANK = ("group", "use")
KINDS = {kind.name: kind for kind in (
    Kind("storage_size", TANK, "kWh", "heat that the tank holds",
         "tanks", "tank", "tank", "litres", _tank),
    Kind("pump_size", ("group",), "kW", f"heat of one pump at {RATING_POINT}, or on brine at B0/W35",
         "pumps", "pump", "heat pumps", f"kW each at {RATING_POINT}", _pump),
    Kind("element_size", TANK, "kW", "heat of all elements",
         "elements", "element", "elements", "pieces", _elements),
    Kind("pv_size", (), "kWp", "peak power of all roofs",
         "pv_kwp", "pv", "PV", "kWp", _pv),
    Kind("battery_size", (), "kWh", "usable energy of the battery",
         "battery_kwh", "battery", "Battery", "kWh", _battery),
    Kind("boiler_size", TANK, "kW", "heat of the boiler",
         "boilers", "boiler", "boiler", "kW", _boiler, one_part=True),
)}  # fmt: skip


@dataclass(frozen=True)
class Axis:
    """One decision of one config. `group` counts from 0."""

    kind: Kind
    group: int | None
    group_name: str | None
    use: str | None
    choice: Choice

    @property
    def free(self) -> bool:
        return len(self.choice.amounts) > 1

    @property
    def name(self) -> str:
        """Such as `Block A, hot water tank`."""
        what = f"{use_name(self.use)} {self.kind.label}" if self.use else self.kind.label
        return what if self.group_name is None else f"{self.group_name}, {what}"

    @property
    def part(self) -> tuple[str, int | None, str | None]:
        """Its kind, group and use. Axes that are priced together have the same."""
        return self.kind.name, self.group, None if self.kind.one_part else self.use

    @property
    def unit(self) -> str:
        """Of its amounts."""
        return self.choice.unit or self.kind.amount_unit

    @property
    def label(self) -> dict[str, Any]:
        """What result files say of the axis. `unit` is that of its amounts."""
        words = {"name": self.name, "kind": self.kind.short_name, "unit": self.unit}
        return words | {"group": self.group_name, "use": self.use}

    def size(self, amount: float) -> float:
        return round(amount * self.choice.size_per_amount, 9)

    def amount(self, size: float) -> float:
        """The inverse of `size`. Elements of 0 kW keep their configured number."""
        per_amount = self.choice.size_per_amount
        amount = round(float(size / per_amount if per_amount else self.choice.amounts[0]), 4)
        return int(amount) if amount.is_integer() else amount


def least_storage_per_pump_kw(config: Config) -> np.ndarray:
    """In kWh by group and use. A design is allowed if `storage_size` is at least this times `pump_size`."""
    litres = np.array([[group.litres_per_pump_kw(use) for use in USES] for group in config.plants])
    # A tank of just the litres asked for must not fail by rounding.
    return litres * [getattr(config.tanks, use).kwh_per_litre for use in USES] * (1 - 1e-9)


def axes_of(config: Config) -> Iterator[Axis]:
    """Kind by kind, and within a kind by group and then by use."""
    for kind in KINDS.values():
        for g in range(len(config.plants)) if "group" in kind.dims else [None]:
            for use in USES if "use" in kind.dims else [None]:
                choice = kind.choice(config, *(at for at in (g, use) if at is not None))
                yield Axis(kind, g, None if g is None else config.plants[g].name, use, choice)
