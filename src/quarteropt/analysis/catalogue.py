"""How many jobs each analysis takes. The Snakefile asks, so nothing heavy is imported."""

from importlib import import_module
from types import ModuleType

from quarteropt.config.schema import Config
from quarteropt.run.layout import scenario_chunks

# Far from the numbers of the search's scenarios, so that a larger count never reaches them.
FIRST_FRESH_SCENARIO = 1_000_001


def analysis(name: str) -> ModuleType:
    return import_module(f"quarteropt.analysis.{name}")


def part_count(name: str, config: Config) -> int:
    counts = {
        "indicators": len(scenario_chunks(config)),
        "scenario_optima": len(scenario_chunks(config)),
        "cost_curves": 2 * len(config.groups),
        "fresh_scenarios": len(fresh_chunks(config)),
        "sensitivities": len(config.analyses.sensitivities),
        "small_studies": len(small_study_sizes(config)),
    }
    return counts.get(name, 1)


def fresh_chunks(config: Config) -> list[range]:
    """Given years leave no generator to draw fresh ones from."""
    if config.weather.source == "years":
        return []
    return list(scenario_chunks(config, config.analyses.fresh_scenarios, FIRST_FRESH_SCENARIO).values())


def small_study_sizes(config: Config) -> list[tuple[int, int]]:
    """Table 2's numbers of groups and scenarios, as far as the config has them."""
    return [
        (g, s)
        for g in (1, 2, 4)
        for s in (1, 2, 5, 10)
        if g <= len(config.groups) and s <= config.scenario_count
    ]
