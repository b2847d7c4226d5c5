"""What a user should know about settings that are valid."""

from collections.abc import Iterator

import pandas as pd

from quarteropt import axes
from quarteropt.config.schema import Config


def cautions(config: Config) -> list[str]:
    """Both `check` and a run's results repeat these."""
    return [*_shortcuts(config), *_likely_slips(config)]


def _shortcuts(config: Config) -> Iterator[str]:
    time = config.time
    if time.horizon_days < axes.DAYS_PER_YEAR:
        first = pd.Timestamp(axes.YEAR, 1, 1) + pd.Timedelta(days=time.first_day - 1)
        yield (
            f"Only {time.horizon_days} of each year's days are modelled, from {first.day} {first:%B}. "
            "Their operating cost is scaled to a year, and the sizes suit those days alone."
        )
    if time.step_minutes > axes.WEATHER_STEP_MINUTES:
        note = f"Steps of {time.step_minutes} minutes hide short peaks, for which a small tank may lack heat."
        if config.heat_pump.operation == "stepwise":
            note += " The pumps also hold each load step that long, which makes small tanks look too dear."
        yield f"{note} Decide at 15 minutes."


def _likely_slips(config: Config) -> Iterator[str]:
    for index, roof in enumerate(config.pv.roofs):
        if config.site.latitude > 0 and roof.tilt_deg > 0 and not 45 < roof.azimuth_deg < 315:
            yield f"pv.roofs[{index}] faces north. South is azimuth_deg: 180."
    per_dwelling = config.pv.kwp / sum(group.dwellings for group in config.groups)
    if per_dwelling > 50:
        yield f"The PV has {per_dwelling:,.0f} kWp per dwelling. Is it given in Wp?"
    for group in config.groups:
        largest = max(group.pump.rated_kw, group.space_heating.element_kw, group.hot_water.element_kw)
        if largest > 100 * group.dwellings:
            yield f"{group.name} has a pump or element of {largest:,g} kW. Is it given in W?"


def offer_cautions(config: Config) -> Iterator[str]:
    """Offers are costed as typed, so they can beat the optimum with tanks that the search may not choose."""
    groups = {group.name: group for group in config.groups}
    for offer in config.compare:
        for name, tanks in offer.litres.items():
            for use, litres in tanks.items():
                circuit = getattr(groups[name], use)
                has = f"{offer.name} gives {name} {litres:,g} litres for {axes.use_name(use)}"
                if circuit.fixed_litres is None and litres > circuit.max_litres:
                    yield f"{has}, above its max_litres of {circuit.max_litres:,g}."
                elif circuit.fixed_litres not in (None, litres):
                    yield f"{has}, in place of its fixed_litres of {circuit.fixed_litres:,g}."
