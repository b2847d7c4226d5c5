import subprocess
import sys

import pytest
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles.years import ProfileMaker, weather_years


def test_daily_heat_is_the_sum_of_the_steps():
    group = {"name": "a", "dwellings": 9, "floor_area_m2": 800, "circulation_kwh_per_m2": 9}
    time = {"step_minutes": 60, "first_day": 70, "horizon_days": 30}
    config = vary(Config(), {"groups": [group], "time": time})
    ensemble, reference = weather()
    maker, (year,) = ProfileMaker(config, reference), weather_years(config, ensemble)
    steps = maker.series(year)["heat_demand"].reshape(1, 2, 30, 24)
    assert maker.daily_heat(year) == pytest.approx(steps.sum(axis=-1))


@pytest.mark.slow
def test_making_profiles_needs_no_heavy_import():
    heavy = "{'pvlib', 'scipy', 'xarray', 'demandlib'}"
    code = f"import sys, quarteropt.profiles.years; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
