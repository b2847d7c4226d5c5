"""Run the workflow as a user does, in a folder of the test's own."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr
import yaml

ROOT = Path(__file__).resolve().parents[1]
QUARTEROPT = str(Path(sys.executable).with_name("quarteropt"))
SNAKEMAKE = str(Path(sys.executable).with_name("snakemake"))
ODD_NAME = "<b>Süd & Co"
TINY = {
    "name": "tiny",
    "scenarios": {"count": 3},
    "time": {"step_minutes": 60, "first_day": 60, "horizon_days": 4, "window_days": 2},
    "groups": [{"name": ODD_NAME, "dwellings": 12, "floor_area_m2": 1000, "pump": {"rated_kw": 20}}],
    "pv": {"roofs": [{"kwp": 40}]},
    "search": {"start_units": 4},
}
# With fixed tanks the search takes one iteration.
_FIXED = {"fixed_litres": 500}
SMALLEST = {
    "scenarios": {"count": 2},
    "time": {"step_minutes": 120, "first_day": 60, "horizon_days": 1},
    "heat_pump": {"operation": "inverter"},
    "groups": [{**TINY["groups"][0], "space_heating": _FIXED, "hot_water": _FIXED}],
    "analyses": {"run": []},
}
_SIZED = {"pump": {"sizes_kw": [4, 8, 12]}, "space_heating": {"max_elements": 4, "max_litres": 500}}
POOLED = {
    "scenarios": {"count": 2, "pool": 24, "cover_one_in": 8},
    # Long enough for the whole quarter's years to fill a job of size 1.
    "time": {"horizon_days": 90},
    "heat_pump": {"optimise": True, "controller": "pv_surplus"},
    "elements": {"optimise": True},
    "groups": [
        {"name": ODD_NAME, "dwellings": 6, "heating_curve": {"design_flow_c": 60}, **_SIZED},
        {"name": "New", "dwellings": 4, "space_heating_kwh_per_m2": 30, **_SIZED},
    ],
    "reference": {},
    "search": {"bound": False},
    "analyses": {"run": []},
}


def contents(folder):
    """The bytes and the time of each file below a folder."""
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): (path.read_bytes(), path.stat().st_mtime_ns) for path in paths}


def wait_for(folder, pattern, process):
    while not any(folder.glob(pattern)):
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.01)


def write_prices(path, eur_per_kwh):
    hours = pd.date_range("2023-01-01", periods=8760, freq="h", tz="Etc/GMT-1", name="Time")
    pd.Series(eur_per_kwh, hours, name="Price [EUR/kWh]").to_csv(path)


@dataclass
class Run:
    folder: Path
    command: tuple[str, ...] = (QUARTEROPT, "run")
    output: str = ""

    def configure(self, **changes):
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "config.yaml").write_text(yaml.safe_dump(TINY | changes), encoding="utf-8")
        return self

    def start(self, *options, **environment):
        """The environment is not activated: its programs are not on the PATH."""
        own = str(Path(sys.executable).parent)
        path = os.pathsep.join(
            p for p in environment.pop("PATH", os.environ["PATH"]).split(os.pathsep) if p != own
        )
        return subprocess.Popen(
            [*self.command, *options], cwd=self.folder, env=os.environ | environment | {"PATH": path},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", start_new_session=True,
        )  # fmt: skip

    def finish(self, process, succeeds=True):
        self.output = process.communicate(timeout=1500)[0]
        assert (process.returncode == 0) == succeeds, self.output
        assert "Traceback" not in self.output, self.output
        return self

    def run(self, *options, succeeds=True, **environment):
        return self.finish(self.start(*options, **environment), succeeds)

    @property
    def results(self):
        return self.folder / "results" / "tiny"

    @property
    def superseded(self):
        return sorted(self.results.parent.glob("*@*"))

    def json(self, name="summary"):
        return json.loads((self.results / f"{name}.json").read_text(encoding="utf-8"))

    def answer(self):
        return {key: self.json()[key] for key in ("tanks", "annual_cost_eur", "lower_bound_eur")}

    def outcome(self):
        """All of the summary but its settings, and `years.nc` as lists."""
        years = xr.load_dataset(self.results / "years.nc")
        return self.json() | {"settings": None}, {name: own.values.tolist() for name, own in years.items()}

    def dataset(self, folder):
        parts = [xr.load_dataset(path) for path in sorted((self.results / folder).glob("*.nc"))]
        return xr.concat(parts, "scenario", data_vars="minimal")

    def files(self):
        """The outputs, with the times at which they were written."""
        paths = (path for path in self.results.rglob("*") if path.is_file() and ".work" not in path.parts)
        return {str(path.relative_to(self.results)): path.stat().st_mtime_ns for path in paths}
