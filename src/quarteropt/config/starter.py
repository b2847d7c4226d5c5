"""Write the config from which a new quarter starts, and a template for its list of buildings."""

import re
from importlib.resources import files
from pathlib import Path

from quarteropt.errors import InputError

__all__ = ["write_list", "write_starter"]

LIST_NAME = "buildings.csv"
# Whole numbers, which every spreadsheet reads alike. The first building is the starter's.
_LIST = """\
name;building;dwellings;floor_area_m2;space_heating_kwh_per_m2;space_heating_kwh;hot_water_kwh;electricity_kwh;\
heating_curve.design_flow_c;pump.max_kw;power_limit_kw;# remark
Main house;multi_family;12;1000;45;;12000;26000;;;;An empty cell takes group_defaults from config.yaml.
Row houses;single_family;6;720;;58000;;;50;40;;A column whose heading starts with # is not read.
"""
_IN_THE_LIST = (
    "- name", "building", "dwellings", "floor_area_m2", "space_heating_kwh_per_m2", "hot_water_kwh",
    "electricity_kwh",
)  # fmt: skip


def write_starter(folder: Path, listed: bool = False) -> Path:
    """Write `config.yaml` into `folder`, which is made if needed. An existing file is never replaced."""
    text = files("quarteropt.config").joinpath("starter.yaml").read_text(encoding="utf-8")
    if listed:
        text = re.sub(
            r"^groups:.*\n((?: .*\n)+)", lambda block: _as_defaults(block[1]), text, flags=re.MULTILINE
        )
    return _write_new(folder / "config.yaml", text.encode())


def write_list(folder: Path) -> Path:
    """Excel takes a file for UTF-8 only with the byte-order mark."""
    return _write_new(folder / LIST_NAME, _LIST.replace("\n", "\r\n").encode("utf-8-sig"))


def _as_defaults(group: str) -> str:
    lines = [line for line in group.splitlines() if line.strip().partition(":")[0] not in _IN_THE_LIST]
    return (
        f"{f'groups_file: {LIST_NAME}':34}# a row for each set of buildings that shares pumps and tanks\n"
        f"{'group_defaults:':34}# what each of them has unless its row says otherwise\n"
    ) + "".join(re.sub(r"(?<=\S)  (?= *#)", "    ", line[2:], count=1) + "\n" for line in lines)


def _write_new(path: Path, content: bytes) -> Path:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path.parent}: cannot be made a folder ({error.strerror}). Choose another."
        ) from None
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(
            f"{path}: exists already. Edit it, move it away, or choose another folder."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another folder.") from None
    return path
