"""Any twelve months land on the model year's weekdays and hours of legal time."""

import numpy as np
import pandas as pd
import pytest
from profiles.reference_year import weather
from tables.exports import stamps, table

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles import calendar
from quarteropt.profiles.build import profile_sets


def year_from(start):
    first = pd.Timestamp(start)
    hours = (first + pd.DateOffset(years=1) - first).days * 24
    times = pd.date_range(first, periods=hours, freq="h", tz="Etc/GMT-1").tz_convert("Europe/Berlin")
    return stamps(start=start, hours=hours), times


@pytest.mark.parametrize(
    "start", ["2019", "2020", "2021-11-01", "2022", "2023-03-01", "2024", "2025", "2026"]
)
def test_each_value_keeps_its_weekday_its_hour_and_nearly_its_date(read, start):
    written, times = year_from(start)
    code = times.day_of_year * 1000 + times.day_of_week * 100 + times.hour
    found = np.rint(read(table(written, code / 2000, "Zeit;EUR/MWh"), quantity="price") * 2e6).astype(int)
    model = calendar.legal_time()
    np.testing.assert_array_equal(found % 1000 // 100, model.day_of_week)
    assert np.count_nonzero(found % 100 != model.hour) <= 4  # The hour that the file's spring skips.
    assert np.abs((found // 1000 - model.day_of_year + 180) % 365 - 180).max() <= 5
    assert len(set(found // 1000)) == 364


def test_a_weekend_load_pays_no_weekday_surcharge(path):
    written, times = year_from("2024")
    path.write_text(table(written, 2.0 * (times.day_of_week > 4)))
    rule = {"days": ["mon", "tue", "wed", "thu", "fri"], "surcharge_eur_per_kwh": 0.2}
    change = {
        "groups": [{"name": "a", "dwellings": 2, "electricity_file": str(path)}],
        "tariff": {"grid_eur_per_kwh": 0.2, "time_of_use": [rule]},
    }
    profiles = profile_sets(vary(Config(), change), *weather(0))
    load = profiles.electricity_demand[0]
    assert float((load * profiles.grid_price).sum() / load.sum()) == pytest.approx(0.2)
    assert "same weekdays" in profiles.attrs["notes"]


def test_a_leap_year_may_leave_out_29_february(read, notes):
    written = [time for time in year_from("2024")[0] if not time.startswith("29.02.")]
    np.testing.assert_allclose(read(table(written, np.full(8760, 2.0))), 0.5)
    assert "24 h from 2024-02-29" in notes[1]
