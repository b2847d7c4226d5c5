"""What a run prints: a line per iteration, and the answer at its end."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.files import read_json
from quarteropt.report import figures, parts
from quarteropt.report.blocks import counted
from quarteropt.report.wording import words_in
from quarteropt.run.layout import Layout

Record = Mapping[str, Any]
# More would push the answer off the screen. The result files have them all.
MOST_GROUPS, MOST_NOTES, MOST_SIDE_NOTES = 4, 8, 2


def progress_line(state: Record, config: Config) -> str:
    """Within an iteration, only the long run through the pool gets a line. No penalty is shown as a cost."""
    following = state["next"]
    if state["iteration"] and not state["finished_phase"]:
        counting = following and following.get("years", 0) > config.scenario_count
        return f"{'':14}running the whole quarter in {following['years']:,} years" if counting else ""
    line = f"Iteration {state['iteration']:>2}  {words_in('en').phase(state['finished_phase']):<8}"
    # Once the plants are chosen, the bound's rounds leave them as they are.
    settled = config.leaves_local_optima and state["finished_phase"] in ("pilot", "bound", "exact")
    if (
        state["best_design"]
        and not settled
        and (sizes := ", ".join(_open_sizes(state["best_design"], config)))
    ):
        line += f"  best {sizes}"
    if state["lacks_heat"]:
        line += "  lacks heat"
    else:
        shown = {"cost": state["cost_eur"], "bound": figures.floored(state["lower_bound_eur"])}
        line += "".join(f"  {label} {eur:,.0f} EUR" for label, eur in shown.items() if eur is not None)
    if not following:
        return f"{line}  done"
    if "plants" in following:
        return f"{line}  next: the candidates of {counted(following['plants'], 'plant')}"
    what = (following["years"], "year") if "years" in following else (state["subproblems"], "subproblem")
    return f"{line}  next: {counted(*what)}"


def _open_sizes(design: Record, config: Config) -> Iterator[str]:
    """Kind by kind: a group's uses stand between slashes."""
    pairs = list(zip((a for a in axes_of(config) if a.choice.present), parts.sizes(design), strict=True))
    for kind in dict.fromkeys(axis.kind for axis, _ in pairs if axis.free):
        groups: dict[int | None, list[str]] = {}
        for axis, size in pairs:
            if axis.kind is kind:
                groups.setdefault(axis.group, []).append(f"{axis.amount(size):.10g}")
        amounts = ["/".join(uses) for uses in groups.values()]
        shown = " ".join(amounts[:MOST_GROUPS]) + " ..." * (len(amounts) > MOST_GROUPS)
        units = dict.fromkeys(axis.unit for axis, _ in pairs if axis.kind is kind)
        yield f"{kind.short_name} {shown} {' or '.join(units)}"


def closing_text(layout: Layout, config: Config) -> str:
    paths = {name: layout.analysis(name) for name in ("compare", "fresh_scenarios")}
    results = {name: read_json(path) for name, path in paths.items() if path.exists()}
    summary = read_json(layout.summary)
    lines = answer_lines(summary, results, config)
    start = f", start with {layout.report}" if layout.report.exists() else ""
    return "\n".join(["", *lines, f"Results: {layout.root}{start}"])


def answer_lines(summary: Record, results: Mapping[str, Record], config: Config) -> Iterator[str]:
    words, controller = words_in("en"), summary["controller"]
    how = "perfect foresight" if controller == "foresight" else f"the {controller} controller"
    yield f"The plant, for {summary['operation']} pumps under {how}:"
    yield from _aligned([(p["name"], words.size(p), parts.origin(p)) for p in parts.bought(summary)], "<><")
    yield from (f"  {words.borefield(field)}" for field in summary.get("borefields", []))
    subsidy = f", of which the subsidy pays {eur:,.0f}" if (eur := summary.get("subsidy_eur")) else ""
    yield f"Investment: {summary['investment_eur']:,.0f} EUR{subsidy}"
    if (price := summary.get("heat_price_eur_per_kwh")) is not None:
        co2_t = summary["heating"]["co2_t"]
        yield f"Heat price: {100 * price:.1f} ct/kWh; CO2 of the heating: {co2_t:,.1f} t a year"
    yield from _building_lines(summary)
    verdict = words.lines("verdict", summary, config)
    yield from (*verdict[:1], *(f"  {line}" for line in words.lines("by_future", summary)), *verdict[1:])
    yield from _cost_lines(summary)
    yield f"Peak from the grid: {summary['peak_grid_kw']:,.1f} kW"
    bounded = summary.get("risk", summary)
    if bounded["gap"] is not None:
        floor = figures.floored(bounded["lower_bound_eur"])
        yield f"Proven lower bound: {floor:,} EUR, gap: {words.gap(bounded['gap'])}"
        yield from (f"  {line}" for line in words.lines("bound", summary, config.time.window_days))
    if offers := results.get("compare"):
        yield from (words.rival(offer["name"], offer, offers["optimum"]) for offer in offers["offers"])
        yield from offers["notes"]
    for shortage in summary["shortages"]:
        lead = "Note:" if shortage["excused"] else "UNMET HEAT in"
        yield f"{lead} {words.shortage(shortage, summary['scenarios'])} {words.remedy(shortage)}"
    if fresh := results.get("fresh_scenarios"):
        for shortage in fresh["shortages"]:
            told = f"{words.shortage(shortage, len(fresh['scenarios']))} {words.remedy(shortage)}"
            yield f"UNMET HEAT in further years, which the search never saw: {told}"
    yield from _notes(words.lines("result_notes", summary), MOST_NOTES, "the result")
    yield from _notes(summary["rule_notes"], MOST_SIDE_NOTES, "planners' rules")
    yield from _notes(summary["input_notes"], MOST_SIDE_NOTES, "the inputs")


def _aligned(rows: Sequence[Sequence[str]], sides: str) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (f"  {cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        yield "".join(cells).rstrip()


def _building_lines(summary: Record) -> Iterator[str]:
    def shown(value: float | None, spec: str, factor: float = 1) -> str:
        return "-" if value is None else format(factor * value, spec)

    if len(groups := summary.get("groups", [])) > 1:
        rows = [
            (
                group["name"],
                shown(group["heat_price_eur_per_kwh"], ".1f", 100),
                shown(group["seasonal_performance_factor"], ".2f"),
                shown(group["saving_eur"] if figures.covers_demand(summary) else None, "z,.0f"),
                shown(group["years_with_unmet_heat"], ",.0f"),
            )
            for group in groups
        ]
        headings = ("Building", "Heat (ct/kWh)", "Performance factor", "Saving (EUR a year)", "Short years")
        yield from _aligned([headings, *rows], "<>>>>")


def _cost_lines(summary: Record) -> Iterator[str]:
    def error(half: float | None) -> str:
        return "" if half is None else f", sampling error {half:,.0f}"

    words, cost, pool = words_in("en"), summary["annual_cost_eur"], summary.get("pool")
    (mean, half), items = figures.yearly_cost(summary), figures.cost_items(summary)
    listed = ", ".join(f"{words.cost_item(key).lower()} {eur:,.0f}" for key, eur in items.items())
    yield (
        f"Annual cost: {cost['total'] - cost['unmet_heat']:,.0f} EUR in {words.weather_years(summary)} "
        f"({listed}){error(None if pool else half)}"
    )
    if pool:
        yield f"Mean of {words.pool_years(summary)}: {mean:,.0f} EUR{error(half)}"
        yield (
            f"Heat is missing in {pool['years_with_unmet_heat']:,} of those; "
            f"the promise is at most one in {pool['cover_one_in']:,}"
        )
        yield from words.lines("short_years", pool)
    yield from words.lines("ridden_out", summary)
    if risk := summary.get("risk"):
        yield f"Risk-weighted cost: {risk['objective_eur']:,.0f} EUR (CVaR {risk['cvar_eur']:,.0f})"


def _notes(notes: list[str], most: int, topic: str) -> Iterator[str]:
    shown = notes if len(notes) <= most + 1 else notes[:most]
    yield from (f"Note: {note}" for note in shown)
    if rest := len(notes) - len(shown):
        yield f"Note: summary.json and the report have {rest:,} more notes on {topic}."
