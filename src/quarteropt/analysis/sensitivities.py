"""Size the quarter anew under each of the config's concepts or assumptions, as a run of its own would."""

from collections.abc import Iterable
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from quarteropt.analysis.studies import priced
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.sizing.outcome.shortages import limits_sentence
from quarteropt.sizing.outcome.worth import worth
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.study import Study

# These change the search and the prices of its designs, but no subproblem.
_OUTSIDE_SUBPROBLEMS: dict[str, Any] = {
    **dict.fromkeys(("name", "costs", "risk", "search", "compare", "analyses", "reference"), True),
    "heat_pump": {"operation"},
    "pv": {"optimise", "unit_kwp"},
    "battery": {"eur_per_kwh", "eur_per_kw", "lifetime_years", "upkeep", "min_modules", "max_modules"},
}


def part(study: Study, index: int) -> dict[str, Any]:
    variation = study.config.analyses.sensitivities[index]
    config = vary(study.config, variation.change)
    same = config.model_dump(exclude=_OUTSIDE_SUBPROBLEMS) == study.config.model_dump(
        exclude=_OUTSIDE_SUBPROBLEMS
    )
    varied = (study.under(config) if same else _drawn(study, config)).search()
    found = {"name": variation.name, "change": variation.change, "lower_bound_eur": varied.result.lower_bound}
    return found | _appraised(varied)


def collect(study: Study, parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {"variations": parts, "optimum": _appraised(study)}


def _appraised(study: Study) -> dict[str, Any]:
    """The optimum with its worth, and what holds it back if it does not cover the demand."""
    found = priced(study, study.design) | worth(study)
    covers = (
        study.keeps_promise(study.design)
        if study.problem.cells.promised
        else not found["scenarios_with_unmet_heat"]
    )
    limits = [] if covers else [limits_sentence(found["parts"], study.config)]
    return found | {"covers_demand": covers, "limits": limits}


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
