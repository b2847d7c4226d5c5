"""Settings for the PV system and the tariff."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from quarteropt.config.base import Section
from quarteropt.config.series import PriceFile

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Roof(Section):
    kwp: float = Field(gt=0, le=50_000, description="Peak power.")
    tilt_deg: float = Field(30, ge=0, le=90, description="0 is flat.")
    azimuth_deg: float = Field(180, ge=0, le=360, description="90 is east, 180 south, 270 west.")


class Pv(Section):
    roofs: list[Roof] = Field(
        [Roof(kwp=63)], max_length=200, description="The quarter's roofs; `[]` for no PV."
    )
    optimise: bool = Field(False, description="Size the PV too, up to the roofs' total and in their mix.")
    unit_kwp: float = Field(1, ge=0.1, le=1000, description="Step in which the PV is sized.")
    losses: float = Field(
        0.11, ge=0, le=0.6, description="Share of DC power lost to shade, dirt, mismatch and cables."
    )
    albedo: float = Field(0.2, ge=0, le=1, description="Share of the light that the ground reflects.")
    modules: Literal["pvgis5", "pvgis6"] = Field(
        "pvgis5", description="Huld coefficients for crystalline silicon; `pvgis6` fits recent modules."
    )
    inverter_efficiency: float = Field(0.96, ge=0.8, le=1, description="Nominal, as a fraction.")
    inverter_kw_per_kwp: float = Field(1, ge=0.3, le=2, description="Limit of each roof's AC power.")

    @property
    def kwp(self) -> float:
        return sum(roof.kwp for roof in self.roofs)


def minute_of_day(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


class PriceRule(Section):
    """Prices for certain hours of legal time. Where rules overlap, they apply in their order."""

    start: str = Field("00:00", description="Time of day, on a quarter hour.")
    end: str = Field("24:00", description="Not included. If before `start`, the rule spans midnight.")
    days: list[Day] = Field(
        ["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
        min_length=1,
        description="Calendar days on which it holds. Public holidays count as `sun`.",
    )
    months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        list(range(1, 13)), min_length=1, description="Months in which it holds."
    )
    grid_eur_per_kwh: float | None = Field(None, ge=-5, le=5, description="Replaces the grid price.")
    surcharge_eur_per_kwh: float | None = Field(
        None, ge=-1, le=1, description="Is added to the grid price, such as a time-variable network charge."
    )
    feed_in_eur_per_kwh: float | None = Field(None, ge=-5, le=5, description="Replaces the feed-in price.")

    @field_validator("start", "end")
    @classmethod
    def _is_time_of_day(cls, text: str) -> str:
        match = re.fullmatch(r"([0-9]{1,2})(?:[:.](00|15|30|45)(?::00)?)?", text.strip())
        clock = f"{int(match[1]):02}:{match[2] or '00'}" if match else None
        if clock is None or clock > "24:00":
            raise ValueError("is no quarter hour from 00:00 to 24:00; write it like 06:00 or 21:45")
        return clock

    @model_validator(mode="after")
    def _has_effect(self) -> Self:
        if self.start == self.end or (self.start, self.end) == ("24:00", "00:00"):
            raise ValueError("starts when it ends; leave out start and end for whole days")
        if (self.grid_eur_per_kwh, self.surcharge_eur_per_kwh, self.feed_in_eur_per_kwh) == (None,) * 3:
            raise ValueError(
                "sets no price; add grid_eur_per_kwh, surcharge_eur_per_kwh or the feed-in price"
            )
        return self


class Tariff(Section):
    grid_eur_per_kwh: float = Field(0.25, ge=-5, le=5, description="Price of electricity from the grid.")
    feed_in_eur_per_kwh: float = Field(0.10, ge=-5, le=5, description="Payment for electricity fed in.")
    unmet_heat_eur_per_kwh: float = Field(10_000, ge=10, le=1e6, description="Penalty for missing heat.")
    grid_file: PriceFile | None = Field(None, description="Prices in place of `grid_eur_per_kwh`.")
    feed_in_file: PriceFile | None = Field(None, description="Prices in place of `feed_in_eur_per_kwh`.")
    time_of_use: list[PriceRule] = Field([], max_length=200, description="Rules on top of those prices.")
