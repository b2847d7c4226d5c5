"""PV yield from global radiation and air temperature, by pvlib's models.

The sun's place and its angle to each roof are the same in every year, so they are worked out once. pvlib's
transposition would repeat them for each year and roof, at most of a year's cost; a test holds ours to it.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
import pandas as pd
from pvlib import atmosphere, iam, inverter, irradiance, pvarray, solarposition, temperature
from scipy.interpolate import BSpline

from quarteropt import axes
from quarteropt.config.electricity import Pv
from quarteropt.profiles.calendar import MODEL_ZONE, STEP_HOURS

# Meinel's beam law with the transmittance of very clean air, in place of his 0.7.
_CLEAREST_TRANSMITTANCE = 0.85
_MEINEL_EXPONENT = 0.678
# The continuous Perez sky of Driesse, Jensen and Perez (2024): F11 to F23 as splines of the sky's clearness.
_PEREZ_KNOTS = np.array([0, 0, 0, 0.061, 0.187, 0.333, 0.487, 0.643, 0.778, 0.839, 1, 1, 1])
_PEREZ_POINTS = np.array([
    [-0.053, -0.008, 0.131, 0.328, 0.557, 0.861, 1.212, 1.099, 0.544, 0.544],
    [0.529, 0.588, 0.770, 0.471, 0.241, -0.323, -1.239, -1.847, 0.157, 0.157],
    [-0.028, -0.062, -0.167, -0.216, -0.300, -0.355, -0.444, -0.365, -0.213, -0.213],
    [-0.071, -0.060, -0.026, 0.069, 0.086, 0.240, 0.305, 0.275, 0.118, 0.118],
    [0.061, 0.072, 0.106, -0.105, -0.085, -0.467, -0.797, -1.132, -1.455, -1.455],
    [-0.019, -0.022, -0.032, -0.028, -0.012, -0.008, 0.047, 0.124, 0.292, 0.292],
])  # fmt: skip
_PEREZ = BSpline(_PEREZ_KNOTS, _PEREZ_POINTS.T, 2)
_PEREZ_KAPPA, _PEREZ_LOWEST_SUN_DEG = 1.041, 85


@dataclass(frozen=True, eq=False)
class Sun:
    """Angles in degrees and the extraterrestrial beam in W/m2, in the middle of each step."""

    zenith: np.ndarray
    apparent_zenith: np.ndarray
    azimuth: np.ndarray
    beam: np.ndarray

    @cached_property
    def height(self) -> np.ndarray:
        return np.cos(np.radians(self.zenith))

    @cached_property
    def air_mass(self) -> np.ndarray:
        return atmosphere.get_relative_airmass(np.minimum(self.apparent_zenith, 90))

    @cached_property
    def clearest_beam(self) -> np.ndarray:
        return self.beam * _CLEAREST_TRANSMITTANCE ** (self.air_mass**_MEINEL_EXPONENT)


@cache
def sun_path(latitude: float, longitude: float) -> Sun:
    middles = pd.DatetimeIndex(axes.time_axis(), tz=MODEL_ZONE) + pd.Timedelta(hours=STEP_HOURS / 2)
    position = solarposition.get_solarposition(middles, latitude, longitude)
    angles = [position[name].to_numpy() for name in ("zenith", "apparent_zenith", "azimuth")]
    return Sun(
        angles[0], angles[1], angles[2], irradiance.get_extra_radiation(middles.day_of_year.to_numpy())
    )


def split(
    ghi: np.ndarray, sun: Sun, steps: np.ndarray | slice = slice(None)
) -> tuple[np.ndarray, np.ndarray]:
    """Direct normal and diffuse horizontal irradiance in W/m2, for the `ghi` of these steps.

    At low sun, Erbs turns modest radiation into a beam that no sky lets through. The excess is diffuse.
    """
    dni = irradiance.erbs_driesse(ghi, sun.zenith[steps], dni_extra=sun.beam[steps])["dni"]
    dni = np.minimum(dni, sun.clearest_beam[steps])
    return dni, ghi - dni * sun.height[steps]


def pv_yield(ghi: np.ndarray, air_c: np.ndarray, sun: Sun, pv: Pv) -> np.ndarray:
    """AC energy of all roofs together, in kWh per kWp and quarter hour, for one year."""
    shares: dict[tuple[float, float], float] = {}
    for roof in pv.roofs:
        plane = (roof.tilt_deg, roof.azimuth_deg)
        shares[plane] = shares.get(plane, 0) + roof.kwp / pv.kwp
    energy = np.zeros(len(ghi))
    lit = np.flatnonzero(ghi > 0)
    if not (shares and len(lit)):
        return energy
    ghi, air_c = ghi[lit], air_c[lit]
    dni, dhi = split(ghi, sun, lit)
    around_sun, horizon = _brightening(dni, dhi, sun, lit)
    for (tilt, azimuth), share in shares.items():
        facing, entering, over_flat = (values[lit] for values in _incidence(sun, tilt, azimuth))
        cosine, sine = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
        sky = dhi * ((1 - around_sun) * ((1 + cosine) / 2) + around_sun * over_flat + horizon * sine)
        sky, ground = np.maximum(sky, 0), irradiance.get_ground_diffuse(tilt, ghi, pv.albedo)
        through = iam.martin_ruiz_diffuse(tilt)
        absorbed = dni * entering + sky * through["sky"] + ground * through["ground"]
        energy[lit] += share * STEP_HOURS * _ac_power(dni * facing + sky + ground, absorbed, air_c, pv)
    return energy


def _brightening(
    dni: np.ndarray, dhi: np.ndarray, sun: Sun, lit: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Perez's F1 and F2: the diffuse light from around the sun, and from the horizon."""
    zenith, direct = np.radians(sun.apparent_zenith[lit]), dni / (dni + dhi)
    clearness = direct / (1 + _PEREZ_KAPPA * zenith * zenith * zenith * (1 - direct))
    brightness, f = dhi * sun.air_mass[lit] / sun.beam[lit], _PEREZ(clearness).T
    return np.clip(f[0] + f[1] * brightness + f[2] * zenith, 0, 0.9), f[3] + f[4] * brightness + f[5] * zenith


@lru_cache(maxsize=64)
def _incidence(sun: Sun, tilt: float, azimuth: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The beam's share on a plane, its share behind the modules' glass, and the first over a flat roof's."""
    angle = irradiance.aoi(tilt, azimuth, sun.apparent_zenith, sun.azimuth)
    facing = np.maximum(np.cos(np.radians(angle)), 0)
    flat = np.cos(np.radians(np.minimum(sun.apparent_zenith, _PEREZ_LOWEST_SUN_DEG)))
    return facing, facing * iam.martin_ruiz(angle), facing / flat


def _ac_power(incident: np.ndarray, absorbed: np.ndarray, air_c: np.ndarray, pv: Pv) -> np.ndarray:
    """kW per kWp. Huld's fit goes negative in the faintest light."""
    cell_c = temperature.faiman(incident, air_c)
    dc = pvarray.huld(absorbed, cell_c, pdc0=1, cell_type="cSi", k_version=pv.modules)
    dc = np.maximum(dc, 0) * (1 - pv.losses)
    return inverter.pvwatts(dc, pv.inverter_kw_per_kwp / pv.inverter_efficiency, pv.inverter_efficiency)
