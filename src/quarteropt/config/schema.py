"""Every setting, with its unit, range and default. The defaults are the paper's building group 1."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator, model_validator

from quarteropt.axes import DAYS_PER_YEAR, USES
from quarteropt.config.base import Key, Section, refuse
from quarteropt.config.boiler import Boiler, Emissions, Reference
from quarteropt.config.control import Control
from quarteropt.config.electricity import Pv, Roof, Tariff
from quarteropt.config.equipment import (
    Circuit,
    Elements,
    HeatingCurve,
    HeatPump,
    Operation,
    Pump,
    Tank,
    Tanks,
)
from quarteropt.config.group_list import GroupDefaults, GroupsFile, with_all_groups
from quarteropt.config.groups import Demand, Group
from quarteropt.config.money import Costs, Future, Item, Rent
from quarteropt.config.networks import Network, membership_problems, plain_name, plants_of
from quarteropt.config.overlays import overlaid
from quarteropt.config.report import Report
from quarteropt.config.study import Analyses, Battery, Offer, Risk, Search, Solver, Variation
from quarteropt.config.weather import Weather

__all__ = ["Circuit", "Config", "Group", "Operation", "Pump", "Pv", "Roof", "Site", "Tank", "Tariff", "Time"]

State = Literal[
    "BB", "BE", "BW", "BY", "HB", "HE", "HH", "MV", "NI", "NW", "RP", "SH", "SL", "SN", "ST", "TH"
]
_NAME_PUNCTUATION = " _-.+,()&"
# Without a pool, the design day and a borefield are for the coldest of at least this many years.
FEWEST_YEARS = 20


class Site(Section):
    latitude: float = Field(49.51, ge=-66, le=66, description="Degrees north.")
    longitude: float = Field(8.55, ge=-180, le=180, description="Degrees east.")
    state: State | None = Field(None, description="For regional holidays; by default only national ones.")
    vdi_region: int | None = Field(None, ge=1, le=15, description="VDI 4655 region; by default the site's.")


class Scenarios(Section):
    count: int = Field(10, ge=1, le=10_000, description="Simulated weather years.")
    seed: int = Field(1, ge=0, le=2**32 - 1, description="Seed of the weather generator.")
    pool: int | None = Field(
        None, ge=2, le=10_000, description="Years, such as 1000, that judge rare cold and the mean cost."
    )
    cover_one_in: int = Field(
        50, ge=2, le=100_000, description="With a pool: heat may go missing in one year of this many."
    )

    @field_validator("pool")
    @classmethod
    def _holds_the_scenarios(cls, pool: int | None, info: ValidationInfo) -> int | None:
        if pool is not None and pool < info.data.get("count", 0):
            raise ValueError(f"is fewer than the {info.data['count']} scenarios, which are its first years")
        return pool


class Time(Section):
    step_minutes: Literal[15, 30, 60, 120] = Field(15, description="Length of a time step.")
    window_days: int = Field(14, ge=1, le=365, description="Length of a subproblem; the last takes the rest.")
    first_day: int = Field(1, ge=1, le=365, description="Day of the year on which the horizon starts.")
    horizon_days: int = Field(
        365,
        ge=1,
        le=365,
        validate_default=True,
        description="Days modelled. Operating costs of fewer days are scaled to a year.",
    )

    @field_validator("horizon_days")
    @classmethod
    def _ends_within_year(cls, days: int, info: ValidationInfo) -> int:
        left = DAYS_PER_YEAR + 1 - info.data.get("first_day", 1)
        if days > left:
            raise ValueError(f"runs past the year's end; use at most {left}, or an earlier first_day")
        return days


def _repeated_names(
    items: Sequence[Group | Network | Offer | Variation | Future | Item], *key: str
) -> Iterator[tuple[Key, Any, str]]:
    names = [plain_name(item.name) for item in items]
    for index, name in enumerate(names):
        if name in names[:index]:
            yield (*key, index, "name"), name, "is used twice; give each its own name"


def _tank_problems(group: Group, use: str, tank: Tank, sized_pumps: bool) -> Iterator[tuple[str, Any, str]]:
    circuit, unit = getattr(group, use), tank.unit_litres
    most, key = circuit.fixed_litres, "fixed_litres"
    if circuit.existing_tank and most is None and not circuit.min_litres:
        yield (
            "existing_tank",
            True,
            "needs the tank's size; set fixed_litres, or min_litres to allow a new one",
        )
    if most is None:
        if not (units := circuit.tank_units(unit)):
            message = f"leaves no multiple of {unit:g} litres up to max_litres; change either"
            yield "min_litres", circuit.min_litres, message
            return
        most, key = units[-1] * unit, "max_litres"
    if not circuit.min_litres_per_kw:
        return
    kw = group.pump.ratings_kw[0] if sized_pumps else group.pump.rated_kw
    if (least := group.litres_per_pump_kw(use) * kw) > most * (1 + 1e-9):
        message = (
            f"asks for {least:,.10g} litres beside {'even the smallest' if sized_pumps else 'the'} pumps, of "
            f"{kw:g} kW each, but {key} allows {most:,.10g}; raise that, or lower this or the pumps' rating"
        )
        yield "min_litres_per_kw", circuit.min_litres_per_kw, message


def _plant_problems(plants: Sequence[Group], known: dict[str, Any]) -> Iterator[tuple[Key, Any, str]]:
    sized = "heat_pump" not in known or known["heat_pump"].optimise
    for (g, plant), use in product(enumerate(plants), USES if "tanks" in known else ()):
        for key, value, message in _tank_problems(plant, use, getattr(known["tanks"], use), sized):
            yield (g, use, key), value, message


def _known_plants(known: dict[str, Any]) -> list[Group | Network]:
    """None while the groups or the networks have faults."""
    return plants_of(known["groups"], known["networks"]) if {"groups", "networks"} <= set(known) else []


def _curve_problems(group: Group, shared: HeatingCurve | None) -> Iterator[tuple[str, Any, str]]:
    own = group.heating_curve
    curve = overlaid(shared or HeatingCurve(), own)
    if own and curve.lowest_flow_c > curve.design_flow_c:
        if own.lowest_flow_c is None:
            message = f"is below the quarter's lowest_flow_c ({curve.lowest_flow_c:g}); set that here too"
            yield "design_flow_c", curve.design_flow_c, message
        else:
            message = f"is above design_flow_c ({curve.design_flow_c:g}); change either"
            yield "lowest_flow_c", curve.lowest_flow_c, message


class Config(Section):
    name: str = Field("group1", min_length=1, max_length=80, description="The run's folder under results/.")
    site: Site = Site()
    weather: Weather = Weather()
    scenarios: Scenarios = Scenarios()
    time: Time = Time()
    demand: Demand = Demand()
    heat_pump: HeatPump = HeatPump()
    control: Control = Control()
    elements: Elements = Elements()
    boiler: Boiler = Boiler()
    heating_curve: HeatingCurve | None = Field(
        None,
        description="In place of `tanks.space_heating.flow_c`. The buffer is charged its spread above it.",
    )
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
                space_heating=Circuit(element_kw=2),
            )
        ],
        min_length=1,
        max_length=100,
        description="The building groups. An overlay may instead map a group's name to its changes.",
    )
    groups_file: GroupsFile | None = Field(
        None, description="A CSV file or workbook with a row for each group. Headings are a group's keys."
    )
    group_defaults: GroupDefaults = Field({}, description="What every group has unless it says otherwise.")
    networks: list[Network] = Field(
        [],
        max_length=100,
        description="Plants that heat several groups. Members lose the plants that earlier files gave them.",
    )
    power_limit_kw: float | None = Field(
        None,
        gt=0,
        le=500_000,
        description="Electricity that all pumps and elements may draw together. Groups without a "
        "`power_limit_kw` of their own share what the others leave, by their heat load on the design day.",
    )
    pv: Pv = Pv()
    tariff: Tariff = Tariff()
    costs: Costs = Costs()
    futures: list[Future] = Field(
        [], max_length=20, description="Paths that prices may take. The search minimises their mean."
    )
    rent: Rent | None = Field(
        None, description="Set it to learn how the warm rent changes. Needs `reference`."
    )
    emissions: Emissions = Emissions()
    reference: Reference | None = Field(
        None, validate_default=True, description="Set it to learn whether the plant pays."
    )
    battery: Battery = Battery()
    risk: Risk = Risk()
    search: Search = Search()
    solver: Solver = Solver()
    compare: list[Offer] = Field([], max_length=50, description="Designs to cost beside the optimum.")
    analyses: Analyses = Analyses()
    report: Report = Report()

    @model_validator(mode="wrap")
    @classmethod
    def _has_all_groups(cls, given: Any, validate: Callable[[Any], "Config"]) -> "Config":
        return with_all_groups(given, validate, cls.model_fields["groups"].default)

    @field_validator("name")
    @classmethod
    def _is_folder_name(cls, name: str) -> str:
        """The name becomes part of Snakemake's paths, in which braces and glob marks have a meaning."""
        letters = unicodedata.normalize("NFC", name)
        odd = [letter for letter in letters if not (letter.isalnum() or letter in _NAME_PUNCTUATION)]
        if odd:
            raise ValueError(
                f"names a folder under results/ and cannot hold {odd[0]!r}; "
                f"use letters, digits, spaces and {_NAME_PUNCTUATION.strip()}"
            )
        if name[0] in " .-" or name[-1] in " .":
            raise ValueError(
                "names a folder under results/; start it with no dot, dash or space, "
                "and end it with no dot or space"
            )
        if len(name.encode()) > 200:
            raise ValueError("is too long for a folder's name; shorten it")
        return name

    @field_validator("scenarios")
    @classmethod
    def _pool_can_be_drawn(cls, scenarios: Scenarios, info: ValidationInfo) -> Scenarios:
        if scenarios.pool and "weather" in info.data and info.data["weather"].source == "years":
            message = "needs simulated weather, but weather.source is years; set it to null"
            refuse([(("pool",), scenarios.pool, message)])
        return scenarios

    @field_validator("groups")
    @classmethod
    def _groups_differ_and_fit_the_quarter(cls, groups: list[Group], info: ValidationInfo) -> list[Group]:
        known = info.data
        problems = [*_repeated_names(groups), *_plant_problems(groups, known)]
        for g, group in enumerate(groups if "heating_curve" in known else ()):
            found = _curve_problems(group, known["heating_curve"])
            problems += [((g, "heating_curve", key), value, message) for key, value, message in found]
        refuse(problems)
        return groups

    @field_validator("networks")
    @classmethod
    def _join_groups(cls, networks: list[Network], info: ValidationInfo) -> list[Network]:
        if groups := info.data.get("groups"):
            refuse([*_repeated_names(networks), *membership_problems(groups, networks)])
            refuse(_plant_problems([own.plant(own.members(groups)) for own in networks], info.data))
        return networks

    @field_validator("power_limit_kw")
    @classmethod
    def _leaves_a_share(cls, limit: float | None, info: ValidationInfo) -> float | None:
        own = [plant.power_limit_kw for plant in _known_plants(info.data)]
        taken = round(sum(kw or 0 for kw in own), 9)
        if limit is not None and (taken > limit or (taken == limit and None in own)):
            raise ValueError(
                f"is {'below' if taken > limit else 'used up by'} the {taken:,.10g} kW of the groups' own "
                "power_limit_kw; raise it, or lower theirs"
            )
        return limit

    @field_validator("reference")
    @classmethod
    def _covers_all_groups(cls, reference: Reference | None, info: ValidationInfo) -> Reference | None:
        groups = info.data.get("groups", [])
        if reference or not any(group.reference for group in groups):
            return reference
        if without := [group.name for group in groups if not group.reference]:
            raise ValueError(
                f"is not set, so some groups have a reference and {', '.join(without)} none; give each group "
                "one, or add the quarter's, such as `reference: {efficiency: 0.85}`"
            )
        return Reference()

    @field_validator("costs")
    @classmethod
    def _items_have_owners(cls, costs: Costs, info: ValidationInfo) -> Costs:
        names = [plain_name(own.name) for key in ("groups", "networks") for own in info.data.get(key, [])]
        refuse(
            (("items", index, "group"), item.group, f"is no group's name; choose from {', '.join(names)}")
            for index, item in enumerate(costs.items if {"groups", "networks"} <= info.data.keys() else ())
            if item.group is not None and plain_name(item.group) not in names
        )
        return costs

    @field_validator("futures")
    @classmethod
    def _futures_have_a_mean(cls, futures: list[Future]) -> list[Future]:
        refuse(_repeated_names(futures))
        if futures and not any(future.weight for future in futures):
            raise ValueError("all have the weight 0, so the search has no prices; give one a weight")
        return futures

    @field_validator("battery")
    @classmethod
    def _battery_has_a_size(cls, battery: Battery) -> Battery:
        if battery.min_modules > battery.max_modules:
            message = f"is above max_modules ({battery.max_modules}); change either"
            refuse([(("min_modules",), battery.min_modules, message)])
        return battery

    @field_validator("compare")
    @classmethod
    def _offers_fit_the_quarter(cls, offers: list[Offer], info: ValidationInfo) -> list[Offer]:
        problems = list(_repeated_names(offers))
        names = [plant.name for plant in _known_plants(info.data)]
        fault = "is no group's name; the groups are"
        if info.data.get("networks"):
            fault = "has no plant; the groups and networks that have one are"
        for index, offer in enumerate(offers):
            problems += [
                ((index, key), name, f"{fault} {', '.join(names)}")
                for key in ("litres", "pump_kw", "elements", "boiler_kw")
                for name in getattr(offer, key)
                if names and name not in names
            ]
            if offer.pv_kwp and "pv" in info.data and not info.data["pv"].roofs:
                problems.append(((index, "pv_kwp"), offer.pv_kwp, "needs a roof; add one to pv.roofs"))
            if offer.battery_kwh and "battery" in info.data and not info.data["battery"].enabled:
                problems.append(((index, "battery_kwh"), offer.battery_kwh, "needs battery.enabled: true"))
        refuse(problems)
        return offers

    @field_validator("analyses")
    @classmethod
    def _variations_differ(cls, analyses: Analyses) -> Analyses:
        refuse(_repeated_names(analyses.sensitivities, "sensitivities"))
        return analyses

    @property
    def _entries(self) -> Sequence[Group | Network]:
        """Each plant's entry in the config."""
        return plants_of(self.groups, self.networks) if self.networks else self.groups

    @property
    def plants(self) -> list[Group]:
        """What stands along the dimension `group`. The number `g` counts these.

        Demands and references are their `members`', and never a plant's own.
        """
        return list(map(self._plant, self._entries)) if self.networks else self.groups

    def _plant(self, entry: Group | Network) -> Group:
        return entry.plant(entry.members(self.groups)) if isinstance(entry, Network) else entry

    def members(self, g: int) -> list[Group]:
        """The groups that a plant heats."""
        entry = self._entries[g]
        return entry.members(self.groups) if isinstance(entry, Network) else [entry]

    def network_of(self, g: int) -> Network | None:
        entry = self._entries[g]
        return entry if isinstance(entry, Network) else None

    def key_of(self, g: int) -> str:
        """Where a plant's settings are, such as `networks[0]`."""
        entry = self._entries[g]
        section = "networks" if isinstance(entry, Network) else "groups"
        return f"{section}[{[own.name for own in getattr(self, section)].index(entry.name)}]"

    def only(self, *plants: int) -> "Config":
        """Some plants with their members, without the offers and the quarter's power limit."""
        names = {group.name for g in plants for group in self.members(g)}
        return self.model_copy(
            update={
                "groups": [group for group in self.groups if group.name in names],
                "networks": list(filter(None, map(self.network_of, plants))),
                "power_limit_kw": None,
                "compare": [],
            }
        )

    def heating_curve_for(self, group: Group) -> HeatingCurve | None:
        own = group.heating_curve
        return overlaid(self.heating_curve or HeatingCurve(), own) if own else self.heating_curve

    def boiler_for(self, group: Group) -> Boiler:
        """A building's own. Unless the group sets one, the standing charge is a total that it shares."""
        return overlaid(self.boiler, group.boiler)

    def reference_for(self, group: Group) -> Reference | None:
        """None for all groups or for none. Unless the group sets one, the investment is shared."""
        return self.reference and overlaid(self.reference, group.reference)

    def reference_fuel_eur(self, group: Group) -> float:
        """A kWh of what a building's reference burns."""
        own = getattr(self.reference_for(group), "fuel_eur_per_kwh", None)
        return self.boiler_for(group).fuel_eur_per_kwh if own is None else own

    def heating_curve_of(self, g: int) -> HeatingCurve | None:
        """A network's is the hottest of its members', or None if one of them has none."""
        curves = list(map(self.heating_curve_for, self.members(g)))
        return max(filter(None, curves), key=lambda curve: curve.design_flow_c) if all(curves) else None

    def boiler_of(self, g: int) -> Boiler:
        """A plant's. Unless it is an `own_setting`, the standing charge is a total that it shares."""
        return overlaid(self.boiler, self._entries[g].boiler)

    def reference_of(self, g: int) -> Reference | None:
        """A network has only the quarter's; its members' are `reference_for` them."""
        return self.reference_for(self._plant(self._entries[g]))

    def own_setting(self, g: int, section: str, key: str) -> Any:
        """What a plant's entry itself sets for a key of the quarter's section, or None."""
        own = getattr(self._entries[g], section, None)
        return None if own is None else getattr(own, key)

    def tolerated_kwh(self, g: int) -> float:
        """The heat that a plant's rooms give up as they cool by `comfort_drop_k`."""
        plant = self._plant(self._entries[g])
        return plant.mass_kwh_per_k * plant.comfort_drop_k

    def plans_boiler_in(self, g: int) -> bool:
        """Whether the plant has a boiler, or may get one."""
        return self.boiler_of(g).optimise or any(getattr(self._entries[g], use).boiler_kw for use in USES)

    def has_boiler_in(self, g: int) -> bool:
        """Likewise, with the offers' plants."""
        name = self._entries[g].name
        offered = (kw for offer in self.compare for kw in offer.boiler_kw.get(name, {}).values())
        return self.plans_boiler_in(g) or any(offered)

    def has_borefield_in(self, g: int) -> bool:
        entry = self._entries[g]
        return entry.pump.source == "ground" and any(getattr(entry, use).pumps for use in USES)

    @property
    def has_borefield(self) -> bool:
        return any(map(self.has_borefield_in, range(len(self._entries))))

    @property
    def once_in_years(self) -> int:
        """How rare the cold is that the design day and a borefield are for."""
        return self.scenarios.cover_one_in if self.scenarios.pool else max(self.scenario_count, FEWEST_YEARS)

    @property
    def has_power_limit(self) -> bool:
        return self.power_limit_kw is not None or any(group.has_power_limit for group in self.plants)

    @property
    def sizes_boiler(self) -> bool:
        return any(self.boiler_of(g).optimise for g in range(len(self._entries)))

    @property
    def plans_boiler(self) -> bool:
        return any(map(self.plans_boiler_in, range(len(self._entries))))

    @property
    def has_boiler(self) -> bool:
        """Whether any plant of the study may have a boiler, an offer's included."""
        return any(map(self.has_boiler_in, range(len(self._entries))))

    @property
    def households_standing_eur(self) -> float:
        """The yearly standing charge that the quarter pays without any heating."""
        return 0.0 if self.tariff.metering == "heating_only" else self.tariff.standing_eur_per_year

    @property
    def has_promise(self) -> bool:
        """Whether missing heat is limited by a number of short years, in place of a penalty."""
        return bool(self.scenarios.pool) or any(group.comfort_drop_k for group in self.groups)

    @property
    def leaves_local_optima(self) -> bool:
        """Whether each plant is sized by itself on whole years, with the offers among its starts."""
        hard = self.heat_pump.controller != "foresight" or self.has_promise
        return hard and self.search.method == "guided"

    @property
    def scenario_count(self) -> int:
        """Given years are the scenarios, whatever `scenarios.count` says."""
        return len(self.weather.files) if self.weather.source == "years" else self.scenarios.count
