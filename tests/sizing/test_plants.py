"""The search plant by plant, against all plants, single buildings and hand calculations."""

import runpy
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from runs import ROOT
from studies import GROUP, peaked, random_years, searched, small_config

from quarteropt.config.load import vary
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.dispatch.window import DIMENSIONS
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.outcome.years import years_dataset
from quarteropt.sizing.plants.menu import Candidate
from quarteropt.sizing.plants.pick import as_units, cheapest_within
from quarteropt.sizing.space import DesignSpace

REAL = {"heat_pump": {"optimise": True, "controller": "pv_surplus"}, "search": {"bound": False}}
POOL = {"scenarios": {"count": 2, "pool": 8, "cover_one_in": 4}}


@pytest.mark.parametrize("seed", range(6))
def test_the_pick_is_the_cheapest_of_all_combinations(seed):
    rng = np.random.default_rng(seed)
    subsidy = {"subsidy_share": 0.4, "subsidy_cap_eur": int(rng.integers(28_000, 45_000))}
    space = DesignSpace(small_config(3, costs=subsidy))
    base = space.start()

    def candidate(short):
        years = tuple(sorted(rng.choice(7, short, replace=False).tolist()))
        return Candidate(
            tuple(rng.integers(0, 30, 2).tolist()), rng.uniform(0, 300) - 200 * short, years, 0.0
        )

    def cost(pick):
        return space.capital(space.design(as_units(space, base, pick))) + sum(c.operating_eur for c in pick)

    menus = [[candidate(short) for short in (0, 1, 2, 3, 3)] for _ in range(3)]
    keeping = [pick for pick in product(*menus) if len({k for c in pick for k in c.short}) <= 4]
    found = cheapest_within(space, base, menus, 4)
    assert found in keeping and cost(found) == pytest.approx(min(map(cost, keeping)), abs=0.02)


def test_without_pv_a_building_costs_in_a_quarter_what_it_costs_alone():
    config, years = small_config(3, **REAL, pv={"roofs": []}, reference={}), random_years(3, groups=3)
    together = summarise(searched(config, years)[0])["groups"]
    for g, own in enumerate(together):
        alone = vary(config, {"groups": [config.groups[g].model_dump()]})
        (single,) = summarise(searched(alone, [year.only(slice(g, g + 1)) for year in years])[0])["groups"]
        assert own["annual_cost_eur"] == pytest.approx(single["annual_cost_eur"])
        assert own["saving_eur"] == pytest.approx(single["saving_eur"])


@pytest.mark.parametrize("controller", ["pv_surplus", "foresight"])
def test_with_pv_and_a_battery_the_buildings_add_up_to_the_quarter(controller):
    battery = {"enabled": True, "min_modules": 1, "max_modules": 2}
    costs = {"subsidy_share": 0.3, "subsidy_cap_eur": 9000}
    config = small_config(2, heat_pump={"controller": controller}, battery=battery, costs=costs, reference={})
    summary = summarise(searched(config, random_years(2, groups=2, battery=1.0))[0])

    def total(read):
        return pytest.approx(sum(map(read, summary["groups"])))

    assert summary["heating"]["annual_cost_eur"]["total"] == total(lambda g: g["annual_cost_eur"]["total"])
    assert summary["reference"]["saving_eur"] == total(lambda g: g["saving_eur"])
    costs = summary["annual_cost_eur"]
    assert summary["reference"]["annual_cost_eur"] - costs["total"] + costs["unmet_heat"] == total(
        lambda g: g["saving_eur"]
    )


def test_years_hold_each_run_of_the_chosen_design_and_the_stated_risk():
    pool = random_years(8, groups=2, strain=1.6)
    config = small_config(2, **REAL, **POOL)
    study = searched(config, pool[:2], pool)[0]
    years, summary = years_dataset(study), summarise(study)
    for k, year in enumerate(pool):
        run = run_controller(year, study.design, *study.problem.method, config.control)
        assert years["unmet_heat"][k].values == pytest.approx(run.flows["unmet_heat"].sum(axis=-1))
        bill = 365 / 2 * (run.cost - run.unmet_cost)
        assert years["cost"][k] == pytest.approx(study.space.capital(study.design) + bill)
    assert summary["pool"]["mean_cost_eur"] == pytest.approx(years["cost"].mean())
    short = years["unmet_heat"].max("use") > 1e-3
    assert summary["pool"]["years_with_unmet_heat"] == short.any("group").sum() > 0
    assert [g["years_with_unmet_heat"] for g in summary["groups"]] == short.sum("scenario").values.tolist()


@pytest.mark.parametrize("hidden", [False, True])
def test_a_plant_skips_the_mild_years_only_while_its_ranking_holds(hidden):
    """The second building has peaks of an hour, which a day's heat shows only if they are not `hidden`."""
    config, _, alone = peaked([1] * 120, 60, heat_pump={"controller": "thermostat"})
    config = vary(config, {"groups": [GROUP, GROUP | {"name": "b"}]})
    both = {
        name: np.repeat(getattr(alone[0], name), 2, axis=0)
        for name, dims in DIMENSIONS.items()
        if "group" in dims
    }
    pool = [replace(alone[0], **both | {"heat_demand": both["heat_demand"].copy()}) for _ in alone]
    for k, year in enumerate(pool):
        year.heat_demand[1, 0, :24] += 0.01 * k
        year.heat_demand[1, 0, 40] += 6.5 * (k % 10 == 0 if hidden else k > 116)
        year.heat_demand[1, 0, 30:37] -= 6.5 / 7 * (hidden and k % 10 == 0)
    study = searched(config, pool[:2], pool)[0]
    assert study.design["element_size"][:, 0].tolist() == [1, 8] and study.keeps_promise(study.design)
    run = {k for source, table in study.known.runs.tables.items() if source.plant == 1 for _, k in table}
    assert (len(run) == 120) == hidden


def test_with_foresight_the_pools_further_years_have_no_cost():
    years = years_dataset(searched(*peaked([1, 2, 3, 9.5], 4))[0])
    assert np.isnan(years["cost"]).values.tolist() == [False, False, True, True]
    assert years["unmet_heat"].sum(["group", "use"]).values == pytest.approx([0, 0, 0, 6.5], abs=1e-6)


def test_other_prices_of_parts_run_no_year_twice():
    pool = random_years(8, groups=2)
    config = small_config(2, **REAL, **POOL)
    study, dearer = searched(config, pool[:2], pool)[0], vary(config, {"costs": {"pump_eur_per_kw": 480}})
    before = sum(map(len, study.known.runs.tables.values()))
    again = study.under(dearer).search()
    assert sum(map(len, again.known.runs.tables.values())) < 1.5 * before
    assert again.design == searched(dearer, pool[:2], pool)[0].design


@pytest.mark.parametrize("settings", [{"controller": "thermostat"}, {"operation": "stepwise"}, {}])
def test_the_least_buffer_per_kw_binds_the_search(settings):
    config = small_config(heat_pump={"optimise": True} | settings)
    bound, years = (
        vary(config, {"groups": {"g0": {"space_heating": {"min_litres_per_kw": 150}}}}),
        random_years(2),
    )
    free, tied = (summarise(searched(own, years)[0]) for own in (config, bound))
    assert [s["tanks"][0]["litres"] >= 150 * 2 * s["pumps"][0]["rated_kw"] for s in (free, tied)] == [
        False,
        True,
    ]
    if not settings:
        assert tied["annual_cost_eur"]["total"] == pytest.approx(solve_equivalent(bound, years)[1])


@pytest.mark.parametrize("heat_pump", [{"controller": "thermostat"}, {}])
@pytest.mark.parametrize(("drop_k", "elements"), [(0, 13), (0.5, 8), (2, 0)])
def test_heavy_rooms_ride_out_a_short_peak(heat_pump, drop_k, elements):
    """200 m2 of 50 Wh hold 10 kWh a kelvin, and the worst hour lacks 12.5 kWh."""
    config, years, _ = peaked([2, 12.5], 2, heat_pump=heat_pump, costs={"element_eur_per_kw": 1000})
    rooms = {"floor_area_m2": 200, "mass_wh_per_m2_k": 50, "comfort_drop_k": drop_k}
    summary = summarise(
        searched(vary(config, {"groups": {"a": rooms}, "scenarios": {"pool": None}}), years)[0]
    )
    assert summary["elements"][0]["count"] == elements and not summary["scenarios_with_unmet_heat"]
    assert summary["ridden_out_kwh"] == pytest.approx(max(12.5 - elements, 0))


def test_a_building_without_demand_gets_the_least_plant():
    years = [replace(y, heat_demand=y.heat_demand * [[[1]], [[0]]]) for y in random_years(2, groups=2)]
    study = searched(small_config(2, **REAL), years)[0]
    assert [study.result.best[k] for k in study.space.axes_in(1)] == [0, 0, 0]
    assert summarise(study)["groups"][1]["heat_price_eur_per_kwh"] is None


@pytest.mark.slow
@pytest.mark.parametrize("number", [2, 5, 8, 11])
def test_the_answer_is_the_best_of_all_plants_and_its_risk_the_exact_count(number):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "all_plants.py"))
    study = benchmark["searched"](benchmark["quarter"](benchmark["CASES"][number], number + 1, 30))
    found = benchmark["compared"](study, benchmark["all_plants"](study))
    assert found["stated_eur"] == pytest.approx(found["found_eur"])
    assert found["best_eur"] - 0.01 <= found["found_eur"] <= 1.001 * found["best_eur"]
    assert found["stated_years"] == found["stored_years"] == found["counted_years"]
