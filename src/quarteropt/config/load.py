"""Read config files and overlays into a validated `Config`."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from quarteropt.config.base import Key
from quarteropt.config.blame import MAX_SHOWN, Layer, report
from quarteropt.config.group_list import with_rows
from quarteropt.config.hints import unknown_keys
from quarteropt.config.interpret import Fault, interpret
from quarteropt.config.merging import merged
from quarteropt.config.messages import explain
from quarteropt.config.networks import joined, plain_name
from quarteropt.config.schema import Config
from quarteropt.config.shape import Shape
from quarteropt.config.written import validated, written
from quarteropt.config.yaml_text import read_settings
from quarteropt.errors import InputError

__all__ = ["load_config", "profile_input_files", "vary"]

_CONCEPTS = ("analyses", "sensitivities")


def load_config(
    paths: Sequence[Path], overrides: Mapping[str, Any] | None = None, *, folder: Path = Path()
) -> Config:
    """The defaults, then each file in order, then the overrides. Mappings merge and lists replace.

    A mapping in place of a list of named entries, such as the groups, changes the entries that it names.
    `folder` is the run's working directory, where the path of a list of buildings starts.
    """
    sources = [(str(path), read_settings(Path(path))) for path in paths]
    if overrides:
        sources.append(("--config", overrides))
    problems: list[Fault] = []
    layers = [_layer(source, settings, problems, folder) for source, settings in sources]
    settings: dict[str, Any] = {}
    for layer in layers:
        settings = _overlaid(settings, layer.settings, problems, layer.source)
    problems += _lists_taken_back(layers)
    config, faults = _validate(settings)
    problems += faults + _variation_problems(settings, faults)
    if message := report(problems, layers, settings):
        raise InputError(message)
    assert config is not None
    for layer in layers:
        # A bare heading sets nothing, unless it switches a section on.
        if all(value == {} and getattr(Config(), key) for key, value in layer.settings.items()):
            effect = "it changes nothing"
            if config == Config():
                effect = "the defaults are used: the paper's building group 1 in Mannheim"
            print(
                f"{layer.source} is empty or holds no settings, so {effect}. Was it saved?", file=sys.stderr
            )
    return config


def vary(config: Config, change: Mapping[str, Any]) -> Config:
    """`config` with an overlay applied, as `load_config` would give it with that as its last file."""
    problems: list[Fault] = []
    layer = _layer("The variation", change, problems)
    settings = _overlaid(written(config), layer.settings, problems)
    varied, faults = _validate(settings)
    if message := report(problems + faults, [layer], settings):
        raise InputError(message)
    assert varied is not None
    return varied


def profile_input_files(config: Config) -> list[Path]:
    """The meter and price files whose content decides the profile sets, each once."""
    paths = {
        f"groups[{index}].{key} ({group.name})": Path(path)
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


def _layer(source: str, given: Any, problems: list[Fault], folder: Path = Path()) -> Layer:
    found: list[Fault] = []
    settings = interpret(given, Shape(Config), (), found) if isinstance(given, Mapping | list) else None
    if not isinstance(settings, dict):
        raise InputError(f"{source}: holds no settings. Write lines like `name: my-quarter`.")
    layer = Layer(source, settings)
    # A concept's list is read now too, so that no job finds another.
    for key, own in [((), settings), *_changes(settings)]:
        typed = own.get("groups", [])
        if own.get("groups_file") is None or not (isinstance(typed, list) or _is_by_name(typed)):
            continue
        try:
            whole, listing = with_rows(own, folder)
        except InputError as error:
            found.append(Fault((*key, "groups_file"), str(error)))
            raise InputError(report(found, [layer], settings)) from None
        if listing:
            layer.listings[key] = listing
            del own["groups_file"]
            own["groups"] = whole["groups"]
            if isinstance(typed, dict):
                own["groups"] = _changed(own["groups"], typed, (*key, "groups"), found, source)
    problems += [Fault(problem.key, problem.message, source) for problem in found]
    return layer


def _lists_taken_back(layers: list[Layer]) -> Iterator[Fault]:
    """A list's rows have become `groups`, so a later null would silently leave them."""
    is_listed, message = False, "cannot take back an earlier list; give another, or a list of `groups`"
    for layer in layers:
        if isinstance(layer.settings.get("groups"), list):
            is_listed = () in layer.listings
        for key, own in [((), layer.settings), *_changes(layer.settings)] if is_listed else ():
            if own.get("groups_file", "") is None and not isinstance(own.get("groups"), list):
                yield Fault((*key, "groups_file"), message, layer.source)


def _changes(settings: dict[str, Any]) -> Iterator[tuple[Key, dict[str, Any]]]:
    """Each concept's change, with its key."""
    analyses = settings.get("analyses")
    concepts = analyses.get("sensitivities") if isinstance(analyses, dict) else None
    entries = enumerate(concepts) if isinstance(concepts, list) else ()
    for at, concept in concepts.items() if isinstance(concepts, dict) else entries:
        if isinstance(concept, dict) and isinstance(concept.get("change"), dict):
            yield (*_CONCEPTS, at, "change"), concept["change"]


def _overlaid(
    base: Mapping[str, Any], layer: Mapping[str, Any], problems: list[Fault], source: str | None = None
) -> dict[str, Any]:
    """What a later layer rules out goes: a pool with given years, the heaters' price with one meter, and the
    plants of a network's members.
    """
    if isinstance(weather := layer.get("weather"), dict) and weather.get("source") == "years":
        base = merged(base, {"scenarios": {"pool": None}})
    if isinstance(tariff := layer.get("tariff"), dict) and tariff.get("metering") == "shared":
        base = merged(base, {"tariff": {"heating_eur_per_kwh": None, "heating_file": None}})

    def with_lists(below: Any, settings: Mapping[str, Any], shape: Shape, key: Key) -> dict[str, Any]:
        below, result = below if isinstance(below, Mapping) else {}, dict(settings)
        for name, value in settings.items():
            child = shape.child(name)
            if child.is_list and "name" in child.child(0).fields and _is_by_name(value):
                entries = below.get(name, _default_entries(shape, name))
                result[name] = _changed(entries, value, (*key, name), problems, source)
            elif child.fields and isinstance(value, dict):
                result[name] = with_lists(below.get(name), value, child, (*key, name))
        return result

    if "networks" in layer:
        layer = {**layer, **with_lists(base, {"networks": layer["networks"]}, Shape(Config), ())}
        base = joined({"groups": _default_entries(Shape(Config), "groups"), **base}, layer["networks"])
    return merged(base, with_lists(base, layer, Shape(Config), ()))


def _is_by_name(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(change, dict) for change in value.values())


def _default_entries(section: Shape, name: str) -> list[Any]:
    entries = section.fields[name].get_default(call_default_factory=True)
    return [entry.model_dump(mode="json", exclude_unset=True) for entry in entries]


def _changed(
    entries: Any, changes: dict[str, Any], key: Key, problems: list[Fault], source: str | None
) -> Any:
    """What is no list of named entries passes unchanged, for validation to report."""
    if not isinstance(entries, list) or not all(isinstance(e, dict) and "name" in e for e in entries):
        return entries
    names = [plain_name(entry["name"]) for entry in entries]
    changes = {plain_name(name): change for name, change in changes.items()}
    many = str(key[-1])
    one, many = (
        (many[:-1], many) if many in ("groups", "networks", "futures", "items") else ("entry", "entries")
    )
    known = f"the {many} are {', '.join(names)}. To replace them" if names else "there are none. To give some"
    message = f"is no {one}'s name; {known}, write a list"
    problems += [Fault((*key, name), message, source) for name in changes if name not in names]
    return [merged(entry, changes.get(name, {})) for name, entry in zip(names, entries, strict=True)]


def _validate(settings: dict[str, Any]) -> tuple[Config | None, list[Fault]]:
    # A default that no group takes is never validated.
    unknown = list(unknown_keys(settings.get("group_defaults"), ("group_defaults",)))
    try:
        return validated(settings), unknown
    except ValidationError as error:
        # Finding a suggestion takes milliseconds, and few are shown.
        return None, unknown + [
            Fault(detail["loc"], explain(detail) if at < 40 * MAX_SHOWN else detail["msg"])
            for at, detail in enumerate(error.errors())
        ]


def _variation_problems(settings: dict[str, Any], known: list[Fault]) -> list[Fault]:
    """Find a bad sensitivity now, rather than after the main study."""
    if any(problem.key == _CONCEPTS for problem in known):
        return []
    found = []
    for at, change in _changes(settings):
        own: list[Fault] = []
        own += _validate(_overlaid(settings, change, own))[1]
        found += [Fault((*at, *problem.key), problem.message) for problem in own if problem not in known]
    return found
