import numpy as np
import pytest
from profiles.reference_year import weather

from quarteropt.config.equipment import Pump
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.heat_pump import PumpMap

SHEET = {
    "air_c": [-15, -7, 2, 7, 20],
    "flows": [
        {"flow_c": 35, "heat_kw": [6, 8, 10, 11, 12], "cop": [2.4, 3, 3.8, 4.8, 6.5]},
        {"flow_c": 55, "heat_kw": [4.5, 7, 9, 10, 11], "cop": [1.6, 2, 2.5, 3, 4]},
        {"flow_c": 65, "heat_kw": [None, 5, 8, 9, None], "cop": [None, 1.5, 2, 2.4, None]},
    ],
}


def read(air_c, flow_c, **pump):
    return np.array(PumpMap(Pump(**{"table": SHEET} | pump)).at(np.array(air_c, dtype=float), flow_c)[0])


def with_pumps(*pumps, **more):
    groups = [{"name": f"g{g}", "dwellings": 4, "floor_area_m2": 400, "pump": p} for g, p in enumerate(pumps)]
    return vary(Config(), {"groups": groups, **more})


@pytest.mark.parametrize("along_a_curve", [False, True])
def test_a_sheets_own_points_come_back_exactly(along_a_curve):
    for row in SHEET["flows"]:
        heat, cop = read(SHEET["air_c"], np.full(5, row["flow_c"]) if along_a_curve else row["flow_c"])
        assert heat.tolist() == [kw or 0 for kw in row["heat_kw"]]
        assert cop.tolist() == [value or 1 for value in row["cop"]]


def test_a_pump_stops_beside_and_beyond_an_empty_cell():
    assert read([-30, -15, -7.01, -7, 7, 7.01, 35], 60)[0].tolist() == [0, 0, 0, 6, 9.5, 0, 0]
    assert read([-15] * 3, np.array([55, 55.1, 70]))[0].tolist() == [4.5, 0, 0]


def test_beyond_filled_cells_the_fall_goes_on():
    assert read([-19], 35)[:, 0] == pytest.approx([5, 2.1])
    assert read([2], 70)[:, 0] == pytest.approx([7.5, 1 / 0.55])
    assert read([30], 25)[:, 0].tolist() == [12, 6.5]


def test_the_rating_scales_every_flow_and_the_factor_the_cop():
    assert Pump(table=SHEET).rated_kw == 10
    assert read([-7], 65, rated_kw=20, cop_factor=0.9)[:, 0] == pytest.approx([10, 1.35])


def test_a_flow_without_its_own_heat_takes_the_tables():
    flows = [{"flow_c": 35, "cop": [3, 4]}, {"flow_c": 55, "cop": [None, 3]}]
    table = {"air_c": [-7, 2], "heat_kw": [8, 10], "flows": flows}
    assert read([-7, 2], 55, table=table).tolist() == [[0, 10], [1, 3]]


def test_each_use_gets_the_heat_of_its_own_flow():
    config = with_pumps(
        {"table": SHEET}, tanks={"hot_water": {"flow_c": 65}, "space_heating": {"flow_c": 35}}
    )
    year = profile_sets(config, *weather(-8)).isel(scenario=0, group=0)
    air, (rooms, water) = year.temperature.values, year.pump_capacity.values
    assert (air < -7).any()
    assert ((water == 0) == ((air < -7) | (air > 7))).all()
    assert (year.cop.values[1, water == 0] == 1).all()
    assert rooms[air > -15] == pytest.approx(
        np.interp(air[air > -15], SHEET["air_c"], [6, 8, 10, 11, 12]) / 4
    )


def changed(index, **cells):
    return SHEET | {"flows": [row | cells if at == index else row for at, row in enumerate(SHEET["flows"])]}


@pytest.mark.parametrize(
    ("pump", "words"),
    [
        ({"table": changed(2, cop=[1.2, 1.5, 2, 2.4, None])}, r"flows\[2\].heat_kw.*null at -15 C air"),
        ({"table": changed(1, heat_kw=[1, 2])}, r"flows\[1\].heat_kw.*2 values"),
        ({"table": changed(1, heat_kw=None)}, "table.heat_kw.*flows of 55 C"),
        ({"table": changed(0, heat_kw=[None] * 5, cop=[None] * 5)}, "no heat at 2 C air and 35 C flow"),
        ({"table": changed(0, flow_c=45)}, "no heat at 2 C air and 35 C flow"),
        ({"table": SHEET, "model": "field_median"}, "pump.model.*place of a table"),
    ],
)
def test_a_faulty_sheet_is_refused_with_its_place(pump, words):
    with pytest.raises(InputError, match=words):
        with_pumps(pump)


def test_the_field_pump_runs_everywhere_and_does_worse_as_the_lift_grows():
    air, flow = np.meshgrid(np.arange(-20.0, 21), np.arange(25.0, 71))
    heat, cop = PumpMap(Pump(model="field_median", rated_kw=10)).at(air, flow)[0]
    assert heat[(air == 2) & (flow == 35)] == pytest.approx(10)
    assert (np.diff(cop, axis=1) > 0).all()
    assert (np.diff(cop, axis=0) < 0).all()
    assert (np.diff(heat, axis=1) >= 0).all()
    assert (np.diff(heat, axis=0) <= 0).all()
    assert (cop > 1).all()
    assert (cop < 0.5 * (flow + 273.15) / (flow - air)).all()
    assert heat.min() > 4


def test_only_a_table_pays_the_ramp_loss():
    both = profile_sets(with_pumps({"model": "field_median"}, {}), *weather())
    assert both.ramp_loss.values.tolist() == [[0, 0], [0.05, 0.05]]
