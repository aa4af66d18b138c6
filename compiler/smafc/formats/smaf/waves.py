"""The codings and rates of waves."""

from __future__ import annotations

BITS = {
    "adpcm": 4,
    "pcm8": 8,
    "pcm12": 12,
    "pcm16": 16,
    "offset8": 8,
    "offset12": 12,
    "offset16": 16,
    "mp3": 16,
    "twinvq": 16,
}


TRACK_RATES = [4000, 8000, 11025, 22050, 44100]  # An audio track has only these.
AUDIO_TRACK_FORMATS = {
    "pcm": 0,
    "adpcm": 1,
    "twinvq": 2,
    "mp": 3,
}  # by a coding's name without its digits
STREAM_FORMATS = {"pcm": 0, "offset": 1, "adpcm": 2}  # by a coding's name without its digits
