"""Rewrite the tables of docs/reproduction.md from the two finished reproduction runs."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "reproduction.md"
Result = dict[str, Any]


class Run:
    def __init__(self, name: str) -> None:
        self.folder = Path("results", name)
        self.summary = self.read("summary")
        self.indicators = {row["key"]: row for row in self.analysis("indicators")["indicators"]}

    def read(self, name: str) -> Result:
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))

    def analysis(self, name: str) -> Result:
        return self.read(f"analyses/{name}")

    def span(self, key: str, digits: int = 0) -> str:
        row = self.indicators[key]
        return "{:,.{d}f} ({:,.{d}f} to {:,.{d}f})".format(row["mean"], row["min"], row["max"], d=digits)

    def varied(self, name: str, *what: str) -> str:
        """How a sensitivity changes the cost, the PV or the tanks."""
        result = self.analysis("sensitivities")
        variation = next(v for v in result["variations"] if v["name"] == name)

        def value(design: Result, key: str) -> float:
            return next((t["kwh"] for t in design["tanks"] if t["use"] == key), None) or design.get(key, 0.0)

        return ", ".join(
            f"{100 * (value(variation, k) / value(result['optimum'], k) - 1):+.0f} %" for k in what
        )


def tanks(design: Result) -> str:
    return " / ".join(f"{tank['kwh']:.1f}" for tank in design["tanks"])


def own_optima(run: Run, tank: int) -> str:
    sizes = sorted(year["tanks"][tank]["kwh"] for year in run.analysis("scenario_optima")["scenarios"])
    return f"{sizes[len(sizes) // 2]:.1f} ({sizes[0]:.1f} to {sizes[-1]:.1f})"


def cost(run: Run) -> str:
    parts = run.summary["annual_cost_eur"]
    return f"{parts['total']:,.0f}; {100 * parts['capital'] / parts['total']:.0f} %"


def cold_years(run: Run) -> str:
    return "; ".join(
        f"{d['tanks'][0]['kwh']:.1f} ({d['scenarios_with_unmet_heat']})"
        for d in run.analysis("cold_years")["designs"]
    )


Row = tuple[str, str, str, Callable[[Run], str]]
COST, TANKS = "annual_cost_eur", ("space_heating", "hot_water")
# Quantity, the paper's figure for inverter and for stepwise pumps, and ours.
CALIBRATED: list[Row] = [
    ("PV yield, kWh", "56,914 to 62,500", "the same", lambda r: r.span("pv_yield")),
    ("Household electricity, kWh", "about 40,000", "the same", lambda r: r.span("household_electricity")),
    ("Heating electricity, kWh", "50,328 to 54,812", "see below", lambda r: r.span("heating_electricity")),
    ("Overall COP", "near 3.4", "near 3.4", lambda r: r.span("overall_cop", 2)),
    ("Space-heating tank, kWh", "18.6", "18.6", lambda r: f"{r.summary['tanks'][0]['kwh']:.1f}"),
]
CHECKS: list[Row] = [
    ("Hot-water tank, kWh", "65.1", "69.7", lambda r: f"{r.summary['tanks'][1]['kwh']:.1f}"),
    ("Expected annual cost, EUR; capital's share", "26,236; about half", "not given", cost),
    ("Annual cost by year, EUR", "25,344 to 27,501", "not given", lambda r: r.span("annual_cost")),
    (
        "Each year's own space-heating tank, kWh",
        "2.3 to 18.6",
        "mostly 15.1 to 16.3",
        lambda r: own_optima(r, 0),
    ),
    (
        "Each year's own hot-water tank, kWh",
        "60.4 to 69.7",
        "mostly 60.4 to 65.1",
        lambda r: own_optima(r, 1),
    ),
    (
        "Expected-value design, kWh",
        "2.3 / 69.7",
        "13.9 / 65.1",
        lambda r: tanks(r.analysis("expected_value")["design"]),
    ),
    ("VSS, EUR", "45,551", "3,684", lambda r: f"{r.analysis('expected_value')['vss_eur']:,.0f}"),
    (
        "EVPI",
        "below 1 %",
        "below 1 %",
        lambda r: f"{100 * r.analysis('scenario_optima')['evpi_share']:.2f} %",
    ),
    (
        "Three cold years' space-heating tanks, kWh (years with unmet heat)",
        "too small",
        "too small",
        cold_years,
    ),
    ("Peak grid load, kW", "38 to 54", "44 to 54", lambda r: r.span("peak_grid_load")),
    ("Self-consumption, %", "53 to 58", "the same", lambda r: r.span("self_consumption")),
    ("Actual autarky, %", "35 to 38", "the same", lambda r: r.span("actual_autarky")),
    ("Balanced autarky, %", "60 to 70", "the same", lambda r: r.span("balanced_autarky")),
    (
        "PV sized freely: PV, hot-water tank",
        "-35 %, -27 %",
        "-31 %, -13 %",
        lambda r: r.varied("PV sized freely", "pv_kwp", TANKS[1]),
    ),
    (
        "Interest 3 %: cost, hot-water tank",
        "about -10 %, +20 %",
        "the same",
        lambda r: r.varied("Interest 3 %", COST, TANKS[1]),
    ),
    (
        "Interest 10 %: cost, hot-water tank",
        "about +20 %, -30 %",
        "the same",
        lambda r: r.varied("Interest 10 %", COST, TANKS[1]),
    ),
    ("60-minute steps: both tanks", "smaller", "larger", lambda r: r.varied("60-minute steps", *TANKS)),
    (
        "120-minute steps: both tanks",
        "not given",
        "not given",
        lambda r: r.varied("120-minute steps", *TANKS),
    ),
    ("Proven gap", "0 %", "2 %", lambda r: f"{100 * r.summary['gap']:.2f} %"),
]


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *rows))


def beside_the_paper(rows: list[Row], inverter: Run, stepwise: Run) -> str:
    header = ["", "Inverter: paper", "Inverter: ours", "Stepwise: paper", "Stepwise: ours"]
    return table(header, [[name, one, ours(inverter), two, ours(stepwise)] for name, one, two, ours in rows])


def between_pumps(inverter: Run, stepwise: Run) -> str:
    def means(key: str) -> tuple[float, float]:
        return stepwise.indicators[key]["mean"], inverter.indicators[key]["mean"]

    extra = stepwise.analysis("inverter_design")["extra_cost_share"]
    more, less = means("heating_electricity")
    rows = [
        ["Extra heating electricity", "1,300 kWh", f"{more - less:,.0f} kWh"],
        *(
            [f"{name}, times the inverter's", paper, f"{means(key)[0] / means(key)[1]:.1f}"]
            for name, paper, key in (("Standing loss", "2", "storage_loss"), ("Ramp loss", "5", "ramp_loss"))
        ),
        ["Extra cost with the inverter's tanks", "below 1 %", f"{100 * extra:.2f} %"],
    ]
    return table(["Stepwise pumps", "Paper", "Ours"], rows)


def small_studies(run: Run) -> str:
    paper = {1: 8, 2: 8, 5: 7, 10: 7}
    rows = [
        [
            *(s["scenarios"], s["operation"], paper[s["scenarios"]] if s["operation"] == "stepwise" else ""),
            *(s["sahc_iterations"], f"{s['sahc_cost_eur']:,.2f}"),
            f"{s['exact_cost_eur']:,.2f}" if s["exact_method"] else "",
        ]
        for s in run.analysis("small_studies")["studies"]
    ]
    return table(
        ["Scenarios", "Pumps", "Iterations: paper", "Iterations: ours", "SAHC, EUR", "Exact, EUR"], rows
    )


def fresh(run: Run) -> str:
    result = run.analysis("fresh_scenarios")
    rows = [
        [name, f"{result[f'{key}_eur']:,.0f}", "{:,.0f} to {:,.0f}".format(*result[f"{key}_interval_eur"])]
        for name, key in (
            ("Annual cost, EUR", "annual_cost"),
            ("Without the penalty", "cost_without_penalty"),
        )
    ]
    low, high = result["unmet_share_interval"]
    rows.append(
        [
            "Years with unmet heat, %",
            f"{100 * result['unmet_share']:.0f}",
            f"{100 * low:.1f} to {100 * high:.1f}",
        ]
    )
    return table([f"{len(result['scenarios'])} fresh years, stepwise", "Mean", "95 % interval"], rows)


def nodes(run: Run) -> str:
    points = run.analysis("scaling")["points"]
    rows = [
        ["Wall time, s", *(f"{3600 * p['wall_hours']:,.0f}" for p in points)],
        ["Cost, cents", *(f"{100 * p['cost_eur']:.1f}" for p in points)],
    ]
    return table(["Nodes", *(str(p["nodes"]) for p in points)], rows)


def rewrite(tables: dict[str, str]) -> None:
    marked = re.compile(r"(<!-- table: ([a-z ]+) -->\n)(.*?)(?=<!-- end -->)", re.DOTALL)
    text = marked.sub(
        lambda found: found[1] + tables.get(found[2], found[3]), PAGE.read_text(encoding="utf-8")
    )
    PAGE.write_text(text, encoding="utf-8")


def main() -> None:
    inverter, stepwise = Run("reproduction-inverter"), Run("reproduction")
    tables = {
        "calibrated": beside_the_paper(CALIBRATED, inverter, stepwise),
        "checks": beside_the_paper(CHECKS, inverter, stepwise),
        "pumps": between_pumps(inverter, stepwise),
        "small studies": small_studies(stepwise),
        "nodes": nodes(stepwise),
        "fresh": fresh(stepwise),
    }
    rewrite(tables)


if __name__ == "__main__":
    main()
