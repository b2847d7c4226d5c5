"""How the time to the `summary` target grows with the groups, which all differ from one another."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from study import measure
from unit import parser


def quarter(count: int) -> dict[str, Any]:
    """Rows of houses and blocks of flats. A larger quarter begins with the groups of a smaller one."""
    rng, groups = np.random.default_rng(0), []
    for g in range(count):
        houses = g % 3 == 2
        dwellings = int(rng.integers(4, 10) if houses else rng.integers(8, 36))
        heat = round(dwellings * rng.uniform(3500, 6500))
        kw = heat / 3300 * rng.uniform(0.9, 1.2)
        groups.append(
            {
                "name": f"group{g + 1}",
                "building": "single_family" if houses else "multi_family",
                "dwellings": dwellings,
                "space_heating_kwh": heat,
                "hot_water_kwh": round(dwellings * rng.uniform(800, 1400)),
                "electricity_kwh": round(dwellings * rng.uniform(1300, 2600)),
                "pump": {"rated_kw": round(kw, 1), "steps": int(rng.choice([1, 2, 2, 3]))},
                "space_heating": {"element_kw": round(kw * rng.uniform(0.04, 0.15), 1)},
                "hot_water": {"element_kw": round(kw * rng.uniform(0.08, 0.15), 1)},
            }
        )
    kwp = 3.4 * sum(int(str(group["dwellings"])) for group in groups)
    return {"scenarios": {"count": 3}, "groups": groups, "pv": {"roofs": [{"kwp": kwp}]}}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("counts", type=int, nargs="*", default=[4, 12, 40])
    arguments, units = options.parse_args(), {}
    for count in arguments.counts:
        with TemporaryDirectory() as folder:
            config = Path(folder, "groups.json")
            config.write_text(json.dumps(quarter(count)), encoding="utf-8")
            units[count] = measure(
                f"groups-{count}", ["summary", "--configfile", str(config)], arguments.windows
            )
    for count, own in units.items():
        print(f"{count} groups: {own / units[arguments.counts[0]]:.1f} times the first")


if __name__ == "__main__":
    main()
