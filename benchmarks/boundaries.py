"""The error of fixed levels between windows: the default quarter's inverter LP, cut and as a whole year."""

import argparse

from years import default_years

from quarteropt.config.load import vary
from quarteropt.sizing.study import Study


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--scenarios", type=int, default=3)
    config, years = default_years(options.parse_args().scenarios, heat_pump={"operation": "inverter"})
    study = Study.of(config, years).search()
    uncut = Study.of(vary(config, {"time": {"window_days": 365}}), years)
    pairs = zip(study.annual_costs(study.design), uncut.annual_costs(study.design), strict=True)
    for number, (cut, whole) in enumerate(pairs, 1):
        print(f"Scenario {number}: {cut:,.2f} EUR in windows, {whole:,.2f} whole, {cut / whole - 1:+.3%}")


if __name__ == "__main__":
    main()
