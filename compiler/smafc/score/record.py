"""Mutable data classes that are equal only to themselves.

They are written as `dataclasses` are, and type checkers see them so. That module itself, and the
code it generates for each class, would add a quarter to the time of a small build.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


class _Fresh:
    def __init__(self, make: Callable[[], Any]) -> None:
        self.make = make


def field(*, default_factory: Callable[[], T]) -> T:
    return _Fresh(default_factory)  # type: ignore[return-value]


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    names = [name for base in cls.__mro__[-2::-1] for name in base.__annotations__]
    fresh = {
        name: value.make for name in names if isinstance(value := getattr(cls, name, None), _Fresh)
    }

    def initialise(self: T, *values: Any, **named: Any) -> None:
        own = vars(self)
        own.update(zip(names, values, strict=False), **named)
        own.update({name: make() for name, make in fresh.items() if name not in own})

    cls.__init__ = initialise  # type: ignore[assignment]
    return cls


def replace(original: T, **changes: Any) -> T:
    """A shallow copy."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **changes)
    return copy
