"""The decomposed search beside the deterministic equivalent, for the default quarter with inverter pumps."""

import argparse
import resource
import time

from years import default_years

from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.study import Study


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--scenarios", type=int, default=1)
    options.add_argument("--days", type=int, default=365)
    arguments = options.parse_args()
    changes = {"heat_pump": {"operation": "inverter"}, "time": {"horizon_days": arguments.days}}
    config, years = default_years(arguments.scenarios, **changes)

    def searched() -> tuple:
        state = Study.of(config, years).search().result
        return state.best, state.cost

    # The leaner one goes first, since the peak of memory is the whole process's.
    for label, solve in (("search", searched), ("equivalent", lambda: solve_equivalent(config, years))):
        started = time.process_time()
        units, cost = solve()
        seconds, peak = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(f"{label}: units {units}, {cost:,.3f} EUR, {seconds:.0f} s, {peak / 1024:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
