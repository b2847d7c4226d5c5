"""Settings for what things cost, for the paths that prices may take, and for the rent."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from quarteropt.config.base import Section

# What a file's attribute `prices` may say.
CONFIG_PRICES = "first year: as the config gives them, without any rise, future or price on CO2"
LEVELLED_PRICES = "levelled: the config's times the factor of their rise and futures, plus their CO2's price"


def _distinct(points: Any) -> Any:
    """`10` and `10.0` are two keys in a file, and one in the result."""
    try:
        numbers = [float(key) for key in points] if isinstance(points, dict) else []
    except (TypeError, ValueError):
        return points
    if twice := [number for number in numbers if numbers.count(number) > 1]:
        raise ValueError(f"has {twice[0]:g} twice; remove one")
    return points


def _is_in_litres(prices: dict[float, float]) -> dict[float, float]:
    if prices and min(prices) < 10:
        raise ValueError(f"has a tank of {min(prices):g} litres; write litres, without a thousands mark")
    return prices


Year = Annotated[int, Field(ge=1990, le=2200)]
PriceList = Annotated[
    dict[Annotated[float, Field(gt=0, le=1e6)], Annotated[float, Field(ge=0, le=1e8)]],
    BeforeValidator(_distinct),
]
TankPrices = Annotated[PriceList, AfterValidator(_is_in_litres)]
Factors = dict[Year, Annotated[float, Field(ge=0, le=10)]]


class Item(Section):
    """A cost that no size decides, such as insulation, radiators, a transformer or a flue."""

    name: str = Field(min_length=1, max_length=80, description="Shown in the report as typed.")
    eur: float = Field(0, ge=0, le=1e8, description="The investment. It is due again when it wears out.")
    lifetime_years: float | None = Field(None, ge=1, le=100, description="By default `costs.lifetime_years`.")
    upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the investment.")
    eur_per_year: float = Field(
        0, ge=-1e7, le=1e7, description="A further yearly cost; negative for an income."
    )
    subsidy_share: float = Field(0, ge=0, le=1, description="Its own, outside `costs.subsidy_cap_eur`.")
    side: Literal["plant", "reference", "both"] = Field("plant", description="Which way of heating pays it.")
    group: str | None = Field(
        None, description="The group or network that it belongs to; by default all share it by their heat."
    )


class Costs(Section):
    interest_rate: float = Field(0.07, ge=0, le=0.3, description="A year, as a fraction.")
    lifetime_years: float = Field(
        20, ge=1, le=100, description="The span of the accounts, and the life of parts without their own."
    )
    first_year: Year = Field(2026, description="Of operation, from which the futures' paths count.")
    pump_lifetime_years: float | None = Field(None, ge=1, le=100, description="If the pumps' differs.")
    tank_eur_per_litre: float = Field(0.86, ge=0, le=50, description="For either use.")
    space_heating_tank_eur_per_litre: float | None = Field(
        None, ge=0, le=50, description="If the buffer's price differs."
    )
    hot_water_tank_eur_per_litre: float | None = Field(
        None, ge=0, le=50, description="If the hot-water tank's price differs."
    )
    pump_eur_per_kw: float = Field(469, ge=0, le=10_000, description="Per kW of rated heat.")
    element_eur_per_kw: float = Field(134, ge=0, le=5000, description="Per kW of heat.")
    boiler_eur_per_kw: float = Field(
        150, ge=0, le=5000, description="Per kW of heat of a boiler that is sized."
    )
    pv_eur_per_kwp: float = Field(1329, ge=0, le=10_000, description="Installed.")
    pump_prices_eur: PriceList = Field(
        {},
        max_length=100,
        description="One pump's price by its kW, straight between, in place of `pump_eur_per_kw`. A smaller "
        "one costs as the list's first, and a larger one per kW as its last.",
    )
    tank_prices_eur: TankPrices = Field({}, max_length=100, description="Likewise for a tank, by its litres.")
    hot_water_tank_prices_eur: TankPrices = Field(
        {}, max_length=100, description="If the hot-water tank's differ."
    )
    boiler_prices_eur: PriceList = Field(
        {}, max_length=100, description="Likewise for a boiler that is sized, by the kW of both circuits."
    )
    tank_fixed_eur: float = Field(0, ge=0, le=1e6, description="Per tank, beside its price by size (eq. 14).")
    pump_fixed_eur: float = Field(0, ge=0, le=1e6, description="Per pump.")
    element_fixed_eur: float = Field(0, ge=0, le=1e6, description="Per element.")
    boiler_fixed_eur: float = Field(
        0, ge=0, le=1e6, description="Per boiler that is sized, beside its price by size."
    )
    pv_fixed_eur: float = Field(0, ge=0, le=1e7, description="For a PV system of any size but 0.")
    tank_upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the tanks' investment.")
    pump_upkeep: float = Field(0, ge=0, le=0.2, description="Likewise for the pumps.")
    element_upkeep: float = Field(0, ge=0, le=0.2, description="Likewise for the elements.")
    pv_upkeep: float = Field(0, ge=0, le=0.2, description="Likewise for the PV.")
    boiler_upkeep: float = Field(0, ge=0, le=0.2, description="Likewise for boilers that are sized.")
    subsidy_share: float = Field(
        0, ge=0, le=0.9, description="Share of the investment in pumps, elements and tanks that is granted."
    )
    subsidy_cap_eur: float | None = Field(
        None, ge=0, le=1e9, description="The largest investment on which that share is paid."
    )
    electricity_rise: float = Field(
        0, ge=-0.1, le=0.15, description="Yearly rise of the prices of grid electricity, as a fraction."
    )
    fuel_rise: float = Field(0, ge=-0.1, le=0.15, description="Likewise for the fuel.")
    items: list[Item] = Field([], max_length=200, description="Further costs, which no size decides.")


class Future(Section):
    """Paths of prices by calendar year: straight between the points, and flat beyond them."""

    name: str = Field(min_length=1, max_length=80, description="Shown in the report as typed.")
    weight: float = Field(
        1, ge=0, le=1000, description="In the mean that the search minimises; 0 only shows it."
    )
    fuel_factor: Factors = Field(
        {}, max_length=200, description="Multiplies all fuels' prices and their rise."
    )
    electricity_factor: Factors = Field(
        {}, max_length=200, description="Likewise for grid electricity, but not for the feed-in."
    )
    co2_eur_per_t: dict[Year, Annotated[float, Field(ge=0, le=2000)]] = Field(
        {}, max_length=200, description="Adds to `emissions.price_eur_per_t`."
    )


class Rent(Section):
    """How the investment is passed on to the tenants. Take the figures from the law that applies."""

    levy_share: float = Field(ge=0, le=0.2, description="A year, of the investment less the subsidy.")
    cap_eur_per_m2_month: float | None = Field(None, ge=0, le=20, description="The most that this may add.")
    repair_share: float = Field(0, ge=0, le=1, description="Of the investment, which is not passed on.")
