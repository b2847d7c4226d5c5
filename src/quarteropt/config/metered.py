"""Settings for a building's metered heat."""

import datetime
import re
from itertools import pairwise
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from quarteropt.config.base import Section, refuse
from quarteropt.config.series import AirFile, HeatFile

_AMOUNTS = ("kwh", "mwh", "m3", "litres")
_DAY = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)|(\d\d?)\. ?(\d\d?)\. ?(\d{4})")
FUEL_HINT = (
    "Set `metered_heat.kwh_per_m3` to the gas bill's calorific value times its z-number, about 10 to 11, or "
    "`kwh_per_litre` for oil, about 10"
)


class Bill(Section):
    """What was metered in a period, in one of four units."""

    start: datetime.date = Field(description="Its first day, as 2024-01-31 or 31.01.2024.")
    end: datetime.date = Field(description="Its last day, which counts too.")
    kwh: float | None = Field(None, ge=0, le=1e9, description="Of fuel or heat, as billed.")
    mwh: float | None = Field(None, ge=0, le=1e6, description="Likewise.")
    m3: float | None = Field(None, ge=0, le=1e8, description="Of gas. Needs `kwh_per_m3`.")
    litres: float | None = Field(None, ge=0, le=1e8, description="Of oil. Needs `kwh_per_litre`.")

    @field_validator("start", "end", mode="before")
    @classmethod
    def _is_day(cls, given: Any) -> datetime.date:
        match = _DAY.fullmatch(str(given).strip())
        try:
            day = (
                datetime.date(*map(int, match.group(*(1, 2, 3) if match[1] else (6, 5, 4))))
                if match
                else None
            )
        except ValueError:
            day = None
        if day is None or not 1900 <= day.year <= 2200:
            raise ValueError(f"{given} is no day of the years 1900 to 2200; write it like 2024-01-31")
        return day

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"ends on {self.end}, before it starts on {self.start}; correct the dates")
        if sum(getattr(self, key) is not None for key in _AMOUNTS) != 1:
            raise ValueError("needs exactly one of kwh, mwh, m3 and litres")
        return self


class MeteredHeat(Section):
    """What a meter saw of rooms, hot water and circulation together."""

    file: HeatFile | None = Field(None, description="A table of amounts or readings, at any intervals.")
    bills: list[Bill] = Field([], max_length=5000, description="Or else the bills, typed.")
    efficiency: float = Field(
        1, ge=0.4, le=6, description="Heat per metered kWh: the old boiler's, or 1 for a heat meter."
    )
    kwh_per_m3: float | None = Field(
        None, ge=1, le=15_000, description="For gas in m3: the bill's calorific value times its z-number."
    )
    kwh_per_litre: float | None = Field(None, ge=1, le=15, description="For oil or liquid gas in litres.")
    air_file: AirFile | None = Field(
        None,
        description="The period's weather: DWD's records, or a table of days and temperatures. By default "
        "the records of `weather`, or else a mean year.",
    )
    includes_hot_water: bool = Field(
        True, description="False if the meter sees the rooms alone. Hot water is then added as without bills."
    )
    space_heating_factor: float = Field(
        1, ge=0, le=5, description="On the rooms' heat that was fitted, such as 0.7 after insulating."
    )

    @property
    def input_files(self) -> dict[str, str]:
        files = {"file": self.file, "air_file": self.air_file}
        return {key: str(file.location) for key, file in files.items() if file}

    def kwh_per(self, unit: str) -> float | None:
        """Of `m3` or `litres` of fuel. Either setting serves both."""
        if unit == "m3":
            return self.kwh_per_m3 or (self.kwh_per_litre and 1000 * self.kwh_per_litre)
        return self.kwh_per_litre or (self.kwh_per_m3 and self.kwh_per_m3 / 1000)

    def billed_kwh(self, bill: Bill) -> float:
        factors = (1, 1000, self.kwh_per("m3"), self.kwh_per("litres"))
        amounts = (getattr(bill, key) for key in _AMOUNTS)
        return float(sum(amount * factor for amount, factor in zip(amounts, factors, strict=True) if amount))

    @model_validator(mode="after")
    def _has_one_record(self) -> Self:
        if bool(self.file) == bool(self.bills):
            raise ValueError("needs either a `file` or `bills`" + ", not both" * bool(self.file))
        if not self.kwh_per("m3") and any(bill.m3 or bill.litres for bill in self.bills):
            raise ValueError(f"has bills of a volume. {FUEL_HINT}")
        in_order = sorted(enumerate(self.bills), key=lambda item: (item[1].start, item[1].end))
        refuse(
            (("bills", at, "start"), str(bill.start), _overlap(earlier, before, bill))
            for (earlier, before), (at, bill) in pairwise(in_order)
            if bill.start <= before.end
        )
        return self


def _overlap(earlier: int, before: Bill, bill: Bill) -> str:
    fix = "correct the dates, or remove one of them"
    if bill.start == before.end and bill.end > before.end:
        fix = f"both days of a bill count, so start on {before.end + datetime.timedelta(days=1)}"
    return f"overlaps bills[{earlier}], which runs from {before.start} to {before.end}; {fix}"
