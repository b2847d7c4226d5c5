"""What `check` says of standing charges, cost items and futures."""

from collections.abc import Iterator

from quarteropt.accounts.futures import levelled_paths, weights
from quarteropt.accounts.parts import Catalogue
from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config


def money_lines(config: Config) -> Iterator[str]:
    axes = list(axes_of(config))
    prices, meters = (
        Catalogue(config, axes),
        config.households_standing_eur + config.tariff.heating_standing_eur_per_year,
    )
    ends = ([axis.size(axis.choice.amounts[end]) for axis in axes] for end in (0, -1))
    charges = [meters + prices.charges(prices.totals(sizes)).sum() for sizes in ends]
    if any(charges):
        span = " to ".join(dict.fromkeys(f"{eur:,.0f}" for eur in charges))
        yield f"Standing charges less rebates: {span} EUR a year."
    payers = {"plant": "the plant", "reference": "the reference", "both": "plant and reference alike"}
    for item in config.costs.items:
        yearly = f" and {item.eur_per_year:,.0f} EUR a year" * bool(item.eur_per_year)
        yield f"Cost item {item.name}: {item.eur:,.0f} EUR{yearly}, for {payers[item.side]}."
    if config.futures:
        yield f"Futures, levelled over {config.costs.lifetime_years:g} years from {config.costs.first_year}:"
    for future, weight, grid, fuel, co2 in zip(
        config.futures, weights(config), *levelled_paths(config), strict=False
    ):
        tonne = f", CO2 {1000 * co2:,.0f} EUR/t" * bool(co2)
        factors = f"fuel x {fuel:.2f}, electricity x {grid:.2f}"
        yield f"  {future.name}: weight {100 * weight:.0f} %, {factors}{tonne}"
