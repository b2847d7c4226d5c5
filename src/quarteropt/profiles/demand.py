"""Heat and household electricity from daily weather, by VDI 4655's day types and BDEW's profiles."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.groups import FLOOR_AREA_M2_PER_DWELLING, MAX_DWELLINGS_PER_BUILDING, Demand, Group
from quarteropt.config.schema import Config, Site
from quarteropt.config.series import DemandFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.profiles import calendar, signature, standards
from quarteropt.profiles.measured import read_demand
from quarteropt.profiles.metered.building import Climate, HeatFit, Taps, fit_heat

# The regions' outlines are coarse, so a site just beyond them may still be German.
_ABROAD_KM, _FAR_ABROAD_KM = 20, 100


@dataclass(frozen=True)
class Days:
    """Daily weather by (year, day).

    Days without `ghi` are taken as steady weather under a neutral sun. Years without `scenarios`, which are
    their numbers, get no scatter. `lagged` replaces the lagged air, for days that do not follow each other.
    """

    temperature: np.ndarray
    types: np.ndarray
    ghi: np.ndarray | None = None
    scenarios: tuple[int, ...] = ()
    lagged: np.ndarray | None = None

    @cached_property
    def lagged_c(self) -> np.ndarray:
        """The air that a metered building follows."""
        return signature.lagged_c(self.temperature) if self.lagged is None else self.lagged

    @classmethod
    def classify(cls, temperature: np.ndarray, cloudiness: np.ndarray, state: str | None) -> "Days":
        """Find each day's position in `standards.DAY_TYPES`."""
        # A mean of 96 steps must not fall on the other side of a limit than the daily value it came from.
        temperature = np.round(temperature.astype(float), 4)
        sunday = calendar.weekdays(state) == calendar.SUNDAY
        heating_day = 4 * (temperature >= 5) + 2 * sunday + (cloudiness >= 5)
        return cls(temperature, np.where(temperature > 15, 8 + sunday, heating_day))


def vdi_region(site: Site, notes: list[str]) -> int:
    if site.vdi_region:
        return site.vdi_region
    region, km = standards.region_at(site.latitude, site.longitude)
    if km > _ABROAD_KM:
        notes.append(_abroad(site, region, km))
    return region


def _abroad(site: Site, region: int, km: float) -> str:
    if standards.region_at(site.longitude, site.latitude)[1] <= _ABROAD_KM:
        return note(
            "The site lies far outside Germany; are latitude and longitude swapped? Demands follow the "
            "nearest VDI 4655 region ({region}), German holidays and German legal time.",
            region=region,
        )
    if km > _FAR_ABROAD_KM:
        return note(
            "The site lies far outside Germany. Demands follow the nearest VDI 4655 region ({region}), "
            "German holidays and German legal time.",
            region=region,
        )
    return note(
        "The site lies about {km:.0f} km outside Germany. Demands follow the nearest VDI 4655 region "
        "({region}), German holidays and German legal time.",
        km=round(km, -1),
        region=region,
    )


def annual_kwh(group: Group, quantity: str) -> float:
    """A mean year's without files and meters: as configured, or else from the group's size."""
    given: float | None = getattr(group, f"{quantity}_kwh")
    if given is not None:
        return given
    if quantity == "space_heating":
        return group.area_m2 * group.space_heating_kwh_per_m2
    if group.building == "multi_family":
        return group.dwellings * (1000 if quantity == "hot_water" else 3000)
    persons = group.persons_per_dwelling
    per_person = 500 if quantity == "hot_water" else 2000 if persons < 3 else 1750 if persons <= 6 else 1500
    return group.dwellings * persons * per_person


def measurement(group: Group, quantity: str) -> DemandFile | None:
    return getattr(group, f"{quantity}_file", None)


def spread_peaks(shapes: np.ndarray, dwellings: int, spread_minutes: float) -> np.ndarray:
    """The mean of the dwellings' day shapes, each shifted by its own quantile of a normal distribution."""
    quantiles = np.array([NormalDist().inv_cdf((index + 0.5) / dwellings) for index in range(dwellings)])
    whole, part = np.divmod(quantiles * spread_minutes / axes.WEATHER_STEP_MINUTES, 1)
    weights = np.zeros(calendar.STEPS_PER_DAY)
    np.add.at(weights, whole.astype(int) % len(weights), (1 - part) / dwellings)
    np.add.at(weights, (whole.astype(int) + 1) % len(weights), part / dwellings)
    return np.sum(
        [weight * np.roll(shapes, shift, axis=-1) for shift, weight in enumerate(weights) if weight], axis=0
    )


def felt_c(settings: Demand, days: Days) -> np.ndarray:
    """The temperature that each day's space heat follows."""
    if settings.space_heating_model != "signature" or days.ghi is None:
        return days.temperature
    return signature.felt_c(days.temperature, days.ghi)


def heating_degrees(settings: Demand, days: Days) -> np.ndarray:
    return np.maximum(settings.heating_limit_c - felt_c(settings, days), 0)


def _daily_weights(group: Group, quantity: str, settings: Demand, region: int, days: Days) -> np.ndarray:
    """Each day's demand, up to a constant factor."""
    factors = standards.day_factors(region, group.building, quantity)
    if quantity == "space_heating":
        return (
            factors[days.types]
            if settings.space_heating_model == "vdi4655"
            else heating_degrees(settings, days)
        )
    if group.building == "single_family":
        size = group.persons_per_dwelling
    else:
        buildings = group.buildings or math.ceil(group.dwellings / MAX_DWELLINGS_PER_BUILDING)
        size = min(group.dwellings / buildings, MAX_DWELLINGS_PER_BUILDING)
    shares = 1 / axes.DAYS_PER_YEAR + size * factors
    return np.where(shares < 0, 1 / axes.DAYS_PER_YEAR, shares)[days.types]


class _Pattern(NamedTuple):
    """kWh per unit of daily weight, and the days' shapes. What no weather changes has shapes in kWh alone.

    Modelled heat has its shapes by (summer time, day type, step), all else by (day, step). `usual` are the
    daily weights of a mean year.
    """

    shapes: np.ndarray
    scale: float = 1.0
    usual: np.ndarray | None = None


class DemandModel:
    """Demands for any weather, scaled once so that the reference climate's mean year uses the annual kWh.

    Scaling each year by itself would give a cold year the same total as a mild one, and lower peaks.
    """

    def __init__(self, config: Config, reference: Days, notes: list[str]) -> None:
        if config.demand.space_heating_model == "signature" and reference.ghi is None:
            raise ValueError("the signature needs `ghi` by year and day in the reference climate")
        self._settings, self._seed = config.demand, config.scenarios.seed
        self._reference, self._weekdays = reference, calendar.weekdays(config.site.state)
        self._notes = notes
        self.region = vdi_region(config.site, notes)
        self._config = config
        self._known: dict[tuple[str, str], _Pattern] = {}
        self._fits: dict[str, HeatFit] = {}

    def fit(self, group: Group) -> HeatFit | None:
        """Of a group with `metered_heat`."""
        if group.metered_heat and group.name not in self._fits:
            is_stated = bool(group.hot_water_file) or group.hot_water_kwh is not None
            taps = Taps(self._unmetered_kwh(group, "hot_water"), is_stated)
            climate = Climate(self._reference.temperature, self._reference.lagged_c)
            self._fits[group.name] = fit_heat(self._config, group, climate, taps, self._notes)
        return self._fits.get(group.name)

    def annual_kwh(self, group: Group, quantity: str) -> float:
        """A mean year's, from the config, a file or the fit. Hot water is that at the taps."""
        if group.metered_heat and quantity in axes.USES and (fit := self.fit(group)):
            if quantity == "space_heating":
                kwh = fit.rooms_kwh if group.space_heating_kwh is None else group.space_heating_kwh
                return kwh * group.metered_heat.space_heating_factor
            if fit.taps_kwh is not None:
                return fit.taps_kwh * axes.DAYS_PER_YEAR
        return self._unmetered_kwh(group, quantity)

    def scatter(self, group: Group) -> float:
        fit = self.fit(group)
        return self._settings.scatter if fit is None or fit.scatter is None else fit.scatter

    def heat_loss_kw_per_k(self, group: Group) -> float:
        """A mean year's space heat over its degree hours, or the fit's slope."""
        kwh = self.annual_kwh(group, "space_heating")
        if fit := self.fit(group):
            return fit.line.slope / 24 * kwh / fit.rooms_kwh
        degree_hours = 24 * heating_degrees(self._settings, self._reference).sum(axis=1).mean()
        return kwh / degree_hours if degree_hours else 0.0

    def mass_loss_per_hour(self, group: Group) -> float:
        """Warmer rooms cool with the building's time constant: its heat capacity over its heat loss."""
        if not (capacity := group.mass_kwh_per_k):
            return 0.0
        return float(-np.expm1(-self.heat_loss_kw_per_k(group) / capacity))

    def daily(self, group: Group, quantity: str, days: Days) -> np.ndarray:
        """kWh by (year, day)."""
        shapes, scale, usual = self._pattern(group, quantity)
        if usual is None:
            return np.broadcast_to(shapes.sum(axis=-1), days.types.shape)
        kwh = scale * self._weights(group, quantity, days)
        if scale and quantity in axes.USES and (scatter := self.scatter(group)):
            for year, number in enumerate(days.scenarios):
                kwh[year] *= signature.scatter_factors(scatter, self._seed, number, group.name, usual)
        return kwh

    def steps(self, group: Group, quantity: str, days: Days) -> np.ndarray:
        """kWh by (year, quarter hour)."""
        years, (shapes, _, usual) = len(days.types), self._pattern(group, quantity)
        if usual is None:
            return np.broadcast_to(shapes.ravel(), (years, shapes.size))
        kwh = self.daily(group, quantity, days)[..., None]
        if quantity not in axes.USES:
            return (kwh * shapes).reshape(years, -1)
        steps = shapes[calendar.summer_days().astype(int), days.types]
        steps *= kwh
        return steps.reshape(years, -1)

    def _unmetered_kwh(self, group: Group, quantity: str) -> float:
        if measurement(group, quantity):
            return float(self._pattern(group, quantity).shapes.sum())
        return annual_kwh(group, quantity)

    def _weights(self, group: Group, quantity: str, days: Days) -> np.ndarray:
        """A metered building's days are those of its fit, so its hot water is the same in every season."""
        if group.metered_heat and quantity in axes.USES and (fit := self.fit(group)):
            if quantity == "space_heating":
                return fit.rooms(days.lagged_c)
            if group.metered_heat.includes_hot_water:
                return np.ones(days.types.shape)
        return _daily_weights(group, quantity, self._settings, self.region, days)

    def _pattern(self, group: Group, quantity: str) -> _Pattern:
        if (key := (group.name, quantity)) not in self._known:
            self._known[key] = self._find_pattern(group, quantity)
        return self._known[key]

    def _find_pattern(self, group: Group, quantity: str) -> _Pattern:
        if file := measurement(group, quantity):
            return _Pattern(read_demand(file, group, quantity, self._notes).reshape(axes.DAYS_PER_YEAR, -1))
        if quantity in axes.USES:
            by_type = standards.day_shapes(group.building, quantity)
            by_type = spread_peaks(by_type, group.dwellings, self._settings.peak_spread_minutes)
            return self._scaled(group, quantity, np.array([by_type, calendar.in_summer(by_type)]))
        if self._settings.electricity_profile == "h25":
            shares = calendar.on_model_clock(standards.h25_shares(self._weekdays))
            return _Pattern(annual_kwh(group, quantity) * shares)
        return self._scaled(group, quantity, calendar.on_model_clock(standards.h0_shapes(self._weekdays)))

    def _scaled(self, group: Group, quantity: str, shapes: np.ndarray) -> _Pattern:
        annual = self.annual_kwh(group, quantity)
        is_known = group.space_heating_kwh is not None or group.floor_area_m2 or group.metered_heat
        if quantity == "space_heating" and not is_known:
            self._notes.append(
                note(
                    "{name}: sets neither space_heating_kwh nor floor_area_m2, so {area} m2 per dwelling "
                    "are assumed.",
                    name=group.name,
                    area=FLOOR_AREA_M2_PER_DWELLING,
                )
            )
        weights = self._weights(group, quantity, self._reference)
        mean_year = weights.sum(axis=1).mean()
        if annual and not mean_year:
            raise InputError(
                f"Group {group.name}: this climate has no day that needs heating, so {annual:,.0f} kWh "
                "cannot be spread over the year. Check the weather, or set space_heating_kwh to 0."
            )
        return _Pattern(shapes, float(annual and annual / mean_year), weights.mean(axis=0))
