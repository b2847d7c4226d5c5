"""How the results spread over the weather years, and how well those years match the records."""

import calendar
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from quarteropt.analysis.indicators import QUANTILES
from quarteropt.report.blocks import Block, Chapter, Chart, Charts, Listing, counted
from quarteropt.report.drawing import BLUE, GREY, chart, panels

CHARTED = {
    "annual_cost": "Annual cost",
    "heating_electricity": "Heating electricity",
    "self_consumption": "PV used in the quarter",
    "peak_grid_load": "Peak grid load",
}


def spread(result: dict[str, Any], years: str) -> Chapter:
    by_key = {row["key"]: row for row in result["indicators"]}
    # The paper's annual cost holds the penalty for unmet heat, which has its own row in kWh.
    by_key["annual_cost"] = by_key.pop("cost_without_penalty", by_key["annual_cost"]) | {
        "key": "annual_cost",
        "label": "Annual cost",
    }
    rows = list(by_key.values())
    charts = [_histogram(row) for row in rows if row["key"] in CHARTED and len(row["values"]) > 1]
    columns = ["Per year", "Unit", "Mean", "Least", "Lower quartile", "Median", "Upper quartile", "Most"]
    figures = [[row["label"], row["unit"], *(row[key] for key in ("mean", *QUANTILES))] for row in rows]
    by_year = [[n, *values] for n, values in enumerate(zip(*(row["values"] for row in rows), strict=True), 1)]
    labels = ["Scenario", *(f"{row['label']} ({row['unit']})" for row in rows)]
    blocks: list[Block] = [
        Charts(charts) if charts else "One scenario shows no spread.",
        Listing("indicators", f"The chosen design in {years}", columns, figures),
        Listing("indicators_by_year", "Each year's figures", labels, by_year, shown=False),
    ]
    return Chapter("years", "How much do the years differ?", blocks)


def _histogram(row: dict[str, Any]) -> Chart:
    values = [value for value in row["values"] if value is not None]
    (axes,) = panels(f"{CHARTED[row['key']]} ({row['unit']})", "Years (count)", height=2.2)
    margin = 1e-6 * max(abs(row["mean"]), 1) if row["max"] > row["min"] else 0.5
    edges = np.linspace(row["min"] - margin, row["max"] + margin, min(len(values), 15) + 1)
    axes.hist(values, edges.tolist(), color=BLUE, edgecolor="white")
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    return chart(row["label"], axes)


def weather(table: pd.DataFrame, model: Mapping[str, Any], years: int) -> Chapter:
    """`model` holds the attributes of the weather model."""
    if "first_year" in model:
        text = (
            f"The weather is simulated from the data of {model['station_name']}, {model['first_year']} to "
            f"{model['last_year']}. Here {counted(years, 'scenario')} and those data stand side by side. The "
            "fewer the years, the more they deviate by chance, above all in their extremes and their spread."
        )
    else:
        text = f"The weather is given, for {counted(years, 'year')}. Here it stands beside its files' values."
    rows = table.set_index("key")
    months = {f"{month:02}": calendar.month_abbr[month] for month in range(1, 13)}
    spells = {f"{days}_mean": str(days) for days in (1, 3, 14)}
    charts = [
        _pairs("Sunshine", rows, "radiation", months, "Month", "Mean irradiance (W/m²)"),
        _pairs("Temperature", rows, "temperature", months, "Month", "Mean temperature (°C)"),
        _pairs("A year's coldest spell", rows, "coldest", spells, "Length (days)", "Mean temperature (°C)"),
    ]
    columns = ["indicator", "unit", "records", "simulated", "deviation", "deviation_unit"]
    labels = [column.replace("_", " ").capitalize() for column in columns]
    figures = Listing(
        "weather", "All weather indicators", labels, table[columns].values.tolist(), folded=True
    )
    return Chapter("weather", "Is the weather realistic?", [text, Charts(charts), figures])


def _pairs(caption: str, rows: pd.DataFrame, topic: str, ticks: dict[str, str], *labels: str) -> Chart:
    (axes,) = panels(*labels, height=2.5)
    places, own = np.arange(len(ticks)), rows.loc[[f"{topic}_{key}" for key in ticks]]
    for offset, column, colour in ((-0.2, "records", GREY), (0.2, "simulated", BLUE)):
        axes.bar(places + offset, own[column], 0.4, color=colour, label=column)
    axes.set_xticks(places, list(ticks.values()), fontsize=9)
    return chart(caption, axes)
