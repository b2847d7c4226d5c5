import json
import math
import random
import subprocess
import sys
from pathlib import Path

import pytest
from needs import quick_for

from quarteropt.config.load import load_config, profile_input_files, vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError

ROOT = Path(__file__).resolve().parents[2]
GROUP = "groups:\n  - name: a\n    dwellings: 10\n"


@pytest.fixture
def load(tmp_path):
    def load(*texts, overrides=None):
        paths = [tmp_path / f"{index}.yaml" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_config(paths, overrides)

    return load


@pytest.fixture
def refusal(load):
    def refusal(*texts, **options):
        with pytest.raises(InputError) as caught:
            load(*texts, **options)
        return str(caught.value)

    return refusal


def test_mappings_merge_and_lists_replace_in_order(load):
    config = load(
        "scenarios: {count: 3, seed: 7}\npv: {roofs: [{kwp: 1}, {kwp: 2}]}",
        "scenarios: {count: 4}\npv: {roofs: [{kwp: 5}]}",
        overrides={"name": 2024, "scenarios": {"count": "5"}, "time": {"step_minutes": "60"}},
    )
    assert (config.scenarios.count, config.scenarios.seed, config.pv.kwp) == (5, 7, 5)
    assert (config.name, config.time.step_minutes) == ("2024", 60)


def test_a_tank_keeps_the_other_defaults_of_its_use(load):
    tanks = load("tanks: {hot_water: {high_c: 60}}").tanks
    assert tanks.hot_water == Config().tanks.hot_water.model_copy(update={"high_c": 60})
    assert tanks.space_heating == Config().tanks.space_heating


@pytest.mark.parametrize("text", ["", "# nothing\n", "---\n", "site:\n", "{}"])
def test_an_empty_file_or_section_changes_nothing(load, text):
    assert load("site: {state: BW}", text) == load("site: {state: BW}")


@pytest.mark.parametrize("name", ["no", "2024", "1.10", "007", "null", "1e3", "2024-01-01", "Süd 1"])
def test_names_stay_text(load, name):
    config = load(f"name: {name}\ngroups: [{{name: {name}, dwellings: 1}}]")
    assert config.name == config.groups[0].name == name


@pytest.mark.parametrize(("written", "station"), [("01420", "01420"), ("05906", "05906"), ("433", "00433")])
def test_station_numbers_are_not_octal(load, written, station):
    assert load(f"weather: {{source: dwd, station: {written}}}").weather.station == station


def test_times_are_not_base_sixty_and_leading_zeros_not_octal(load):
    config = load(
        "scenarios: {count: 010}\ntariff: {time_of_use: [{start: 22:00, end: 6, grid_eur_per_kwh: 0}]}"
    )
    rule = config.tariff.time_of_use[0]
    assert (config.scenarios.count, rule.start, rule.end) == (10, "22:00", "06:00")


@pytest.mark.parametrize("written", ["45000", "45_000", "45 000", "4.5e4", "45.000,0", "45,000.0", '"45000"'])
def test_number_spellings(load, written):
    assert load(f"{GROUP}    space_heating_kwh: {written}").groups[0].space_heating_kwh == 45000


def test_a_point_is_decimal_where_thousands_are_implausible(load):
    config = load("site:\n  latitude: 49,510\npv: {roofs: [{kwp: 9.875}]}")
    assert (config.site.latitude, config.pv.kwp) == (49.51, 9.875)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_resaved_files(load, encoding, line_end):
    text = "Name: Süd\nsite:\n\xa0\xa0State: bw\t\nHEAT_PUMP: {operation: Inverter}\npv: {optimise: TRUE}\n"
    expected = load("name: Süd\nsite: {state: BW}\nheat_pump: {operation: inverter}\npv: {optimise: true}")
    assert load(text.replace("\n", line_end).encode(encoding)) == expected


def test_solver_options_get_their_types(load):
    options = load("solver: {options: {a: 2, b: 1e-7, presolve: off, d: true, E: '3'}}").solver.options
    assert options == {"a": 2, "b": 1e-7, "presolve": "off", "d": True, "E": "3"}


@pytest.mark.parametrize("name", ["config", "paper", "stuttgart"])
def test_a_dump_reads_back_equal(load, name):
    config = load_config([ROOT / "config" / f"{name}.yaml"])
    dump = config.model_dump(mode="json")
    assert Config.model_validate(dump) == load(json.dumps(dump, indent="\t")) == vary(config, {}) == config


def test_all_problems_come_at_once_under_their_file(refusal):
    message = refusal(
        "tariff: {grid_eur_per_kwh: 25}\ntime: {first_day: 300}",
        "groups: [{name: a, housholds: 3}]\ntanks: {hot_water: {high_c: 5}}",
    )
    first, second = message.split("1.yaml has 3 problems:")
    assert "0.yaml has 2 problems:" in first
    assert "tariff.grid_eur_per_kwh: 25 is above the limit of 5; is it in cents? Then write 0.25" in first
    assert "time.horizon_days: 365 runs past the year's end; use at most 66" in first
    assert 'groups[0].housholds: unknown setting; did you mean "dwellings"?' in second
    assert "groups[0].dwellings: is missing" in second
    assert "tanks.hot_water.high_c: 5 must be at least 1 K above low_c (10)" in second


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("costs: {interest_rate: 7}", "is it in percent? Then write 0.07"),
        ("costs: {interest_rate: 7 %}", "is in percent"),
        ("costs: {tank_eur_per_litre: 860}", "is it in EUR/m3? Then write 0.86"),
        ("tariff: {grid_eur_per_kwh: 250}", "is it in EUR/MWh? Then write 0.25"),
        (GROUP + "    pump: {rated_kw: 45000}", "is it in W? Then write 45"),
        (GROUP + "    pump: {rated_kw: 45 kW}", "without a unit"),
        (GROUP + "    space_heating_kwh: 149", "is it in MWh"),
        (GROUP + "    space_heating_kwh: 149.000", "can mean 149000 or 149"),
        (GROUP + "    hot_water: {fixed_litres: 1.5}", "is it in m3"),
        ("compare: [{name: a, litres: {group1: {hot_water: 0.3}}}]", "Then write 300"),
        ("compare: [{name: a, litres: {group1: {heating: 300}}}]", "group1.heating: "),
        (GROUP + "    buildings: 11", "more than the 10 dwellings"),
        (GROUP + "    floor_area_m2: 80", "area of the whole group"),
        (GROUP + "  - {name: a, dwellings: 1}", 'groups[1].name: "a" is used twice'),
        (GROUP + "    dwellings: 11", "groups[0].dwellings: is given twice"),
        ("pv: {roofs: [{kwp: 5, azimuth_deg: -90}]}", "180 south"),
        ("pv:\n  roofs:\n", "write [] for none"),
        ("scenarios: {count: 10001}", "above the limit of 10000"),
        ("scenarios: {count: true}", "not a whole number"),
        ("scenarios: {count: 2.5}", "not a whole number"),
        ("scenarios: 5", "is not a section"),
        ("scenario: {count: 5}", 'did you mean "scenarios"?'),
        ("latitude: 50", "does it belong at site.latitude?"),
        ("site: {latitude: 49,51}", "write a decimal point"),
        ("site: {latitude: .nan}", "not a number"),
        ("site: {latitude: 1e999}", "not a finite number"),
        ("heat_pump: {operation: invertor}", 'did you mean "inverter"?'),
        ("time: {step_minutes: 20}", "not one of 15, 30, 60, 120"),
        ("tanks: {space_heating: {minimum_fill: 0.2}}", "boundary_fill: 0 is below minimum_fill"),
        ("battery: {min_modules: 5, max_modules: 4}", "battery.min_modules: 5 is above max_modules"),
        (
            "compare: [{name: x, litres: {b: {hot_water: 100}}}]",
            '"b" is no group\'s name; the groups are group1',
        ),
        ("compare: [{name: x, litres: {group1: {water: 1}}}]", "'space_heating' or 'hot_water'"),
        ("compare: [{name: x, battery_kwh: 5}]", "needs battery.enabled"),
        ("tariff: {time_of_use: [{start: 6:10, grid_eur_per_kwh: 1}]}", "is no quarter hour"),
        ("tariff: {time_of_use: [{start: 6:00}]}", "sets no price"),
        (
            "analyses: {sensitivities: [{name: x, change: {costs: {interest_rate: 3}}}]}",
            "analyses.sensitivities[0].change.costs.interest_rate: 3 is above",
        ),
        (
            GROUP + "    pump: {table: {air_c: [0, 5], heat_kw: [1], flows: [{flow_c: 35, cop: [3, 4]},"
            " {flow_c: 55, cop: [2, 3]}]}}",
            "table.heat_kw: [1.0] has 1 values, but air_c has 2",
        ),
        ("site:\n\tlatitude: 5", "line 2: not valid YAML"),
        ('weather: {files: ["C:\\Users\\me"]}', "single quotes"),
        ("name: a\n---\nname: b", "second document"),
        ("name: Süd\n# ".encode() + "ä".encode("cp1252"), "line 1: 'Ã¼' is a garbled letter"),
        ("- a\n- b", "holds no settings"),
        ("a: &a [*a]", "Does an alias (*name) contain itself?"),
        pytest.param("a: " + "[" * 5000, "line 1: is nested deeper than the limit of 50 levels", id="deep"),
        pytest.param("a:\n" + "- 1\n" * 100_001, "more than the limit of 100,000 values", id="long"),
        (b"\x00\x01\x02PK\x03", "not a text file"),
    ],
)
def test_messages_name_cause_and_fix(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize("seed", quick_for(range(3), 0))
def test_any_value_at_any_key_is_taken_or_refused_in_words(seed):
    draw = random.Random(seed)
    odd = [
        None,
        "",
        "x",
        "1,234",
        "-1",
        0,
        1e300,
        10**400,
        math.nan,
        True,
        [],
        [[]],
        [None],
        {},
        {"a": 1},
        {1: 2},
    ]
    rich = {"compare": [{"name": "x", "litres": {"Altbau": {"hot_water": 100}}}]}
    rich["tariff"] = {"grid_file": "p.csv", "time_of_use": [{"grid_eur_per_kwh": 1}]}
    text = load_config([ROOT / "config/stuttgart.yaml"], rich).model_dump_json()
    refused = 0
    for _ in range(150):
        settings = holder = json.loads(text)
        while True:
            key = draw.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and draw.random() < 0.85):
                break
            holder = holder[key]
        holder[key] = draw.choice(odd)
        try:
            config = load_config([], settings)
        except InputError as error:
            assert str(error).startswith("--config has ")
            refused += 1
        else:
            assert Config.model_validate(config.model_dump(mode="json")) == config
    assert 50 < refused < 150


def test_limits_are_refused(refusal, tmp_path):
    assert "above the limit of 100" in refusal(
        json.dumps({"groups": [{"name": str(n), "dwellings": 1} for n in range(101)]})
    )
    assert "5 MB" in refusal("#" * 5_000_001)
    with pytest.raises(InputError, match="no such config file"):
        load_config([tmp_path / "absent.yaml"])


@pytest.mark.parametrize(
    "name", ["../x", "a/b", "a\\b", "/tmp", "..", ".", "{x}", "-n", "a*", "a\nb", " ", ""]
)
def test_a_run_name_stays_a_folder_under_results(refusal, name):
    assert "--config has 1 problem:\n  name: " in refusal(overrides={"name": name})


def test_default_sensitivities_apply_to_any_valid_config(load):
    config = load("pv: {roofs: []}\ntime: {horizon_days: 1, window_days: 1}")
    varied = [vary(config, variation.change) for variation in config.analyses.sensitivities]
    assert varied
    assert all(other != config and other.time.horizon_days == 1 for other in varied)
    with pytest.raises(InputError, match=r"costs\.intrest_rate"):
        vary(config, {"costs": {"intrest_rate": 0.03}})


def test_profile_input_files_are_relative_to_the_working_directory(load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = load("tariff: {grid_file: p.csv, feed_in_file: p.csv}", "tariff: {grid_file: {factor: 1.19}}")
    with pytest.raises(InputError, match=r"tariff\.grid_file: there is no file p\.csv"):
        profile_input_files(config)
    Path("p.csv").touch()
    assert profile_input_files(config) == [Path("p.csv")]


def test_loading_imports_no_heavy_library():
    code = "import sys, quarteropt.config.load; print({'pandas', 'xarray', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850", "mac_roman"])
def test_umlauts_survive_however_the_config_is_saved(tmp_path, encoding):
    path = tmp_path / "config.yaml"
    path.write_bytes("groups:\r\n  - {name: Große Höfe Süd, dwellings: 3}\r\n".encode(encoding))
    assert load_config([path]).groups[0].name == "Große Höfe Süd"


def test_a_name_in_another_scripts_code_page_is_refused_and_not_garbled(tmp_path):
    path = tmp_path / "config.yaml"
    path.write_bytes("groups: [{name: Квартал, dwellings: 3}]".encode("cp1251"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load_config([path])
