"""The part and bar that are being read, for messages, and the values that elements hold."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache
from xml.etree.ElementTree import Element

from smafc.score.record import record
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

DECIMAL = re.compile(r"[-+]?([0-9]{1,12}(\.[0-9]{0,30})?|\.[0-9]{1,30})")


@record
class Place:
    """Where the reader is."""

    at: Position  # the whole file
    report: Report
    name: str  # such as: part "Flute", bar 3

    def fault(self, reason: str) -> Fault:
        return Fault(self.at, f"{self.name}: {reason}")

    def left_out(self, what: str) -> None:
        """Each kind of thing is named once, where it is first met."""
        self.report.warning(self.at, f"left out: {what} (first in {self.name})", once=what)

    def number(self, parent: Element, tag: str, default: int | None = None) -> Fraction | int:
        """What a child holds. Unless there is a default, the child must be there."""
        text = parent.findtext(tag, "").strip()
        if not text and default is not None:
            return default
        if not text:
            raise self.fault(f"<{parent.tag}> has no <{tag}>")
        value = decimal(text)
        if value is None:
            raise self.fault(f'<{tag}> should be a number, and is "{text}"')
        return value


@lru_cache(maxsize=1024)
def decimal(text: str | None) -> Fraction | int | None:
    """None for what is missing or is no number."""
    if text is None or not DECIMAL.fullmatch(text.strip()):
        return None
    value = Fraction(text)
    return value.numerator if value.denominator == 1 else value


def whole(text: str | None, default: int) -> int:
    """For numbers that only label or count things, where a bad one need not stop the reading."""
    value = decimal(text)
    return default if value is None else round(value)


def one_line(text: str | None) -> str:
    return " ".join((text or "").split())
