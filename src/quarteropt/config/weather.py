"""The settings that say where the weather comes from."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from quarteropt.config.base import Section

DWD_URL = "https://opendata.dwd.de/climate_environment/CDC/observations_germany/climate/"
DEFAULT_YEARS = (1979, 2011)


class Weather(Section):
    source: Literal["bundled", "dwd", "files", "years"] = Field(
        "bundled",
        description="A model that ships with the package, one fitted to a DWD download or to local "
        "records, or given years that are the scenarios themselves.",
    )
    station: str | None = Field(
        None, description="DWD station number. By default Mannheim if bundled, else the one in the files."
    )
    radiation_station: str | None = Field(
        None, description="A second DWD station, for radiation, if `station` measures none."
    )
    files: list[str] = Field(
        [],
        max_length=10_000,
        description="For `files`: DWD's files, exports of its portal, Open-Meteo or PVGIS, or folders, in "
        "any order. For `years`: one test reference year, EPW file or exported year per scenario.",
    )
    years: tuple[int, int] = Field(
        DEFAULT_YEARS,
        description="First and last year to fit, 1781 to 2200. If the records have too little of the "
        "default, all their years are fitted.",
    )
    sub_daily: bool = Field(
        False, description="For `dwd`: also download hourly files and fit the course of the day to them."
    )
    base_url: str = Field(DWD_URL, description="For `dwd`: the climate folder of DWD's server or a mirror.")
    cache_dir: str = Field("dwd-cache", min_length=1, description="For `dwd`: where downloads are kept.")
    refresh: bool = Field(False, description="For `dwd`: download again although the cache has the station.")
    timeout_seconds: float = Field(30, gt=0, le=3600, description="For `dwd`: wait for a silent server.")
    retries: int = Field(3, ge=0, le=10, description="For `dwd`: further tries after a failed request.")

    @field_validator("station", "radiation_station", mode="before")
    @classmethod
    def _five_digits(cls, value: Any) -> str | None:
        if value is None:
            return None
        digits = str(value).strip()
        if not (digits.isascii() and digits.isdigit() and 0 < int(digits) < 100_000):
            raise ValueError(
                f"{value!r} is not a DWD station number, which has up to five digits, such as 05906; "
                "`quarteropt stations PLACE` lists them"
            )
        return f"{int(digits):05d}"

    @field_validator("files", mode="before")
    @classmethod
    def _list_of_paths(cls, value: Any) -> Any:
        paths = [value] if isinstance(value, str) else value
        if isinstance(paths, list) and any(isinstance(path, str) and not path.strip() for path in paths):
            raise ValueError("an entry is empty; give a path or remove it")
        return paths

    @field_validator("years")
    @classmethod
    def _ordered_years(cls, years: tuple[int, int]) -> tuple[int, int]:
        if not all(1781 <= year <= 2200 for year in years):
            raise ValueError(f"{list(years)} must be two years from 1781 to 2200, such as [1979, 2011]")
        if years[0] > years[1]:
            raise ValueError(f"the first year is after the last; write [{years[1]}, {years[0]}]")
        return years

    @field_validator("base_url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if not url.lower().startswith(("http://", "https://")):
            raise ValueError("must start with http:// or https://; for a local folder use `source: files`")
        return url.rstrip("/") + "/"

    @model_validator(mode="after")
    def _keys_suit_source(self) -> Self:
        """Refuse keys that the source would ignore, since the user expects them to act."""
        local = self.source in ("files", "years")
        if local and not self.files:
            raise ValueError(f"`source: {self.source}` needs at least one path in `files`")
        if self.files and not local:
            raise ValueError(
                f"`source: {self.source}` does not read `files`; "
                "set `source: files` for records to fit or `source: years` for whole given years"
            )
        if self.source == "dwd" and self.station is None:
            raise ValueError("`source: dwd` needs a `station`; `quarteropt stations PLACE` lists them")
        if self.source in ("bundled", "years") and self.radiation_station not in (None, self.station):
            raise ValueError(f"`source: {self.source}` has no use for a `radiation_station`; remove it")
        return self
