"""Size the quarter anew under each of the config's variations."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xarray as xr

from quarteropt.analysis.studies import changed, priced
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.files import write_netcdf
from quarteropt.run.job import Job
from quarteropt.run.layout import scenario_chunks
from quarteropt.run.stages import core_stages
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study
from quarteropt.sizing.loop import chosen_sizes, final_state, open_study
from quarteropt.sizing.years import ProfileFiles


def part(job: Job, index: int) -> dict[str, Any]:
    variation, base = job.config.analyses.sensitivities[index], open_study(job)
    change = dict(variation.change)
    if vary(job.config, change).heat_pump.operation == "stepwise":
        # The bound would take most of the time and not change the design.
        change["search"] = {"bound": False} | change.get("search", {})
    config = vary(job.config, change)
    scratch = job.layout.work / "scratch"
    scratch.mkdir(exist_ok=True)
    with TemporaryDirectory(dir=scratch) as folder:
        if _subproblem_settings(config) == _subproblem_settings(job.config):
            study, known = changed(base, change), final_state(job.layout).cutting.best
            start = known and study.problem.space.units(base.problem.space.sizes(known))
        else:
            study, start = Study.of(Evaluator(config, _write_profiles(job, config, Path(folder)))), None
        state = study.search(start)
        return {"name": variation.name, "change": variation.change, **priced(study, study.best_sizes(state))}


def collect(job: Job, parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {"variations": parts, "optimum": priced(open_study(job), chosen_sizes(job.layout))}


def _subproblem_settings(config: Config) -> tuple:
    return core_stages(config)["profiles"].digest, config.time, config.solver


def _write_profiles(job: Job, config: Config, folder: Path) -> ProfileFiles:
    from quarteropt.profiles.build import profile_sets
    from quarteropt.weather.ensemble import reference_days, simulate
    from quarteropt.weather.source import weather_model

    if core_stages(config)["weather"].digest == core_stages(job.config)["weather"].digest:
        model = xr.load_dataset(job.layout.transitions)
    else:
        model = weather_model(config.weather, config.site)
    reference = reference_days(model)
    files = {folder / f"{name}.nc": numbers for name, numbers in scenario_chunks(config).items()}
    for path, numbers in files.items():
        write_netcdf(
            profile_sets(config, simulate(model, config.scenarios.seed, numbers), reference), path, {}
        )
    return ProfileFiles.of(files)
