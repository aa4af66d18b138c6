"""The places and effects of a graphics track's objects."""

from __future__ import annotations

from itertools import accumulate

from smafc.formats.smaf import graphics_events as events
from smafc.formats.smaf.graphics_events import Systems
from smafc.formats.smaf.numbers import read_short
from smafc.media.binary import Stream
from smafc.score.graphics import (
    DIRECTIONS,
    LAYOUT,
    LAYOUT_END,
    SIDES,
    WRAPS,
    Banner,
    Blink,
    Coordinate,
    Effect,
    Fill,
    Place,
    Travel,
    Wipe,
    WipeLetters,
)


def read_coordinate(stream: Stream) -> int:
    first = stream.byte()
    return first if first >> 4 != 0xE else ((first << 8 | stream.byte()) + 2048) % 4096 - 2048


def read_systems(byte: int, current: Systems) -> Systems:
    x, y = byte >> 2 & 3, byte & 3
    return current[0] if x == 3 else x, current[1] if y == 3 else y


def read_place(stream: Stream, current: Systems) -> Place:
    if stream.peek(1) >= b"\xf0":
        current = read_systems(stream.byte(), current)
    x, y = (
        Coordinate(s, min(stream.byte(), LAYOUT_END) if s == LAYOUT else read_coordinate(stream))
        for s in current
    )
    return x, y


def _times(stream: Stream, base: int) -> list[int]:
    found = []
    while stream:
        found.append(read_short(stream) * base)
    return found


def read_effect(kind: int, stream: Stream, place: Place, base: int) -> Effect | None:
    if kind == events.WIPE:
        return Wipe(read_short(stream) * base)
    if kind == events.WIPE_LETTERS:
        count = read_short(stream)
        return WipeLetters(tuple(accumulate(_times(stream, base)[:count])))
    if kind == events.BANNER:
        form, fill = stream.take(2)
        direction = next(name for name, bits in DIRECTIONS.items() if bits == form & 0b1100)
        window, period, start, distance = (
            read_short(stream),
            read_short(stream),
            read_coordinate(stream),
            read_short(stream),
        )
        return Banner(
            direction,
            window,
            read_short(stream) * base,
            start,
            distance,
            period,
            WRAPS[form & 3],
            fill,
        )
    if kind == events.TRAVEL:
        step, count, time = stream.byte(), read_short(stream), 0
        legs: list[tuple[Place, int]] = []
        while stream and len(legs) < count:
            place = read_place(stream, events.systems(place))
            legs.append((place, time := time + read_short(stream) * base))
        return Travel(tuple(legs), step * base)
    if kind in (events.BLINK, events.COLOR_BLINK):
        on, off, changes = (read_short(stream) for _ in range(3))
        return Blink(on * base, off * base, changes, kind == events.COLOR_BLINK)
    if kind == events.FILL and max(sides := divmod(stream.byte(), 16)) < len(SIDES):
        return Fill(
            SIDES[sides[0]],
            SIDES[sides[1]],
            *accumulate(read_short(stream) * base for _ in range(3)),
        )
    return None
