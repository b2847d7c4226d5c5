"""What `check` says of buildings with metered heat."""

import xarray as xr

from quarteropt.config.schema import Config


def metered_sections(config: Config, reference: xr.Dataset, notes: list[str]) -> list[list[str]]:
    return []
