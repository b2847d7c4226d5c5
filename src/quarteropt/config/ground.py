"""Settings for a field of boreholes."""

from typing import Self

from pydantic import Field, model_validator

from quarteropt.config.base import Section, refuse

# The ground's response takes memory by the square of the holes.
MOST_HOLES = 2000
LEAST_LENGTH_M = 10
# Closer to the ground's temperature, hardly any length would do.
_LEAST_DROP_K = 2


class Borefield(Section):
    """The boreholes of pumps with `source: ground`. They are equally deep, and stand in a square grid."""

    length_m: float | None = Field(
        None,
        ge=LEAST_LENGTH_M,
        le=1e6,
        description="Of all holes; by default the least that keeps the brine warm enough.",
    )
    heat_share: float = Field(
        1,
        ge=0.05,
        le=1,
        description="Share of a mean year's heat that the pumps are taken to give. "
        "The backups give the rest, on the days of the highest load.",
    )
    min_brine_c: float = Field(
        -1.5, ge=-10, le=15, description="Limit for a day's mean of the brine, between flow and return."
    )
    max_depth_m: float = Field(100, ge=20, le=400, description="Of one hole.")
    spacing_m: float = Field(6, ge=2, le=100, description="Between neighbouring holes.")
    ground_c: float = Field(11, ge=2, le=30, description="Of the undisturbed ground, over a hole's depth.")
    conductivity_w_per_m_k: float = Field(2.2, ge=0.4, le=7, description="Of the ground.")
    heat_capacity_mj_per_m3_k: float = Field(2.2, ge=1, le=4, description="Of the ground.")
    resistance_m_k_per_w: float = Field(0.1, ge=0.02, le=0.5, description="From the brine to a hole's wall.")
    eur_per_m: float = Field(110, ge=0, le=2000, description="Drilled, filled and connected.")
    lifetime_years: int = Field(
        50, ge=1, le=100, description="The field is paid off over these years, and sized for the last."
    )
    upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the investment.")

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.min_brine_c > self.ground_c - _LEAST_DROP_K:
            message = f"must be at least {_LEAST_DROP_K} K below ground_c ({self.ground_c:g}); change either"
            refuse([(("min_brine_c",), self.min_brine_c, message)])
        if self.length_m and self.length_m > MOST_HOLES * self.max_depth_m:
            message = f"takes more than {MOST_HOLES:,} holes of {self.max_depth_m:g} m; raise max_depth_m"
            refuse([(("length_m",), self.length_m, message)])
        return self
