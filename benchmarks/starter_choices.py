"""How far the starter's sizes and cost move with each choice of model. Each row is a whole study.

The studies run in the folder given, and a second call resumes them. All other options go to `quarteropt run`.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from quarteropt.config.starter import write_starter


def pump(**settings: Any) -> dict[str, Any]:
    return {"groups": {"Main house": {"pump": settings}}}


DRINKING_WATER = {"fresh_water_station": False, "low_c": 10}
CHOICES = {
    "The starter": {},
    "The default pump table": pump(model="table"),
    "A poor installation, `cop_factor: 0.91`": pump(cop_factor=0.91),
    "A good installation, `cop_factor: 1.09`": pump(cop_factor=1.09),
    "`degree_days`": {"demand": {"space_heating_model": "degree_days"}},
    "`scatter: 0`": {"demand": {"scatter": 0}},
    "`scatter: 0.2`": {"demand": {"scatter": 0.2}},
    "H0": {"demand": {"electricity_profile": "h0"}},
    "A buffer spread of 10 K": {"tanks": {"space_heating": {"high_c": 45}}},
    "Drinking water at 10 to 60 C, not kept hot": {"tanks": {"hot_water": DRINKING_WATER}},
    "Drinking water kept at 60 to 65 C": {
        "tanks": {"hot_water": DRINKING_WATER | {"keep_above_c": 60, "high_c": 65, "flow_c": 65}}
    },
    "Another seed, for scale": {"scenarios": {"seed": 2}},
}
COLUMNS = (
    "Choice", "Pumps, kW at A2/W35", "Elements, kW", "Tanks, l", "EUR a year", "Over the starter",
    "Seasonal performance factor",
)  # fmt: skip


def summary_of(folder: Path, name: str, change: dict[str, Any], options: list[str]) -> dict[str, Any]:
    (folder / f"{name}.yaml").write_text(json.dumps(change | {"name": name}), encoding="utf-8")
    program = Path(sys.executable).with_name("quarteropt")
    command = [str(program), "run", "summary", "--configfile", "config.yaml", f"{name}.yaml", *options]
    subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
    return json.loads((folder / "results" / name / "summary.json").read_text(encoding="utf-8"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    own, options = parser.parse_known_args()
    if not (own.folder / "config.yaml").exists():
        write_starter(own.folder)
    print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    costs = []
    for number, (choice, change) in enumerate(CHOICES.items()):
        summary = summary_of(own.folder, f"choice-{number}", change, options)
        costs.append(summary["pool"]["mean_cost_eur"])
        cells = [
            choice,
            "{count} x {rated_kw:g}".format(**summary["pumps"][0]),
            " + ".join(f"{row['kw']:g}" for row in summary["elements"]),
            " + ".join(f"{row['litres']:,g}" for row in summary["tanks"]),
            f"{costs[-1]:,.0f}",
            f"{costs[-1] - costs[0]:+,.0f}" * bool(number),
            f"{summary['seasonal_performance_factor']:.2f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
