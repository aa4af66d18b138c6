"""The graphics track, GTR."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.smaf.graphics_events import (
    BACKDROP,
    NOP,
    OBJECT_TYPES,
    ORIGIN,
    RESET_ORIGIN,
    TIME_BASES,
    USER_EVENT,
)
from smafc.formats.smaf.numbers import END, MAX_SHORT, short, wait
from smafc.formats.smaf.write import pictures
from smafc.formats.smaf.write.graphics_events import Coder, coordinates, sized, spans
from smafc.formats.smaf.write.graphics_text import Lettering, choose_encoding
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.media.binary import chunk
from smafc.score.graphics import (
    COLORS,
    DEFAULT_PARAMETERS,
    SEE_THROUGH,
    Backdrop,
    Banner,
    Block,
    Display,
    Item,
    Origin,
    Override,
    Parameters,
    Picture,
    Rectangle,
    Screen,
    Tile,
    UserEvent,
)
from smafc.score.info import SMAF_ENCODINGS
from smafc.score.time import nearest
from smafc.screen.geometry import Font, check_visible, parameters_of
from smafc.screen.karaoke import karaoke_screen
from smafc.source.diagnostics import Fault

MAGENTA = 0xE3
LONGEST = MAX_SHORT - 1  # Rounding its two ends can lengthen a span by a tick.


def graphics_track(build: Build, device: Device) -> bytes:
    screen = build.score.screen
    encoding = choose_encoding(build.score, device)
    lettering, font = Lettering(screen, encoding), Font(screen, encoding)
    check_visible(screen, font, build.report)
    items = list(screen.items)
    if screen.karaoke and build.score.lines:
        items += karaoke_screen(screen.karaoke, font, build.score, build.report)
    displays = [item for item in items if isinstance(item, Display)]
    base = screen.time_base or _time_base(displays)
    store = _Store(screen, _key_color(displays, screen))
    coder = Coder(base, store.key, lettering.encode, store.picture)
    events: dict[int, list[tuple[int, bytes]]] = {}
    for item in sorted(
        (piece for item in items for piece in _pieces(item, base)), key=lambda item: item.time
    ):
        with build.report.catching():
            plane, data = _event(item, coder, store)
            events.setdefault(plane, []).append((nearest(item.time, base), data))
    end = max((nearest(d.time + d.life, base) + (0 < d.life < base) for d in displays), default=0)
    option = b"RS\x04" + b"".join(side.to_bytes(2, "big") for side in screen.size)
    body = bytes([0, 0, SMAF_ENCODINGS[encoding][0], 0, TIME_BASES[base], len(option)]) + option
    body += chunk(b"Gtsu", chunk(b"Gdpd", store.records(coder)))
    body += b"".join(
        chunk(b"Gsq" + bytes([plane << 4]), _sequence(events[plane], end))
        for plane in sorted(events)
    )
    return chunk(b"GTR\0", body + lettering.font_chunks(displays) + store.picture_chunks())


def _time_base(displays: list[Display]) -> int:
    """10 ms, unless a lifetime or an effect is too long to count in it."""
    longest = max(
        (span for d in displays for span in (d.life, *(s for e in d.effects for s in spans(e)))),
        default=0,
    )
    return next(
        (base for base in TIME_BASES if base >= 10 and longest <= LONGEST * base), max(TIME_BASES)
    )


def _pieces(item: Item, base: int) -> Iterator[Item]:
    """A still object that outlives the longest lifetime is shown again."""
    most = (MAX_SHORT if not item.time % base else LONGEST) * base
    if isinstance(item, Display):
        times = [span for effect in item.effects for span in spans(effect)]
        if max(times, default=0) > most or (times and item.life > most):
            hint = "shorten it, or choose a longer time_base for the screen"
            raise Fault(
                item.at,
                f"an object with effects can last {most // 1000:,} s at a time base of {base} ms",
                hint,
            )
        while item.life > most:
            yield item._replace(life=most)
            item = item._replace(time=item.time + most, life=item.life - most)
    yield item


def _key_color(displays: list[Display], screen: Screen) -> int:
    """The colour that is not drawn: the song's own choice, or else one that it does not use."""
    used = set()
    for display in displays:
        parameters, content = parameters_of(display, screen), display.content
        used |= {parameters[name] for name in COLORS}
        used |= (
            {content.color}
            if isinstance(content, Rectangle)
            else {content.fill}
            if isinstance(content, Block)
            else set()
        )
        used |= {effect.fill for effect in display.effects if isinstance(effect, Banner)}
    return screen.style.get(
        "key_color", next((c for c in (MAGENTA, *range(255, 0, -1)) if c not in used), MAGENTA)
    )


def _event(item: Item, coder: Coder, store: _Store) -> tuple[int, bytes]:
    """Its plane, and its bytes."""
    match item:
        case Backdrop(_, color, at):
            return 0, sized(BACKDROP, bytes([color]), at)
        case UserEvent(_, number, at):
            return 0, sized(USER_EVENT, bytes([number]), at)
        case Origin(_, plane, size, place, at):
            return plane, sized(
                ORIGIN, coordinates(place, None) + short(size[0]) + short(size[1]), at
            ) if size else RESET_ORIGIN
    assert isinstance(item, Display)
    kind = store.object_type(item)
    # "None" is the key colour that is in force for this object.
    key = parameters_of(item, store.screen)["key_color"]
    return item.plane, coder._replace(key=coder.color(key)).display(item, kind)


def _sequence(events: list[tuple[int, bytes]], end: int) -> bytes:
    data, now = bytearray(), 0
    for tick, event in events:
        data += wait(tick - now, NOP) + event
        now = tick
    return bytes(data) + (wait(end - now, NOP) if end > now else b"") + END


class _Store:
    """The styles and pictures that objects refer to by number. Each is stored once."""

    def __init__(self, screen: Screen, key: int) -> None:
        self.screen, self.key = screen, key
        self.styles: list[Parameters] = [{}]
        self.coded: dict[Picture, tuple[bytes, bool | None]] = {}
        self.numbers: dict[tuple[bool, bytes], int] = {}

    def code(self, picture: Picture) -> tuple[bytes, bool | None]:
        if picture not in self.coded:
            self.coded[picture] = (
                (pictures.bitmap(picture, picture.size), None)
                if picture.one_bit
                else pictures.image(picture, self.key)
            )
        return self.coded[picture]

    def picture(self, picture: Picture) -> int:
        number = self.numbers.setdefault(
            (picture.one_bit, self.code(picture)[0]), len(self.numbers)
        )
        if number > 255:
            raise Fault(picture.at, "a graphics track holds at most 256 pictures")
        return number

    def object_type(self, display: Display) -> int:
        style, content = display.style, display.content
        picture = content.picture if isinstance(content, Tile) else content
        keyed = self.code(picture)[1] if isinstance(picture, Picture) else None
        if keyed:
            style = style | {"key_color": SEE_THROUGH, "transparent": 1}
        elif (
            keyed is not None
            and "key_color" not in style | self.screen.style
            and not _sets_key(display)
        ):
            # Otherwise a pixel that happens to have the key colour would be a hole.
            style = (
                {"transparent": 0} | style
                if not any(isinstance(e, Banner) for e in display.effects)
                else style
            )
        default = DEFAULT_PARAMETERS | self.screen.style
        style = {name: value for name, value in style.items() if default[name] != value}
        if style not in self.styles:
            if len(self.styles) == len(OBJECT_TYPES):
                raise Fault(
                    display.at, f"a graphics track holds at most {len(OBJECT_TYPES)} styles"
                )
            self.styles.append(style)
        return OBJECT_TYPES[self.styles.index(style)]

    def records(self, coder: Coder) -> bytes:
        default = DEFAULT_PARAMETERS | self.screen.style
        bodies = [b"\0" + coder.parameters(default)]
        for kind, style in zip(OBJECT_TYPES, self.styles, strict=False):
            # A style with a key colour of its own must say again what is see-through.
            see_through = {
                name: value
                for name, value in default.items()
                if value == SEE_THROUGH and "key_color" in style
            }
            own = coder._replace(key=coder.color(style.get("key_color", SEE_THROUGH)))
            bodies += [bytes([kind]) + own.parameters(see_through | style)] if style else []
        return b"".join(short(len(body)) + body for body in bodies)

    def picture_chunks(self) -> bytes:
        chunks = [
            chunk((b"Gbm" if one_bit else b"Gig") + bytes([number]), data)
            for (one_bit, data), number in self.numbers.items()
        ]
        return chunk(b"Gimd", b"".join(chunks)) if chunks else b""


def _sets_key(display: Display) -> bool:
    return any(
        isinstance(effect, Override) and "key_color" in effect.parameters
        for effect in display.effects
    )
