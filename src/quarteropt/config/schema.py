"""Every setting, with its unit, range and default. The defaults are the paper's building group 1."""

from typing import Literal

from pydantic import Field

from quarteropt.config.base import Section
from quarteropt.config.study import Analyses, Battery, Costs, Offer, Risk, Search, Solver

Operation = Literal["stepwise", "inverter"]


class Site(Section):
    latitude: float = Field(49.51, ge=-66, le=66, description="Degrees north.")
    longitude: float = Field(8.55, ge=-180, le=180, description="Degrees east.")
    state: str | None = Field(None, description="German state for regional holidays, such as BW.")
    vdi_region: int | None = Field(None, ge=1, le=15, description="VDI 4655 region; by default the site's.")


class Weather(Section):
    source: Literal["bundled", "dwd", "files", "years"] = Field("bundled", description="Where from.")
    station: str | None = Field(None, description="DWD station number; Mannheim if bundled.")
    radiation_station: str | None = Field(None, description="A second station for radiation.")
    files: list[str] = Field([], description="DWD zips, product files or folders; or one file a year.")
    years: tuple[int, int] = Field((1979, 2011), description="First and last year to fit.")


class Scenarios(Section):
    count: int = Field(10, ge=1, le=10_000, description="Simulated weather years.")
    seed: int = Field(1, ge=0, le=2**32 - 1, description="Seed of the weather generator.")


class Time(Section):
    step_minutes: Literal[15, 30, 60, 120] = Field(15, description="Length of a time step.")
    window_days: int = Field(14, ge=1, le=365, description="Length of a subproblem; the last takes the rest.")
    first_day: int = Field(1, ge=1, le=365, description="Day of the year on which the horizon starts.")
    horizon_days: int = Field(
        365, ge=1, le=365, description="Days modelled. Operating costs of fewer days are scaled to a year."
    )


class Demand(Section):
    space_heating_model: Literal["vdi4655", "degree_days"] = Field("vdi4655", description="Daily heat.")
    peak_spread_minutes: float = Field(60, ge=0, le=240, description="Spread of the dwellings' peaks.")


class HeatPump(Section):
    operation: Operation = Field("stepwise", description="Whole load steps (SMILP-2) or any load (SMILP-1).")
    ramp_loss: float = Field(
        0.05, ge=0, le=0.5, description="Share of each rise in heat output that is lost."
    )


class Pump(Section):
    rated_kw: float = Field(45, gt=0, le=5000, description="Heat of one pump at 2 C air and 35 C flow.")
    steps: int = Field(2, ge=1, le=8, description="Load steps of one pump above idle.")


class Tank(Section):
    """What all groups' tanks of one use have in common."""

    low_c: float = Field(ge=0, le=95, description="Temperature of the empty tank.")
    high_c: float = Field(ge=0, le=95, description="Temperature of the full tank.")
    flow_c: float = Field(ge=20, le=80, description="Flow temperature at which the pumps' COP is read.")
    unit_litres: float = Field(100, ge=10, le=10_000, description="Tanks come in whole multiples of this.")
    loss_per_hour: float = Field(ge=0, le=0.1, description="Share of the content lost in an hour.")
    minimum_fill: float = Field(0, ge=0, le=1, description="Lowest level, as a share of the size.")
    boundary_fill: float = Field(ge=0, le=1, description="Level between windows, as a share of the size.")

    @property
    def kwh_per_litre(self) -> float:
        """Water holds 1.163 Wh/(l K). Rounded per 100 litres as in the paper: 1.16 and 4.65 kWh."""
        return round(0.1163 * (self.high_c - self.low_c), 2) / 100


class Tanks(Section):
    space_heating: Tank = Tank(low_c=35, high_c=45, flow_c=40, loss_per_hour=0.0047, boundary_fill=0)
    hot_water: Tank = Tank(low_c=10, high_c=50, flow_c=50, loss_per_hour=0.0014, boundary_fill=0.5)


class Circuit(Section):
    """One group's equipment for one use."""

    pumps: int = Field(1, ge=0, le=8, description="Pumps. Those for hot water can also heat rooms.")
    elements: int = Field(4, ge=0, le=100, description="Heating elements.")
    element_kw: float = Field(6, ge=0, le=500, description="Heat of one element.")
    max_litres: float = Field(20_000, ge=0, le=1e6, description="Largest tank that fits.")
    fixed_litres: float | None = Field(
        None, ge=0, le=1e6, description="An existing tank, which is not sized."
    )


class Group(Section):
    name: str = Field(min_length=1, max_length=80, description="Shown in results as typed.")
    dwellings: int = Field(ge=1, le=2000, description="Households.")
    space_heating_kwh: float | None = Field(None, ge=0, description="In a mean year.")
    hot_water_kwh: float | None = Field(None, ge=0, description="A year.")
    electricity_kwh: float | None = Field(None, ge=0, description="A year, without heating.")
    pump: Pump = Pump()
    space_heating: Circuit = Circuit()
    hot_water: Circuit = Circuit()


class Roof(Section):
    kwp: float = Field(gt=0, le=50_000, description="Peak power.")
    tilt_deg: float = Field(30, ge=0, le=90, description="0 is flat.")
    azimuth_deg: float = Field(180, ge=0, le=360, description="90 is east, 180 south, 270 west.")


class Pv(Section):
    roofs: list[Roof] = Field([Roof(kwp=63)], max_length=200, description="The quarter's roofs.")
    optimise: bool = Field(False, description="Size the PV too, up to the roofs' total and in their mix.")
    unit_kwp: float = Field(1, ge=0.1, le=1000, description="Step in which the PV is sized.")

    @property
    def kwp(self) -> float:
        return sum(roof.kwp for roof in self.roofs)


class Tariff(Section):
    grid_eur_per_kwh: float = Field(0.25, ge=-5, le=5, description="Price of electricity from the grid.")
    feed_in_eur_per_kwh: float = Field(0.10, ge=-5, le=5, description="Payment for electricity fed in.")
    unmet_heat_eur_per_kwh: float = Field(10_000, ge=10, le=1e6, description="Penalty for missing heat.")


class Config(Section):
    name: str = Field("group1", description="The run's folder under results/.")
    site: Site = Site()
    weather: Weather = Weather()
    scenarios: Scenarios = Scenarios()
    time: Time = Time()
    demand: Demand = Demand()
    heat_pump: HeatPump = HeatPump()
    element_efficiency: float = Field(0.95, ge=0.5, le=1, description="Of all heating elements.")
    tanks: Tanks = Tanks()
    groups: list[Group] = Field(
        [
            Group(
                name="group1",
                dwellings=29,
                space_heating_kwh=149_000,
                hot_water_kwh=29_000,
                electricity_kwh=40_000,
            )
        ],
        min_length=1,
        max_length=100,
        description="The building groups.",
    )
    pv: Pv = Pv()
    tariff: Tariff = Tariff()
    costs: Costs = Costs()
    battery: Battery = Battery()
    risk: Risk = Risk()
    search: Search = Search()
    solver: Solver = Solver()
    compare: list[Offer] = Field([], max_length=50, description="Designs to cost beside the optimum.")
    analyses: Analyses = Analyses()

    @property
    def scenario_count(self) -> int:
        """Given years are the scenarios, whatever `scenarios.count` says."""
        return len(self.weather.files) if self.weather.source == "years" else self.scenarios.count
