"""The formats that can be read besides .song text: how to tell each, and what reads it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING

from smafc.media import audio
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Context, Position, Source

if TYPE_CHECKING:
    from smafc.formats.reading import ReaderState

# A source needs none of these, and a file only one.
new_reader_state = lazy("smafc.formats.reading:ReaderState")
read_smaf = lazy("smafc.formats.smaf.read.file:read_smaf")
read_midi = lazy("smafc.formats.midi.read.file:read_midi")
read_rtttl = lazy("smafc.formats.rtttl:read_rtttl")
looks_like_rtttl = lazy("smafc.formats.rtttl:looks_like")
guess_aloud = lazy("smafc.formats.guessing:guess_aloud")
read_recording = lazy("smafc.formats.audio_file:read_recording")
sheet_source = lazy("smafc.pipeline.sheets:sheet_source")
source_score = lazy("smafc.pipeline.sheets:source_score")

SOURCE_SUFFIXES = (".song", ".j2")
XF_SIDE_FILES = (".XIH", ".xih", ".XKM", ".xkm")


@record
class InputFile:
    """A file that is to be read."""

    path: Path
    data: bytes
    context: Context | None  # It is told of any other file that is read.


@record
class Reader:
    """A format that becomes a score."""

    name: str
    suffixes: tuple[str, ...]
    read: Callable[[InputFile, ReaderState], None]
    signature: bytes | None = None  # a pattern for the first bytes of every such file
    first_chunk: str = ""  # the signature, as a message shows it
    resembles: Callable[[bytes], bool] | None = None  # for a file under any other name
    has_notes: bool = True  # so it can be imported as text
    has_tunes: bool = False  # A file may hold several.
    is_compiled: bool = False  # A target writes it, so it can be previewed as it is.
    # For a format that becomes text first, and a score only from that.
    to_source: Callable[[Path, bytes, Context | None, Report], Source] | None = None


def _smaf(file: InputFile, reading: ReaderState) -> None:
    read_smaf(file.data, reading)


def _midi(file: InputFile, reading: ReaderState) -> None:
    named_by = Position.whole(Source(str(file.path), "", context=file.context))
    beside = _side_files(file.path)
    for path in beside:
        files.stamp(path, named_by.source.context)  # One that appears is a change too.
    side_files = [files.read_for(path, named_by) for path in beside if files.exists(path)]
    read_midi(file.data, side_files, reading)


def old_side_files(midi: Path, written: Collection[Path]) -> list[Diagnostic]:
    """A warning for each side file of this MIDI file that its build does not write."""
    found: list[Path] = []
    for path in filter(files.exists, _side_files(midi)):
        # A file system may take two spellings for one name.
        if not any(files.exists(other) and path.samefile(other) for other in [*written, *found]):
            found.append(path)
    message = f"this build does not write this file, but XF players prefer it to {midi.name}"
    return [Diagnostic("warning", message, str(path), hint="remove it") for path in found]


def _side_files(midi: Path) -> list[Path]:
    return [midi.parent / (midi.stem + suffix) for suffix in XF_SIDE_FILES]


def _rtttl(file: InputFile, reading: ReaderState) -> None:
    encoding = reading.encoding
    if not encoding and not files.unicode_codec(file.data):
        encoding = guess_aloud(file.data, reading)
    context = Context(encoding=encoding)
    read_rtttl(files.decode_source(file.data, str(file.path), file.path.parent, context), reading)


def _resembles_rtttl(data: bytes) -> bool:
    opening = data[:2000].replace(b"\0", b"").decode("latin-1")
    return b"{" not in data and looks_like_rtttl(opening)


def _musicxml(file: InputFile, reading: ReaderState) -> None:
    source = sheet_source(file.path, file.data, file.context, reading.report)
    reading.score = source_score(source, reading.report) or reading.score
    reading.listing.format, reading.listing.target = "MusicXML", "xf"
    said = reading.report.diagnostics
    reading.listing.guesses = [found.message for found in said if found.severity == "note"]


def _resembles_musicxml(data: bytes) -> bool:
    opening = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if opening.startswith(b"PK\3\4"):
        return b"META-INF/container.xml" in data
    return opening.startswith(b"<") and re.search(b"score-(part|time)wise", opening) is not None


def _recording(file: InputFile, reading: ReaderState) -> None:
    read_recording(file.data, reading, file.context.cut_seconds if file.context else None)


READERS = [
    Reader("SMAF", (".mmf", ".spf"), _smaf, b"MMMD", "MMMD", is_compiled=True),
    Reader(
        "MIDI",
        (".mid", ".midi", ".kar", ".rmi", ".smf"),
        _midi,
        b"MThd|RIFF....RMID",
        "MThd",
        is_compiled=True,
    ),
    Reader(
        "MusicXML",
        (".mxl", ".musicxml", ".xml"),
        _musicxml,
        resembles=_resembles_musicxml,
        to_source=sheet_source,
    ),
    Reader("RTTTL", (".rtttl", ".rtx", ".rtl"), _rtttl, resembles=_resembles_rtttl, has_tunes=True),
    Reader(
        "audio",
        audio.SUFFIXES + audio.FFMPEG_SUFFIXES,
        _recording,
        resembles=audio.resembles,
        has_notes=False,
    ),
]


def reader_for(path: Path, data: bytes) -> Reader | None:
    """None for what may be a source. Contents win over names."""
    for reader in READERS:
        if reader.signature and re.match(reader.signature, data, re.DOTALL):
            return reader
    suffix = path.suffix.lower()
    if suffix in SOURCE_SUFFIXES:
        return None
    for reader in READERS:
        if suffix in reader.suffixes:
            if reader.signature:
                cause = f"it does not start with {reader.first_chunk}"
                raise Fault(files.whole_file(path), f"this is not a {reader.name} file: {cause}")
            return reader
    return next((reader for reader in READERS if reader.resembles and reader.resembles(data)), None)


def read(path: Path, data: bytes, report: Report, context: Context | None = None) -> ReaderState:
    at = files.whole_file(path)
    reader = reader_for(path, data)
    if reader is None:
        *others, last = (reader.name for reader in READERS)
        raise Fault(at, f"this is not a {', '.join(others)} or {last} file")
    reading: ReaderState = new_reader_state(Score(at, converted=True), report)
    if context:
        reading.encoding = files.named_codec(context, at)
        reading.tune = context.tune
    if reading.tune and not reader.has_tunes:
        report.note(at, f"the choice of a tune is for RTTTL, and this is a {reader.name} file")
    reader.read(InputFile(path, data, context), reading)
    return reading
