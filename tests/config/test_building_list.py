"""A list of buildings gives the config that typing them would, or a message that names its cell."""

import csv
import datetime
import io
import json
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from pydantic import ValidationError

from quarteropt.cli import main
from quarteropt.config.groups import Group
from quarteropt.config.load import load_config, profile_input_files, vary
from quarteropt.config.schema import Config
from quarteropt.config.written import restored, stored, written
from quarteropt.errors import InputError
from quarteropt.run.stages import all_stages

TWO = "name;dwellings;pump.max_kw\nA;12;30\nB;6;\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(table, *texts, file="groups_file: list.csv\n"):
    """The first text stands beside `groups_file`, and the others are overlays."""
    if table is not None:
        Path("list.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    first, *overlays = texts or [""]
    paths = [Path(f"{at}.yaml") for at in range(1 + len(overlays))]
    for path, text in zip(paths, [file + first, *overlays], strict=True):
        path.write_text(text, encoding="utf-8")
    return load_config(paths)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        load(*arguments, **options)
    return str(caught.value)


def workbook(rows, edit=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(data)
    return data.getvalue()


def random_building(rng, name):
    dwellings = rng.randint(2, 60)
    own = {
        "floor_area_m2": dwellings * rng.randint(50, 120),
        "space_heating_kwh": dwellings * rng.randint(2000, 9000),
        "building": "single_family",
        "boiler.efficiency": rng.choice([0.85, 0.925]),
        "pump.max_kw": rng.choice([30, 47.5, 1200]),
        "reference.investment_eur": rng.choice([0, 40_000, 1234.5]),
        "hot_water.existing_tank": False,
        "electricity_file.path": "Zähler, alt.csv",
    }
    return {"name": name, "dwellings": dwellings} | {k: v for k, v in own.items() if rng.random() < 0.7}


def nested(building):
    group = {}
    for key, value in building.items():
        section, _, name = key.rpartition(".")
        (group.setdefault(section, {}) if section else group)[name] = value
    return group


def saved(rng, buildings):
    keys = list(dict.fromkeys(key for building in buildings for key in building))
    rng.shuffle(keys)
    german, grouped, margin = rng.random() < 0.6, rng.random() < 0.5, [None] * rng.randint(0, 2)
    rows = [keys] + [[building.get(key) for key in keys] for building in buildings]
    rows = (
        rng.choice([[], [["Quartier Süd"], []]]) + [margin + row for row in rows] + [[]] * rng.randint(0, 2)
    )
    if rng.random() < 0.15:
        return workbook(rows)

    def text(value):
        if isinstance(value, bool):
            return "FALSCH" if german else "FALSE"
        if isinstance(value, int | float):
            return f"{value:{',' * grouped}}".translate(str.maketrans(",.", ".,") if german else {})
        return value

    separator, file = rng.choice(";;\t" if german else ",,\t"), io.StringIO()
    file.write(f"sep={separator}\r\n" * (rng.random() < 0.2))
    csv.writer(file, delimiter=separator).writerows([list(map(text, row)) for row in rows])
    return file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


def test_however_it_is_saved_it_gives_the_typed_config_or_asks():
    names, asked = ["Große Höfe 1-3", "007", "1.10", "no", "#1", 'Haus "Am See"', "A; B, C", "NA"], 0
    for seed in range(150):
        rng = random.Random(seed)
        buildings = [random_building(rng, name) for name in rng.sample(names, rng.randint(1, 5))]
        try:
            config = load(saved(rng, buildings), "reference: {}")
        except InputError as error:
            assert all("can mean" in line for line in str(error).split("\n")[1:]), seed
            asked += 1
        else:
            assert config == Config(groups=list(map(nested, buildings)), reference={}), seed
    assert asked < 10


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [
        ("Floor Area m2", "1.700", 1700),
        ("floor_area_m2", "1.700,5 m²", 1700.5),
        ("space_heating_kwh", "149 000 kWh", 149_000),
        ("space_heating_kwh", "1,49E+05", 149_000),
        ("space_heating_kwh_per_m2", "85 kWh/(m²a)", 85),
        ("boiler.efficiency", "85,5%", 0.855),
        ("persons_per_dwelling", "2,125", 2.125),
        ("reference.investment_eur", "40.000,00 €", 40_000),
        ("pump.sizes_kw", '"8; 12,5"', [8, 12.5]),
        ("pump.sizes_kw", "[8, 12.5]", [8, 12.5]),
        ("pump.sizes_kw", "8", [8]),
        ("hot_water.element_counts", "2,4", [2, 4]),
        ("building", "Single family", "single_family"),
        ("power_limit_kw", "null", None),
        ("power_limit_kw", "0", 0),
    ],
)
def test_cells_as_spreadsheets_show_them(heading, cell, value):
    found = load(f"name;dwellings;{heading}\nA;20;{cell}", "group_defaults: {power_limit_kw: 9}").groups[0]
    for part in heading.lower().replace(" ", "_").split("."):
        found = getattr(found, part)
    assert found == value


def test_lists_of_sections_come_as_yaml_or_by_number():
    rule = "{start: 17:00, end: 19:00, limit_kw: 4.2}"
    typed = load(None, f"groups: [{{name: A, dwellings: 9, power_limit_rules: [{rule}]}}]", file="")
    assert load(f"name;dwellings;power_limit_rules\nA;9;[{rule}]") == typed
    headings = [f"power_limit_rules[{n}].{key}" for n in (1, 2) for key in ("start", "end", "limit_kw")]
    row = ["A", 9, None, None, None, datetime.time(17), datetime.time(19), 4.2]
    assert load(workbook([["name", "dwellings", *headings], row])) == typed
    assert "column H (power_limit_rules[2].limit_kw): -1 is below" in refusal(
        workbook([["name", "dwellings", *headings], [*row[:-1], -1]])
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (TWO + "\nC;0;", "list.csv has 1 problem:\n  row 5 (C), column B (dwellings): 0 is below the limit"),
        (TWO + "C;;9", "row 4 (C), column B (dwellings): is missing"),
        (TWO + ";3;9", "row 4, column A (name): is missing"),
        (TWO + "A;3;", 'row 4 (A), column A (name): "A" is used twice'),
        (TWO + "C;3;45000", "column C (pump.max_kw): 45000 is above the limit of 5000; is it in W?"),
        (TWO + "C;3;1.200", "column C (pump.max_kw): 1.200 can mean 1200 or 1.2; "),
        (TWO + "C;3;2 MW", '"2 MW" is not a number'),
        (TWO + "C;3;05. Mrz", "was made a date by the spreadsheet"),
        (TWO + "01. Mrz;3;", "row 4, column A (name): 01. Mrz was made a date"),
        (TWO + "C;3;#DIV/0!", "shows the spreadsheet's error"),
        (TWO + "#NV;3;", "shows the spreadsheet's error"),
        (TWO + "C;3;k.A.", "is no value"),
        (TWO + "C;3;9;8", "row 4 (C), column D: has no heading"),
        (TWO + '"C;3;9\nD;3;9', 'row 4: a quote (") is left open'),
        (TWO + "\nStand 2026", "stands apart and alone"),
        ("A;12;30\n" + TWO, "row 1: stands above the headings"),
        ("name,dwellings,pump.max_kw,power_limit_kw\nA,12,7,5,\nB,6,,", "row 2 (A), column E: lies beyond"),
        ("name;dwellings;boiler.efficiency;pump.max_kw\nA;3;0.85;1.200", "can mean 1200 or 1.2"),
        ("name;dwellings;pump.sizes_kw\nA;3;8,12", "can part entries or mark decimals"),
        ("name;dwellings;pump\nA;3;{max_kw: 0}", "column C (pump), max_kw: 0 must be above 0"),
        ("name;dwellings;Dwellings\nA;3;4", "row 1, column C: repeats the heading dwellings"),
        (
            "name;dwellings;max_kw\nA;3;4\nB;3;4",
            "has 1 problem:\n  row 1, column C (max_kw): unknown setting",
        ),
        ("name;dwellings;pump.max_wk\nA;3;4", 'did you mean "max_kw"? A heading that starts with # is not'),
        (
            "name;dwellings;boiler_kw\nA;3;4",
            "belong at space_heating.boiler_kw or hot_water.boiler_kw? A head",
        ),
        ("name;floor_area_m2\nA;300\nB;400", "1 problem:\n  row 1, dwellings: is not among the headings"),
        ("name;dwellings\n", "has 0 rows of buildings"),
        ("name;dwellings\n" + "A;1\n" * 101, "has 101 rows"),
        ("Haus;Einheiten\nA;3", "has no row of headings"),
        ("", "has no row of headings"),
        (b"PK\x03\x04...", "is no Excel workbook"),
        (None, "list.csv: cannot be read"),
    ],
    ids=lambda own: str(own)[-30:],
)
def test_a_fault_is_named_with_its_row_and_column(table, words):
    assert words in refusal(table)


def test_the_decimal_mark_settles_what_the_cells_leave_open():
    table = "name;dwellings;pump.max_kw\nA;3;1.200"
    for mark, kw in (("comma", 1200), ("point", 1.2)):
        config = load(table, file=f"groups_file: {{path: list.csv, decimal: {mark}}}")
        assert config.groups[0].pump.max_kw == kw
    assert load(table + "\nB;3;7,5").groups[0].pump.max_kw == 1200


def test_remarks_and_totals_are_no_buildings(capsys):
    table = "#Nr;name;dwellings;Bemerkung\n#1;A;12;alt\n2;# B;6\n3;Gesamtschule;1\n;Summe;19\n\n;# Stand 2026"
    assert [group.name for group in load(table).groups] == ["A", "Gesamtschule"]
    assert re.findall(r"row (\d).* left out", capsys.readouterr().err) == ["3", "5"]


def test_a_workbook_keeps_its_types_and_its_hidden_and_merged_cells(capsys):
    def edit(sheet):
        sheet.row_dimensions[3].hidden, sheet["A2"].number_format = True, "000"
        sheet.merge_cells("C2:C3")
        sheet.parent.create_sheet("Notes", 0).append(["Name", "Müller"])

    groups = load(workbook([["name", "dwellings", "pump.max_kw"], [7, 12.0, 1.125], [2.5, "6"]], edit)).groups
    assert [(g.name, g.dwellings, g.pump.max_kw) for g in groups] == [("007", 12, 1.125), ("2.5", 6, 1.125)]
    assert "hidden rows are read too: 3." in capsys.readouterr().err
    assert load(workbook([[line] for line in TWO.split()])) == load(TWO)
    assert "made a date" in refusal(workbook([["name", "dwellings"], [datetime.date(2026, 3, 1), 3]]))


@pytest.mark.parametrize(
    ("cell", "kw"), [("<v>30</v>", 30), ("<v></v>", "refused"), ("<v>0</v>", "refused"), ("text", None)]
)
def test_a_formula_counts_by_its_saved_value(cell, kw):
    source = zipfile.ZipFile(
        io.BytesIO(workbook([["name", "dwellings", "power_limit_kw"], ["A", 3, "=B2*10"]]))
    )
    xml = '<c r="C2" t="str"><f>""</f><v></v></c>' if cell == "text" else f'<c r="C2"><f>B2*10</f>{cell}</c>'
    with zipfile.ZipFile("list.csv", "w") as file:
        for name in source.namelist():
            file.writestr(name, re.sub('<c r="C2".*?</c>', xml, source.read(name).decode()))
    if kw == "refused":
        assert (
            "sheet 'Sheet' has 1 problem:\n  row 2 (A), column C (power_limit_kw): is a formula"
            in refusal(None)
        )
    else:
        assert load(None).groups[0].power_limit_kw == kw


def test_of_several_lists_one_is_chosen():
    def edit(sheet):
        for row in (["name", "dwellings"], ["New", 4]):
            (sheet.parent["Plan"] if "Plan" in sheet.parent else sheet.parent.create_sheet("Plan")).append(
                row
            )

    assert "on each of the sheets 'Sheet', 'Plan'" in refusal(
        workbook([["name", "dwellings"], ["Old", 3]], edit)
    )
    assert load(None, file="groups_file: {path: list.csv, sheet: plan}").groups[0].name == "New"
    assert "has no sheet 'X'" in refusal(None, file="groups_file: {path: list.csv, sheet: X}")


def test_defaults_lie_under_rows_and_typed_groups_alike():
    defaults = "group_defaults: {pump: {min_kw: 4, max_kw: '50,5'}, space_heating_kwh: 9000}\n"
    typed = "groups: [{name: B, dwellings: 7}, {name: C, dwellings: 2, pump: {sizes_kw: [8]}, space_heating_kwh_per_m2: 70}]"  # noqa: E501
    found = [
        (g.name, g.dwellings, g.pump.min_kw, g.pump.max_kw, g.space_heating_kwh)
        for g in load(TWO, defaults + typed).groups
    ]
    assert found == [("A", 12, 4, 30, 9000), ("B", 7, 4, 50.5, 9000), ("C", 2, None, None, None)]
    assert Config(group_defaults={"comfort_band_k": 1}).groups[0].comfort_band_k == 1


def test_bills_in_columns_take_the_place_of_a_default_demand():
    headings = ["name", "dwellings", *(f"metered_heat.bills[0].{key}" for key in ("start", "end", "m3"))]
    defaults = "group_defaults: {space_heating_kwh: 9000, metered_heat: {kwh_per_m3: 10, file: {unit: m3}}}"
    first, last = datetime.date(2024, 2, 1), datetime.date(2025, 1, 31)
    config = load(workbook([headings, ["A", 3, first, last, 3100], ["B", 3]]), defaults)
    assert load(";".join(headings) + "\nA;3;01.02.2024;31.01.2025;3.100,0\nB;3;;;", defaults) == config
    a, b = config.groups
    (bill,) = a.metered_heat.bills
    assert (bill.start, bill.end, a.metered_heat.billed_kwh(bill)) == (first, last, 31_000)
    assert (a.space_heating_kwh, b.space_heating_kwh, b.metered_heat) == (None, 9000, None)


def test_defaults_for_meters_hold_for_the_groups_that_have_one():
    table = "name;dwellings;electricity_file\nA;3;a.csv\nB;3;"
    config = load(table, "group_defaults: {electricity_file: {unit: kW}, metered_heat: {}}")
    a, b = config.groups
    assert (a.electricity_file.path, a.electricity_file.unit) == ("a.csv", "kW")
    assert b.electricity_file is b.metered_heat is None
    assert (
        vary(config, {"group_defaults": {"electricity_file": {"unit": "W"}}}).groups[0].electricity_file.unit
        == "W"
    )
    with pytest.raises(InputError, match=r"electricity_file \(A\): there is no file a.csv"):
        profile_input_files(config)


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["group_defaults: {pump: {steps: 0}}"], "0.yaml has 1 problem:\n  group_defaults.pump.steps: 0 is"),
        (["group_defaults: {buildings: 8}"], "group_defaults.buildings, for B: 8 is more than the 6"),
        (["group_defaults: {name: X}"], 'group_defaults.name: "X" is each group\'s own'),
        (["group_defaults: {hot_water_file: {unti: l}}"], 'did you mean "unit"?'),
        (["", "groups: {B: {dwellings: 0}}"], "1.yaml has 1 problem:\n  groups.B.dwellings: 0 is"),
        (["groups: [{name: C}]"], "0.yaml has 1 problem:\n  groups.C.dwellings: is missing"),
        (["groups: {C: {dwellings: 1}}"], "groups.C: is no group's name; the groups are A, B"),
        (["", "groups_file: {sheet: X}"], "1.yaml has 1 problem:\n  groups_file.path: is missing"),
        (["", "groups_file: null"], "1.yaml has 1 problem:\n  groups_file: cannot take back"),
        (["", "networks: {N: {trench_m: 9}}"], "networks.N: is no network's name; there are none"),
    ],
)
def test_a_fault_outside_the_list_is_named_in_its_own_file(texts, words):
    assert words in refusal(TWO, *texts)


CHANGES = [
    {"group_defaults": {"pump": {"max_kw": 70}, "comfort_band_k": 2}},
    {"groups": {"A": {"name": "Z", "pump": {"min_kw": 9}}}},
    {"groups": [{"name": "C", "dwellings": 3}]},
    {"groups_file": "other.csv"},
    {"networks": [{"name": "N", "groups": ["A", "B"], "pump": {"max_kw": 90}}]},
]


def test_overlays_and_concepts_agree_and_a_stored_config_needs_no_list():
    Path("other.csv").write_text("name;dwellings\nD;4")
    concepts = {"sensitivities": [{"name": str(n), "change": change} for n, change in enumerate(CHANGES)]}
    base = f"group_defaults: {{pump: {{max_kw: 50}}}}\nanalyses: {json.dumps(concepts)}"
    config, direct = (
        load(TWO, base),
        [load(TWO, base.split("\n")[0], json.dumps(change)) for change in CHANGES],
    )
    assert [[(plant.name, plant.pump.max_kw) for plant in own.plants] for own in direct] == [
        [("A", 30), ("B", 70)], [("Z", 30), ("B", 50)], [("C", 50)], [("D", 50)], [("N", 90)],
    ]  # fmt: skip
    for name in ("list.csv", "other.csv"):
        Path(name).unlink()
    for again in (config, restored(json.loads(json.dumps(stored(config)))), load_config([], written(config))):
        assert again == config == Config.model_validate(config.model_dump())
        for concept, own in zip(again.analyses.sensitivities, direct, strict=True):
            varied = vary(again, concept.change)
            assert (varied.groups, varied.networks) == (own.groups, own.networks)


def test_a_concepts_list_is_checked_too():
    Path("other.csv").write_text("name;dwellings\nD;0")
    message = refusal(TWO, "analyses: {sensitivities: [{name: x, change: {groups_file: other.csv}}]}")
    assert message.startswith("other.csv has 1 problem:\n  row 2 (D), column B (dwellings): 0 is below")


def test_an_overlay_changes_a_network_or_an_offer_by_its_name():
    base = (
        "networks: [{name: N, groups: [B], trench_m: 50, pump: {min_kw: 9}}]\ncompare: [{name: O, pv_kwp: 9}]"
    )
    config = load(TWO, base, "networks: {N: {pump: {max_kw: 90}}}\ncompare: {O: {pv_kwp: 5}}")
    (network,) = config.networks
    assert (network.trench_m, network.pump.min_kw, network.pump.max_kw, config.compare[0].pv_kwp) == (
        50,
        9,
        90,
        5,
    )
    assert [plant.name for plant in vary(config, {"networks": {"N": {"groups": ["A", "B"]}}}).plants] == ["N"]


def test_a_notebook_reads_the_list_too():
    expected = load(TWO, "group_defaults: {comfort_band_k: 1}\ngroups: [{name: C, dwellings: 2}]")
    settings = {"groups_file": Path("list.csv"), "group_defaults": {"comfort_band_k": 1}}
    config = Config(groups=[Group(name="C", dwellings=2)], **settings)
    assert config == expected
    assert [g.comfort_band_k for g in vary(config, {"group_defaults": {"comfort_band_k": 2}}).groups] == [
        2,
        2,
        2,
    ]
    for row, words in (("C;3;1.200", "can mean"), ("C;0;", "greater than")):
        Path("list.csv").write_text(TWO + row)
        with pytest.raises(ValidationError, match=rf"row 4 \(C\), column .*{words}"):
            Config.model_validate(settings)


def test_only_other_values_make_stages_stale():
    def digests(table):
        return {name: stage.digest for name, stage in all_stages(load(table)).items()}

    first = digests(TWO)
    assert (
        digests(workbook([["dwellings", "Name", "pump.max_kw", "# x"], [12, "A", 30, "new"], [6, "B"]]))
        == first
    )
    kept = {name for name, digest in digests(TWO.replace("12", "13")).items() if digest == first[name]}
    assert kept == {"weather", "ensemble", "validation", "pool", "solvers"}


def test_a_list_is_found_in_the_runs_own_folder(monkeypatch):
    commands = []
    monkeypatch.setattr("os.execv", lambda program, words: commands.append(words))
    assert main(["init", "--list", "there"]) == main(["run", "--directory", "there"]) == 0
    assert [group.name for group in load_config([Path(commands[0][-1])]).groups] == [
        "Main house",
        "Row houses",
    ]


def test_the_template_holds_the_starters_building(capsys):
    assert main(["init", "typed"]) == main(["init", "--list"]) == 0
    typed, listed = (load_config([Path(folder, "config.yaml")]) for folder in ("typed", "."))
    assert len(listed.groups) == 2 and listed.groups[0] == typed.groups[0]
    assert main(["init", "--list"]) == 1 and "exists already" in capsys.readouterr().err
    before = Path("typed/config.yaml").read_bytes()
    assert main(["init", "--list", "typed"]) == 0 and "in place of `groups`" in capsys.readouterr().out
    assert Path("typed/config.yaml").read_bytes() == before
