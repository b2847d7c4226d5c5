"""Settings for heat pumps, heating elements and tanks."""

import math
from bisect import bisect_left
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, ValidationInfo, field_validator, model_validator

from quarteropt.config.base import Section, refuse

Operation = Literal["stepwise", "inverter"]
Controller = Literal["foresight", "thermostat", "pv_surplus", "forecast"]
RATED_AIR_C, RATED_FLOW_C = 2, 35


class HeatPump(Section):
    operation: Operation = Field("stepwise", description="Whole load steps (SMILP-2) or any load (SMILP-1).")
    ramp_loss: float = Field(
        0.05, ge=0, le=0.5, description="Share of each rise in heat output that is lost."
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


class CopRow(Section):
    flow_c: float = Field(ge=20, le=80, description="Flow temperature.")
    cop: list[Annotated[float, Field(ge=1, le=15)]] = Field(description="One for each of `air_c`.")


class PumpTable(Section):
    """A data sheet. Give all three keys or none; the default is a Dimplex LA 60TU."""

    air_c: list[Annotated[float, Field(ge=-40, le=50)]] = Field(
        min_length=2, max_length=100, description="Air temperatures, rising, from at most 2 to at least 2 C."
    )
    heat_kw: list[Annotated[float, Field(gt=0, le=5000)]] = Field(
        description="Heat at full load and 35 C flow, one for each of `air_c`."
    )
    flows: list[CopRow] = Field(
        min_length=2, max_length=20, description="COP at two or more flow temperatures."
    )

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        rows: dict[tuple[str | int, ...], list[float]] = {("heat_kw",): self.heat_kw}
        rows |= {("flows", index, "cop"): row.cop for index, row in enumerate(self.flows)}
        problems = [
            (key, row, f"has {len(row)} values, but air_c has {len(self.air_c)}; give one for each")
            for key, row in rows.items()
            if len(row) != len(self.air_c)
        ]
        if any(low >= high for low, high in pairwise(self.air_c)):
            problems.append((("air_c",), self.air_c, "must rise; list the coldest first, and each once"))
        elif not self.air_c[0] <= RATED_AIR_C <= self.air_c[-1]:
            problems.append((("air_c",), self.air_c, "must span 2 C, where pumps are rated; add a column"))
        flows = [row.flow_c for row in self.flows]
        if len(set(flows)) < len(flows):
            problems.append((("flows",), flows, "repeats a flow_c; give each once"))
        refuse(problems)
        return self

    @property
    def rated_kw(self) -> float:
        right = max(bisect_left(self.air_c, RATED_AIR_C), 1)
        share = (RATED_AIR_C - self.air_c[right - 1]) / (self.air_c[right] - self.air_c[right - 1])
        return (1 - share) * self.heat_kw[right - 1] + share * self.heat_kw[right]


# As tabulated in RWTH-EBC's pyCity_calc.
_DIMPLEX_LA_60TU = PumpTable(
    air_c=[-20, -15, -7, 2, 7, 10, 12, 20],
    heat_kw=[23.5, 29.3, 39.2, 50.0, 60.1, 64.6, 66.0, 80.7],
    flows=[
        CopRow(flow_c=35, cop=[1.99, 2.31, 2.90, 3.60, 4.10, 4.20, 4.40, 4.85]),
        CopRow(flow_c=45, cop=[1.69, 2.01, 2.44, 2.97, 3.37, 3.60, 3.61, 4.21]),
        CopRow(flow_c=55, cop=[1.54, 1.73, 2.22, 2.56, 2.80, 3.08, 3.15, 3.61]),
    ],
)


class Pump(Section):
    """The model of all of a group's pumps."""

    rated_kw: float = Field(
        45,
        gt=0,
        le=5000,
        description="Heat of one pump at 2 C air and 35 C flow; scales the table. "
        "With a table of your own, the default is that table's.",
    )
    steps: int = Field(2, ge=1, le=8, description="Load steps of one pump above idle.")
    table: PumpTable = _DIMPLEX_LA_60TU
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

    @model_validator(mode="before")
    @classmethod
    def _own_table_is_unscaled(cls, given: Any) -> Any:
        if isinstance(given, dict) and "table" in given and "rated_kw" not in given:
            try:
                return {**given, "rated_kw": PumpTable.model_validate(given["table"]).rated_kw}
            except ValidationError:
                pass  # The field's own validation reports it, beside the other problems.
        return given


def _is_in_litres(litres: float) -> float:
    if 0 < litres < 10:
        raise ValueError(f"is too few litres for a tank; is it in m3? Then write {1000 * litres:g}")
    return litres


Litres = Annotated[float, AfterValidator(_is_in_litres)]


class Circuit(Section):
    """One group's equipment for one use."""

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
    max_litres: Litres = Field(20_000, ge=0, le=1e6, description="Largest tank that fits.")
    fixed_litres: Litres | None = Field(
        None, ge=0, le=1e6, description="An existing tank, which is not sized. Its capital still counts."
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


class Tanks(Section):
    space_heating: Tank = Tank(low_c=35, high_c=45, flow_c=40, loss_per_hour=0.0047, boundary_fill=0)
    hot_water: Tank = Tank(low_c=10, high_c=50, flow_c=50, loss_per_hour=0.0014, boundary_fill=0.5)

    @field_validator("space_heating", "hot_water", mode="before")
    @classmethod
    def _keep_defaults_of_use(cls, given: Any, info: ValidationInfo) -> Any:
        default = cls.model_fields[str(info.field_name)].default
        return default.model_dump() | given if isinstance(given, dict) else given
