"""`typing.NamedTuple`, without the work that only a type checker needs.

The standard one compiles the annotation of every field as its class is made, which comes to a
twelfth of a small build's time.
"""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple"]


class _MakesNamedTuples(type):
    """Turns the body of each subclass into a named tuple."""

    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        if not bases:
            return super().__new__(cls, name, bases, body)
        fields = list(body["__annotations__"])
        defaults = [body[field] for field in fields if field in body]
        made = namedtuple(name, fields, defaults=defaults)  # type: ignore[misc]
        for attribute, value in body.items():
            if attribute not in fields:
                setattr(made, attribute, value)
        return made


if TYPE_CHECKING:
    from typing import NamedTuple  # noqa: TID251
else:

    class NamedTuple(metaclass=_MakesNamedTuples):
        """Subclass it as you would the standard one."""
