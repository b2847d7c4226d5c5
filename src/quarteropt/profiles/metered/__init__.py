"""A building's heat from what its meter saw.

meter.py reads the bills as periods of a day or more, air.py finds their weather, line.py fits base load,
slope and heating limit, and building.py shares the result between rooms and hot water and checks it.
`DemandModel` draws each year's heat from that, and fits.py hands it to the report.
"""

from quarteropt.config.groups import Group
from quarteropt.profiles.metered.air import given_air
from quarteropt.profiles.metered.meter import read_meter

__all__ = ["read_meters"]


def read_meters(group: Group, notes: list[str]) -> None:
    """Read all that needs no climate, to refuse a faulty file early."""
    if settings := group.metered_heat:
        read_meter(settings, group.name, notes)
        if settings.air_file:
            given_air(settings.air_file, notes)
