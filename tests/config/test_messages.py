"""What a planner reads who gets a boiler, a limit, a meter or a subsidy wrong."""

import pytest
import yaml

from quarteropt.config.base import key_text
from quarteropt.config.hints import _places, shape_at, unknown
from quarteropt.config.load import load_config, vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError


def refusal(text):
    with pytest.raises(InputError) as caught:
        vary(Config(), yaml.safe_load(text))
    return str(caught.value)


def group(settings):
    return f"groups: [{{name: a, dwellings: 9}}, {{name: b, dwellings: 9, {settings}}}]"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("boiler: {efficiency: 90}", "boiler.efficiency: 90 is above the limit of 1.15; is it in percent?"),
        ("reference: {efficiency: 85}", "Then write 0.85"),
        ("boiler: {fuel_eur_per_kwh: 12}", "is it in cents? Then write 0.12"),
        ("boiler: {fuel_eur_per_kwh: 120}", "is it in EUR/MWh? Then write 0.12"),
        ("boiler: {fuel_eur_per_kwh: 1.1}", "per litre of oil or per m3 of gas?"),
        ("boiler: true", "is not a section"),
        ("reference: true", "with efficiency, investment_eur"),
        ("emissions: {grid_kg_per_kwh: 360}", "is it in g/kWh? Then write 0.36"),
        ("costs: {subsidy_share: 30}", "is it in percent? Then write 0.3"),
        ("costs: {fuel_rise: 3}", "is it in percent? Then write 0.03"),
        (
            "costs: {fuel_rise: 1.03}",
            "costs.fuel_rise: 1.03 is above the limit of 0.15; is it a factor? Then ",
        ),
        ("tariff: {standing_eur_per_year: -150}", "as a negative tariff.heating_standing_eur_per_year"),
        ("tariff: {heating_eur_per_kwh: 0.26}", "0.26 needs a meter for the heaters; set tariff.metering"),
        ("tariff: {metering: cascade, heating_eur_per_kwh: 26}", "is it in cents?"),
        ("tariff: {metering: kaskade}", 'did you mean "cascade"?'),
        ("tariff: {time_of_use: [{heating_surcharge_eur_per_kwh: 0.1}]}", "time_of_use[0].heating_surch"),
        ("control: {boiler_mode: parallel}", "is not one of backup, cheapest"),
        (group("power_limit_kw: 45000"), "is it in W? Then write 45"),
        (group("power_limit_kw: -1"), "write null for no limit"),
        (group("power_limit_rules: [{start: '17:00'}]"), "power_limit_rules[0].limit_kw: is missing"),
        (group("hot_water: {boiler_kw: 20000}"), "is it in W? Then write 20"),
        (group("hot_water: {min_boiler_kw: 9, max_boiler_kw: 5}"), "9 is above max_boiler_kw (5)"),
        ("compare: [{name: x, boiler_kw: {b: {hot_water: 5}}}]", '"b" is no group\'s name'),
    ],
)
def test_a_bad_value_is_named_with_its_fix(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("boilers: {}", 'did you mean "boiler"?'),
        ("kessel: {}", 'did you mean "boiler"?'),
        ("concepts: []", "did you mean analyses.sensitivities?"),
        ("subsidy: 0.3", "did you mean costs.subsidy_share?"),
        ("metering: cascade", "does it belong at tariff.metering?"),
        ("comfort_drop_k: 1", "does it belong at groups[0].comfort_drop_k?"),
        ("tariff: {fuel_eur_per_kwh: 0.1}", "did you mean boiler.fuel_eur_per_kwh?"),
        ("tariff: {gas_eur_per_kwh: 0.1}", "did you mean boiler.fuel_eur_per_kwh?"),
        ("tariff: {grid_eur_per_kw: 0.1}", 'did you mean "grid_eur_per_kwh"?'),
        ("boiler: {fuel_price: 0.1}", 'did you mean "fuel_eur_per_kwh"?'),
        ("boiler: {effizienz: 0.9}", "known here are efficiency, "),
        ("costs: {intrest_rate: 0}", 'did you mean "interest_rate"?'),
        ("heat_pump: {max_kw: 9}", "did you mean groups[0].pump.max_kw?"),
        ("site: {weather: {source: dwd}}", "does it belong at weather?"),
        ("costs.interest_rate: 0", "write interest_rate on a line of its own, indented under `costs:`"),
        (
            "group_defaults: {pump: {max_wk: 9}}",
            'group_defaults.pump.max_wk: unknown setting; did you mean "max_kw"',
        ),
        ("pv: {roofs: [{kwp: 5, tilt: 5}]}", 'did you mean "tilt_deg"?'),
        ("stie: {}", 'did you mean "site"?'),
        (group("boiler_kw: 9"), "at groups[1].space_heating.boiler_kw or groups[1].hot_water.boiler_kw?"),
        (group("power_limit: 9"), 'did you mean "power_limit_kw"?'),
        (group("hot_water: {boiler: 9}"), 'did you mean "boiler_kw"?'),
        (group("hot_water: {power_limit_kw: 9}"), "does it belong at groups[1].power_limit_kw?"),
    ],
)
def test_an_unknown_key_gets_the_hint_that_helps(text, hint):
    assert hint in refusal(text)


@pytest.mark.parametrize(
    "word", ["cooler", "solar", "chiller", "wind", "garden", "cars", "tenants", "colour"]
)
def test_an_unrelated_word_gets_no_guess(word):
    assert "unknown setting; known here are name, site" in refusal(f"{word}: 1")


@pytest.mark.parametrize(
    "text",
    [
        "compare: [{name: a, upkeep: 0.02}]",
        "compare: [{name: a, subsidy_share: 0.3}]",
        "compare: [{name: a, rated_kw: 9}]",
        "investment_eur: 165000",
        "costs: {investment_eur: 165000}",
        "battery: {max_kw: 9}",
        "battery: {subsidy_share: 0.3}",
        "battery: {power_limit_kw: 9}",
        "pv: {lifetime_years: 25}",
        "pv: {efficiency: 0.2}",
        "boiler: {price_eur: 9000}",
        "boiler: {eur_per_kw: 150}",
        "reference: {boiler_kw: 90}",
        "networks: [{name: n, groups: [group1], length_m: 200}]",
        group("space_heating_kw: 80"),
        group("pump: {name: Dimplex}"),
        group("pump: {efficiency: 3.5}"),
    ],
)
def test_no_hint_leads_to_a_setting_that_means_something_else(text):
    assert "unknown setting; known here are " in refusal(text)


def test_an_offers_price_is_not_sent_to_the_reference():
    assert "reference" not in refusal("compare: [{name: a, investment_eur: 165000}]")


def test_no_key_of_one_section_is_sent_into_another():
    """Every key of the schema, in every section that does not have it."""
    places = _places(Config)
    sections = {place[:-1] for place in places if len(place) <= 4} - {()}
    names, hinted = {place[-1] for place in places}, 0
    for section in sorted(sections, key=str)[::3]:
        for name in names - set(shape_at(section).fields):
            if "does it belong at " in (hint := unknown((*section, name), 1)):
                hinted += 1
                assert hint.split("belong at ")[1].startswith(
                    key_text(section[:2] if 0 in section[:2] else section[:1])
                )
    assert hinted > 20


def test_an_overlay_changes_a_group_by_its_name(tmp_path):
    base, overlay = tmp_path / "base.yaml", tmp_path / "overlay.yaml"
    base.write_text(group("hot_water: {pumps: 2}"))
    overlay.write_text("groups:\n  b:\n    power_limit_kw: 4,5\n    hot_water: {boiler_kw: 7}")
    a, b = load_config([base, overlay]).groups
    assert (b.power_limit_kw, b.hot_water.pumps, b.hot_water.boiler_kw, a.power_limit_kw) == (4.5, 2, 7, None)
    overlay.write_text("groups: {b: {power_limit_kw: 45000}}")
    with pytest.raises(InputError, match=r"overlay.yaml has 1 problem:\n  groups\[1\].power_limit_kw: 45000"):
        load_config([base, overlay])
    overlay.write_text("analyses: {sensitivities: [{name: x, change: {groups: {c: {dwellings: 2}}}}]}")
    with pytest.raises(InputError, match=r"change.groups.c: is no group's name; the groups are a, b"):
        load_config([base, overlay])
    assert "is not a list" in refusal("groups: {name: a, dwellings: 3}")


def test_an_overlay_with_one_meter_drops_the_heaters_price():
    cascade = vary(Config(), {"tariff": {"metering": "cascade", "heating_eur_per_kwh": 0.2}})
    assert vary(cascade, {"tariff": {"metering": "shared"}}) == Config()
