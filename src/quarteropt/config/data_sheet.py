"""A heat pump's data sheet: heat and COP by source and flow temperature, with gaps where it cannot run."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from quarteropt.config.base import Key, Section, refuse

RATED_AIR_C, RATED_FLOW_C = 2, 35
RATING_POINT = f"A{RATED_AIR_C}/W{RATED_FLOW_C}"
RATING_POINT_IN_WORDS = f"{RATED_AIR_C} C air and {RATED_FLOW_C} C flow"
RATED_BRINE_C = 0
BRINE_RATING_POINT = f"B{RATED_BRINE_C}/W{RATED_FLOW_C}"

_Heat = Annotated[float, Field(gt=0, le=5000)]
_Problems = Iterator[tuple[Key, Any, str]]


class CopRow(Section):
    flow_c: float = Field(ge=20, le=80, description="Flow temperature.")
    cop: list[Annotated[float, Field(ge=1, le=15)] | None] = Field(
        description="One for each of `air_c` or `brine_c`, and `null` where the pump cannot run."
    )
    heat_kw: list[_Heat | None] | None = Field(
        None, description="Heat at full load, likewise; by default the table's `heat_kw`."
    )


class PumpTable(Section):
    """A data sheet. Give it whole or not at all; the default is a Dimplex LA 60TU."""

    air_c: list[Annotated[float, Field(ge=-40, le=50)]] = Field(
        [], max_length=100, description="Air temperatures, rising, from at most 2 to at least 2 C."
    )
    brine_c: list[Annotated[float, Field(ge=-20, le=40)]] = Field(
        [], max_length=100, description="In their place for `source: ground`: the brine's, which span 0 C."
    )
    heat_kw: list[_Heat | None] | None = Field(
        None,
        description="Heat at full load and 35 C flow, one for each of those. "
        "It stands for each flow that has no `heat_kw` of its own.",
    )
    flows: list[CopRow] = Field(min_length=2, max_length=20, description="Two or more flow temperatures.")

    @property
    def source_c(self) -> list[float]:
        return self.brine_c or self.air_c

    @property
    def over_brine(self) -> Self:
        """A ground pump's columns are the brine's, under either name."""
        return self.model_copy(update={"air_c": [], "brine_c": self.source_c})

    @property
    def _columns(self) -> tuple[str, int]:
        """What their temperatures are of, and the one at which pumps are rated."""
        return ("brine", RATED_BRINE_C) if self.brine_c else ("air", RATED_AIR_C)

    @property
    def rows(self) -> list[CopRow]:
        """By rising flow, each with its heat. Where the pump cannot run, heat and COP are both None."""
        rows = []
        for row in sorted(self.flows, key=lambda row: row.flow_c):
            cells = list(zip(row.heat_kw or self.heat_kw or (), row.cop, strict=True))
            both = {"heat_kw": [cop and kw for kw, cop in cells], "cop": [kw and cop for kw, cop in cells]}
            rows.append(row.model_copy(update=both))
        return rows

    @property
    def rated_kw(self) -> float:
        """The heat at the rating point."""
        return self._rating() or 0.0

    def _rating(self) -> float | None:
        rated_c, source_c = self._columns[1], self.source_c
        if not source_c[0] <= rated_c <= source_c[-1]:
            return None
        by_flow = {row.flow_c: _at(rated_c, source_c, row.heat_kw or ()) for row in self.rows}
        if min(by_flow) <= RATED_FLOW_C <= max(by_flow):
            return _at(RATED_FLOW_C, list(by_flow), list(by_flow.values()))
        return _at(rated_c, source_c, self.heat_kw) if self.heat_kw else None

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        refuse(self._faults_of_shape())
        refuse(self._faults_of_cells())
        return self

    def _faults_of_shape(self) -> _Problems:
        (source, rated_c), source_c = self._columns, self.source_c
        columns = f"{source}_c"
        if self.air_c and self.brine_c:
            yield ("brine_c",), self.brine_c, "takes the place of air_c; give only one of them"
        if len(source_c) < 2:
            yield (columns,), source_c, "needs two or more temperatures, one for each of the table's columns"
            return
        lists: dict[Key, Sequence[float | None] | None] = {("heat_kw",): self.heat_kw}
        for index, row in enumerate(self.flows):
            lists |= {("flows", index, "cop"): row.cop, ("flows", index, "heat_kw"): row.heat_kw}
        for key, values in lists.items():
            if values is not None and len(values) != len(source_c):
                yield (
                    key,
                    values,
                    f"has {len(values)} values, but {columns} has {len(source_c)}; give one for each",
                )
        if self.heat_kw is None and (
            bare := [f"{row.flow_c:g}" for row in self.flows if row.heat_kw is None]
        ):
            yield ("heat_kw",), None, f"is missing; give it here, or in the flows of {', '.join(bare)} C"
        if any(low >= high for low, high in pairwise(source_c)):
            yield (columns,), source_c, "must rise; list the coldest first, and each once"
        elif not source_c[0] <= rated_c <= source_c[-1]:
            yield (columns,), source_c, f"must span {rated_c} C, where pumps are rated; add a column"
        flows = [row.flow_c for row in self.flows]
        if len(set(flows)) < len(flows):
            yield ("flows",), flows, "repeats a flow_c; give each once"

    def _faults_of_cells(self) -> _Problems:
        source, rated_c = self._columns
        for index, row in enumerate(self.flows):
            for at, (source_c, cop) in enumerate(zip(self.source_c, row.cop, strict=True)):
                if row.heat_kw and (row.heat_kw[at] is None) != (cop is None):
                    empty, filled = ("cop", "heat_kw") if cop is None else ("heat_kw", "cop")
                    message = f"is null at {source_c:g} C {source}, but {filled} is not; give both or neither"
                    yield ("flows", index, empty), getattr(row, empty), message
        if self._rating() is None:
            point = f"{rated_c} C {source} and {RATED_FLOW_C} C flow"
            message = f"give no heat at {point}, where pumps are rated; add that point"
            yield ("flows",), [row.flow_c for row in self.flows], message


def _at(wanted: float, known: Sequence[float], values: Sequence[float | None]) -> float | None:
    """Interpolate within `known`. Beside a gap there is no value."""
    right = bisect_left(known, wanted)
    if known[right] == wanted:
        return values[right]
    low, high = values[right - 1], values[right]
    share = (wanted - known[right - 1]) / (known[right] - known[right - 1])
    return None if low is None or high is None else (1 - share) * low + share * high


# As tabulated in RWTH-EBC's pyCity_calc.
DIMPLEX_LA_60TU = PumpTable(
    air_c=[-20, -15, -7, 2, 7, 10, 12, 20],
    heat_kw=[23.5, 29.3, 39.2, 50.0, 60.1, 64.6, 66.0, 80.7],
    flows=[
        CopRow(flow_c=35, cop=[1.99, 2.31, 2.90, 3.60, 4.10, 4.20, 4.40, 4.85]),
        CopRow(flow_c=45, cop=[1.69, 2.01, 2.44, 2.97, 3.37, 3.60, 3.61, 4.21]),
        CopRow(flow_c=55, cop=[1.54, 1.73, 2.22, 2.56, 2.80, 3.08, 3.15, 3.61]),
    ],
)
