"""What a user should know about settings that are valid."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from quarteropt import axes
from quarteropt.config.base import Section
from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.config.study import LIMIT_OPTIONS, Offer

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
        yield (
            f"Only {time.horizon_days} of each year's days {'is' if time.horizon_days == 1 else 'are'} "
            f"modelled, from {first.day} {first:%B}. "
            "The operating cost is scaled to a year, and the sizes suit that stretch alone."
        )
    if time.step_minutes > axes.WEATHER_STEP_MINUTES:
        note = f"Steps of {time.step_minutes} minutes hide short peaks, for which a small tank may lack heat."
        if config.heat_pump.operation == "stepwise":
            note += " The pumps also hold each load step that long, which makes small tanks look too dear."
        yield f"{note} Decide at 15 minutes."


def _weak_grounds(config: Config) -> Iterator[str]:
    if config.solver.stepwise == "milp" and config.solver.name not in LIMIT_OPTIONS:
        yield (
            f"solver.mip_gap and solver.time_limit_seconds are not passed to {config.solver.name}. "
            "Set both in solver.options, under that solver's own names."
        )
    if config.heat_pump.optimise and config.demand.space_heating_model == "vdi4655":
        yield (
            "The pumps are sized for VDI 4655's demand, whose peaks are too sharp for that and which does "
            "not rise in severe cold. Set demand.space_heating_model to degree_days."
        )
    pool, one_in = config.scenarios.pool, config.scenarios.cover_one_in
    if pool and pool < FEWEST_SHORT_YEARS * one_in:
        yield (
            f"A pool of {pool:,} years is too small to tell the hardest one in {one_in:,}, so the sizes will "
            f"vary with the seed. It takes {FEWEST_SHORT_YEARS * one_in:,} years or more, or a lower "
            "scenarios.cover_one_in."
        )


def _idle_keys(config: Config) -> Iterator[str]:
    """Settings that differ from their defaults, but that another setting switches off."""
    idle: dict[str, list[str]] = {}

    def note(off: object, reason: str, at: str, section: Section, *keys: str, default: object = None) -> None:
        for key in keys if off else ():
            usual = getattr(default, key) if default else type(section).model_fields[key].default
            if getattr(section, key) != usual:
                idle.setdefault(reason, []).append(f"{at}.{key}")

    for g, group in enumerate(config.groups):
        at, pump, sized = f"groups[{g}]", group.pump, config.heat_pump.optimise
        ratings = ("min_kw", "max_kw", "step_kw", "sizes_kw")
        note(not sized, "without heat_pump.optimise", f"{at}.pump", pump, *ratings)
        note(sized and pump.sizes_kw, "beside sizes_kw", f"{at}.pump", pump, "step_kw")
        rigid = not group.comfort_band_k and not group.comfort_drop_k
        note(rigid, "without comfort_band_k or comfort_drop_k", at, group, "mass_wh_per_m2_k")
        if group.boiler:
            absent = not config.has_boiler_in(g)
            note(absent, "without a boiler in that group", f"{at}.boiler", group.boiler, "efficiency")
            reason = "without a boiler in that group or a reference"
            note(absent and not config.reference, reason, f"{at}.boiler", group.boiler, *_FUEL_KEYS)
        for use in axes.USES:
            circuit, counts = getattr(group, use), ("min_elements", "max_elements", "element_counts")
            note(not config.elements.optimise, "without elements.optimise", f"{at}.{use}", circuit, *counts)
            powers = ("min_boiler_kw", "max_boiler_kw", "boiler_step_kw")
            note(not config.boiler_of(g).optimise, "without boiler.optimise", f"{at}.{use}", circuit, *powers)
            unserved = not group.litres_per_pump_kw(use)
            note(unserved, "without a pump for that tank", f"{at}.{use}", circuit, "min_litres_per_kw")
            fixed = circuit.fixed_litres is not None
            note(fixed, "beside fixed_litres", f"{at}.{use}", circuit, "min_litres", "max_litres")
    in_field = all(group.pump.model == "field_median" for group in config.groups)
    note(
        in_field,
        "on field_median pumps, whose COP holds that loss",
        "heat_pump",
        config.heat_pump,
        "ramp_loss",
    )
    note(not config.scenarios.pool, "without scenarios.pool", "scenarios", config.scenarios, "cover_one_in")
    note(config.weather.source == "years", "with given years", "scenarios", config.scenarios, "count")
    note(not config.pv.optimise, "without pv.optimise", "pv", config.pv, "unit_kwp")
    note(not config.risk.weight, "on the sizes without risk.weight", "risk", config.risk, "level")
    boiler, costs = config.boiler, config.costs
    unfired = "without a boiler; set a circuit's boiler_kw, or boiler.optimise"
    note(not config.has_boiler, unfired, "boiler", boiler, "efficiency")
    note(not config.has_boiler, unfired, "control", config.control, "boiler_mode")
    no_fuel, reason = not config.has_boiler and not config.reference, "without a boiler or a reference"
    note(no_fuel, reason, "boiler", boiler, *_FUEL_KEYS)
    note(no_fuel, reason, "costs", costs, "fuel_rise")
    prices = ("boiler_eur_per_kw", "boiler_fixed_eur", "boiler_upkeep")
    note(not config.sizes_boiler, "without boiler.optimise", "costs", costs, *prices)
    note(not costs.subsidy_share, "without costs.subsidy_share", "costs", costs, "subsidy_cap_eur")
    alone = config.tariff.metering == "heating_only"
    note(alone, "under heating_only", "tariff", config.tariff, "standing_eur_per_year")
    battery = config.battery
    note(not battery.enabled, "without battery.enabled", "battery", battery, *type(battery).model_fields)
    buffer, usual = config.tanks.space_heating, type(config.tanks)().space_heating
    groups = range(len(config.groups))
    curves = all(map(config.heating_curve_of, groups))
    note(curves, "beside heating_curve", "tanks.space_heating", buffer, "flow_c", default=usual)
    for name in ("heating_curve", "boiler", "reference"):
        for key, _ in (section := getattr(config, name)) or ():
            replaced = all(config.own_setting(g, name, key) is not None for g in groups)
            note(replaced, "while every group has its own", name, section, key)
    for reason, keys in idle.items():
        yield f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect {reason}."


def _likely_slips(config: Config) -> Iterator[str]:
    for index, roof in enumerate(config.pv.roofs):
        if config.site.latitude > 0 and roof.tilt_deg > 0 and not 45 < roof.azimuth_deg < 315:
            yield f"pv.roofs[{index}] faces north. South is azimuth_deg: 180."
    tank = config.tanks.hot_water
    if (tank.keep_above_c is not None or tank.fresh_water_station) and tank.flow_c < tank.high_c:
        yield (
            f"The hot-water tank is heated to {tank.high_c:g} C, but the pumps' COP is read at "
            f"{tank.flow_c:g} C. Raise tanks.hot_water.flow_c."
        )
    if tank.fresh_water_station and tank.lowest_c <= COLD_WATER_C:
        yield (
            f"The hot-water tank counts heat down to {tank.lowest_c:g} C, but a fresh-water station's "
            "return is warmer than the cold water. Set tanks.hot_water.low_c to that return, such as 20."
        )
    per_dwelling = config.pv.kwp / sum(group.dwellings for group in config.groups)
    if per_dwelling > 50:
        yield f"The PV has {per_dwelling:,.0f} kWp per dwelling. Is it given in Wp?"
    if config.pv.optimise and 0 < config.pv.kwp < config.pv.unit_kwp:
        yield "The roofs hold less than one pv.unit_kwp, so no PV can be chosen."
    yield from dict.fromkeys(slip for g in range(len(config.groups)) for slip in _boiler_slips(config, g))
    for group in config.groups:
        if group.comfort_drop_k and not group.floor_area_m2:
            yield (
                f"{group.name}: comfort_drop_k rests on the rooms' mass, for which {group.area_m2:,.0f} m2 "
                "of floor are assumed. Set floor_area_m2."
            )
        if group.power_limit_kw == 0 and group.pump_count:
            yield f"{group.name} has a power_limit_kw of 0, so its pumps never run. Write null for no limit."
        if group.circulation_kwh_per_m2 and group.hot_water_kwh is None and not group.hot_water_file:
            yield (
                f"{group.name} adds a circulation loss to VDI 4655's hot water, which is said to include it. "
                "Set hot_water_kwh to the heat at the taps."
            )
        largest = max(group.pump.rated_kw, group.space_heating.element_kw, group.hot_water.element_kw)
        if largest > 100 * group.dwellings:
            yield f"{group.name} has a pump or element of {largest:,g} kW. Is it given in W?"


def _boiler_slips(config: Config, g: int) -> Iterator[str]:
    group, reference, boiler = config.groups[g], config.reference_of(g), config.boiler_of(g)
    if not reference or boiler.optimise or not config.plans_boiler_in(g):
        return
    named = f"{group.name}: " if group.boiler or group.reference else ""
    if reference.investment_eur:
        yield (
            f"{named}{'the' if named else 'The'} reference buys a boiler, while the plant's boiler costs "
            "nothing. If that must be renewed too, set boiler.optimise."
        )
    elif reference.efficiency != boiler.efficiency:
        yield (
            f"{named}boiler.efficiency is {boiler.efficiency:g} and reference.efficiency "
            f"{reference.efficiency:g}. If both are the existing boiler, give them the same."
        )


def offer_cautions(config: Config) -> Iterator[str]:
    """Offers are costed as typed, so they can beat the optimum with sizes that the search may not choose."""
    for offer in config.compare:
        for axis in axes_of(config):
            if (amount := axis.choice.offered(offer)) is None:
                continue
            least, most, keys = axis.choice.amounts[0], axis.choice.amounts[-1], axis.choice.keys
            has = f"{offer.name} has {amount:,.10g} {axis.kind.amount_unit} for {axis.name}"
            if least == most != amount and keys[0] == keys[1]:
                yield f"{has}, in place of the {most:,.10g} of {keys[0]}."
            elif amount > most:
                yield f"{has}, above the {most:,.10g} that {keys[1]} allows."
            elif amount < least:
                yield f"{has}, below the {least:,.10g} that {keys[0]} asks for."
        yield from _small_offered_tanks(config, offer)


def _small_offered_tanks(config: Config, offer: Offer) -> Iterator[str]:
    """Only where the offer or the config settles both the tank and the pumps."""
    for (g, group), use in product(enumerate(config.groups), axes.USES):
        litres = offer.litres.get(group.name, {}).get(use, getattr(group, use).fixed_litres)  # type: ignore[call-overload]
        kw = offer.pump_kw.get(group.name, None if config.heat_pump.optimise else group.pump.rated_kw)
        if litres is not None and kw and litres < (least := round(kw * group.litres_per_pump_kw(use), 6)):
            yield (
                f"{offer.name} has {litres:,.10g} litres for {group.name}, {axes.use_name(use)} tank, below "
                f"the {least:,.10g} that groups[{g}].{use}.min_litres_per_kw asks for."
            )
