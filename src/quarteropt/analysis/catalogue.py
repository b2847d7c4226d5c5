"""The analyses by name, and how many jobs each takes. The Snakefile asks, so nothing heavy is imported."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any, get_args

from quarteropt.config.chunks import scenario_chunks
from quarteropt.config.schema import Config
from quarteropt.config.study import Analysis

if TYPE_CHECKING:
    from quarteropt.sizing.study import Study

# Far from the numbers of the search's scenarios, so that a larger count never reaches them.
FIRST_FRESH_SCENARIO = 1_000_001
STANDING = ("indicators", "cost_curves", "controllers", "rule_of_thumb")
NAMES = (*STANDING, "compare", "risk_neutral", *get_args(Analysis))


def wanted(config: Config) -> list[str]:
    """Those that every report of this config has."""
    return [
        *STANDING,
        *["compare"] * bool(config.compare),
        *["risk_neutral"] * bool(config.risk.weight),
        *config.analyses.run,
    ]


def analyse(name: str, study: Study) -> dict[str, Any]:
    """What `analyses/<name>.json` holds, computed in this process."""
    if name not in NAMES:
        raise ValueError(f"{name!r} is no analysis; choose one of {', '.join(NAMES)}")
    return collect(name, study, [part(name, study, index) for index in range(part_count(name, study.config))])


def part(name: str, study: Study, index: int) -> Any:
    return import_module(f"quarteropt.analysis.{name}").part(study, index)


def collect(name: str, study: Study, parts: list[Any]) -> dict[str, Any]:
    module = import_module(f"quarteropt.analysis.{name}")
    return module.collect(study, parts) if hasattr(module, "collect") else parts[0]


def part_count(name: str, config: Config) -> int:
    counts = {
        "scenario_optima": len(scenario_chunks(config)),
        "cost_curves": min(1 + len(config.plants) // 2, 9),
        "fresh_scenarios": len(fresh_chunks(config)),
        "sensitivities": len(config.analyses.sensitivities),
        "small_studies": len(small_study_sizes(config)),
    }
    return counts.get(name, 1)


def fresh_chunks(config: Config) -> list[range]:
    """Given years leave no generator to draw fresh ones from."""
    if config.weather.source == "years":
        return []
    return list(
        scenario_chunks(config, config.analyses.fresh_scenarios, FIRST_FRESH_SCENARIO, files=4).values()
    )


def small_study_sizes(config: Config) -> list[tuple[int, int]]:
    """Table 2's numbers of groups and scenarios, as far as the config has them."""
    return [
        (g, s)
        for g in (1, 2, 4)
        for s in (1, 2, 5, 10)
        if g <= len(config.plants) and s <= config.scenario_count
    ]
