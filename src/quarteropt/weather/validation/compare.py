"""Compare an ensemble with the figures that its model carries from the records."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.notes import note
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.indicators import Figure

# A share of a Celsius temperature, a correlation or a share says little, so these deviate by a difference.
_DIFFERENCE_UNITS = {"degC": "K", "r": "r", "%": "points", "okta": "okta"}


def with_reference(model: xr.Dataset, figures: Iterable[Figure]) -> xr.Dataset:
    known = [figure for figure in figures if np.isfinite(figure.value)]
    attrs = {"units": "see indicator_unit", "long_name": "Figures of the records, for validation"}
    return model.assign(reference=("indicator", [figure.value for figure in known], attrs)).assign_coords(
        indicator=[figure.key for figure in known],
        indicator_unit=("indicator", [figure.unit for figure in known], {"units": "1", "long_name": "Unit"}),
    )


def validate(model: xr.Dataset, ensembles: Iterable[xr.Dataset]) -> pd.DataFrame:
    """One row per indicator: `key`, `topic`, `indicator`, `unit`, `records`, `simulated`, `deviation` and
    `deviation_unit`. A figure is NaN where the records lack it, or where it needs more than one scenario.

    Only daily values are kept of each ensemble, so they can be opened one after the other.
    """
    days, hours = [], []
    ramps = indicators.ramp_counts(np.zeros(2))
    for ensemble in ensembles:
        ghi, temperature = (
            ensemble[name]
            .transpose("scenario", "time")
            .to_numpy()
            .reshape(-1, DAYS_PER_YEAR, 96)
            .astype(float)
            for name in ("ghi", "temperature")
        )
        okta = ensemble["cloudiness"].transpose("scenario", "day").to_numpy()
        daily = [
            np.floor(okta + 0.5),
            ghi.mean(axis=2),
            temperature.mean(axis=2),
            np.ptp(temperature, axis=2),
        ]
        days.append(np.array(daily, dtype=np.float32))
        hours.append(indicators.hourly_years(ghi.reshape(-1, DAYS_PER_YEAR, 24, 4).mean(axis=3)))
        ramps += indicators.ramp_counts(ghi)
    if not days:
        raise ValueError("there is no ensemble to validate")
    figures = [
        *indicators.daily_figures(*np.concatenate(days, axis=1)),
        *indicators.hourly_figures(np.concatenate(hours)),
        *indicators.ramp_figures(ramps),
    ]
    figures.sort(key=lambda figure: figure.topic != "table_a1")
    table = pd.DataFrame(figures).rename(columns={"name": "indicator", "value": "simulated"})
    table.insert(4, "records", table["key"].map(model["reference"].to_series()))
    if station := model.attrs.get("ramp_station"):
        ramp = table["topic"] == "ramps"
        table.loc[ramp, "indicator"] = [
            note("{indicator!s} (records of station {station})", indicator=name, station=station)
            for name in table.loc[ramp, "indicator"]
        ]
    difference = table["simulated"] - table["records"]
    relative = 100 * difference / table["records"].where(table["records"] != 0)
    table["deviation"] = difference.where(table["unit"].isin(_DIFFERENCE_UNITS), relative)
    table["deviation_unit"] = table["unit"].map(_DIFFERENCE_UNITS).fillna("%")
    return table
