"""The report's templates, rendered one at a time."""

import html
import re

from quarteropt.analysis.catalogue import analyse, wanted
from quarteropt.report.page import gathered, rendered
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.draw import drawn_years
from quarteropt.sizing.study import Study
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.source import load_bundled
from quarteropt.weather.validation.compare import validate


def text_of(page):
    """What a reader sees, with plain spaces and without the places where words may break."""
    page = re.sub(r"<(style|pre)\b.*?</\1>|<wbr>|\xad", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def told(*templates, code="en", **facts):
    """The text of some templates without their charts, and their tables by name."""
    pages = [rendered(f"{name}.html", {"contents": [], **facts}, code, drawn=False) for name in templates]
    return " ".join(text_of(page) for page, _ in pages), {t.name: t for _, tables in pages for t in tables}


def facts_of(config):
    """Of a study that is run in memory, with the bundled weather."""
    model = load_bundled()
    study = Study.of(config, list(drawn_years(config, model, range(1, config.scenario_count + 1)))).search()
    study.notes = study.maker.notes
    results = {name: analyse(name, study) for name in wanted(config)}
    return gathered(study, summarise(study), results, validate(model, [simulate(model, 1, [1])]))


def english_in(text):
    """Common English words, with their surroundings."""
    return re.findall(
        r".{0,40}\b(?:the|of|and|is|with|for|years?|heat|cost|mean|tank|pumps?|January)\b.{0,40}", text
    )
