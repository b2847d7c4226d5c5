"""A subproblem's inputs as plain arrays, in one fixed order of dimensions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

TANK = ("group", "use")
TANK_SERIES = ("group", "use", "time")

DIMENSIONS: dict[str, tuple[str, ...]] = {
    "heat_demand": TANK_SERIES,
    "electricity_demand": ("time",),
    "pv_yield": ("time",),
    "cop": TANK_SERIES,
    "pump_capacity": TANK_SERIES,
    "pumps": TANK,
    "pump_steps": ("group",),
    "element_capacity": TANK,
    "element_efficiency": TANK,
    "standing_loss": TANK,
    "ramp_loss": TANK,
    "boundary_fill": TANK,
    "minimum_fill": TANK,
    "grid_price": ("time",),
    "feed_in_price": ("time",),
    "unmet_price": (),
}
BATTERY_INPUTS = (
    "battery_power",
    "battery_charge_efficiency",
    "battery_discharge_efficiency",
    "battery_standing_loss",
)


@dataclass(frozen=True)
class BatterySpec:
    """`power` is the most that goes in or out in a step, per kWh of size, measured on the quarter's side."""

    power: float
    charge_efficiency: float
    discharge_efficiency: float
    standing_loss: float


@dataclass(frozen=True)
class Design:
    """The first-stage decisions, in kWh and kWp."""

    storage_size: np.ndarray
    pv_size: float
    battery_size: float = 0.0

    @classmethod
    def from_vector(cls, sizes: Sequence[float]) -> "Design":
        """From the tanks group by group, then the PV, then the battery. Slopes have the same order."""
        return cls(np.array(sizes[:-2], dtype=float).reshape(-1, 2), float(sizes[-2]), float(sizes[-1]))


@dataclass(frozen=True)
class Window:
    """A stretch of one scenario's profile set. Shapes are in `DIMENSIONS`; prices are as supplied."""

    heat_demand: np.ndarray
    electricity_demand: np.ndarray
    pv_yield: np.ndarray
    cop: np.ndarray
    pump_capacity: np.ndarray
    pumps: np.ndarray
    pump_steps: np.ndarray
    element_capacity: np.ndarray
    element_efficiency: np.ndarray
    standing_loss: np.ndarray
    ramp_loss: np.ndarray
    boundary_fill: np.ndarray
    minimum_fill: np.ndarray
    grid_price: np.ndarray
    feed_in_price: np.ndarray
    unmet_price: np.ndarray
    battery: BatterySpec | None = None

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, tuple[tuple[str, ...], np.ndarray]]) -> "Window":
        """From (dimensions, values) by name. Values are repeated along the dimensions they omit."""
        sizes = dict(zip(arrays["heat_demand"][0], arrays["heat_demand"][1].shape, strict=True))
        fields = {name: expand(*arrays[name], dims, sizes) for name, dims in DIMENSIONS.items()}
        battery = None
        if BATTERY_INPUTS[0] in arrays:
            battery = BatterySpec(*(float(arrays[name][1]) for name in BATTERY_INPUTS))
        return cls(**fields, battery=battery)

    @property
    def groups(self) -> int:
        return self.heat_demand.shape[0]

    @property
    def steps(self) -> int:
        return self.heat_demand.shape[2]

    @property
    def buy_price(self) -> np.ndarray:
        """A negative grid price counts as zero, so that wasting heat never pays."""
        return np.maximum(self.grid_price, 0.0)

    @property
    def sell_price(self) -> np.ndarray:
        """At most the grid price, and zero where it is negative: there the PV is curtailed."""
        return np.clip(self.feed_in_price, 0.0, self.buy_price)

    @property
    def load_limit(self) -> np.ndarray:
        """Eq. 21 and 22: rooms may use all of a group's pumps, hot water only its own."""
        limit = np.stack([self.pumps.sum(axis=1), self.pumps[:, 1]], axis=1)
        return np.where(self.pump_capacity > 0, limit[:, :, None], 0.0)

    def cut(self, steps: slice | np.ndarray) -> "Window":
        series = {
            name: getattr(self, name)[..., steps] for name, dims in DIMENSIONS.items() if "time" in dims
        }
        return replace(self, **series)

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
