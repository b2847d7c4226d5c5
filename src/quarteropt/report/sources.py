"""Where each month's heat comes from."""

import calendar
from collections.abc import Mapping
from typing import Any

import numpy as np

from quarteropt.report.blocks import Chapter, Charts, Listing, percent
from quarteropt.report.drawing import SOURCES, chart, panels
from quarteropt.report.sentences import weather_years


def heat_sources(monthly: Mapping[str, Any], summary: Mapping[str, Any]) -> Chapter:
    """`monthly` has the months' numbers, and the kWh of each flow of heat in them."""
    title, months = "Where does the heat come from?", monthly["months"]
    heat = {name: np.array(kwh) for name, kwh in monthly["kwh"].items() if sum(kwh) > 1e-6}
    if not (given := {name: kwh.sum() for name, kwh in heat.items() if name != "unmet_heat"}):
        return Chapter("sources", title, ["The plant gives no heat."])
    shares = [f"{_share(kwh / sum(given.values()))} from the {SOURCES[n][0]}" for n, kwh in given.items()]
    text = f"Of the plant's heat, {', '.join(shares[:-1])}{' and ' * (len(shares) > 1)}{shares[-1]}."
    text = text.replace(" from", " comes from", 1)
    if (factor := summary.get("seasonal_performance_factor")) is not None:
        text += (
            f" Each kWh of electricity gives {factor:.2f} kWh of heat, with any elements counted: that is "
            "the seasonal performance factor."
        )
    (axes,) = panels("Month", "Heat (kWh)")
    below = np.zeros(len(months))
    for name, kwh in heat.items():
        axes.bar(months, kwh, bottom=below, color=SOURCES[name][1], label=SOURCES[name][0])
        below = below + kwh
    axes.set_xticks(months, [calendar.month_abbr[month] for month in months], fontsize=9)
    axes.set_xlim(0.4, 12.6)
    caption = f"Each month's heat, as the mean of {weather_years(summary)}"
    rows = [[calendar.month_name[m], *(kwh[at] for kwh in heat.values())] for at, m in enumerate(months)]
    columns = ["Month", *(f"{SOURCES[name][0].capitalize()} (kWh)" for name in heat)]
    table = Listing("monthly_heat", "Each month's heat", columns, rows, folded=True)
    return Chapter("sources", title, [text, Charts([chart(caption, axes)]), table])


def _share(share: float) -> str:
    return (
        "under 0.1 %" if share < 0.001 else "over 99.9 %" if 0.999 < share < 1 else percent(round(share, 3))
    )
