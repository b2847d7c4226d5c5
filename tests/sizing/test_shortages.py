"""The worst moment of unmet heat."""

import numpy as np
from studies import random_years, searched, small_config

from quarteropt.sizing.outcome.shortages import describe_shortages, year_shortages


def test_refill_for_a_windows_end_is_no_peak():
    unmet, demand = np.zeros((1, 2, 48)), np.tile([[[9, 9, 9], [4, 4, 1.0]]], 16)
    unmet[0, 1, :3] = 0, 2.5, 40
    records = year_shortages(unmet, demand, 7, small_config())
    (shortage,) = describe_shortages(searched(small_config(), random_years(1))[0], records, years=2)
    assert (shortage["use"], shortage["worst_scenario"]) == ("hot_water", 7)
    assert (shortage["missing_kw"], shortage["worst_time"]) == (2.5, "2023-01-01T01:00")
    assert shortage["mean_kwh"] == 42.5 * 365 / 2 / 2 and "3 kW" in shortage["remedy"]
