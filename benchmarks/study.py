"""Time a whole run from an empty results folder. All options but --windows go to Snakemake."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from unit import ROOT, WINDOWS_PER_YEAR, parser, unit_seconds


def measure(name: str, options: Sequence[str], windows: Path, again: bool = False) -> float:
    """Print a run's figures, and return its CPU time in LP units. It counts all processes.

    Only `again` may it find earlier results.
    """
    folder = Path("results", name)
    if folder.exists() and not again:
        raise SystemExit(f"{folder} exists, so the run would not start from nothing")
    command = [sys.executable, "-m", "snakemake", *options, "--snakefile", str(ROOT / "Snakefile")]
    before, started = unit_seconds(windows), time.perf_counter()
    process = subprocess.Popen([*command, "--config", f"name={name}"])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{name} has failed")
    wall, unit = time.perf_counter() - started, min(before, unit_seconds(windows))
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    cpu = usage.ru_utime + usage.ru_stime
    print(
        f"{name}: {cpu:.0f} s CPU = {cpu / unit:.0f} LP units of {unit:.3f} s "
        f"= {cpu / unit / WINDOWS_PER_YEAR / summary['scenarios']:.2f} sweeps, {wall:.0f} s wall, "
        f"largest process {usage.ru_maxrss / 1024:.0f} MB, {summary['annual_cost_eur']['total']:,.2f} EUR, "
        f"gap {summary['gap']}, {summary['search']}",
        flush=True,
    )
    return cpu / unit


if __name__ == "__main__":
    arguments = parser(__doc__)
    arguments.add_argument("name", help="the run's name; results/NAME must not exist")
    own, rest = arguments.parse_known_args()
    measure(own.name, rest, own.windows)
