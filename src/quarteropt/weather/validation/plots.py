"""One figure that sets simulated weather beside the records."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from quarteropt.language import Language, language_of

_COLOURS = {"records": "#8c8c8c", "simulated": "#0072b2"}


def validation_figure(model: xr.Dataset, table: pd.DataFrame, code: str = "en") -> Figure:
    """Draw the table that `validate` returns, in the language of that code."""
    language, rows = language_of(code), table.set_index("key")
    _, figure = language.say, Figure(figsize=(12, 10), layout="constrained")
    panels = [axes for row in figure.subfigures(3, squeeze=False)[:, 0] for axes in row.subplots(1, 3)]
    for axes, (title, across, up, ticks) in zip(panels, _panels(language), strict=False):
        _pairs(language, axes, rows.loc[list(ticks)], list(ticks.values()))
        axes.set(title=title, xlabel=across, ylabel=up)

    names = {"radiation": _("Annual sum"), "volatility": _("Volatility"), "mars": "MARS", "mgrs": "MGRS"}
    statistics = {"mean": _("mean"), "q05": "5 %", "q95": "95 %"}
    labels = {f"{k}_{s}": f"{name}, {stat}" for k, name in names.items() for s, stat in statistics.items()}
    _deviations(language, panels[6], rows, labels, _("Radiation by year (Table A.1)"))
    labels = {
        "degree_days_mean": _("Degree days, mean"),
        "degree_days_sd": _("Degree days, spread"),
        "radiation_sd": _("Annual radiation, spread"),
        "monthly_radiation_sd": _("Monthly radiation, spread"),
        "monthly_temperature_sd": _("Monthly temperature, spread"),
        "frost_run_mean": _("Longest frost, mean"),
        "daily_range": _("Daily temperature range"),
    }
    _deviations(language, panels[7], rows, labels, _("Years and their spread"))
    ramps, station = rows[rows["topic"] == "ramps"], model.attrs.get("ramp_station")
    _pairs(
        language, panels[8], ramps, [language.amount(float(k.removeprefix("ramp_q"))) for k in ramps.index]
    )
    whose = _("(records of station {station})", station=station) if station else _("(no records)")
    panels[8].set_title(_("15-minute ramps") + "\n" + whose)
    panels[8].set(xlabel=_("Quantile in daylight (%)"), ylabel=_("Change of irradiance (W/m²)"))

    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    fitted = "first_year" in model.attrs
    period = f", {model.attrs['first_year']}-{model.attrs['last_year']}" if fitted else ""
    sides = (_("Records"), _("Simulated")) if fitted else (_("Given hours"), _("Scenarios"))
    handles = [Patch(color=colour, label=side) for colour, side in zip(_COLOURS.values(), sides, strict=True)]
    figure.legend(handles=handles, loc="outside upper right", ncols=2, frameon=False)
    title = _("Weather of {place}", place=language.noted(model.attrs["station_name"])) + period
    figure.suptitle(title, x=0.01, ha="left", parse_math=False)
    figure.supxlabel("; ".join(map(language.noted, model.attrs["credit"].split("; "))), fontsize="small")
    return figure


def _panels(language: Language) -> list[tuple[str, str, str, dict[str, str]]]:
    """Title, labels of both axes, and the table's keys with their ticks."""
    _ = language.say

    def months(topic: str) -> dict[str, str]:
        return {f"{topic}_{month:02d}": language.month(month, "narrow") for month in range(1, 13)}

    statistics = {"mean": _("mean"), "q05": "5 %"}
    spells = {f"coldest_{n}_{key}": f"{n}\n{word}" for n in (1, 3, 14) for key, word in statistics.items()}
    seasons = {"winter": _("winter"), "spring": _("spring"), "summer": _("summer"), "autumn": _("autumn")}
    return [
        (_("Radiation"), _("Month"), _("Mean irradiance (W/m²)"), months("radiation")),
        (_("Temperature"), _("Month"), _("Mean temperature (°C)"), months("temperature")),
        (_("Cloudiness"), _("Daily mean (oktas)"), _("Share of days (%)"),
         {f"okta_{n}": str(n) for n in range(9)}),
        (_("Persistence of cloudiness"), _("Lag (days)"), _("Correlation (-)"),
         {f"cloud_lag_{n}": str(n) for n in (1, 2, 5)}),
        (_("The year's coldest spell"), _("Length (days), and statistic over the years"),
         _("Mean temperature (°C)"), spells),
        (_("Sun and temperature"), _("Season"), _("Correlation of daily anomalies (-)"),
         {f"link_{key}": word for key, word in seasons.items()}),
    ]  # fmt: skip


def _pairs(language: Language, axes: Axes, rows: pd.DataFrame, ticks: list[str]) -> None:
    places = np.arange(len(rows))
    for offset, (column, colour) in zip((-0.2, 0.2), _COLOURS.items(), strict=True):
        axes.bar(places + offset, rows[column], 0.4, color=colour)
    axes.set_xticks(places, ticks)
    axes.set_xlim(-0.6, len(rows) - 0.4)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: language.amount(round(value, 9))))


def _deviations(
    language: Language, axes: Axes, rows: pd.DataFrame, labels: dict[str, str], title: str
) -> None:
    """Bars for the deviations that are known."""
    known = rows.loc[list(labels), "deviation"].dropna()
    bars = axes.barh([labels[key] for key in known.index], known, color=_COLOURS["simulated"])
    axes.bar_label(bars, fmt=lambda value: language.format_field(value, "+.1f"), padding=2, fontsize="small")
    reach = 1.5 * max([5, *known.abs()])
    axes.set(title=title, xlabel=language.say("Deviation from the records (%)"), xlim=(-reach, reach))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: language.amount(round(value, 9))))
    axes.invert_yaxis()
    axes.axvline(0, color="black", linewidth=0.6)
