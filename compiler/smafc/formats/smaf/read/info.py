"""CNTI and OPDA to credits and tags."""

from __future__ import annotations

import re

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.read.track import sub_chunks
from smafc.formats.smaf.tags import choose_encoding, tags_go_in_cnti
from smafc.media import charsets
from smafc.media.binary import Stream, chunk_name
from smafc.score.info import SMAF_CREDITS, SMAF_ENCODINGS, SMAF_TAGS, Name, Text
from smafc.source.tuples import NamedTuple

CODECS = dict(SMAF_ENCODINGS.values())
SYMBOLS = {code: symbol for symbol, (code, _) in SMAF_ENCODINGS.items()}
ROLES = {tag: role for role, tag in SMAF_CREDITS.items()}
# A character of two bytes is passed over whole, since its second may look like a backslash.
DOUBLE_BYTES = {0x00: rb"[\x81-\x9f\xe0-\xfc].|", 0x04: rb"[\x81-\xfe].|"}
OPTION_NAME = re.compile(rb"[!-~]{2}:")


class Tag(NamedTuple):
    """One tag, as the file has it."""

    name: str
    data: bytes
    code: int  # its code type
    is_option: bool  # It has CNTI's form, and not OPDA's.

    @property
    def text(self) -> str | None:
        """None for binary data. A tag that SMAF does not define is text if it reads as text."""
        text = decode(self.data, self.code)
        if text is None or _holds_text(self.name):
            return text
        if not text.isprintable():
            return None
        return text if self.data.endswith(text.encode(CODECS[self.code])) else None


def decode(data: bytes, code: int) -> str | None:
    codec = CODECS.get(code, "")
    if codec.endswith("-be") and data.startswith(b"\xff\xfe"):
        codec = codec.replace("-be", "-le")
    try:
        return data.decode(codec).removeprefix("\ufeff")
    except (UnicodeDecodeError, LookupError):
        return None


def _holds_text(name: str) -> bool:
    return name in ROLES or name in SMAF_TAGS.values()


def _option(data: bytes, code: int, wide: bytes) -> tuple[Tag, bytes]:
    """The first tag, and what follows it. `wide` matches the characters of two bytes."""
    value, end = b"", 3
    for piece in re.compile(wide + rb"\\.|.", re.DOTALL).finditer(data, 3):
        end = piece.end()
        if piece.group() == b",":
            break
        value += piece.group().removeprefix(b"\\")
    return Tag(data[:2].decode(), value, code, is_option=True), data[end:]


def read_options(data: bytes, code: int, state: ReaderState) -> list[Tag]:
    """Tags in the form XX:text, as CNTI holds them."""
    tags = []
    while OPTION_NAME.match(data):
        tag, rest = _option(data, code, DOUBLE_BYTES.get(code, b""))
        ends_well = not rest or OPTION_NAME.match(rest)
        if not _holds_text(tag.name) and (tag.text is None or not ends_well):
            tag, rest = _option(data, code, b"")  # Binary data is escaped byte by byte.
        tags.append(tag)
        data = rest
    if data.strip(b"\0"):
        state.left_out("contents information that is not a list of tags")
    return tags


def read_optional_data(stream: Stream, state: ReaderState) -> list[Tag]:
    if stream.peek(3)[2:] == b":":  # FFmpeg writes CNTI's form here.
        latin_1, _ = SMAF_ENCODINGS["L1"]
        return read_options(stream.rest(), latin_1, state)
    tags = []
    for name, body in sub_chunks(stream, 1, state):
        if not name.startswith(b"Dch"):
            state.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
            continue
        while len(body.peek(4)) == 4:
            tag_name, size = body.take(2).decode("latin-1"), body.number(2)
            tags.append(Tag(tag_name, body.take(len(body.peek(size))), name[3], is_option=False))
    return tags


def keep_tags(tags: list[Tag], contents: int, stated_code: int, state: ReaderState) -> None:
    """Those in the code type that CNTI states are the song's own, and the others translations."""
    texts = [tag for tag in tags if tag.text]
    first = min(texts, key=lambda tag: tag.code != stated_code, default=None)
    code = first.code if first else stated_code
    for tag in tags:
        if not re.fullmatch(r"[!#-\[\]-~]{2}", tag.name):
            state.left_out("a tag whose name is not ASCII")
        elif tag.text is None:
            _keep_tag(tag.name, tag.data, state)
        elif tag.name not in ROLES:
            _keep_tag(tag.name, Text(tag.text, state.at), state)
        elif first and tag.text:
            is_own = (tag.code, tag.is_option) == (code, first.is_option)
            _keep_credit(ROLES[tag.name], tag.text, SYMBOLS[tag.code], is_own, state)
    _keep_encoding(SYMBOLS.get(code, ""), state)
    has_opda_credits = first and not first.is_option and state.score.credits
    if has_opda_credits and tags_go_in_cnti(contents, SYMBOLS[code]):
        state.listing.differences.append("the credits will move from OPDA to CNTI")
    if code != stated_code:
        state.listing.differences.append(
            f"CNTI will name the code type of the tags, {code:02X}, in place of {stated_code:02X}"
        )


def _keep_tag(name: str, value: Text | bytes, state: ReaderState) -> None:
    if state.score.smaf.tags.setdefault(name, value) != value:
        state.left_out(f"a second tag {name}")


def _keep_credit(role: str, text: str, symbol: str, is_own: bool, state: ReaderState) -> None:
    """A second text for a role is taken for its translation."""
    score = state.score
    credits = score.credits
    may_translate = symbol in charsets.CODECS and role != "copyright"
    if may_translate and (role in credits or not is_own):
        credits = score.languages.setdefault(symbol, {})
    first, *_ = credits.setdefault(role, [Name(text, state.at)])
    if first.text != text:
        state.left_out(f'a second {role}, "{text}"')


def _keep_encoding(symbol: str, state: ReaderState) -> None:
    """It is named only where a build would choose another."""
    score = state.score
    texts = [name.text for names in score.credits.values() for name in names]
    texts += (value.text for value in score.smaf.tags.values() if isinstance(value, Text))
    chosen = choose_encoding(texts)
    if not symbol or symbol == chosen:
        return
    _, codec = SMAF_ENCODINGS[symbol]
    is_too_wide = symbol == "UCS2" and any(ord(c) > 0xFFFF for c in "".join(texts))
    if charsets.holds("".join(texts), codec) and not is_too_wide:
        score.smaf.encoding = symbol
    else:
        state.listing.differences.append(f"the tags will be in {chosen}, as {symbol} lacks letters")
