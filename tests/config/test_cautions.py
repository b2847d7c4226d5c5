from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.load import vary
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
        "Bold gives a 3,000 litres for space heating, above its max_litres of 2,000.",
        "Bold gives a 500 litres for hot water, in place of its fixed_litres of 1,500.",
    ]
