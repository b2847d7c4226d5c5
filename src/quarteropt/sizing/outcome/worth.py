"""A study's runs of a design, handed to the accounts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from quarteropt.accounts.books import Books, battery_serves_homes
from quarteropt.accounts.cash import Account
from quarteropt.accounts.futures import Prices, first_year_prices, price_paths
from quarteropt.accounts.operation import Following, PriceRatio, Sums, following
from quarteropt.accounts.statement import Statement
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.tally import FIELDS, Meter
from quarteropt.sizing.outcome.risk import short_circuits
from quarteropt.sizing.runs import Runs
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight

# So many scenarios show how the operation follows the prices. Foresight takes 100 times as long for each.
SAMPLED_YEARS, FORESEEN_SAMPLE = 10, 2


def statement_of(
    study: Study,
    design: Design,
    lump_sum_eur: float | None = None,
    as_it_is: Mapping[str, float] | None = None,
) -> Statement:
    """Under a real controller it rests on all years, and else on the scenarios."""
    problem, config, cells = study.problem, study.config, study.problem.cells
    accounted = range(cells.count if problem.method.is_real else cells.scenarios)
    tallies = (
        study.tallies
        if design == study.design
        else study.known.runs.of_quarter(problem.method, [design], accounted)[0]
    )
    years = _years(study, design, tallies)
    mean = {name: own.mean(axis=0) for name, own in years.items()}
    ratio = _ratio(study, design, mean)
    books = _books(study, design, mean, ratio.grid_eur)
    books = replace(books, lump_sum_eur=lump_sum_eur, as_it_is=as_it_is or {})

    def sample(prices: Prices) -> Sums:
        count = min(cells.scenarios, SAMPLED_YEARS if problem.method.is_real else FORESEEN_SAMPLE)
        own = tallies[:count]
        if prices != cells.prices:
            (own,) = Runs(replace(cells, at=prices)).of_quarter(problem.method, [design], range(count))
        return {name: year_weight(config.time) * own[name].mean(axis=0) for name in FIELDS}

    operation = Following(ratio, [0.0], [mean])
    if design["boiler_size"].any():
        paths = price_paths(config, steady=True)
        operation = following(mean, ratio, cells.prices, first_year_prices(config), paths, sample)
    apart = config.tariff.metering == "heating_only"
    return Statement(books, years, operation, books.households(*_households(study)) if apart else Account())


def worth(study: Study, statement: Statement) -> dict[str, Any]:
    """The chosen design's figures, with the years in which each building lacks heat."""
    found, short = statement.figures(), short_circuits(study).any(axis=2).sum(axis=0)
    for group, (g, _) in zip(found["groups"], statement.books.homes, strict=True):
        group["years_with_unmet_heat"] = int(short[g])
    return found


def heating_costs(study: Study, tallies: np.ndarray) -> list[float]:
    """Each plant's, a year, at the search's prices and without what no size decides."""
    config, prices = study.config, study.problem.cells.prices
    mean = {name: own.mean(axis=0) for name, own in _years(study, study.design, tallies).items()}
    bare = config.model_copy(update={"costs": config.costs.model_copy(update={"items": []})})
    books = Books(bare, study.space.catalogue, study.design.sizes, mean["building_kwh"], 0.0)
    costs = [float(own.annual_costs(prices, config.costs)["total"]) for own in books.heatings(mean)]
    return np.bincount([g for g, _ in books.homes], costs).tolist()


def _books(study: Study, design: Design, mean: Sums, grid_eur_per_kwh: float) -> Books:
    fields = study.maker.borefields if study.config.has_borefield else {}
    lengths = {g: field.length_m for g, field in fields.items()}
    return Books(
        study.config, study.space.catalogue, design.sizes, mean["building_kwh"], grid_eur_per_kwh, lengths
    )


def _years(study: Study, design: Design, tallies: np.ndarray) -> Sums:
    """Of the first so many years."""
    config, years, sums = study.config, range(len(tallies)), {name: tallies[name] for name in FIELDS}
    if design["battery_size"] and battery_serves_homes(config):
        unheated = study.known.runs.unheated(study.problem.method, design, years)
        sums |= {f"unheated_{name}": unheated[name] for name in Meter._fields}
    heat = (
        np.array([study.problem.cells.building_heat(k) for k in years])
        if config.networks
        else sums["demand_kwh"]
    )
    return {name: year_weight(config.time) * own for name, own in (sums | {"building_kwh": heat}).items()}


def _ratio(study: Study, design: Design, mean: Sums) -> PriceRatio:
    """The heaters' electricity at the mean price of what they buy, or of all hours if they buy none."""
    year, emissions = study.problem.cells.first_year_prices(0), study.config.emissions
    kwh, burning = mean["group_import_kwh"].sum(), design["boiler_size"].any(axis=1)
    grid = mean["group_import_eur"].sum() / kwh if kwh > 1 else year.buy_price.mean()
    fuel = year.fuel_price[burning].mean() if burning.any() else 0.0
    return PriceRatio(float(grid), emissions.grid_kg_per_kwh, float(fuel), emissions.fuel_kg_per_kwh)


def _households(study: Study) -> tuple[float, float]:
    """Their kWh and EUR in the climate's mean year."""
    from quarteropt.profiles.calendar import by_step
    from quarteropt.profiles.demand import DemandModel
    from quarteropt.profiles.prices import prices
    from quarteropt.profiles.years import reference_climate

    config = study.config
    climate = reference_climate(study.climate, config.site.state)
    demand = DemandModel(config, climate, [])
    kwh = np.sum(
        [demand.steps(group, "electricity", climate).mean(axis=0) for group in config.groups], axis=0
    )
    eur = kwh * np.maximum(prices(config.tariff, config.site.state, []).grid, 0)
    yearly_kwh, yearly_eur = (
        year_weight(config.time) * float(by_step(own, config.time).sum()) for own in (kwh, eur)
    )
    return yearly_kwh, yearly_eur
