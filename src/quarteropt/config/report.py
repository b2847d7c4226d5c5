"""Settings of the report."""

from typing import Literal

from pydantic import Field

from quarteropt.config.base import Section


class Report(Section):
    language: Literal["en", "de"] = Field(
        "en", description="Of all that the page shows. Files' keys and the terminal stay English."
    )
