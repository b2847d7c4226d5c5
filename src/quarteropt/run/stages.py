"""What each stage's results depend on, so that staleness follows from files and not from Snakemake's notes.

A stage's jobs all take its settings file as an input. That file's name holds a digest of the settings, input
files and code that the stage uses, and of the stages before it. Any change gives a new name.
"""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from quarteropt.accounts.futures import search_prices
from quarteropt.analysis.catalogue import STANDING
from quarteropt.config.chunks import scenario_chunks
from quarteropt.config.load import profile_input_files, vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.run.code import PACKAGE, Fingerprint, code_files, fingerprint, workflow_folder
from quarteropt.weather.inputs import input_files

# These settings reach the jobs, but change no result.
NEUTRAL_SETTINGS = (
    "weather.retries",
    "weather.timeout_seconds",
    "weather.cache_dir",
    "search.job_size",
    "group_defaults",
)
# Nor does this code. An upgrade counts by what it changes, and not by its version.
NEUTRAL_CODE = (
    "__init__.py",
    "version.py",
    "disk.py",
    "errors.py",
    "run/job.py",
    "run/layout.py",
    "run/stages.py",
)
TERMINAL_CODE = ("cli/",)


@dataclass(frozen=True)
class Recipe:
    """A row of the table of stages.

    after: the stages whose results it reads. Their settings, files and code count for it too.
    scripts: those of its rules. Each counts with all of the package that it imports.
    settings: the keys that it is the first to use. The longest key that any row names decides, so a new key
        goes with its section. A section that no row names counts for every stage.
    outputs: patterns below the run's folder, too narrow for a user's file. Whatever else its jobs write
        through `files.atomic` is noted as they do.
    sources: patterns in the package, for templates and for modules that are imported by name.
    inputs: the data files whose content counts, and any folders in which they were found.
    """

    after: tuple[str, ...]
    scripts: tuple[str, ...]
    settings: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    inputs: Callable[[Config], Iterable[Path]] = lambda config: ()
    ignored_code: tuple[str, ...] = NEUTRAL_CODE + TERMINAL_CODE


def _weather_files(config: Config) -> list[Path]:
    files = input_files(config.weather)
    return [*files, *(path for entry in config.weather.files if (path := Path(entry).expanduser()).is_dir())]


def _variation_files(config: Config) -> list[Path]:
    files = []
    for variation in config.analyses.sensitivities:
        try:
            varied = vary(config, variation.change)
            files += [*_weather_files(varied), *profile_input_files(varied)]
        except InputError as error:
            raise InputError(f'analyses.sensitivities, "{variation.name}": {error}') from None
    return list(dict.fromkeys(files))


def _variation_settings(config: Config, keys: set[str]) -> list[dict[str, Any]]:
    """Configs with the same values give other concepts if only one of them wrote a default out."""
    varied = (vary(config, variation.change) for variation in config.analyses.sensitivities)
    return [_chosen(own.model_dump(mode="json"), keys, NEUTRAL_SETTINGS) for own in varied]


def _analysis(name: str, *settings: str, **more: Any) -> dict[str, Recipe]:
    outputs = (f"analyses/{name}.json", f".work/analyses/{name}/*")
    scripts, module = ("analyse", "collect_analysis"), f"analysis/{name}.py"
    return {name: Recipe(("sizing",), scripts, ("analyses", *settings), outputs, (module,), **more)}


def _boilers(*keys: str) -> tuple[str, ...]:
    return tuple(f"{owner}boiler.{key}" for owner in ("", "groups.", "networks.") for key in keys)


_CHUNK = "[0-9]" * 5 + "*-" + "[0-9]" * 4 + "*[0-9].nc"
_DIGEST = "[0-9a-f]" * 12

_PHYSICS = (
    "site", "time", "demand", "heat_pump", "element_efficiency", "tanks", "groups", "networks", "groups_file",
    "pv", "tariff", "battery", "heating_curve", "boiler", "time.first_day", "time.horizon_days",
    "power_limit_kw",
)  # fmt: skip
_FLAT_PRICES = (
    *(f"tariff.{name}_eur_per_kwh" for name in ("grid", "feed_in", "heating", "unmet_heat")),
    *_boilers("fuel_eur_per_kwh"),
)
# No search reads these. Of the futures it reads only the `search_prices`.
_ACCOUNTS = (
    "reference", "groups.reference", "costs.items", "costs.first_year", "futures", "rent",
    "compare.price_eur", "networks.eur_per_m", "networks.substations_eur", "groups.borefield.eur_per_m",
    "networks.borefield.eur_per_m",
)  # fmt: skip

CORE = {
    "weather": Recipe(
        after=(),
        scripts=("fit_weather",),
        settings=("weather", "site.latitude", "site.longitude"),
        outputs=("transitions.nc",),
        inputs=_weather_files,
    ),
    "ensemble": Recipe(("weather",), ("simulate_weather",), ("scenarios",), (f"ensemble/{_CHUNK}",)),
    "validation": Recipe(
        ("ensemble",), ("validate_weather",), ("report",),
        outputs=("validation/weather.csv", "validation/weather.png"),
        sources=("locale/[a-z]*.po",),
    ),
    "profiles": Recipe(
        ("ensemble",), ("build_profiles",), (*_PHYSICS, *_FLAT_PRICES), (f"profiles/{_CHUNK}",),
        inputs=profile_input_files,
    ),
    "pool": Recipe(
        after=("ensemble",),
        scripts=("draw_pool",),
        settings=("scenarios.pool", "time.first_day", "time.horizon_days", "pv"),
        outputs=(f"pool/{_CHUNK}",),
    ),
    # A file's name holds the prices that its runs depend on.
    "runs": Recipe(
        after=("pool",),
        scripts=("build_profiles", "list_candidates", "run_years"),
        settings=(
            *_PHYSICS, "solver", "control", "time.window_days", "heat_pump.operation", "heat_pump.controller",
        ),
        outputs=("runs/*-" + _DIGEST + ".nc",),
        inputs=profile_input_files,
    ),
    "solvers": Recipe((), ("prepare_solvers",), outputs=(".work/solvers/*",)),
    "reduction": Recipe(
        after=("runs",),
        scripts=("reduce_scenarios",),
        settings=(
            "search", "scenarios.cover_one_in", "elements", "heat_pump.optimise", "pv.optimise",
            "pv.unit_kwp", "battery.min_modules", "battery.max_modules", *_boilers("optimise"),
        ),
        outputs=("search/scenarios/reduction.nc",),
    ),
    "sizing": Recipe(
        after=("profiles", "reduction", "solvers"),
        scripts=("search_step", "solve_batch", "write_design", "dispatch"),
        settings=(
            "costs", "risk", "compare", "emissions",
            "battery.upkeep", "battery.eur_per_kwh", "battery.eur_per_kw", "battery.lifetime_years",
            "tariff.standing_eur_per_year", "tariff.heating_standing_eur_per_year",
            *_boilers("standing_eur_per_year", "eur_per_kw_year"),
        ),
        # Releases kept the reduction in the search's own folder.
        outputs=(
            "design.nc", f"dispatch/{_CHUNK}", f"search/{_DIGEST}/reduction.nc",
            f"search/{_DIGEST}/iteration-*[0-9].json", f"subproblems/{_DIGEST}/[0-9]*-*[0-9].nc",
            f"search/{_DIGEST}/candidates-*[0-9].json", f"search/{_DIGEST}/years-*[0-9].json",
            ".work/search/**/*",
        ),
    ),
    "audit": Recipe(("sizing",), ("audit",), outputs=(f"subproblems/{_DIGEST}/linopy.nc",)),
    "summary": Recipe(("audit",), ("summarise",), _ACCOUNTS, ("summary.json", "years.nc")),
}  # fmt: skip
ANALYSES = {
    "standing": Recipe(
        after=("sizing",),
        scripts=("analyse", "collect_analysis"),
        settings=("analyses",),
        outputs=(
            *(f"analyses/{name}.json" for name in STANDING),
            *(f".work/analyses/{name}/*" for name in STANDING),
            *(f"{folder}/{name}/analyse-*" for folder in ("logs", "benchmarks") for name in STANDING),
        ),
        sources=tuple(f"analysis/{name}.py" for name in STANDING),
    ),
    **_analysis("compare", *_ACCOUNTS),
    **_analysis("risk_neutral"),
    **_analysis("expected_value"),
    **_analysis("fresh_scenarios", "analyses.fresh_scenarios"),
    **_analysis("scenario_optima"),
    **_analysis("cold_years"),
    **_analysis("inverter_design"),
    **_analysis("sensitivities", "analyses.sensitivities", *_ACCOUNTS, inputs=_variation_files),
    **_analysis("small_studies"),
    **_analysis("scaling", "analyses.node_eur_per_hour"),
}
RECIPES = {
    **CORE,
    **ANALYSES,
    "report": Recipe(
        after=(*CORE, *ANALYSES),
        scripts=("write_report",),
        settings=("name", "analyses.run", "report"),
        outputs=("report.html", ".work/captions.json"),
        sources=(
            "report/**/[a-z]*.html",
            "report/**/[a-z]*.css",
            "report/**/[a-z]*.txt",
            "locale/[a-z]*.po",
        ),
        ignored_code=NEUTRAL_CODE,
    ),
}
_CLAIMED = {key for recipe in RECIPES.values() for key in recipe.settings}
_ENTRIES = ("groups", "networks", "compare")


@dataclass(frozen=True)
class Stage:
    """A recipe under one config. `settings` and `files` include those of the stages before."""

    name: str
    digest: str
    settings: dict[str, Any] = field(default_factory=dict)
    files: dict[Path, Fingerprint] = field(default_factory=dict)

    def file(self, root: Path) -> Path:
        return root / "settings" / f"{self.name}-{self.digest}.json"


def all_stages(config: Config, scripts: Path | None = None) -> dict[str, Stage]:
    scripts = scripts or workflow_folder() / "scripts"
    values, stages = config.model_dump(mode="json"), dict[str, Stage]()
    # With foresight and no pool, only these analyses read the controllers' settings and the offers.
    idle: dict[str, tuple[str, ...]] = (
        {"control": ("standing",)} if config.heat_pump.controller == "foresight" else {}
    )
    idle = {} if config.has_promise else idle
    idle |= {} if config.leaves_local_optima else {"compare": ("compare",)}
    # Without a boiler, only the reference burns fuel.
    idle |= {} if config.has_boiler else dict.fromkeys(("boiler", "groups.boiler"), ("summary", "compare"))
    for name, recipe in RECIPES.items():
        keys = {key for earlier in lineage(name) for key in RECIPES[earlier].settings}
        sources = [path for pattern in recipe.sources for path in sorted(PACKAGE.glob(pattern))]
        starts = [scripts / f"{script}.py" for script in recipe.scripts]
        code = code_files([*starts, *(path for path in sources if path.suffix == ".py")], recipe.ignored_code)
        data = [*recipe.inputs(config), *(path for path in sources if path.suffix != ".py")]
        files = {path: found for earlier in recipe.after for path, found in stages[earlier].files.items()}
        files |= code | {path: fingerprint(path) for path in data}
        unread = tuple(key for key, readers in idle.items() if name not in (*readers, "sensitivities"))
        content = [
            [stages[earlier].digest for earlier in recipe.after],
            _chosen(values, keys, NEUTRAL_SETTINGS + unread),
            sorted(found.digest for found in code.values()),
            [files[path].digest for path in data if not path.is_dir()],
            list(scenario_chunks(config)) if name == "ensemble" else None,
            [config.has_boiler, config.has_borefield and config.once_in_years]
            if name in ("profiles", "runs")
            else None,
            search_prices(config) if name == "sizing" else None,
            _variation_settings(config, keys) if name == "sensitivities" else None,
        ]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]
        stages[name] = Stage(name, digest, _chosen(values, keys), files)
    return stages


def stage_of(analysis: str) -> str:
    """Those that every report has share one stage, and one job."""
    return "standing" if analysis in STANDING else analysis


def lineage(*names: str) -> set[str]:
    """These stages and all before them."""
    return {*names, *(earlier for name in names for earlier in lineage(*RECIPES[name].after))}


def output_patterns(name: str) -> tuple[str, ...]:
    return (*RECIPES[name].outputs, f"logs/{name}/*.log", f"benchmarks/{name}/*.tsv")


def _chosen(
    values: dict[str, Any], keys: set[str], without: tuple[str, ...] = (), above: str = "", used: bool = True
) -> dict[str, Any]:
    """The settings whose longest claimed key is among `keys`, and those that nothing claims."""
    chosen: dict[str, Any] = {}
    for name, value in values.items():
        key = above + name
        if key in without:
            continue
        counts = key in keys if key in _CLAIMED else used
        if (
            isinstance(value, dict)
            and value
            and (any(own.startswith(f"{key}.") for own in (*_CLAIMED, *without)))
        ):
            if inner := _chosen(value, keys, without, f"{key}.", counts):
                chosen[name] = inner
        elif key in _ENTRIES and value:
            if any(entries := [_chosen(entry, keys, without, f"{key}.", counts) for entry in value]):
                chosen[name] = entries
        elif counts:
            chosen[name] = value
    return chosen
