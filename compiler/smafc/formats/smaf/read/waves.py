"""Wave data to samples. The data goes into an ordinary audio file without being decoded."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.waves import BITS, FLIP_SIGN
from smafc.media import audio
from smafc.score.sounds import LOWEST_RATE, READY_CODED, Recording, Sample
from smafc.score.time import divide
from smafc.source.diagnostics import Report


def read_wave(
    number: int, coding: str, rate: int, stereo: bool, data: bytes, state: ReaderState
) -> Sample | None:
    recording = None
    channels = 2 if stereo else 1
    if coding == "mp3":
        with Report().catching():
            recording = Recording(data, *audio.probe(data, state.at))
    elif coding in BITS and rate >= LOWEST_RATE and len(data) * 8 >= BITS[coding] * channels:
        recording = recording_of(coding, rate, channels, data)
    if not recording:
        state.left_out(f"wave {number}, which is empty or of an unknown type")
        return None
    ms = divide(1000 * recording.frames, recording.rate)
    return Sample(f"wave{number}_", recording, ms, state.at, rate, coding, stereo, number)


def recording_of(coding: str, rate: int, channels: int, data: bytes) -> Recording:
    frames = len(data) * 8 // BITS[coding] // channels
    return Recording(_file(coding, rate, channels, data), _kind(coding), rate, channels, frames)


def _kind(coding: str) -> str:
    return coding if coding in ("adpcm", *READY_CODED) else "pcm"


def _file(coding: str, rate: int, channels: int, data: bytes) -> bytes:
    """WAV holds ADPCM as it is, 8 bits unsigned, and 16 bits signed with the low byte first."""
    if coding == "twinvq":
        return data
    if coding == "adpcm":
        return audio.wave_file(data, audio.YAMAHA_ADPCM, channels, rate, 4)
    if BITS[coding] == 4:  # The low half comes first.
        data = bytes(half for byte in data for half in (byte << 4 & 0xF0, byte & 0xF0))
    if BITS[coding] <= 8:
        if coding.startswith("pcm"):
            data = data.translate(FLIP_SIGN)
        return audio.wave_file(data, audio.PCM, channels, rate, 8)
    digits, width = data.hex(), BITS[coding] // 4
    flip = 0x8000 if coding.startswith("offset") else 0
    levels = (
        int(digits[i : i + width].ljust(4, "0"), 16) ^ flip
        for i in range(0, len(digits) - width + 1, width)
    )
    return audio.wave_file(
        b"".join(level.to_bytes(2, "little") for level in levels), audio.PCM, channels, rate, 16
    )
