"""The README and docs/ lead where they say, and quote what the product prints."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import pytest

from quarteropt.cli.commands import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))


def links(page):
    found = re.findall(r"\]\(([^)\s]+)[^)]*\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [unquote(link) for link in found if not re.match(r"[a-z]+:", link)]


def anchors(page):
    """As GitHub makes them: without punctuation, and numbered where they repeat."""
    headings = re.findall(r"(?m)^#+ +(.+?) *$", prose(page))
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def lands(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_lands(page):
    assert [link for link in links(page) if not lands(page, link)] == []


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# The `pv.roofs`, and more\n## Twice\n## Twice\n```sh\n# comment\n[code](none.md)\n```\n"
        "[a](#the-pvroofs-and-more) [b](a.md#twice-1) [c](https://example.org/x) `x[0](y)`\n"
        "[d](#comment) ![e](b.png) [over\ntwo lines](a.md#twice-2)\n"
    )
    assert [link for link in links(page) if not lands(page, link)] == ["#comment", "b.png", "a.md#twice-2"]


def test_the_readme_lists_every_page():
    assert {(ROOT / link).resolve() for link in links(PAGES[0])} >= set(PAGES[1:])


def test_the_walk_through_quotes_what_its_quarter_prints(monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "config/lindenhof")
    (quoted,) = re.findall(r"(?s)```text\n(.*?)```", (ROOT / "docs/own-quarter.md").read_text("utf-8"))
    assert main(["check"]) == 0
    assert set(quoted.splitlines()) <= set(map(str.strip, capsys.readouterr().out.splitlines()))
