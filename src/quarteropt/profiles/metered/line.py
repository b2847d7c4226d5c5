"""Fit a day's heat as `base + slope * max(limit - lagged air, 0)`, as far as the periods can tell."""

from typing import NamedTuple

import numpy as np

from quarteropt.profiles.metered.meter import Metered

# The range of `demand.heating_limit_c`.
LIMITS_C = np.arange(80, 221) / 10
# Limits of real buildings spread about this much. It decides only where the periods hardly do.
_LIMIT_SPREAD_K = 3.0
_FEWEST_FOR_LIMIT, _FEWEST_FOR_OUTLIERS = 4, 8
# Below 15 C: a summer's mean stays under the first, and the periods must differ by the second.
_SUMMER_K, _CONTRAST_K, _SUMMER_DAYS = 2.5, 4.0, 20
_BASE_AS_K = 4.0  # A usual base load needs as much heat as these degrees do.
_OUTLIER_DEVIATIONS, _MOST_OUTLIERS = 5, 0.2
_ROUNDS = 25


class Exposure(NamedTuple):
    """By period the mean air, and by each of `LIMITS_C` and period the mean degrees below it."""

    air_c: np.ndarray
    degrees: np.ndarray

    def where(self, periods: np.ndarray) -> "Exposure":
        return Exposure(self.air_c[periods], self.degrees[:, periods])

    def below(self, limit_c: float) -> np.ndarray:
        return self.degrees[np.abs(LIMITS_C - limit_c).argmin()]


class Line(NamedTuple):
    """kWh a day, and per K. `fitted` names those of base, slope and limit that are not assumed."""

    base: float
    slope: float
    limit_c: float
    fitted: tuple[str, ...]

    def daily(self, weather: Exposure) -> np.ndarray:
        return self.base + self.slope * weather.below(self.limit_c)


class Assumed(NamedTuple):
    """What holds where the periods cannot tell, and the base load that is known to be there."""

    base: float
    limit_c: float
    least_base: float = 0.0


def fit_line(meter: Metered, weather: Exposure, assumed: Assumed) -> Line:
    """Weighted least squares, on the condition that the line gives the periods' total."""
    days, rates, cold = meter.days, meter.kwh / meter.days, weather.below(15)
    has_contrast = np.ptp(cold) >= _CONTRAST_K
    # Without a summer, a higher base and a higher limit look the same.
    tells_base = has_contrast and days[cold < _SUMMER_K].sum() >= _SUMMER_DAYS
    tells_limit = has_contrast and len(days) >= _FEWEST_FOR_LIMIT
    shares = days / days.sum()
    mean_rate, means = shares @ rates, weather.degrees @ shares
    # A period errs by a share of its heat.
    weights = shares / (cold + _BASE_AS_K) ** 2
    weights /= weights.sum()
    if tells_base:
        # With the total given, the line turns about the periods' mean.
        centred = weather.degrees - means[:, None]
        slopes = (centred * (rates - mean_rate)) @ weights / np.maximum(centred**2 @ weights, 1e-12)
        bases = np.maximum(mean_rate - slopes * means, assumed.least_base)
    else:
        base = max(min(assumed.base, np.quantile(rates, 0.1), mean_rate / 2), assumed.least_base)
        bases = np.full(len(LIMITS_C), base)
    slopes = (mean_rate - bases) / np.maximum(means, 1e-12)
    fitted = ("base",) * bool(tells_base) + ("slope",) + ("limit",) * bool(tells_limit)
    costs = ((LIMITS_C - assumed.limit_c) / _LIMIT_SPREAD_K) ** 2
    if tells_limit:
        misses = (bases[:, None] + slopes[:, None] * weather.degrees - rates) ** 2 @ weights
        # Neighbouring days err together, so they tell no more than weeks would.
        telling = max(min(len(days), days.sum() / 7) - len(fitted), 1)
        costs += telling * np.log(misses / mean_rate**2 + 1e-20)
    best = int(np.where(means > 1e-9, costs, np.inf).argmin())
    return Line(float(bases[best]), float(slopes[best]), float(LIMITS_C[best]), fitted)


def outliers(meter: Metered, weather: Exposure, least_share: float) -> np.ndarray:
    """Periods far off a line that a few of them cannot move, and by at least `least_share` of their level."""
    rates, degrees = meter.kwh / meter.days, weather.degrees[::10]
    if len(rates) < _FEWEST_FOR_OUTLIERS or not (usual := float(np.quantile(rates, 0.75))):
        return np.zeros(len(rates), bool)
    # Reweighting leads to the least absolute departures, at each limit.
    weights = np.broadcast_to(1 / (rates + usual), degrees.shape)
    for _ in range(_ROUNDS):
        shares = weights / weights.sum(axis=1, keepdims=True)
        centred = degrees - (shares * degrees).sum(axis=1, keepdims=True)
        slopes = (shares * centred) @ rates / np.maximum((shares * centred**2).sum(axis=1), 1e-12)
        lines = (shares @ rates)[:, None] + slopes[:, None] * centred
        weights = 1 / np.maximum(np.abs(lines - rates), 1e-3 * usual)
    line = lines[np.abs(lines - rates).sum(axis=1).argmin()]
    departures = np.abs(rates - line) / (np.maximum(line, 0) + usual / 4)
    # Summers without any consumption fit exactly, and say nothing of the scatter.
    deviation = 1.48 * np.median(departures[line >= np.median(line)])
    found = departures > max(_OUTLIER_DEVIATIONS * deviation, least_share)
    return found & (found.mean() <= _MOST_OUTLIERS)


def relative_error(meter: Metered, weather: Exposure, line: Line) -> float | None:
    """The RMS of a period's departure over the mean, with an allowance for what was fitted."""
    count, rates = len(meter.kwh), meter.kwh / meter.days
    if count <= len(line.fitted):
        return None
    misses = np.average((line.daily(weather) - rates) ** 2, weights=meter.days)
    return float(np.sqrt(misses * count / (count - len(line.fitted))) / np.average(rates, weights=meter.days))


def daily_scatter(meter: Metered, weather: Exposure, line: Line) -> float | None:
    """As `demand.scatter`, from two months or more of single days that need heating."""
    is_day = (meter.days < 1.5) & (weather.below(line.limit_c) >= 3)
    if is_day.sum() < 60:
        return None
    fitted, rates = line.daily(weather)[is_day], (meter.kwh / meter.days)[is_day]
    return float(np.sqrt(((rates - fitted) ** 2).sum() / (fitted**2).sum()))
