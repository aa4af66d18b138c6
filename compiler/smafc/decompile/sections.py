"""A score's sections as text. The notes stay in their parts, so each section is only a rest."""

from __future__ import annotations

from smafc.decompile.layout import braced, fill_lines
from smafc.decompile.precision import Precision
from smafc.evaluate.values import Span
from smafc.score.time import Time

PART = "timing"


def section_lines(precision: Precision) -> list[str]:
    sections = precision.score.sections
    if not sections:
        return []
    names: dict[tuple[str, Time], str] = {}
    order = []
    for section in sections:
        # After a change of tempo, the same sub-sequence has another length in beats.
        playing = section.name, section.end - section.time
        order.append(names.setdefault(playing, f"piece{len(names) + 1}"))
    lines = ["// These say where the sub-sequences start and end.", f"part {PART} {{ silent }}"]
    for (_, length), name in names.items():
        lines.append(f"section {name} {{ {PART} {{ r({precision.text(Span(length, 'time'))}) }} }}")
    return lines + braced("arrange {", list(fill_lines(order)))
