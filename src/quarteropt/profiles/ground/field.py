"""A plant's borefield: its length, and the brine's temperature in any weather.

Both follow from the demand and never from a design, so that all designs of a study meet the same brine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.equipment import Pump
from quarteropt.config.ground import LEAST_LENGTH_M, MOST_HOLES, Borefield
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.ground.response import GroundResponse, holes
from quarteropt.profiles.heat_pump import PumpMap, flow_c
from quarteropt.profiles.loads import daily_kwh

# Pumps also make the heat that tanks and ramps lose, which depends on the design.
STORE_LOSS = 0.05
# No usual brine is liquid below this.
FROZEN_C = -20
_FIRST_GUESS_W_PER_M = 30


class PumpDuty(NamedTuple):
    """One year of the pumps' heat in kWh, and their flow temperatures, each by use and day."""

    kwh: np.ndarray
    flows_c: list[float | np.ndarray]

    def drawn_kwh(self, pump: PumpMap, brine_c: np.ndarray) -> np.ndarray:
        cops = np.array([own.cop for own in pump.at(brine_c, *self.flows_c)])
        return np.asarray((1 + STORE_LOSS) * (self.kwh * (1 - 1 / np.maximum(cops, 1))).sum(axis=0))


@dataclass(frozen=True)
class BaseLoad:
    """The pumps are taken to serve their circuits up to `most_kwh` a day, which is `share` of all heat.

    `unserved_kwh` is a mean year's demand of the other circuit, by day.
    """

    served: np.ndarray
    unserved_kwh: np.ndarray
    most_kwh: float
    share: float

    def of(self, kwh: np.ndarray) -> np.ndarray:
        """The pumps' part of a demand that is by use first, and by day last."""
        own = (kwh.T * self.served).T
        return np.asarray(own * np.minimum(self.most_kwh / np.maximum(own.sum(axis=0), 1e-9), 1))


class SizedField:
    """`design_c` is the lowest brine of the design year, and `usual_kwh` a mean year's draw by day."""

    def __init__(
        self, settings: Borefield, length_m: float, pump: PumpMap, base: BaseLoad, years: tuple[PumpDuty, ...]
    ) -> None:
        self.settings, self.length_m, self.holes = settings, length_m, holes(settings, length_m)
        self.response, self.base, self._pump = GroundResponse(settings, length_m), base, pump
        usual, design = years
        start = np.full(usual.kwh.shape[-1], settings.min_brine_c)
        self._usual_c = self._settled(usual, start, lambda kwh: self.response.brine_c(kwh, kwh))
        self.usual_kwh = usual.drawn_kwh(pump, self._usual_c)
        self._resting_c = self.response.resting_c(self.usual_kwh)
        self.design_c = float(self._brine_c(design).min())

    def brine_c(self, demand_kwh: np.ndarray, flows_c: list[float | np.ndarray]) -> np.ndarray:
        """By day, if the field's last year has this demand, which is by use and day."""
        return self._brine_c(PumpDuty(self.base.of(demand_kwh), flows_c))

    def _brine_c(self, duty: PumpDuty) -> np.ndarray:
        return self._settled(duty, self._usual_c, lambda kwh: self._resting_c - self.response.cooling_k(kwh))

    def _settled(
        self, duty: PumpDuty, brine_c: np.ndarray, answer: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """Colder brine lowers the COP and so the draw. Shrinking steps settle in a short field too."""
        for turn in range(60):
            change = answer(duty.drawn_kwh(self._pump, brine_c)) - brine_c
            brine_c = brine_c + change / max(1.1, turn / 3)
            if np.abs(change).max() < 0.02:
                break
        return brine_c


def borefields(config: Config, climate: Days, demand: DemandModel, notes: list[str]) -> dict[int, SizedField]:
    """By the number of each plant that has one."""
    plants = filter(config.has_borefield_in, range(len(config.plants)))
    return {g: _field(config, g, climate, demand, notes) for g in plants}


def _field(config: Config, g: int, climate: Days, demand: DemandModel, notes: list[str]) -> SizedField:
    plant, key = config.plants[g], f"{config.key_of(g)}.borefield"
    settings, pump, kwh = (
        plant.borefield,
        PumpMap(_unstopped(plant.pump)),
        daily_kwh(config, g, demand, climate),
    )
    base = _base_load(kwh, np.array([True, plant.hot_water.pumps > 0]), settings.heat_share)
    pumped, longest = base.of(kwh), min(MOST_HOLES * settings.max_depth_m, 1e6)
    guess = pumped.sum(axis=0).max() * 1000 / 24 / _FIRST_GUESS_W_PER_M / 2
    guess = round(min(max(guess, LEAST_LENGTH_M), longest))
    years = (
        _mean_year(config, g, climate, pumped),
        _design_year(config, g, climate, demand, base, pumped, guess),
    )
    if _stops_early(plant.pump, years[1], settings.min_brine_c):
        notes.append(
            note(
                "{name}: an empty cell of its table stops the pumps at the brine's limit of {limit:g} C, "
                "so the backups must take over in cold spells. Raise {key}.",
                name=plant.name, limit=settings.min_brine_c, key=f"{key}.min_brine_c",
            )
        )  # fmt: skip
    field = cache(lambda length_m: SizedField(settings, length_m, pump, base, years))
    if settings.length_m and field(settings.length_m).design_c >= settings.min_brine_c:
        return field(settings.length_m)
    least = _least_length(lambda length: field(length).design_c - settings.min_brine_c, guess, longest)
    if least is None:
        raise InputError(
            f"{key}: even {longest:,.0f} m let the brine fall below {settings.min_brine_c:g} C. "
            "Raise spacing_m or max_depth_m, or lower heat_share or min_brine_c."
        )
    found = field(settings.length_m or least)
    if found.design_c < FROZEN_C:
        raise InputError(
            f"{key}.length_m: with {found.length_m:,.0f} m in all, the brine would freeze. This demand takes "
            f"{least:,} m. Raise length_m, leave it out, or lower heat_share."
        )
    if settings.length_m:
        notes.append(
            note(
                "{name}: with {length:,.0f} m of boreholes, the brine falls to {brine:.1f} C in the design "
                "year, below its limit of {limit:g} C. Keeping that limit takes {least:,} m.",
                name=plant.name, length=found.length_m, brine=found.design_c, limit=settings.min_brine_c,
                least=least,
            )
        )  # fmt: skip
    return found


def _unstopped(pump: Pump) -> Pump:
    """With each row's gaps closed. Else any field would do, as stopped pumps let the brine recover."""
    table = pump.sheet

    def closed(cells: list[float | None] | None) -> list[float | None] | None:
        known = [(at, cell) for at, cell in zip(table.source_c, cells or (), strict=True) if cell]
        return np.interp(table.source_c, *np.transpose(known)).tolist() if known else cells

    rows = [
        row.model_copy(update={"cop": closed(row.cop), "heat_kw": closed(row.heat_kw)}) for row in table.rows
    ]
    return pump.model_copy(update={"table": table.model_copy(update={"flows": rows})})


def _stops_early(pump: Pump, duty: PumpDuty, limit_c: float) -> bool:
    brine_c = np.full(duty.kwh.shape[-1], limit_c)
    real, unstopped = (duty.drawn_kwh(PumpMap(own), brine_c) for own in (pump, _unstopped(pump)))
    return bool(real.sum() < 0.999 * unstopped.sum())


def _base_load(kwh: np.ndarray, served: np.ndarray, share: float) -> BaseLoad:
    own, total = np.sort(kwh[served].sum(axis=0), axis=None), kwh.sum()
    unserved = kwh[~served].sum(axis=0).mean(axis=0)
    # What the pumps give in all, if each of the days' loads in turn is their most.
    given = np.cumsum(own) + own * np.arange(len(own))[::-1]
    if share * total >= given[-1] * (1 - 1e-9):
        return BaseLoad(served, unserved, math.inf, round(float(given[-1] / total), 6) if total else share)
    return BaseLoad(
        served, unserved, float(np.interp(share * total, np.append(0, given), np.append(0, own))), share
    )


def _mean_year(config: Config, g: int, climate: Days, pumped: np.ndarray) -> PumpDuty:
    """Each day's flow temperature is the mean over the years, weighted by their heat."""
    flows = (flow_c(config, g, use, climate.temperature) for use in USES)
    means = [
        np.average(flow, axis=0, weights=kwh + 1e-9) if np.ndim(flow) else flow
        for flow, kwh in zip(flows, pumped, strict=True)
    ]
    return PumpDuty(pumped.mean(axis=1), means)


def _design_year(
    config: Config,
    g: int,
    climate: Days,
    demand: DemandModel,
    base: BaseLoad,
    pumped: np.ndarray,
    guess: float,
) -> PumpDuty:
    """The year whose cooling is as rare as the promise asks. Of given years, it is the hardest."""
    response = GroundResponse(config.plants[g].borefield, guess)

    def hardest_first(kwh: np.ndarray) -> np.ndarray:
        return np.argsort([-response.cooling_k(year).max() for year in kwh.sum(axis=0)], kind="stable")

    rank = 0 if config.weather.source == "years" else (pumped.shape[1] - 1) // config.once_in_years
    # Drawing the scatter is slow, and it makes no mild year one of the hardest.
    hard = hardest_first(pumped)[: 50 + 5 * rank]
    arrays = {f.name: own[hard] for f in fields(climate) if np.ndim(own := getattr(climate, f.name)) == 2}
    days = replace(climate, **arrays, scenarios=tuple((hard + 1).tolist()))
    pumped = base.of(daily_kwh(config, g, demand, days))
    year = hardest_first(pumped)[rank]
    return PumpDuty(pumped[:, year], [flow_c(config, g, use, days.temperature[year]) for use in USES])


def _least_length(margin_k: Callable[[int], float], guess: int, longest: float) -> int | None:
    """In whole metres, to within 0.5 %. Each try takes a g-function, so it interpolates between the last."""
    short = long = guess
    while margin_k(long) < 0:
        if long >= int(longest):
            return None
        short, long = long, int(min(1.5 * long, longest))
    while margin_k(short) >= 0:
        if short <= LEAST_LENGTH_M:
            return short
        short, long = max(int(short / 1.5), LEAST_LENGTH_M), short
    while long - short > (least_step := max(long // 400, 1)) * 2 - 1:
        # The cooling goes nearly as one over the length.
        share = margin_k(short) / (margin_k(short) - margin_k(long))
        length = math.ceil(1 / ((1 - share) / short + share / long))
        length = min(max(length, short + least_step), long - least_step)
        short, long = (length, long) if margin_k(length) < 0 else (short, length)
    return long
