"""Charts of how the plant runs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from quarteropt.language import Language
from quarteropt.report.charts.drawing import BLUE, GREEN, GREY, ORANGE, RED, YELLOW, panels, svg


def _sources(language: Language) -> dict[str, tuple[str, str]]:
    """Each flow of heat, with its word and colour."""
    _ = language.say
    return {
        "pump_heat": (_("heat pumps"), "#6baed6"),
        "element_heat": (_("elements"), GREY),
        "boiler_heat": (_("boiler"), ORANGE),
        "unmet_heat": (_("missing"), RED),
    }


def monthly_heat(language: Language, months: Sequence[int], heat: Mapping[str, Sequence[float]]) -> str:
    (axes,) = panels(language, language.say("Month"), language.say("Heat (kWh)"))
    below = np.zeros(len(months))
    for name, kwh in heat.items():
        label, colour = _sources(language)[name]
        axes.bar(months, kwh, bottom=below, color=colour, label=label)
        below = below + kwh
    axes.set_xticks(months, list(map(language.month, months)), fontsize=9)
    axes.set_xlim(0.4, 12.6)
    return svg(axes)


def week(language: Language, steps: pd.DataFrame, days: int) -> str:
    _, hours = language.say, steps.resample("h").mean().dropna()
    day = (hours.index - hours.index[0]) / pd.Timedelta(days=1)
    labels = [_("Electricity (kW)"), _("Heat (kW)"), _("Stored (kWh)")]
    labels += [_("Grid price (ct/kWh)")] * int(np.ptp(steps["grid price (ct/kWh)"]) > 0)
    power, heat, stored, *price = panels(language, _("Time (days)"), *labels, height=1.9)
    if hours["PV (kW)"].any():
        power.fill_between(day, hours["PV (kW)"], color=YELLOW, linewidth=0, label=_("PV"))
    used = hours["households (kW)"] + hours["heating electricity (kW)"]
    power.plot(day, used, color="black", linewidth=0.9, label=_("consumption"))
    power.plot(day, hours["from the grid (kW)"], color=BLUE, linewidth=0.9, label=_("from the grid"))
    layers = {
        style: hours.get(f"{name.replace('_', ' ')} (kW)", 0 * used)
        for name, style in _sources(language).items()
    }
    if layers := {style: kw for style, kw in layers.items() if kw.any()}:
        words, colours = zip(*layers, strict=True)
        heat.stackplot(day, *layers.values(), labels=words, colors=colours)
    heat.plot(day, hours["heat demand (kW)"], color="black", linewidth=0.9, label=_("demand"))
    for column, label, colour in (
        ("space heating (kWh)", _("space heating"), ORANGE),
        ("hot water (kWh)", _("hot water"), BLUE),
        ("building mass (kWh)", _("building mass"), GREY),
        ("battery (kWh)", _("battery"), GREEN),
    ):
        if column in hours:
            stored.plot(day, hours[column], color=colour, linewidth=1.1, label=label)
    for axes in price:
        axes.step(day, hours["grid price (ct/kWh)"], where="post", color="black", linewidth=0.9)
    power.set_xlim(0, days)
    return svg(power)
