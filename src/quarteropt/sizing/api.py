"""`size_plant`: the whole search on profile sets in memory, for notebooks."""

import xarray as xr

from quarteropt.accounts.levelling import at_prices_of
from quarteropt.config.schema import Config
from quarteropt.files import require_known_format
from quarteropt.sizing.bound.audit import audit
from quarteropt.sizing.outcome.outputs import design_dataset, dispatch_dataset
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps, windows_of

__all__ = ["at_prices_of", "design_dataset", "dispatch_dataset", "size_plant", "summarise"]


def size_plant(config: Config, profiles: xr.Dataset) -> Study:
    """Search, bound and check against linopy, as a run does. `profiles` are the sets that `config` gives."""
    require_known_format(profiles.attrs, "profiles")
    wanted = {
        "scenario": config.scenario_count,
        "group": len(config.plants),
        "time": len(horizon_steps(config.time)),
    }
    for dim, count in wanted.items():
        if profiles.sizes.get(dim) != count:
            raise ValueError(
                f"profiles: has {profiles.sizes.get(dim)} along {dim}, but the config needs {count}"
            )
    # Profile sets that release 277be44 stored lack these two.
    known = {
        "pump_rated_kw": ("group", [g.pump.rated_kw for g in config.plants]),
        "step_hours": config.time.step_minutes / 60,
    }
    years, pool = windows_of(profiles.assign({n: v for n, v in known.items() if n not in profiles})), None
    if config.scenarios.pool:
        from quarteropt.sizing.pool.draw import drawn_pool
        from quarteropt.weather.source import weather_model

        pool = drawn_pool(config, weather_model(config.weather, config.site))
    study = Study.of(config, years, pool).search()
    study.notes = profiles.attrs.get("notes", "").splitlines()
    audit(study)
    return study
