"""For `check`: each network's temperature, loss and parts, and each borefield."""

from collections.abc import Iterator

import numpy as np

from quarteropt.axes import use_name
from quarteropt.config.networks import Network, network_parts
from quarteropt.config.schema import Config
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.design_day import Cold
from quarteropt.profiles.ground.field import SizedField, borefields
from quarteropt.profiles.heat_pump import ROOM_C
from quarteropt.profiles.loads import building_kwh
from quarteropt.profiles.network import loss_kw, needs_c
from quarteropt.profiles.years import reference_climate
from quarteropt.report.blocks import counted
from quarteropt.weather.ensemble import reference_days
from quarteropt.weather.source import weather_model


def network_sections(config: Config, climate: Days, demand: DemandModel, cold: Cold) -> Iterator[list[str]]:
    for g, (plant, own) in enumerate(zip(config.plants, cold.groups, strict=True)):
        if network := config.network_of(g):
            lines = [
                *_temperatures(config, g, network, cold.air_c),
                *_balance(config, g, network, climate, demand),
            ]
            heading = f"Network {plant.name}, for {', '.join(group.name for group in config.members(g))}"
            yield [heading, *(f"  {line}" for line in lines)]
        if own.borefield:
            yield [f"Borefield of {plant.name}", *(f"  {line}" for line in _field(own.borefield, cold.years))]


def require_fields(config: Config) -> None:
    """Refuse a borefield whose brine would freeze."""
    climate = reference_climate(reference_days(weather_model(config.weather, config.site)), config.site.state)
    borefields(config, climate, DemandModel(config, climate, []), [])


def _temperatures(config: Config, g: int, network: Network, coldest_c: float) -> Iterator[str]:
    needs = needs_c(config, g, np.array([coldest_c, ROOM_C]))
    if not network.trench_m:
        needs = [need for need in needs if need[1] == "space_heating"]
    what = "flow" if network.trench_m else "rooms' flow"
    for day, when in enumerate(
        ("On the coldest day", "In summer")[: 1 + bool(network.trench_m)] if needs else ()
    ):
        most = max(need[day] for _, _, need in needs)
        setters: dict[str, list[str]] = {}
        for group, use, need in needs:
            if need[day] == most:
                setters.setdefault(use_name(use), []).append(group.name)
        who = " and ".join(f"the {use} of {', '.join(names)}" for use, names in setters.items())
        step = f", plus {network.step_up_k:g} K for the substations" * bool(network.step_up_k)
        yield f"{when} the {what} is {most + network.step_up_k:.0f} C: {most:.0f} C for {who}{step}."


def _balance(config: Config, g: int, network: Network, climate: Days, demand: DemandModel) -> Iterator[str]:
    members = config.members(g)
    heat = sum(building_kwh(group, demand, climate).sum(axis=(0, 2)).mean() for group in members)
    loss = 24 * loss_kw(config, g, climate.temperature).sum(axis=1).mean()
    if network.trench_m:
        yield (
            f"In a mean year the buildings take {heat:,.0f} kWh, which is {heat / network.trench_m:,.0f} kWh "
            f"for each of the trench's {network.trench_m:,g} m."
        )
        share = f", or {100 * loss / (heat + loss):.1f} % of what the plant delivers" if loss else ""
        yield f"The pipes lose {loss:,.0f} kWh{share}."
    else:
        yield f"In a mean year the buildings take {heat:,.0f} kWh."
    if network.pumping:
        yield f"The circulating pumps draw about {network.pumping * (heat + loss):,.0f} kWh of electricity."
    for part in network_parts(network, members):
        yield f"The {part.kind} cost {part.eur:,.0f} EUR, and last {part.lifetime_years:g} years."


def _field(field: SizedField, once_in: int | None) -> Iterator[str]:
    settings, kwh = field.settings, field.usual_kwh.sum()
    yield (
        f"{field.length_m:,.0f} m, {'as given' if settings.length_m else 'as sized'}: "
        f"{counted(field.holes, 'hole')} of {field.length_m / field.holes:,.0f} m"
        + f", {settings.spacing_m:g} m apart" * (field.holes > 1)
        + f", for {field.length_m * settings.eur_per_m:,.0f} EUR."
    )
    yield (
        f"The pumps are taken to give {100 * field.base.share:.0f} % of the heat, and to draw {kwh:,.0f} kWh "
        f"in a mean year, or {kwh / field.length_m:,.0f} kWh/m."
    )
    cold = f"the hardest of {once_in:,}" if once_in else "the hardest of the given years"
    yield (
        f"If year {settings.lifetime_years} is {cold}, a day's mean of the brine falls to "
        f"{field.design_c:.1f} C. Its limit is {settings.min_brine_c:g} C."
    )
