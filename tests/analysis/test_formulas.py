"""The analyses' formulas against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from needs import quick_for
from studies import random_years, searched, small_config
from windows import as_arrays, random_window

from quarteropt.analysis.cold_years import period_means
from quarteropt.analysis.indicators import LABELS, year_indicators
from quarteropt.analysis.one_year import certain_study, mean_year
from quarteropt.analysis.scaling import wall_seconds
from quarteropt.analysis.studies import one_scenario, priced
from quarteropt.axes import day_axis
from quarteropt.dispatch.schedule import Schedule
from quarteropt.sizing.pool.intervals import mean_interval, share_interval


def test_every_indicator():
    base, design = as_arrays(random_window(0, steps=2, groups=1))

    def rooms(*values):
        return np.array([[values, [0, 0]]], float)

    year = replace(
        base, pv_yield=np.array([0, 1]), electricity_demand=np.array([2, 3]), cop=np.array([2, 4]),
        element_efficiency=np.full((1, 2), 0.9), standing_loss=np.full((1, 2), 0.01),
        pump_capacity=np.full((1, 2, 2), 5.0),
    )  # fmt: skip
    flows = {
        "pump_heat": rooms(4, 8), "element_heat": rooms(0.9, 0), "storage_level": rooms(10, 20),
        "ramp_heat_loss": rooms(0.2, 0.1), "discarded_heat": rooms(0, 0.4), "unmet_heat": rooms(0.5, 0),
        "grid_import": np.array([5, 0]), "feed_in": np.array([0, 3]), "curtailed": np.array([0, 2]),
    }  # fmt: skip
    schedule = Schedule(flows, {"energy": np.array([1.0]), "unmet": np.array([50.0])})
    found = year_indicators(year, design.with_sizes(pv_size=10), schedule, capital=100, weight=2)
    expected = {
        "annual_cost": 202, "cost_without_penalty": 102, "boiler_heat": None,
        "pv_yield": 20, "household_electricity": 10, "heating_electricity": 10,
        "overall_cop": 3, "element_heat": 1.8, "storage_loss": 0.6, "ramp_loss": 0.6, "discarded_heat": 0.8,
        "unmet_heat": 1, "grid_import": 10, "feed_in": 6, "curtailed": 4, "self_consumption": 50,
        "actual_autarky": 50, "balanced_autarky": 100, "peak_grid_load": 20, "pump_starts": 4,
    }  # fmt: skip
    assert found == pytest.approx(expected) and expected.keys() == LABELS.keys()
    assert year_indicators(year, design.with_sizes(pv_size=0), schedule, 100, 2)["self_consumption"] is None


def test_confidence_intervals():
    # Student's t for 2 degrees of freedom is 4.303. Without a hit, the upper end solves (1 - p)^n = 0.025.
    assert mean_interval(np.array([1.0, 2, 3])) == pytest.approx(
        [2 - 4.303 / 3**0.5, 2 + 4.303 / 3**0.5], abs=1e-3
    )
    assert share_interval(0, 10) == pytest.approx([0, 1 - 0.025**0.1])
    assert share_interval(10, 10) == pytest.approx([0.025**0.1, 1])


def test_replay_waits_for_each_iteration():
    assert [wall_seconds([[4, 1, 2], [3]], nodes) for nodes in (1, 2, 8)] == [10, 7, 7]


def test_winters_have_their_dates():
    days = xr.DataArray(np.zeros(365), {"time": day_axis()})
    days.loc["2023-12-01":"2023-12-20"], days.loc["2023-03-01":"2023-03-20"] = 9, 18
    means = {name: float(mean) for name, mean in period_means(days).items()}
    assert means == pytest.approx(
        {"whole year": 540 / 365, "astronomical winter": 4, "meteorological winter": 2}
    )


@pytest.mark.parametrize("operation", ["inverter", "stepwise"])
@pytest.mark.parametrize("seed", quick_for(range(2), 0))
def test_foresight_beats_the_stochastic_design_which_beats_the_average_year(operation, seed):
    years = random_years(4, seed=seed, strain=1.5)
    study, state = searched(small_config(heat_pump={"operation": operation}), years)
    wait_and_see = np.mean([one_scenario(study, s).result.cost for s in range(4)])
    mean = certain_study(study.config, mean_year(years)).search()
    assert mean.problem.cells.years[0].pv_yield == pytest.approx(sum(year.pv_yield for year in years) / 4)
    expected_value = priced(study, mean.design)["annual_cost_eur"]
    allowance = 1e-6 if operation == "inverter" else 0.002 * state.cost
    assert wait_and_see - allowance <= state.cost <= expected_value + allowance
    assert wait_and_see < expected_value
