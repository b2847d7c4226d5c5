"""The brine worked out again from what the chosen plant draws, beside what its field was sized for."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.notes import note
from quarteropt.profiles.ground.field import STORE_LOSS, SizedField

# Beyond this share of the heat that was assumed, the pumps give clearly more or less.
CLEARLY = 0.1

# A year's demand, and its pumps' heat and electricity, each in kWh by plant and step.
PumpYear = tuple[np.ndarray, np.ndarray, np.ndarray]


def reviewed_fields(
    fields: dict[int, SizedField], config: Config, years: Iterable[PumpYear]
) -> tuple[list[dict[str, Any]], list[str]]:
    """The entries of `borefields` in `summary.json`, and notes. The electricity is as metered."""
    if not fields:
        return [], []
    days = config.time.horizon_days
    daily = ([kwh.reshape(*kwh.shape[:-1], days, -1).sum(axis=-1) for kwh in year] for year in years)
    demand, heat, electricity = map(np.array, zip(*daily, strict=True))
    records, notes = [], list[str]()
    for g, field in fields.items():
        pumping = network.pumping if (network := config.network_of(g)) else 0
        drawn = (1 + pumping) * heat[:, g] - electricity[:, g]
        served = demand[:, g] - field.base.unserved_kwh[_horizon(config)]
        assumed = np.clip(served, 0, field.base.most_kwh).sum()
        # The field's share is of a mean year, so the plant's is brought to that too.
        ratio = float(heat[:, g].sum() / assumed) if assumed else 1.0
        records.append(
            {
                "group": config.plants[g].name,
                "length_m": field.length_m,
                "holes": field.holes,
                "depth_m": field.length_m / field.holes,
                "sized": field.settings.length_m is None,
                "heat_share": field.base.share,
                "drawn_share": field.base.share * ratio,
                "min_brine_c": field.settings.min_brine_c,
                "design_brine_c": field.design_c,
                "lowest_brine_c": float(brine_again_c(field, config, drawn, ratio).min()),
            }
        )
        notes += _notes(records[-1], f"{config.key_of(g)}.borefield")
    return records, notes


def brine_again_c(field: SizedField, config: Config, drawn_kwh: np.ndarray, ratio: float) -> np.ndarray:
    """By scenario and day of the horizon, each scenario as the last year after years like their mean.

    Days beyond the horizon draw `ratio` times what the field was sized for, without its allowance for losses.
    """
    horizon = _horizon(config)
    years = np.tile(field.usual_kwh * ratio / (1 + STORE_LOSS), (len(drawn_kwh), 1))
    years[:, horizon] = drawn_kwh
    resting_c = field.response.resting_c(years.mean(axis=0))
    return np.array([resting_c - field.response.cooling_k(year) for year in years])[:, horizon]


def _horizon(config: Config) -> slice:
    return slice(config.time.first_day - 1, config.time.first_day - 1 + config.time.horizon_days)


def _notes(record: dict[str, Any], key: str) -> Iterator[str]:
    name, assumed, given = record["group"], 100 * record["heat_share"], 100 * record["drawn_share"]
    if given > (1 + CLEARLY) * assumed:
        yield note(
            "{name}: the boreholes are reckoned for {assumed:.0f} % of the heat, but the pumps give "
            "{given:.0f} %, so the brine is colder than they were run with. Raise {key}.",
            name=name, assumed=assumed, given=given, key=f"{key}.heat_share",
        )  # fmt: skip
    elif given < (1 - CLEARLY) * assumed:
        yield note(
            "{name}: the boreholes are reckoned for {assumed:.0f} % of the heat, but the pumps give only "
            "{given:.0f} %, so the brine is warmer than they were run with. Lower {key}.",
            name=name, assumed=assumed, given=given, key=f"{key}.heat_share",
        )  # fmt: skip
    if round(record["lowest_brine_c"], 1) < record["min_brine_c"]:
        yield note(
            "{name}: with what the chosen plant draws, the brine falls to {brine:.1f} C in the hardest "
            "scenario, below its limit of {limit:g} C. Set {key} above {length:,.0f} m.",
            name=name, brine=record["lowest_brine_c"], limit=record["min_brine_c"], key=f"{key}.length_m",
            length=record["length_m"],
        )  # fmt: skip
