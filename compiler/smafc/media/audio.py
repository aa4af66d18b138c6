"""What an audio file holds, and the chunks of a WAV file."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable

from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple


class FfmpegKind(NamedTuple):
    """A kind of audio file that only FFmpeg reads."""

    name: str
    demuxer: str  # FFmpeg's name for it
    signature: bytes  # a pattern for its first bytes
    suffixes: tuple[str, ...]


SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".ogg", ".oga", ".opus", ".mp3")
KINDS_READ = "WAV, FLAC, AIFF, Ogg or MP3"
FFMPEG_KINDS = (
    FfmpegKind(
        "M4A or MP4",
        "mov",
        rb"\0...ftyp(?!avi[fs]|hei[cx]|mif1)",
        (".m4a", ".m4b", ".m4r", ".mp4", ".3gp"),
    ),
    FfmpegKind("AAC", "aac", rb"\xff[\xf0\xf1\xf8\xf9]", (".aac",)),
    FfmpegKind("WMA", "asf", rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11", (".wma", ".asf")),
    FfmpegKind("AMR", "amr", rb"#!AMR", (".amr", ".awb")),
    FfmpegKind("WebM or Matroska", "matroska", rb"\x1a\x45\xdf\xa3", (".webm", ".mka", ".mkv")),
    FfmpegKind("AC-3", "ac3", rb"\x0b\x77", (".ac3",)),
    FfmpegKind("WavPack", "wv", rb"wvpk...\0", (".wv",)),
    FfmpegKind("Monkey's Audio", "ape", rb"MAC .[\x0e\x0f]", (".ape",)),
    FfmpegKind("QCELP", "qcp", rb"RIFF....QLCM", (".qcp",)),
)
FFMPEG_SUFFIXES = tuple(suffix for kind in FFMPEG_KINDS for suffix in kind.suffixes)
ID3_HEADER_BYTES = 10
# The first bytes of what libsndfile reads: WAV, AIFF, FLAC, Ogg, MPEG audio, AU and CAF.
SIGNATURES = (
    rb"(RIFF|RF64)....WAVE",
    rb"riff\x2e\x91",
    rb"FORM....AIF[FC]",
    rb"fLaC[\0\x80]",
    rb"OggS\0",
    rb"ID3[\2-\4]",
    rb"\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd]",
    rb"\.snd\0",
    rb"caff\0",
)
YAMAHA_ADPCM = 0x20  # WAV's format tag. libsndfile does not read it.
PCM = 1
FLOAT = 3
MAX_SECONDS = 2000
MAX_VALUES = 100_000_000

_probe_library = lazy("smafc.media.sndfile:probe")
_library_stretch: Callable[..., bytes] = lazy("smafc.media.sndfile:stretch")
_through_ffmpeg: Callable[..., bytes] = lazy("smafc.media.ffmpeg_audio:as_wave_file")


def resembles(data: bytes) -> bool:
    """Whether it is audio of any kind."""
    return bool(_ffmpeg_kind(data)) or any(re.match(each, data, re.DOTALL) for each in SIGNATURES)


def _ffmpeg_kind(data: bytes) -> FfmpegKind | None:
    start = _after_id3(data)
    for kind in FFMPEG_KINDS:
        if re.compile(kind.signature, re.DOTALL).match(data, start):
            return kind
    return None


def _after_id3(data: bytes) -> int:
    """Where the sound starts. AAC may have the same tag in front as MP3."""
    if not data.startswith(b"ID3"):
        return 0
    size = 0
    for byte in data[6:ID3_HEADER_BYTES]:
        size = size << 7 | byte
    return ID3_HEADER_BYTES + size


def readable(data: bytes, at: Position, report: Report) -> bytes:
    """The file as `probe` takes it: as it is, or decoded to WAV if only FFmpeg reads it."""
    if kind := _ffmpeg_kind(data):
        return _through_ffmpeg(data, kind, at, report)
    return data


def unreadable(at: Position) -> Fault:
    return Fault(at, "this is not an audio file that smafc can read", f"use {KINDS_READ}")


def wave_chunks(data: bytes) -> dict[bytes, bytes]:
    found: dict[bytes, bytes] = {}
    if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
        return found
    at = 12
    while at + 8 <= len(data) and b"data" not in found:
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        found[data[at : at + 4]] = data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    return found


def eight_bit_samples(data: bytes) -> bytes | None:
    """Those of a mono WAV file of 8 bits, which are unsigned. None for any other file."""
    chunks = wave_chunks(data)
    form = struct.unpack_from("<HH10xH", chunks.get(b"fmt ", b"").ljust(16, b"\0"))
    return chunks.get(b"data") if form == (PCM, 1, 8) else None


def wave_file(data: bytes, tag: int, channels: int, rate: int, bits: int) -> bytes:
    block = max(channels * bits // 8, 1)
    form = struct.pack("<HHIIHH", tag, channels, rate, rate * channels * bits // 8, block, bits)
    if tag != PCM:
        form += bytes(2)  # the size of an extension, which it does not have
    return _riff_chunk(b"RIFF", b"WAVE" + _riff_chunk(b"fmt ", form) + _riff_chunk(b"data", data))


def _riff_chunk(name: bytes, body: bytes) -> bytes:
    padding = bytes(len(body) % 2)
    return name + struct.pack("<I", len(body)) + body + padding


def probe(
    data: bytes, at: Position, report: Report | None = None, stereo: bool = False
) -> tuple[str, int, int, int]:
    """The kind of coding, the rate, the channels and the frames.

    The report is told of sound that will be lost. `stereo` says that two channels stay apart.
    """
    found = _probe_yamaha(data) or _probe_library(data, at, report or Report(), stereo)
    _, rate, channels, frames = found
    if not (frames > 0 and rate and channels):
        raise Fault(at, "this recording is empty")
    check_size(rate, channels, frames, at)
    return found


class TooLong(Fault):
    """A recording past the limits, of which a stretch can still be read."""


def stretch(data: bytes, first: int, last: int | None, at: Position, report: Report) -> bytes:
    """A WAV file of the sound between those seconds, for which no more is held in memory."""
    if kind := _ffmpeg_kind(data):
        length = [] if last is None else ["-to", str(last)]
        sound = _through_ffmpeg(data, kind, at, report, ["-ss", str(first), *length])
        if not wave_chunks(sound).get(b"data"):
            raise Fault(at, "the cut starts past the end", f"it lasts less than {first:,}s")
        return sound
    if found := _probe_yamaha(data):  # Each of its values depends on all those before.
        check_size(*found[1:], at)
    return _library_stretch(data, first, last, at, report)


def check_size(rate: int, channels: int, frames: int, at: Position) -> None:
    if frames > MAX_SECONDS * rate or frames * channels > MAX_VALUES:
        message = f"this recording is past the limit of {MAX_SECONDS:,} s or {MAX_VALUES:,} values"
        raise TooLong(at, message, "cut it, or save it at a lower rate")


def _probe_yamaha(data: bytes) -> tuple[str, int, int, int] | None:
    chunks = wave_chunks(data)
    tag, channels, rate = struct.unpack_from("<HHI", chunks.get(b"fmt ", b"").ljust(8, b"\0"))
    if tag != YAMAHA_ADPCM or channels not in (1, 2):
        return None
    return "adpcm", rate, channels, 2 * len(chunks.get(b"data", b"")) // channels
