"""One figure that sets simulated weather beside the records."""

import calendar

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

_COLOURS = {"records": "#8c8c8c", "simulated": "#0072b2"}
_SHORT_NAMES = {"radiation": "Annual sum", "volatility": "Volatility", "mars": "MARS", "mgrs": "MGRS"}
_STATISTICS = {"mean": "mean", "q05": "5 %", "q95": "95 %"}
_MONTHS = {f"{month:02d}": calendar.month_abbr[month][0] for month in range(1, 13)}

# Title, labels of both axes, and the table's keys with their ticks.
_PANELS: list[tuple[str, str, str, dict[str, str]]] = [
    ("Radiation", "Month", "Mean irradiance (W/m²)", {f"radiation_{m}": tick for m, tick in _MONTHS.items()}),
    (
        "Temperature",
        "Month",
        "Mean temperature (°C)",
        {f"temperature_{m}": tick for m, tick in _MONTHS.items()},
    ),
    ("Cloudiness", "Daily mean (oktas)", "Share of days (%)", {f"okta_{n}": str(n) for n in range(9)}),
    (
        "Persistence of cloudiness",
        "Lag (days)",
        "Correlation (-)",
        {f"cloud_lag_{n}": str(n) for n in (1, 2, 5)},
    ),
    (
        "The year's coldest spell",
        "Length (days), and statistic over the years",
        "Mean temperature (°C)",
        {f"coldest_{n}_{s}": f"{n}\n{_STATISTICS[s]}" for n in (1, 3, 14) for s in ("mean", "q05")},
    ),
    (
        "Sun and temperature",
        "Season",
        "Correlation of daily anomalies (-)",
        {f"link_{season}": season for season in ("winter", "spring", "summer", "autumn")},
    ),
]


def validation_figure(model: xr.Dataset, table: pd.DataFrame) -> Figure:
    """Draw the table that `validate` returns."""
    rows = table.set_index("key")
    figure = Figure(figsize=(12, 10), layout="constrained")
    panels = [axes for row in figure.subfigures(3, squeeze=False)[:, 0] for axes in row.subplots(1, 3)]
    for axes, (title, across, up, ticks) in zip(panels, _PANELS, strict=False):
        _pairs(axes, rows.loc[list(ticks)], list(ticks.values()))
        axes.set(title=title, xlabel=across, ylabel=up)

    labels = {
        f"{k}_{s}": f"{name}, {stat}" for k, name in _SHORT_NAMES.items() for s, stat in _STATISTICS.items()
    }
    _deviations(panels[6], rows, labels, "Radiation by year (Table A.1)")
    labels = {
        "degree_days_mean": "Degree days, mean",
        "degree_days_sd": "Degree days, spread",
        "radiation_sd": "Annual radiation, spread",
        "monthly_radiation_sd": "Monthly radiation, spread",
        "monthly_temperature_sd": "Monthly temperature, spread",
        "frost_run_mean": "Longest frost, mean",
        "daily_range": "Daily temperature range",
    }
    _deviations(panels[7], rows, labels, "Years and their spread")
    ramps = rows[rows["topic"] == "ramps"]
    _pairs(panels[8], ramps, [key.removeprefix("ramp_q") for key in ramps.index])
    station = model.attrs.get("ramp_station")
    title = "15-minute ramps\n" + (f"(records of station {station})" if station else "(no records)")
    panels[8].set(title=title, xlabel="Quantile in daylight (%)", ylabel="Change of irradiance (W/m²)")

    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    fitted = "first_year" in model.attrs
    period = f", {model.attrs['first_year']}-{model.attrs['last_year']}" if fitted else ""
    names = ("Records", "Simulated") if fitted else ("Given hours", "Scenarios")
    handles = [Patch(color=colour, label=name) for colour, name in zip(_COLOURS.values(), names, strict=True)]
    figure.legend(handles=handles, loc="outside upper right", ncols=2, frameon=False)
    figure.suptitle(f"Weather of {model.attrs['station_name']}{period}", x=0.01, ha="left", parse_math=False)
    figure.supxlabel(model.attrs["credit"], fontsize="small")
    return figure


def _pairs(axes: Axes, rows: pd.DataFrame, ticks: list[str]) -> None:
    places = np.arange(len(rows))
    for offset, (column, colour) in zip((-0.2, 0.2), _COLOURS.items(), strict=True):
        axes.bar(places + offset, rows[column], 0.4, color=colour)
    axes.set_xticks(places, ticks)
    axes.set_xlim(-0.6, len(rows) - 0.4)
    axes.axhline(0, color="black", linewidth=0.6)


def _deviations(axes: Axes, rows: pd.DataFrame, labels: dict[str, str], title: str) -> None:
    """Bars for the deviations that are known."""
    known = rows.loc[list(labels), "deviation"].dropna()
    bars = axes.barh([labels[key] for key in known.index], known, color=_COLOURS["simulated"])
    axes.bar_label(bars, fmt="%+.1f", padding=2, fontsize="small")
    reach = 1.5 * max([5, *known.abs()])
    axes.set(title=title, xlabel="Deviation from the records (%)", xlim=(-reach, reach))
    axes.invert_yaxis()
    axes.axvline(0, color="black", linewidth=0.6)
