"""What reduction and screening change, and save, for the default quarter."""

import argparse
import time

from years import default_years

from quarteropt.config.load import vary
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study
from quarteropt.sizing.problem import cells_of


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--scenarios", type=int, default=30)
    config, years = default_years(options.parse_args().scenarios)
    for label, search in (("default", {}), ("unreduced", {"reduction_accuracy": 0, "screening": False})):
        evaluator, ledger = Evaluator(config, years), None
        # The stepwise search builds on the inverter's, as in a run.
        for operation in ("inverter", "stepwise"):
            evaluator.config = vary(config, {"heat_pump": {"operation": operation}, "search": search})
            study, started = Study.of(evaluator, ledger), time.process_time()
            state, ledger = study.search(), study.ledger
            print(
                f"{label}, {operation}: {cells_of(study.problem.subset('reduced')).sum()} windows, "
                f"units {state.best}, {state.cost:,.3f} EUR, {time.process_time() - started:.0f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()
