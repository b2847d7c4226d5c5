"""What the opening and the terminal say, under configs that once made it false."""

import math
from dataclasses import replace

import numpy as np
import pages
import pytest
from studies import random_years, searched, small_config

from quarteropt.analysis import analyse
from quarteropt.cli.terminal import answer_lines, progress_line
from quarteropt.config.decisions import KINDS, axes_of
from quarteropt.config.groups import Group
from quarteropt.config.load import vary
from quarteropt.report import parts
from quarteropt.report.page import gathered
from quarteropt.report.wording import words_in
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.space import DesignSpace

GROUP = {"name": "g0", "dwellings": 10, "floor_area_m2": 900, "pump": {"rated_kw": 10}}
WORDS = words_in("en")
PLANT = {"heat_pump": {"optimise": True}, "elements": {"optimise": True}}


def groups(*given):
    return {"groups": [Group(**group) for group in given]}


def told(config, years=None, notes=()):
    """The study, its first page, that page with the parts, notes and bound, and the terminal."""
    years, pool = years or random_years(config.scenarios.pool or 2), None
    if config.scenarios.pool:
        years, pool = years[: config.scenarios.count], years
    study = searched(config, years, pool)[0]
    study.notes = notes
    summary = summarise(study)
    facts = {"summary": summary, "config": config, "results": {"cost_curves": analyse("cost_curves", study)}}
    opening, (page, _) = (
        pages.told("answer", **facts)[0],
        pages.told("answer", "purchase", "notes", "proof", **facts),
    )
    return study, opening, page, "\n".join(answer_lines(summary, {}, config))


def chapters(template, study, *names, **results):
    results = {name: analyse(name, study) for name in names} | results
    facts = gathered(study, summarise(study), results, None)
    return pages.told(template, **facts)


def test_an_offer_below_the_bound_is_said_to_lie_outside_the_choices():
    group = GROUP | {"space_heating": {"min_litres": 15_000}}
    offers = [{"name": "Small", "litres": {"g0": {"space_heating": 500}}}]
    study, _, page, terminal = told(small_config(compare=offers).model_copy(update=groups(group)))
    comparison = analyse("compare", study)
    assert comparison["offers"][0]["annual_cost_eur"] < study.result.lower_bound
    sentence, (note,) = (
        WORDS.rival("Small", comparison["offers"][0], comparison["optimum"]),
        comparison["notes"],
    )
    assert "a year less" in sentence and "not all among those that were allowed" in sentence
    assert "below the 15,000 that groups[0].space_heating.min_litres asks for" in note
    for text in (page, terminal):
        assert "No plant among the config's choices gets below" in text
        assert "15,000 litres is the least that groups[0].space_heating.min_litres allows" in text


def test_limits_that_leave_one_size_are_named_and_not_taken_for_a_verdict():
    config = small_config(battery={"enabled": True, "max_modules": 0})
    _, _, page, terminal = told(config.model_copy(update=groups(GROUP | {"hot_water": {"max_litres": 80}})))
    for text in (page, terminal):
        assert "does not pay" not in text
        assert "0 kWh is the only size that battery.min_modules and battery.max_modules allow" in text
        assert "0 litres is the only size that" in text and "groups[0].hot_water.max_litres" in text


def test_a_real_controllers_bound_holds_for_any_operation():
    study, _, page, terminal = told(small_config(heat_pump={"controller": "thermostat"}))
    for text in (page, terminal):
        assert "even with perfect foresight" in text
        assert "boundary levels" not in text
    assert "under the thermostat controller" in terminal
    _, tables = chapters("operation", study, "controllers", "indicators")
    rows = {row[0]: row for row in tables["controllers"].rows}
    assert list(rows) == ["foresight", "thermostat (configured)", "pv_surplus", "forecast"]
    cost = summarise(study)["annual_cost_eur"]
    assert rows["thermostat (configured)"][1] == pytest.approx(cost["capital"] + cost["energy"])
    assert min(row[1] for row in rows.values() if not row[2]) >= study.result.lower_bound


def test_one_scenario_without_bound_or_pv_claims_neither_error_nor_proof():
    config = small_config(search={"bound": False, "method": "plain"}, pv={"roofs": []})
    _, _, page, terminal = told(config, random_years(1))
    assert (
        "of 2 days of 1 weather year. One year leaves the sampling error unknown." in page
        and "not proven" in page
    )
    assert "gets below" not in page + terminal and "sampling error" not in terminal
    assert "PV" not in page + terminal


def test_fixed_sizes_are_only_costed():
    fixed = {"fixed_litres": 900}
    config = small_config(risk={"weight": 0.5})
    config = config.model_copy(update=groups(GROUP | {"space_heating": fixed, "hot_water": fixed}))
    study, _, page, _ = told(config)
    assert "risk-weighted cost is" in page and "No operation of it gets below" in page
    assert "range" not in page and " given " in page and " chosen " not in page
    text, _ = chapters("practice", study, "rule_of_thumb", "cost_curves")
    assert "The config leaves no size open that a rule of thumb would set." in text
    assert "same design" in chapters("operation", study, "controllers", "indicators", "risk_neutral")[0]


def test_a_short_year_within_the_pools_aim_raises_no_alarm():
    years = random_years(8)
    years[0] = replace(years[0], heat_demand=years[0].heat_demand + 2000 * (np.arange(48) == 20))
    config = small_config(scenarios={"count": 3, "pool": 8, "cover_one_in": 4}, **PLANT)
    few = {"element_counts": [2, 6], "fixed_litres": 1000}
    group = GROUP | {"pump": {"sizes_kw": [10]}, "space_heating": few, "hot_water": few}
    config = config.model_copy(update=groups(group))
    study, opening, page, terminal = told(config, years)
    pool = summarise(study)["pool"]
    assert (
        summarise(study)["shortages"]
        and "Heat is missing with" not in opening
        and "UNMET HEAT" not in terminal
    )
    assert f"Yearly cost in all {pool['mean_cost_eur']:,.0f} EUR " in page
    assert f"Heat is missing in {pool['years_with_unmet_heat']} of 8 such stretches" in page
    assert terminal.count("sampling error") == page.count("sampling error") == 1
    for text in (page, terminal):
        assert "that lacks heat in at most 2 of the pool's years" in text
        assert f"penalty is only {pool['excused_unmet_eur_per_kwh']:.2f} EUR a kWh" in text
    assert f"{pool['worst_year_kwh']:,.0f} kWh" in terminal and "(Jan)" in terminal
    table = chapters("practice", study, "rule_of_thumb", "cost_curves")[1]["pool_shortages"]
    assert [row[1:3] for row in table.rows] == [[own["years"], own["kwh"]] for own in pool["shortages"]]


@pytest.mark.parametrize("pool", [None, 4])
def test_a_range_that_cannot_cover_the_demand_is_named_at_the_end(pool):
    rooms = {"element_kw": 0.1, "max_elements": 2, "max_litres": 100}
    config = small_config(scenarios={"count": 2, "pool": pool}, **PLANT)
    config = config.model_copy(update=groups(GROUP | {"pump": {"max_kw": 1}, "space_heating": rooms}))
    _, opening, page, terminal = told(config, random_years(pool or 2, strain=6.0))
    assert "Heat is missing with this plant." in opening and "groups[0]" not in opening
    for key in ("pump.max_kw", "space_heating.max_elements", "space_heating.max_litres"):
        assert f"groups[0].{key}" in page and f"groups[0].{key}" in terminal


def test_input_notes_neither_bury_the_opening_nor_flood_the_terminal():
    notes = [f"meter{k}.csv: read in kWh." for k in range(30)]
    study, page, _, terminal = told(small_config(), notes=notes)
    assert "meter" not in page and terminal.count("meter") == 2 and "28 more notes on the inputs" in terminal
    assert set(notes) <= set(summarise(study)["notes"])


def test_a_saving_is_not_called_a_rise():
    study = searched(small_config(), random_years(2))[0]
    result = analyse("expected_value", study) | {"vss_eur": -12.0}
    assert "−12 EUR a year. " in chapters("paper", study, expected_value=result)[0]
    result = analyse("inverter_design", study) | {"extra_cost_eur": -30.0, "extra_cost_share": -0.002}
    assert "30 EUR a year less. That is 0.2 %" in chapters("paper", study, inverter_design=result)[0]


def test_heat_for_a_refill_is_no_peak_of_zero():
    shortage = {"group": "a", "use": "hot_water", "scenarios": 1, "worst_scenario": 1, "excused": False}
    shortage |= {"worst_time": "2023-01-14T23:45", "remedy": "add heating elements"}
    assert "only to refill the tank" in WORDS.shortage(shortage | {"missing_kw": 0.0}, 1)
    assert "1 of 1 year. At worst 1,234 kW" in WORDS.shortage(shortage | {"missing_kw": 1234.4}, 1)


def test_every_kind_of_decision_reaches_the_progress_line():
    config = small_config(
        2, battery={"enabled": True}, pv={"optimise": True}, boiler={"optimise": True}, **PLANT
    )
    space = DesignSpace(config)
    design = space.design(np.random.default_rng(0).integers(1, space.upper + 1))
    assert parts.sizes(space.describe(design)) == list(design.sizes)
    state = {"iteration": 1, "finished_phase": "climb", "cost_eur": 1.0, "lower_bound_eur": None}
    state |= {"next": None, "lacks_heat": False}
    line = progress_line(state | {"best_design": space.describe(design)}, config)
    assert all(kind.short_name in line for kind in KINDS.values())
    assert all(f"{a.amount(size):g}" in line for a, size in zip(axes_of(config), design.sizes, strict=True))


def test_missing_heat_is_never_shown_as_money():
    offers = [{"name": "Tiny", "pump_kw": {"g0": 0.1}, "elements": {"g0": {"space_heating": 0}}}]
    study = searched(small_config(compare=offers), random_years(2))[0]
    comparison = analyse("compare", study)
    offer, optimum = comparison["offers"][0], comparison["optimum"]
    saved = optimum["annual_cost_eur"] - (offer["annual_cost_eur"] - 10_000 * offer["unmet_kwh"])
    assert WORDS.rival("Tiny", offer, optimum).startswith(
        f"Tiny: {saved:,.0f} EUR a year less. It lacks {offer['unmet_kwh']:,.0f} kWh of heat a year"
    )
    rows = {row[0]: row[2] for row in chapters("concepts", study, compare=comparison)[1]["compare"].rows}
    assert (rows["Extra cost (EUR)"], rows["Missing heat (kWh a year)"]) == (
        round(-saved),
        offer["unmet_kwh"],
    )
    average = {"design": offer, "optimum": optimum, "vss_eur": 1e6, "vss_bracket_eur": [None, None]}
    paper = chapters("paper", study, expected_value=average)[0]
    assert "(VSS)" in paper and "each missing kWh as a penalty of 10,000 EUR" in paper


def test_a_few_days_give_neither_a_verdict_nor_a_risk():
    study, opening, page, terminal = told(small_config(reference={}))
    assert all("No verdict follows from 2 days." in text for text in (opening, terminal))
    assert "Risk of missing heat not judged Only 2 days of each year were run" in page
    bound = math.floor(summarise(study)["lower_bound_eur"])
    assert f"Proven lower bound {bound:,} " in page
    assert f"gets below {bound:,} EUR" in page and f"Proven lower bound: {bound:,} EUR" in terminal


def test_given_years_have_no_sampling_error():
    config = small_config()
    study = searched(config, random_years(2))[0]
    model = study.weather()
    given = study.under(vary(config, {"weather": {"source": "years", "files": ["a.epw", "b.epw"]}}))
    given.state, given.rounds, given.stored_weather = study.state, study.rounds, lambda: model
    summary = summarise(given)
    words = pages.told("answer", summary=summary, results={}, config=given.config)[0]
    assert "sampling" not in " ".join([words, *answer_lines(summary, {}, given.config)])


@pytest.mark.parametrize(
    ("saving", "years", "price", "words"),
    [
        (900, 7.26, 0.1, ["pays: it costs 900 EUR a year less than", "back after 7.3 years", "were 10.0 ct"]),
        (
            -900,
            None,
            0.2,
            ["does not pay: it costs 900 EUR a year more", "not paid back within 20", "20.0 ct"],
        ),
        (900, 1, -0.1, ["pays", "After the subsidy", "no price of fuel"]),
    ],
)
def test_the_verdict(saving, years, price, words):
    reference = {"saving_eur": saving, "payback_years": years, "break_even_fuel_eur_per_kwh": price}
    reference["saving_range_eur"] = [saving, saving]
    summary = {"horizon_weight": 1, "subsidy_eur": 1, "scenarios_with_unmet_heat": 0}
    summary |= {
        "heating": {"investment_eur": 9000},
        "reference": reference | {"heating": {"investment_eur": 0}},
    }
    assert all(
        part in sentence
        for part, sentence in zip(words, WORDS.lines("verdict", summary, small_config()), strict=True)
    )


def test_a_power_limit_that_leaves_heat_missing_is_named_with_what_would_do():
    config = small_config(reference={})
    config = vary(config, {"groups": {"g0": {"power_limit_kw": 0.5}}})
    years = [replace(year, power_limit=np.full((1, 48), 0.5)) for year in random_years(2)]
    _, opening, page, terminal = told(config, years)
    assert "No verdict: the plant does not cover the demand." in opening
    for text in (page, terminal):
        assert "more than the 0.5 kW of groups[0].power_limit_kw, with heaters to use it, or add" in text
        assert "kW of boiler (groups[0].hot_water.boiler_kw)" in text


def test_an_offer_that_is_cheaper_in_the_mean_shows_what_it_costs_weighted_for_risk():
    alike = {"unmet_heat_eur": 0, "unmet_kwh": 0, "scenarios_with_unmet_heat": 0, "among_choices": True}
    offer = alike | {"annual_cost_eur": 991, "objective_eur": 1112}
    optimum = alike | {"annual_cost_eur": 1000, "objective_eur": 1100}
    wanted = "A: 9 EUR a year less. Weighted for risk: 12 EUR a year more."
    assert WORDS.rival("A", offer, optimum) == wanted


def test_a_plant_without_pumps_shows_no_rating_and_brine_pumps_have_their_own_row():
    config, none = small_config(), {"pumps": 0}
    changes = [{}, {"pump": {"source": "ground"}}, {"space_heating": none, "hot_water": none}]
    spaces = [DesignSpace(vary(config, {"groups": {"g0": change}})) for change in changes]
    designs = [s.describe(own) | {"parts": s.parts(own)} for s in spaces for own in [s.design(s.start())]]
    assert [(WORDS.unit(part), kw) for part, kw in parts.telling(designs) if part["kind"] == "pump"] == [
        ("kW each at A2/W35", [10, None, None]),
        ("kW each at B0/W35", [None, 10, None]),
    ]
