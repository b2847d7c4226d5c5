"""Refuse a config that cannot run, before a run touches anything. The defaults need no heavy import."""

import io
from collections.abc import Callable, Collection
from contextlib import redirect_stderr
from typing import Any

from quarteropt.config.load import profile_input_files, vary
from quarteropt.config.schema import Config
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.run.solver_check import check_solver
from quarteropt.weather.inputs import input_files


def require_runnable(config: Config, sound: Collection[str] = ()) -> None:
    """Check the config and each sensitivity. The inputs of the `sound` stages have been read before."""
    seen = [(stage, uses(config)) for stage, (uses, _) in _CHECKS.items() if stage in sound]
    configs = {"": config} | {
        f'analyses.sensitivities, "{variation.name}": ': vary(config, variation.change)
        for variation in config.analyses.sensitivities
    }
    for label, each in configs.items():
        for stage, (uses, check) in _CHECKS.items():
            if (stage, uses(each)) not in seen:
                seen.append((stage, uses(each)))
                try:
                    check(each)
                except InputError as error:
                    raise InputError(f"{label}{error}") from None


def _check_solvers(config: Config) -> None:
    from quarteropt.dispatch.solvers import require_solvable

    check_solver(config.solver)
    require_solvable(config)


def _check_series(config: Config) -> None:
    if profile_input_files(config):
        from quarteropt.cli.check import read_inputs

        read_inputs(config, notes=[])
    if any(group.metered_heat for group in config.groups):
        from quarteropt.cli.metered import require_fits

        require_fits(config)


def _check_borefields(config: Config) -> None:
    """A given length can be far too short. A download is left to the run."""
    given = [
        g for g, own in enumerate(config.plants) if config.has_borefield_in(g) and own.borefield.length_m
    ]
    if given and config.weather.source != "dwd":
        from quarteropt.cli.networks import require_fields

        with redirect_stderr(io.StringIO()):
            require_fields(config)


def _check_profiles(config: Config) -> None:
    _check_series(config)
    _check_borefields(config)


def _check_weather(config: Config) -> None:
    """A download is left to the run."""
    weather = config.weather
    input_files(weather)
    if weather.files or (weather.source == "bundled" and weather.years != Weather().years):
        from quarteropt.weather.source import weather_model

        # The run prints the model's notes.
        with redirect_stderr(io.StringIO()):
            weather_model(weather, config.site)


# By stage: the settings that a check depends on, and the check. The quickest comes first.
_CHECKS: dict[str, tuple[Callable[[Config], Any], Callable[[Config], None]]] = {
    "sizing": (lambda config: (config.solver, config.heat_pump, config.scenarios), _check_solvers),
    "profiles": (
        lambda config: (config.groups, config.networks, config.tariff, config.site),
        _check_profiles,
    ),
    "weather": (lambda config: (config.weather, config.site), _check_weather),
}
