"""A graphics track's header, and what its objects draw on: styles, pictures and glyphs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import graphics_events as events
from smafc.formats.smaf.graphics_events import FIRST_UNICODE, GAIJI, PRIVATE_USE, SHIFT_JIS
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.info import CODECS, SYMBOLS, decode
from smafc.media.binary import Stream, chunk_name
from smafc.score.graphics import (
    COLORS,
    DEFAULT_PARAMETERS,
    PARAMETERS,
    SEE_THROUGH,
    Glyph,
    Parameters,
    Picture,
    systems_byte,
    systems_in,
)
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


def _shift_jis(character: bytes) -> str | None:
    if character in GAIJI:
        return chr(PRIVATE_USE[GAIJI.index(character)])
    return decode(character, SHIFT_JIS)


class GraphicsStore:
    """What a track has defined so far. It fills in the screen's own settings too."""

    def __init__(self, state: ReaderState) -> None:
        self.state, self.screen, self.at = state, state.score.screen, state.at
        self.code = SHIFT_JIS
        self.styles: dict[int, Parameters] = {}  # by object type
        self.default = DEFAULT_PARAMETERS | {"key_color": 0, "transparent": 0}
        self.pictures: dict[tuple[bool, int], Picture] = {}  # by whether it is a bitmap, and number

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

    def default_style(self) -> Parameters:
        """What a song must say. With a palette, that is every colour."""
        stated = COLORS if self.screen.palette else []
        return {
            name: value
            for name, value in self.default.items()
            if value != SEE_THROUGH and (name in stated or value != DEFAULT_PARAMETERS[name])
        }
