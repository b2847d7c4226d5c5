"""Charts of the weather years: the results' spread over them, and their match with records and bills."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from quarteropt.language import Language
from quarteropt.report.charts.drawing import BLUE, GREY, RED, panels, svg


def histogram(language: Language, row: Mapping[str, Any], label: str) -> str:
    values = [value for value in row["values"] if value is not None]
    (axes,) = panels(language, f"{label} ({row['unit']})", language.say("Years (count)"), height=2.2)
    margin = 1e-6 * max(abs(row["mean"]), 1) if row["max"] > row["min"] else 0.5
    edges = np.linspace(row["min"] - margin, row["max"] + margin, min(len(values), 15) + 1)
    axes.hist(values, edges.tolist(), color=BLUE, edgecolor="white")
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    return svg(axes)


def by_month(language: Language, table: pd.DataFrame, topic: str, label: str) -> str:
    ticks = {f"{topic}_{month:02}": language.month(month) for month in range(1, 13)}
    return _pairs(language, table, ticks, language.say("Month"), label)


def cold_spells(language: Language, table: pd.DataFrame) -> str:
    ticks = {f"coldest_{days}_mean": str(days) for days in (1, 3, 14)}
    return _pairs(
        language, table, ticks, language.say("Length (days)"), language.say("Mean temperature (°C)")
    )


def bills(language: Language, fit: Mapping[str, Any]) -> str:
    """Each period's heat a day over its mean air temperature, so that periods of any length compare."""
    _, periods = language.say, pd.DataFrame(fit["periods"])
    (axes,) = panels(language, _("Mean air temperature (°C)"), _("Heat (kWh a day)"), height=2.5)
    size = 30 if len(periods) <= 60 else 6
    for own, column, label, style in (
        (periods[periods["used"]], "metered_kwh", _("metered"), {"marker": "o", "color": BLUE, "alpha": 0.7}),
        (periods, "fitted_kwh", _("fitted"), {"marker": "+", "color": "black"}),
        (periods[~periods["used"]], "metered_kwh", _("left out"), {"marker": "x", "color": RED}),
    ):
        if len(own):
            axes.scatter(own["air_c"], own[column] / own["days"], size, linewidths=1, label=label, **style)
    axes.set_ylim(bottom=0)
    return svg(axes)


def _pairs(language: Language, table: pd.DataFrame, ticks: dict[str, str], *labels: str) -> str:
    _, (axes,) = language.say, panels(language, *labels, height=2.5)
    places, own = np.arange(len(ticks)), table.set_index("key").loc[list(ticks)]
    axes.bar(places - 0.2, own["records"], 0.4, color=GREY, label=_("records"))
    axes.bar(places + 0.2, own["simulated"], 0.4, color=BLUE, label=_("simulated"))
    axes.set_xticks(places, list(ticks.values()), fontsize=9)
    return svg(axes)
