"""Settings for heat pumps, heating elements and tanks."""

import math
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, ValidationInfo, field_validator, model_validator

from quarteropt.config.base import Section, refuse
from quarteropt.config.data_sheet import BRINE_RATING_POINT, DIMPLEX_LA_60TU, RATING_POINT, PumpTable

Operation = Literal["stepwise", "inverter"]
Controller = Literal["foresight", "thermostat", "pv_surplus", "forecast"]
# A table with a colder column is one over the air.
_COLDEST_BRINE_C = -10


class HeatPump(Section):
    operation: Operation = Field("stepwise", description="Whole load steps (SMILP-2) or any load (SMILP-1).")
    ramp_loss: float = Field(
        0.05,
        ge=0,
        le=0.5,
        description="Share of each rise in heat output that is lost. `field_median` has it in its COP.",
    )
    optimise: bool = Field(False, description="Choose each group's `pump.rated_kw` too.")
    controller: Controller = Field(
        "foresight", description="What runs the plant: perfect foresight over a window, or a real controller."
    )


class Elements(Section):
    optimise: bool = Field(False, description="Choose each circuit's number of `elements` too.")


class HeatingCurve(Section):
    """The flow temperature that the rooms need, by the day's mean air temperature."""

    design_air_c: float = Field(
        -12, ge=-30, le=5, description="Air temperature that the heating is built for."
    )
    design_flow_c: float = Field(55, ge=25, le=80, description="Flow temperature there.")
    lowest_flow_c: float = Field(20, ge=20, le=60, description="Flow temperature at 20 C air and above.")
    exponent: float = Field(1.3, ge=1, le=1.6, description="1.3 for radiators, 1.1 for floor heating.")

    @model_validator(mode="after")
    def _rises_in_the_cold(self) -> Self:
        if self.lowest_flow_c > self.design_flow_c:
            message = f"is above design_flow_c ({self.design_flow_c:g}); change either"
            refuse([(("lowest_flow_c",), self.lowest_flow_c, message)])
        return self


class Pump(Section):
    """The model of all of a group's pumps."""

    source: Literal["air", "ground"] = Field("air", description="`ground` draws on the plant's `borefield`.")
    model: Literal["table", "field_median"] = Field(
        "table",
        description="A data sheet, or a typical modern pump as it performs in the field. "
        "A ground pump without a table is that typical one.",
    )
    rated_kw: float = Field(
        45,
        gt=0,
        le=5000,
        description="Heat of one pump at 2 C air and 35 C flow (A2/W35), or at 0 C brine (B0/W35); "
        "scales the table. With a table of your own, the default is that table's.",
    )
    steps: int = Field(2, ge=1, le=8, description="Load steps of one pump above idle.")
    table: PumpTable = DIMPLEX_LA_60TU
    cop_factor: float = Field(
        1, ge=0.5, le=1.5, description="Multiplies the COP, for a poor or a good installation."
    )
    min_kw: float | None = Field(
        None, gt=0, le=5000, description="With `heat_pump.optimise`: least rating; by default one step."
    )
    max_kw: float | None = Field(
        None, gt=0, le=5000, description="Largest rating; by default three times `rated_kw` or `min_kw`."
    )
    step_kw: float = Field(1, ge=0.1, le=1000, description="Ratings rise from `min_kw` in such steps.")
    sizes_kw: list[Annotated[float, Field(gt=0, le=5000)]] = Field(
        [], max_length=100, description="A supplier's ratings, in place of that range."
    )

    @property
    def rating_point(self) -> str:
        return BRINE_RATING_POINT if self.source == "ground" else RATING_POINT

    @property
    def sheet(self) -> PumpTable:
        return self.table.over_brine if self.source == "ground" else self.table

    @property
    def ratings_kw(self) -> list[float]:
        """What a search may choose from."""
        if self.sizes_kw:
            return sorted(set(self.sizes_kw))
        least = self.min_kw or self.step_kw
        most = self.max_kw or 3 * max(self.rated_kw, least)
        return [least + k * self.step_kw for k in range(int((most - least) / self.step_kw + 1e-9) + 1)]

    @model_validator(mode="after")
    def _has_a_rating(self) -> Self:
        if self.sizes_kw and (self.min_kw or self.max_kw):
            refuse([(("sizes_kw",), self.sizes_kw, "replaces min_kw and max_kw; give a list or a range")])
        if self.max_kw and self.max_kw < (least := self.min_kw or self.step_kw):
            refuse([(("max_kw",), self.max_kw, f"is below the least rating of {least:g}; lower min_kw")])
        return self

    @model_validator(mode="after")
    def _has_one_model(self) -> Self:
        if self.model != "table" and self.table != DIMPLEX_LA_60TU:
            refuse([(("model",), self.model, "takes the place of a table; set it to table, or remove yours")])
        return self

    @model_validator(mode="after")
    def _table_fits_the_source(self) -> Self:
        table, message = self.table, ""
        if self.source == "air" and table.brine_c:
            message = "but the table is over brine_c; set it to ground"
        elif self.source == "ground" and self.model == "table":
            if table.air_c and table.air_c[0] < _COLDEST_BRINE_C:
                message = "but the table is an air pump's; give one over brine_c, or take model: field_median"
            elif not self.sheet.rated_kw:
                message = f"but the table gives no heat at {BRINE_RATING_POINT}, where such pumps are rated"
        if message:
            refuse([(("source",), self.source, f"is the pumps' source, {message}")])
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _defaults_follow_the_table(cls, given: Any, validate: Any) -> Any:
        if not isinstance(given, dict):
            return validate(given)
        in_ground, defaults = given.get("source") == "ground", dict[str, Any]()
        if in_ground and "table" not in given:
            defaults["model"] = "field_median"
        # The field's own validation reports a faulty table, beside the other problems.
        with suppress(ValidationError):
            if "table" in given and "rated_kw" not in given:
                table = PumpTable.model_validate(given["table"])
                defaults["rated_kw"] = (table.over_brine if in_ground else table).rated_kw or table.rated_kw
        pump = validate(defaults | given)
        pump.model_fields_set.difference_update(defaults.keys() - given.keys())
        return pump


def _is_in_litres(litres: float) -> float:
    if 0 < litres < 10:
        raise ValueError(f"is too few litres for a tank; is it in m3? Then write {1000 * litres:g}")
    return litres


Litres = Annotated[float, AfterValidator(_is_in_litres)]


class Circuit(Section):
    """One group's equipment for one use."""

    existing_tank: bool = Field(
        False,
        description="The tank of `fixed_litres`, or else of `min_litres`, is there and costs nothing. "
        "Another size replaces it, at its full price.",
    )
    pumps: int = Field(1, ge=0, le=8, description="Pumps. Those for hot water can also heat rooms.")
    elements: int = Field(4, ge=0, le=100, description="Heating elements.")
    element_kw: float = Field(6, ge=0, le=500, description="Heat of one element.")
    min_elements: int = Field(0, ge=0, le=100, description="With `elements.optimise`: fewest elements.")
    max_elements: int = Field(100, ge=0, le=100, description="Most elements.")
    element_counts: list[Annotated[int, Field(ge=0, le=100)]] = Field(
        [], max_length=100, description="The numbers of elements on offer, in place of that range."
    )
    boiler_kw: float = Field(
        0, ge=0, le=5000, description="Heat of a boiler. One boiler's power is split between the circuits."
    )
    min_boiler_kw: float = Field(0, ge=0, le=5000, description="With `boiler.optimise`: least power.")
    max_boiler_kw: float | None = Field(
        None, ge=0, le=5000, description="Largest power; by default well above the circuit's load."
    )
    boiler_step_kw: float = Field(1, ge=0.1, le=1000, description="Power rises from the least in such steps.")
    min_litres: Litres = Field(0, ge=0, le=1e6, description="Least tank, rounded up to whole units.")
    min_litres_per_kw: float = Field(
        0,
        ge=0,
        le=500,
        description="Least tank per kW of rating of all pumps that can serve it, such as 20 for defrosting.",
    )
    max_litres: Litres = Field(20_000, ge=0, le=1e6, description="Largest tank that fits.")
    fixed_litres: Litres | None = Field(
        None, ge=0, le=1e6, description="A tank that is not sized. It is paid for, unless `existing_tank`."
    )

    def tank_units(self, unit_litres: float) -> range:
        """The numbers of units that a search may choose from."""
        return range(
            math.ceil(self.min_litres / unit_litres - 1e-9), int(self.max_litres / unit_litres + 1e-9) + 1
        )

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        refuse(
            ((f"min_{what}",), least, f"is above max_{what} ({most:g}); change either")
            for what, least, most in (
                ("elements", self.min_elements, self.max_elements),
                ("boiler_kw", self.min_boiler_kw, self.max_boiler_kw),
                ("litres", self.min_litres, self.max_litres),
            )
            if most is not None and least > most
        )
        if self.element_counts and (self.min_elements, self.max_elements) != (0, 100):
            message = "replaces min_elements and max_elements; give a list or a range"
            refuse([(("element_counts",), self.element_counts, message)])
        return self


class Tank(Section):
    """What all groups' tanks of one use have in common."""

    low_c: float = Field(ge=0, le=95, description="Temperature of the empty tank.")
    high_c: float = Field(ge=0, le=95, description="Temperature of the full tank.")
    flow_c: float = Field(
        ge=20, le=80, description="Flow temperature at which the COP is read, unless a heating curve sets it."
    )
    unit_litres: float = Field(100, ge=10, le=10_000, description="Tanks come in whole multiples of this.")
    loss_per_hour: float = Field(ge=0, le=0.1, description="Share of the content lost in an hour.")
    minimum_fill: float = Field(0, ge=0, le=1, description="Lowest level, as a share of the size.")
    boundary_fill: float = Field(ge=0, le=1, description="Level between windows, as a share of the size.")

    @field_validator("high_c")
    @classmethod
    def _holds_heat(cls, high_c: float, info: ValidationInfo) -> float:
        if "low_c" in info.data and high_c < info.data["low_c"] + 1:
            raise ValueError(f"must be at least 1 K above low_c ({info.data['low_c']:g}); change either")
        return high_c

    @field_validator("boundary_fill")
    @classmethod
    def _is_allowed_level(cls, fill: float, info: ValidationInfo) -> float:
        if fill < info.data.get("minimum_fill", 0):
            raise ValueError(f"is below minimum_fill; raise it to {info.data['minimum_fill']:g} or more")
        return fill

    @property
    def kwh_per_litre(self) -> float:
        """Water holds 1.163 Wh/(l K). Rounded per 100 litres as in the paper: 1.16 and 4.65 kWh."""
        return round(0.1163 * (self.high_c - self.low_c), 2) / 100

    @property
    def fills(self) -> tuple[float, float]:
        """The lowest level and the level between windows, as shares of the size."""
        return self.minimum_fill, self.boundary_fill


class HotWaterTank(Tank):
    """What all groups' hot-water tanks have in common."""

    keep_above_c: float | None = Field(
        None,
        ge=0,
        le=95,
        description="The tank's mean temperature never falls below this, so only the heat above it is a "
        "store. Both fills then count from there.",
    )
    fresh_water_station: bool = Field(
        False, description="The tank holds heating water, which warms the drinking water as it is drawn."
    )

    @field_validator("keep_above_c")
    @classmethod
    def _lies_within_the_tank(cls, keep_c: float | None, info: ValidationInfo) -> float | None:
        low_c, high_c = info.data.get("low_c"), info.data.get("high_c")
        if keep_c is None or low_c is None or high_c is None:
            return keep_c
        if keep_c > high_c - 1:
            raise ValueError(
                f"must be at least 1 K below high_c ({high_c:g}), or the tank stores nothing; "
                f"raise high_c and flow_c, for example to {keep_c + 5:g}"
            )
        if keep_c < low_c:
            raise ValueError(f"is below low_c ({low_c:g}), the empty tank's temperature; raise or remove it")
        return keep_c

    @property
    def fills(self) -> tuple[float, float]:
        kept = (
            0 if self.keep_above_c is None else (self.keep_above_c - self.low_c) / (self.high_c - self.low_c)
        )
        return kept + (1 - kept) * self.minimum_fill, kept + (1 - kept) * self.boundary_fill

    @property
    def lowest_c(self) -> float:
        """The least mean temperature that the model allows."""
        return self.low_c + self.fills[0] * (self.high_c - self.low_c)


class Tanks(Section):
    space_heating: Tank = Tank(low_c=35, high_c=45, flow_c=40, loss_per_hour=0.0047, boundary_fill=0)
    hot_water: HotWaterTank = HotWaterTank(
        low_c=10, high_c=50, flow_c=50, loss_per_hour=0.0014, boundary_fill=0.5
    )

    @field_validator("space_heating", "hot_water", mode="before")
    @classmethod
    def _keep_defaults_of_use(cls, given: Any, info: ValidationInfo) -> Any:
        default = cls.model_fields[str(info.field_name)].default
        given = given.model_dump() if isinstance(given, Tank) else given
        return default.model_dump() | given if isinstance(given, dict) else given
