"""Values for templates that count as numbers, switches or dates, and print as they were written.

To YAML, `NO` is false and `1.10` is 1.1. Only the template knows whether that was meant.
"""

from __future__ import annotations

from datetime import datetime
from typing import Any


class Written:
    """A value, and the text that it was read from."""

    text: str
    plain: Any

    def __str__(self) -> str:
        return self.text

    __repr__ = __str__

    def __format__(self, specification: str) -> str:
        return format(self.plain, specification) if specification else self.text

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return self.text == other
        return bool(self.plain == plain(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.plain)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return as_written, (self.plain, self.text)


class _Whole(Written, int):
    """A whole number or a switch, since `bool` cannot be subclassed."""


class _Decimal(Written, float):
    """A number with a point."""


class _Moment(Written, datetime):
    """A date with a time."""


def as_written(value: object, text: str) -> object:
    """The value itself, if it prints as the text."""
    written: Written
    if str(value) == text:
        return value
    if isinstance(value, int):
        written = _Whole(value)
    elif isinstance(value, float):
        written = _Decimal(value)
    elif isinstance(value, datetime):
        written = _Moment.combine(value.date(), value.timetz())
    else:
        return value
    written.plain, written.text = value, text
    return written


def plain(value: Any) -> Any:
    return value.plain if isinstance(value, Written) else value
