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
    """One byte, or 12 signed bits in two."""
    first = stream.byte()
    if first >> 4 != 0xE:
        return first
    return ((first << 8 | stream.byte()) + 2048) % 4096 - 2048


def read_place(stream: Stream, current: Systems) -> Place:
    if stream.peek(1) >= b"\xf0":
        current = events.changed_systems(current, stream.byte())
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


def _banner(stream: Stream, base: int) -> Banner | None:
    form, fill = stream.take(2)
    if form > 0x0F:  # Those are reserved.
        return None
    direction = next(name for name, bits in DIRECTIONS.items() if bits == form & 0b1100)
    window, period = read_short(stream), read_short(stream)
    start, distance = read_coordinate(stream), read_short(stream)
    time = read_short(stream) * base
    return Banner(direction, window, time, start, distance, period, WRAPS[form & 3], fill)


def _travel(stream: Stream, place: Place, base: int) -> Travel:
    step, count = stream.byte(), read_short(stream)
    legs: list[tuple[Place, int]] = []
    time, jumped = 0, False
    while stream and count:
        place = read_place(stream, events.systems(place))
        ticks = read_short(stream)
        time += ticks * base
        if ticks or not jumped:  # A player ignores a jump after a jump.
            legs.append((place, time))
        jumped = not ticks
        count -= 1
    stream.rest()  # A player ignores the legs past the count.
    return Travel(tuple(legs), step * base)


def _fill(stream: Stream, base: int) -> Fill | None:
    reveal, hide = divmod(stream.byte(), 16)
    if max(reveal, hide) >= len(SIDES):
        return None
    revealed, hiding, hidden = accumulate(read_short(stream) * base for _ in range(3))
    return Fill(SIDES[reveal], SIDES[hide], revealed, hiding, hidden)


def read_effect(kind: int, stream: Stream, place: Place, base: int) -> Effect | None:
    match kind:
        case events.WIPE:
            return Wipe(read_short(stream) * base)
        case events.WIPE_LETTERS:
            count = read_short(stream)
            return WipeLetters(tuple(accumulate(_times(stream, base)[:count])))
        case events.BANNER:
            return _banner(stream, base)
        case events.TRAVEL:
            return _travel(stream, place, base)
        case events.BLINK | events.COLOR_BLINK:
            on, off, changes = (read_short(stream) for _ in range(3))
            return Blink(on * base, off * base, changes, kind == events.COLOR_BLINK)
        case events.FILL:
            return _fill(stream, base)
    return None
