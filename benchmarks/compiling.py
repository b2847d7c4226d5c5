"""How long a fresh install's first starter waits for the compiler on two cores.

Each solver is compiled into an empty cache, as its job does it. CPU times count, so other work on the machine
matters little. With --against, an earlier version compiles meanwhile, and the result is also a ratio.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from quarteropt.config.load import load_config
from quarteropt.dispatch.warm_up import needed

SOURCE = Path(__file__).resolve().parents[1] / "src"
JOB = """
import gc, sys, time
gc.set_threshold(50_000)
from quarteropt.dispatch.warm_up import warm_up
warm_up(*sys.argv[1:])
print(time.process_time())
"""


def cpu_seconds(source: Path, *solver: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(source)}
        return float(subprocess.check_output([sys.executable, "-P", "-c", JOB, *solver], env=environment))


def on_two_cores(jobs: list[float]) -> float:
    """Each job takes the core that is free first."""
    cores = [0.0, 0.0]
    for seconds in jobs:
        cores[cores.index(min(cores))] += seconds
    return max(cores)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--against", type=Path, help="a checkout of a version that compiled in one job")
    earlier = options.parse_args().against
    solvers = needed(load_config([SOURCE / "quarteropt/config/starter.yaml"]))
    with ThreadPoolExecutor() as beside:
        before = beside.submit(cpu_seconds, earlier / "src") if earlier else None
        times = {solver: cpu_seconds(SOURCE, solver) for solver in solvers}
    for solver, seconds in times.items():
        print(f"{solver}: {seconds:.0f} s of CPU")
    # The workflow starts them in this order.
    waited = on_two_cores(list(times.values()))
    print(f"On two cores: {waited:.0f} s")
    if before:
        print(f"That is {waited / before.result():.2f} of the earlier {before.result():.0f} s")


if __name__ == "__main__":
    main()
