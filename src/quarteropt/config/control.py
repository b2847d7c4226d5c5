"""Settings of the real controllers."""

from typing import Literal, Self

from pydantic import Field, model_validator

from quarteropt.config.base import Section, refuse


class Control(Section):
    """Each applies where `heat_pump.controller` or the report's table runs that controller."""

    thermostat_on_fill: float = Field(
        0.3, ge=0, le=1, description="`thermostat` raises the pumps' load below this share of a tank."
    )
    thermostat_off_fill: float = Field(0.9, ge=0, le=1, description="It lowers the load above this share.")
    pv_surplus_on_fill: float = Field(
        0.2, ge=0, le=1, description="As `thermostat_on_fill`, without surplus."
    )
    pv_surplus_off_fill: float = Field(
        0.55, ge=0, le=1, description="As `thermostat_off_fill`, without surplus."
    )
    preheat_hours: float = Field(
        24,
        ge=0,
        le=168,
        description="`pv_surplus` puts up to so many hours' demand into the building's mass.",
    )
    surplus_cover: float = Field(
        0.75, gt=0, le=1, description="Share of a load step's power that surplus must cover to run it."
    )
    boiler_mode: Literal["backup", "cheapest"] = Field(
        "backup", description="A boiler only backs the pumps up, or takes over whenever its heat is cheaper."
    )
    reserve_fill: float = Field(
        0.2, ge=0, le=1, description="Least share of a tank that the elements defend."
    )
    reserve_margin: float = Field(
        0.35, ge=0, le=5, description="They defend what past peaks would have drawn if higher by this share."
    )
    reserve_half_life_days: float = Field(
        7, gt=0, le=3650, description="How long the elements' reserve remembers a peak."
    )
    pump_reserve_half_life_days: float = Field(
        7, gt=0, le=3650, description="Likewise for the reserve that the pumps hold to spare the elements."
    )
    forecast_skill: float = Field(
        0, ge=0, le=1, description="Weight of the true future in the forecast; 0 uses past steps alone."
    )
    forecast_memory_days: float = Field(
        7, ge=1, le=365, description="The latest day weighs one over this; 1 repeats yesterday."
    )
    forecast_price_band: float = Field(
        0.03,
        ge=0,
        le=1,
        description="Share by which heat's worth must differ from its cost to switch a pump.",
    )
    horizon_hours: int = Field(24, ge=1, le=168, description="How far a plan looks beyond the next one.")
    replan_hours: int = Field(6, ge=1, le=24, description="Time between two plans.")
    prices_published_hour: int = Field(
        13, ge=0, le=24, description="Hour of the day from which the next day's prices are known."
    )

    @model_validator(mode="after")
    def _switches_on_below_off(self) -> Self:
        pairs = [(f"{name}_on_fill", f"{name}_off_fill") for name in ("thermostat", "pv_surplus")]
        refuse(
            ((on,), getattr(self, on), f"lies above {off} ({getattr(self, off):g}); lower it or raise that")
            for on, off in pairs
            if getattr(self, on) > getattr(self, off)
        )
        return self
