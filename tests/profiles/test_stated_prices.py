"""Each Dataset says at which prices it stands, and a run's figure follows from its files."""

import re

import pytest
from profiles.reference_year import weather
from runs import ROOT

from quarteropt import solve_window
from quarteropt.config.load import load_config
from quarteropt.files import read_netcdf, write_netcdf
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.api import at_prices_of, design_dataset, dispatch_dataset, size_plant


def test_the_manual_gets_the_runs_figure():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/notebook.md").read_text("utf-8"), re.DOTALL)
    exec(code, names := {})
    stated = names["dispatch"].energy_cost.sel(scenario=1).item()
    assert names["cost"].item() == pytest.approx(stated, rel=1e-9)
    assert solve_window(names["profiles"].sel(scenario=1), names["design"]).cost < 0.9 * stated


def test_stored_files_give_the_runs_figure_with_co2_a_cascade_and_unlike_fuels(tmp_path):
    plant = {"dwellings": 10, "pump": {"rated_kw": 4}, "hot_water": {"fixed_litres": 500}}
    plant["space_heating"] = {"fixed_litres": 500, "boiler_kw": 30}
    settings = {
        "groups": [plant | {"name": "A"}, plant | {"name": "B", "boiler": {"fuel_eur_per_kwh": 0.05}}],
        "time": {"first_day": 20, "horizon_days": 2, "window_days": 1, "step_minutes": 60},
        "scenarios": {"count": 1},
        "heat_pump": {"operation": "inverter"},
        "tariff": {"metering": "cascade", "heating_eur_per_kwh": 0.2},
        "costs": {"fuel_rise": 0.04},
        "emissions": {"price_eur_per_t": 100},
    }
    config = load_config([], settings)
    profiles = profile_sets(config, *weather()).assign_coords(scenario=[1])
    study = size_plant(config, profiles)
    for name, data in (("profiles", profiles), ("dispatch", dispatch_dataset(study, [1]))):
        write_netcdf(data, tmp_path / name, {})
    profiles, dispatch = read_netcdf(tmp_path / "profiles"), read_netcdf(tmp_path / "dispatch")
    assert profiles.prices.startswith("first year") and dispatch.prices.startswith("levelled")

    levelled, day = at_prices_of(profiles, dispatch), {"scenario": 0, "time": slice(24, 48)}
    assert levelled.grid_price.item() == pytest.approx(0.2 + 0.036) and levelled.grid_price.units == "EUR/kWh"
    result = solve_window(levelled.isel(day), design_dataset(study), "inverter")
    paid = [dispatch[f"{part}_cost_by_step"].isel(day).sum().item() for part in ("energy", "fuel", "unmet")]
    assert result.cost.item() == pytest.approx(sum(paid)) and paid[1] > 0 and result.prices == dispatch.prices
    with pytest.raises(ValueError, match="levelled already"):
        at_prices_of(levelled, dispatch)
    with pytest.raises(ValueError, match="do not give its prices"):
        at_prices_of(profiles, dispatch.drop_attrs())
