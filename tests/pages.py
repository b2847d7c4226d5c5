"""The report's templates, rendered one at a time."""

import html
import re

from quarteropt.report.page import rendered


def text_of(page):
    """What a reader sees, with plain spaces and without the places where words may break."""
    page = re.sub(r"<(style|pre)\b.*?</\1>|<wbr>|\xad", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def told(*templates, code="en", **facts):
    """The text of some templates without their charts, and their tables by name."""
    pages = [rendered(f"{name}.html", {"contents": [], **facts}, code, drawn=False) for name in templates]
    return " ".join(text_of(page) for page, _ in pages), {t.name: t for _, tables in pages for t in tables}
