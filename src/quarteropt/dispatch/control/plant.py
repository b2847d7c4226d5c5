"""The plant's operation under a real controller.

The tanks start at their boundary level, battery and mass start empty, and all end where they may.
"""

from collections.abc import Sequence

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control import rules
from quarteropt.dispatch.control.equipment import ROOMS, Billing, Equipment, equipment_of, sizes_of
from quarteropt.dispatch.control.heating import Policy, first_state
from quarteropt.dispatch.control.reserve import first_learning
from quarteropt.dispatch.control.stepping import Course, Heaters, Sums, run_plant
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lanes import DESIGNS
from quarteropt.dispatch.schedule import Schedule, complete
from quarteropt.dispatch.tally import Meter, blank_tallies, enter_heat, enter_meters
from quarteropt.dispatch.window import Window


def run_controller(
    window: Window, design: Design, operation: str, controller: str, settings: Control
) -> Schedule:
    e, course = equipment_of(window, [design]), _course(window, window.steps)
    _run(window, e, 1, operation, controller, settings, course)
    first_levels = e.sizes.first_level[..., :1], np.zeros((window.groups, 1))
    tank, warmth = (
        np.concatenate(levels, axis=-1)
        for levels in zip(first_levels, (course.tank, course.mass[:, ROOMS]), strict=True)
    )
    preheat = warmth[:, 1:] - e.circuits.mass_retention[:, :1] * warmth[:, :-1]
    return complete(
        window,
        design,
        course.load / window.pump_steps[:, None, None],
        course.backup_heat,
        course.unmet,
        tank + (window.minimum_fill * design["storage_size"])[..., None],
        (course.charge, course.discharge, np.append(0.0, course.stored)) if window.battery else None,
        (preheat, warmth) if window.has_mass else None,
    )


def run_designs(
    window: Window,
    designs: Sequence[Design],
    operation: str,
    controller: str,
    settings: Control,
    billed: Window | None = None,
) -> np.ndarray:
    """The `tally` of each design's schedule, at the window's prices or at those of `billed`."""
    e, found = equipment_of(window, designs[:DESIGNS]), blank_tallies(len(designs), window.groups)
    for first in range(0, len(designs), DESIGNS):
        own = designs[first : first + DESIGNS]
        e = e._replace(sizes=sizes_of(window, own)) if first else e
        sums = _run(window, e, len(own), operation, controller, settings, _course(window, 0), billed=billed)
        _enter(found[first : first + DESIGNS], window, sums)
    return found


def lacks_heat(
    window: Window, design: Design, operation: str, controller: str, settings: Control, tolerated: np.ndarray
) -> bool:
    """Whether it lacks more kWh than are `tolerated`, by group and use. It is run only until that shows."""
    e, course = equipment_of(window, [design]), _course(window, 0)
    unmet = _run(window, e, 1, operation, controller, settings, course, tolerated).unmet
    return bool((unmet[..., 0] > tolerated).any())


def prices_read(window: Window, operation: str, controller: str, settings: Control) -> list[np.ndarray]:
    """All that a controller's operation takes from the window's prices."""
    buy, sell, backups = window.buy_price, window.sell_price, window.backups
    if controller == "forecast":
        return [buy, sell, backups.fuel_cost]
    if not window.has_boiler:
        return []
    dearness = backups.electricity[..., None] + backups.fuel_cost / np.maximum(buy, 1e-9)
    if settings.boiler_mode == "cheapest":
        return [dearness, sell / np.maximum(buy, 1e-9)]
    return [dearness if operation == "stepwise" else np.argsort(dearness, axis=0, kind="stable")]


def _enter(tallies: np.ndarray, window: Window, sums: Sums) -> None:
    meters, by_group, backup_heat, unmet, rest = (np.moveaxis(own, -1, 0)[: len(tallies)] for own in sums)
    by_field, heaters = np.moveaxis(meters, -1, 0), Heaters(*np.moveaxis(by_group, -1, 0))
    enter_meters(tallies, *(Meter(*by_field[..., rows]) for rows in (0, 1, slice(2, None))))
    enter_heat(tallies, window, heaters.pump_heat, backup_heat)
    tallies["electricity_kwh"], tallies["fuel_eur"] = heaters.electricity, heaters.fuel_cost
    tallies["surcharge_eur"], tallies["peak_kwh"] = rest.T
    tallies["unmet_kwh"], tallies["other_eur"] = unmet, 0.0


def _course(window: Window, steps: int) -> Course:
    tanks = window.groups, 2, steps
    backup_heat = np.empty((len(window.backups.names), *tanks))
    load, unmet, tank, mass = np.empty((4, *tanks))
    return Course(load, unmet, tank, mass, backup_heat, *np.empty((3, steps)))


def _run(
    window: Window,
    e: Equipment,
    designs: int,
    operation: str,
    controller: str,
    settings: Control,
    course: Course,
    enough: np.ndarray | float = np.inf,
    billed: Window | None = None,
) -> Sums:
    hours = float(window.step_hours)
    if controller == "thermostat":
        points = rules.thermostat(e, settings)
    elif controller == "pv_surplus":
        points = rules.pv_surplus(e, settings, hours)
    elif controller == "forecast":
        from quarteropt.dispatch.control.forecast import forecast

        points = forecast(window, e, designs, settings)
    else:
        raise ValueError(f"controller: {controller!r} is not a real controller")
    policy = Policy(
        points,
        first_learning(e, settings, hours),
        stepwise=operation == "stepwise",
        cheapest=settings.boiler_mode == "cheapest",
        plans=controller == "forecast",
        cover=float(settings.surplus_cover),
    )
    tanks = window.groups, 2
    meters, heaters = (2 + window.groups, len(Meter._fields)), (window.groups, len(Heaters._fields))
    shapes = meters, heaters, (len(window.backups.names), *tanks), tanks, (2,)
    sums = Sums(*(np.zeros((*shape, DESIGNS)) for shape in shapes))
    run_plant(
        e, policy, first_state(e), course, Billing.of(billed or window), sums, np.full(tanks, enough, float)
    )
    return sums
