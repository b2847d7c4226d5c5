"""PV yield from global radiation and air temperature, through pvlib."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from pvlib import atmosphere, iam, inverter, irradiance, pvarray, solarposition, temperature

from quarteropt import axes
from quarteropt.config.electricity import Pv
from quarteropt.profiles.calendar import MODEL_ZONE, STEP_HOURS

# Meinel's beam law with the transmittance of very clean air, in place of his 0.7.
_CLEAREST_TRANSMITTANCE = 0.85
_MEINEL_EXPONENT = 0.678


@dataclass(frozen=True)
class Sun:
    """Angles in degrees and the extraterrestrial beam in W/m2, in the middle of each step."""

    zenith: np.ndarray
    apparent_zenith: np.ndarray
    azimuth: np.ndarray
    beam: np.ndarray

    def at(self, steps: np.ndarray) -> "Sun":
        return Sun(self.zenith[steps], self.apparent_zenith[steps], self.azimuth[steps], self.beam[steps])


@cache
def sun_path(latitude: float, longitude: float) -> Sun:
    middles = pd.DatetimeIndex(axes.time_axis(), tz=MODEL_ZONE) + pd.Timedelta(hours=STEP_HOURS / 2)
    position = solarposition.get_solarposition(middles, latitude, longitude)
    angles = [position[name].to_numpy() for name in ("zenith", "apparent_zenith", "azimuth")]
    return Sun(
        angles[0], angles[1], angles[2], irradiance.get_extra_radiation(middles.day_of_year.to_numpy())
    )


def split(ghi: np.ndarray, sun: Sun) -> tuple[np.ndarray, np.ndarray]:
    """Direct normal and diffuse horizontal irradiance in W/m2.

    At low sun, Erbs turns modest radiation into a beam that no sky lets through. The excess is diffuse.
    """
    dni = irradiance.erbs_driesse(ghi, sun.zenith, dni_extra=sun.beam)["dni"]
    air_mass = atmosphere.get_relative_airmass(np.minimum(sun.apparent_zenith, 90))
    dni = np.minimum(dni, sun.beam * _CLEAREST_TRANSMITTANCE ** (air_mass**_MEINEL_EXPONENT))
    return dni, ghi - dni * np.cos(np.radians(sun.zenith))


def pv_yield(ghi: np.ndarray, air_c: np.ndarray, sun: Sun, pv: Pv) -> np.ndarray:
    """AC energy of all roofs together, in kWh per kWp and quarter hour, for one year."""
    shares: dict[tuple[float, float], float] = {}
    for roof in pv.roofs:
        plane = (roof.tilt_deg, roof.azimuth_deg)
        shares[plane] = shares.get(plane, 0) + roof.kwp / pv.kwp
    energy = np.zeros(len(ghi))
    lit = np.flatnonzero(ghi > 0)
    if shares and len(lit):
        sun = sun.at(lit)
        dni, dhi = split(ghi[lit], sun)
        for (tilt, azimuth), share in shares.items():
            incident, absorbed = _on_plane(tilt, azimuth, sun, dni, ghi[lit], dhi, pv.albedo)
            energy[lit] += share * STEP_HOURS * _ac_power(incident, absorbed, air_c[lit], pv)
    return energy


def _on_plane(
    tilt: float, azimuth: float, sun: Sun, dni: np.ndarray, ghi: np.ndarray, dhi: np.ndarray, albedo: float
) -> tuple[np.ndarray, np.ndarray]:
    """Irradiance on the modules, before and after reflection by their glass."""
    plane = irradiance.get_total_irradiance(
        tilt, azimuth, sun.apparent_zenith, sun.azimuth, dni, ghi, dhi,
        dni_extra=sun.beam, albedo=albedo, model="perez-driesse",
    )  # fmt: skip
    diffuse = iam.martin_ruiz_diffuse(tilt)
    absorbed = (
        plane["poa_direct"] * iam.martin_ruiz(irradiance.aoi(tilt, azimuth, sun.apparent_zenith, sun.azimuth))
        + plane["poa_sky_diffuse"] * diffuse["sky"]
        + plane["poa_ground_diffuse"] * diffuse["ground"]
    )
    return plane["poa_global"], absorbed


def _ac_power(incident: np.ndarray, absorbed: np.ndarray, air_c: np.ndarray, pv: Pv) -> np.ndarray:
    """kW per kWp. Huld's fit goes negative in the faintest light."""
    cell_c = temperature.faiman(incident, air_c)
    dc = pvarray.huld(absorbed, cell_c, pdc0=1, cell_type="cSi", k_version=pv.modules)
    dc = np.maximum(dc, 0) * (1 - pv.losses)
    return inverter.pvwatts(dc, pv.inverter_kw_per_kwp / pv.inverter_efficiency, pv.inverter_efficiency)
