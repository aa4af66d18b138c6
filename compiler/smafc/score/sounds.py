"""Sounds that a song brings with it: FM and PCM voices, drums made of them, and samples."""

from __future__ import annotations

from smafc.score.record import record
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

SAMPLE_KEYS = 128  # Samples are given keys from here on, where no note is.
READY_CODED = ("mp3", "twinvq")  # the codings whose files are copied as they are
PCM_CODINGS = ("adpcm", "pcm8", "offset8")
MIDDLE_C = 60  # the key at which a PCM voice plays at its rate
FASTEST_PCM = 48000  # Hz
LOWEST_RATE = 1000  # Hz, of a stored recording
FILTER_BYTES = 27
LAST_TRACK = 255  # of SMAF's audio tracks, which count from 0


class Operator(NamedTuple):
    """One oscillator of an FM voice, with its envelope. A PCM voice has the envelope alone.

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


class Recording(NamedTuple):
    """The bytes of an audio file, and what its header says."""

    data: bytes
    kind: str  # adpcm, mp3, twinvq, or pcm for whatever else can be decoded
    rate: int
    channels: int
    frames: int


class RomWave(NamedTuple):
    """A drum sound that the chip holds, and how a voice plays it unless it says otherwise."""

    name: str
    rate: int
    loop: int
    end: int


ROM_WAVES = (
    RomWave("bass_drum", 10000, 937, 937),
    RomWave("snare", 18000, 2971, 2971),
    RomWave("tom", 12000, 2772, 3525),
    RomWave("closed_hihat", 15000, 1239, 1239),
    RomWave("open_hihat", 15000, 3323, 3323),
    RomWave("ride", 15000, 1594, 4800),
    RomWave("crash", 15000, 3577, 5595),
)


class Pcm(NamedTuple):
    """The wave of a PCM voice. It plays from its start to `end`, and then repeats from `loop`.

    One that was read from a file has the stored wave as its recording, and a `play_rate`.
    """

    recording: Recording | None = None
    rom: int | None = None  # an index of ROM_WAVES, in place of a recording
    coding: str = "adpcm"
    rate: int | None = None  # at which it is stored. None leaves that to the target.
    play_rate: int | None = None  # samples a second at the root, if that is not `rate`
    root: float | None = None  # the key that the wave sounds. None is middle C, left untuned.
    loop: float = 0  # in the recording's frames. Equal to `end`, it plays once.
    end: float = 0
    blend: bool = False  # The loop's end is faded into its start.
    whole: bool = False  # Unless it is resampled, it is stored sample for sample.

    @property
    def loops(self) -> bool:
        return self.loop < self.end

    @property
    def flaw(self) -> str:
        """Why a phone would skip the voice, as it does in some files."""
        if self.rom is None and not self.recording:
            return "its wave is missing"
        if self.rom is not None and self.rom >= len(ROM_WAVES):
            return f"there is no ROM wave {self.rom}"
        speed = self.rate if self.play_rate is None else self.play_rate
        if self.root is None and (speed or 0) > FASTEST_PCM:
            return f"its rate is above {FASTEST_PCM:,} Hz"
        return ""


class Unheard(NamedTuple):
    """What a PCM voice stores to no effect: values that are switched off, and reserved bits."""

    pan: int = 15
    vibrato: int = 1
    tremolo: int = 1
    reserved: bytes = b""


class Voice(NamedTuple):
    """An FM instrument, or with `pcm` one that plays a wave through its only operator."""

    name: str
    operators: tuple[Operator, ...]
    algorithm: int = 0
    octave: int = 0
    lfo: int = 0
    pan: int | None = None
    like: int | None = None  # the General MIDI program that it stands in for
    bank: int | None = None
    at: Position | None = None
    pcm: Pcm | None = None
    filter: bytes = b""  # an MA-5's settings, whose fields are unknown
    unheard: Unheard = Unheard()

    @property
    def kind(self) -> str:
        return "PCM" if self.pcm else "FM"


class Drum(NamedTuple):
    """A voice that always plays one pitch."""

    voice: Voice
    pitch: int  # the key of an FM voice, or of a PCM voice's stand-in
    transpose: float = 0  # semitones above a PCM voice's root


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
    track: int | None = None  # the audio track that holds it, if the song chooses
    setup: tuple[bytes, ...] = ()  # exclusive messages for the setup of its audio track

    @property
    def needs_audio_track(self) -> bool:
        """Whether it cannot be a stream of a score track, or asks not to be."""
        return self.track is not None or bool(self.setup) or self.coding in READY_CODED


class SampleEdit(NamedTuple):
    """Which stretch of a sample to keep, and how to shape it. The fades are within that stretch."""

    from_ms: Time = 0
    to_ms: Time | None = None  # None is the end.
    fade_in_ms: Time = 0
    fade_out_ms: Time = 0
    normalize: bool = False
