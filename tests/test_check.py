import io
import re
from pathlib import Path

import pytest
from tables.exports import KW, table

from quarteropt.cli.check import describe
from quarteropt.cli.commands import main
from quarteropt.config.load import load_config, vary
from quarteropt.config.schema import Config
from quarteropt.config.starter import write_starter
from quarteropt.errors import InputError
from quarteropt.weather.source import load_bundled

ROOT = Path(__file__).resolve().parents[1]


def test_the_starter_is_described_and_large_enough(tmp_path):
    text = describe(load_config([write_starter(tmp_path)]))
    assert re.search(r"Main house +12 +45,000 +12,000 +26,000 +10,000", text)
    assert re.search(r"Main house, heat pumps +4 to 30 kW each at A2/W35", text)
    assert "Main house: with the largest heaters, it covers the peak" in text and "in 50 years" in text
    assert "pv_surplus controller" in text and "of which 20 may lack heat" in text
    assert float(re.search(r"Main house +hot water +([\d.]+)", text)[1]) > 22_000 / 8760
    assert "Notes" not in text and "fresh-water station" in text and "median of metered plants" in text
    assert 850 < int(re.search(r"\((\d+) kWh/kWp", text)[1]) < 1050


def test_the_second_quarter_is_large_enough():
    text = describe(load_config([ROOT / "config/stuttgart.yaml"], {"scenarios": {"count": 1}}))
    assert "Stuttgart" in text
    assert text.count(": covers the") == 6


def test_small_equipment_is_named_with_the_missing_power():
    none = {"pumps": 0, "elements": 0}
    group = {"name": "Süd", "dwellings": 29, "space_heating_kwh": 149_000, "hot_water": none}
    group["space_heating"] = {"pumps": 0, "elements": 1, "element_kw": 10}
    text = describe(vary(Config(), {"groups": [group], "pv": {"roofs": []}}))
    mean = float(re.search(r"Süd +space heating +([\d.]+)", text)[1])
    assert (
        f"Süd: TOO SMALL, even at the largest sizes. All day it lacks {mean - 10:.1f} kW for space "
        "heating. Raise" in text
    )
    assert "kW for hot water" in text
    assert "PV: none." in text and "groups[0].hot_water.pumps" in text
    assert "270 for each design (10 scenarios x 27 windows)" in text


def test_a_range_that_cannot_cover_the_demand_names_its_limits():
    group = {"name": "a", "dwellings": 29, "pump": {"max_kw": 10}, "space_heating": {"max_elements": 1}}
    group["hot_water"] = {"max_elements": 0, "max_litres": 80}
    sized = {"heat_pump": {"optimise": True}, "elements": {"optimise": True}, "pv": {"roofs": []}}
    text = describe(vary(Config(), sized | {"groups": [group]}))
    assert "a: TOO SMALL, even at the largest sizes. All day it lacks" in text
    assert "Raise groups[0].space_heating.max_elements or groups[0].pump.max_kw." in text
    assert "from a store of 0.0. Raise groups[0].hot_water.max_litres" in text
    assert "a: the pumps give at most" in text and "EN 15450" in text


def verdict(**group):
    """A group that needs 10 kW of hot water at all times, from a pump with a COP of 2."""
    table = {"air_c": [-30, 20], "heat_kw": [4, 4], "flows": [{"flow_c": c, "cop": [2, 2]} for c in (35, 65)]}
    group = {"name": "a", "dwellings": 9, "floor_area_m2": 8760, "circulation_kwh_per_m2": 10} | group
    group |= {"space_heating_kwh": 0, "hot_water_kwh": 0, "pump": {"table": table}}
    config = vary(Config(), {"groups": [group], "pv": {"roofs": []}, "element_efficiency": 1})
    return re.search(r"  a: (.*)", describe(config))[1]


def test_a_power_limit_that_no_plant_fits_is_named_with_what_would_do():
    # The pump gives 4 kW for 2, and the elements 6 for 6. Within 4.5 kW, a boiler must take 3.5 of theirs.
    text = verdict(power_limit_kw=4.5)
    assert (
        "TOO SMALL" in text and "at least 8.0 kW of electricity on average, but the limit is 4.5 kW" in text
    )
    assert "Raise groups[0].power_limit_kw to allow 8 kW, or add 4 kW of boiler" in text
    assert "TOO SMALL" not in verdict(power_limit_kw=8)
    assert "TOO SMALL" not in verdict(power_limit_kw=4.5, hot_water={"boiler_kw": 4})


def test_a_tank_must_bridge_the_blocked_hours():
    rules = [{"start": "17:00", "end": "19:00", "limit_kw": 0}]
    assert "the tanks must bridge the peak" in verdict(power_limit_rules=rules)
    text = verdict(power_limit_rules=rules, hot_water={"max_litres": 400})
    assert "Within 0 kW for 2 h, its peak of hot water draws 20.0 kWh from a store of 18.6" in text
    assert "groups[0].power_limit_rules" in text
    assert "TOO SMALL" not in verdict(
        power_limit_rules=[rules[0] | {"months": [7]}], hot_water={"max_litres": 0}
    )


def test_a_boiler_alone_is_a_plant():
    none = {"pumps": 0, "elements": 0}
    text = verdict(space_heating=none, hot_water=none | {"boiler_kw": 10.5})
    assert text == "covers the peak, with the boiler running."
    text = verdict(space_heating=none, hot_water=none | {"boiler_kw": 7})
    assert "lacks 3.0 kW for hot water. Raise groups[0].hot_water.boiler_kw" in text


def test_the_block_shows_its_meters_and_the_fuel_of_its_gas_bill():
    text = describe(load_config([ROOT / "config/block.yaml"], {"scenarios": {"count": 1}}))
    assert "households 0.33 EUR/kWh, heaters 0.26 EUR/kWh" in text and "Meters: a cascade" in text
    assert f"burns {213_000 / 0.85:,.0f} kWh" in text and "the limit is 45 kW" in text
    assert "TOO SMALL" not in text and "no effect" not in text


def test_a_weather_note_is_printed_once(capsys):
    text = describe(vary(Config(), {"site": {"latitude": 53.5}, "pv": {"roofs": []}}))
    assert (text + capsys.readouterr().err).count("km from Mannheim") == 1


def test_a_weather_model_of_a_newer_format_is_refused(tmp_path, capsys):
    load_bundled().assign_attrs(format_version=99).to_netcdf(tmp_path / "new.nc")
    assert main(["validate-weather", str(tmp_path / "new.nc")]) == 1
    assert "99" in capsys.readouterr().err


def test_likely_slips_are_noted():
    change = {"pv": {"roofs": [{"kwp": 9800, "azimuth_deg": 0}]}, "tanks": {"hot_water": {"flow_c": 60}}}
    text = describe(vary(Config(), change | {"scenarios": {"count": 1}}))
    assert all(words in text for words in ("faces north", "in Wp?", "COP is extrapolated"))


def test_every_faulty_file_is_reported_at_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", "b.csv"):
        Path(name).write_text("no table")
    change = {
        "groups": [{"name": "a", "dwellings": 1, "hot_water_file": "a.csv"}],
        "tariff": {"grid_file": "b.csv"},
    }
    with pytest.raises(InputError, match=r"(?s)a\.csv: .*b\.csv: "):
        describe(vary(Config(), change))


def test_given_years_are_the_scenarios(shared):
    files = [str(shared / "dwd/single-years/TRY2015_507931060546_Jahr.dat")]
    site = {"latitude": 50.79, "longitude": 6.05}
    text = describe(vary(Config(), {"weather": {"source": "years", "files": files}, "site": site}))
    assert "1 given year." in text
    assert "(1 scenario x 27 windows)" in text


def test_check_says_what_it_read_and_runs_on_an_ascii_terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    row = "{t};1;{comma}\n{t};2;1,5"
    Path("m.csv").write_bytes(table(head="Zeit;Zähler;Bezug (kW)", row=row).encode("cp1252"))
    config = "groups: [{name: Süd, dwellings: 9, electricity_file: {path: m.csv, rows: {Zähler: 1}}}]\r\n"
    Path("config.yaml").write_bytes((config + "pv: {roofs: []}").encode("utf-16"))
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr("sys.stdout", terminal)
    assert main(["check"]) == 0
    text = terminal.buffer.getvalue().decode("ascii")
    assert re.search(rf"Sued +9 .* {KW.sum():,.0f}", text)
    assert "m.csv: read column 'Bezug (kW)', rows with '1' under 'Zaehler' in kW; steps of 60 minutes" in text
    assert "German legal time; 2023-01-01 00:00 to 2024-01-01 00:00" in text


def test_the_reference_burns_its_own_fuel_and_futures_are_levelled():
    group = {"name": "a", "dwellings": 5, "space_heating_kwh": 40_000, "hot_water_kwh": 5000}
    change = {"groups": [group], "reference": {"efficiency": 0.9, "fuel_eur_per_kwh": 0.1}}
    change |= {"costs": {"interest_rate": 0}, "futures": [{"name": "Up", "fuel_factor": {2026: 1, 2045: 2}}]}
    text = describe(load_config([], change))
    assert "burns 50,000 kWh in a mean year, for 5,000 EUR" in text
    assert "Up: weight 100 %, fuel x 1.50, electricity x 1.00" in text
