"""Other pumps, weather sources and solvers, through the whole workflow."""

import pytest
from runs import Run

from quarteropt.config.load import load_config
from quarteropt.sizing.equivalent import solve_equivalent
from quarteropt.sizing.space import design_space, sizes_of
from quarteropt.sizing.years import windows_of

pytestmark = pytest.mark.slow
INVERTER = {"heat_pump": {"operation": "inverter"}}
CASES = {
    "plain SAHC": {"search": {"method": "plain", "bound": False}},
    "extensions": {
        "tariff": {"time_of_use": [{"start": "17:00", "end": "21:00", "grid_eur_per_kwh": 0.5}]},
        "battery": {"enabled": True, "eur_per_kwh": 300, "eur_per_kw": 300},
        "risk": {"weight": 0.7, "level": 0.6},
    },
}


@pytest.mark.parametrize("case", CASES)
def test_inverter_optimum_equals_the_deterministic_equivalent(tmp_path, case):
    run = Run(tmp_path).configure(**INVERTER, **CASES[case]).run("summary")
    config, summary = load_config([tmp_path / "config.yaml"]), run.json()
    units, cost = solve_equivalent(config, windows_of(run.dataset("profiles")))
    assert sizes_of(summary) == design_space(config).sizes(units)
    found = summary["risk"]["objective_eur"] if "risk" in summary else summary["annual_cost_eur"]["total"]
    assert found == pytest.approx(cost)
    assert (summary["battery_kwh"] > 0) == (case == "extensions")


def test_station_files_give_the_bundled_models_weather(shared, tmp_path):
    own = {"source": "files", "files": [str(shared / "dwd" / "mannheim")]}
    files = Run(tmp_path / "files").configure(**INVERTER, weather=own).run("summary")
    bundled = Run(tmp_path / "bundled").configure(**INVERTER).run("summary")
    assert files.json()["annual_cost_eur"] == pytest.approx(bundled.json()["annual_cost_eur"], rel=0.01)
    assert files.json()["gap"] < 1e-7


def test_far_too_small_pumps_and_no_variations_still_give_a_report(tmp_path):
    circuit = {"elements": 0}
    group = {"name": "a", "dwellings": 29, "floor_area_m2": 3190, "pump": {"rated_kw": 8}}
    Run(tmp_path).configure(
        groups=[group | {"space_heating": circuit, "hot_water": circuit}],
        time={"step_minutes": 60, "first_day": 15, "horizon_days": 4},
        search={"start_units": 0},
        risk={"weight": 0.5},
        analyses={"run": ["expected_value", "sensitivities"], "sensitivities": []},
    ).run()
    page = (tmp_path / "results" / "tiny" / "report.html").read_text(encoding="utf-8")
    assert "heat is missing in 3 of 3 years" in page and "raise the risk-weighted cost" in page


def test_a_jobs_bad_input_ends_with_its_message(tmp_path):
    run = Run(tmp_path).configure(solver={"name": "abacus"}).run("summary", succeeds=False)
    assert 'solver.name: "abacus" is not installed' in run.output
