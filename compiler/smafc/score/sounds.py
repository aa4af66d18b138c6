"""Sounds that a song brings with it: FM voices, drums made of them, and samples."""

from __future__ import annotations

from smafc.score.record import record
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

SAMPLE_KEYS = 128  # Samples are given keys from here on, where no note is.
READY_CODED = ("mp3", "twinvq")  # the codings whose files are copied as they are


class Operator(NamedTuple):
    """One oscillator of an FM voice, with its envelope.

    The numbers are the chip's own, so levels are attenuations: 0 is the loudest.
    """

    multiple: int = 1
    level: int = 0
    attack: int = 15
    decay: int = 0
    sustain_level: int = 0
    sustain_rate: int = 0
    release: int = 8
    wave: int = 0
    feedback: int = 0
    detune: int = 0
    vibrato: int = 0  # 0 is off, and 1 to 4 are the chip's four depths.
    tremolo: int = 0
    key_scale_level: int = 0
    key_scale_rate: bool = False
    pedal: bool = False
    ignore_release: bool = False


class Voice(NamedTuple):
    """An FM instrument."""

    name: str
    operators: tuple[Operator, ...]
    algorithm: int = 0
    octave: int = 0
    lfo: int = 0
    pan: int | None = None
    like: int | None = None  # the General MIDI program that it stands in for
    bank: int | None = None
    at: Position | None = None


class Drum(NamedTuple):
    """An FM voice that always plays one pitch."""

    voice: Voice
    pitch: int


class Recording(NamedTuple):
    """The bytes of an audio file, and what its header says."""

    data: bytes
    kind: str  # adpcm, mp3, twinvq, or pcm for whatever else can be decoded
    rate: int
    channels: int
    frames: int


@record
class Sample:
    """A recording that the song plays like a drum, and how it asks for it to be coded."""

    name: str
    recording: Recording
    ms: Time
    at: Position
    rate: int = 0
    coding: str = ""
    stereo: bool = False
    number: int = 0


class SampleEdit(NamedTuple):
    """Which stretch of a sample to keep, and how to shape it. The fades are within that stretch."""

    from_ms: Time = 0
    to_ms: Time | None = None  # None is the end.
    fade_in_ms: Time = 0
    fade_out_ms: Time = 0
    normalize: bool = False
