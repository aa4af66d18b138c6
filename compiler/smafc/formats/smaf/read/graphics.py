"""The graphics track to a screen."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import graphics_events as events
from smafc.formats.smaf.graphics_events import FIRST_UNICODE, GAIJI, PRIVATE_USE, SHIFT_JIS
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.graphics_events import (
    read_coordinate,
    read_effect,
    read_place,
)
from smafc.formats.smaf.read.info import CODECS, SYMBOLS, decode
from smafc.formats.smaf.read.master import at_end
from smafc.formats.smaf.read.track import sub_chunks
from smafc.media.binary import Stream, chunk_name
from smafc.score.graphics import (
    COLORS,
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
    systems_byte,
    systems_in,
)
from smafc.score.listing import Entry
from smafc.source.lazy import lazy

PictureReader = Callable[[Stream], Picture | None]
read_bitmap: PictureReader = lazy("smafc.formats.smaf.read.pictures:read_bitmap")
read_image: PictureReader = lazy("smafc.formats.smaf.read.pictures:read_image")
PICTURE_READERS = {b"Gig": read_image, b"Gbm": read_bitmap}

SCREEN_SIZE = re.compile(rb"RS\x04([\0-\7].)([\0-\7].)", re.DOTALL)
BASES = {code: ms for ms, code in events.TIME_BASES.items()}
NAMES = {number: name for name, number in PARAMETERS.items()}
# Python reads these as the private-use characters that stand for GAIJI here.
MAKERS_CODES = re.compile(rb"\xf0.", re.DOTALL)
USER_EVENTS = range(16)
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


def _with_parameter(systems: events.Systems, parameters: Parameters) -> events.Systems:
    if "coordinates" not in parameters:
        return systems
    return events.changed_systems(systems, parameters["coordinates"])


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
                if plane in sequences:
                    self.state.left_out(f"all but the last sequence of plane {plane}")
                sequences[plane] = body
            elif name in (b"Gtsu", b"Gftd", b"Gimd"):
                for inner, resource in sub_chunks(body, 2, self.state):
                    self.resource(inner, resource)
            else:
                self.state.left_out(f"the chunk {chunk_name(name)}")
        self.default |= self.styles.pop(0, {})
        self.screen.style = self.default_style()
        ends = [self.sequence(plane, body) for plane, body in sequences.items()]
        self.screen.items.sort(key=lambda item: item.time)
        self.clear_at(max(ends, default=0))
        self.name_unused()

    def default_style(self) -> Parameters:
        """What a song must say. With a palette, that is every colour."""
        stated = COLORS if self.screen.palette else []
        return {
            name: value
            for name, value in self.default.items()
            if value != SEE_THROUGH and (name in stated or value != DEFAULT_PARAMETERS[name])
        }

    def clear_at(self, end: int) -> None:
        """The end of the longest sequence ends every object (SMAF 3.05, 6.3.4)."""
        items = self.screen.items
        for index, item in enumerate(items):
            if isinstance(item, Display) and item.time + item.life > end:
                items[index] = item._replace(life=end - item.time)
                self.state.left_out("the time that objects last past the graphics track's end")

    def name_unused(self) -> None:
        if not self.screen.items:
            self.state.left_out("a graphics track that has no events")
        contents = [item.content for item in self.screen.items if isinstance(item, Display)]
        shown = {*contents, *(tile.picture for tile in contents if isinstance(tile, Tile))}
        if not shown.issuperset(self.pictures.values()):
            self.state.left_out("pictures that are never shown")

    def header(self, stream: Stream) -> None:
        form, player, self.code, colors, base = stream.take(5)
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
        if len(options) <= events.MOST_OPTION_DATA:
            self.screen.option_data = options
        else:
            self.state.left_out("the graphics track's options, which leave no room for its size")
        self.screen.indexed = colors == events.INDEX_COLORS
        reserved = {
            "format type": form != 0,
            "player type": player != 0,
            "text encoding": self.code not in SYMBOLS,
            "colour type": colors > events.INDEX_COLORS,
        }
        for field, is_reserved in reserved.items():
            if is_reserved:
                self.state.left_out(f"the graphics track's {field}, which SMAF 3.05 reserves")

    def resource(self, name: bytes, stream: Stream) -> None:
        picture_reader = PICTURE_READERS.get(name[:3])
        if name == b"Gdpd":
            while stream:
                record = stream.part(read_short(stream))
                kind = record.byte()
                self.styles[kind] = self.styles.get(kind, {}) | self.parameters(record)
        elif name == b"Gcpd":
            self.palette(stream.rest())
        elif name.startswith(b"Gln"):
            self.state.left_out(
                "links to pictures outside the file, which SMAF 3.05 does not define"
            )
        elif name.startswith((b"Ge", b"Gu")):
            self.glyphs(name, stream)
        elif picture_reader and (picture := picture_reader(stream)):
            self.picture(name[3], picture)
        else:
            self.state.left_out(f"the chunk {chunk_name(name)}, which is damaged or undefined")

    def palette(self, data: bytes) -> None:
        if self.screen.indexed:
            self.screen.palette = data
        else:
            self.state.left_out("a colour palette, which direct colours do not use")

    def picture(self, number: int, picture: Picture) -> None:
        if (picture.one_bit, number) in self.pictures:
            self.state.left_out(f"all but the last picture with the number {number}")
        if not picture.one_bit and not picture.format:
            self.state.listing.differences.append(f"picture {number} will be a PNG or JPEG")
        self.pictures[picture.one_bit, number] = picture

    def is_custom(self, character: str) -> bool:
        """Whether a phone looks for its glyph in the file."""
        if len(character) != 1:
            return False
        if self.code == SHIFT_JIS:
            return ord(character) in PRIVATE_USE[: len(GAIJI)]
        return self.code >= FIRST_UNICODE and unicodedata.category(character) == "Co"

    def glyphs(self, name: bytes, stream: Stream) -> None:
        font, size = name[2:]
        for _ in range(read_short(stream)):
            code_size = read_short(stream) if name.startswith(b"Gu") else 2
            character = self.text(stream.take(code_size)).lstrip("\ufeff")
            picture = read_bitmap(stream.part(read_short(stream)))
            if picture and size and self.is_custom(character):
                self.screen.glyphs.append(Glyph(character, picture, size, font))
            else:
                self.state.left_out("glyphs that are damaged, or whose codes are not custom ones")
        self.finish(stream)

    def finish(self, stream: Stream) -> None:
        if stream.rest().strip(b"\0"):
            self.state.left_out("bytes of the graphics track that follow the end of their field")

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
        if "coordinates" in found:
            found["coordinates"] = systems_byte(*systems_in(found["coordinates"]))
        return found

    def text(self, data: bytes) -> str:
        if self.code == SHIFT_JIS:
            characters = re.findall(rb"[\x81-\x9f\xe0-\xfc].|.", data, re.DOTALL)
            texts = [_shift_jis(character) for character in characters]
            if any(MAKERS_CODES.fullmatch(character) for character in characters):
                self.state.left_out("the Shift-JIS codes F040 to F0FC, which become custom codes")
        else:
            texts = [decode(data, self.code)]
        if None not in texts:
            return "".join(filter(None, texts))
        self.state.report.warning(
            self.at, "some text on the screen is not in its own encoding, and is shown as \ufffd"
        )
        self.screen.encoding = "UTF8"
        return data.decode(CODECS.get(self.code, "latin-1"), "replace")

    def sequence(self, plane: int, stream: Stream) -> int:
        """Gives the time of its end."""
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
                self.finish(body)
            else:
                self.state.left_out("graphics events that a phone ignores")
            text = f"{_kind_name(item)} {kind:02X} {body.data.hex(' ').upper()}".rstrip()
            self.state.listing.events.append(Entry(f"Gsq{plane << 4}", tick, ms, text))
        self.finish(stream)
        return tick * self.screen.time_base

    def item(self, kind: int, stream: Stream, ms: int, plane: int) -> Item | None:
        if not plane:
            if kind == events.BACKDROP:
                return Backdrop(ms, stream.byte(), self.at)
            if kind == events.USER_EVENT and (number := stream.byte()) in USER_EVENTS:
                return UserEvent(ms, number, self.at)
            return None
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
        systems: events.Systems = events.DEFAULT_SYSTEMS
        for parameters in (self.default, style):
            systems = _with_parameter(systems, parameters)
        read_place(stream, systems)
        blocks = self.sub_blocks(stream)
        # An override may change the systems of the place that stands before it.
        override = self.parameters(blocks[events.OVERRIDE]) if events.OVERRIDE in blocks else {}
        stream.next = start
        place = read_place(stream, _with_parameter(systems, override))
        stream.rest()
        if not blocks:
            return None
        primary = next(iter(blocks))
        body = blocks.pop(primary)
        if (content := self.content(primary, body, place)) is None:
            return None
        self.finish(body)
        effects = []
        for block, body in blocks.items():
            effect: Effect | None
            if block == events.OVERRIDE:
                effect = Override(override)
            else:
                effect = read_effect(block, body, place, self.screen.time_base)
            if effect is not None and primary in ONLY_FOR.get(block, [primary]):
                effects.append(effect)
                self.finish(body)
            else:
                self.state.left_out("effects that are unknown, or that their object cannot have")
        return Display(ms, life, plane, content, place, style, tuple(effects), self.at)

    def sub_blocks(self, stream: Stream) -> dict[int, Stream]:
        blocks = {}
        while stream:
            kind = stream.byte()
            if kind in blocks:
                self.state.left_out("all but the last of an object's sub-blocks of one type")
            blocks[kind] = stream.part(read_short(stream))
        return blocks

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
