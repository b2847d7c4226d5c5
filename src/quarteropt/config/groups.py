"""Settings for the building groups and their demands."""

from typing import Literal

from pydantic import Field, ValidationInfo, field_validator

from quarteropt.config.base import Section, visible_name
from quarteropt.config.equipment import Circuit, Pump
from quarteropt.config.ground import Borefield
from quarteropt.config.metered import MeteredHeat
from quarteropt.config.overlays import OwnBoiler, OwnHeatingCurve, OwnReference
from quarteropt.config.series import DemandFile
from quarteropt.config.times import LimitRule

# VDI 4655's factors hold up to this size; beyond it, they give negative days.
MAX_DWELLINGS_PER_BUILDING = 40
FLOOR_AREA_M2_PER_DWELLING = 110  # The paper's quarter: 7,700 m2 for 70 households.
_PLAUSIBLE_KWH_PER_DWELLING = (30, 200_000)
_OLD_BUILDING_KWH_PER_M2 = 200


class Demand(Section):
    space_heating_model: Literal["vdi4655", "degree_days", "signature"] = Field(
        "vdi4655",
        description="Daily heat by day type; by degree days, which keep rising in severe cold; or by degree "
        "days that lag the temperature and fall with the sun, as measured.",
    )
    heating_limit_c: float = Field(
        15,
        ge=8,
        le=22,
        description="Daily mean below which `degree_days` heats, and `signature` under a spring sun.",
    )
    peak_spread_minutes: float = Field(
        0, ge=0, le=240, description="Standard deviation of the shifts between the dwellings' heat profiles."
    )
    scatter: float = Field(
        0,
        ge=0,
        le=0.5,
        description="Standard deviation of a day's heat around the model's, as a share of it. "
        "Measured: 0.07 to 0.2.",
    )
    electricity_profile: Literal["h0", "h25"] = Field(
        "h0", description="BDEW's household profile: H0 with VDI 4655's daily totals, or H25 of 2025."
    )


class Group(Section):
    """Buildings that share pumps and tanks."""

    name: str = Field(min_length=1, max_length=80, description="Shown in results as typed.")
    building: Literal["multi_family", "single_family"] = Field(
        "multi_family", description="Row houses are `single_family`."
    )
    dwellings: int = Field(ge=1, le=2000, description="Households in the whole group.")
    buildings: int | None = Field(
        None, ge=1, le=2000, description="Multi-family buildings; by default one per 40 dwellings begun."
    )
    persons_per_dwelling: float = Field(3, ge=1, le=12, description="Counts in single-family houses only.")
    floor_area_m2: float | None = Field(
        None, gt=0, le=1e6, description="Heated area of the whole group; by default 110 per dwelling."
    )
    space_heating_kwh_per_m2: float = Field(
        50, ge=0, le=500, description="In a mean year. Counts without `space_heating_kwh` and `metered_heat`."
    )
    space_heating_kwh: float | None = Field(
        None,
        ge=0,
        le=1e8,
        description="Of the whole group in a mean year; by default from `metered_heat` or the floor area.",
    )
    hot_water_kwh: float | None = Field(
        None,
        ge=0,
        le=1e8,
        description="Of the whole group in a year; by default from the file, `metered_heat` or VDI 4655.",
    )
    electricity_kwh: float | None = Field(
        None,
        ge=0,
        le=1e8,
        description="The households' in a year, without heating; by default the file's or VDI 4655's.",
    )
    hot_water_file: DemandFile | None = Field(
        None, description="Measured heat for hot water. Scaled to `hot_water_kwh` if that is set."
    )
    electricity_file: DemandFile | None = Field(
        None, description="Measured household electricity. Scaled to `electricity_kwh` if that is set."
    )
    metered_heat: MeteredHeat | None = Field(None, description="Bills or a meter to fit the heat demand to.")
    circulation_kwh_per_m2: float = Field(
        0, ge=0, le=50, description="Yearly loss of the hot-water circulation, added evenly to that demand."
    )
    mass_wh_per_m2_k: float = Field(
        46, ge=0, le=300, description="Heat capacity per m2 of floor: 22 is very light, 103 very heavy."
    )
    comfort_band_k: float = Field(
        0,
        ge=0,
        le=4,
        description="By how much the rooms may be warmed ahead, which makes their mass a store.",
    )
    comfort_drop_k: float = Field(
        0,
        ge=0,
        le=4,
        description="By how much the rooms may cool. A year is not short if its missing room heat is less "
        "than their mass gives up over this drop.",
    )
    power_limit_kw: float | None = Field(
        None,
        ge=0,
        le=5000,
        description="Electricity that its pumps and elements may draw together, whatever PV and battery "
        "give: the house connection less the flats' allowance. By default a share of the quarter's.",
    )
    power_limit_rules: list[LimitRule] = Field([], max_length=200, description="Lower limits at times.")
    pump: Pump = Pump()
    borefield: Borefield = Borefield()
    space_heating: Circuit = Circuit()
    hot_water: Circuit = Circuit()
    heating_curve: OwnHeatingCurve | None = Field(None, description="Overlays the quarter's section.")
    boiler: OwnBoiler | None = Field(None, description="Likewise. Its power is each circuit's `boiler_kw`.")
    reference: OwnReference | None = Field(
        None, description="Likewise. Needs the quarter's `reference`, unless every group has its own."
    )

    @property
    def has_power_limit(self) -> bool:
        """Of its own, whatever the quarter's."""
        return self.power_limit_kw is not None or bool(self.power_limit_rules)

    @property
    def input_files(self) -> dict[str, str]:
        """The paths of its data files, by key."""
        files = {"hot_water_file": self.hot_water_file, "electricity_file": self.electricity_file}
        metered = self.metered_heat.input_files if self.metered_heat else {}
        return {key: str(file.location) for key, file in files.items() if file} | {
            f"metered_heat.{key}": path for key, path in metered.items()
        }

    @property
    def rough_space_heating_kwh(self) -> float:
        """A year's, as far as it is known without weather and files. It errs high for a metered building."""
        metered = self.metered_heat
        per_m2 = _OLD_BUILDING_KWH_PER_M2 if metered else self.space_heating_kwh_per_m2
        return (self.space_heating_kwh or per_m2 * self.area_m2) * (
            metered.space_heating_factor if metered else 1
        )

    @property
    def area_m2(self) -> float:
        return self.floor_area_m2 or FLOOR_AREA_M2_PER_DWELLING * self.dwellings

    @property
    def mass_kwh_per_k(self) -> float:
        return self.mass_wh_per_m2_k / 1000 * self.area_m2

    @property
    def pump_count(self) -> int:
        return self.space_heating.pumps + self.hot_water.pumps

    def litres_per_pump_kw(self, use: str) -> float:
        """The least tank for each kW of one pump's rating. All of the group's pumps can heat its rooms."""
        circuit: Circuit = getattr(self, use)
        return circuit.min_litres_per_kw * (self.pump_count if use == "space_heating" else circuit.pumps)

    @field_validator("comfort_drop_k")
    @classmethod
    def _has_a_mass(cls, drop_k: float, info: ValidationInfo) -> float:
        if drop_k and info.data.get("mass_wh_per_m2_k") == 0:
            raise ValueError("needs rooms that hold heat, but mass_wh_per_m2_k is 0; set that, such as to 46")
        return drop_k

    _name_is_visible = field_validator("name")(visible_name)

    @field_validator("buildings")
    @classmethod
    def _fit_the_dwellings(cls, buildings: int | None, info: ValidationInfo) -> int | None:
        dwellings = info.data.get("dwellings")
        if buildings is None or dwellings is None:
            return buildings
        if info.data.get("building") == "single_family" and buildings != dwellings:
            raise ValueError("must equal dwellings for single-family houses; leave it out")
        if buildings > dwellings:
            raise ValueError(f"is more than the {dwellings} dwellings, which count the whole group")
        return buildings

    @field_validator("floor_area_m2")
    @classmethod
    def _is_of_whole_group(cls, area: float | None, info: ValidationInfo) -> float | None:
        each = area / info.data["dwellings"] if area and "dwellings" in info.data else None
        if each is not None and each < 10:
            raise ValueError(f"is only {each:.2g} m2 per dwelling; give the area of the whole group")
        return area

    @field_validator("space_heating_kwh", "hot_water_kwh", "electricity_kwh")
    @classmethod
    def _is_in_kwh(cls, kwh: float | None, info: ValidationInfo) -> float | None:
        if kwh and "dwellings" in info.data:
            each = kwh / info.data["dwellings"]
            if each < _PLAUSIBLE_KWH_PER_DWELLING[0]:
                raise ValueError(f"is only {each:.2g} kWh a year per dwelling; is it in MWh, or per m2?")
            if each > _PLAUSIBLE_KWH_PER_DWELLING[1]:
                raise ValueError(f"is {each:,.0f} kWh a year per dwelling; is it in Wh?")
        return kwh
