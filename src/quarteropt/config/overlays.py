"""A group's own values for the quarter's sections."""

from typing import Annotated, Any, TypeVar

from pydantic import Field, create_model

from quarteropt.config.base import Section
from quarteropt.config.boiler import Boiler, Reference
from quarteropt.config.equipment import HeatingCurve

Shared = TypeVar("Shared", bound=Section)


def _optional(section: type[Section]) -> Any:
    """The section's keys and ranges. None marks what a group leaves open, and survives a dump."""
    fields: dict[str, Any] = {}
    for name, field in section.model_fields.items():
        kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
        fields[name] = kind | None, Field(None, description=field.description)
    return create_model(f"Optional{section.__name__}", __base__=Section, **fields)


class OwnHeatingCurve(_optional(HeatingCurve)):  # type: ignore[misc]
    """What is not set here comes from the quarter's `heating_curve`, or else from that section's defaults."""


class OwnBoiler(_optional(Boiler)):  # type: ignore[misc]
    """What is not set here comes from the quarter's `boiler`. A standing charge is this group's alone."""


class OwnReference(_optional(Reference)):  # type: ignore[misc]
    """What is not set here comes from the quarter's `reference`. An investment is this group's alone."""


def overlaid(shared: Shared, own: Section | None) -> Shared:
    """The result is not validated again."""
    return shared if own is None else shared.model_copy(update=own.model_dump(exclude_none=True))
