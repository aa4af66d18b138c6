"""CNTI and OPDA to credits and tags."""

from __future__ import annotations

import re

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.read.track import sub_chunks
from smafc.formats.smaf.tags import BINARY
from smafc.media import charsets
from smafc.media.binary import Stream, chunk_name
from smafc.score.info import SMAF_CREDITS, SMAF_ENCODINGS, SMAF_TAGS, Name, Text

CODECS = dict(SMAF_ENCODINGS.values())
SYMBOLS = {code: symbol for symbol, (code, _) in SMAF_ENCODINGS.items()}
ROLES = {tag: role for role, tag in SMAF_CREDITS.items()}
# A character of two bytes is passed over whole, since its second may look like a backslash.
DOUBLE_BYTES = {0x00: rb"[\x81-\x9f\xe0-\xfc].|", 0x04: rb"[\x81-\xfe].|"}


def decode(data: bytes, code: int) -> str | None:
    codec = CODECS.get(code, "")
    if codec.endswith("-be") and data.startswith(b"\xff\xfe"):
        codec = codec.replace("-be", "-le")
    try:
        return data.decode(codec).removeprefix("\ufeff")
    except (UnicodeDecodeError, LookupError):
        return None


def read_options(data: bytes, code: int, state: ReaderState) -> None:
    """Tags in the form XX:text, as CNTI holds them."""
    while re.match(rb"[!-~]{2}:", data):
        tag = data[:2].decode()
        wide = DOUBLE_BYTES.get(code, b"") if _holds_text(tag) else b""
        value, end = b"", 3
        for piece in re.compile(wide + rb"\\.|.", re.DOTALL).finditer(data, 3):
            end = piece.end()
            if piece.group() == b",":
                break
            value += piece.group().removeprefix(b"\\")
        _keep(tag, value, code, state)
        data = data[end:]
    if data.strip(b"\0"):
        state.left_out("contents information that is not a list of tags")


def read_optional_data(stream: Stream, state: ReaderState) -> None:
    if stream.peek(3)[2:] == b":":  # FFmpeg writes CNTI's form here.
        latin_1, _ = SMAF_ENCODINGS["L1"]
        read_options(stream.rest(), latin_1, state)
        return
    for name, body in sub_chunks(stream, 1, state):
        if not name.startswith(b"Dch"):
            state.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
            continue
        code = name[3]
        while len(body.peek(4)) == 4:
            tag, size = body.take(2).decode("latin-1"), body.number(2)
            _keep(tag, body.take(len(body.peek(size))), code, state)


def _holds_text(tag: str) -> bool:
    return tag in ROLES or tag in SMAF_TAGS.values()


def _keep(tag: str, data: bytes, code: int, state: ReaderState) -> None:
    score = state.score
    text = decode(data, code) if _holds_text(tag) and code != BINARY else None
    if not re.fullmatch(r"[!#-\[\]-~]{2}", tag):
        state.left_out("a tag whose name is not ASCII")
    elif text is None:
        score.smaf.tags[tag] = data
    elif tag not in ROLES:
        score.smaf.tags[tag] = Text(text, state.at)
    elif text:
        _keep_credit(ROLES[tag], Name(text, state.at), SYMBOLS[code], state)


def _keep_credit(role: str, name: Name, symbol: str, state: ReaderState) -> None:
    """A second text for a role is taken for its translation."""
    first, *_ = state.score.credits.setdefault(role, [name])
    if first.text == name.text:
        return
    if symbol in charsets.CODECS and role != "copyright":
        state.score.languages.setdefault(symbol, {})[role] = [name]
    else:
        state.left_out(f'a second {role}, "{name.text}"')
