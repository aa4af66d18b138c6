"""Audio files through libsndfile. It is slow to import, so only a song with samples pays."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

import numpy as np
import soundfile
from numpy.typing import NDArray

from smafc.media import audio, levels, mp3, ogg
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

BLOCK_VALUES = 1 << 18
MOST_VALUES_PASSED = 10 * audio.MAX_VALUES  # A small file can hold days of silence.
UNKNOWN_FRAMES = 2**63 - 1
STAND_IN_SIZE = 0x7F00_0000  # A program that writes to a pipe declares this much, or more.
SHORT_DATA = r"(?:data|SSND|Data Size) *: ([0-9]+) \(should be ([0-9]+)\)"  # in libsndfile's log
CANCELLED = 0.01  # of the channels' energy, which is 20 dB down
CUT_SHORT = "this recording is shorter than its header says, so its end may be missing"

Frames = NDArray[np.float32]


class _Reader(soundfile.SoundFile):  # type: ignore[misc]
    """Reads straight through. soundfile would seek, which fails when the length is unknown."""

    def seekable(self) -> bool:
        return False


def _open(data: bytes, at: Position) -> _Reader:
    try:
        return _Reader(io.BytesIO(data))
    except (soundfile.SoundFileError, RuntimeError):
        raise audio.unreadable(at) from None


def _pieces(data: bytes, at: Position) -> list[bytes]:
    """Files that libsndfile reads to their ends, and that together hold all of the sound.

    It stops after the first recording in a file, and guesses an MP3's length from its first frame.
    """
    streams = mp3.streams(data)
    if not streams:
        return ogg.links(data)
    first, *others = streams
    if not others and first.declared_frames == len(first.frames):
        return [data]
    if not others and not first.xing:
        with _open(data, at) as file:
            if file.frames >= len(first.frames) * first.form.samples:
                return [data]
    return [mp3.with_true_length(stream) for stream in streams]


def _blocks(
    pieces: list[bytes], at: Position, report: Report, whole: bool = True
) -> Iterator[Frames]:
    """All of the sound, or as much as has the rate and the channels that it starts with.

    Only what is wanted `whole` is held to the limits.
    """
    forms, frames = set(), 0
    for piece in pieces:
        with _open(piece, at) as file:
            forms.add((file.samplerate, file.channels))
            if len(forms) > 1:
                message = "this recording changes its rate or channels, and is read only that far"
                report.warning(at, message, "save it again as one recording")
                return
            if whole and file.frames != UNKNOWN_FRAMES and file.format != "MP3":
                audio.check_size(file.samplerate, file.channels, file.frames, at)
            if _lacks_data(file):
                report.warning(at, CUT_SHORT)
            while len(block := _next_block(file, at)):
                frames += len(block)
                if whole:
                    audio.check_size(file.samplerate, file.channels, frames, at)
                yield block


def _lacks_data(file: _Reader) -> bool:
    sizes = re.findall(SHORT_DATA, file.extra_info)
    return any(int(present) + 1 < int(declared) < STAND_IN_SIZE for declared, present in sizes)


def _next_block(file: _Reader, at: Position) -> Frames:
    try:
        block: Frames = file.read(BLOCK_VALUES // file.channels, "float32", always_2d=True)
    except (soundfile.SoundFileError, RuntimeError, ValueError):
        raise Fault(at, "this recording is damaged") from None
    return block


def _finite(block: Frames) -> Frames:
    return np.nan_to_num(block, posinf=1, neginf=-1)


def probe(data: bytes, at: Position, report: Report, stereo: bool) -> tuple[str, int, int, int]:
    """The kind of coding, the rate, the channels and the frames, which are counted."""
    pieces = _pieces(data, at)
    with _open(pieces[0], at) as file:
        kind = "mp3" if file.format == "MP3" else "pcm"
        rate, channels = file.samplerate, file.channels
    if any((each.declared_frames or 0) > len(each.frames) + 1 for each in mp3.streams(data)):
        report.warning(at, CUT_SHORT)
    frames, energy, mixed_energy = 0, 0.0, 0.0
    for block in _blocks(pieces, at, report):
        if not np.isfinite(block).all():
            report.warning(at, "this recording has values that are not numbers, and may click")
        values = _finite(block).astype(np.float64)
        frames += len(values)
        energy += float(np.square(values).sum()) / channels
        mixed_energy += float(np.square(values.mean(axis=1)).sum())
    is_mixed = not (stereo and channels == 2)
    # One channel that sounds among silent ones is quieter in the mix, but is not cancelled.
    if is_mixed and mixed_energy < CANCELLED * energy / channels:
        message = "this recording's channels cancel each other out when they are mixed to mono"
        report.warning(at, message, "save one of them alone")
    return kind, rate, channels, frames


def stretch(data: bytes, first: int, last: int | None, at: Position, report: Report) -> bytes:
    """As `audio.stretch`."""
    pieces = _pieces(data, at)
    with _open(pieces[0], at) as file:
        rate, channels = file.samplerate, file.channels
    kept, frames = [], 0
    for block in _blocks(pieces, at, report, whole=False):
        if frames + len(block) > first * rate:
            end = None if last is None else last * rate - frames
            kept.append(block[max(first * rate - frames, 0) : end])
        frames += len(block)
        audio.check_size(rate, channels, frames - first * rate, at)
        if frames * channels > MOST_VALUES_PASSED:
            raise Fault(at, f"no cut can end after {frames // rate:,}s of this recording")
        if last is not None and frames >= last * rate:
            break
    if not kept:
        raise Fault(at, "the cut starts past the end", f"it lasts {frames // rate:,}s")
    return levels.float_wave_file(np.concatenate(kept), rate)


def decode(data: bytes, at: Position) -> Frames:
    """One row a frame and one column a channel, from -1 to 1. `probe` has told of any flaw."""
    return _finite(np.concatenate(list(_blocks(_pieces(data, at), at, Report()))))
