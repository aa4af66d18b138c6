"""The encoding of a graphics track's text, and its custom glyphs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import assert_never

from smafc.formats.smaf.graphics_events import FIRST_UNICODE, GAIJI, PRIVATE_USE
from smafc.formats.smaf.numbers import MAX_SHORT, short
from smafc.formats.smaf.write.info import byte_order_mark, encode_text
from smafc.lower.devices import Device
from smafc.media import charsets
from smafc.media.binary import chunk
from smafc.score.graphics import (
    Block,
    Display,
    Glyph,
    Picture,
    Rectangle,
    Screen,
    Size,
    Tile,
    Words,
)
from smafc.score.info import SMAF_ENCODINGS, Text, credit_text
from smafc.score.song import Score
from smafc.screen.geometry import glyph_size, parameters_of
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.scripts import KANA

_bitmap: Callable[[Picture, Size], bytes] = lazy("smafc.formats.smaf.write.pictures:bitmap")


def _text_of(display: Display) -> str:
    match display.content:
        case Words() | Block():
            return display.content.text
        case Rectangle() | Tile() | Picture():
            return ""
        case _:
            assert_never(display.content)


def _characters_shown(score: Score) -> str:
    """Each once, without those that have a glyph of their own."""
    screen = score.screen
    texts = [_text_of(item) for item in screen.items if isinstance(item, Display)]
    if screen.karaoke and score.lines:
        for line in score.lines:
            texts += [syllable.shown + syllable.ruby for syllable in line.syllables]
        for role in ("title", "performer", "composer"):
            if credit := credit_text(score.credits, role):
                texts.append(credit.text)
    return "".join(set("".join(texts)) - {glyph.character for glyph in screen.glyphs})


def choose_encoding(score: Score, device: Device) -> str:
    """Real files have only Shift-JIS and UTF-8, and those for MA-2 have Shift-JIS."""
    if score.screen.encoding:
        return score.screen.encoding
    text = _characters_shown(score)
    if re.search(f"[{KANA}]", text) and charsets.holds(charsets.fit(text, "cp932"), "cp932"):
        return "JP"
    # In Shift-JIS these two show as ¥ and ‾.
    if device.handy and text.isascii() and "\\" not in text and "~" not in text:
        return "JP"
    return "UTF8"


class TextEncoder:
    """Encodes a track's text, in which each custom glyph has a code of its own."""

    def __init__(self, screen: Screen, encoding: str) -> None:
        self.screen, self.encoding = screen, encoding
        self.code_type, self.codec = SMAF_ENCODINGS[encoding]
        self.unicode = self.code_type >= FIRST_UNICODE
        self.codes: dict[str, bytes] = {}
        # A private-use character keeps its own number, and the others take those that are left.
        glyphs = {glyph.character: glyph for glyph in screen.glyphs}
        spare = (code for code in PRIVATE_USE if chr(code) not in glyphs)
        for character, glyph in glyphs.items():
            code = ord(character) if ord(character) in PRIVATE_USE else next(spare, None)
            self.codes[character] = self._code(code, glyph.picture.at)
        self.special_codes = self.codes
        if encoding == "JP":  # A phone may have glyphs of its own there.
            phones_own = {chr(PRIVATE_USE[i]): code for i, code in enumerate(GAIJI)}
            self.special_codes = phones_own | self.codes
        self.special = re.compile(f"({'|'.join(map(re.escape, self.special_codes))})")

    def _code(self, code: int | None, at: Position) -> bytes:
        """None is for a glyph that got no private-use character."""
        if not self.unicode and self.encoding != "JP":
            raise Fault(at, "custom glyphs need the encoding JP or a Unicode one")
        if code is not None:
            if self.unicode:
                return chr(code).encode(self.codec)
            index = code - PRIVATE_USE.start
            if index < len(GAIJI):
                return GAIJI[index]
        raise Fault(
            at, "there is no code left for this glyph", f"Shift-JIS has room for {len(GAIJI)}"
        )

    def encode(self, text: str, at: Position) -> bytes:
        pieces = self.special.split(text) if self.special_codes else [text]
        return b"".join(
            self.special_codes.get(piece) or encode_text(Text(piece, at), self.encoding)
            for piece in pieces
        )

    def font_chunks(self, displays: Iterable[Display]) -> bytes:
        """Each glyph, in each font and size that shows it."""
        fonts: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
        for display in displays:
            for character in _text_of(display):
                if character in self.codes:
                    parameters = parameters_of(display, self.screen)
                    if parameters["size"]:  # At size 0 there is nothing to draw.
                        fonts[parameters["font"], parameters["size"]][character] = None
        if not fonts:
            return b""
        name = b"Gu" if self.unicode else b"Ge"
        chunks = b""
        for (font, size), characters in sorted(fonts.items()):
            entries = [self._entry(self._glyph(c, font, size), size) for c in characters]
            chunks += chunk(name + bytes([font, size]), short(len(entries)) + b"".join(entries))
        return chunk(b"Gftd", chunks)

    def _glyph(self, character: str, font: int, size: int) -> Glyph:
        own = (glyph for glyph in self.screen.glyphs if glyph.character == character)
        return max(
            own, key=lambda glyph: (glyph.font == font, glyph.size == size, glyph.size is None)
        )

    def _entry(self, glyph: Glyph, size: int) -> bytes:
        width, height = glyph_size(glyph, size)
        if width * height > 8 * (MAX_SHORT - 4) or width > 0xFFF:
            message = f"at size {size} this glyph would be {width}x{height}, which is too large"
            raise Fault(glyph.picture.at, message)
        code, bitmap = self.codes[glyph.character], _bitmap(glyph.picture, (width, height))
        if self.unicode:
            code = byte_order_mark(self.encoding) + code
            code = short(len(code)) + code
        return code + short(len(bitmap)) + bitmap
