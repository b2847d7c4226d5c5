"""The three lists of requirements agree."""

import tomllib
from importlib.metadata import version

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from runs import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def by_name(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def test_pins_meet_the_packages_requirements():
    lines = (ROOT / "envs" / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = by_name(lines)
    for name, allowed in by_name(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]).items():
        (pin,) = pins[name]
        assert pin.operator == "==" and pin.version in allowed


@pytest.mark.parametrize("name", ["snakemake", "snakemake-executor-plugin-slurm"])
def test_private_names_are_used_only_in_the_tested_version(name):
    major, minor = Version(version(name)).release[:2]
    allowed = by_name(PROJECT["dependencies"])[name]
    assert version(name) in allowed and f"{major}.{minor + 1}" not in allowed


def test_conda_environment_has_the_packages_requirements():
    *conda, pip = yaml.safe_load((ROOT / "envs" / "environment.yaml").read_text(encoding="utf-8"))[
        "dependencies"
    ]
    listed = by_name(conda + pip["pip"])
    assert str(listed.pop("python")) == PROJECT["requires-python"]
    assert listed == by_name([*PROJECT["dependencies"], "pip"])
