"""The analyses that test the result and the method."""

from typing import Any

import numpy as np
from matplotlib.ticker import NullLocator

from quarteropt.axes import DAYS_PER_YEAR, USES, use_name
from quarteropt.config.schema import Config
from quarteropt.report.blocks import Chapter, Charts, Listing, counted, euros, percent
from quarteropt.report.designs import bracket, cost_name
from quarteropt.report.drawing import BLUE, chart, panels
from quarteropt.report.parts import telling
from quarteropt.report.sentences import bill, shortage_sentence, within

Result = dict[str, Any]


def fresh_scenarios(result: Result, config: Config) -> Chapter:
    title, years = "Does it hold in other years?", result["scenarios"]
    if not years:
        return Chapter("fresh", title, ["Given years leave no way to simulate further ones."])
    short = result["scenarios_with_unmet_heat"]
    days = config.time.horizon_days % DAYS_PER_YEAR
    text = (
        f"The chosen design was run in {within(days, counted(len(years), 'further year'))} that the search "
        f"never saw. It costs {euros(result['cost_without_penalty_eur'])} a year there, and heat is missing "
        f"in {short or 'none'} of them. More years (analyses.fresh_scenarios) narrow the intervals."
    )
    if short and config.scenarios.pool:
        text += (
            f" The aim allows one such year in {config.scenarios.cover_one_in:,} (scenarios.cover_one_in)."
        )
    elif short:
        text += " To size for rare cold, set scenarios.pool."
    rows = [
        [
            "Annual cost (EUR)",
            result["cost_without_penalty_eur"],
            *result["cost_without_penalty_interval_eur"],
        ]
    ]
    shares = (result["unmet_share"], *result["unmet_share_interval"])
    rows.append([f"{'Stretches' if days else 'Years'} with missing heat (%)", *(100 * own for own in shares)])
    columns = ["Quantity", "Mean", "At least", "At most"]
    table = Listing("fresh_scenarios", "Means and their 95 % confidence intervals", columns, rows)
    by_year = [[year["scenario"], bill(year), year["unmet_kwh"]] for year in years]
    columns = ["Scenario", "Annual cost (EUR)", "Unmet heat (kWh)"]
    each = Listing("fresh_scenarios_by_year", "Each further year", columns, by_year, shown=False)
    shortages = [shortage_sentence(shortage, len(years)) for shortage in result["shortages"]]
    return Chapter("fresh", title, [text, *shortages, table, each])


def scenario_optima(result: Result, config: Config) -> Chapter:
    years = result["scenarios"]
    text = (
        f"With the plant sized anew for each year, knowing its weather, the {cost_name(config)} would be "
        f"{euros(abs(result['evpi_eur']))} a year ({percent(abs(result['evpi_share']))}) "
        f"{'higher' if round(result['evpi_eur']) < 0 else 'lower'}. This is the expected value of perfect "
        f"information (EVPI).{bracket(result['evpi_bracket_eur'])}"
    )
    if any(year["scenarios_with_unmet_heat"] for year in years) or result.get("lacks_heat"):
        text += " It counts the penalty for missing heat, which nobody pays."
    if config.scenarios.pool:
        text += " It includes what the cover for the pool's rare cold costs, since a known year needs none."
    totals = [[sum(t["litres"] for t in year["tanks"] if t["use"] == use) for use in USES] for year in years]
    points, counts = np.unique(totals, axis=0, return_counts=True)
    (axes,) = panels(*(f"All {use_name(use)} tanks (litres)" for use in USES))
    axes.scatter(points[:, 0], points[:, 1], s=30 * counts, color=BLUE, alpha=0.6, linewidths=0)
    axes.margins(0.15)
    figure = chart("The tanks of each year's own optimum; a larger dot stands for more years", axes)
    amounts = telling(years)
    columns = ["Scenario", "Annual cost (EUR)", *amounts]
    rows = [
        [year["scenario"], bill(year), *(own[at] for own in amounts.values())]
        for at, year in enumerate(years)
    ]
    table = Listing("scenario_optima", "Each year's own optimum", columns, rows, folded=True)
    return Chapter("foresight", "What would knowing the year be worth?", [text, Charts([figure]), table])


def small_studies(result: Result, config: Config) -> Chapter:
    text = (
        "Plain hill climbing (SAHC) can stop at a local optimum. Here it runs on at most four days, as "
        "near to mid-January and mid-July as the horizon allows, with foresight and no pool. Where the "
        "study is small enough, an exact result stands beside it. An enumeration covers sizes up to about "
        "1.5 times SAHC's, each at the kernel's cost. Costs are scaled to a year."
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
    table = Listing("small_studies", "Hill climbing beside exact results", list(columns.values()), rows)
    return Chapter("small-studies", "Does hill climbing find the optimum?", [text, table])


def scaling(result: Result, config: Config) -> Chapter:
    text = (
        f"The search's jobs, {result['jobs']:,} in all, replayed from their logged solving times on nodes "
        "of one core. An iteration waits for all jobs of the one before. Start-up and queueing are left out."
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
    table = Listing("scaling", "Wall time and cost", columns, values.tolist(), folded=True)
    figure = chart("Wall time and cost against the number of nodes", stack[0])
    return Chapter("scaling", "Would more computers help?", [text, Charts([figure]), table])
