"""What the owner's pages say of futures, concepts, networks and bills."""

import re

import pages
import pytest
from studies import small_config

from quarteropt.config.load import vary
from quarteropt.language import language_of
from quarteropt.report.charts.money import price_map
from quarteropt.report.wording import words_in

FUTURES = [{"name": "Flat"}, {"name": "<i>Dear gas", "fuel_factor": {2026: 3}}]


def verdict(savings, code="en"):
    futures = [{"name": f"f{k}", "saving_eur": eur} for k, eur in enumerate(savings)]
    mean = sum(savings) / len(savings)
    reference = {"saving_eur": mean, "saving_range_eur": [mean, mean], "futures": futures}
    reference |= {
        "payback_years": None,
        "break_even_fuel_eur_per_kwh": None,
        "heating": {"investment_eur": 0},
    }
    summary = {"horizon_weight": 1, "scenarios_with_unmet_heat": 0, "heating": {"investment_eur": 0}}
    summary |= {"reference": reference}
    words = words_in(code)
    return words.lines("verdict", summary, small_config()), words.lines("by_future", summary)


@pytest.mark.parametrize(
    ("savings", "headline", "mean"),
    [
        ([10, 30], "The plant pays in each of 2 futures", "20 EUR a year less"),
        ([-1080, 0.4, 2880], "The plant pays in 1 of 3 futures", "600 EUR a year less"),
        ([-10, 0], "The plant pays in none of 2 futures", "5 EUR a year more"),
    ],
)
def test_the_verdict_counts_the_futures_that_pay(savings, headline, mean):
    (first, second), each = verdict(savings)
    assert first.startswith(headline) and mean in second and len(each) == len(savings)


def test_each_future_has_its_own_figure():
    assert verdict([-1080, 0.4, 2880])[1] == [
        "f0: 1,080 EUR a year more.", "f1: the same cost.", "f2: 2,880 EUR a year less."
    ]  # fmt: skip
    assert verdict([-1080]) == (
        ["The plant does not pay: it costs 1,080 EUR a year more than a boiler alone."],
        [],
    )
    assert verdict([-1080, 2880], "de")[0][0] == "Die Anlage rechnet sich in 1 von 2 Preisszenarien."


@pytest.mark.parametrize(
    ("savings", "lines"), [([[-900, 2000], [-3000, 100]], 1), ([[5, 6], [7, 8]], 0), ([[0, 0], [0, 0]], 0)]
)
def test_the_chart_has_a_line_only_where_the_saving_turns(savings, lines):
    prices = {"fuel_eur_per_kwh": 0.15, "electricity_eur_per_kwh": 0.3}
    grid = {"fuel_eur_per_kwh": [0.1, 0.2], "electricity_eur_per_kwh": [0.2, 0.4], "mean": prices}
    svg = price_map(language_of("de"), grid | {"saving_eur": savings}, [prices])
    assert len(re.findall(r"stroke: #000000; stroke-width: 2\b", svg)) == lines and "Brennstoff" in svg


@pytest.fixture(scope="module")
def quarter():
    """Two houses on a network, and a metered one with its own plant."""
    bills = [{"start": "2024-01-01", "end": "2024-12-31", "kwh": 90_000}]
    fixed = {use: {"fixed_litres": 800} for use in ("space_heating", "hot_water")}
    houses = [{"name": name, "dwellings": 10, "floor_area_m2": 900} for name in ("A", "B", "C")]
    houses[1] |= fixed | {"metered_heat": {"bills": bills}}
    items = [
        {"name": "Flue", "eur": 7000, "side": "reference"},
        {"name": "Radiators", "eur": 9000, "group": "B"},
    ]
    change = {
        "groups": houses,
        "networks": [{"name": "Net", "groups": ["A", "C"], "trench_m": 50, **fixed}],
        "costs": {"items": items, "subsidy_share": 0.3},
        "analyses": {
            "run": ["sensitivities"],
            "sensitivities": [{"name": "No subsidy", "change": {"costs": {"subsidy_share": 0}}}],
        },
    }
    config = small_config(scenarios={"count": 1}, reference={}, futures=FUTURES, rent={"levy_share": 0.08})
    facts = pages.facts_of(vary(config, change))
    # Whole years would take a minute, and fewer days get no verdict.
    facts["summary"]["horizon_weight"] = 1
    return facts, *pages.told("page", **facts)


def column(table, heading):
    return [row[table.columns.index(heading)] for row in table.rows]


def test_the_tables_add_up_to_the_verdict(quarter):
    facts, _, tables = quarter
    summary, buildings = facts["summary"], tables["buildings"]
    assert column(buildings, "Building") == ["Net", "A", "C", "B"]
    assert column(buildings, "Tanks (litres)") == [1600, None, None, 1600]
    assert sum(column(buildings, "Saving (EUR a year)")[1:]) == pytest.approx(
        summary["reference"]["saving_eur"], abs=2
    )
    assert sum(column(tables["parts"], "Investment (EUR)")) == pytest.approx(summary["investment_eur"])
    by_future = [sum(column(tables["buildings_by_future"], future["name"])) for future in FUTURES]
    assert by_future == pytest.approx(column(tables["futures"], "Saving (EUR a year)"), abs=2)
    *each, whole = column(tables["first_year"], "Change")
    assert sum(each) == pytest.approx(whole, abs=3)


def test_the_printed_payments_give_the_saving_again(quarter):
    facts, _, tables = quarter
    worth = sum(
        (1 if side == "reference" else -1) * sum(eur) / 1.07**year
        for side, year, *eur in tables["payments"].rows
    )
    annuity = 0.07 / (1 - 1.07**-20)
    assert annuity * worth == pytest.approx(facts["summary"]["reference"]["saving_eur"])


def test_the_concept_of_least_regret_is_named(quarter):
    _, text, tables = quarter
    regrets = dict(
        zip(column(tables["ranking"], "Concept"), column(tables["ranking"], "Worst regret"), strict=True)
    )
    assert regrets.keys() == {"As configured", "No subsidy", "Boiler alone"}
    assert re.search(
        rf"“{min(regrets, key=regrets.get)}” (has the least worst regret|leaves no regret)", text
    )
    assert "None of the other concepts for a plant is cheaper." in text


def test_the_german_quarter_lists_its_grounds_without_english_or_keys(quarter):
    text, _ = pages.told("page", code="de", **quarter[0])
    owner = text.split("Für die Planung")[0] + pages.told("assumptions", "bills", code="de", **quarter[0])[0]
    assert pages.english_in(text) == [] and not re.search(r"\w_\w", owner)
    for words in (
        "Net, Leitungen",
        "B, Radiators",
        "Flue Reine Kesselheizung 7.000",
        "Passt das Modell",
        "<i>Dear gas",
    ):
        assert words in text
