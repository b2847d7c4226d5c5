"""Rules that hold at certain times."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from quarteropt.config.base import Section

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def minute_of_day(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


class TimeRule(Section):
    start: str = Field("00:00", description="Time of day, on a quarter hour.")
    end: str = Field("24:00", description="Not included. If before `start`, the rule spans midnight.")
    days: list[Day] = Field(
        ["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
        min_length=1,
        description="Calendar days on which it holds. Public holidays count as `sun`.",
    )
    months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        list(range(1, 13)), min_length=1, description="Months in which it holds."
    )

    @field_validator("start", "end")
    @classmethod
    def _is_time_of_day(cls, text: str) -> str:
        match = re.fullmatch(r"([0-9]{1,2})(?:[:.](00|15|30|45)(?::00)?)?", text.strip())
        clock = f"{int(match[1]):02}:{match[2] or '00'}" if match else None
        if clock is None or clock > "24:00":
            raise ValueError("is no quarter hour from 00:00 to 24:00; write it like 06:00 or 21:45")
        return clock

    @model_validator(mode="after")
    def _lasts(self) -> Self:
        if self.start == self.end or (self.start, self.end) == ("24:00", "00:00"):
            raise ValueError("starts when it ends; leave out start and end for whole days")
        return self


class LimitRule(TimeRule):
    """Dimming or blocking at certain hours of legal time. Where limits overlap, the lowest holds."""

    limit_kw: float = Field(ge=0, le=5000, description="The limit in those hours; 0 blocks the heaters.")
