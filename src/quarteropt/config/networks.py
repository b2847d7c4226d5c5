"""Settings for a network, which joins some groups to one plant."""

import math
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import Field, field_validator

from quarteropt.config.base import Key, Section, visible_name
from quarteropt.config.equipment import Circuit, Pump
from quarteropt.config.ground import Borefield
from quarteropt.config.groups import MAX_DWELLINGS_PER_BUILDING, Group
from quarteropt.config.overlays import OwnBoiler
from quarteropt.config.times import LimitRule

# A group's keys that describe its plant and not its building.
PLANT_KEYS = ("pump", "borefield", "space_heating", "hot_water")
# What a network with a trench has unless it says otherwise. The share is the Danish Energy Agency's.
SUBSTATION_K, PUMPING_SHARE = 3.0, 0.02
# KWW's catalogue of 2026 prices a substation by its kW, which follow from an assumed load per m2.
_SUBSTATION_EUR, _SUBSTATION_EXPONENT, _KW_PER_M2 = 2070, 0.38, 0.06


class Network(Section):
    """One plant for several groups. It stands in their place in the results."""

    name: str = Field(min_length=1, max_length=80, description="Shown in results as typed.")
    groups: list[str] = Field(min_length=1, max_length=100, description="The names of its members.")
    trench_m: float = Field(
        0, ge=0, le=50_000, description="Length of the route. With 0, the members share a boiler room."
    )
    loss_w_per_m_k: float = Field(
        0.2, ge=0, le=3, description="Per metre of trench, on the mean of flow and return less `soil_c`."
    )
    soil_c: float = Field(10, ge=0, le=20, description="Around the pipes.")
    spread_k: float = Field(20, ge=3, le=50, description="Between flow and return.")
    substation_k: float | None = Field(
        None, ge=0, le=20, description="By which the flow exceeds the members' need; with a trench, 3."
    )
    pumping_share: float | None = Field(
        None, ge=0, le=0.1, description="The circulating pumps' electricity per heat; with a trench, 0.02."
    )
    eur_per_m: float = Field(600, ge=0, le=10_000, description="Of trench, with its pipes.")
    pipe_lifetime_years: float = Field(30, ge=1, le=100, description="Plastic lasts about 30, steel 40.")
    pipe_upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the investment.")
    substations_eur: float | None = Field(
        None, ge=0, le=1e8, description="Of all substations; with a trench, from each building's floor area."
    )
    substation_lifetime_years: float = Field(20, ge=1, le=100, description="Of the substations.")
    substation_upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the investment.")
    power_limit_kw: float | None = Field(None, ge=0, le=5000, description="As a group's.")
    power_limit_rules: list[LimitRule] = Field([], max_length=200, description="Lower limits at times.")
    pump: Pump = Pump()
    borefield: Borefield = Borefield()
    space_heating: Circuit = Circuit()
    hot_water: Circuit = Circuit()
    boiler: OwnBoiler | None = Field(None, description="Overlays the quarter's section.")

    _name_is_visible = field_validator("name")(visible_name)

    @property
    def step_up_k(self) -> float:
        return SUBSTATION_K * bool(self.trench_m) if self.substation_k is None else self.substation_k

    @property
    def pumping(self) -> float:
        """kWh of electricity for each kWh of heat that the plant makes."""
        return PUMPING_SHARE * bool(self.trench_m) if self.pumping_share is None else self.pumping_share

    def members(self, groups: Sequence[Group]) -> list[Group]:
        names = set(map(plain_name, self.groups))
        return [group for group in groups if plain_name(group.name) in names]

    def plant(self, members: Sequence[Group]) -> Group:
        """Its equipment, with its members' rooms. The demands in it only bound a boiler's size."""
        area, mass = (sum(getattr(group, key) for group in members) for key in ("area_m2", "mass_kwh_per_k"))
        band = sum(group.mass_kwh_per_k * group.comfort_band_k for group in members)
        return Group.model_construct(
            **{key: getattr(self, key) for key in Network.model_fields if key in Group.model_fields},
            dwellings=sum(group.dwellings for group in members),
            floor_area_m2=area,
            space_heating_kwh=sum(group.rough_space_heating_kwh for group in members),
            hot_water_kwh=sum(group.hot_water_kwh or 0 for group in members),
            mass_wh_per_m2_k=1000 * mass / area,
            comfort_band_k=mass and band / mass,
            # Heat that a network lacks, all of its members lack.
            comfort_drop_k=min(group.comfort_drop_k for group in members),
        )


class NetworkPart(NamedTuple):
    """`kind` is "pipes" or "substations", and `upkeep` a yearly share of `eur`."""

    kind: str
    eur: float
    lifetime_years: float
    upkeep: float


def network_parts(network: Network, members: Sequence[Group]) -> list[NetworkPart]:
    """What a network buys beside its plant. A part that costs nothing is left out."""
    substations = network.substations_eur
    if substations is None:
        substations = sum(map(_substations_eur, members)) if network.trench_m else 0
    pipes = network.trench_m * network.eur_per_m
    parts = (
        NetworkPart("pipes", pipes, network.pipe_lifetime_years, network.pipe_upkeep),
        NetworkPart("substations", substations, network.substation_lifetime_years, network.substation_upkeep),
    )
    return [part for part in parts if part.eur]


def _substations_eur(group: Group) -> float:
    count = group.dwellings
    if group.building == "multi_family":
        count = group.buildings or math.ceil(group.dwellings / MAX_DWELLINGS_PER_BUILDING)
    return count * round(_SUBSTATION_EUR * (_KW_PER_M2 * group.area_m2 / count) ** _SUBSTATION_EXPONENT)


def plain_name(name: Any) -> str:
    return unicodedata.normalize("NFC", str(name).strip())


def plants_of(groups: list[Group], networks: Sequence[Network]) -> list[Group | Network]:
    """A network takes the place of its first member."""
    homes = {plain_name(name): network for network in networks for name in network.groups}
    found = (homes.get(plain_name(group.name), group) for group in groups)
    return list({id(entry): entry for entry in found}.values())


def membership_problems(
    groups: Sequence[Group], networks: Sequence[Network]
) -> Iterator[tuple[Key, Any, str]]:
    by_name, homes = {plain_name(group.name): group for group in groups}, dict[str, Network]()
    for n, network in enumerate(networks):
        if plain_name(network.name) in by_name:
            yield (n, "name"), network.name, "is a group's name too; give the network its own"
        for at, name in enumerate(map(plain_name, network.groups)):
            if name not in by_name:
                message = f"is no group's name; the groups are {', '.join(by_name)}"
            elif homes.get(name) is network:
                message = "is listed twice; remove one"
            elif name in homes:
                message = f"is in the network {homes[name].name} too; a group can be in only one"
            elif keys := _own_plant(by_name[name]):
                message = (
                    f"has a plant of its own ({', '.join(keys)}), but {network.name} heats it; "
                    "move those settings to the network, or take the group out of it"
                )
            else:
                message = ""
            homes.setdefault(name, network)
            if message:
                yield (n, "groups", at), network.groups[at], message


def _own_plant(group: Group) -> list[str]:
    """A zero, as in `pumps: 0`, asks for nothing. A stored config has every key, so only its values tell."""
    keys = []
    for name in PLANT_KEYS:
        section = getattr(group, name)
        fields, written = type(section).model_fields, section.model_fields_set
        for key, value in section:
            if value and (value != fields[key].default or (key in written and len(written) < len(fields))):
                keys.append(f"{name}.{key}")
    return keys


def without_plant(group: Mapping[str, Any]) -> dict[str, Any]:
    """A group's settings as written, less those that a network replaces."""
    return {key: value for key, value in group.items() if key not in PLANT_KEYS}


def member_names(networks: Any) -> set[str]:
    """In `networks` as written. What is malformed is left to validation."""
    entries = (
        [own.get("groups") for own in networks if isinstance(own, dict)] if isinstance(networks, list) else []
    )
    return {plain_name(name) for names in entries if isinstance(names, list) for name in names}


def joined(base: Mapping[str, Any], networks: Any) -> dict[str, Any]:
    """Earlier layers' settings under a layer with these `networks`.

    The members give up their plants, and the offers for those plants go with them.
    """
    names, kept = member_names(networks), dict(base)

    def is_for_member(offer: Any) -> bool:
        sizes = offer.values() if isinstance(offer, dict) else ()
        return any(names & set(map(plain_name, by_group)) for by_group in sizes if isinstance(by_group, dict))

    if isinstance(groups := base.get("groups"), list):
        kept["groups"] = [
            without_plant(own) if isinstance(own, dict) and plain_name(own.get("name")) in names else own
            for own in groups
        ]
    if isinstance(offers := base.get("compare"), list):
        kept["compare"] = [offer for offer in offers if not is_for_member(offer)]
    return kept
