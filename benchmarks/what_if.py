"""Time the starter up to its report: from nothing, and then after one change after another."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from study import measure
from unit import ROOT, parser

CHANGES: dict[str, dict[str, Any]] = {
    "from nothing": {},
    "reference": {"reference": {"efficiency": 0.85, "investment_eur": 15_000}},
    "an item": {"costs": {"items": [{"name": "Radiators", "eur": 18_000, "lifetime_years": 30}]}},
    "costs": {"costs": {"pump_eur_per_kw": 1400}},
    "futures": {
        "futures": [
            {"name": "Dear", "fuel_factor": {2026: 1, 2045: 2}, "electricity_factor": {2026: 1, 2045: 1.3}}
        ]
    },
    "a flat tariff": {"tariff": {"grid_eur_per_kwh": 0.31}},
}

if __name__ == "__main__":
    windows, files = parser(__doc__).parse_args().windows, [str(ROOT / "src/quarteropt/config/starter.yaml")]
    with TemporaryDirectory() as folder:
        for number, (name, change) in enumerate(CHANGES.items()):
            if change:
                (path := Path(folder, f"{number}.json")).write_text(json.dumps(change), encoding="utf-8")
                files.append(str(path))
            print(f"After a change of {name}:" if change else "From nothing:", flush=True)
            measure("what-if", ["--configfile", *files, "--cores", "1"], windows, again=bool(change))
