"""The plant's operation under a real controller.

The tanks start at their boundary level, battery and mass start empty, and all end where they may.
"""

from collections.abc import Sequence

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control import rules
from quarteropt.dispatch.control.equipment import ROOMS, Equipment, equipment_of, sizes_of
from quarteropt.dispatch.control.heating import Policy, first_state
from quarteropt.dispatch.control.reserve import first_learning
from quarteropt.dispatch.control.stepping import Course, Totals, run_plant
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lanes import DESIGNS
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH, Schedule, complete
from quarteropt.dispatch.window import Window


def run_controller(
    window: Window, design: Design, operation: str, controller: str, settings: Control
) -> Schedule:
    e, course = equipment_of(window, [design]), _course(window, window.steps)
    _run(window, e, 1, operation, controller, settings, [window.steps], course)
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
    ends: Sequence[int],
) -> Totals:
    """What the designs' schedules would sum to, over the stretches of steps that end before `ends`."""
    e, found = equipment_of(window, designs[:DESIGNS]), []
    for first in range(0, len(designs), DESIGNS):
        own = designs[first : first + DESIGNS]
        e = e._replace(sizes=sizes_of(window, own)) if first else e
        found.append(_run(window, e, len(own), operation, controller, settings, ends, _course(window, 0)))
    return Totals(*np.concatenate(found, axis=-1)[..., : len(designs)])


def lacks_heat(window: Window, design: Design, operation: str, controller: str, settings: Control) -> bool:
    """It is run only as far as it takes to tell."""
    e, course = equipment_of(window, [design]), _course(window, 0)
    totals = _run(window, e, 1, operation, controller, settings, [window.steps], course, UNMET_TOLERANCE_KWH)
    return bool(totals.unmet[0, 0] > UNMET_TOLERANCE_KWH)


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
    ends: Sequence[int],
    course: Course,
    enough: float = np.inf,
) -> Totals:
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
    totals = Totals(*np.empty((3, len(ends), DESIGNS)))
    run_plant(e, policy, first_state(e), np.array(ends, np.int64), course, totals, enough)
    return totals
