"""What reduction and screening change, and save, for the default quarter."""

import argparse
import time

from years import default_years

from quarteropt.config.load import vary
from quarteropt.sizing.problem import cells_of
from quarteropt.sizing.study import Study


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--scenarios", type=int, default=30)
    config, years = default_years(options.parse_args().scenarios)
    for label, search in (("default", {}), ("unreduced", {"reduction_accuracy": 0, "screening": False})):
        study, started = Study.of(vary(config, {"search": search}), years), time.process_time()
        state = study.search().result
        print(
            f"{label}: {cells_of(study.problem.reduction.reduced).sum()} windows, "
            f"units {state.best}, {state.cost:,.3f} EUR, {time.process_time() - started:.0f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
