"""Other pumps, weather sources and solvers, through the whole workflow."""

import shutil

import pytest
import xarray as xr
from runs import ROOT, Run

from quarteropt.config.load import load_config
from quarteropt.sizing.api import size_plant, summarise
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.years import windows_of

pytestmark = pytest.mark.slow
INVERTER = {"heat_pump": {"operation": "inverter"}}
CASES = {
    "plain SAHC": {"search": {"method": "plain", "bound": False}},
    "all in linopy": {"solver": {"lp": "linopy"}, "scenarios": {"count": 2}},
    "whole plant": {"heat_pump": {"operation": "inverter", "optimise": True}, "elements": {"optimise": True}},
    "extensions": {
        "tariff": {"time_of_use": [{"start": "17:00", "end": "21:00", "grid_eur_per_kwh": 0.5}]},
        "battery": {"enabled": True, "eur_per_kwh": 300, "eur_per_kw": 300},
        "risk": {"weight": 0.7, "level": 0.6},
    },
}


@pytest.mark.parametrize("case", CASES)
def test_inverter_optimum_equals_the_deterministic_equivalent(tmp_path, case):
    run = Run(tmp_path).configure(**INVERTER | CASES[case]).run("summary")
    config, summary = load_config([tmp_path / "config.yaml"]), run.json()
    units, cost = solve_equivalent(config, windows_of(run.dataset("profiles")))
    space = DesignSpace(config)
    assert space.describe(space.design(units)).items() <= summary.items()
    found = summary["risk"]["objective_eur"] if "risk" in summary else summary["annual_cost_eur"]["total"]
    assert found == pytest.approx(cost)
    assert (summary["battery_kwh"] > 0) == (case == "extensions")


def test_scip_ends_with_a_valid_bound(tmp_path):
    """SCIP's duals, as linopy reads them, are wrong here."""
    group = {"name": "a", "dwellings": 12, "floor_area_m2": 1000, "pump": {"rated_kw": 20}}
    case = {"scenarios": {"count": 2}, "time": {"step_minutes": 60, "first_day": 100, "horizon_days": 3}}
    run = Run(tmp_path).configure(**INVERTER, **case, groups=[group], search={}, solver={"name": "scip"})
    summary, config = run.run("summary").json(), load_config([tmp_path / "config.yaml"])
    _, optimum = solve_equivalent(config, windows_of(run.dataset("profiles")))
    assert (summary["lower_bound_eur"], summary["annual_cost_eur"]["total"]) == pytest.approx(
        (optimum, optimum)
    )


def test_a_pool_and_a_controller_give_the_same_in_a_run_and_in_memory(tmp_path):
    run = Run(tmp_path).configure(
        scenarios={"count": 3, "pool": 30, "cover_one_in": 10},
        time={"step_minutes": 60, "first_day": 10, "horizon_days": 20},
        heat_pump={"optimise": True, "controller": "pv_surplus"},
        elements={"optimise": True},
        battery={"enabled": True, "max_modules": 2},
    )
    summary = run.run("summary").json()
    found = summarise(size_plant(load_config([tmp_path / "config.yaml"]), run.dataset("profiles")))
    assert all(summary[key] == found[key] for key in ("tanks", "pumps", "elements"))
    assert summary["pool"]["mean_cost_eur"] == pytest.approx(found["pool"]["mean_cost_eur"])
    assert summary["pool"]["years"] == 30 and summary["pool"]["years_with_unmet_heat"] <= 3
    design = xr.load_dataset(run.results / "design.nc")
    assert design.pump_size.item() == summary["pumps"][0]["rated_kw"] and design.element_size.dims == (
        "group",
        "use",
    )


def test_one_core_and_many_small_jobs_give_the_same_result(tmp_path):
    groups = [{"name": f"g{g}", "dwellings": 6 + 5 * g, "pump": {"rated_kw": 12 + 6 * g}} for g in range(3)]
    one = Run(tmp_path / "one").configure(groups=groups).run("summary", "--cores", "1")
    two = Run(tmp_path / "two").configure(groups=groups, search={"start_units": 4, "job_size": 1})
    assert two.run("summary", "--cores", "2").answer() == one.answer()
    assert len(list(two.results.glob("subproblems/*/*.nc"))) > len(
        list(one.results.glob("subproblems/*/*.nc"))
    )


def test_an_edited_model_is_solved_in_linopy_or_refused_before_anything_moves(tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    for name in ("Snakefile", "workflow", "scripts", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    own = {"PYTHONPATH": str(tmp_path / "src")}
    run = Run(tmp_path / "run").configure(**INVERTER, scenarios={"count": 1})
    before = run.run("summary", **own).json()["annual_cost_eur"]["total"]
    model = tmp_path / "src" / "quarteropt" / "dispatch" / "model.py"
    model.write_text(model.read_text().replace("<= c.group_pumps", "<= 0.2 * c.group_pumps"))
    summary = run.run("summary", **own).json()
    assert summary["annual_cost_eur"]["total"] > before + 10 and summary["gap"] < 1e-6
    assert summary["search"]["solver"] == "linopy LP, highs"
    files = run.files()
    run.configure(scenarios={"count": 1}).run("summary", succeeds=False, **own)
    assert "Set solver.stepwise to milp" in run.output and run.files() == files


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
    assert "heat is missing in 3 of 3 years" in page and "difference in risk-weighted cost" in page


def test_a_jobs_bad_input_ends_with_its_message(tmp_path):
    run = Run(tmp_path).configure(solver={"name": "abacus"}).run("summary", succeeds=False)
    assert 'solver.name: "abacus" is not installed' in run.output
