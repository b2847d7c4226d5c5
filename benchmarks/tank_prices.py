"""The paper's main finding across tank prices, on the two finished reproduction runs' own subproblems."""

from collections.abc import Iterator
from pathlib import Path

from reproduction import rewrite, table, tanks

from quarteropt.analysis import analyse
from quarteropt.analysis.studies import changed
from quarteropt.run.job import Job
from quarteropt.run.opening import open_search

DEARER_EUR_PER_LITRE = (1.45, 2.0)


def rows(name: str) -> Iterator[list[str]]:
    (settings,) = Path("results", name, "settings").glob("sizing-*.json")
    study = open_search(Job.of(settings))
    for price in (study.config.costs.tank_eur_per_litre, *DEARER_EUR_PER_LITRE):
        if price != study.config.costs.tank_eur_per_litre:
            study = changed(study, {"costs": {"tank_eur_per_litre": price}}).search(study.result.best)
        found = analyse("expected_value", study)
        row = [
            study.config.heat_pump.operation,
            f"{price:.2f}",
            tanks(found["optimum"]),
            tanks(found["design"]),
        ]
        row += [f"{found['design']['scenarios_with_unmet_heat']}", f"{found['vss_eur']:,.0f}"]
        print(*row, flush=True)
        yield row


if __name__ == "__main__":
    header = ["Pumps", "EUR a litre", "Stochastic design, kWh", "Expected-value design, kWh"]
    found = [*rows("reproduction-inverter"), *rows("reproduction")]
    rewrite({"tank prices": table([*header, "Its years with unmet heat", "VSS, EUR"], found)})
