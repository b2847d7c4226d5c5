"""A network's temperature and loss, and what its circulating pumps add to the heaters' electricity."""

from collections.abc import Iterator
from functools import reduce
from typing import TypeVar

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.groups import Group
from quarteropt.config.schema import Config
from quarteropt.notes import note
from quarteropt.profiles.heat_pump import ROOM_C, needed_c, takes_heat

Efficiency = TypeVar("Efficiency", float, np.ndarray)


def needs_c(config: Config, g: int, daily_air_c: np.ndarray) -> list[tuple[Group, str, np.ndarray]]:
    """The flow temperature of each member and use that takes heat."""
    return [
        (group, use, np.broadcast_to(needed_c(config, group, use, daily_air_c), daily_air_c.shape))
        for group in config.members(g)
        for use in USES
        if takes_heat(group, use)
    ]


def loss_kw(config: Config, g: int, daily_air_c: np.ndarray) -> np.ndarray:
    """By day. Two pipes run at the highest need, and no return is colder than the rooms."""
    network = config.network_of(g)
    if not network or not network.trench_m or not (needs := needs_c(config, g, daily_air_c)):
        return np.zeros(daily_air_c.shape)
    flow = reduce(np.maximum, (need for _, _, need in needs)) + network.step_up_k
    mean = (flow + np.maximum(flow - network.spread_k, ROOM_C)) / 2
    return np.asarray(network.trench_m * network.loss_w_per_m_k * (mean - network.soil_c) / 1000)


def loss_use(config: Config, g: int) -> int:
    """The circuit that carries the loss. As with the circulation's, the rooms' mass cannot store it."""
    return int(any(takes_heat(group, "hot_water") for group in config.members(g)))


def with_pumping(config: Config, g: int, efficiency: Efficiency) -> Efficiency:
    """A heater's heat per electricity, with that of the circulating pumps, which are on its meter."""
    network = config.network_of(g)
    return efficiency / (1 + network.pumping * efficiency) if network else efficiency


def network_notes(config: Config) -> Iterator[str]:
    for network in config.networks:
        if not network.trench_m:
            yield note(
                "{name} has no trench_m, so its buildings share a boiler room, without pipes to pay for or "
                "to lose heat.",
                name=network.name,
            )
        for group in network.members(config.groups):
            if group.has_power_limit:
                yield note(
                    "{group}: its power limit has no effect, since {network} heats it.",
                    group=group.name, network=network.name,
                )  # fmt: skip
