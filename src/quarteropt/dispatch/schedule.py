"""A window's operation, and the flows and costs that follow from a solver's decisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.plant import BACKUPS
from quarteropt.dispatch.window import TANK_SERIES, Window

# Solver tolerances leave traces far below this, which are no shortage.
UNMET_TOLERANCE_KWH = 1e-6

VARIABLES: dict[str, tuple[tuple[str, ...], str]] = {
    "pump_heat": (TANK_SERIES, "heat from the pumps"),
    **{f"{backup.name}_heat": (TANK_SERIES, f"heat from {backup.words}") for backup in BACKUPS},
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
COSTS = {
    "energy": "electricity bought less sold",
    "fuel": "fuel",
    "unmet": "penalty for unmet heat",
    "other": "what the edited model adds to the cost",
}


@dataclass(frozen=True)
class Outcome:
    """What a search needs of a solve. An LP or a certificate also gives a `cut`; see `lp.cuts`.

    The cost includes the `household_surcharge` and any `forgone_premium`, and the cut does not.
    """

    cost: float
    unmet_kwh: float
    cut: np.ndarray | None = None


@dataclass(frozen=True)
class Schedule:
    """`flows` holds those of the `VARIABLES` that the window has, and `costs` its `COSTS` by step.

    `added` has the dimensions of further flows, which are the variables that an edited model adds.
    """

    flows: Mapping[str, np.ndarray]
    costs: Mapping[str, np.ndarray]
    added: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def paid(self, part: str) -> float:
        return float(self.costs[part].sum()) if part in self.costs else 0.0

    energy_cost = property(lambda self: self.paid("energy"))
    fuel_cost = property(lambda self: self.paid("fuel"))
    unmet_cost = property(lambda self: self.paid("unmet"))
    other_cost = property(lambda self: self.paid("other"))

    @property
    def cost(self) -> float:
        return sum(map(self.paid, self.costs))

    @property
    def unmet_kwh(self) -> float:
        return float(self.flows["unmet_heat"].sum())

    def described(self, name: str) -> tuple[tuple[str, ...], dict[str, str]]:
        """A flow's dimensions, and its attributes in a Dataset."""
        if name in self.added:
            return self.added[name], {"units": "1", "long_name": f"the variable {name} of the edited model"}
        return VARIABLES[name][0], {"units": "kWh", "long_name": VARIABLES[name][1]}

    def heating_power(self, window: Window) -> np.ndarray:
        """The electricity of the pumps and backups, by group and time."""
        backup_heat = np.array([self.flows[f"{name}_heat"] for name in window.backups.names])
        return _heating_power(window, self.flows["pump_heat"], backup_heat)

    def cut(self, steps: slice) -> "Schedule":
        flows, costs = ({n: v[..., steps] for n, v in own.items()} for own in (self.flows, self.costs))
        return Schedule(flows, costs, self.added)


def _heating_power(window: Window, pump_heat: np.ndarray, backup_heat: np.ndarray) -> np.ndarray:
    backups = (window.backups.electricity[..., None] * backup_heat).sum(axis=0)
    return (pump_heat / window.cop + backups).sum(axis=1)


def complete(
    window: Window,
    design: Design,
    load: np.ndarray,
    backup_heat: np.ndarray,
    unmet_heat: np.ndarray,
    level: np.ndarray,
    battery: Sequence[np.ndarray] | None = None,
    mass: Sequence[np.ndarray] | None = None,
    net: np.ndarray | None = None,
) -> Schedule:
    """Derive the remaining flows and the costs (eq. 15, 23, 27). `load` counts pumps.

    `backup_heat` has the rows of `window.backups`. Levels have one value more than there are steps. `battery`
    is charge, discharge and level, and `mass` is preheat and level. An edited model knows its own `net` draw
    from the grid.
    """
    capacity = window.pump_heat(design)
    pump_heat = load * capacity
    rise = np.maximum(np.diff(load, prepend=0.0 if window.ends.start is None else load[..., :1]), 0.0)
    ramp = window.ramp_loss[..., None] * capacity * rise
    kept = (1 - window.standing_loss[..., None]) * level[..., :-1]
    supply = pump_heat + backup_heat.sum(axis=0) + unmet_heat - ramp
    discarded = kept + supply - window.heat_demand - level[..., 1:]
    drawn = window.net_demand(design) + _heating_power(window, pump_heat, backup_heat).sum(axis=0)
    flows = {
        "pump_heat": pump_heat,
        **{f"{name}_heat": heat for name, heat in zip(window.backups.names, backup_heat, strict=True)},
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
        drawn = drawn + charge - discharge
        flows |= {"battery_charge": charge, "battery_discharge": discharge, "battery_level": stored[:-1]}
    drawn = drawn if net is None else net
    return _billed(window, design, flows, drawn)


def repriced(schedule: Schedule, window: Window, design: Design) -> Schedule:
    """The same operation at this window's prices."""
    flows = schedule.flows
    return _billed(window, design, dict(flows), flows["grid_import"] - flows["feed_in"] - flows["curtailed"])


def _billed(window: Window, design: Design, flows: dict[str, np.ndarray], drawn: np.ndarray) -> Schedule:
    bought, surplus = np.maximum(drawn, 0.0), np.maximum(-drawn, 0.0)
    curtailed = np.where(window.feed_in_price < 0, surplus, 0.0)
    flows |= {"grid_import": bought, "feed_in": surplus - curtailed, "curtailed": curtailed}
    bill = window.buy_price * bought - window.sell_price * flows["feed_in"]
    bill += window.forgone_premium(design, flows["feed_in"])
    costs = {
        "energy": bill + window.household_surcharge(design["pv_size"]),
        "unmet": window.unmet_price * flows["unmet_heat"].sum(axis=(0, 1)),
    }
    if len(window.backups.names) > 1:
        backup_heat = np.array([flows[f"{name}_heat"] for name in window.backups.names])
        costs["fuel"] = (window.backups.fuel_cost * backup_heat).sum(axis=(0, 1, 2))
    return Schedule(flows, costs)


def from_variables(
    window: Window, design: Design, value: Callable[[str], np.ndarray], net: np.ndarray | None = None
) -> Schedule:
    """The schedule of a solved model, whose variables `value` gives by name."""
    battery = (
        [value(f"battery_{name}") for name in ("charge", "discharge", "level")] if window.battery else None
    )
    mass = [value("preheat"), value("mass_level")] if window.has_mass else None
    size = design["pump_size"][:, None, None]
    load = value("load") / np.where(size > 0, size, 1.0)
    backup_heat = np.array([value(f"{name}_heat") for name in window.backups.names])
    return complete(
        window, design, load, backup_heat, value("unmet_heat"), value("level"), battery, mass, net
    )


def join(schedules: Sequence[Schedule]) -> Schedule:
    """Consecutive windows as one."""
    flows, costs = (
        {name: np.concatenate([own[name] for own in parts], axis=-1) for name in parts[0]}
        for parts in ([s.flows for s in schedules], [s.costs for s in schedules])
    )
    return Schedule(flows, costs, schedules[0].added)
