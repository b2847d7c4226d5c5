"""Which files in a study's folder are ours, and which stage made each. All others are the user's."""

import re
from collections.abc import Iterable
from pathlib import Path

from quarteropt.files import read_json, require_known_format
from quarteropt.run.layout import noted_outputs
from quarteropt.run.stages import RECIPES, output_patterns

_SETTINGS = re.compile(r"([a-z_0-9]+)-[0-9a-f]{12}\.json")
# Release 277be44 kept no note of the tables that it wrote.
_FIRST_TABLES = (
    "cold_years", "compare", "cost_curves", "costs", "expected_value", "fresh_scenarios",
    "fresh_scenarios_by_year", "indicators", "indicators_by_year", "inverter_design", "risk_neutral",
    "scaling", "scenario_optima", "search", "sensitivities", "small_studies", "summer_week", "tanks",
    "unmet_heat", "versions", "weather", "winter_week",
)  # fmt: skip


def settings_files(root: Path) -> dict[Path, str]:
    """Each with its stage's name."""
    paths = sorted(root.glob("settings/*.json"))
    return {path: match[1] for path in paths if (match := _SETTINGS.fullmatch(path.name))}


def stage_files(root: Path) -> dict[str, set[Path]]:
    """By stage, relative to `root`. A settings file names its outputs, so any version's stages are found."""
    patterns = {name: set(output_patterns(name)) for name in RECIPES}
    found: dict[str, set[Path]] = {name: set() for name in RECIPES}
    tables_are_noted = noted_outputs(root, "report").exists()
    for path, name in settings_files(root).items():
        outputs = read_json(path).get("outputs", ())
        patterns.setdefault(name, set()).update(outputs)
        found.setdefault(name, set()).add(path)
        tables_are_noted |= name == "report" and bool(outputs)
    if not tables_are_noted:
        patterns["report"].update(f"tables/{name}.csv" for name in _FIRST_TABLES)
    for name, paths in found.items():
        if (note := noted_outputs(root, name)).is_file():
            paths |= {note, *(root / line for line in note.read_text(encoding="utf-8").splitlines())}
        paths.update(path for pattern in patterns[name] for path in root.glob(pattern))
    inside = {
        name: {path.relative_to(root) for path in paths if path.is_relative_to(root) and path.is_file()}
        for name, paths in found.items()
    }
    return {name: {path for path in paths if ".." not in path.parts} for name, paths in inside.items()}


def own_files(root: Path) -> set[Path]:
    work = {path.relative_to(root) for path in root.glob(".work/**/*") if path.is_file()}
    return work.union(*stage_files(root).values())


def results_among(files: Iterable[Path]) -> set[Path]:
    """Without the workflow's notes on them."""
    return {path for path in files if path.parts[0] not in ("settings", ".work", "logs", "benchmarks")}


def require_readable(root: Path) -> None:
    """Refuse a study of a newer format. One file speaks for the others of its kind and folder."""
    results = sorted(results_among(own_files(root)), reverse=True)
    for path in {(path.parent, path.suffix): root / path for path in results}.values():
        try:
            if path.suffix == ".json":
                read_json(path)
            elif path.suffix == ".nc":
                import netCDF4

                with netCDF4.Dataset(path) as file:
                    require_known_format(file.__dict__, path)
        except OSError:
            continue  # A damaged file can still be moved aside.


def remove_files(root: Path, files: Iterable[Path]) -> None:
    """Remove the files in their order, and then the folders that this has emptied."""
    folders: set[Path] = set()
    for path in files:
        (root / path).unlink(missing_ok=True)
        folders.update(root / folder for folder in path.parents)
    for folder in sorted(folders, reverse=True):
        if folder.is_dir() and not folder.is_symlink() and not any(folder.iterdir()):
            folder.rmdir()
