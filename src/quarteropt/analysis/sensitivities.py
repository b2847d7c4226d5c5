"""Size the quarter anew under each of the config's concepts or assumptions, as a run of its own would."""

from collections.abc import Iterable
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from quarteropt.accounts.cautions import demands_changed, money_cautions
from quarteropt.accounts.regret import ranking
from quarteropt.accounts.statement import Statement
from quarteropt.analysis.studies import appraised
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.notes import note
from quarteropt.sizing.outcome.planning import borefields_of
from quarteropt.sizing.outcome.shortages import limits_sentence
from quarteropt.sizing.outcome.worth import statement_of, worth
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.study import Study

# These change the search and the prices of its designs, but no subproblem.
_OUTSIDE_SUBPROBLEMS: dict[str, Any] = {
    **dict.fromkeys(("name", "costs", "risk", "search", "compare", "analyses", "reference"), True),
    **dict.fromkeys(("futures", "rent", "emissions", "report"), True),
    "heat_pump": {"operation"},
    "pv": {"optimise", "unit_kwp"},
    "battery": {"eur_per_kwh", "eur_per_kw", "lifetime_years", "upkeep", "min_modules", "max_modules"},
}
# A variation that keeps these is a concept: something that the owner may choose.
_ASSUMPTIONS: dict[str, Any] = {
    **dict.fromkeys(("weather", "site", "time", "demand", "futures"), True),
    "scenarios": {"count", "seed", "pool"},
    "costs": {"interest_rate", "lifetime_years", "first_year", "electricity_rise", "fuel_rise"},
    "emissions": {"price_eur_per_t"},
}


def part(study: Study, index: int) -> dict[str, Any]:
    variation = study.config.analyses.sensitivities[index]
    config = vary(study.config, variation.change)
    same = config.model_dump(exclude=_OUTSIDE_SUBPROBLEMS) == study.config.model_dump(
        exclude=_OUTSIDE_SUBPROBLEMS
    )
    varied = (study.under(config) if same else _drawn(study, config)).search()
    statement, notes = _against_the_building_as_it_is(study, varied)
    found, bound = _appraised(varied, statement), varied.result.lower_bound
    fixed = statement.fixed_costs()
    return {
        "name": variation.name,
        "change": variation.change,
        "lower_bound_eur": None if bound is None else bound + fixed["total"] - fixed["electricity"],
        "is_concept": config.model_dump(include=_ASSUMPTIONS)
        == study.config.model_dump(include=_ASSUMPTIONS),
        "notes": [
            *notes,
            *(own for own in money_cautions(config) if own not in money_cautions(study.config)),
        ],
        **found,
    }


def collect(study: Study, parts: list[dict[str, Any]]) -> dict[str, Any]:
    optimum = _appraised(study, statement_of(study, study.design))
    return {"variations": parts, "optimum": optimum, "ranking": ranking(optimum, parts)}


def _against_the_building_as_it_is(study: Study, varied: Study) -> tuple[Statement, list[str]]:
    """Where a concept lowers a building's demand, the reference keeps the old one, unless it pays for that
    too.
    """
    statement, added = (
        statement_of(varied, varied.design),
        [i for i in varied.config.costs.items if i not in study.config.costs.items],
    )
    if not (changed := demands_changed(study.config, varied.config)):
        return statement, []
    before, after = (
        dict(zip((group.name for group in own.config.groups), own.heat_kwh.tolist(), strict=True))
        for own in (statement_of(study, study.design).books, statement.books)
    )
    lowered = {name: before[name] / after[name] for name in changed if 0 < after[name] < before[name]}
    notes = []
    if lowered and not any(item.side != "reference" and (item.eur or item.eur_per_year) for item in added):
        notes.append(
            note(
                "It lowers the demand of {names}, but no cost item pays for that. Add one to costs.items "
                "in its change.",
                names=", ".join(lowered),
            )
        )
    if not any(item.side != "plant" for item in added):
        statement = replace(statement, books=replace(statement.books, as_it_is=lowered))
    return statement, notes


def _appraised(study: Study, statement: Statement) -> dict[str, Any]:
    """The optimum with its worth, and what holds it back if it does not cover the demand."""
    found = appraised(study, statement, study.design) | worth(study, statement)
    covers = (
        study.keeps_promise(study.design)
        if study.problem.cells.promised
        else not found["scenarios_with_unmet_heat"]
    )
    limits = [] if covers else [limits_sentence(found["parts"], study.config)]
    return found | {"covers_demand": covers, "limits": limits, "borefields": borefields_of(study)[0]}


def _drawn(study: Study, config: Config) -> Study:
    from quarteropt.sizing.pool.draw import drawn_pool, drawn_years
    from quarteropt.weather.source import weather_model

    same = (config.weather, config.site) == (study.config.weather, study.config.site)
    model = study.weather() if same else weather_model(config.weather, config.site)
    years = _swappable(drawn_years(config, model, range(1, config.scenario_count + 1)), config.scenario_count)
    pool = study.problem.cells.pool
    if isinstance(pool, PoolYears) and same and _pool_settings(config) == _pool_settings(study.config):
        return Study.of(config, years, replace(pool, config=config))
    return Study.of(config, years, drawn_pool(config, model) if config.scenarios.pool else None)


def _pool_settings(config: Config) -> tuple:
    return config.scenarios, config.pv, config.time.first_day, config.time.horizon_days


def _swappable(years: Iterable[Window], count: int) -> list[Window]:
    """The years with their series in nameless files, since a large study's would fill the memory."""
    names, series, kept = [name for name, dims in DIMENSIONS.items() if "time" in dims], {}, []
    for s, year in enumerate(years):
        for name in names:
            if name not in series:
                with TemporaryFile() as file:
                    series[name] = np.memmap(file, float, "w+", shape=(count, *getattr(year, name).shape))
            series[name][s] = getattr(year, name)
        kept.append(replace(year, **{name: np.asarray(series[name][s]) for name in names}))  # type: ignore[arg-type]
    return kept
