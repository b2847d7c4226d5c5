"""What a user should know about settings that are valid."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from quarteropt import axes
from quarteropt.config.base import Section
from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.config.study import LIMIT_OPTIONS, Offer
from quarteropt.notes import note, note_n

# With fewer years that may lack heat, a few extreme draws set the plant's size.
FEWEST_SHORT_YEARS = 5
COLD_WATER_C = 10
_FUEL_KEYS = ("fuel_eur_per_kwh", "standing_eur_per_year")


def cautions(config: Config) -> list[str]:
    """Both `check` and a run's results repeat these."""
    return [*_shortcuts(config), *_weak_grounds(config), *_likely_slips(config), *_idle_keys(config)]


def _shortcuts(config: Config) -> Iterator[str]:
    time = config.time
    if time.horizon_days < axes.DAYS_PER_YEAR:
        first = pd.Timestamp(axes.YEAR, 1, 1) + pd.Timedelta(days=time.first_day - 1)
        yield note_n(
            "Only {n} of each year's days is modelled, from {day} {first:%B}. "
            "The operating cost is scaled to a year, and the sizes suit that stretch alone.",
            "Only {n} of each year's days are modelled, from {day} {first:%B}. "
            "The operating cost is scaled to a year, and the sizes suit that stretch alone.",
            time.horizon_days,
            day=first.day,
            first=first,
        )
    if time.step_minutes > axes.WEATHER_STEP_MINUTES:
        peaks = note(
            "Steps of {minutes} minutes hide short peaks, for which a small tank may lack heat.",
            minutes=time.step_minutes,
        )
        held = note("The pumps also hold each load step that long, which makes small tanks look too dear.")
        yield " ".join(
            [peaks, *[held] * (config.heat_pump.operation == "stepwise"), note("Decide at 15 minutes.")]
        )


def _weak_grounds(config: Config) -> Iterator[str]:
    if config.solver.stepwise == "milp" and config.solver.name not in LIMIT_OPTIONS:
        yield note(
            "solver.mip_gap and solver.time_limit_seconds are not passed to {solver}. "
            "Set both in solver.options, under that solver's own names.",
            solver=config.solver.name,
        )
    unmetered = any(not group.metered_heat for group in config.groups)
    if config.heat_pump.optimise and config.demand.space_heating_model == "vdi4655" and unmetered:
        yield note(
            "The pumps are sized for VDI 4655's demand, whose peaks are too sharp for that and which does "
            "not rise in severe cold. Set demand.space_heating_model to degree_days."
        )
    pool, one_in = config.scenarios.pool, config.scenarios.cover_one_in
    if pool and pool < FEWEST_SHORT_YEARS * one_in:
        yield note(
            "A pool of {pool:,} years is too small to tell the hardest one in {one_in:,}, so the sizes will "
            "vary with the seed. It takes {enough:,} years or more, or a lower scenarios.cover_one_in.",
            pool=pool,
            one_in=one_in,
            enough=FEWEST_SHORT_YEARS * one_in,
        )


def _idle_keys(config: Config) -> Iterator[str]:
    """Settings that differ from their defaults, but that another setting switches off."""
    idle: dict[str, list[str]] = {}

    def switched(
        off: object, reason: str, at: str, section: Section, *keys: str, default: object = None
    ) -> None:
        for key in keys if off else ():
            usual = getattr(default, key) if default else type(section).model_fields[key].default
            if getattr(section, key) != usual:
                idle.setdefault(reason, []).append(f"{at}.{key}")

    for b, group in enumerate(config.groups):
        rigid, reason = (
            not group.comfort_band_k and not group.comfort_drop_k,
            note("without comfort_band_k or comfort_drop_k"),
        )
        switched(rigid, reason, f"groups[{b}]", group, "mass_wh_per_m2_k")
    for g, group in enumerate(config.plants):
        at, pump, sized = config.key_of(g), group.pump, config.heat_pump.optimise
        ratings = ("min_kw", "max_kw", "step_kw", "sizes_kw")
        switched(not sized, _without("heat_pump.optimise"), f"{at}.pump", pump, *ratings)
        switched(sized and pump.sizes_kw, _beside("sizes_kw"), f"{at}.pump", pump, "step_kw")
        if group.boiler:
            absent = not config.has_boiler_in(g)
            switched(
                absent, note("without a boiler in that group"), f"{at}.boiler", group.boiler, "efficiency"
            )
            reason = note("without a boiler in that group or a reference")
            switched(absent and not config.reference, reason, f"{at}.boiler", group.boiler, *_FUEL_KEYS)
        for use in axes.USES:
            circuit, counts = getattr(group, use), ("min_elements", "max_elements", "element_counts")
            switched(
                not config.elements.optimise, _without("elements.optimise"), f"{at}.{use}", circuit, *counts
            )
            powers = ("min_boiler_kw", "max_boiler_kw", "boiler_step_kw")
            switched(
                not config.boiler_of(g).optimise, _without("boiler.optimise"), f"{at}.{use}", circuit, *powers
            )
            unserved = not group.litres_per_pump_kw(use)
            switched(
                unserved, note("without a pump for that tank"), f"{at}.{use}", circuit, "min_litres_per_kw"
            )
            fixed = circuit.fixed_litres is not None
            switched(fixed, _beside("fixed_litres"), f"{at}.{use}", circuit, "min_litres", "max_litres")
    in_field = all(group.pump.model == "field_median" for group in config.plants)
    switched(
        in_field,
        note("on field_median pumps, whose COP holds that loss"),
        "heat_pump",
        config.heat_pump,
        "ramp_loss",
    )
    switched(
        not config.scenarios.pool, _without("scenarios.pool"), "scenarios", config.scenarios, "cover_one_in"
    )
    switched(
        config.weather.source == "years", note("with given years"), "scenarios", config.scenarios, "count"
    )
    switched(not config.pv.optimise, _without("pv.optimise"), "pv", config.pv, "unit_kwp")
    switched(not config.risk.weight, note("on the sizes without risk.weight"), "risk", config.risk, "level")
    boiler, costs = config.boiler, config.costs
    unfired = note("without a boiler; set a circuit's boiler_kw, or boiler.optimise")
    switched(not config.has_boiler, unfired, "boiler", boiler, "efficiency")
    switched(not config.has_boiler, unfired, "control", config.control, "boiler_mode")
    no_fuel, reason = not config.has_boiler and not config.reference, note("without a boiler or a reference")
    switched(no_fuel, reason, "boiler", boiler, *_FUEL_KEYS)
    switched(no_fuel, reason, "costs", costs, "fuel_rise")
    references = map(config.reference_for, config.groups)
    if not config.has_boiler and all(own and own.fuel_eur_per_kwh is not None for own in references):
        reason = note("without a boiler, since the reference has its own")
        switched(True, reason, "boiler", boiler, "fuel_eur_per_kwh")
    switched(not config.has_boiler, unfired, "boiler", boiler, "eur_per_kw_year")
    tanks = ("tank_eur_per_litre", "space_heating_tank_eur_per_litre", "hot_water_tank_eur_per_litre")
    for listed, keys in (
        ("pump_prices_eur", ("pump_eur_per_kw",)),
        ("tank_prices_eur", tanks),
        ("hot_water_tank_prices_eur", tanks[2:] * (not costs.tank_prices_eur)),
        ("boiler_prices_eur", ("boiler_eur_per_kw",) * config.sizes_boiler),
    ):
        switched(getattr(costs, listed), _beside(f"costs.{listed}"), "costs", costs, *keys)
    prices = ("boiler_eur_per_kw", "boiler_prices_eur", "boiler_fixed_eur", "boiler_upkeep")
    switched(not config.sizes_boiler, _without("boiler.optimise"), "costs", costs, *prices)
    switched(not costs.subsidy_share, _without("costs.subsidy_share"), "costs", costs, "subsidy_cap_eur")
    alone = config.tariff.metering == "heating_only"
    switched(alone, note("under heating_only"), "tariff", config.tariff, "standing_eur_per_year")
    battery = config.battery
    switched(
        not battery.enabled, _without("battery.enabled"), "battery", battery, *type(battery).model_fields
    )
    buffer, usual = config.tanks.space_heating, type(config.tanks)().space_heating
    curves = all(map(config.heating_curve_for, config.groups))
    switched(curves, _beside("heating_curve"), "tanks.space_heating", buffer, "flow_c", default=usual)
    for name in ("heating_curve", "boiler", "reference"):
        for key, _ in (section := getattr(config, name)) or ():
            owners = [*config.groups, *config.networks * (name == "boiler")]
            replaced = all(getattr(getattr(owner, name), key, None) is not None for owner in owners)
            switched(replaced, note("while every group has its own"), name, section, key)
    for reason, named in idle.items():
        yield note_n(
            "{keys} has no effect {reason!s}.",
            "{keys} have no effect {reason!s}.",
            len(named),
            keys=", ".join(named),
            reason=reason,
        )


def _without(key: str) -> str:
    return note("without {key}", key=key)


def _beside(key: str) -> str:
    return note("beside {key}", key=key)


def _likely_slips(config: Config) -> Iterator[str]:
    for index, roof in enumerate(config.pv.roofs):
        if config.site.latitude > 0 and roof.tilt_deg > 0 and not 45 < roof.azimuth_deg < 315:
            yield note("pv.roofs[{index}] faces north. South is azimuth_deg: 180.", index=index)
    tank = config.tanks.hot_water
    if (tank.keep_above_c is not None or tank.fresh_water_station) and tank.flow_c < tank.high_c:
        yield note(
            "The hot-water tank is heated to {high:g} C, but the pumps' COP is read at "
            "{flow:g} C. Raise tanks.hot_water.flow_c.",
            high=tank.high_c,
            flow=tank.flow_c,
        )
    if tank.fresh_water_station and tank.lowest_c <= COLD_WATER_C:
        yield note(
            "The hot-water tank counts heat down to {low:g} C, but a fresh-water station's "
            "return is warmer than the cold water. Set tanks.hot_water.low_c to that return, such as 20.",
            low=tank.lowest_c,
        )
    per_dwelling = config.pv.kwp / sum(group.dwellings for group in config.groups)
    if per_dwelling > 50:
        yield note("The PV has {kwp:,.0f} kWp per dwelling. Is it given in Wp?", kwp=per_dwelling)
    if config.pv.optimise and 0 < config.pv.kwp < config.pv.unit_kwp:
        yield note("The roofs hold less than one pv.unit_kwp, so no PV can be chosen.")
    yield from dict.fromkeys(slip for g in range(len(config.plants)) for slip in _boiler_slips(config, g))
    for group in config.groups:
        if group.comfort_drop_k and not group.floor_area_m2:
            yield note(
                "{name}: comfort_drop_k rests on the rooms' mass, for which {area:,.0f} m2 "
                "of floor are assumed. Set floor_area_m2.",
                name=group.name,
                area=group.area_m2,
            )
        standard = group.hot_water_kwh is None and not group.hot_water_file and not group.metered_heat
        if group.circulation_kwh_per_m2 and standard:
            yield note(
                "{name} adds a circulation loss to VDI 4655's hot water, which is said to include it. "
                "Set hot_water_kwh to the heat at the taps.",
                name=group.name,
            )
    for plant in config.plants:
        if plant.power_limit_kw == 0 and plant.pump_count:
            yield note(
                "{name} has a power_limit_kw of 0, so its pumps never run. Write null for no limit.",
                name=plant.name,
            )
        largest = max(plant.pump.rated_kw, plant.space_heating.element_kw, plant.hot_water.element_kw)
        if largest > 100 * plant.dwellings:
            yield note(
                "{name} has a pump or element of {kw:,g} kW. Is it given in W?", name=plant.name, kw=largest
            )


def _boiler_slips(config: Config, g: int) -> Iterator[str]:
    """A network's boiler is not one that its members have today."""
    group, reference, boiler = config.plants[g], config.reference_of(g), config.boiler_of(g)
    if not reference or boiler.optimise or not config.plans_boiler_in(g) or config.network_of(g):
        return
    if reference.investment_eur:
        slip = note(
            "The reference buys a boiler, while the plant's boiler costs nothing. If that must be renewed "
            "too, set boiler.optimise."
        )
    elif reference.efficiency != boiler.efficiency:
        slip = note(
            "boiler.efficiency is {boiler:g} and reference.efficiency {reference:g}. If both are the "
            "existing boiler, give them the same.",
            boiler=boiler.efficiency,
            reference=reference.efficiency,
        )
    else:
        return
    yield (
        note("For {name}: {slip!s}", name=group.name, slip=slip) if group.boiler or group.reference else slip
    )


def offer_cautions(config: Config) -> Iterator[str]:
    """Offers are costed as typed, so they can beat the optimum with sizes that the search may not choose."""
    for offer in config.compare:
        for axis in axes_of(config):
            if (amount := axis.choice.offered(offer)) is None:
                continue
            least, most, keys = axis.choice.amounts[0], axis.choice.amounts[-1], axis.choice.keys
            has = {"offer": offer.name, "amount": amount, "unit": axis.label["unit"], "part": axis.name}
            if least == most != amount and keys[0] == keys[1]:
                yield note(
                    "{offer} has {amount:,.10g} {unit!s} for {part!s}, in place of the {limit:,.10g} "
                    "of {key}.",
                    **has,
                    limit=most,
                    key=keys[0],
                )
            elif amount > most:
                yield note(
                    "{offer} has {amount:,.10g} {unit!s} for {part!s}, above the {limit:,.10g} that "
                    "{key} allows.",
                    **has,
                    limit=most,
                    key=keys[1],
                )
            elif amount < least:
                yield _below(**has, limit=least, key=keys[0])
        yield from _small_offered_tanks(config, offer)


def _below(**values: object) -> str:
    return note(
        "{offer} has {amount:,.10g} {unit!s} for {part!s}, below the {limit:,.10g} that {key} asks for.",
        **values,
    )


def _small_offered_tanks(config: Config, offer: Offer) -> Iterator[str]:
    """Only where the offer or the config settles both the tank and the pumps."""
    for (g, group), use in product(enumerate(config.plants), axes.USES):
        litres = offer.litres.get(group.name, {}).get(use, getattr(group, use).fixed_litres)  # type: ignore[call-overload]
        kw = offer.pump_kw.get(group.name, None if config.heat_pump.optimise else group.pump.rated_kw)
        if litres is not None and kw and litres < (least := round(kw * group.litres_per_pump_kw(use), 6)):
            part, key = (
                f"{group.name}, {axes.use_name(use)} tank",
                f"{config.key_of(g)}.{use}.min_litres_per_kw",
            )
            yield _below(offer=offer.name, amount=litres, unit="litres", part=part, limit=least, key=key)
