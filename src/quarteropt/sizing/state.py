"""Where a search stands. It is all that a checkpoint keeps, beside the results."""

from dataclasses import asdict, dataclass
from typing import Any

from quarteropt.sizing.bound.lshaped import Cutting
from quarteropt.sizing.bound.shortage_cuts import ShortageCut
from quarteropt.sizing.climb.guided import GuidedClimb
from quarteropt.sizing.climb.sahc import PlainClimb
from quarteropt.sizing.space import Units
from quarteropt.sizing.subproblems import Cell


@dataclass(frozen=True)
class State:
    """`phases` are those still to do. `cost` is the objective at `best` as the last one saw it.

    `lacks_heat` says that it holds a penalty, or that `best` breaks the promise. `kept` are cells that the
    climb took out of the reduction.
    """

    phases: tuple[str, ...]
    best: Units
    cutting: Cutting
    climb: PlainClimb | GuidedClimb | None = None
    kept: tuple[Cell, ...] = ()
    cost: float | None = None
    lower_bound: float | None = None
    expected_cost_bound: float | None = None
    lacks_heat: bool = False

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "State":
        fields = as_tuples(content)
        climb, cutting = fields["climb"], fields["cutting"]
        cutting["shortages"] = tuple(ShortageCut(*cut) for cut in cutting["shortages"])
        climb = climb and (PlainClimb if "step" in climb else GuidedClimb)(**climb)
        return cls(**fields | {"cutting": Cutting(**cutting), "climb": climb})


def as_tuples(value: Any) -> Any:
    """JSON's lists as the tuples that they were."""
    if isinstance(value, dict):
        return {key: as_tuples(item) for key, item in value.items()}
    return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value
