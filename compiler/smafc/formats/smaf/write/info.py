"""The contents information chunk, and the optional data chunk."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from smafc.formats.smaf.tags import BINARY, FREE_TO_COPY, OPTIONAL_DATA_FROM
from smafc.lower.build import Build
from smafc.media import charsets
from smafc.media.binary import chunk
from smafc.score.info import SMAF_CREDITS, SMAF_ENCODINGS, Credits, Text, credit_text
from smafc.source.diagnostics import Fault

# In these a byte of another character can look like the comma that ends a tag in CNTI.
NOT_FOR_OPTIONS = ("HZ", "UCS2", "UCS4", "UTF7", "UTF16", "UTF32")
OPTION_ESCAPES = str.maketrans({",": "\\,", "\\": "\\\\"})


def choose_encoding(texts: Iterable[str], context: str = "") -> str:
    """A national code if one holds the text, since early phones know no other; else UTF-8."""
    text = "".join(texts)
    symbol = charsets.choose(
        [text], context, ["JP"] * charsets.holds(text, "cp932") * charsets.has_han(text)
    )
    codec = SMAF_ENCODINGS[symbol][1]
    return symbol if symbol != "HZ" and charsets.holds(charsets.fit(text, codec), codec) else "UTF8"


def encode_text(text: Text, encoding: str) -> bytes:
    if encoding == "UCS2" and (wide := next((c for c in text.text if ord(c) > 0xFFFF), "")):
        raise Fault(text.at.find(wide), f'UCS-2 has no "{wide}"', "choose encoding UTF16")
    return charsets.encode(
        text.text, SMAF_ENCODINGS[encoding][1], text.at, "choose smaf { encoding UTF8 }"
    )


def _tags(credits: Credits, build: Build) -> dict[str, Text | bytes]:
    if names := credits.get("programmer"):
        build.lost(names[0].at, "the programmer's name")
    return {tag: text for role, tag in SMAF_CREDITS.items() if (text := credit_text(credits, role))}


def info_chunks(contents: int, build: Build) -> bytes:
    options = build.score.smaf
    tags = _tags(build.score.credits, build) | options.tags
    encoding = options.encoding or choose_encoding(
        v.text for v in tags.values() if isinstance(v, Text)
    )
    head = bytes(
        [
            0,
            contents,
            SMAF_ENCODINGS[encoding][0],
            FREE_TO_COPY | options.forbidden,
            options.copy_count,
        ]
    )
    groups = {symbol: _tags(credits, build) for symbol, credits in build.score.languages.items()}
    if contents < OPTIONAL_DATA_FROM and encoding not in NOT_FOR_OPTIONS:
        # The two tags that CNTI does not define stay in OPDA.
        head += b"".join(
            _option(tag, value, encoding) for tag, value in tags.items() if tag not in ("ES", "VC")
        )
        tags = {tag: value for tag, value in tags.items() if tag in ("ES", "VC")}
    groups = {encoding: {}} | groups
    groups[encoding] = groups[encoding] | tags
    bodies: dict[int, bytes] = defaultdict(bytes)
    for symbol, group in groups.items():
        for tag, value in group.items():
            code, data = (
                (BINARY, value)
                if isinstance(value, bytes)
                else (SMAF_ENCODINGS[symbol][0], _marked(value, symbol))
            )
            if len(data) > 0xFFFF:
                raise Fault(
                    value.at if isinstance(value, Text) else build.score.at,
                    "a tag holds at most 65,535 bytes",
                )
            bodies[code] += tag.encode() + len(data).to_bytes(2, "big") + data
    optional = b"".join(chunk(b"Dch" + bytes([code]), body) for code, body in bodies.items())
    return chunk(b"CNTI", head) + (chunk(b"OPDA", optional) if optional else b"")


def _marked(text: Text, encoding: str) -> bytes:
    """Codes that have a byte order start with its mark."""
    codec = SMAF_ENCODINGS[encoding][1]
    return ("\ufeff".encode(codec) if codec.endswith("-be") else b"") + encode_text(text, encoding)


def _option(tag: str, value: Text | bytes, encoding: str) -> bytes:
    if isinstance(value, bytes):
        data = value.replace(b"\\", b"\\\\").replace(b",", b"\\,")
    else:  # By character, since the second byte of 表 looks like a backslash.
        data = encode_text(value._replace(text=value.text.translate(OPTION_ESCAPES)), encoding)
    return tag.encode() + b":" + data + b","
