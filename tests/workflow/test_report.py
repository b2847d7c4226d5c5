"""The report, in a real browser."""

import csv
import re
import shutil

import pages
import pytest
from needs import need
from playwright.sync_api import sync_playwright
from runs import ODD_NAME
from studies import small_config

from quarteropt.config.load import vary
from quarteropt.report.page import rendered

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tiny")]
# Less its margins, in CSS pixels.
A4 = (673, 1009)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    need(program, "Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("name", ["tiny", "everything"])
def test_report_is_offline_legible_and_literal(browser, request, name, width):
    run = request.getfixturevalue(name)
    page, requests, errors = browser.new_page(viewport={"width": width, "height": 800}, offline=True), [], []
    page.on("request", lambda made: requests.append(made.url))
    page.on("console", lambda message: errors.append(message.text))
    page.goto((run.results / "report.html").as_uri())
    assert requests == [page.url] and not errors
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("#table-parts td").first.inner_text() == f"{ODD_NAME}, space heating tank"
    assert page.locator("b, i, script").count() == 0
    cost = run.json()["annual_cost_eur"]
    assert f"{cost['total'] - cost['unmet_heat']:,.0f} EUR" in page.inner_text("#answer")
    assert "Deutscher Wetterdienst" in page.inner_text("#about")
    assert page.get_by_role("alert").count() == bool(run.json()["shortages"])
    assert page.locator("#table-controllers tbody tr").count() == 4
    charts = page.locator("figure svg").all()
    assert len(charts) >= 10
    for chart in charts:
        labels = [
            text for text in chart.locator("text").all_text_contents() if re.search(r"\(.+\)$|^Month$", text)
        ]
        assert len(labels) >= 2 and chart.bounding_box()["width"] >= 320
    for table in page.locator("table").all():
        assert (run.results / "tables" / f"{table.get_attribute('id').removeprefix('table-')}.csv").is_file()
    if name == "everything":
        assert "Battery" in page.inner_text("#purchase") and "battery" in page.inner_text("#weeks")
        assert "Risk-neutral" in page.inner_text("#risk") and "Offer <i>" in page.inner_text("#compare")
        assert "No verdict: the plant does not cover" in page.inner_text("#verdict")
        assert page.locator("#table-concepts tbody tr").count() == 4
    page.set_viewport_size({"width": A4[0], "height": A4[1]})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= A4[0]


@pytest.mark.parametrize("code", ["en", "de"])
def test_ten_buildings_and_the_verdict_fit_on_the_first_printed_page(browser, code):
    fixed = {use: {"fixed_litres": 800} for use in ("space_heating", "hot_water")}
    groups = [
        {"name": f"Schillerstraße {n}", "dwellings": 12, "pump": {"rated_kw": 20}, **fixed} for n in range(10)
    ]
    futures = [{"name": f"Path {n}", "fuel_factor": {2026: 1, 2045: n}} for n in range(1, 5)]
    settings = {"reference": {}, "futures": futures, "rent": {"levy_share": 0.08}, "analyses": {"run": []}}
    facts = pages.facts_of(vary(small_config(scenarios={"count": 1}, **settings), {"groups": groups}))
    # Whole years would take minutes, and fewer days get only a short verdict.
    facts["summary"]["horizon_weight"] = 1
    page = browser.new_page(viewport={"width": A4[0], "height": A4[1]}, offline=True)
    page.set_content(rendered("page.html", facts, code)[0])
    page.emulate_media(media="print")
    assert page.locator("#verdict dt").count() == 4
    lines = [row.bounding_box() for row in page.locator("#table-buildings tbody tr").all()]
    assert len(lines) == 10 and max(line["height"] for line in lines) < 25
    assert lines[-1]["y"] + lines[-1]["height"] < A4[1]
    assert page.evaluate("document.documentElement.scrollWidth") <= A4[0]
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 360, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def tanks(run):
    with (run.results / "tables" / "tanks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_holds_the_answer(tiny):
    rows = [(row["Building group"], float(row["Litres"])) for row in tanks(tiny)]
    assert rows == [(tank["group"], tank["litres"]) for tank in tiny.json()["tanks"]]


def test_name_is_no_formula_in_a_spreadsheet(everything):
    assert tanks(everything)[2]["Building group"] == "'=1+1 $x$"
