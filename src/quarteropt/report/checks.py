"""The analyses that test the result and the method."""

from typing import Any

import numpy as np
from matplotlib.ticker import NullLocator

from quarteropt.axes import USES, use_name
from quarteropt.report.blocks import Charts, Section, Table, euros, percent, tank_name
from quarteropt.report.designs import bracket, cost_name
from quarteropt.report.drawing import BLUE, chart, panels
from quarteropt.report.sentences import shortage_sentence

Result = dict[str, Any]


def fresh_scenarios(result: Result) -> Section:
    title, years = "Does it hold in other years?", result["scenarios"]
    if not years:
        return Section("fresh", title, ["Given years leave no way to simulate further ones."])
    text = (
        f"The chosen design was run in {len(years)} further years that the search never saw. It costs "
        f"{euros(result['annual_cost_eur'])} a year there, and heat is missing in "
        f"{result['scenarios_with_unmet_heat'] or 'none'} of them. More years (analyses.fresh_scenarios) "
        "narrow the intervals."
    )
    if result["scenarios_with_unmet_heat"]:
        text += (
            " To guard against such years, size for more of them (scenarios.count) or add heating elements."
        )
    rows = [
        [label, result[f"{key}_eur"], *result[f"{key}_interval_eur"]]
        for label, key in (
            ("Annual cost (EUR)", "annual_cost"),
            ("Without penalty (EUR)", "cost_without_penalty"),
        )
    ]
    shares = (result["unmet_share"], *result["unmet_share_interval"])
    rows.append(["Years with unmet heat (%)", *(100 * share for share in shares)])
    columns = ["Quantity", "Mean", "At least", "At most"]
    table = Table("fresh_scenarios", "Means and their 95 % confidence intervals", columns, rows)
    by_year = [[year[key] for key in ("scenario", "annual_cost_eur", "unmet_kwh")] for year in years]
    columns = ["Scenario", "Annual cost (EUR)", "Unmet heat (kWh)"]
    each = Table("fresh_scenarios_by_year", "Each further year", columns, by_year, shown=False)
    shortages = [shortage_sentence(shortage, len(years)) for shortage in result["shortages"]]
    return Section("fresh", title, [text, *shortages, table, each])


def scenario_optima(result: Result) -> Section:
    years = result["scenarios"]
    text = (
        f"With tanks sized anew for each year, knowing its weather, the {cost_name(result)} would be "
        f"{euros(result['evpi_eur'])} a year ({percent(result['evpi_share'])}) lower. This is the expected "
        f"value of perfect information (EVPI).{bracket(result['evpi_bracket_eur'])}"
    )
    totals = [[sum(t["litres"] for t in year["tanks"] if t["use"] == use) for use in USES] for year in years]
    points, counts = np.unique(totals, axis=0, return_counts=True)
    (axes,) = panels(*(f"All {use_name(use)} tanks (litres)" for use in USES))
    axes.scatter(points[:, 0], points[:, 1], s=30 * counts, color=BLUE, alpha=0.6, linewidths=0)
    axes.margins(0.15)
    figure = chart("Each year's own optimum; a larger dot stands for more years", axes)
    columns = ["Scenario", "Annual cost (EUR)", *(f"{tank_name(t)} (litres)" for t in years[0]["tanks"])]
    rows = [[y["scenario"], y["annual_cost_eur"], *(t["litres"] for t in y["tanks"])] for y in years]
    table = Table("scenario_optima", "Each year's own optimum", columns, rows, folded=True)
    return Section("foresight", "What would foresight be worth?", [text, Charts([figure]), table])


def small_studies(result: Result) -> Section:
    text = (
        "Plain hill climbing (SAHC) can stop at a local optimum. On a few days of winter and summer its "
        "result can be set beside an exact one, where the study is small enough. Costs are scaled to a year."
    )
    columns = {
        "groups": "Groups",
        "scenarios": "Years",
        "operation": "Pumps",
        "sahc_iterations": "SAHC iterations",
        "sahc_cost_eur": "SAHC (EUR)",
        "exact_cost_eur": "Exact (EUR)",
        "exact_method": "Exact by",
        "lower_bound_eur": "Lower bound (EUR)",
    }
    rows = [[study.get(key) for key in columns] for study in result["studies"]]
    table = Table("small_studies", "Hill climbing beside exact results", list(columns.values()), rows)
    return Section("small-studies", "Does hill climbing find the optimum?", [text, table])


def scaling(result: Result) -> Section:
    text = (
        f"The search's {result['jobs']} jobs, replayed from their logged solving times on nodes of one core. "
        "An iteration waits for all jobs of the one before. Start-up and queueing are left out."
    )
    keys = ("nodes", "wall_hours", "cost_eur", "cost_by_started_hour_eur")
    values = np.array([[point[key] for key in keys] for point in result["points"]]) * [1, 60, 100, 100]
    stack = panels("Nodes (count)", "Wall time (minutes)", "Cost (euro cents)", height=1.8)
    for axes, column in zip(stack, values.T[1:], strict=False):
        axes.semilogx(values[:, 0], column, "o-", color=BLUE)
        axes.set_ylim(bottom=0)
    stack[0].set_xticks(values[:, 0], [f"{nodes:g}" for nodes in values[:, 0]])
    stack[0].xaxis.set_minor_locator(NullLocator())
    columns = ["Nodes", "Wall time (minutes)", "Cost (euro cents)", "By the started hour (euro cents)"]
    table = Table("scaling", "Wall time and cost", columns, values.tolist(), folded=True)
    figure = chart("Wall time and cost against the number of nodes", stack[0])
    return Section("scaling", "Would more computers help?", [text, Charts([figure]), table])
