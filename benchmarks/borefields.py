"""Hold a borefield's length against ASHRAE's three pulses, on a finite line source that is worked out here.

The second method shares only the holes' places and the daily demand with the product.
A second table gives the typical pumps' performance factors in a small house.
"""

import argparse
import math

import numpy as np
import xarray as xr
from scipy.optimize import brentq
from scipy.special import erf

from quarteropt.config.ground import Borefield
from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.demand import DemandModel
from quarteropt.profiles.ground.field import STORE_LOSS
from quarteropt.profiles.ground.response import BURIED_M, RADIUS_M, grid_m
from quarteropt.profiles.loads import daily_kwh
from quarteropt.profiles.years import ProfileMaker, reference_climate
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model

COP, SEGMENTS = 4, 6
# The rooms' and the hot water's kWh a year, and the field's settings.
CASES: dict[str, tuple[float, float, dict]] = {
    "A house": (12_000, 3_000, {}),
    "A block": (80_000, 20_000, {}),
    "A block on clay, for 25 years": (80_000, 20_000, {"conductivity_w_per_m_k": 1.5, "lifetime_years": 25}),
    "A quarter on rock, 200 m deep and 10 m apart": (
        400_000, 100_000, {"conductivity_w_per_m_k": 3, "max_depth_m": 200, "spacing_m": 10}
    ),
    "A quarter": (400_000, 100_000, {}),
}  # fmt: skip


def config_of(rooms_kwh: float, water_kwh: float, borefield: dict) -> Config:
    """With one COP throughout, both methods draw the same."""
    rows = [{"flow_c": flow, "cop": [COP] * 2} for flow in (35, 65)]
    pump = {"source": "ground", "table": {"brine_c": [-10, 20], "heat_kw": [50, 50], "flows": rows}}
    group = {"name": "A", "dwellings": max(int(water_kwh / 1000), 1), "pump": pump, "borefield": borefield}
    group |= {"space_heating_kwh": rooms_kwh, "hot_water_kwh": water_kwh}
    return load_config([], {"groups": [group], "demand": {"space_heating_model": "degree_days"}})


def line_sources(
    distances_m: np.ndarray, edges_m: np.ndarray, diffusivity: float, seconds: float
) -> np.ndarray:
    """By distance, a segment's mean answer to each segment of another hole, with its mirror image."""
    s = np.geomspace((4 * diffusivity * seconds) ** -0.5, 6 / RADIUS_M, 400)

    def twice_integrated(x: np.ndarray) -> np.ndarray:
        x = x[..., None] * s
        return x * erf(x) + np.expm1(-x * x) / math.sqrt(math.pi)

    ends = twice_integrated(edges_m[:, None] - edges_m) + twice_integrated(edges_m[:, None] + edges_m)
    pairs = -np.diff(np.diff(ends, axis=0), axis=1) / (2 * np.diff(edges_m)[:, None, None] * s)
    return np.trapezoid(np.exp(-((distances_m[:, None, None, None] * s) ** 2)) * pairs, np.log(s))


def resistance(field: Borefield, length_m: float, days: float) -> float:
    """The ground's, in m K/W. The holes' segments share the heat so that all are equally cold."""
    count = math.ceil(length_m / field.max_depth_m)
    x, y = grid_m(count, field.spacing_m)
    distances, at = np.unique(np.hypot(x - x[:, None], y - y[:, None]).round(6), return_inverse=True)
    edges = BURIED_M + length_m / count * (1 - np.cos(np.linspace(0, math.pi, SEGMENTS + 1))) / 2
    diffusivity = field.conductivity_w_per_m_k / field.heat_capacity_mj_per_m3_k / 1e6
    answers = line_sources(np.maximum(distances, RADIUS_M), edges, diffusivity, 86_400 * days)
    matrix = answers[at.reshape(count, count)].swapaxes(1, 2).reshape(count * SEGMENTS, -1)
    watts_per_m = np.linalg.solve(matrix, np.ones(len(matrix)))
    return (
        length_m
        / (watts_per_m @ np.tile(np.diff(edges), count))
        / (2 * math.pi * field.conductivity_w_per_m_k)
    )


def three_pulses_m(field: Borefield, drawn_w: np.ndarray, once_in: int) -> float:
    """The field's life at the mean load, a month at the highest month's, and a day at the highest day's."""
    months = np.lib.stride_tricks.sliding_window_view(drawn_w, 30, axis=1).mean(axis=-1)
    month, day = (np.quantile(watts.max(axis=1), 1 - 1 / once_in) for watts in (months, drawn_w))

    def spare_k(length_m: float) -> float:
        life, monthly, daily = (
            resistance(field, length_m, d) for d in (365 * field.lifetime_years + 31, 31, 1)
        )
        watts = drawn_w.mean() * (life - monthly) + month * (monthly - daily)
        watts += day * (daily + field.resistance_m_k_per_w)
        return field.ground_c - field.min_brine_c - watts / length_m

    return brentq(spare_k, day / 80, day / 8, rtol=1e-3)


def lengths_m(case: str, reference: xr.Dataset) -> tuple[float, float, float]:
    """The product's, the second method's, and the product's W/m on the highest day."""
    config = config_of(*CASES[case])
    climate = reference_climate(reference, config.site.state)
    kwh = daily_kwh(config, 0, DemandModel(config, climate, []), climate).sum(axis=0)
    drawn_w = kwh * (1 + STORE_LOSS) * (1 - 1 / COP) * 1000 / 24
    ours = ProfileMaker(config, reference).borefields[0].length_m
    peak_w = np.quantile(drawn_w.max(axis=1), 1 - 1 / config.once_in_years)
    return ours, three_pulses_m(config.groups[0].borefield, drawn_w, config.once_in_years), peak_w / ours


def performance_factors(flow_c: float, model: xr.Dataset) -> list[float]:
    """Demand over demand by COP: on air, and on a field in its third and its last year."""
    ensemble, reference = simulate(model, 1, range(1, 11)), reference_days(model)

    def factor(source: str, **borefield: float) -> tuple[float, float]:
        house = {"name": "A", "building": "single_family", "dwellings": 1, "borefield": borefield}
        house |= {"space_heating_kwh": 15_000, "hot_water_kwh": 2_500}
        settings = {
            "groups": [house | {"pump": {"model": "field_median", "source": source}}],
            "heating_curve": {"design_flow_c": flow_c, "lowest_flow_c": 25},
            "tanks": {"space_heating": {"high_c": 39}},
            "demand": {"space_heating_model": "signature"},
        }
        sets = profile_sets(load_config([], settings), ensemble, reference)
        length_m = float(sets.borefield_length[0]) if source == "ground" else 0.0
        return float(sets.heat_demand.sum() / (sets.heat_demand / sets.cop).sum()), length_m

    last, length_m = factor("ground")
    return [factor("air")[0], factor("ground", length_m=length_m, lifetime_years=3)[0], last]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    model = weather_model(Config().weather, Config().site)
    reference = reference_days(model)
    print("| Case | Heat, MWh a year | Length, m | W/m | Three pulses, m | Difference |\n" + "|---" * 6 + "|")
    for case, (rooms, water, _) in CASES.items():
        ours, theirs, watts = lengths_m(case, reference)
        cells = f"{(rooms + water) / 1000:.0f} | {ours:,.0f} | {watts:.0f} | {theirs:,.0f}"
        print(f"| {case} | {cells} | {100 * (ours / theirs - 1):+.0f} % |")
    print("\n| Design flow, C | Air | Ground, year 3 | Ground, year 50 |\n|---|---|---|---|")
    for flow_c in (35, 45, 55):
        print(f"| {flow_c} | {' | '.join(f'{spf:.2f}' for spf in performance_factors(flow_c, model))} |")


if __name__ == "__main__":
    main()
