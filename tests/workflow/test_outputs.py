"""The files of a finished run."""

import json
import re

import pytest
import xarray as xr
from runs import ODD_NAME, ROOT
from windows import checked_cost

from quarteropt import __version__, solve_window

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tiny")]


@pytest.fixture(params=["tiny", "everything"])
def run(request):
    return request.getfixturevalue(request.param)


def test_dispatch_obeys_the_rules_as_whole_years_and_adds_up(run):
    profiles, dispatch, summary = run.dataset("profiles"), run.dataset("dispatch"), run.json()
    design = xr.load_dataset(run.results / "design.nc")
    years = [
        checked_cost(profiles.sel(scenario=s), design, dispatch.sel(scenario=s), stepwise=True)
        for s in (1, 2, 3)
    ]
    cost = summary["annual_cost_eur"]
    assert 365 / 4 * sum(years) / 3 == pytest.approx(cost["energy"] + cost["unmet_heat"])
    assert cost["total"] == pytest.approx(cost["capital"] + cost["energy"] + cost["unmet_heat"])
    assert summary["gap"] == pytest.approx(1 - summary["lower_bound_eur"] / cost["total"])
    assert 0 < summary["gap"] < 0.05
    assert [tank["kwh"] for tank in summary["tanks"]] == design.storage_size.values.ravel().tolist()


def test_solve_window_repeats_a_subproblem(tiny):
    window = tiny.dataset("profiles").sel(scenario=2).isel(time=slice(48, 96))
    result = solve_window(window, xr.load_dataset(tiny.results / "design.nc"))
    assert (result.pump_heat == tiny.dataset("dispatch").pump_heat.sel(scenario=2)).all()


def test_netcdf_files_describe_themselves(run):
    paths = list(run.results.rglob("*.nc"))
    assert {"ensemble", "profiles", "subproblems", "dispatch"} <= {part for p in paths for part in p.parts}
    for path in paths:
        with xr.open_dataset(path) as file:
            assert (file.quarteropt_version, file.format_version) == (__version__, 1)
            assert json.loads(file.attrs["settings"])["weather"]["source"] == "bundled"
            for name, variable in file.variables.items():
                assert {"units", "long_name"} <= {*variable.attrs, *variable.encoding}, (path, name)


def test_terminal_shows_progress_and_the_answer(tiny):
    summary = tiny.json()
    assert re.search(r"Iteration +\d+ +SAHC +best tank \d+/\d+ litres +cost [\d,]+ EUR", tiny.output)
    assert re.search(rf"{ODD_NAME}, hot water tank +{summary['tanks'][1]['litres']:,} litres", tiny.output)
    assert f"Annual cost: {summary['annual_cost_eur']['total']:,.0f} EUR" in tiny.output
    assert "results/tiny/report.html" in tiny.output
    assert "of each year's days are modelled, from" in tiny.output and summary["notes"][0] in tiny.output


def test_documented_snippets_run(tiny, monkeypatch, tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "group1").symlink_to(tiny.results)
    monkeypatch.chdir(tmp_path)
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "files.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(snippets), names)
    assert len(snippets) >= 3 and names["stepwise"].cost >= names["inverter"].cost - 1e-6


def test_too_small_pumps_are_named_in_the_terminal(everything):
    (shortage,) = everything.json()["shortages"]
    unmet = everything.dataset("dispatch").unmet_heat.clip(max=everything.dataset("profiles").heat_demand)
    unmet = unmet.sel(group="=1+1 $x$", use="space_heating")
    worst = unmet.sel(scenario=shortage["worst_scenario"], time=shortage["worst_time"])
    assert shortage["missing_kw"] == float(worst) == float(unmet.max())
    pattern = r"UNMET HEAT in =1\+1 \$x\$, space heating: .* [\d.]+ kW are missing, on \d March .* Add up to"
    assert re.search(pattern, everything.output)


def test_analyses_cost_the_designs_that_they_name(everything):
    compare, varied = everything.json("analyses/compare"), everything.json("analyses/sensitivities")
    (offer,), optimum = compare["offers"], compare["optimum"]
    assert optimum["annual_cost_eur"] == pytest.approx(everything.json()["annual_cost_eur"]["total"])
    assert offer["tanks"][1]["litres"] == 1234 and offer["objective_eur"] > optimum["objective_eur"]
    # The search weighs risk, so the offer's mean may lie on either side.
    extra, weighted = (offer[key] - optimum[key] for key in ("annual_cost_eur", "objective_eur"))
    side = "less" if extra < 0 else "more"
    assert f"Offer <i>: {abs(extra):,.0f} EUR a year {side}. " in everything.output
    # Both plants lack heat, so their weighted costs hold the penalty, which is no money.
    assert weighted > 0 and offer["unmet_heat_eur"] > 0 and "Weighted for risk" not in everything.output
    assert "=1+1 $x$, hot water tank: 250 litres is fixed by groups[1].hot_water" in everything.output
    assert varied["variations"][0]["tanks"][1]["litres"] < optimum["tanks"][1]["litres"]
