"""Settings for boilers, and for the quarter on a boiler alone that a plant is compared with."""

from pydantic import Field

from quarteropt.config.base import Section


class Boiler(Section):
    """The boilers, unless a group says otherwise. Their power is each circuit's `boiler_kw`."""

    efficiency: float = Field(
        0.9, ge=0.4, le=1.15, description="Heat per billed kWh, as a fraction; 1 for district heat."
    )
    fuel_eur_per_kwh: float = Field(0.12, ge=0, le=0.8, description="Of any fuel or of district heat.")
    optimise: bool = Field(
        False,
        description="Choose each circuit's `boiler_kw` too, and pay for it. "
        "Otherwise the boilers exist, and cost no investment.",
    )
    standing_eur_per_year: float = Field(
        0,
        ge=0,
        le=1e6,
        description="Standing charge, sweep and service. The reference pays it, and so does a plant with "
        "a boiler. The quarter's is one total for the groups without their own.",
    )
    eur_per_kw_year: float = Field(
        0, ge=0, le=500, description="District heat's price on capacity, for each of the plant's `boiler_kw`."
    )


class Reference(Section):
    """The quarter with the same PV and battery, and all its heat from a boiler."""

    efficiency: float = Field(0.85, ge=0.4, le=1.15, description="Heat per billed kWh, as a fraction.")
    investment_eur: float = Field(
        0,
        ge=0,
        le=1e8,
        description="What staying with a boiler takes now; 0 if the old one lasts. The quarter's is one "
        "total for the groups without their own.",
    )
    upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of that investment.")
    fuel_eur_per_kwh: float | None = Field(None, ge=0, le=0.8, description="By default the boiler's.")
    standing_eur_per_year: float | None = Field(None, ge=0, le=1e6, description="By default the boiler's.")
    fuel_kg_per_kwh: float | None = Field(None, ge=0, le=1, description="By default that of `emissions`.")


class Emissions(Section):
    grid_kg_per_kwh: float = Field(0.36, ge=0, le=1.5, description="CO2 of electricity from the grid.")
    fuel_kg_per_kwh: float = Field(0.18, ge=0, le=1, description="CO2 per billed kWh of fuel.")
    price_eur_per_t: float = Field(
        0, ge=0, le=2000, description="A price on the CO2 of both, beyond what their prices include."
    )
