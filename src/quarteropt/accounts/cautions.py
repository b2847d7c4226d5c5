"""What a user should know about prices that are valid."""

from collections.abc import Iterator

from quarteropt.config.decisions import Axis
from quarteropt.config.schema import Config
from quarteropt.notes import note

# Only district heat and electricity turn nearly all that is billed into heat.
_DISTRICT_EFFICIENCY = 0.98
_DEMANDS = (
    "space_heating_kwh",
    "space_heating_kwh_per_m2",
    "hot_water_kwh",
    "circulation_kwh_per_m2",
    "metered_heat",
)


def money_cautions(config: Config) -> Iterator[str]:
    if config.rent and not config.reference:
        yield note("rent has no effect without reference, against whose bills the rent changes.")
    if not config.reference and any(item.side == "reference" for item in config.costs.items):
        yield note("Cost items on the side of the reference have no effect without reference.")
    for g, plant in enumerate(config.plants if config.reference else ()):
        boiler, references = (
            config.boiler_of(g),
            list(filter(None, map(config.reference_for, config.members(g)))),
        )
        district = config.plans_boiler_in(g) and (
            boiler.eur_per_kw_year or boiler.efficiency >= _DISTRICT_EFFICIENCY
        )
        old = {config.boiler_for(group).fuel_eur_per_kwh for group in config.members(g)}
        if (
            district
            and boiler.fuel_eur_per_kwh in old
            and any(
                own.fuel_eur_per_kwh is None and own.efficiency < _DISTRICT_EFFICIENCY for own in references
            )
        ):
            yield note(
                "{name} seems to take district heat, and its reference pays that price for its fuel too. "
                "Set reference.fuel_eur_per_kwh to the price of the old fuel.",
                name=plant.name,
            )
    for future in config.futures:
        years = [*future.fuel_factor, *future.electricity_factor, *future.co2_eur_per_t]
        if len(set(years)) > 1 and max(years) <= config.costs.first_year:
            yield note(
                "The future {name} ends in {year}, so its last prices hold from costs.first_year on.",
                name=future.name,
                year=max(years),
            )


def outside_lists(axes: list[Axis], sizes: tuple[float, ...]) -> Iterator[str]:
    """Parts whose price their list does not tell."""
    amounts: dict[tuple, tuple[Axis, float]] = {}
    for axis, size in zip(axes, sizes, strict=True):
        amounts[axis.part] = axis, axis.amount(size) + amounts.get(axis.part, (axis, 0))[1]
    for axis, amount in amounts.values():
        listed = axis.choice.price_list
        if (
            listed
            and any(listed.values())
            and amount not in (0, axis.choice.owned)
            and not min(listed) <= amount <= max(listed)
        ):
            yield note(
                "{group}, {part!s}: {amount:,.10g} {unit!s} lies outside its price list, and is priced by "
                "the nearest entry.",
                group=axis.group_name, part=axis.kind.label, amount=amount, unit=axis.unit,
            )  # fmt: skip


def demands_changed(config: Config, concept: Config) -> list[str]:
    """The buildings that a concept keeps, but with another demand for heat."""
    before = {group.name: group for group in config.groups}
    return [
        group.name
        for group in concept.groups
        if (old := before.get(group.name))
        and (old.dwellings, old.area_m2) == (group.dwellings, group.area_m2)
        and any(getattr(old, key) != getattr(group, key) for key in _DEMANDS)
    ]
