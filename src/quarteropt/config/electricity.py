"""Settings for the PV system and the tariff."""

from typing import Literal, Self

from pydantic import Field, model_validator

from quarteropt.config.base import Key, Section, refuse
from quarteropt.config.series import PriceFile
from quarteropt.config.times import TimeRule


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


class PriceRule(TimeRule):
    """Prices for certain hours of legal time. Where rules overlap, they apply in their order."""

    grid_eur_per_kwh: float | None = Field(None, ge=-5, le=5, description="Replaces the grid price.")
    surcharge_eur_per_kwh: float | None = Field(
        None, ge=-1, le=1, description="Is added to the grid price, such as a time-variable network charge."
    )
    feed_in_eur_per_kwh: float | None = Field(None, ge=-5, le=5, description="Replaces the feed-in price.")
    heating_eur_per_kwh: float | None = Field(None, ge=-5, le=5, description="Replaces the heaters' price.")
    heating_surcharge_eur_per_kwh: float | None = Field(
        None, ge=-1, le=1, description="Is added to the heaters' price."
    )

    @model_validator(mode="after")
    def _has_effect(self) -> Self:
        if all(value is None for key, value in self if key not in TimeRule.model_fields):
            raise ValueError(
                "sets no price; add grid_eur_per_kwh, surcharge_eur_per_kwh, the feed-in price or the "
                "heaters' price"
            )
        return self


class Tariff(Section):
    grid_eur_per_kwh: float = Field(0.25, ge=-5, le=5, description="Price of electricity from the grid.")
    feed_in_eur_per_kwh: float = Field(0.10, ge=-5, le=5, description="Payment for electricity fed in.")
    unmet_heat_eur_per_kwh: float = Field(10_000, ge=10, le=1e6, description="Penalty for missing heat.")
    grid_file: PriceFile | None = Field(None, description="Prices in place of `grid_eur_per_kwh`.")
    feed_in_file: PriceFile | None = Field(None, description="Prices in place of `feed_in_eur_per_kwh`.")
    time_of_use: list[PriceRule] = Field([], max_length=200, description="Rules on top of those prices.")
    metering: Literal["shared", "heating_only", "cascade"] = Field(
        "shared",
        description="One meter for all; the heaters and PV alone, without the households; or a cascade, in "
        "which PV serves the households first and the heaters pay their own price.",
    )
    heating_eur_per_kwh: float | None = Field(
        None, ge=-5, le=5, description="The heaters' price at their own meter; by default the grid price."
    )
    heating_file: PriceFile | None = Field(None, description="Prices in place of `heating_eur_per_kwh`.")
    standing_eur_per_year: float = Field(
        0, ge=0, le=1e6, description="Of the one meter, or of the households'. Not paid under `heating_only`."
    )
    heating_standing_eur_per_year: float = Field(
        0, ge=-1e6, le=1e6, description="What the heaters add, such as their meter; negative for a rebate."
    )

    @model_validator(mode="after")
    def _heaters_have_a_meter(self) -> Self:
        prices: dict[Key, object] = {("heating_eur_per_kwh",): self.heating_eur_per_kwh}
        prices[("heating_file",)] = self.heating_file and self.heating_file.path
        for index, rule in enumerate(self.time_of_use):
            for key in ("heating_eur_per_kwh", "heating_surcharge_eur_per_kwh"):
                prices["time_of_use", index, key] = getattr(rule, key)
        message = "needs a meter for the heaters; set tariff.metering to cascade or heating_only"
        if self.metering == "shared":
            refuse((key, price, message) for key, price in prices.items() if price is not None)
        return self
