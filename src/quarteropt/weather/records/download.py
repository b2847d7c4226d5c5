"""Fetch a station's archives from DWD's server, or a mirror, into a cache."""

import io
import json
import re
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar
from urllib.parse import unquote

import requests

from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.files import atomic, write_json
from quarteropt.tables.table import MAX_BYTES
from quarteropt.text import decode
from quarteropt.weather.records.opening import BROKEN_ARCHIVE

T = TypeVar("T")
FIRST_PAUSE_SECONDS = 0.5
_PROGRESS_BYTES = 2_000_000
_INDEX = "complete.json"


class Product(NamedTuple):
    label: str
    folder: str
    subfolders: tuple[str, ...] = ("historical/", "recent/")
    newest_only: bool = False


CLIMATE = Product("daily climate", "daily/kl/")
SOLAR = Product("daily solar", "daily/solar/", ("",))
# The folder of each station list, by the list's prefix.
LISTED = {"KL": CLIMATE.folder + "historical/", "ST": SOLAR.folder}
_REQUIRED = (CLIMATE, SOLAR)
_HOURLY_SOLAR = Product("hourly solar", "hourly/solar/", ("",))
_HOURLY_TEMPERATURE = Product("hourly temperature", "hourly/air_temperature/")
# These archives are split by decade, and one is plenty for the flicker within an hour.
_TEN_MINUTE_SOLAR = Product("10-minute solar", "10_minutes/solar/", ("historical/",), newest_only=True)


class _TransientError(Exception):
    """A failure that another try may not meet."""


def fetch_station(weather: Weather) -> list[Path]:
    """The station's archives. Only what the cache lacks is downloaded, unless `refresh` is set."""
    station = str(weather.station)
    radiation_station = weather.radiation_station or station
    climate = _fetch(weather, CLIMATE, station)
    if not climate:
        raise InputError(
            f"weather.station: {weather.base_url} has no daily climate records of station {station}. "
            "`quarteropt stations PLACE` lists usable stations."
        )
    solar = _fetch(weather, SOLAR, radiation_station)
    if not solar:
        raise InputError(
            f"weather.radiation_station: station {radiation_station} has no daily solar records. Name a "
            f"station nearby that measures radiation; `quarteropt stations {station}` finds one."
        )
    files = climate + solar
    if weather.sub_daily:
        files += _fetch(weather, _HOURLY_SOLAR, radiation_station)
        files += _fetch(weather, _TEN_MINUTE_SOLAR, radiation_station)
        files += _fetch(weather, _HOURLY_TEMPERATURE, station)
    return files


def fetch_text(weather: Weather, address: str, name: str) -> str:
    """A station list or a folder's listing, which the cache keeps as `name`."""
    path = Path(weather.cache_dir).expanduser() / name
    if weather.refresh or not path.is_file():
        url = weather.base_url + address
        _say(f"downloading {url}")
        content = _with_retries(weather, lambda: _page(weather, url))
        if content is None:
            raise _no_such_address(url)
        _store(content, path)
    return decode(path.read_bytes())


def archives(listing: str) -> dict[str, list[str]]:
    """The archives that a folder's listing links to, by station. Their names change every year."""
    links = {unquote(link).rsplit("/", 1)[-1] for link in re.findall(r"(?i)href=[\"']?([^\"'\s>]+)", listing)}
    found: dict[str, list[str]] = {}
    for name in sorted(links):
        if match := re.fullmatch(r"\w+?_(\d{5})_(?:\d{8}_\d{8}_hist|akt|row)\.zip", name):
            found.setdefault(match[1], []).append(name)
    return found


def _fetch(weather: Weather, product: Product, station: str) -> list[Path]:
    folder = Path(weather.cache_dir).expanduser() / product.folder / station
    if not weather.refresh and (cached := _cached(folder)) is not None:
        return cached
    _say(f"looking for the {product.label} records of station {station}")
    done: set[str] = set()
    names = _with_retries(weather, lambda: _download(weather, product, station, folder, done))
    if not names:
        _say(f"station {station} has no {product.label} records")
        # An optional product's absence is cached too, so that the next run needs no connection.
        if product in _REQUIRED:
            return []
    # The index comes last, so that an interrupted download never counts as complete.
    write_json(names, folder / _INDEX)
    for path in folder.glob("*.zip"):
        if path.name not in names:
            path.unlink(missing_ok=True)
    return [folder / name for name in names]


def _cached(folder: Path) -> list[Path] | None:
    try:
        paths = [folder / name for name in json.loads((folder / _INDEX).read_bytes())]
        return paths if all(_is_whole(path.read_bytes()) for path in paths) else None
    except (OSError, ValueError, TypeError):
        return None


def _download(weather: Weather, product: Product, station: str, folder: Path, done: set[str]) -> list[str]:
    """One try. It reads the listings anew, because an archive may have been renamed since the last."""
    names = []
    for subfolder in product.subfolders:
        url = weather.base_url + product.folder + subfolder
        listing = _page(weather, url)
        if listing is None and product in _REQUIRED and subfolder != "recent/":
            raise _no_such_address(url)
        found = archives(decode(listing or b"")).get(station, [])
        for name in found[-1:] if product.newest_only else found:
            if name not in done:
                _say(f"downloading {name}")
                content = _get(weather, url + name)
                if content is None or not _is_whole(content):
                    raise _TransientError(f"{url}{name} is {'gone' if content is None else 'no whole zip'}")
                _store(content, folder / name)
                done.add(name)
            names.append(name)
    return names


def _with_retries(weather: Weather, attempt: Callable[[], T]) -> T:
    failures = 0
    while True:
        try:
            return attempt()
        except _TransientError as error:
            if failures == weather.retries:
                raise InputError(
                    f"weather.base_url: {error} (tried {failures + 1} time{'s' * (failures > 0)}). Check the "
                    "connection and run again, raise `weather.timeout_seconds`, or download the files by "
                    "hand and set `weather.source: files`."
                ) from error
            _say(f"{error}; trying again")
            time.sleep(min(FIRST_PAUSE_SECONDS * 2**failures, 30))
            failures += 1


def _page(weather: Weather, url: str) -> bytes | None:
    content = _get(weather, url)
    if content is None:
        return None
    text = content.lower()
    # A reply without a length can end early, and a proxy's notice can come with status 200.
    if url.endswith("/"):
        whole = b"</html>" in text or (b"<html" not in text and b"href" in text)
    else:
        whole = b"stations_id" in text[:1000]
    if not whole:
        raise _TransientError(f"{url} is cut off or not what DWD keeps there")
    return content


def _get(weather: Weather, url: str) -> bytes | None:
    """The reply's content, or None if there is nothing at `url`."""
    try:
        with requests.get(url, stream=True, timeout=weather.timeout_seconds) as reply:
            if reply.status_code in (404, 410):
                return None
            if reply.status_code in (401, 403, 407):
                raise InputError(f"weather.base_url: access to {url} is refused (HTTP {reply.status_code}).")
            if reply.status_code != 200:
                raise _TransientError(f"{url} answered HTTP {reply.status_code}")
            content = bytearray()
            for chunk in reply.iter_content(65_536):
                content += chunk
                if len(content) > MAX_BYTES:
                    raise InputError(
                        f"weather.base_url: {url} has more than the limit of {MAX_BYTES // 10**6} MB, unlike "
                        "any of DWD's files. Check the address."
                    )
                if len(content) % _PROGRESS_BYTES < len(chunk) < len(content):
                    _say(f"  {len(content) / 1e6:.0f} MB")
            return bytes(content)
    except requests.Timeout as error:
        raise _TransientError(f"{url} timed out after {weather.timeout_seconds:g} s") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise _TransientError(f"{url} was cut off") from error
    except requests.RequestException as error:
        raise _TransientError(f"the connection to {url} failed ({type(error).__name__})") from error


def _is_whole(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool(archive.namelist()) and archive.testzip() is None
    except BROKEN_ARCHIVE:
        return False


def _store(content: bytes, path: Path) -> None:
    try:
        with atomic(path) as temporary:
            temporary.write_bytes(content)
    except OSError as error:
        raise InputError(f"weather.cache_dir: cannot create {path.parent} ({error.strerror}).") from error


def _no_such_address(url: str) -> InputError:
    return InputError(
        f"weather.base_url: {url} does not exist (HTTP 404). The address must be the folder that holds "
        "daily/."
    )


def _say(message: str) -> None:
    print(f"Weather: {message}", file=sys.stderr, flush=True)
