"""Look up what the schema expects at a key."""

from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


@dataclass(frozen=True)
class Shape:
    """A type without its `Annotated` and `| None` wrappers."""

    type: Any
    optional: bool = False
    constraints: tuple[Any, ...] = ()

    @classmethod
    def of(cls, annotation: Any) -> "Shape":
        if isinstance(annotation, FieldInfo):
            inner = cls.of(annotation.annotation)
            return cls(inner.type, inner.optional, (*inner.constraints, *annotation.metadata))
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return cls.of(FieldInfo.from_annotation(annotation))
        if origin in (Union, UnionType):
            members = [member for member in arguments if member is not NoneType]
            inner = cls.of(members[0]) if len(members) == 1 else cls(Any)
            return cls(inner.type, NoneType in arguments, inner.constraints)
        return cls(annotation)

    @property
    def fields(self) -> dict[str, FieldInfo]:
        """The keys of a section; none for any other type."""
        is_section = isinstance(self.type, type) and issubclass(self.type, BaseModel)
        return self.type.model_fields if is_section else {}

    @property
    def choices(self) -> tuple[Any, ...]:
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    @property
    def is_list(self) -> bool:
        return get_origin(self.type) in (list, tuple)

    @property
    def is_mapping(self) -> bool:
        return get_origin(self.type) is dict

    def limit(self, *kinds: str) -> Any:
        """The first constraint of these kinds, such as `le` or `max_length`, or None."""
        found = (getattr(item, kind, None) for item in self.constraints for kind in kinds)
        return next((value for value in found if value is not None), None)

    def child(self, key: str | int) -> "Shape":
        if key in self.fields:
            return Shape.of(self.fields[str(key)])
        if self.is_list:
            return Shape.of(get_args(self.type)[0])
        return Shape.of(get_args(self.type)[1]) if self.is_mapping else Shape(Any)
