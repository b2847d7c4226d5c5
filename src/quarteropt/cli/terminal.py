"""What a run prints: a line per iteration, and the answer at its end."""

from collections.abc import Mapping
from typing import Any

from quarteropt.axes import use_name
from quarteropt.files import read_json
from quarteropt.report.sentences import PHASES, offer_sentences, price_rule_sentences, shortage_sentence
from quarteropt.run.layout import Layout


def progress_line(state: Mapping[str, Any]) -> str:
    line = f"Iteration {state['iteration']:>2}  {PHASES.get(state['finished_phase'], 'start'):<8}"
    if design := state["best_design"]:
        litres = [f"{tank['litres']:g}" for tank in design["tanks"]]
        line += "  best " + " ".join(map("/".join, zip(litres[::2], litres[1::2], strict=True))) + " l"
        line += f" + {design['battery_kwh']:g} kWh battery" if design["battery_kwh"] else ""
    for label, key in (("cost", "cost_eur"), ("bound", "lower_bound_eur")):
        line += f"  {label} {state[key]:,.0f} EUR" if state[key] is not None else ""
    return line + (f"  next: {state['subproblems']:,} subproblems" if state["jobs"] else "  done")


def closing_text(layout: Layout) -> str:
    summary = read_json(layout.summary)
    width = max(len(tank["group"]) for tank in summary["tanks"])
    lines = ["", f"Tank sizes for {summary['operation']} pumps over {summary['scenarios']} weather years:"]
    for tank in summary["tanks"]:
        use = use_name(tank["use"])
        lines.append(
            f"  {tank['group']:<{width}}  {use:<13} {tank['litres']:>7,g} litres {tank['kwh']:7.1f} kWh"
        )
    lines.append(
        f"  PV {summary['pv_kwp']:g} kWp"
        + (f", battery {summary['battery_kwh']:g} kWh" if summary["battery_kwh"] else "")
    )
    cost = summary["annual_cost_eur"]
    lines.append(
        f"Annual cost: {cost['total']:,.0f} EUR (capital {cost['capital']:,.0f}, "
        f"energy {cost['energy']:,.0f}, unmet heat {cost['unmet_heat']:,.0f})"
    )
    bounded = summary.get("risk", summary)
    if "risk" in summary:
        lines.append(
            f"Risk-weighted cost: {bounded['objective_eur']:,.0f} EUR (CVaR {bounded['cvar_eur']:,.0f})"
        )
    if bounded["gap"] is not None:
        lines.append(
            f"Proven lower bound: {bounded['lower_bound_eur']:,.0f} EUR, "
            f"a gap of {100 * bounded['gap']:.2f} %"
        )
    if layout.analysis("compare").exists():
        lines += offer_sentences(read_json(layout.analysis("compare")))
    lines += [f"UNMET HEAT in {shortage_sentence(s, summary['scenarios'])}" for s in summary["shortages"]]
    if layout.analysis("fresh_scenarios").exists():
        fresh = read_json(layout.analysis("fresh_scenarios"))
        lines += [
            f"UNMET HEAT in further years, not sized for: {shortage_sentence(s, len(fresh['scenarios']))}"
            for s in fresh["shortages"]
        ]
    lines += [f"Note: {note}" for note in (*summary["notes"], *price_rule_sentences(summary))]
    lines.append(
        f"Results: {layout.root}" + (f", start with {layout.report}" if layout.report.exists() else "")
    )
    return "\n".join(lines)
