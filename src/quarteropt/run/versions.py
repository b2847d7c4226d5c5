"""Which versions of the libraries computed a study, from the stamps on its files."""

import json
from pathlib import Path
from typing import Any

from quarteropt.files import read_json
from quarteropt.run.inventory import own_files, results_among
from quarteropt.run.stored import reading


def version_rows(root: Path) -> list[list[str]]:
    """Each package and version, with its results: files by their name, and others by their folder's."""
    found: dict[str, dict[str, set[str]]] = {}
    for path in sorted(results_among(own_files(root))):
        if path.suffix in (".nc", ".json"):
            result = path.parts[0] + "/" * (len(path.parts) > 1)
            for package, version in _versions(root / path).items():
                found.setdefault(package, {}).setdefault(str(version), set()).add(result)
    everything = set[str]().union(*(results for own in found.values() for results in own.values()))
    return [
        [package, version, "all" if len(own) == 1 and results == everything else ", ".join(sorted(results))]
        for package, own in found.items()
        for version, results in own.items()
    ]


def _versions(path: Path) -> dict[str, Any]:
    if path.suffix == ".json":
        stamp = read_json(path)
        libraries = stamp.get("library_versions", {})
    else:
        with reading(path) as file:
            stamp = file.__dict__
        libraries = json.loads(stamp.get("library_versions", "{}"))
    return {"quarteropt": stamp["quarteropt_version"], **libraries, "file format": stamp["format_version"]}
