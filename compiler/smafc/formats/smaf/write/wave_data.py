"""A recording to the bytes of a wave."""

from __future__ import annotations

from math import ceil

import numpy as np
import soxr
from numpy.typing import NDArray

from smafc.formats.recordings import decoded
from smafc.formats.smaf.waves import BITS
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build, Field
from smafc.lower.devices import SHORTEST_MS
from smafc.media import adpcm, audio
from smafc.score.sounds import READY_CODED, Recording, Sample
from smafc.source.position import Position

# Resampling and MP3 both overshoot a little at the edges of a loud sound.
PEAK = Field("the peak of this sample", 0, 100, unit="%", slack=30)
HIGHEST_PEAK = 1e6  # A floating-point recording can hold infinity.


def code_wave(sample: Sample, wave: Wave, build: Build) -> Wave:
    recording = sample.recording
    if wave.coding in READY_CODED:
        return wave._replace(data=recording.data)
    channels = 2 if wave.stereo else 1
    if (recording.kind, recording.rate, recording.channels) == (wave.coding, wave.rate, channels):
        data = audio.wave_chunks(recording.data)[b"data"]
        if wave.cut_ms:
            data = data[: ceil(wave.bytes_a_second * wave.cut_ms / 1000)]
        shortest = wave.bytes_a_second * SHORTEST_MS // 1000 + 1
        return wave._replace(data=data.ljust(shortest, b"\x80"))
    frames = _resampled(recording, wave, sample.at)
    check_level(frames, f'sample "{sample.name}"', wave.coding, sample.at, build)
    return wave._replace(data=coded(frames, wave.coding))


def coded(frames: NDArray[np.float64], coding: str) -> bytes:
    return _adpcm(frames) if coding == "adpcm" else _pcm(frames, coding)


def _resampled(recording: Recording, wave: Wave, at: Position) -> NDArray[np.float64]:
    rate, channels = wave.rate, wave.channels
    frames = decoded(recording, at)
    _, recorded_channels = frames.shape
    if channels == 1 or recorded_channels != 2:
        frames = frames.mean(axis=1, keepdims=True, dtype=np.float64).repeat(channels, axis=1)
    # Double precision, so that processors do not differ by enough to change a 16-bit sample.
    exact = frames.astype(np.float64)
    if recording.rate != rate:
        exact = soxr.resample(exact, recording.rate, rate, "VHQ")
    if wave.cut_ms:
        exact = exact[: ceil(rate * wave.cut_ms / 1000)]
    shortest = rate * SHORTEST_MS // 1000 + 2  # Phones skip a wave that is no longer.
    return np.pad(exact, ((0, max(shortest - len(exact), 0)), (0, 0)))


def check_level(
    frames: NDArray[np.float64], what: str, coding: str, at: Position, build: Build
) -> None:
    """Says if the coding clips the sound, or leaves nothing of it."""
    peak = float(np.abs(frames).max())
    if peak > 1:
        percent = round(100 * min(peak, HIGHEST_PEAK))
        build.fit(percent, PEAK, at, "it is clipped; make the recording quieter")
    bits = 16 if coding == "adpcm" else BITS[coding]
    if 0 < peak <= 2.0**-bits:
        message = f"{what} is so quiet that coding {coding} leaves silence"
        build.report.warning(at, message, "make the recording louder")


def _quantized(frames: NDArray[np.float64], bits: int) -> NDArray[np.int64]:
    half = 1 << (bits - 1)
    return np.asarray(np.clip(np.rint(frames * half), -half, half - 1), np.int64)


def _pairs(values: NDArray[np.integer]) -> NDArray[np.integer]:
    """Two rows: the values in even places, and those in odd ones."""
    return np.pad(values, (0, len(values) % 2)).reshape(-1, 2).T


def _adpcm(frames: NDArray[np.float64]) -> bytes:
    """Two codes a byte, the first in the low half."""
    channels = _quantized(frames, 16).T
    codes = [np.frombuffer(adpcm.encode(channel.tolist()), np.uint8) for channel in channels]
    first, second = _pairs(np.column_stack(codes).ravel())
    return bytes((first | second << 4).astype("u1").tobytes())


def _pcm(frames: NDArray[np.float64], coding: str) -> bytes:
    bits = BITS[coding]
    values = _quantized(frames, bits).ravel()
    if coding.startswith("offset"):
        values += 1 << (bits - 1)
    values %= 1 << bits
    if bits == 4:  # SMAF does not say which half comes first, so it is as in ADPCM.
        first, second = _pairs(values)
        return bytes((first | second << 4).astype("u1").tobytes())
    if bits == 8:
        return values.astype("u1").tobytes()
    if bits == 16:
        return values.astype(">u2").tobytes()
    first, second = _pairs(values)  # Two of 12 bits fill three bytes.
    columns = [first >> 4, (first & 15) << 4 | second >> 8, second & 255]
    return np.column_stack(columns).astype("u1").tobytes()
