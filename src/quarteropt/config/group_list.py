"""Groups from a list of buildings, and what they have in common.

A list is a way to write `groups`. It is read once, and no validated config names it, so a run's jobs never
open the file, and its results depend on the values alone.
"""

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, Field, ValidationError, model_validator

from quarteropt.config.base import Key, Section, refuse
from quarteropt.config.listing import BuildingList, read_listing
from quarteropt.config.merging import merged, names_a_file, unset_the_rest
from quarteropt.config.networks import member_names, plain_name, without_plant

GroupDefaults = dict[str, Any]
Quarter = TypeVar("Quarter", bound=BaseModel)
# A key, and the other ways to say the same. As defaults, they would overrule it or be refused beside it.
_DISPLACES = {
    "metered_heat": ("space_heating_kwh", "space_heating_kwh_per_m2"),
    "space_heating_kwh": ("space_heating_kwh_per_m2",),
    "space_heating_kwh_per_m2": ("space_heating_kwh",),
    "sizes_kw": ("min_kw", "max_kw"),
    **dict.fromkeys(("min_kw", "max_kw"), ("sizes_kw",)),
    "element_counts": ("min_elements", "max_elements"),
    **dict.fromkeys(("min_elements", "max_elements"), ("element_counts",)),
    "bills": ("file",),
    "file": ("bills",),
}


class GroupsFile(Section):
    """A [list of buildings](building-list.md). The path alone will do: `groups_file: buildings.csv`."""

    path: str = Field(min_length=1, description="A CSV file or workbook with a row for each group.")
    sheet: str | None = Field(None, description="A workbook's sheet, if several hold a list.")
    decimal: Literal["comma", "point"] | None = Field(
        None, description="The decimal mark, if the cells leave it open."
    )

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, given: Any) -> Any:
        return {"path": os.fspath(given)} if isinstance(given, str | os.PathLike) else given


def with_rows(
    settings: Mapping[str, Any], folder: Path = Path()
) -> tuple[dict[str, Any], BuildingList | None]:
    """With the rows of `groups_file` as `groups`. A faulty setting stays, for validation to report.

    An entry of `groups` beside it changes the row of its name, or else follows the rows. A mapping of
    changes by name is left out, for the caller to apply.
    """
    try:
        file = GroupsFile.model_validate(settings.get("groups_file"))
    except ValidationError:
        return dict(settings), None
    defaults, typed = settings.get("group_defaults"), settings.get("groups")
    path = folder / os.path.expanduser(file.path)  # noqa: PTH111, since Path's raises on `~$list.xlsx`
    listing = read_listing(path, file.sheet, file.decimal, defaults if isinstance(defaults, dict) else {})
    for notice in listing.notices:
        print(notice, file=sys.stderr)
    groups: list[Any] = list(listing.groups)
    rows = {plain_name(group["name"]): at for at, group in enumerate(groups) if "name" in group}
    for group in map(_as_settings, typed) if isinstance(typed, list) else ():
        at = rows.pop(plain_name(group.get("name")), None) if isinstance(group, dict) else None
        if at is None:
            groups.append(group)
        else:
            groups[at] = merged(groups[at], group)
    rest = {key: value for key, value in settings.items() if key != "groups_file"}
    return rest | {"groups": groups}, listing


def with_all_groups(given: Any, validate: Callable[[Any], Quarter], default_groups: list[Any]) -> Quarter:
    """Validate a config with its list's rows, and with `group_defaults` under each group.

    What a group takes from there does not count as written, so an overlay can still change it for all.
    """
    if not isinstance(given, Mapping):
        return validate(given)
    listing = None
    if given.get("groups_file") is not None and isinstance(given.get("groups", []), list):
        given, listing = with_rows(given)
    if not listing:
        return _with_defaults(given, validate, default_groups)
    refuse(
        (("groups_file",), listing.source, f"{listing.place(*at)}: {text}")
        for at, text in listing.problems.items()
    )
    try:
        return _with_defaults(given, validate, default_groups)
    except ValidationError as error:
        refuse(
            (own["loc"], own["input"], _cell_of(own["loc"], listing) + own["msg"]) for own in error.errors()
        )
        raise


def _cell_of(key: Key, listing: BuildingList) -> str:
    index = key[1] if key[:1] == ("groups",) and len(key) > 1 else None
    if not isinstance(index, int) or index >= len(listing.rows):
        return ""
    return f"{listing.source}, {listing.place(listing.rows[index], listing.column_of(index, key[2:]))}: "


def _with_defaults(
    given: Mapping[str, Any], validate: Callable[[Any], Quarter], default_groups: list[Any]
) -> Quarter:
    defaults, groups = given.get("group_defaults"), given.get("groups", default_groups)
    if not (defaults and isinstance(defaults, dict)):
        return validate(given)
    if "name" in defaults:
        refuse([(("group_defaults", "name"), defaults["name"], "is each group's own; remove it here")])
    if not isinstance(groups, list):
        return validate(given)
    defaults, own = _with_paths(defaults), [_with_paths(_as_settings(group)) for group in groups]
    networks = given.get("networks")
    members = member_names(list(map(_as_settings, networks)) if isinstance(networks, list) else [])

    def completed(group: Any) -> Any:
        if not isinstance(group, dict):
            return group
        return _completed(
            group, without_plant(defaults) if plain_name(group.get("name")) in members else defaults
        )

    config = validate({**given, "groups": list(map(completed, own))})
    unset_the_rest(config.groups, own)  # type: ignore[attr-defined]
    return config


def _as_settings(group: Any) -> Any:
    return group.model_dump(exclude_unset=True) if isinstance(group, BaseModel) else group


def _with_paths(settings: Any) -> Any:
    """A copy in which a path alone is a section, so that it merges with the defaults for such files."""
    if not isinstance(settings, dict):
        return settings
    return {
        key: {"path": value}
        if isinstance(value, str) and names_a_file(key)
        else _with_paths(_as_settings(value))
        for key, value in settings.items()
    }


def _completed(own: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    said = (key for key, value in own.items() if value not in (None, []))
    displaced = {other for key in said for other in _DISPLACES.get(key, ())}
    whole = dict(own)
    for key, default in defaults.items():
        if key not in own and key not in displaced:
            value = _completed({}, default) if isinstance(default, dict) else default
            if not _lacks_data(key, value):
                whole[key] = value
        elif isinstance(own.get(key), dict) and isinstance(default, dict):
            whole[key] = _completed(own[key], default)
    return whole


def _lacks_data(key: str, section: Any) -> bool:
    """Defaults for reading a meter hold only for the groups that have one."""
    if not isinstance(section, dict):
        return False
    if key == "metered_heat":
        return not (section.get("file") or section.get("bills"))
    return names_a_file(key) and "path" not in section
