"""Fit `pump.model: field_median`, and judge it on plants that the fit leaves out.

The folder holds keymark_air_water.csv and heatpumpmonitor_annual.csv; see docs/measurements.md.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from quarteropt.config.data_sheet import DIMPLEX_LA_60TU, PumpTable
from quarteropt.profiles import field_median, heat_pump
from quarteropt.profiles.field_median import Curve

# Air and flow temperature of the certificates' test points.
POINTS = {
    "w35_tol": (-10, 35), "w55_tol": (-10, 55), "w35_m7": (-7, 34), "w55_m7": (-7, 52), "w35_p2": (2, 30),
    "w35_warm_p2": (2, 35), "w55_p2": (2, 42), "w55_warm_p2": (2, 55), "w35_p7": (7, 27), "a7w35": (7, 35),
    "w55_p7": (7, 36), "a7w55": (7, 55), "w35_p12": (12, 24), "w55_p12": (12, 30),
}  # fmt: skip
AIR_C, FLOW_C = np.array(list(POINTS.values()), dtype=float).T
BANDS = {"Below 33 C": (0, 33), "33 to 37 C": (33, 37), "Above 37 C": (37, 99)}
# No British heating season is this warm, so such a plant's sensor is not outdoors.
WARMEST_SEASON_C = 15


def read_certificates(folder: Path) -> pd.DataFrame:
    """A stated limit below -10 C leaves open where its figures were taken, so those are dropped."""
    rows = pd.read_csv(folder / "keymark_air_water.csv")
    for flow in ("w35", "w55"):
        rows.loc[rows[f"{flow}_tol_c"] != -10, [f"{flow}_tol_kw", f"{flow}_tol_cop"]] = np.nan
    return rows


def read_plants(folder: Path) -> pd.DataFrame:
    """`clean` plants were metered with their pumps and controls for 330 days or more, and do not cool."""
    rows = pd.read_csv(folder / "heatpumpmonitor_annual.csv")
    return rows[(rows["clean"] == 1) & (rows["weighted_outsideT"] < WARMEST_SEASON_C)]


def certified_cops(certificates: pd.DataFrame) -> np.ndarray:
    return certificates[[f"{point}_cop" for point in POINTS]].median().to_numpy()


def fit_shape(certificates: pd.DataFrame) -> Curve:
    cops = certified_cops(certificates)
    return Curve(*least_squares(lambda x: np.log(Curve(*x).cop(AIR_C, FLOW_C) / cops), [0.4, 10, 1]).x)


def fit_output(certificates: pd.DataFrame) -> dict[int, tuple[float, ...]]:
    """Median ratios within a certificate. Pumps that need a backup below -7 C run at full load from there."""

    def ratio(point: str, other: str, rows: pd.DataFrame = certificates) -> float:
        return float((rows[f"{point}_kw"] / rows[f"{other}_kw"]).median())

    full = certificates[(certificates["w35_tbiv_c"] == -7) & (certificates["w55_tbiv_c"] == -7)]
    frost = ratio("w35_m7", "w35_warm_p2", full)
    cool = np.array([frost * ratio("w35_tol", "w35_m7", full), frost, 1, ratio("a7w35", "w35_warm_p2")])
    hotter = [
        ratio("w55_tol", "w35_tol", full),
        1 + (ratio("w55_m7", "w35_m7", full) - 1) * (55 - 35) / (52 - 34),
        ratio("w55_warm_p2", "w35_warm_p2"),
        ratio("a7w55", "a7w35"),
    ]
    return {35: tuple(cool.round(3).tolist()), 55: tuple((cool * hotter).round(3).tolist())}


def over_measured(table: PumpTable, plants: pd.DataFrame) -> pd.Series:
    """1/COP is nearly linear in the lift, so a year's COP is that at its heat-weighted temperatures."""
    air_c, flow_c = (plants[name].to_numpy() for name in ("weighted_outsideT", "weighted_flowT"))
    return heat_pump.cop(table, air_c, flow_c) / plants["combined_cop"]


def fit_level(shape: Curve, plants: pd.DataFrame) -> Curve:
    return shape._replace(level=shape.level / over_measured(field_median.table(shape), plants).median())


def left_out(shape: Curve, plants: pd.DataFrame, folds: pd.Series) -> pd.Series:
    """Model over measured for each plant, by the level that the other folds give."""
    return pd.concat(
        over_measured(field_median.table(fit_level(shape, plants[folds != fold])), plants[folds == fold])
        for fold in folds.unique()
    ).reindex(plants.index)


def bands(plants: pd.DataFrame) -> pd.Series:
    return pd.cut(plants["weighted_flowT"], [0, *(top for _, top in BANDS.values())], labels=list(BANDS))


def judged(shape: Curve, plants: pd.DataFrame) -> dict[str, pd.Series]:
    makers = plants["hp_manufacturer"].fillna("unknown")
    return {
        "The default table": over_measured(DIMPLEX_LA_60TU, plants),
        "Keymark's curve": over_measured(field_median.table(shape), plants),
        "`field_median`, each tenth of the plants left out": left_out(shape, plants, plants["id"] % 10),
        "`field_median`, each maker left out": left_out(shape, plants, makers),
        "`field_median`, each band left out": left_out(shape, plants, bands(plants)),
        "`field_median` as shipped": over_measured(field_median.table(), plants),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    certificates, plants, shipped = read_certificates(folder), read_plants(folder), field_median.table()
    shape = fit_shape(certificates)
    curve = fit_level(shape, plants)
    spread = (1 / over_measured(field_median.table(curve), plants)).quantile([0, 0.1, 0.25, 0.75, 0.9, 1])
    print(f"{len(certificates)} certificates, {len(plants)} plants")
    print("Curve: level {:.4g}, least lift {:.3g} K, exponent {:.4g}".format(*curve))
    print("Output:", fit_output(certificates))
    print("Measured over model, by quantile:", spread.round(3).to_dict())

    print(f"\n| Median of model over measured | {' | '.join(BANDS)} |\n|---|---|---|---|")
    print(f"| Plants | {' | '.join(map(str, bands(plants).value_counts(sort=False)))} |")
    for name, ratios in judged(shape, plants).items():
        medians = ratios.groupby(bands(plants), observed=False).median()
        print(f"| {name} | {' | '.join(f'{median:.2f}' for median in medians)} |")

    water = plants[(plants["water_cop"] > 0) & (plants["dhw_target_temperature"] > 0)]
    print(f"\nHot water, which the fit does not see by itself, in {len(water)} plants:")
    for flow in ("water_flowT_mean", "dhw_target_temperature"):
        cop = heat_pump.cop(shipped, water["water_outsideT_mean"].to_numpy(), water[flow].to_numpy())
        ratio = (cop / water["water_cop"]).median()
        print(f"  read at {flow} (median {water[flow].median():.0f} C): {ratio:.2f}")

    print("\n| Air, C | Flow, C | Keymark's median | `field_median` | Default table |\n|---|---|---|---|---|")
    cops = (
        certified_cops(certificates),
        *(heat_pump.cop(t, AIR_C, FLOW_C) for t in (shipped, DIMPLEX_LA_60TU)),
    )
    for air_c, flow_c, *row in zip(AIR_C, FLOW_C, *cops, strict=True):
        print(f"| {air_c:g} | {flow_c:g} | {' | '.join(f'{cop:.2f}' for cop in row)} |")


if __name__ == "__main__":
    main()
