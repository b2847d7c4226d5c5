import pytest

from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.load import vary
from quarteropt.config.rules import DesignDay, Span, broken_rules
from quarteropt.config.schema import Config


def test_the_default_needs_no_caution():
    assert cautions(Config()) == []


def test_a_short_horizon_is_named_with_its_first_day():
    (note,) = cautions(vary(Config(), {"time": {"first_day": 32, "horizon_days": 14}}))
    assert "Only 14 of each year's days are modelled, from 1 February." in note


def test_long_steps_distort_stepwise_pumps_twice():
    hourly = vary(Config(), {"time": {"step_minutes": 60}})
    (stepwise,), (inverter,) = (
        cautions(hourly),
        cautions(vary(hourly, {"heat_pump": {"operation": "inverter"}})),
    )
    assert "hide short peaks" in stepwise and "hide short peaks" in inverter
    assert "look too dear" in stepwise and "look too dear" not in inverter


def test_offers_beyond_the_searchs_limits_are_named():
    group = {"name": "a", "dwellings": 9, "space_heating": {"max_litres": 2000}}
    group["hot_water"] = {"fixed_litres": 1500}
    offers = [
        {"name": "Fits", "litres": {"a": {"space_heating": 2000, "hot_water": 1500}}},
        {"name": "Bold", "litres": {"a": {"space_heating": 3000, "hot_water": 500}}},
    ]
    assert list(offer_cautions(vary(Config(), {"groups": [group], "compare": offers}))) == [
        "Bold has 3,000 litres for a, space heating tank, above the 2,000 that "
        "groups[0].space_heating.max_litres allows.",
        "Bold has 500 litres for a, hot water tank, in place of the 1,500 of "
        "groups[0].hot_water.fixed_litres.",
    ]


def test_offers_of_pumps_and_elements_are_held_against_their_ranges():
    group = {"name": "a", "dwellings": 9, "pump": {"min_kw": 5, "max_kw": 9}}
    offer = {"name": "Bold", "pump_kw": {"a": 4}, "elements": {"a": {"hot_water": 7}}}
    config = vary(Config(), {"groups": [group], "compare": [offer], "heat_pump": {"optimise": True}})
    pump, elements = offer_cautions(config)
    assert "below the 5 that groups[0].pump.min_kw asks for" in pump
    assert "in place of the 4 of groups[0].hot_water.elements" in elements


def group(**settings):
    return {"groups": [{"name": "a", "dwellings": 9, **settings}]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"heat_pump": {"optimise": True}}, "VDI 4655's demand, whose peaks are too sharp"),
        ({"scenarios": {"pool": 100}}, "100 years is too small to tell the hardest one in 50"),
        ({"scenarios": {"cover_one_in": 20}}, "cover_one_in has no effect without scenarios.pool"),
        (group(pump={"max_kw": 9}), "groups[0].pump.max_kw has no effect without heat_pump.optimise"),
        (group(hot_water={"max_elements": 3}), "max_elements has no effect without elements.optimise"),
        (group(hot_water={"fixed_litres": 50, "min_litres": 90}), "min_litres has no effect beside fixed"),
        (group(mass_wh_per_m2_k=70), "no effect without comfort_band_k"),
        (group(circulation_kwh_per_m2=8), "said to include it"),
        (
            {"battery": {"max_modules": 3, "module_kw": 1}},
            "max_modules have no effect without battery.enabled",
        ),
        ({"heating_curve": {}, "tanks": {"space_heating": {"flow_c": 45}}}, "no effect beside heating_curve"),
        ({"boiler": {"efficiency": 1}}, "boiler.efficiency has no effect without a boiler; set a circuit's"),
        ({"boiler": {"fuel_eur_per_kwh": 0.1}}, "no effect without a boiler or a reference"),
        (group(hot_water={"max_boiler_kw": 9}), "max_boiler_kw has no effect without boiler.optimise"),
        (group(hot_water={"boiler_kw": 9}) | {"reference": {}}, "If both are the existing boiler"),
        (group(power_limit_kw=0), "its pumps never run"),
        ({"costs": {"subsidy_cap_eur": 9}}, "no effect without costs.subsidy_share"),
        ({"tariff": {"metering": "heating_only", "standing_eur_per_year": 9}}, "under heating_only"),
        ({"pv": {"optimise": True, "unit_kwp": 100}}, "no PV can be chosen"),
    ],
)
def test_each_doubtful_setting_gets_one_note(change, words):
    (note,) = cautions(vary(Config(), change))
    assert words in note


@pytest.mark.parametrize(
    ("kind", "use", "span", "words"),
    [
        ("pump_size", None, (10, 10), None),
        ("pump_size", None, (1, 99), None),
        ("pump_size", None, (6, 6), "give 45 % of the design day's load of 20.0 kW"),
        ("pump_size", None, (11, 20), "give at least 82 %"),
        ("storage_size", "space_heating", (0, 300), "at most 300 litres are below the 400 that VDI 4645"),
        ("storage_size", "hot_water", (200, 200), "200 litres are below the 300 that hold a mean day's"),
        ("storage_size", "hot_water", (500, 900), "W 551 asks for 60 C"),
    ],
)
def test_a_rule_is_broken_only_if_no_choice_keeps_it(kind, use, span, words):
    spans = {
        ("pump_size", None): Span(10, 10),
        ("element_size", "space_heating"): Span(2, 2),
        ("boiler_size", "space_heating"): Span(0, 0),
        ("boiler_size", "hot_water"): Span(0, 0),
        ("storage_size", "space_heating"): Span(500, 500),
        ("storage_size", "hot_water"): Span(400, 400),
        (kind, use): Span(*span),
    }
    notes = list(broken_rules(Config(), 0, spans, DesignDay(17, 3, 0.75), tap_kwh=300 * 0.0465))
    assert [words in note for note in notes] == [True] * bool(words)
