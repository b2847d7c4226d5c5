"""Who belongs to which plant, and what a network or a ground pump may not say."""

import numpy as np
import pytest

from quarteropt.config.load import load_config, vary
from quarteropt.config.networks import network_parts
from quarteropt.config.written import restored, stored
from quarteropt.errors import InputError

GROUPS = [{"name": name, "dwellings": 10, "floor_area_m2": 1000} for name in "ABC"]
CENTRE = {"name": "Centre", "groups": ["C", "B"], "trench_m": 200}
SHEET = {"heat_kw": [18, 20, 25], "flows": [{"flow_c": flow, "cop": [3, 4, 5]} for flow in (35, 55)]}


def quarter(networks=(CENTRE,), own=None, **settings):
    groups = [group | (own or {}).get(group["name"], {}) for group in GROUPS]
    return load_config([], {"groups": groups, "networks": list(networks)} | settings)


def test_any_partition_heats_each_group_once_and_survives_storing():
    rng = np.random.default_rng(1)
    for _ in range(20):
        homes = rng.integers(0, 3, 6)
        groups = [{"name": f"G{k}", "dwellings": k + 1} for k in range(6)]
        networks = [
            {"name": f"N{n}", "groups": [f"G{k}" for k in np.flatnonzero(homes == n)]} for n in {*homes} - {0}
        ]
        config = load_config([], {"groups": groups, "networks": networks})
        heated = [[group.name for group in config.members(g)] for g in range(len(config.plants))]
        assert sorted(name for names in heated for name in names) == [group["name"] for group in groups]
        assert heated == sorted(heated) and sum(plant.dwellings for plant in config.plants) == 21
        assert restored(stored(config)).plants == config.plants
        for g, plant in enumerate(config.plants):
            section, index = config.key_of(g).rstrip("]").split("[")
            assert getattr(config, section)[int(index)].name == plant.name
            assert config.only(g).plants == [plant] and config.only(g).members(0) == config.members(g)


def test_a_members_old_boiler_is_not_the_networks():
    own = {"B": {"boiler": {"fuel_eur_per_kwh": 0.08}, "reference": {"efficiency": 0.7}}}
    network = CENTRE | {"boiler": {"efficiency": 1}, "space_heating": {"boiler_kw": 50}}
    config = quarter([network], own, reference={})
    assert [config.plans_boiler_in(g) for g in (0, 1)] == [False, True]
    assert (config.boiler_of(1).efficiency, config.boiler_of(1).fuel_eur_per_kwh) == (1, 0.12)
    assert [config.boiler_for(group).fuel_eur_per_kwh for group in config.groups] == [0.12, 0.08, 0.12]
    assert [config.reference_for(group).efficiency for group in config.groups] == [0.85, 0.7, 0.85]


def test_a_network_rides_out_what_its_least_tolerant_member_does():
    config = quarter(own={"B": {"comfort_drop_k": 2}, "C": {"comfort_drop_k": 1, "mass_wh_per_m2_k": 100}})
    assert config.tolerated_kwh(1) == pytest.approx(46 + 100)


def test_pipes_and_substations_by_hand():
    config = quarter(own={"C": {"building": "single_family"}})
    pipes, substations = network_parts(config.network_of(1), config.members(1))
    assert pipes == ("pipes", 200 * 600, 30, 0)
    assert substations.eur == pytest.approx(2070 * (60**0.38 + 10 * 6**0.38), abs=6)
    for change, kinds in (({"trench_m": 0}, []), ({"eur_per_m": 0, "substations_eur": 5}, ["substations"])):
        config = quarter([CENTRE | change])
        assert [part.kind for part in network_parts(config.network_of(1), config.members(1))] == kinds


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"networks": [CENTRE, {"name": "East", "groups": ["A", "B"]}]}, r"\[1\]: .*B.* Centre too"),
        ({"networks": [CENTRE | {"groups": ["B", "B"]}]}, "B.* is listed twice"),
        ({"networks": [CENTRE | {"groups": ["D"]}]}, "D.* is no group's name; the groups are A, B, C"),
        ({"networks": [CENTRE | {"name": "A"}]}, "is a group's name too"),
        ({"networks": [CENTRE, {"name": "Centre", "groups": ["A"]}]}, "is used twice"),
        ({"own": {"B": {"pump": {"rated_kw": 20}}}}, r"B.* has a plant of its own \(pump.rated_kw\), but"),
        ({"own": {"C": {"hot_water": {"pumps": 1}}}}, r"C.* has a plant of its own \(hot_water.pumps\)"),
        ({"compare": [{"name": "Offer", "pump_kw": {"B": 9}}]}, "B.* has no plant; .* A, Centre"),
        ({"networks": [CENTRE | {"power_limit_kw": 50}], "power_limit_kw": 40}, "is below the 50 kW"),
        (
            {"networks": [CENTRE | {"space_heating": {"min_litres_per_kw": 400}}]},
            r"networks\[0\].space_heating.min_litres_per_kw",
        ),
        ({"own": {"A": {"pump": {"source": "ground", "model": "table"}}}}, "the table is an air pump's"),
        ({"own": {"A": {"pump": {"table": SHEET | {"brine_c": [-5, 0, 10]}}}}}, "set it to ground"),
        ({"own": {"A": {"pump": {"source": "ground", "table": SHEET | {"air_c": [1, 5, 9]}}}}}, "B0/W35"),
        ({"own": {"A": {"pump": {"source": "ground", "table": SHEET | {"brine_c": [1, 5, 9]}}}}}, "span 0 C"),
        ({"own": {"A": {"pump": {"table": SHEET}}}}, "air_c: .*needs two or more temperatures"),
        ({"own": {"A": {"borefield": {"min_brine_c": 10}}}}, "below ground_c"),
        ({"own": {"A": {"borefield": {"length_m": 500_000}}}}, "more than 2,000 holes"),
    ],
)  # fmt: skip
def test_a_fault_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        quarter(**settings)


def test_a_member_may_say_that_it_has_no_pumps():
    assert quarter(own={"B": {"hot_water": {"pumps": 0, "elements": 0}}}).plants[1].pump_count == 2


@pytest.mark.parametrize("columns", ["brine_c", "air_c"])
def test_a_ground_pump_is_rated_at_0_c_brine(columns):
    config = quarter([], {"A": {"pump": {"source": "ground", "table": SHEET | {columns: [-5, 0, 10]}}}})
    assert config.groups[0].pump.rated_kw == 20 and restored(stored(config)) == config


def test_the_model_follows_the_source_unless_it_is_written():
    config = quarter([], {"A": {"pump": {"source": "ground"}}})
    assert config.groups[0].pump.model == "field_median"
    assert vary(config, {"groups": {"A": {"pump": {"source": "air"}}}}).groups[0].pump.model == "table"
