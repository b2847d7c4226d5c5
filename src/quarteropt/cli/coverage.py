"""For `check`: whether a plant's heaters and its power limit cover the design day, and what would."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quarteropt.axes import USES, use_name
from quarteropt.config.decisions import Axis, axes_of
from quarteropt.config.rules import Span
from quarteropt.config.schema import Config
from quarteropt.profiles.buildings import mass_kwh
from quarteropt.profiles.calendar import STEP_HOURS
from quarteropt.profiles.design_day import ColdGroup
from quarteropt.profiles.network import with_pumping


def span(axis: Axis, factor: float = 1) -> Span:
    return Span(factor * axis.choice.amounts[0], factor * axis.choice.amounts[-1])


@dataclass(frozen=True)
class Load:
    """One use on the design days, by day and step, and its heaters, all in kW of heat."""

    kw: np.ndarray
    pumps: Span
    elements: Span
    boiler: Span

    @property
    def mean(self) -> float:
        return float(self.kw.mean(axis=1).max())

    @property
    def peak(self) -> float:
        return float(self.kw.max())

    @property
    def backups(self) -> float:
        return self.elements.most + self.boiler.most


class Coverage:
    """One plant at its largest sizes. `parts` are its decisions by kind and use."""

    def __init__(self, config: Config, g: int, cold: ColdGroup) -> None:
        self.config, self.group, self.cold, self.at = config, config.plants[g], cold, config.key_of(g)
        self.element_efficiency = with_pumping(config, g, config.element_efficiency)
        self.has_boiler = config.plans_boiler_in(g)
        self.is_limited = self.group.has_power_limit or config.power_limit_kw is not None
        self.parts = {(axis.kind.name, axis.use): axis for axis in axes_of(config) if axis.group == g}
        self.rooms, self.water = self.loads = [
            Load(
                kw,
                span(self.parts["pump_size", None], getattr(self.group, use).pumps * share),
                span(self.parts["element_size", use], getattr(self.group, use).element_kw),
                span(self.parts["boiler_size", use]),
            )
            for use, kw, share in zip(USES, cold.kw, cold.pump_share, strict=True)
        ]
        # Hot-water pumps can also heat rooms, but not the other way round (eq. 21, 22).
        self.all_pumps = span(self.parts["pump_size", None], self.group.pump_count * cold.pump_share[0]).most

    def verdict(self) -> str:
        faults = list(self._faults(np.array([np.inf]))) or list(self._limit_faults())
        if faults:
            largest = ", even at the largest sizes" * any(axis.free for axis in self.parts.values())
            return f"TOO SMALL{largest}. {' '.join(faults)}"
        rooms, water = self.loads
        spans = [own for load in self.loads for own in (load.pumps, load.elements, load.boiler)]
        which = "with the largest heaters, it " * any(own.least < own.most for own in spans)
        most = [min(kw, self._burst(u, self.cold.limit_kw).min()) for u, kw in enumerate(self._most_kw())]
        if rooms.peak > most[0] or water.peak > most[1]:
            verdict = "covers the day's mean, but the tanks must bridge the peak."
        elif water.mean <= water.pumps.most and rooms.mean <= self._pumps_for_rooms(water.mean):
            verdict = "covers the peak, and the pumps alone cover the day's mean."
            if (self.cold.mean_kw / self.cold.cop).sum() > self._allowed_kw():
                verdict = "covers the peak, with the boiler running."
        else:
            backups = {"the heating elements": rooms.elements.most + water.elements.most}
            backups["the boiler"] = rooms.boiler.most + water.boiler.most
            verdict = f"covers the peak, with {' or '.join(n for n, kw in backups.items() if kw)} running."
        if self.is_limited:
            verdict += f" The day takes at least {self._least_draw_kw():,.1f} kW of electricity on average"
            verdict += f", and the limit is {self._limit_words()}."
        return which + verdict

    def _pumps_for_rooms(self, water_kw: float) -> float:
        """What the pumps can give the rooms while they give hot water so much, or all that they can."""
        shares = self.cold.pump_share
        taken = min(water_kw, self.water.pumps.most)
        return self.all_pumps - (taken * shares[0] / shares[1] if taken else 0.0)

    def _most_kw(self) -> tuple[float, float]:
        spare = self._pumps_for_rooms(max(self.water.mean - self.water.backups, 0))
        return spare + self.rooms.backups, self.water.pumps.most + self.water.backups

    def _burst(self, u: int, limit_kw: np.ndarray) -> np.ndarray:
        """A use's most heat by step. Meanwhile a tank may carry the other use, which leaves it every pump."""
        load, cop = self.loads[u], self.cold.cop[u]
        pumps = np.minimum(load.pumps.most if u else self.all_pumps, limit_kw * cop)
        elements = np.minimum(load.elements.most, (limit_kw - pumps / cop) * self.element_efficiency)
        return pumps + elements + load.boiler.most

    def _faults(self, limit_kw: np.ndarray) -> Iterator[str]:
        """What even the largest sizes lack, with the settings that limit them."""
        for u, (use, load, kw) in enumerate(zip(USES, self.loads, self._most_kw(), strict=True)):
            tank, keys = self.parts["storage_size", use], self._heater_keys(use)
            if np.isfinite(limit_kw).any():
                keys = [*self._limit_keys(), self.parts["boiler_size", use].choice.keys[1]]
            usable = 1 - getattr(self.config.tanks, use).fills[0]
            store = usable * tank.size(tank.choice.amounts[-1]) + mass_kwh(self.group) * (u == 0)
            drawn = np.cumsum((load.kw - self._burst(u, limit_kw)) * STEP_HOURS, axis=1)
            needed = float((drawn - np.minimum(np.minimum.accumulate(drawn, axis=1), 0)).max())
            if load.mean > kw:
                fault = f"All day it lacks {load.mean - kw:,.1f} kW for {use_name(use)}"
            elif needed > store:
                whose = f"Within {self._limit_words()}, its" if np.isfinite(limit_kw).any() else "Its"
                fault = (
                    f"{whose} peak of {use_name(use)} draws {needed:,.1f} kWh from a store of {store:,.1f}"
                )
                keys.insert(0, tank.choice.keys[1])
            else:
                continue
            yield f"{fault}. Raise {' or '.join(keys)}."

    def _heater_keys(self, use: str) -> list[str]:
        circuit, at = getattr(self.group, use), f"{self.at}.{use}"
        elements, pump, boiler = (
            self.parts[part].choice.keys[1]
            for part in (("element_size", use), ("pump_size", None), ("boiler_size", use))
        )
        return [
            *[boiler] * self.has_boiler,
            elements if circuit.element_kw else f"{at}.element_kw",
            pump if circuit.pumps + self.group.hot_water.pumps else f"{at}.pumps",
        ]

    def _limit_faults(self) -> Iterator[str]:
        if not self.is_limited:
            return
        needed, allowed = self._least_draw_kw(), self._allowed_kw()
        if needed <= allowed:
            yield from self._faults(self.cold.limit_kw)
            return
        total = sum(load.mean for load in self.loads)
        extra = next(kw for kw in range(1, math.ceil(total) + 2) if self._least_draw_kw(kw) <= allowed)
        boilers = [self.parts["boiler_size", use].choice.keys[1] for use in USES]
        yield (
            f"The day takes at least {needed:,.1f} kW of electricity on average, but the limit is "
            f"{self._limit_words()}. Raise {' or '.join(self._limit_keys())} to allow {math.ceil(needed):,} "
            f"kW{' on average' * bool(self.group.power_limit_rules)}, or add {extra:,} kW of boiler "
            f"({', '.join(boilers)}). Peaks may take more."
        )

    def _least_draw_kw(self, extra_boiler_kw: float = 0) -> float:
        """The day's mean electricity, with the boilers first and the elements last."""
        rooms, water = (max(load.mean - load.boiler.most, 0) for load in self.loads)
        # A pump that both uses want gives either the same heat, so each order is tried.
        orders = (min(water, self.water.pumps.most), max(water - self.water.elements.most, 0))
        return min(self._draw_kw(rooms, water, pumped, extra_boiler_kw) for pumped in orders)

    def _draw_kw(self, rooms: float, water: float, for_water: float, extra_boiler_kw: float) -> float:
        for_rooms = min(rooms, self._pumps_for_rooms(for_water))
        sources = [(self.element_efficiency, rooms + water - for_rooms - for_water)]
        sources += zip(self.cold.cop.tolist(), (for_rooms, for_water), strict=True)
        draw = 0.0
        for efficiency, heat in sorted(sources):
            replaced = min(heat, extra_boiler_kw)
            draw, extra_boiler_kw = draw + (heat - replaced) / efficiency, extra_boiler_kw - replaced
        return draw

    def _allowed_kw(self) -> float:
        """The limit's mean over the day, as far as the heaters can use it."""
        elements = (self.rooms.elements.most + self.water.elements.most) / self.element_efficiency
        pumps = self.all_pumps / self.cold.cop[0] + self.water.pumps.most / self.cold.cop[1]
        return float(np.minimum(self.cold.limit_kw, pumps + elements).mean())

    def _limit_keys(self) -> list[str]:
        given = {"power_limit_kw": self.group.power_limit_kw is not None}
        given["power_limit_rules"] = bool(self.group.power_limit_rules)
        shared = self.config.power_limit_kw is not None and not given["power_limit_kw"]
        own = [f"{self.at}.{key}" for key, is_set in given.items() if is_set]
        return ["its share of the quarter's power_limit_kw"] * shared + own

    def _limit_words(self) -> str:
        """Such as `45 kW for 22 h and 0 kW for 2 h`."""
        limits, steps = np.unique(self.cold.limit_kw, return_counts=True)
        words = [
            f"{round(kw, 2):,.10g} kW" + f" for {count * STEP_HOURS:g} h" * bool(len(limits) > 1)
            for kw, count in zip(limits[::-1], steps[::-1], strict=True)
            if np.isfinite(kw)
        ]
        return " and ".join(words) or "not in force in the cold season"
