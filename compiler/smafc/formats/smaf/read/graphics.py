"""The graphics track to a screen."""

from __future__ import annotations

import re
from collections.abc import Callable

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import graphics_events as events
from smafc.formats.smaf.graphics_events import GAIJI, PRIVATE_USE
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.graphics_events import (
    read_coordinate,
    read_effect,
    read_place,
    read_systems,
)
from smafc.formats.smaf.read.info import CODECS, SYMBOLS, decode
from smafc.formats.smaf.read.master import at_end
from smafc.formats.smaf.read.track import sub_chunks
from smafc.media.binary import Stream, chunk_name
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    PARAMETERS,
    SEE_THROUGH,
    TOP_LEFT,
    Backdrop,
    Block,
    Content,
    Display,
    Effect,
    Glyph,
    Item,
    Origin,
    Override,
    Parameters,
    Picture,
    Place,
    Rectangle,
    Tile,
    UserEvent,
    Words,
)
from smafc.score.listing import Entry
from smafc.source.lazy import lazy

PictureReader = Callable[[Stream], Picture | None]
read_bitmap: PictureReader = lazy("smafc.formats.smaf.read.pictures:read_bitmap")
read_image: PictureReader = lazy("smafc.formats.smaf.read.pictures:read_image")
PICTURE_READERS = {b"Gig": read_image, b"Gbm": read_bitmap}

SHIFT_JIS = 0x00
SCREEN_SIZE = re.compile(rb"RS\x04([\0-\7].)([\0-\7].)", re.DOTALL)
BASES = {code: ms for ms, code in events.TIME_BASES.items()}
NAMES = {number: name for name, number in PARAMETERS.items()}
TEXTS = (events.TEXT, events.BLOCK)
ONLY_FOR = {
    events.WIPE: (*TEXTS, events.BITMAP),
    events.COLOR_BLINK: (*TEXTS, events.BITMAP),
    events.WIPE_LETTERS: TEXTS,
}


def read_graphics(stream: Stream, state: ReaderState) -> None:
    GraphicsReader(state).read(stream)


def _shift_jis(character: bytes) -> str | None:
    if character in GAIJI:
        return chr(PRIVATE_USE[GAIJI.index(character)])
    return decode(character, SHIFT_JIS)


def _kind_name(item: Item | None) -> str:
    """For the listing."""
    if item is None:
        return "ignored"
    shown = item.content if isinstance(item, Display) else item
    return type(shown).__name__.lower()


class GraphicsReader:
    """Fills the score's screen from a track's header, resources and sequences."""

    def __init__(self, state: ReaderState) -> None:
        self.state, self.screen, self.at = state, state.score.screen, state.at
        self.code = SHIFT_JIS
        self.styles: dict[int, Parameters] = {}  # by object type
        self.default = DEFAULT_PARAMETERS | {"key_color": 0, "transparent": 0}
        self.pictures: dict[tuple[bool, int], Picture] = {}  # by whether it is a bitmap, and number

    def read(self, stream: Stream) -> None:
        self.header(stream)
        sequences = {}
        for name, body in sub_chunks(stream, 1, self.state):
            if name in (b"Gsq\0", b"Gsq\x10", b"Gsq\x20"):
                plane = name[3] >> 4
                sequences[plane] = body
            elif name in (b"Gtsu", b"Gftd", b"Gimd"):
                for inner, resource in sub_chunks(body, 2, self.state):
                    self.resource(inner, resource)
            else:
                self.state.left_out(f"the chunk {chunk_name(name)}")
        self.default |= self.styles.pop(0, {})
        self.screen.style = {
            name: value
            for name, value in self.default.items()
            if value not in (DEFAULT_PARAMETERS[name], SEE_THROUGH) and name != "coordinates"
        }
        for plane, body in sequences.items():
            self.sequence(plane, body)
        self.screen.items.sort(key=lambda item: item.time)
        contents = [item.content for item in self.screen.items if isinstance(item, Display)]
        shown = {*contents, *(tile.picture for tile in contents if isinstance(tile, Tile))}
        if not shown.issuperset(self.pictures.values()):
            self.state.left_out("pictures that are never shown")

    def header(self, stream: Stream) -> None:
        _, _, self.code, colors, base = stream.take(5)
        options = stream.take(stream.byte())
        if base not in BASES:
            raise stream.fault("has an unknown time base")
        self.screen.time_base = BASES[base]
        self.screen.encoding = SYMBOLS.get(self.code, "UTF8")
        if size := SCREEN_SIZE.match(options):
            width, height = (int.from_bytes(side, "big") for side in size.groups())
            if width and height:
                self.screen.size = (width, height)
                options = options[size.end() :]
        if options or colors:
            self.state.left_out("options of the graphics track that SMAF 3.05 does not define")

    def resource(self, name: bytes, stream: Stream) -> None:
        picture_reader = PICTURE_READERS.get(name[:3])
        if name == b"Gdpd":
            while stream:
                record = stream.part(read_short(stream))
                kind = record.byte()
                self.styles[kind] = self.parameters(record)
        elif name.startswith((b"Ge", b"Gu")):
            self.glyphs(name, stream)
        elif picture_reader and (picture := picture_reader(stream)):
            self.pictures[picture.one_bit, name[3]] = picture
        else:
            self.state.left_out(f"the chunk {chunk_name(name)}, which is damaged or undefined")

    def glyphs(self, name: bytes, stream: Stream) -> None:
        font, size = name[2:]
        for _ in range(read_short(stream)):
            code_size = read_short(stream) if name.startswith(b"Gu") else 2
            character = self.text(stream.take(code_size)).lstrip("\ufeff")
            picture = read_bitmap(stream.part(read_short(stream)))
            if picture and len(character) == 1 and size:
                self.screen.glyphs.append(Glyph(character, picture, size, font))

    def parameters(self, stream: Stream) -> Parameters:
        data = stream.rest()
        if any(number not in NAMES for number in data[::2]):
            self.state.left_out("display parameters that SMAF 3.05 reserves")
        found = {
            NAMES[number]: value
            for number, value in zip(data[::2], data[1::2], strict=False)
            if number in NAMES
        }
        if found.get("transparent"):
            found["transparent"] = 1
        return found

    def text(self, data: bytes) -> str:
        if self.code == SHIFT_JIS:
            characters = re.findall(rb"[\x81-\x9f\xe0-\xfc].|.", data, re.DOTALL)
            texts = [_shift_jis(character) for character in characters]
        else:
            texts = [decode(data, self.code)]
        if None not in texts:
            return "".join(filter(None, texts))
        self.state.report.warning(
            self.at, "some text on the screen is not in its own encoding, and is shown as \ufffd"
        )
        self.screen.encoding = "UTF8"
        return data.decode(CODECS.get(self.code, "latin-1"), "replace")

    def sequence(self, plane: int, stream: Stream) -> None:
        tick = 0
        while not at_end(stream):
            self.state.count()
            tick += read_short(stream)
            if at_end(stream):
                break
            if not (kind := stream.byte()):
                continue
            body = stream.part(read_short(stream) if kind >= 0x20 else 0)
            ms = tick * self.screen.time_base
            if item := self.item(kind, body, ms, plane):
                self.screen.items.append(item)
            else:
                self.state.left_out("graphics events that a phone ignores")
            text = f"{_kind_name(item)} {kind:02X} {body.data.hex(' ').upper()}".rstrip()
            self.state.listing.events.append(Entry(f"Gsq{plane << 4}", tick, ms, text))

    def item(self, kind: int, stream: Stream, ms: int, plane: int) -> Item | None:
        if not plane:
            if kind == events.BACKDROP:
                return Backdrop(ms, stream.byte(), self.at)
            return UserEvent(ms, stream.byte() & 15, self.at) if kind == events.USER_EVENT else None
        if kind == events.RESET_ORIGIN[0]:
            return Origin(ms, plane, None, TOP_LEFT, self.at)
        if kind == events.ORIGIN:
            place = read_place(stream, events.DEFAULT_SYSTEMS)
            return Origin(ms, plane, (read_short(stream), read_short(stream)), place, self.at)
        return self.display(kind, stream, ms, plane) if kind in events.OBJECT_TYPES else None

    def display(self, kind: int, stream: Stream, ms: int, plane: int) -> Display | None:
        style = {
            name: value
            for name, value in self.styles.get(kind, {}).items()
            if value != self.default[name] and name != "backdrop"
        }
        life, start = read_short(stream) * self.screen.time_base, stream.next
        systems = read_systems(
            style.pop("coordinates", self.default["coordinates"]), events.DEFAULT_SYSTEMS
        )
        read_place(stream, systems)
        blocks = {}
        while stream:
            block = stream.byte()
            blocks[block] = stream.part(read_short(stream))
        # An override may change the systems of the place that stands before it.
        override = self.parameters(blocks[events.OVERRIDE]) if events.OVERRIDE in blocks else {}
        stream.next = start
        place = read_place(stream, read_systems(override.pop("coordinates", 0xFF), systems))
        primary = next(iter(blocks), 0)
        if not blocks or (content := self.content(primary, blocks.pop(primary), place)) is None:
            return None
        effects = []
        for block, body in blocks.items():
            effect: Effect | None
            if block == events.OVERRIDE:
                effect = Override(override)
            else:
                effect = read_effect(block, body, place, self.screen.time_base)
            if effect is not None and primary in ONLY_FOR.get(block, [primary]):
                effects.append(effect)
            else:
                self.state.left_out("effects that are unknown, or that their object cannot have")
        return Display(ms, life, plane, content, place, style, tuple(effects), self.at)

    def content(self, kind: int, stream: Stream, place: Place) -> Content | None:
        if kind == events.TEXT:
            return Words(self.text(stream.rest()))
        if kind == events.BLOCK:
            width, spacing, fill = read_coordinate(stream), read_short(stream), stream.byte()
            return Block(self.text(stream.rest()), width, spacing, fill)
        if kind == events.RECTANGLE:
            return Rectangle((read_short(stream), read_short(stream)), stream.byte())
        if kind not in (events.IMAGE, events.BITMAP, events.IMAGE_TILE, events.BITMAP_TILE):
            return None
        one_bit = kind in (events.BITMAP, events.BITMAP_TILE)
        picture = self.pictures.get((one_bit, stream.byte()))
        if picture and kind in (events.IMAGE_TILE, events.BITMAP_TILE):
            return Tile(
                picture,
                (read_short(stream), read_short(stream)),
                read_place(stream, events.systems(place)),
            )
        return picture
