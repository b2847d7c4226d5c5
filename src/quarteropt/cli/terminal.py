"""What a run prints: a line per iteration, and the answer at its end."""

from collections.abc import Iterator, Mapping
from typing import Any

from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.files import read_json
from quarteropt.report import parts, sentences
from quarteropt.report.blocks import cents, counted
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
    line = f"Iteration {state['iteration']:>2}  {sentences.PHASES.get(state['finished_phase'], 'start'):<8}"
    if state["best_design"] and (sizes := ", ".join(_open_sizes(state["best_design"], config))):
        line += f"  best {sizes}"
    if state["lacks_heat"]:
        line += "  lacks heat"
    else:
        figures = {"cost": state["cost_eur"], "bound": sentences.floored(state["lower_bound_eur"])}
        line += "".join(f"  {label} {eur:,.0f} EUR" for label, eur in figures.items() if eur is not None)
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
        yield f"{kind.short_name} {shown} {kind.amount_unit}"


def closing_text(layout: Layout, config: Config) -> str:
    paths = {name: layout.analysis(name) for name in ("compare", "fresh_scenarios")}
    results = {name: read_json(path) for name, path in paths.items() if path.exists()}
    summary = read_json(layout.summary)
    lines = answer_lines(summary, results, config)
    start = f", start with {layout.report}" if layout.report.exists() else ""
    return "\n".join(["", *lines, f"Results: {layout.root}{start}"])


def answer_lines(summary: Record, results: Mapping[str, Record], config: Config) -> Iterator[str]:
    yield f"The plant, for {sentences.operation_words(summary)}:"
    rows = [(part["name"], size, parts.origin(part)) for part, size in parts.listed(summary)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield from (f"  {name:<{widths[0]}}  {size:>{widths[1]}}  {origin}" for name, size, origin in rows)
    subsidy = f", of which the subsidy pays {eur:,.0f}" if (eur := summary.get("subsidy_eur")) else ""
    yield f"Investment: {summary['investment_eur']:,.0f} EUR{subsidy}"
    if (price := summary.get("heat_price_eur_per_kwh")) is not None:
        yield f"Heat price: {cents(price)}; CO2 of the heating: {summary['heating']['co2_t']:,.1f} t a year"
    yield from sentences.verdict(summary, config)
    yield from _cost_lines(summary)
    yield f"Peak from the grid: {summary['peak_grid_kw']:,.1f} kW"
    bounded = summary.get("risk", summary)
    if bounded["gap"] is not None:
        floor, gap = sentences.floored(bounded["lower_bound_eur"]), sentences.gap_words(bounded["gap"])
        yield f"Proven lower bound: {floor:,} EUR, gap: {gap}"
        yield from (
            f"  {sentence}" for sentence in sentences.bound_sentences(summary, config.time.window_days)
        )
    if "compare" in results:
        yield from sentences.offer_sentences(results["compare"])
    for shortage in summary["shortages"]:
        lead = "Note:" if shortage["excused"] else "UNMET HEAT in"
        yield f"{lead} {sentences.shortage_sentence(shortage, summary['scenarios'])}"
    if fresh := results.get("fresh_scenarios"):
        for shortage in fresh["shortages"]:
            sentence = sentences.shortage_sentence(shortage, len(fresh["scenarios"]))
            yield f"UNMET HEAT in further years, which the search never saw: {sentence}"
    yield from _notes(sentences.result_notes(summary), MOST_NOTES, "the result")
    yield from _notes(summary["rule_notes"], MOST_SIDE_NOTES, "planners' rules")
    yield from _notes(summary["input_notes"], MOST_SIDE_NOTES, "the inputs")


def _cost_lines(summary: Record) -> Iterator[str]:
    def error(half: float | None) -> str:
        return "" if half is None else f", sampling error {half:,.0f}"

    cost, pool, (mean, half) = summary["annual_cost_eur"], summary.get("pool"), sentences.yearly_cost(summary)
    items = ", ".join(f"{name} {eur:,.0f}" for name, eur in sentences.cost_items(summary).items())
    yield (
        f"Annual cost: {cost['total'] - cost['unmet_heat']:,.0f} EUR in {sentences.weather_years(summary)} "
        f"({items}){error(None if pool else half)}"
    )
    if pool:
        years = sentences.within(sentences.modelled_days(summary), f"the pool's {pool['years']:,} years")
        yield f"Mean of {years}: {mean:,.0f} EUR{error(half)}"
        yield (
            f"Heat is missing in {pool['years_with_unmet_heat']:,} of those; "
            f"the aim is at most one in {pool['cover_one_in']:,}"
        )
        yield from filter(None, [sentences.short_years_sentence(pool)])
    if risk := summary.get("risk"):
        yield f"Risk-weighted cost: {risk['objective_eur']:,.0f} EUR (CVaR {risk['cvar_eur']:,.0f})"


def _notes(notes: list[str], most: int, topic: str) -> Iterator[str]:
    shown = notes if len(notes) <= most + 1 else notes[:most]
    yield from (f"Note: {note}" for note in shown)
    if rest := len(notes) - len(shown):
        yield f"Note: summary.json and the report have {rest:,} more notes on {topic}."
