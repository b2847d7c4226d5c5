"""A window's operation, and the flows and costs that follow from a solver's decisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import TANK_SERIES, Window

# Solver tolerances leave traces far below this, which are no shortage.
UNMET_TOLERANCE_KWH = 1e-6

VARIABLES: dict[str, tuple[tuple[str, ...], str]] = {
    "pump_heat": (TANK_SERIES, "heat from the pumps"),
    "element_heat": (TANK_SERIES, "heat from the heating elements"),
    "unmet_heat": (TANK_SERIES, "heat that is missing"),
    "storage_level": (TANK_SERIES, "heat in the tank at the step's start"),
    "ramp_heat_loss": (TANK_SERIES, "heat lost as the pumps' load rises"),
    "discarded_heat": (TANK_SERIES, "heat that neither the demand nor the tank takes"),
    "preheat": (
        ("group", "time"),
        "heat to the rooms beyond their demand; negative while their mass covers it",
    ),
    "mass_level": (("group", "time"), "heat in the building's mass at the step's start"),
    "grid_import": (("time",), "electricity from the grid"),
    "feed_in": (("time",), "electricity fed into the grid"),
    "curtailed": (("time",), "surplus not fed in because its price is negative"),
    "battery_charge": (("time",), "electricity into the battery, before losses"),
    "battery_discharge": (("time",), "electricity out of the battery, after losses"),
    "battery_level": (("time",), "energy in the battery at the step's start"),
}


@dataclass(frozen=True)
class Outcome:
    """What a search needs of a solve. An LP or a certificate also gives a `cut`; see `lp.cuts`."""

    cost: float
    unmet_kwh: float
    cut: np.ndarray | None = None


@dataclass(frozen=True)
class Schedule:
    """`flows` holds the `VARIABLES` in kWh; those of battery and mass only if the window has them."""

    flows: Mapping[str, np.ndarray]
    energy_cost: float
    unmet_cost: float

    @property
    def cost(self) -> float:
        return self.energy_cost + self.unmet_cost

    @property
    def unmet_kwh(self) -> float:
        return float(self.flows["unmet_heat"].sum())

    def heating_power(self, window: Window, g: int) -> np.ndarray:
        """The electricity of one group's pumps and elements."""
        pumps, elements = self.flows["pump_heat"][g], self.flows["element_heat"][g]
        return (pumps / window.cop[g] + elements / window.element_efficiency[g, :, None]).sum(axis=0)

    def cut(self, window: Window, steps: slice) -> "Schedule":
        """Some steps of the operation of `window`."""
        return _priced(window.cut(steps), {name: flow[..., steps] for name, flow in self.flows.items()})


def complete(
    window: Window,
    design: Design,
    load: np.ndarray,
    element_heat: np.ndarray,
    unmet_heat: np.ndarray,
    level: np.ndarray,
    battery: Sequence[np.ndarray] | None = None,
    mass: Sequence[np.ndarray] | None = None,
) -> Schedule:
    """Derive the remaining flows and the cost (eq. 15, 23, 27). `load` counts pumps.

    Levels have one value more than there are steps. `battery` is charge, discharge and level, and `mass` is
    preheat and level.
    """
    capacity = window.pump_heat(design)
    pump_heat = load * capacity
    rise = np.maximum(np.diff(load, prepend=0.0 if window.ends.start is None else load[..., :1]), 0.0)
    ramp = window.ramp_loss[..., None] * capacity * rise
    kept = (1 - window.standing_loss[..., None]) * level[..., :-1]
    discarded = kept + pump_heat + element_heat + unmet_heat - window.heat_demand - ramp - level[..., 1:]
    heating = pump_heat / window.cop + element_heat / window.element_efficiency[..., None]
    net = window.net_demand(design) + heating.sum(axis=(0, 1))
    flows = {
        "pump_heat": pump_heat,
        "element_heat": element_heat,
        "unmet_heat": unmet_heat,
        "storage_level": level[..., :-1],
        "ramp_heat_loss": ramp,
    }
    if mass is not None:
        preheat, warmth = mass
        discarded[:, 0] += (1 - window.mass_loss[:, None]) * warmth[:, :-1] - warmth[:, 1:]
        flows |= {"preheat": preheat, "mass_level": warmth[:, :-1]}
    flows["discarded_heat"] = np.where(discarded > 1e-9, discarded, 0.0)
    if battery is not None:
        charge, discharge, stored = battery
        net = net + charge - discharge
        flows |= {"battery_charge": charge, "battery_discharge": discharge, "battery_level": stored[:-1]}
    return _priced(window, flows | grid_flows(window, net))


def grid_flows(window: Window, net: np.ndarray) -> dict[str, np.ndarray]:
    surplus = np.maximum(-net, 0.0)
    curtailed = np.where(window.feed_in_price < 0, surplus, 0.0)
    return {"grid_import": np.maximum(net, 0.0), "feed_in": surplus - curtailed, "curtailed": curtailed}


def _priced(window: Window, flows: dict[str, np.ndarray]) -> Schedule:
    energy = (window.buy_price * flows["grid_import"] - window.sell_price * flows["feed_in"]).sum()
    return Schedule(flows, float(energy), float(window.unmet_price * flows["unmet_heat"].sum()))


def from_variables(window: Window, design: Design, value: Callable[[str], np.ndarray]) -> Schedule:
    """The schedule of a solved model, whose variables `value` gives by name."""
    battery = (
        [value(f"battery_{name}") for name in ("charge", "discharge", "level")] if window.battery else None
    )
    mass = [value("preheat"), value("mass_level")] if window.has_mass else None
    size = design["pump_size"][:, None, None]
    load = value("load") / np.where(size > 0, size, 1.0)
    element_heat, unmet_heat, level = map(value, ("element_heat", "unmet_heat", "level"))
    return complete(window, design, load, element_heat, unmet_heat, level, battery, mass)


def join(schedules: Sequence[Schedule]) -> Schedule:
    """Consecutive windows as one."""
    flows = {name: np.concatenate([s.flows[name] for s in schedules], axis=-1) for name in schedules[0].flows}
    return Schedule(flows, sum(s.energy_cost for s in schedules), sum(s.unmet_cost for s in schedules))
