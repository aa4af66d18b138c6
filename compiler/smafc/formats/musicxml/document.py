"""From the bytes of a file, packed or plain, to a tree of elements. Nothing else is ever read."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from html import unescape
from html.entities import html5
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.source.encodings import codec_named
from smafc.source.position import Position, Source

MAX_XML = 50_000_000  # bytes, once unpacked
CONTAINER = "META-INF/container.xml"
# The others cannot be unpacked a little at a time, and MusicXML does not allow them.
PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# What zipfile raises for damage, a password, or a feature that it lacks.
ARCHIVE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    ValueError,
    OSError,
    OverflowError,
)
DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"'<>]*)["']""")
# Not parsed as XML, because some programs leave the name unescaped.
ROOT_FILE = re.compile(r"""full-path\s*=\s*(["'])(.{1,1000}?)\1(?=[\s/>])""")


def read_document(data: bytes, at: Position) -> Element:
    if data.startswith(b"PK"):
        data = _unpack(data, at)
    if len(data) > MAX_XML:
        raise Fault(at, f"this score has more than {MAX_XML:,} bytes, which is the limit")
    text = _decode(data, at).removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return _parse(Source(at.source.name, text))


def _unpack(data: bytes, at: Position) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _member(archive, _score_name(archive, at), at)
    except ARCHIVE_ERRORS as error:
        reason = str(error) or "it is cut short"
        raise Fault(at, f"this archive cannot be unpacked: {reason}") from None


def _score_name(archive: zipfile.ZipFile, at: Position) -> str:
    """The file that the container names, or else the first that may be a score."""
    names = archive.namelist()
    if CONTAINER in names:
        named = ROOT_FILE.search(_member(archive, CONTAINER, at).decode("utf-8", "replace"))
        if named and unescape(named[2]) in names:
            return unescape(named[2])
    for name in names:
        is_xml = name.lower().endswith((".xml", ".musicxml"))
        if is_xml and not name.startswith(("META-INF/", "__MACOSX/")):
            return name
    raise Fault(at, "this archive holds no MusicXML score")


def _member(archive: zipfile.ZipFile, name: str, at: Position) -> bytes:
    member = archive.getinfo(name)
    if member.file_size > MAX_XML:
        raise Fault(at, f"this archive unpacks to more than {MAX_XML:,} bytes, which is the limit")
    if member.compress_type not in PACKINGS:
        raise Fault(at, "this archive is not packed with deflate, as an .mxl file must be")
    if member.flag_bits & 1:
        raise Fault(at, "this archive is locked with a password")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # A size that is understated fails the checksum.


def _codec(data: bytes, at: Position) -> str:
    """The first bytes show a wide encoding. Any other is the user's choice, or the file's."""
    for mark, codec in files.BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return codec
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("<".encode(codec)):
            return codec
    if chosen := files.named_codec(at.source.context, at):
        return files.unicode_codec(data) or chosen
    declared = DECLARED_ENCODING.match(data)
    if not declared:
        return "utf-8"
    name = declared[1].decode("latin-1")
    codec = codec_named(name) or codec_named(name.lower().replace("windows-", "cp"))
    if not codec:
        message = f'the file declares an unknown encoding, "{name}"'
        raise Fault(at, message, "name the right one with --encoding")
    if codec.startswith(("utf-16", "utf-32")):
        return "utf-8"  # It was saved again, or the declaration could not have been read.
    return codec


def _decode(data: bytes, at: Position) -> str:
    codec = _codec(data, at)
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        source = Source(at.source.name, data.decode(codec, "replace"))
        place = Position(source, len(data[: error.start].decode(codec, "replace")))
        hint = "name its encoding with --encoding"
        raise Fault(place, f"this is not {codec.upper()} text", hint) from None


def _parse(source: Source) -> Element:
    """Expat opens nothing itself, and it is given no handler that would fetch a DTD."""
    data = source.text.encode("utf-8", "replace")
    builder = TreeBuilder()
    parser = expat.ParserCreate("utf-8")

    def position(index: int) -> Position:
        return Position(source, len(data[: max(index, 0)].decode("utf-8", "ignore")))

    def refuse_entity(name: str, *_: object) -> None:
        start = data.rfind(b"<!ENTITY", 0, parser.CurrentByteIndex + 1)
        message = f'the file declares the entity "{name}", and entity declarations are refused'
        raise Fault(position(start), message, "write its text in place of each use")

    def spell_entity(name: str, _is_parameter: bool) -> None:
        """MusicXML's DTD has names for letters, such as &eacute;, and HTML has the same."""
        if f"{name};" not in html5:
            message = f'this is not well-formed XML: undefined entity "{name}"'
            raise Fault(position(parser.CurrentByteIndex), message)
        builder.data(html5[f"{name};"])

    parser.buffer_text = True
    parser.specified_attributes = True  # Defaults from a DOCTYPE could multiply as entities do.
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = spell_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code).replace(
            "not well-formed (invalid token)", "this character cannot stand here"
        )
        reason = reason.replace("no element found", "the file ends too soon")
        at = position(parser.ErrorByteIndex)
        raise Fault(at, f"this is not well-formed XML: {reason}") from None
    return builder.close()
