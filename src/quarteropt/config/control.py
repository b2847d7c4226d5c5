"""Settings of the real controllers."""

from quarteropt.config.base import Section


class Control(Section):
    """Each applies where `heat_pump.controller` or the report's table runs that controller."""
