import re

import numpy as np
import pytest

from quarteropt.cli.pumps import plant_lines
from quarteropt.config.cautions import cautions
from quarteropt.config.equipment import Tank, Tanks
from quarteropt.config.load import vary
from quarteropt.config.rules import Span, broken_rules
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.report.plant import hot_water_sentence
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.source import load_bundled

TABLE = {
    "air_c": [-15, -2, 2, 20],
    "heat_kw": [6, 9, 10, 12],
    "flows": [{"flow_c": 40, "cop": [2, 3, 3.5, 5]}, {"flow_c": 50, "cop": [None, 2.5, 3, 4]}],
}


@pytest.mark.parametrize(("elements", "words"), [(2, "take over: the elements."), (0, "It has no backup")])
def test_check_counts_the_hours_below_the_last_filled_cell(elements, words):
    group = {"name": "a", "dwellings": 4, "pump": {"table": TABLE}, "hot_water": {"elements": elements}}
    config = vary(Config(), {"groups": [group | {"circulation_kwh_per_m2": 5}], "scenarios": {"count": 2}})
    model = load_bundled("05906")
    hours = (simulate(model, 1, [1, 2]).temperature.values < -2).sum(axis=1) / 4
    (line,) = (line for line in plant_lines(config, model) if "cannot run" in line)
    figures = re.search(r"for hot water in (\d+) hours a year \(mean of 2 scenarios, at most (\d+)\)", line)
    assert np.array(figures.groups(), float) == pytest.approx([hours.mean(), hours.max()], abs=0.5)
    assert words in line


def with_tank(**tank):
    return vary(Config(), {"tanks": {"hot_water": tank}})


@pytest.mark.parametrize(
    ("tank", "said", "broken"),
    [
        ({}, "anywhere between 10 and 50 C. No heating against legionella", "high_c is 50"),
        ({"high_c": 60}, "anywhere between 10 and 60 C", "may cool to 10 C"),
        ({"high_c": 60, "keep_above_c": 55}, "kept between 55 and 60 C", "may cool to 55 C"),
        ({"high_c": 65, "keep_above_c": 60}, "kept between 60 and 65 C", None),
        ({"low_c": 20, "fresh_water_station": True}, "holds heating water between 20 and 50 C", None),
    ],
)
def test_hot_water_is_called_what_it_is(tank, said, broken):
    config = with_tank(**tank)
    kinds = [
        (kind, use) for kind in ("storage_size", "element_size", "boiler_size") for use in Tanks.model_fields
    ]
    spans = dict.fromkeys([*kinds, ("pump_size", None)], Span(500, 500))
    notes = [note for note in broken_rules(config, 0, spans, None, 0) if "W 551" in note]
    assert said in hot_water_sentence(config)
    assert [broken in note for note in notes] == [True] * bool(broken)


def test_a_tank_kept_hot_stores_only_what_lies_above():
    assert with_tank(high_c=60, keep_above_c=50).tanks.hot_water.fills == pytest.approx((0.8, 0.9))
    with pytest.raises(InputError, match=r"keep_above_c.*raise high_c and flow_c, for example to 65"):
        with_tank(high_c=60, keep_above_c=60)


def test_a_free_lunch_in_the_hot_water_is_noted():
    notes = " ".join(cautions(with_tank(high_c=60, fresh_water_station=True)))
    assert "COP is read at 50 C" in notes
    assert "return is warmer than the cold water" in notes


def test_a_plain_tank_still_serves_for_hot_water():
    tank = Tank(low_c=10, high_c=55, flow_c=55, loss_per_hour=0, boundary_fill=0.4)
    assert Tanks(hot_water=tank).hot_water.fills == (0, 0.4)
