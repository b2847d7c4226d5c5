"""Settings for a building's metered heat."""

from quarteropt.config.base import Section


class MeteredHeat(Section):
    """What a meter saw of rooms, hot water and circulation together."""
