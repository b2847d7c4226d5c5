"""Which local files decide the weather model. Every workflow start asks, so nothing heavy is imported."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from quarteropt.errors import InputError

if TYPE_CHECKING:
    from quarteropt.config.weather import Weather

MAX_FILES = 10_000
MANNHEIM = "05906"
BUNDLED = {MANNHEIM: "mannheim", "04928": "stuttgart"}


def input_files(weather: Weather) -> list[Path]:
    """The files whose content decides the model. Downloads are not among them: they come later."""
    if weather.source == "bundled":
        return [bundled_path(weather.station or MANNHEIM)]
    if weather.source == "years":
        return [_year_file(entry) for entry in weather.files]
    # Mannheim's model supplies whatever the station's files do not.
    return [*expand(weather.files), bundled_path(MANNHEIM)]


def bundled_path(station: str) -> Path:
    if station not in BUNDLED:
        choices = " and ".join(f"{name.title()} ({number})" for number, name in BUNDLED.items())
        raise InputError(
            f"weather.station: no model is bundled for station {station}, only for {choices}. "
            "Set `weather.source: dwd` to download its records, or `files` if you have them."
        )
    return Path(__file__).parent / "data" / f"{BUNDLED[station]}.nc"


def expand(entries: Iterable[str | Path], key: str = "weather.files") -> list[Path]:
    """Each file once, with folders replaced by the visible files below them."""
    files: list[Path] = []
    for entry in entries:
        path = _existing(entry, key)
        if not path.is_dir():
            files.append(path)
            continue
        below = list(islice(path.rglob("*"), MAX_FILES + 1))
        if len(below) > MAX_FILES:
            raise InputError(
                f"{key}: the folder {path} holds more than the limit of {MAX_FILES:,} files. "
                "Put the weather files into one of their own."
            )
        inside = sorted(f for f in below if f.is_file() and not is_hidden(f.relative_to(path).parts))
        if not inside:
            raise InputError(f"{key}: the folder {path} is empty. Put the weather files into it.")
        files += inside
    return list(dict.fromkeys(files))


def is_hidden(parts: Iterable[str]) -> bool:
    """Whether a path is a by-product of an operating system or an open spreadsheet."""
    return any(p.startswith((".", "~$", "__MACOSX")) or p in ("Thumbs.db", "desktop.ini") for p in parts)


def _existing(entry: str | Path, key: str = "weather.files") -> Path:
    path = Path(entry).expanduser()
    if not path.exists():
        raise InputError(f"{key}: {entry} does not exist. Relative paths start at {Path.cwd()}.")
    return path


def _year_file(entry: str) -> Path:
    path = _existing(entry)
    if path.is_dir():
        raise InputError(
            f"weather.files: {entry} is a folder. With `source: years` each entry is one scenario, "
            "so list the files one by one."
        )
    return path
