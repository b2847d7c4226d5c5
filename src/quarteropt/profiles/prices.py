"""Prices for each quarter hour of the year, from flat values, files and rules by time."""

from typing import NamedTuple, get_args

import numpy as np

from quarteropt.config.electricity import Tariff
from quarteropt.config.series import PriceFile
from quarteropt.config.times import Day, TimeRule, minute_of_day
from quarteropt.notes import note
from quarteropt.profiles import calendar
from quarteropt.profiles.measured import read_prices


class TariffPrices(NamedTuple):
    """All-in prices in EUR/kWh, which may be negative. `heating` is `grid` unless the tariff sets another."""

    grid: np.ndarray
    feed_in: np.ndarray
    heating: np.ndarray


def prices(tariff: Tariff, state: str | None, notes: list[str]) -> TariffPrices:
    def base(file: PriceFile | None, flat: float | None) -> np.ndarray:
        return read_prices(file, notes) if file else np.full(calendar.STEPS_PER_YEAR, flat, dtype=float)

    rules = [(rule, holds(rule, state)) for rule in tariff.time_of_use]
    grid = base(tariff.grid_file, tariff.grid_eur_per_kwh)
    feed_in = base(tariff.feed_in_file, tariff.feed_in_eur_per_kwh)
    for rule, steps in rules:
        _apply(grid, steps, rule.grid_eur_per_kwh, rule.surcharge_eur_per_kwh)
        _apply(feed_in, steps, rule.feed_in_eur_per_kwh)
    is_own = tariff.heating_file or tariff.heating_eur_per_kwh is not None
    heating = base(tariff.heating_file, tariff.heating_eur_per_kwh) if is_own else grid.copy()
    for rule, steps in rules:
        _apply(heating, steps, rule.heating_eur_per_kwh, rule.heating_surcharge_eur_per_kwh)
    if tariff.grid_file or tariff.feed_in_file or tariff.heating_file:
        notes.append(
            note("Prices from a file are the same in every scenario and not correlated with its weather.")
        )
    return TariffPrices(grid, feed_in, heating)


def _apply(year: np.ndarray, steps: np.ndarray, price: float | None, surcharge: float | None = None) -> None:
    if price is not None:
        year[steps] = price
    if surcharge is not None:
        year[steps] += surcharge


def holds(rule: TimeRule, state: str | None) -> np.ndarray:
    """By quarter hour."""
    clock = calendar.legal_time()
    minute = (60 * clock.hour + clock.minute).to_numpy()
    start, end = minute_of_day(rule.start), minute_of_day(rule.end)
    in_hours = (minute >= start) & (minute < end) if start < end else (minute >= start) | (minute < end)
    weekday = calendar.weekdays(state)[clock.day_of_year - 1]
    on_day = np.isin(weekday, [get_args(Day).index(day) for day in rule.days])
    return in_hours & on_day & np.isin(clock.month, rule.months)
