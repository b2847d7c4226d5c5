"""Settings for time series that come from a user's file."""

import os
from pathlib import Path
from typing import Any, Literal
from zoneinfo import available_timezones

from pydantic import Field, field_validator, model_validator

from quarteropt.config.base import Section

CLOCK_ZONES = {"legal": "Europe/Berlin", "cet": "Etc/GMT-1", "utc": "UTC"}


class SeriesFile(Section):
    """Whatever is not set is read from the file, or asked for if the file leaves it open."""

    path: str = Field(
        min_length=1, description="A CSV file or workbook with a year of time stamps and values."
    )
    sheet: str | None = Field(
        None, description="A workbook's sheet, or a file in a zip, if there are several. `A + B` adds two up."
    )
    column: str | None = Field(
        None, description="The values' heading, a part of it, or its number from 1. `HT + NT` adds two up."
    )
    rows: dict[str, str] = Field(
        {},
        max_length=10,
        description="Where series are interleaved, a heading and its label: `{Sequence: 2}`. "
        "Demands whose labels share the word are added up.",
    )
    clock: str | None = Field(
        None,
        description="`legal` for German legal time, `cet` for UTC+1 all year, `utc`, or a time zone such as "
        "`Europe/Lisbon`. Overrides wrong UTC offsets.",
    )
    stamps: Literal["start", "end"] | None = Field(None, description="Which end of its interval a stamp is.")
    decimal: Literal["comma", "point"] | None = Field(None, description="The decimal mark.")
    date_order: Literal["day_first", "month_first"] | None = Field(
        None, description="How to read 01/02/2024."
    )
    year: int | None = Field(None, ge=1970, le=2200, description="The year to take from a longer file.")
    max_gap_hours: float = Field(
        0, ge=0, le=336, description="Gaps up to this length are filled from the nearest day, and reported."
    )

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str) else given

    @field_validator("clock")
    @classmethod
    def _is_clock(cls, name: str | None) -> str | None:
        # A zone's name has a slash. The bare `CET` has summer time, unlike `cet`.
        if name is None or name in CLOCK_ZONES or ("/" in name and name in available_timezones()):
            return name
        raise ValueError("must be legal, cet, utc or a time zone such as Europe/Lisbon")

    @property
    def location(self) -> Path:
        return Path(os.path.expanduser(self.path))  # noqa: PTH111, since Path's raises on `~$meter.csv`


class DemandFile(SeriesFile):
    """A measured year, used in every scenario. The path alone will do: `electricity_file: meter.csv`."""

    unit: Literal["W", "kW", "MW", "Wh", "kWh", "MWh", "l", "m3", "l/min", "l/h", "m3/h"] | None = Field(
        None, description="Mean power, or energy per interval; for hot water also a volume or a flow."
    )
    cumulative: bool | None = Field(None, description="Whether the values are meter readings.")
    cold_c: float = Field(10, ge=0, le=25, description="From which a volume of water is heated.")
    hot_c: float = Field(50, ge=30, le=95, description="At which that volume was measured.")


class HeatFile(SeriesFile):
    """Gas, oil or heat by the hour, day or month, or read by hand. The path alone will do."""

    path: str = Field(min_length=1, description="A CSV file or workbook with dates and values.")
    year: int | None = Field(
        None, ge=1970, le=2200, description="The only year to take, and that of months which name none."
    )
    max_gap_hours: float = Field(
        3, ge=0, le=336, description="Gaps up to this length take the mean of their day. Others are left out."
    )
    unit: Literal["W", "kW", "MW", "Wh", "kWh", "MWh", "MJ", "GJ", "l", "m3", "l/h", "m3/h"] | None = Field(
        None, description="Mean power, energy per interval, or a volume or flow of fuel."
    )
    cumulative: bool | None = Field(None, description="Whether the values are meter readings.")


class AirFile(SeriesFile):
    """Outdoor temperatures in C, by the day or finer. The path alone will do."""

    path: str = Field(
        min_length=1, description="A weather file as in `weather.files`, or a table of dates and values."
    )
    max_gap_hours: float = Field(
        72, ge=0, le=336, description="Missing days up to this length are interpolated, and reported."
    )


class PriceFile(SeriesFile):
    """A year of prices, used in every scenario: `factor` x the file's price + `fees_eur_per_kwh`."""

    unit: Literal["EUR/MWh", "ct/kWh", "EUR/kWh"] | None = Field(None, description="Of the file's prices.")
    factor: float = Field(1, ge=0, le=5, description="On the file's price, such as 1.19 for VAT.")
    fees_eur_per_kwh: float = Field(
        0, ge=-1, le=1, description="Network charges, levies and taxes. Negative for a deduction."
    )
