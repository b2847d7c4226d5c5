"""A tank's balance over one step (eq. 16 and 23), for all compiled code. Arguments are numbers or lanes."""

from typing import Any

from quarteropt.dispatch.compiling import inlined


@inlined
def pump_supply(heat: Any, ramp_loss: Any, load: Any, previous: Any) -> Any:
    """What reaches the tank. `heat` is that of a load of one."""
    return heat * (load - ramp_loss * max(load - previous, 0.0))


@inlined
def level_after(kept: Any, supply: Any, demand: Any) -> Any:
    """Before the tank's limits apply. `kept` is what the standing loss leaves of the last level."""
    return kept + supply - demand


@inlined
def kept_before(
    after: Any, demand: Any, backup: Any, heat: Any, ramp_loss: Any, load: Any, previous: Any
) -> Any:
    """The balance read backward: what must be kept to end at the level `after`."""
    return after + demand - backup - load * heat + ramp_loss * heat * max(load - previous, 0.0)
