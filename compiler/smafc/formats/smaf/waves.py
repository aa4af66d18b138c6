"""The codings and rates of waves."""

from __future__ import annotations

BITS = {
    "adpcm": 4,
    "pcm4": 4,
    "pcm8": 8,
    "pcm12": 12,
    "pcm16": 16,
    "offset4": 4,
    "offset8": 8,
    "offset12": 12,
    "offset16": 16,
    "mp3": 16,
    "twinvq": 16,
}

HIGHEST_WAVE = 62
FLIP_SIGN = bytes(byte ^ 0x80 for byte in range(256))  # between signed and offset 8-bit PCM
TRACK_RATES = [4000, 8000, 11025, 22050, 44100]  # An audio track has only these.
AUDIO_TRACK_FORMATS = {
    "pcm": 0,
    "adpcm": 1,
    "twinvq": 2,
    "mp": 3,
}  # by a coding's name without its digits
STREAM_FORMATS = {"pcm": 0, "offset": 1, "adpcm": 2}  # by a coding's name without its digits


def family(coding: str) -> str:
    """Its name without its digits."""
    return coding.rstrip("0123456789")


def audio_wave_type(coding: str, rate: int, stereo: bool) -> bytes:
    """The two bytes of an audio track's header that say how all its waves are coded."""
    first = stereo << 7 | AUDIO_TRACK_FORMATS[family(coding)] << 4 | TRACK_RATES.index(rate)
    return bytes([first, (BITS[coding] // 4 - 1) << 4])
