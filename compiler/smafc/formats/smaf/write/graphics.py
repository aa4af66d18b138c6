"""The graphics track, GTR."""

from __future__ import annotations

from typing import assert_never

from smafc.formats.smaf.graphics_events import (
    BACKDROP,
    DIRECT_COLORS,
    INDEX_COLORS,
    MOST_OPTION_DATA,
    NOP,
    ORIGIN,
    RESET_ORIGIN,
    TIME_BASES,
    USER_EVENT,
)
from smafc.formats.smaf.numbers import END, wait
from smafc.formats.smaf.write.graphics_clock import Clock, choose_time_base
from smafc.formats.smaf.write.graphics_events import (
    ObjectEncoder,
    coordinates,
    dimensions,
    sized,
)
from smafc.formats.smaf.write.graphics_order import by_plane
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
from smafc.score.record import replace
from smafc.screen.direct_colors import in_direct_colors
from smafc.screen.geometry import Font, check_visible, parameters_of, with_stand_ins
from smafc.screen.idle import check_idle
from smafc.screen.karaoke import karaoke_screen
from smafc.screen.palette import palette_of
from smafc.source.diagnostics import Fault

MAGENTA = 0xE3


def graphics_track(build: Build, device: Device) -> bytes:
    if device.phone and build.score.screen.indexed:
        build = _without_index_colors(build)
    screen = build.score.screen
    encoding = choose_encoding(build.score, device)
    text, font = TextEncoder(screen, encoding), Font(screen, encoding)
    check_idle(build.score, build.report)
    items = [with_stand_ins(item, font) for item in screen.items]
    check_visible(replace(screen, items=items), font, build.report)
    if screen.karaoke and build.score.lines:
        items += karaoke_screen(screen.karaoke, font, build.score, build.report)
    displays = [item for item in items if isinstance(item, Display)]
    clock = Clock(screen.time_base or choose_time_base(displays), build)
    for display in displays:
        clock.check_length(display)
    store = Store(screen, _key_color(displays, screen), build.report)
    encoder = ObjectEncoder(clock, store.key_color, text.encode, screen, device.phone)
    end = max((clock.end(display) for display in displays), default=0)
    sequences = b""
    for plane, own in by_plane(items, clock).items():
        events = []
        for item in own:
            with build.report.catching():
                events.append((clock.tick(item.time), _event(item, encoder, store)))
        sequences += chunk(b"Gsq" + bytes([plane << 4]), _sequence(events, end))
    setup = store.style_chunk(encoder)
    if screen.palette:
        setup += chunk(b"Gcpd", screen.palette)
    head = _header(screen, text.code_type, clock.base, build) + chunk(b"Gtsu", setup)
    return chunk(b"GTR\0", head + sequences + text.font_chunks(displays) + store.picture_chunks())


def _without_index_colors(build: Build) -> Build:
    score = build.score
    hint = "it gets the nearest direct colours; target smaf can"
    build.lost(score.screen.at or score.at, "index colours", hint)
    return build._replace(score=replace(score, screen=in_direct_colors(score.screen)))


def _header(screen: Screen, code_type: int, base: int, build: Build) -> bytes:
    size_option = b"RS\x04" + b"".join(side.to_bytes(2, "big") for side in screen.size)
    options = size_option + screen.option_data
    if len(screen.option_data) > MOST_OPTION_DATA:
        message = f"option_data holds at most {MOST_OPTION_DATA} bytes"
        raise Fault(screen.at or build.score.at, message)
    color_type = INDEX_COLORS if screen.indexed else DIRECT_COLORS
    return bytes([0, 0, code_type, color_type, TIME_BASES[base], len(options)]) + options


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
    palette = palette_of(screen)
    for color in (MAGENTA, *range(255, 0, -1)):
        # No pixel comes out as a number whose colour an earlier one has too.
        if color not in used and color in palette.pixel_numbers(palette.rgb(color)):
            return color
    return MAGENTA


def _event(item: Item, encoder: ObjectEncoder, store: Store) -> bytes:
    match item:
        case Display():
            display, picture_number = store.prepare(item)
            # "None" is the key colour that is in force for this object.
            own = encoder.with_key_color(parameters_of(display, store.screen)["key_color"])
            return own.display(display, store.object_type(display), picture_number)
        case Backdrop():
            return sized(BACKDROP, bytes([item.color]), item.at)
        case UserEvent():
            return sized(USER_EVENT, bytes([item.number]), item.at)
        case Origin():
            if item.size is None:
                return RESET_ORIGIN
            body = coordinates(item.place, None) + dimensions(item.size)
            return sized(ORIGIN, body, item.at)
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
