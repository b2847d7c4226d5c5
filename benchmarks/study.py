"""Time a whole run from an empty results folder. All options but --windows go to Snakemake."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path

from unit import WINDOWS_PER_YEAR, parser, unit_seconds


def main() -> None:
    options = parser(__doc__)
    options.add_argument("name", help="the run's name; results/NAME must not exist")
    arguments, rest = options.parse_known_args()
    folder = Path("results", arguments.name)
    if folder.exists():
        options.error(f"{folder} exists, so the run would not start from nothing")
    before, started = unit_seconds(arguments.windows), time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "snakemake", *rest, "--config", f"name={arguments.name}"], check=True
    )
    wall, usage = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    unit = min(before, unit_seconds(arguments.windows))
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    cpu, sweep = usage.ru_utime + usage.ru_stime, unit * WINDOWS_PER_YEAR * summary["scenarios"]
    print(
        f"{arguments.name}: {cpu:.0f} s CPU = {cpu / sweep:.2f} sweeps (unit {unit:.3f} s), "
        f"{wall:.0f} s wall, largest process {usage.ru_maxrss / 1024:.0f} MB, "
        f"gap {summary['gap']}, {summary['search']}"
    )


if __name__ == "__main__":
    main()
