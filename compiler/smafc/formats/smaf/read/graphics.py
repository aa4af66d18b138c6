"""The graphics track to a screen."""

from __future__ import annotations

import re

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
from smafc.formats.smaf.read.pictures import read_bitmap, read_image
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

BASES = {code: ms for ms, code in events.TIME_BASES.items()}
NAMES = {number: name for name, number in PARAMETERS.items()}
TEXTS = (events.TEXT, events.BLOCK)
ONLY_FOR = {
    events.WIPE: (*TEXTS, events.BITMAP),
    events.COLOR_BLINK: (*TEXTS, events.BITMAP),
    events.WIPE_LETTERS: TEXTS,
}


class GraphicsReader:
    def __init__(self, stream: Stream, reading: ReaderState) -> None:
        self.reading, self.screen, self.at = reading, reading.score.screen, reading.at
        _, _, self.code, colors, base = stream.take(5)
        option = stream.take(stream.byte())
        if base not in BASES:
            raise stream.fault("has an unknown time base")
        self.base = self.screen.time_base = BASES[base]
        self.screen.encoding = SYMBOLS.get(self.code, "UTF8")
        if (size := re.match(rb"RS\x04([\0-\7].)([\0-\7].)", option, re.DOTALL)) and all(
            map(any, size.groups())
        ):
            self.screen.size, option = (
                (
                    int.from_bytes(size[1], "big"),
                    int.from_bytes(size[2], "big"),
                ),
                option[7:],
            )
        if option or colors:
            reading.left_out("options of the graphics track that SMAF 3.05 does not define")
        self.styles: dict[int, Parameters] = {}
        self.pictures: dict[tuple[bool, int], Picture] = {}
        sequences = {}
        for name, body in sub_chunks(stream, 1, reading):
            if name in (b"Gsq\0", b"Gsq\x10", b"Gsq\x20"):
                sequences[name[3] >> 4] = body
            elif name in (b"Gtsu", b"Gftd", b"Gimd"):
                for inner, resource in sub_chunks(body, 2, reading):
                    self.resource(inner, resource)
            else:
                reading.left_out(f"the chunk {chunk_name(name)}")
        self.default = (
            DEFAULT_PARAMETERS | {"key_color": 0, "transparent": 0} | self.styles.pop(0, {})
        )
        self.screen.style = {
            name: value
            for name, value in self.default.items()
            if value not in (DEFAULT_PARAMETERS[name], SEE_THROUGH) and name != "coordinates"
        }
        for plane, body in sequences.items():
            self.sequence(plane, body)
        self.screen.items.sort(key=lambda item: item.time)
        shown = {
            c.picture if isinstance(c := item.content, Tile) else c
            for item in self.screen.items
            if isinstance(item, Display)
        }
        if not shown >= set(self.pictures.values()):
            reading.left_out("pictures that are never shown")

    def resource(self, name: bytes, stream: Stream) -> None:
        if name == b"Gdpd":
            while stream:
                record = stream.part(read_short(stream))
                kind = record.byte()
                self.styles[kind] = self.parameters(record)
        elif name[:2] in (b"Ge", b"Gu"):
            for _ in range(read_short(stream)):
                character = self.text(
                    stream.take(read_short(stream) if name[1:2] == b"u" else 2)
                ).lstrip("\ufeff")
                if (
                    (picture := read_bitmap(stream.part(read_short(stream))))
                    and len(character) == 1
                    and name[3]
                ):
                    self.screen.glyphs.append(Glyph(character, picture, name[3], name[2]))
        elif name[:3] in (b"Gig", b"Gbm") and (
            picture := (read_image if name[:3] == b"Gig" else read_bitmap)(stream)
        ):
            self.pictures[picture.one_bit, name[3]] = picture
        else:
            self.reading.left_out(f"the chunk {chunk_name(name)}, which is damaged or undefined")

    def parameters(self, stream: Stream) -> Parameters:
        data = stream.rest()
        if any(number not in NAMES for number in data[::2]):
            self.reading.left_out("display parameters that SMAF 3.05 reserves")
        found = {
            NAMES[number]: value
            for number, value in zip(data[::2], data[1::2], strict=False)
            if number in NAMES
        }
        return found | {name: min(found[name], 1) for name in ("transparent",) if name in found}

    def text(self, data: bytes) -> str:
        pieces = (
            re.findall(rb"[\x81-\x9f\xe0-\xfc].|.", data, re.DOTALL) if not self.code else [data]
        )
        texts = [
            (
                chr(PRIVATE_USE[GAIJI.index(p)])
                if not self.code and p in GAIJI
                else decode(p, self.code)
            )
            for p in pieces
        ]
        if None not in texts:
            return "".join(filter(None, texts))
        self.reading.report.warning(
            self.at, "some text on the screen is not in its own encoding, and is shown as \ufffd"
        )
        self.screen.encoding = "UTF8"
        return data.decode(CODECS.get(self.code, "latin-1"), "replace")

    def sequence(self, plane: int, stream: Stream) -> None:
        tick = 0
        while not at_end(stream):
            self.reading.count()
            tick += read_short(stream)
            if at_end(stream):
                break
            if not (kind := stream.byte()):
                continue
            body = stream.part(read_short(stream) if kind >= 0x20 else 0)
            if item := self.item(kind, body, tick * self.base, plane):
                self.screen.items.append(item)
            else:
                self.reading.left_out("graphics events that a phone ignores")
            what = (
                type(item.content if isinstance(item, Display) else item).__name__.lower()
                if item
                else "ignored"
            )
            self.reading.listing.events.append(
                Entry(
                    f"Gsq{plane << 4}",
                    tick,
                    tick * self.base,
                    f"{what} {kind:02X} {body.data.hex(' ').upper()}".rstrip(),
                )
            )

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
        life, start = read_short(stream) * self.base, stream.next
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
            effect = (
                Override(override)
                if block == events.OVERRIDE
                else read_effect(block, body, place, self.base)
            )
            if effect is not None and primary in ONLY_FOR.get(block, [primary]):
                effects.append(effect)
            else:
                self.reading.left_out("effects that are unknown, or that their object cannot have")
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
        picture = self.pictures.get((kind in (events.BITMAP, events.BITMAP_TILE), stream.byte()))
        if picture and kind in (events.IMAGE_TILE, events.BITMAP_TILE):
            return Tile(
                picture,
                (read_short(stream), read_short(stream)),
                read_place(stream, events.systems(place)),
            )
        return picture
