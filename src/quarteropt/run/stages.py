"""What each stage's results depend on, so that staleness follows from files and not from Snakemake's notes.

A stage's jobs all take its settings file as an input. That file's name holds a digest of the settings, input
files and source code that the stage uses, and of the stage before it. Any change gives a new name.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quarteropt.config.load import profile_input_files, vary
from quarteropt.config.schema import Config
from quarteropt.run.layout import scenario_chunks
from quarteropt.weather.inputs import input_files

PACKAGE = Path(__file__).parents[1]
# Each analysis, with the settings that it uses beyond those of the sizing.
ANALYSES: dict[str, dict[str, Any]] = {
    "indicators": {},
    "cost_curves": {},
    "compare": {"compare": True},
    "risk_neutral": {},
    "expected_value": {},
    "fresh_scenarios": {"analyses": {"fresh_scenarios"}},
    "scenario_optima": {},
    "cold_years": {},
    "inverter_design": {},
    "sensitivities": {"analyses": {"sensitivities"}},
    "small_studies": {},
    "scaling": {"analyses": {"node_eur_per_hour"}},
}


@dataclass(frozen=True)
class Stage:
    """`settings` include those of the stages before; `outputs` are patterns below the run's folder."""

    name: str
    digest: str
    settings: dict[str, Any]
    outputs: tuple[str, ...]

    def file(self, root: Path) -> Path:
        return root / "settings" / f"{self.name}-{self.digest}.json"


def core_stages(config: Config) -> dict[str, Stage]:
    """From the weather to the summary."""
    whole = dict.fromkeys
    common = [*sorted(PACKAGE.glob("*.py")), *_source("config", "run")]
    weather = _stage(
        "weather", None, config, {"weather": True, "site": {"latitude", "longitude"}},
        [*input_files(config.weather), *common, *_source("weather")], ("transitions.nc",),
    )  # fmt: skip
    ensemble = _stage(
        "ensemble",
        weather,
        config,
        {"scenarios": True},
        [],
        ("ensemble", "validation"),
        list(scenario_chunks(config)),
    )
    used: dict[str, Any] = whole(
        ("site", "demand", "element_efficiency", "tanks", "groups", "tariff"), True
    ) | {
        "time": {"step_minutes", "first_day", "horizon_days"},
        "heat_pump": {"ramp_loss"},
        "pv": type(config.pv).model_fields.keys() - {"optimise", "unit_kwp"},
        "battery": type(config.battery).model_fields.keys() - {"eur_per_kwh", "eur_per_kw", "lifetime_years"},
    }
    profiles = _stage(
        "profiles",
        ensemble,
        config,
        used,
        [*profile_input_files(config), *_source("profiles")],
        ("profiles",),
    )
    sizing = _stage(
        "sizing", profiles, config,
        whole(("time", "heat_pump", "pv", "battery", "costs", "risk", "search", "solver"), True),
        _source("dispatch", "sizing"),
        ("summary.json", "design.nc", "dispatch", "search", "subproblems", ".work/search"),
    )  # fmt: skip
    return {stage.name: stage for stage in (weather, ensemble, profiles, sizing)}


def all_stages(config: Config) -> dict[str, Stage]:
    stages = core_stages(config)
    code = _digest(_source("analysis"))
    for name, used in ANALYSES.items():
        varied = _variation_files(config) if name == "sensitivities" else []
        outputs = (f"analyses/{name}.json", f".work/analyses/{name}")
        stages[name] = _stage(name, stages["sizing"], config, used, varied, outputs, code)
    everything = dict.fromkeys(Config.model_fields, True)
    earlier = [stage.digest for stage in stages.values()]
    stages["report"] = _stage(
        "report", None, config, everything, _source("report"), ("report.html", "tables"), earlier
    )
    return stages


def _stage(
    name: str,
    before: Stage | None,
    config: Config,
    used: dict[str, Any],
    files: Iterable[Path],
    outputs: tuple[str, ...],
    more: Any = None,
) -> Stage:
    settings = (before.settings if before else {}) | config.model_dump(mode="json", include=used)
    content = json.dumps([before and before.digest, settings, _digest(files), more], sort_keys=True)
    return Stage(name, hashlib.sha256(content.encode()).hexdigest()[:12], settings, outputs)


def _variation_files(config: Config) -> list[Path]:
    """Input files that only a sensitivity reads."""
    varied = [vary(config, variation.change) for variation in config.analyses.sensitivities]
    files = {path for c in varied for path in (*input_files(c.weather), *profile_input_files(c))}
    return sorted(files - {*input_files(config.weather), *profile_input_files(config)})


def _source(*packages: str) -> list[Path]:
    folders = [PACKAGE / package for package in packages]
    return sorted(
        path for folder in folders for path in folder.rglob("*.*") if "__pycache__" not in path.parts
    )


def _digest(files: Iterable[Path]) -> str:
    total = hashlib.sha256()
    for path in files:
        with path.open("rb") as file:
            total.update(hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()
