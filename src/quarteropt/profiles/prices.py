"""Grid and feed-in prices from flat rates, price files and time-of-use rules."""

from typing import get_args

import numpy as np

from quarteropt.config.electricity import Day, PriceRule, Tariff, minute_of_day
from quarteropt.profiles import calendar
from quarteropt.profiles.measured import read_prices


def prices(tariff: Tariff, state: str | None, notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """All-in grid and feed-in prices in EUR/kWh for each quarter hour of the year. Either may be negative."""
    grid, feed_in = (
        read_prices(file, notes) if file else np.full(calendar.STEPS_PER_YEAR, flat, dtype=float)
        for file, flat in (
            (tariff.grid_file, tariff.grid_eur_per_kwh),
            (tariff.feed_in_file, tariff.feed_in_eur_per_kwh),
        )
    )
    for rule in tariff.time_of_use:
        steps = _holds(rule, state)
        if rule.grid_eur_per_kwh is not None:
            grid[steps] = rule.grid_eur_per_kwh
        if rule.surcharge_eur_per_kwh is not None:
            grid[steps] += rule.surcharge_eur_per_kwh
        if rule.feed_in_eur_per_kwh is not None:
            feed_in[steps] = rule.feed_in_eur_per_kwh
    if tariff.grid_file or tariff.feed_in_file:
        notes.append("Prices from a file are the same in every scenario and not correlated with its weather.")
    return grid, feed_in


def _holds(rule: PriceRule, state: str | None) -> np.ndarray:
    clock = calendar.legal_time()
    minute = (60 * clock.hour + clock.minute).to_numpy()
    start, end = minute_of_day(rule.start), minute_of_day(rule.end)
    in_hours = (minute >= start) & (minute < end) if start < end else (minute >= start) | (minute < end)
    weekday = calendar.weekdays(state)[clock.day_of_year - 1]
    on_day = np.isin(weekday, [get_args(Day).index(day) for day in rule.days])
    return in_hours & on_day & np.isin(clock.month, rule.months)
