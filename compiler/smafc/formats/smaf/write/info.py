"""The contents information chunk, and the optional data chunk."""

from __future__ import annotations

from collections import defaultdict

from smafc.formats.smaf.tags import BINARY, FREE_TO_COPY, choose_encoding, tags_go_in_cnti
from smafc.lower.build import Build
from smafc.media import charsets
from smafc.media.binary import chunk
from smafc.score.info import SMAF_CREDITS, SMAF_ENCODINGS, Credits, Text, credit_text
from smafc.source.diagnostics import Fault
from smafc.source.position import Position

OPDA_ONLY = ("ES", "VC")  # the two tags that CNTI does not define
Tags = dict[str, Text | bytes]
OPTION_ESCAPES = str.maketrans({",": "\\,", "\\": "\\\\"})


def encode_text(text: Text, encoding: str) -> bytes:
    if encoding == "UCS2" and (wide := next((c for c in text.text if ord(c) > 0xFFFF), "")):
        raise Fault(text.at.find(wide), f'UCS-2 has no "{wide}"', "choose encoding UTF16")
    _, codec = SMAF_ENCODINGS[encoding]
    return charsets.encode(text.text, codec, text.at, "choose smaf { encoding UTF8 }")


def byte_order_mark(encoding: str) -> bytes:
    """Text starts with this. It is empty in a code that has no byte order."""
    _, codec = SMAF_ENCODINGS[encoding]
    if codec.endswith("-be"):
        return "\ufeff".encode(codec)
    return b""


def _tags(credits: Credits, build: Build) -> Tags:
    if names := credits.get("programmer"):
        build.lost(names[0].at, "the programmer's name")
    return {tag: text for role, tag in SMAF_CREDITS.items() if (text := credit_text(credits, role))}


def _warn_of_replaced_credits(build: Build) -> None:
    for role, tag in SMAF_CREDITS.items():
        if tag in build.score.smaf.tags and (names := build.score.credits.get(role)):
            build.lost(names[0].at, f"both the {role} and a tag {tag}", "the tag is kept")


def info_chunks(contents: bytes, tags_as_for: int, build: Build) -> bytes:
    """`contents` are the class and the type. The tags go where type `tags_as_for` keeps them."""
    options = build.score.smaf
    _warn_of_replaced_credits(build)
    tags = _tags(build.score.credits, build) | options.tags
    languages = {name: _tags(credits, build) for name, credits in build.score.languages.items()}
    encoding = options.encoding or choose_encoding(
        v.text for v in tags.values() if isinstance(v, Text)
    )
    cnti_has_tags = tags_go_in_cnti(tags_as_for, encoding)
    if not cnti_has_tags and (hidden := _hidden(languages.get(encoding, {}), tags)):
        if options.encoding:
            what = f"two versions of a credit in encoding {encoding}"
            build.lost(hidden.at, what, "this one is left out; choose smaf { encoding UTF8 }")
        else:
            encoding = "UTF8"  # which leaves the national code to the translation
    code_type, _ = SMAF_ENCODINGS[encoding]
    head = contents + bytes([code_type, FREE_TO_COPY | options.forbidden, options.copy_count])
    groups: dict[str, Tags] = {encoding: {}} | languages
    for tag, value in tags.items():
        if cnti_has_tags and tag not in OPDA_ONLY:
            head += _option(tag, value, encoding)
        else:
            groups[encoding][tag] = value
    return chunk(b"CNTI", head) + _optional_data(groups, build.score.at)


def _hidden(translation: Tags, tags: Tags) -> Text | None:
    """The first translated credit that the song's own would replace, in one code type."""
    for tag, translated in translation.items():
        own = tags.get(tag, translated)
        if isinstance(translated, Text) and not (
            isinstance(own, Text) and own.text == translated.text
        ):
            return translated
    return None


def _optional_data(groups: dict[str, Tags], song_at: Position) -> bytes:
    """OPDA, from the tags in each encoding. It has a chunk for each code type."""
    bodies: dict[int, bytes] = defaultdict(bytes)
    for encoding, tags in groups.items():
        # Credits have one order, even where some come from a language block.
        credits = {tag: tags[tag] for tag in SMAF_CREDITS.values() if tag in tags}
        for tag, value in (credits | tags).items():
            if isinstance(value, bytes):
                code_type, data, at = BINARY, value, song_at
            else:
                code_type, _ = SMAF_ENCODINGS[encoding]
                data, at = byte_order_mark(encoding) + encode_text(value, encoding), value.at
            if len(data) > 0xFFFF:
                raise Fault(at, "a tag holds at most 65,535 bytes")
            bodies[code_type] += tag.encode() + len(data).to_bytes(2, "big") + data
    if not bodies:
        return b""
    chunks = [chunk(b"Dch" + bytes([code_type]), body) for code_type, body in bodies.items()]
    return chunk(b"OPDA", b"".join(chunks))


def _option(tag: str, value: Text | bytes, encoding: str) -> bytes:
    if isinstance(value, bytes):
        data = value.replace(b"\\", b"\\\\").replace(b",", b"\\,")
    else:  # By character, since the second byte of 表 looks like a backslash.
        data = encode_text(value._replace(text=value.text.translate(OPTION_ESCAPES)), encoding)
    return tag.encode() + b":" + data + b","
