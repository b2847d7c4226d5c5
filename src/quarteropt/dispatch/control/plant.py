"""The plant's operation under a real controller."""

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control import rules
from quarteropt.dispatch.control.equipment import ROOMS, battery_of, circuits_of, plain
from quarteropt.dispatch.control.forecast import forecast
from quarteropt.dispatch.control.reserve import reserves_of
from quarteropt.dispatch.control.stepping import Course, run_plant
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import Schedule, complete
from quarteropt.dispatch.window import Window


def run_controller(
    window: Window, design: Design, operation: str, controller: str, settings: Control
) -> Schedule:
    """The tanks start at their boundary level, battery and mass start empty, and all end where they may."""
    c, battery, hours = circuits_of(window, design), battery_of(window, design), float(window.step_hours)
    reserves = reserves_of(c, settings, hours)
    if controller == "thermostat":
        points = rules.thermostat(c, battery, settings)
    elif controller == "pv_surplus":
        points = rules.pv_surplus(c, battery, settings, hours)
    elif controller == "forecast":
        points = forecast(window, float(design["pv_size"]), c, battery, reserves, settings)
    else:
        raise ValueError(f"controller: {controller!r} is not a real controller")
    size, shape = design["storage_size"], c.top.shape
    course = Course(*np.empty((3, *shape, window.steps)), *np.empty((2, *shape, window.steps + 1)))
    course.tank[..., 0], course.mass[..., 0] = (window.boundary_fill - window.minimum_fill) * size, 0.0
    stored, net = np.zeros((3, window.steps + 1)), plain(window.net_demand(design))
    run_plant(
        c,
        battery,
        net,
        points,
        reserves,
        float(settings.surplus_cover),
        operation == "stepwise",
        course,
        stored,
    )
    warmth = course.mass[:, ROOMS]
    return complete(
        window,
        design,
        course.load / window.pump_steps[:, None, None],
        course.element[None],
        course.unmet,
        course.tank + (window.minimum_fill * size)[..., None],
        (stored[0, :-1], stored[1, :-1], stored[2]) if window.battery else None,
        (warmth[:, 1:] - c.mass_retention[:, :1] * warmth[:, :-1], warmth) if window.has_mass else None,
    )
