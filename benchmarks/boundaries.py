"""The error of fixed levels between windows: the default quarter's inverter LP, cut and as a whole year."""

import argparse

from years import default_years

from quarteropt.config.load import vary
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--scenarios", type=int, default=3)
    config, years = default_years(options.parse_args().scenarios, heat_pump={"operation": "inverter"})
    study = Study.of(Evaluator(config, years))
    sizes = study.best_sizes(study.search())
    uncut = Study.of(Evaluator(vary(config, {"time": {"window_days": 365}}), years))
    pairs = zip(study.annual_costs(sizes), uncut.annual_costs(sizes), strict=True)
    for number, (cut, whole) in enumerate(pairs, 1):
        print(f"Scenario {number}: {cut:,.2f} EUR in windows, {whole:,.2f} whole, {cut / whole - 1:+.3%}")


if __name__ == "__main__":
    main()
