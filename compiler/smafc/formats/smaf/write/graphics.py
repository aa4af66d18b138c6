"""The graphics track, GTR."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from smafc.formats.smaf.graphics_events import (
    BACKDROP,
    NOP,
    ORIGIN,
    RESET_ORIGIN,
    TIME_BASES,
    USER_EVENT,
)
from smafc.formats.smaf.numbers import END, MAX_SHORT, wait
from smafc.formats.smaf.write.graphics_events import (
    ObjectEncoder,
    coordinates,
    dimensions,
    durations,
    sized,
)
from smafc.formats.smaf.write.graphics_store import Store
from smafc.formats.smaf.write.graphics_text import TextEncoder, choose_encoding
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.media.binary import chunk
from smafc.score.graphics import (
    COLORS,
    Backdrop,
    Banner,
    Block,
    Display,
    Item,
    Origin,
    Picture,
    Rectangle,
    Screen,
    Tile,
    UserEvent,
    Words,
)
from smafc.score.time import Time, nearest
from smafc.screen.geometry import Font, check_visible, parameters_of
from smafc.screen.karaoke import karaoke_screen
from smafc.source.diagnostics import Fault

MAGENTA = 0xE3
BACKDROP_PLANE = 0
LONGEST = MAX_SHORT - 1  # Rounding its two ends can lengthen a span by a tick.


def graphics_track(build: Build, device: Device) -> bytes:
    screen = build.score.screen
    encoding = choose_encoding(build.score, device)
    text, font = TextEncoder(screen, encoding), Font(screen, encoding)
    check_visible(screen, font, build.report)
    items = list(screen.items)
    if screen.karaoke and build.score.lines:
        items += karaoke_screen(screen.karaoke, font, build.score, build.report)
    displays = [item for item in items if isinstance(item, Display)]
    base = screen.time_base or _time_base(displays)
    store = Store(screen, _key_color(displays, screen))
    encoder = ObjectEncoder(base, store.key_color, text.encode, store.picture_number)
    pieces = [piece for item in items for piece in _pieces(item, base)]
    planes: dict[int, list[tuple[int, bytes]]] = {}  # each event's tick and bytes
    for item in sorted(pieces, key=lambda item: item.time):
        with build.report.catching():
            plane, data = _event(item, encoder, store)
            planes.setdefault(plane, []).append((nearest(item.time, base), data))
    end = max((_end_tick(display, base) for display in displays), default=0)
    body = _header(screen, text.code_type, base) + chunk(b"Gtsu", store.style_chunk(encoder))
    for plane in sorted(planes):
        body += chunk(b"Gsq" + bytes([plane << 4]), _sequence(planes[plane], end))
    return chunk(b"GTR\0", body + text.font_chunks(displays) + store.picture_chunks())


def _header(screen: Screen, code_type: int, base: int) -> bytes:
    size_option = b"RS\x04" + b"".join(side.to_bytes(2, "big") for side in screen.size)
    return bytes([0, 0, code_type, 0, TIME_BASES[base], len(size_option)]) + size_option


def _end_tick(display: Display, base: int) -> int:
    end = nearest(display.time + display.life, base)
    if 0 < display.life < base:  # Its lifetime is rounded up.
        return end + 1
    return end


def _effect_durations(display: Display) -> list[Time]:
    return [duration for effect in display.effects for duration in durations(effect)]


def _time_base(displays: list[Display]) -> int:
    """10 ms, unless a lifetime or an effect is too long to count in it."""
    longest = max((max([each.life, *_effect_durations(each)]) for each in displays), default=0)
    for base in TIME_BASES:
        if base >= 10 and longest <= LONGEST * base:
            return base
    return max(TIME_BASES)


def _pieces(item: Item, base: int) -> Iterator[Item]:
    """A still object that outlives the longest lifetime is shown again."""
    if isinstance(item, Display):
        starts_on_tick = item.time % base == 0
        most = (MAX_SHORT if starts_on_tick else LONGEST) * base
        times = _effect_durations(item)
        if times and max(item.life, *times) > most:
            raise Fault(
                item.at,
                f"an object with effects can last {most // 1000:,} s at a time base of {base} ms",
                "shorten it, or choose a longer time_base for the screen",
            )
        while item.life > most:
            yield item._replace(life=most)
            item = item._replace(time=item.time + most, life=item.life - most)
    yield item


def _colors(display: Display, screen: Screen) -> set[int]:
    parameters = parameters_of(display, screen)
    colors = {parameters[name] for name in COLORS}
    colors |= {effect.fill for effect in display.effects if isinstance(effect, Banner)}
    match display.content:
        case Rectangle():
            colors.add(display.content.color)
        case Block():
            colors.add(display.content.fill)
        case Words() | Tile() | Picture():
            pass
        case _:
            assert_never(display.content)
    return colors


def _key_color(displays: list[Display], screen: Screen) -> int:
    """The colour that is not drawn: the song's own choice, or else one that it does not use."""
    if "key_color" in screen.style:
        return screen.style["key_color"]
    used = {color for display in displays for color in _colors(display, screen)}
    return next((color for color in (MAGENTA, *range(255, 0, -1)) if color not in used), MAGENTA)


def _event(item: Item, encoder: ObjectEncoder, store: Store) -> tuple[int, bytes]:
    """Its plane, and its bytes."""
    match item:
        case Display():
            object_type = store.object_type(item)
            # "None" is the key colour that is in force for this object.
            own = encoder.with_key_color(parameters_of(item, store.screen)["key_color"])
            return item.plane, own.display(item, object_type)
        case Backdrop():
            return BACKDROP_PLANE, sized(BACKDROP, bytes([item.color]), item.at)
        case UserEvent():
            return BACKDROP_PLANE, sized(USER_EVENT, bytes([item.number]), item.at)
        case Origin():
            if item.size is None:
                return item.plane, RESET_ORIGIN
            body = coordinates(item.place, None) + dimensions(item.size)
            return item.plane, sized(ORIGIN, body, item.at)
        case _:
            assert_never(item)


def _sequence(events: list[tuple[int, bytes]], end: int) -> bytes:
    data, now = bytearray(), 0
    for tick, event in events:
        data += wait(tick - now, NOP) + event
        now = tick
    if end > now:
        data += wait(end - now, NOP)
    return bytes(data) + END
