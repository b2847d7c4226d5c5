"""A subproblem's inputs as plain arrays, in one fixed order of dimensions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.plant import Backups, Limits, backups_of, limits_of

TANK = ("group", "use")
TANK_SERIES = ("group", "use", "time")

DIMENSIONS: dict[str, tuple[str, ...]] = {
    "heat_demand": TANK_SERIES,
    "electricity_demand": ("time",),
    "pv_yield": ("time",),
    "cop": TANK_SERIES,
    "pump_capacity": TANK_SERIES,
    "pump_rated_kw": ("group",),
    "pumps": TANK,
    "pump_steps": ("group",),
    "element_efficiency": TANK,
    "boiler_efficiency": TANK,
    "power_limit": ("group", "time"),
    "standing_loss": TANK,
    "ramp_loss": TANK,
    "boundary_fill": TANK,
    "minimum_fill": TANK,
    "mass_capacity": ("group",),
    "mass_loss": ("group",),
    "grid_price": ("time",),
    "feed_in_price": ("time",),
    "household_price": ("time",),
    "fuel_price": ("group", "time"),
    "unmet_price": (),
    "feed_in_paid_in_full": (),
    "hour": ("time",),
    "step_hours": (),
}
# Inputs that a profile set may leave out.
ABSENT = {
    "mass_capacity": 0.0,
    "mass_loss": 0.0,
    "boiler_efficiency": 0.0,
    "fuel_price": 0.0,
    "power_limit": np.inf,
    "household_price": np.nan,
    "feed_in_paid_in_full": 0.0,
}
BATTERY_INPUTS = (
    "battery_power",
    "battery_charge_efficiency",
    "battery_discharge_efficiency",
    "battery_standing_loss",
)
# What a stored kWh counts at an open end, as a share of that end's price. Any shares keep a bound valid.
HEAT_SHARE, BATTERY_SHARE = 0.25, 0.7


@dataclass(frozen=True)
class BatterySpec:
    """`power` is the most that goes in or out in a step, per kWh of size, measured on the quarter's side."""

    power: float
    charge_efficiency: float
    discharge_efficiency: float
    standing_loss: float


class Ends(NamedTuple):
    """None keeps the levels at that end fixed (eq. 24). A price frees them, and buys or sells what is stored.

    Before an open start the pumps may be running already.
    """

    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class Window:
    """A stretch of one scenario's profile set. Shapes are in `DIMENSIONS`; prices are as supplied.

    `pump_capacity` is that of a pump of `pump_rated_kw`. `hour` is each step's start, in hours of its day.
    `grid_price` is what the heaters pay, and `household_price` what the households pay in a cascade. With
    a network, `building_heat` is each building's demand over the whole horizon.
    """

    heat_demand: np.ndarray
    electricity_demand: np.ndarray
    pv_yield: np.ndarray
    cop: np.ndarray
    pump_capacity: np.ndarray
    pump_rated_kw: np.ndarray
    pumps: np.ndarray
    pump_steps: np.ndarray
    element_efficiency: np.ndarray
    boiler_efficiency: np.ndarray
    power_limit: np.ndarray
    standing_loss: np.ndarray
    ramp_loss: np.ndarray
    boundary_fill: np.ndarray
    minimum_fill: np.ndarray
    mass_capacity: np.ndarray
    mass_loss: np.ndarray
    grid_price: np.ndarray
    feed_in_price: np.ndarray
    household_price: np.ndarray
    fuel_price: np.ndarray
    unmet_price: np.ndarray
    feed_in_paid_in_full: np.ndarray
    hour: np.ndarray
    step_hours: np.ndarray
    battery: BatterySpec | None = None
    ends: Ends = Ends()  # noqa: RUF009
    building_heat: np.ndarray | None = None

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, tuple[tuple[str, ...], np.ndarray]]) -> "Window":
        """From (dimensions, values) by name. Values are repeated along the dimensions they omit.

        Without `hour`, the window starts at midnight.
        """
        sizes = dict(zip(arrays["heat_demand"][0], arrays["heat_demand"][1].shape, strict=True))
        hour = np.arange(sizes["time"]) * float(arrays["step_hours"][1]) % 24
        arrays = {"hour": (("time",), hour), **{k: ((), np.array(v)) for k, v in ABSENT.items()}, **arrays}
        fields: dict[str, Any] = {
            name: expand(*arrays[name], dims, sizes) for name, dims in DIMENSIONS.items()
        }
        if BATTERY_INPUTS[0] in arrays:
            fields["battery"] = BatterySpec(*(float(arrays[name][1]) for name in BATTERY_INPUTS))
        return cls(**fields, building_heat=arrays["building_heat"][1] if "building_heat" in arrays else None)

    @property
    def groups(self) -> int:
        return self.heat_demand.shape[0]

    @property
    def steps(self) -> int:
        return self.heat_demand.shape[2]

    @property
    def has_mass(self) -> bool:
        return bool(self.mass_capacity.any())

    @property
    def has_boiler(self) -> bool:
        return bool(self.boiler_efficiency.any())

    @property
    def has_power_limit(self) -> bool:
        return bool(np.isfinite(self.power_limit).any())

    @property
    def has_cascade(self) -> bool:
        return not np.isnan(self.household_price[0])

    @property
    def has_surcharge(self) -> bool:
        return self.has_cascade or bool(self.premium_price.any())

    @cached_property
    def backups(self) -> Backups:
        return backups_of(self)

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self)

    @cached_property
    def buy_price(self) -> np.ndarray:
        """A negative grid price counts as zero, so that wasting heat never pays."""
        return np.maximum(self.grid_price, 0.0)

    @cached_property
    def sell_price(self) -> np.ndarray:
        """At most the grid price, and zero where it is negative: there the PV is curtailed."""
        return np.clip(self.feed_in_price, 0.0, self.buy_price)

    @cached_property
    def premium_price(self) -> np.ndarray:
        """What the PV's feed-in earns above `sell_price`. No LP can know of it, or it would buy to sell."""
        return self.feed_in_paid_in_full * np.maximum(self.feed_in_price - self.buy_price, 0.0)

    @cached_property
    def surcharge_price(self) -> np.ndarray:
        """What a cascade's households pay above the heaters' price."""
        if not self.has_cascade:
            return np.zeros(self.steps)
        return np.maximum(self.household_price, 0.0) - self.buy_price

    @cached_property
    def billed_prices(self) -> dict[str, np.ndarray]:
        """Of a plant that feeds in nothing but PV."""
        prices = {"import": self.buy_price, "export": self.sell_price + self.premium_price}
        return prices | {"surcharge": self.surcharge_price, "fuel": self.fuel_price}

    @cached_property
    def flat_prices(self) -> dict[str, np.ndarray]:
        """Those that stay the same all along. The fuel's is by group."""
        return {n: own[..., 0] for n, own in self.billed_prices.items() if np.ptp(own, axis=-1).max() < 1e-12}

    @property
    def usable_pumps(self) -> np.ndarray:
        """Eq. 21 and 22: rooms may use all of a group's pumps, hot water only its own."""
        return np.stack([self.pumps.sum(axis=1), self.pumps[:, 1]], axis=1)

    @property
    def load_limit(self) -> np.ndarray:
        """The usable pumps by step, which are none while they cannot run."""
        return np.where(self.pump_capacity > 0, self.usable_pumps[:, :, None], 0.0)

    @property
    def heat_per_kw(self) -> np.ndarray:
        """A step's heat from one kW of rating."""
        return self.pump_capacity / self.pump_rated_kw[:, None, None]

    def pump_heat(self, design: Design) -> np.ndarray:
        """A step's heat from one of the design's pumps at full load."""
        return self.pump_capacity * (design["pump_size"] / self.pump_rated_kw)[:, None, None]

    def backup_heat(self, design: Design) -> np.ndarray:
        """The most heat in a step, by backup, group and use."""
        return np.array([design[f"{name}_size"] for name in self.backups.names]) * self.step_hours

    def household_surcharge(self, pv_size: float | np.ndarray) -> np.ndarray:
        """In EUR by step: a cascade's, less the premium on all the PV that the households leave.

        No operation changes it, so it is part of a window's cost but of no LP or cut.
        """
        net = self.electricity_demand - pv_size * self.pv_yield
        return self.surcharge_price * np.maximum(net, 0.0) - self.premium_price * np.maximum(-net, 0.0)

    def forgone_premium(self, design: Design, feed_in: np.ndarray) -> np.ndarray:
        """In EUR by step, on that PV which is not fed in after all. A bound leaves it out."""
        return self.premium_price * np.maximum(-self.net_demand(design) - feed_in, 0.0)

    def net_demand(self, design: Design) -> np.ndarray:
        """The households' electricity less the PV's."""
        return self.electricity_demand - design["pv_size"] * self.pv_yield

    def cut(self, steps: slice | np.ndarray) -> "Window":
        series = {
            name: getattr(self, name)[..., steps] for name, dims in DIMENSIONS.items() if "time" in dims
        }
        return replace(self, **series)

    def only(self, groups: slice, other_power: np.ndarray | float = 0.0) -> "Window":
        """Some groups, without the battery. `other_power` is what the rest of the quarter draws."""
        own = {name: getattr(self, name)[groups] for name, dims in DIMENSIONS.items() if "group" in dims}
        return replace(self, **own, electricity_demand=self.electricity_demand + other_power, battery=None)

    def price_rule_counts(self) -> dict[str, int]:
        """How many steps each price rule touches."""
        return {
            "grid_price_raised_to_zero": int((self.grid_price < 0).sum()),
            "feed_in_price_lowered_to_grid_price": int((self.feed_in_price > self.buy_price).sum()),
            "negative_feed_in_price_curtails": int((self.feed_in_price < 0).sum()),
        }


def expand(
    dims: tuple[str, ...], values: np.ndarray, wanted: tuple[str, ...], sizes: Mapping[str, int]
) -> np.ndarray:
    """Transpose and broadcast `values` to the dimensions `wanted`."""
    ordered = np.asarray(values, dtype=float).transpose([dims.index(dim) for dim in wanted if dim in dims])
    padded = ordered.reshape([sizes[dim] if dim in dims else 1 for dim in wanted])
    return np.broadcast_to(padded, [sizes[dim] for dim in wanted])
