"""Note values and metres."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from smafc.formats.musicxml.place import Place, whole
from smafc.score.sheet import Tuplet
from smafc.score.time import WHOLE, Time, divide

SHAPES = "maxima long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
VALUES = {name: divide(8 * WHOLE, 2**halvings) for halvings, name in enumerate(SHAPES.split())}
MAX_DOTS = 8
METRE_UNITS = (1, 2, 4, 8, 16, 32, 64)
MAX_BEATS = 255


def written_value(element: Element, shape_tag: str, dot_tag: str) -> Time | None:
    value = VALUES.get(element.findtext(shape_tag, "").strip())
    dots = min(len(element.findall(dot_tag)), MAX_DOTS)
    if value is None or not dots:
        return value
    return 2 * value - divide(value, 2**dots)


def read_tuplet(note: Element) -> Tuplet | None:
    modification = note.find("time-modification")
    if modification is None:
        return None
    actual = whole(modification.findtext("actual-notes"), 0)
    normal = whole(modification.findtext("normal-notes"), 0)
    if min(actual, normal) < 1 or actual == normal:
        return None
    return Tuplet(actual, normal)


def read_metre(time: Element, place: Place) -> tuple[int, int] | None:
    """Beats and their unit, with any sums added up. None if the music has no metre."""
    pairs = [
        (sum(whole(count, 0) for count in (beats.text or "").split("+")), whole(unit.text, 0))
        for beats, unit in zip(time.findall("beats"), time.findall("beat-type"), strict=False)
    ]
    if not pairs:
        return None
    if all(beats > 0 and unit in METRE_UNITS for beats, unit in pairs):
        shortest = max(unit for _, unit in pairs)
        total = sum(beats * shortest // unit for beats, unit in pairs)
        if total <= MAX_BEATS:
            return total, shortest
    place.left_out("time signatures that MIDI cannot state; their bars keep their length")
    return None
