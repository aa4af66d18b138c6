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


def read_options(data: bytes, code: int, reading: ReaderState) -> None:
    """Tags in the form XX:text, as CNTI holds them."""
    while match := re.match(rb"([!-~]{2}):", data):
        wide = (
            DOUBLE_BYTES.get(code, b"")
            if match[1].decode() in (*ROLES, *SMAF_TAGS.values())
            else b""
        )
        value, end = b"", 3
        for piece in re.compile(wide + rb"\\.|.", re.DOTALL).finditer(data, 3):
            end = piece.end()
            if piece[0] == b",":
                break
            value += piece[0].removeprefix(b"\\")
        _keep(match[1].decode(), value, code, reading)
        data = data[end:]
    if data.strip(b"\0"):
        reading.left_out("contents information that is not a list of tags")


def read_optional_data(stream: Stream, reading: ReaderState) -> None:
    if stream.peek(3)[2:] == b":":  # FFmpeg writes CNTI's form here.
        return read_options(stream.rest(), SMAF_ENCODINGS["L1"][0], reading)
    for name, body in sub_chunks(stream, 1, reading):
        if name[:3] != b"Dch":
            reading.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
        while name[:3] == b"Dch" and len(body.peek(4)) == 4:
            tag, size = body.take(2).decode("latin-1"), body.number(2)
            _keep(tag, body.take(min(size, len(body.peek(size)))), name[3], reading)
    return None


def _keep(tag: str, data: bytes, code: int, reading: ReaderState) -> None:
    score = reading.score
    known = tag in ROLES or tag in SMAF_TAGS.values()
    text = decode(data, code) if known and code != BINARY else None
    if not re.fullmatch(r"[!#-\[\]-~]{2}", tag):
        reading.left_out("a tag whose name is not ASCII")
    elif text is None:
        score.smaf.tags[tag] = data
    elif tag not in ROLES:
        score.smaf.tags[tag] = Text(text, reading.at)
    elif text and score.credits.setdefault(ROLES[tag], [Name(text, reading.at)])[0].text != text:
        if SYMBOLS[code] in charsets.CODECS and tag != "CR":
            score.languages.setdefault(SYMBOLS[code], {})[ROLES[tag]] = [Name(text, reading.at)]
        else:
            reading.left_out(f'a second {ROLES[tag]}, "{text}"')
