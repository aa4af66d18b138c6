"""Mutable data classes that are equal only to themselves.

They are written as `dataclasses` are, and type checkers see them so. That module itself, and the
code it generates for every class at import, would add a quarter to the time of a small build.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


class _Fresh:
    """A default that is made anew for each object."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self.make = make


def field(*, default_factory: Callable[[], T]) -> T:
    return _Fresh(default_factory)  # type: ignore[return-value]


def _field_names(cls: type) -> list[str]:
    """Those of its bases come first."""
    names = (name for base in reversed(cls.__mro__[:-1]) for name in base.__annotations__)
    return list(dict.fromkeys(names))


def _initialiser(cls: type) -> Callable[..., None]:
    """An ordinary function, so that Python itself refuses a missing or misspelt argument."""
    names = _field_names(cls)
    defaults = {name: getattr(cls, name) for name in names if hasattr(cls, name)}
    parameters = [f"{name}=_defaults[{name!r}]" if name in defaults else name for name in names]
    lines = [f"def __init__(self, {', '.join(parameters)}):", "    pass"]
    for name in names:
        if isinstance(defaults.get(name), _Fresh):
            lines.append(f"    if {name} is _defaults[{name!r}]: {name} = {name}.make()")
        lines.append(f"    self.{name} = {name}")
    scope: dict[str, Any] = {"_defaults": defaults}
    exec("\n".join(lines), scope)
    function: Callable[..., None] = scope["__init__"]
    function.__qualname__ = f"{cls.__qualname__}.__init__"
    return function


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Gives the class an `__init__`, which is compiled when it is first called."""

    def first_call(self: T, *values: Any, **named: Any) -> None:
        initialise = _initialiser(cls)
        cls.__init__ = initialise  # type: ignore[method-assign]
        initialise(self, *values, **named)

    cls.__init__ = first_call  # type: ignore[assignment]
    return cls


def replace(original: T, **changes: Any) -> T:
    """A shallow copy, with some of its fields changed."""
    fields = vars(original)
    for name in changes:
        if name not in fields:
            raise TypeError(f"{type(original).__name__} has no field {name!r}")
    copy = object.__new__(type(original))
    vars(copy).update(fields, **changes)
    return copy
