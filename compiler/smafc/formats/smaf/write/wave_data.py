"""A recording to the bytes of a wave."""

from __future__ import annotations

import numpy as np
import soxr
from numpy.typing import NDArray

from smafc.formats.recordings import decoded
from smafc.formats.smaf.waves import BITS, READY_CODED
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.devices import SHORTEST_MS
from smafc.media import adpcm, audio
from smafc.score.sounds import Recording, Sample
from smafc.source.position import Position


def code_wave(sample: Sample, wave: Wave) -> Wave:
    recording = sample.recording
    if wave.coding in READY_CODED:
        return wave._replace(data=recording.data)
    if (recording.kind, recording.rate, recording.channels) == (
        wave.coding,
        wave.rate,
        1 + wave.stereo,
    ):
        data = audio.wave_chunks(recording.data)[b"data"]
        return wave._replace(
            data=data.ljust(wave.bytes_a_second * SHORTEST_MS // 1000 + 1, b"\x80")
        )
    return wave._replace(data=_pack(_resampled(recording, wave, sample.at), wave.coding))


def _resampled(recording: Recording, wave: Wave, at: Position) -> NDArray[np.float64]:

    frames = decoded(recording, at)
    if not wave.stereo or frames.shape[1] != 2:
        frames = frames.mean(axis=1, keepdims=True, dtype=np.float64).repeat(
            1 + wave.stereo, axis=1
        )
    # Double precision, so that processors do not differ by enough to change a 16-bit sample.
    exact = frames.astype(np.float64)
    if recording.rate != wave.rate:
        exact = soxr.resample(exact, recording.rate, wave.rate, "VHQ")
    shortest = wave.rate * SHORTEST_MS // 1000 + 2  # Phones skip a wave that is no longer.
    return np.pad(exact, ((0, max(shortest - len(exact), 0)), (0, 0)))


def _pack(frames: NDArray[np.float64], coding: str) -> bytes:

    bits = 16 if coding == "adpcm" else BITS[coding]
    half = 1 << bits - 1
    levels = np.clip(np.rint(frames * half), -half, half - 1).astype(np.int32)
    if coding == "adpcm":
        levels = np.column_stack(
            [np.frombuffer(adpcm.encode(column.tolist()), np.uint8) for column in levels.T]
        )
    values = levels.ravel().astype(np.int64)
    if coding != "adpcm":
        values = (values + half * coding.startswith("offset")) % (2 * half)
    if BITS[coding] in (8, 16):
        return values.astype(">u2" if bits == 16 else "u1").tobytes()
    first, second = np.pad(values, (0, len(values) % 2)).reshape(-1, 2).T
    columns = (
        [first | second << 4]
        if coding == "adpcm"
        else [first >> 4, (first & 15) << 4 | second >> 8, second & 255]
    )
    return np.column_stack(columns).astype("u1").tobytes()
