"""How the time grows with the buildings, under a real controller and with a pool.

The config's groups are repeated or cut to each count, with demands that differ, and the PV in proportion.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from study import measure
from unit import ROOT, parser


def quarter(config: dict[str, Any], count: int) -> dict[str, Any]:
    given, groups = config["groups"], []
    for g in range(count):
        turn, own = g // len(given), given[g % len(given)]
        heat = own["space_heating_kwh_per_m2"] * (1 + 0.04 * (0, 1, -1, 2, -2)[turn % 5])
        groups.append(own | {"name": f"House {g + 1}", "space_heating_kwh_per_m2": heat})
    roofs = [roof | {"kwp": roof["kwp"] * count / len(given)} for roof in config["pv"]["roofs"]]
    return config | {"groups": groups, "pv": {"roofs": roofs}}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("counts", type=int, nargs="*", default=[10, 40])
    options.add_argument("--config", type=Path, default=ROOT.parent / "shared" / "cases" / "quarter.yaml")
    options.add_argument("--small", action="store_true", help="a pool of 500, no bound, and no report")
    options.add_argument("--cores", default="1")
    arguments, units = options.parse_args(), {}
    for count in arguments.counts:
        config = quarter(yaml.safe_load(arguments.config.read_text(encoding="utf-8")), count)
        if arguments.small:
            config |= {"scenarios": config["scenarios"] | {"pool": 500}, "search": {"bound": False}}
        with TemporaryDirectory() as folder:
            (path := Path(folder, "quarter.json")).write_text(json.dumps(config), encoding="utf-8")
            words = [
                "summary" if arguments.small else "all",
                "--configfile",
                str(path),
                "--cores",
                arguments.cores,
            ]
            units[count] = measure(f"quarter-{count}", words, arguments.windows)
    for count, own in units.items():
        print(f"{count} buildings: {own / units[arguments.counts[0]]:.1f} times the first")


if __name__ == "__main__":
    main()
