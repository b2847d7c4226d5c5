"""Read config files and overlays into a validated `Config`."""

import sys
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from quarteropt.config.base import Key, key_text
from quarteropt.config.interpret import Fault, interpret
from quarteropt.config.messages import explain
from quarteropt.config.schema import Config
from quarteropt.config.shape import Shape
from quarteropt.config.written import validated, written
from quarteropt.config.yaml_text import read_settings
from quarteropt.errors import InputError

__all__ = ["load_config", "profile_input_files", "vary"]

_Layers = list[tuple[str, dict[str, Any]]]
_MAX_SHOWN = 50


def load_config(paths: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Config:
    """The defaults, then each file in order, then the overrides. Mappings merge and lists replace.

    A mapping in place of the list of groups changes the groups that it names.
    """
    sources = [(str(path), read_settings(Path(path))) for path in paths]
    if overrides:
        sources.append(("--config", overrides))
    problems: list[Fault] = []
    layers = [(source, _layer(source, settings, problems)) for source, settings in sources]
    settings: dict[str, Any] = {}
    for source, layer in layers:
        settings = _overlaid(settings, layer, problems, source)
    config, faults = _validate(settings)
    problems += faults + _variation_problems(settings, faults)
    if config is None or problems:
        raise InputError(_report(problems, layers))
    for source, layer in layers:
        # A bare heading sets nothing, unless it switches a section on.
        if all(value == {} and getattr(Config(), key) for key, value in layer.items()):
            effect = "it changes nothing"
            if config == Config():
                effect = "the defaults are used: the paper's building group 1 in Mannheim"
            print(f"{source} is empty or holds no settings, so {effect}. Was it saved?", file=sys.stderr)
    return config


def vary(config: Config, change: Mapping[str, Any]) -> Config:
    """`config` with an overlay applied, as `load_config` would give it with that as its last file."""
    problems: list[Fault] = []
    layer = _layer("The variation", change, problems)
    varied, faults = _validate(_overlaid(written(config), layer, problems))
    if varied is None or problems:
        raise InputError(_report(problems + faults, [("The variation", layer)]))
    return varied


def profile_input_files(config: Config) -> list[Path]:
    """The meter and price files whose content decides the profile sets, each once."""
    paths = {
        f"groups[{index}].{key}": Path(path)
        for index, group in enumerate(config.groups)
        for key, path in group.input_files.items()
    }
    for key in ("grid_file", "feed_in_file", "heating_file"):
        if file := getattr(config.tariff, key):
            paths[f"tariff.{key}"] = file.location
    missing = [f"{key}: there is no file {path}." for key, path in paths.items() if not path.is_file()]
    if missing:
        hint = f"Relative paths start at the working directory, {Path.cwd()}."
        hint += " Separate folders with /." * any("\\" in line for line in missing)
        raise InputError("\n".join([*missing, hint]))
    return list(dict.fromkeys(paths.values()))


def _layer(source: str, settings: Any, problems: list[Fault]) -> dict[str, Any]:
    found: list[Fault] = []
    layer = interpret(settings, Shape(Config), (), found) if isinstance(settings, Mapping | list) else None
    if not isinstance(layer, dict):
        raise InputError(f"{source}: holds no settings. Write lines like `name: my-quarter`.")
    problems += [Fault(problem.key, problem.message, source) for problem in found]
    return layer


def _overlaid(
    base: Mapping[str, Any], layer: Mapping[str, Any], problems: list[Fault], source: str | None = None
) -> dict[str, Any]:
    """What a later layer rules out goes: a pool with given years, the heaters' price with one meter."""
    if isinstance(weather := layer.get("weather"), dict) and weather.get("source") == "years":
        base = _merge(base, {"scenarios": {"pool": None}})
    if isinstance(tariff := layer.get("tariff"), dict) and tariff.get("metering") == "shared":
        base = _merge(base, {"tariff": {"heating_eur_per_kwh": None, "heating_file": None}})
    changes = layer.get("groups")
    if isinstance(changes, dict) and all(isinstance(change, dict) for change in changes.values()):
        groups = base.get("groups") or written(Config(groups=Config().groups))["groups"]
        layer = {**layer, "groups": _changed_groups(groups, changes, problems, source)}
    return _merge(base, layer)


def _changed_groups(groups: Any, changes: dict[str, Any], problems: list[Fault], source: str | None) -> Any:
    """Groups that are no list of named ones pass unchanged, for validation to report."""
    if not isinstance(groups, list) or not all(isinstance(g, dict) and "name" in g for g in groups):
        return groups
    names = [_plain(group["name"]) for group in groups]
    changes = {_plain(name): change for name, change in changes.items()}
    message = f"is no group's name; the groups are {', '.join(names)}. To replace them, write a list"
    problems += [Fault(("groups", name), message, source) for name in changes if name not in names]
    return [_merge(group, changes.get(name, {})) for name, group in zip(names, groups, strict=True)]


def _plain(name: Any) -> str:
    return unicodedata.normalize("NFC", str(name).strip())


def _merge(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overlay.items():
        below = merged.get(key)
        if isinstance(below, str) and isinstance(value, dict) and key.endswith("_file"):
            below = {"path": below}
        merged[key] = _merge(below, value) if isinstance(below, dict) and isinstance(value, dict) else value
    return merged


def _validate(settings: dict[str, Any]) -> tuple[Config | None, list[Fault]]:
    try:
        return validated(settings), []
    except ValidationError as error:
        # Finding a suggestion takes milliseconds, and few are shown.
        return None, [
            Fault(detail["loc"], explain(detail) if at < 4 * _MAX_SHOWN else detail["msg"])
            for at, detail in enumerate(error.errors())
        ]


def _variation_problems(settings: dict[str, Any], known: list[Fault]) -> list[Fault]:
    """Find a bad sensitivity now, rather than after the main study."""
    analyses = settings.get("analyses")
    variations = analyses.get("sensitivities") if isinstance(analyses, dict) else None
    if not isinstance(variations, list) or any(p.key == ("analyses", "sensitivities") for p in known):
        return []
    found = []
    for index, variation in enumerate(variations):
        if isinstance(variation, dict) and isinstance(variation.get("change"), dict):
            own: list[Fault] = []
            own += _validate(_overlaid(settings, variation["change"], own))[1]
            at = ("analyses", "sensitivities", index, "change")
            found += [Fault((*at, *problem.key), problem.message) for problem in own if problem not in known]
    return found


def _source(key: Key, layers: _Layers) -> str:
    """The last layer that sets the key, or else the most of its path."""

    def depth(value: Any, key: Key) -> int:
        for level, part in enumerate(key):
            if isinstance(value, dict) and isinstance(part, int):
                return max(
                    (depth(change, key[level + 1 :]) + level + 1 for change in value.values()), default=0
                )
            if not isinstance(value, dict):
                break  # A list or a single value replaces all that earlier layers had below it.
            if part not in value:
                return level
            value = value[part]
        return len(key)

    return max(reversed(layers), key=lambda layer: depth(layer[1], key))[0]


def _report(problems: list[Fault], layers: _Layers) -> str:
    by_source: dict[str, dict[Key, str]] = {}
    for problem in problems:
        source = problem.source or _source(problem.key, layers)
        by_source.setdefault(source, {}).setdefault(problem.key, problem.message)
    lines = []
    for source, messages in by_source.items():
        lines.append(f"{source} has {len(messages)} problem{'s' * (len(messages) > 1)}:")
        lines += [f"  {key_text(key)}: {message}" for key, message in list(messages.items())[:_MAX_SHOWN]]
        if len(messages) > _MAX_SHOWN:
            lines.append(f"  and {len(messages) - _MAX_SHOWN} more")
    return "\n".join(lines)
