"""What a group sets for itself, and what it takes from the quarter."""

import numpy as np
import pytest

from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.decisions import axes_of, least_storage_per_pump_kw
from quarteropt.config.load import load_config, vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.sizing.space import DesignSpace

FIRED = {"space_heating": {"boiler_kw": 20}}


def quarter(*groups, **settings):
    named = [{"name": name, "dwellings": 10} | own for name, own in zip("ABCD", groups, strict=False)]
    return load_config([], {"groups": named, **settings})


def test_a_group_overlays_only_what_it_sets():
    config = quarter(
        {"heating_curve": {"design_flow_c": 68}, "boiler": {"efficiency": 0.9}, "reference": {"upkeep": 0}},
        {},
        heating_curve={"exponent": 1.1},
        boiler={"efficiency": 0.7, "fuel_eur_per_kwh": 0.1},
        reference={"efficiency": 0.8, "upkeep": 0.02},
    )
    assert (config.heating_curve_of(0).design_flow_c, config.heating_curve_of(0).exponent) == (68, 1.1)
    # A value that equals the default, or is zero, is still the group's own.
    assert (config.boiler_of(0).efficiency, config.boiler_of(0).fuel_eur_per_kwh) == (0.9, 0.1)
    assert (config.reference_of(0).efficiency, config.reference_of(0).upkeep) == (0.8, 0)
    assert config.own_setting(0, "reference", "upkeep") == 0
    assert config.own_setting(0, "reference", "investment_eur") is config.own_setting(1, "boiler", "optimise")
    for section in ("heating_curve", "boiler", "reference"):
        assert getattr(config, f"{section}_of")(1) == getattr(config, section)


def test_a_stored_config_leaves_open_what_the_group_left_open():
    config = quarter({"boiler": {"efficiency": 0.8}})
    stored = Config.model_validate_json(config.model_dump_json())
    dearer = vary(stored, {"boiler": {"fuel_eur_per_kwh": 0.2, "efficiency": 1}}).boiler_of(0)
    assert stored == config and (dearer.efficiency, dearer.fuel_eur_per_kwh) == (0.8, 0.2)


def test_the_quarter_needs_no_section_of_its_own():
    config = quarter({"heating_curve": {}, "reference": {"efficiency": 0.7}}, {"reference": {}})
    assert config.heating_curve_of(0).design_flow_c == 55 and config.heating_curve_of(1) is None
    assert config.reference and [config.reference_of(g).efficiency for g in (0, 1)] == [0.7, 0.85]
    assert quarter({}).reference_of(0) is None


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ([FIRED, FIRED], 500),
        ([FIRED | {"boiler": {"standing_eur_per_year": 120}}, FIRED], 620),
        ([FIRED | {"boiler": {"standing_eur_per_year": 120}}, {}], 120),
        ([{"boiler": {"standing_eur_per_year": 120}}, FIRED], 500),
        ([{"boiler": {"standing_eur_per_year": 120, "optimise": True}}, {}], 120),
        ([FIRED | {"boiler": {"standing_eur_per_year": 0}}], 0),
    ],
)
def test_each_boilers_standing_charge_is_paid_once(groups, expected):
    space = DesignSpace(quarter(*groups, boiler={"standing_eur_per_year": 500}))
    assert space.standing(space.design(space.upper)) == expected


@pytest.mark.parametrize("shared", [False, True])
def test_only_the_boilers_that_ask_for_it_are_sized_and_paid_for(shared):
    config = quarter(FIRED | {"boiler": {"optimise": not shared}}, FIRED, boiler={"optimise": shared})
    rooms = [a for a in axes_of(config) if (a.kind.name, a.use) == ("boiler_size", "space_heating")]
    assert [a.free for a in rooms] == [a.choice.eur_per_amount > 0 for a in rooms] == [not shared, shared]


def test_the_least_tank_counts_all_pumps_that_serve_it():
    group = {"space_heating": {"pumps": 2, "min_litres_per_kw": 20}, "hot_water": {"min_litres_per_kw": 10}}
    config = quarter(group | {"pump": {"rated_kw": 10}}, {})
    least = least_storage_per_pump_kw(config)
    np.testing.assert_allclose(least, [[3 * 20 * 0.0116, 10 * 0.0465], [0, 0]])
    buffer = next(axes_of(config))
    for kw in range(1, 300):
        assert buffer.size(60 * kw - 1) < least[0, 0] * kw <= buffer.size(60 * kw)


def test_the_rooms_give_up_their_mass_over_the_drop():
    config = quarter({"floor_area_m2": 1700, "comfort_drop_k": 0.5, "mass_wh_per_m2_k": 60}, {})
    assert [config.tolerated_kwh(g) for g in (0, 1)] == pytest.approx([51, 0]) and cautions(config) == []


TIGHT = {
    "pump": {"rated_kw": 12, "min_kw": 10},
    "space_heating": {"min_litres_per_kw": 20, "max_litres": 450},
}


@pytest.mark.parametrize(
    ("groups", "settings", "words"),
    [
        ([{"boiler": {"efficiency": 85}}], {}, r"groups\[0\].boiler.efficiency: 85 .* percent"),
        ([{"boiler": {"efficency": 0.8}}], {}, 'did you mean "efficiency"'),
        ([{"reference": {}}, {}], {}, "reference: .*is not set, so some groups have a reference and B none"),
        ([{"heating_curve": {"lowest_flow_c": 58}}], {}, "lowest_flow_c: 58 is above design_flow_c"),
        (
            [{}, {"heating_curve": {"design_flow_c": 30}}],
            {"heating_curve": {"lowest_flow_c": 35}},
            r"groups\[1\].heating_curve.design_flow_c: 30 is below the quarter's lowest_flow_c",
        ),
        ([{"power_limit_kw": 50}], {"power_limit_kw": 40}, "power_limit_kw: 40 is below the 50 kW"),
        ([{"power_limit_kw": 40}, {}], {"power_limit_kw": 40}, "is used up by the 40 kW"),
        ([TIGHT], {}, "min_litres_per_kw: asks for 480 litres .* max_litres allows 400"),
        ([{"comfort_drop_k": 1, "mass_wh_per_m2_k": 0}], {}, "comfort_drop_k: 1 needs rooms that hold heat"),
    ],
)
def test_what_cannot_hold_is_refused(groups, settings, words):
    with pytest.raises(InputError, match=words):
        quarter(*groups, **settings)


def test_a_smaller_pump_can_meet_the_least_tank_and_an_offer_is_told_if_it_does_not():
    offer = {"name": "X", "pump_kw": {"A": 11}, "litres": {"A": {"space_heating": 400}}}
    (note,) = offer_cautions(quarter(TIGHT, heat_pump={"optimise": True}, compare=[offer]))
    assert "below the 440 that groups[0].space_heating.min_litres_per_kw asks for" in note


@pytest.mark.parametrize(
    ("groups", "settings", "words"),
    [
        ([{"comfort_drop_k": 1}], {}, "1,100 m2 of floor are assumed. Set floor_area_m2."),
        ([{"boiler": {"efficiency": 0.8}}, FIRED], {}, "groups[0].boiler.efficiency has no effect"),
        (
            [{"heating_curve": {"design_flow_c": 40}}],
            {"heating_curve": {"design_flow_c": 60}},
            "heating_curve.design_flow_c has no effect while every group has its own",
        ),
        (
            [FIRED, FIRED | {"boiler": {"efficiency": 0.7}}],
            {"reference": {"efficiency": 0.9}},
            "B: boiler.efficiency is 0.7 and reference.efficiency 0.9",
        ),
    ],
)
def test_cautions_follow_the_groups(groups, settings, words):
    (note,) = cautions(quarter(*groups, **settings))
    assert words in note


def test_a_steady_flow_counts_while_a_group_has_no_curve():
    tanks = {"space_heating": {"flow_c": 45}}
    assert not cautions(quarter({"heating_curve": {}}, {}, tanks=tanks))
    assert "flow_c has no effect" in cautions(quarter({"heating_curve": {}}, tanks=tanks))[0]
