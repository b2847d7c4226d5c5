"""Settings for a field of boreholes."""

from pydantic import Field

from quarteropt.config.base import Section


class Borefield(Section):
    length_m: float | None = Field(
        None, gt=0, le=1e6, description="Of all holes; by default the least that keeps the brine warm enough."
    )
