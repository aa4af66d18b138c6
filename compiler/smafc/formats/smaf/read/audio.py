"""An audio track to samples, and a part that plays them."""

from __future__ import annotations

from math import ceil

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.numbers import MAX_SHORT, TIME_BASES
from smafc.formats.smaf.read.handy import read_control
from smafc.formats.smaf.read.track import NOTE, SETTING, Track, TrackEvent
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, TRACK_RATES
from smafc.score.parts import DRUM_CHANNEL, Note, Part
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS, Sample
from smafc.source.tuples import NamedTuple

SECOND_CHANNEL = 1
FORMAT_NAMES = {number: name for name, number in AUDIO_TRACK_FORMATS.items()}


class WaveType(NamedTuple):
    """How all the waves of a track are coded."""

    coding: str
    rate: int
    stereo: bool


def _wave_type(track: Track) -> WaveType:
    kind, bits = track.header[2:4]
    coding = FORMAT_NAMES.get(kind >> 4 & 7, "")
    coding += {"pcm": str(4 * (bits // 16 + 1)), "mp": "3"}.get(coding, "")
    rate = TRACK_RATES[kind % 16] if kind % 16 < len(TRACK_RATES) else 0
    return WaveType(coding, rate, stereo=bool(kind >> 7))


def start_lone_wave(track: Track, state: ReaderState) -> None:
    """Play the whole of a file's only wave, where FFmpeg's sequence would not.

    In a pipe it leaves the sequence empty. It starts a stereo wave on channel 2, for twice its
    length. Past 66 s its gate time overflows.
    """
    coding, rate, stereo = _wave_type(track)
    waves = [name for name in track.chunks if name.startswith(b"Awa")]
    if len(waves) != 1 or coding != "adpcm" or not rate:
        return
    number = waves[0][3:]
    starts = [(event.ms, event.status, event.data) for event in track.events]
    frames = len(track.chunks[waves[0]].data) * (1 if stereo else 2)
    whole = 1000 * frames // (rate * track.gate_base)
    if not starts:
        state.flaw("the sequence is empty", "the wave is played once")
    elif stereo and starts == [(0, NOTE | SECOND_CHANNEL, number)]:
        state.listing.object_to("the wave is started on channel 2, which phones ignore")
    elif starts == [(0, NOTE, number)] and _has_overflowed(track, whole):
        state.flaw("the wave is too long for its gate time", "all of it is played")
    else:
        return
    holding = (base for base in TIME_BASES if 1000 * frames < rate * base * MAX_SHORT)
    track.base = track.gate_base = max(track.gate_base, next(holding, max(TIME_BASES)))
    ticks = ceil(1000 * frames / (rate * track.gate_base))
    track.end = ticks * track.gate_base
    track.events = [TrackEvent(0, NOTE, number, track.end)]


def _has_overflowed(track: Track, ticks: int) -> bool:
    """Whether the only gate is what is left of `ticks` in two bytes, which count from 128."""
    missing = ticks - track.events[0].gate // track.gate_base
    return missing > 0 and missing % (MAX_SHORT + 1 - 128) == 0


def read_audio(track: Track, state: ReaderState) -> None:
    samples = _read_samples(track, state)
    part = _add_part(state.score)
    for event in track.events:
        if event.status == SETTING:
            if control := read_control(event, state):
                part.settings.append(control)
        elif event.status == NOTE:
            (number,) = event.data
            sample = samples.get(number)
            busy = part.notes and part.notes[-1].end > event.time
            is_jumped_into = event.ms < track.start < event.ms + event.gate
            if sample and event.gate and not is_jumped_into and not busy:
                key = SAMPLE_KEYS + sample.number
                part.notes.append(Note(event.time, event.end, key, 127, state.at, sample))
            else:
                state.left_out(
                    "waves that never sound, because they are missing, or start during another"
                    " or before the start point"
                )
        else:
            state.left_out("audio events that are not on channel 1, which phones ignore")


def _read_samples(track: Track, state: ReaderState) -> dict[int, Sample]:
    """By the track's own numbers. One that another track has used gets a new number."""
    coding, rate, stereo = _wave_type(track)
    if track.header[2] not in (0x10, 0x11):
        state.listing.object_to("audio must be mono 4-bit ADPCM at 4 or 8 kHz")
    samples: dict[int, Sample] = {}
    for name in list(track.chunks):
        own_number = name[3]
        if not name.startswith(b"Awa") or not 1 <= own_number <= 62:
            continue
        free = set(range(1, 64)) - {sample.number for sample in state.score.samples}
        number = own_number if own_number in free else min(free)
        if sample := read_wave(number, coding, rate, stereo, track.chunks.pop(name).data, state):
            if stereo and coding == "adpcm":  # A phone's target would keep it so, and be silent.
                sample.stereo = False
                state.report.warning(state.at, "a stereo wave is mixed to mono, as phones need")
            samples[own_number] = sample
            state.score.samples.append(sample)
    return samples


def _add_part(score: Score) -> Part:
    """On a channel that plays no note, if there is one, in place of that channel's parts."""
    sounding = {part.channel for part in score.parts if part.notes}
    preferred = (DRUM_CHANNEL, *reversed(range(16)))
    channel = next((number for number in preferred if number not in sounding), DRUM_CHANNEL)
    if channel not in sounding:
        score.parts = [part for part in score.parts if part.channel != channel]
    added = Part("samples", score.at, channel, drums=True)
    score.parts.append(added)
    return added
