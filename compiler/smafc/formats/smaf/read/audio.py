"""An audio track to samples, and parts that play them."""

from __future__ import annotations

from collections import defaultdict
from math import ceil

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.handy_events import CONTROLS
from smafc.formats.smaf.numbers import MAX_SHORT, TIME_BASES
from smafc.formats.smaf.read.handy import read_control, take_setup
from smafc.formats.smaf.read.track import EXCLUSIVE, NOTE, Track, TrackEvent
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, HIGHEST_WAVE, TRACK_RATES
from smafc.score.limits import MAX_CHANNELS, PORT_CHANNELS
from smafc.score.parts import BEND, DRUM_CHANNEL, EXPRESSION, PAN, Exclusive, Note, Part
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS, Sample
from smafc.source.tuples import NamedTuple

SECOND_CHANNEL = 1
PHONE_WAVE_TYPES = (0x10, 0x11)  # mono ADPCM at 4 and 8 kHz
AT_REST = {CONTROLS[BEND]: 0x40, CONTROLS[PAN]: 0x40, CONTROLS[EXPRESSION]: 0x7F}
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


def read_audio_tracks(tracks: list[Track], state: ReaderState) -> None:
    """A file that a phone plays in full is read as it would, and its samples name no track."""
    setups = [(track, take_setup(track, state)) for track in tracks if track.audio]
    is_beyond_phones = any(not track.is_for_phone for track in tracks) or any(
        setup or _has_more_than_volume(track) for track, setup in setups
    )
    taken: set[int] = set()
    for track, setup in setups:
        if track.number in taken:
            state.left_out(f"a second chunk {track.name}")
            track.chunks.clear()
            continue
        taken.add(track.number)
        _read_audio(track, setup, is_beyond_phones, state)


def _has_more_than_volume(track: Track) -> bool:
    for event in track.events:
        if event.status == EXCLUSIVE:
            return True
        if not event.is_note:
            kind, value = event.data
            if value != AT_REST.get(kind, value):
                return True
    return False


def _read_audio(track: Track, setup: list[bytes], names_track: bool, state: ReaderState) -> None:
    is_phones_type = track.header[2] in PHONE_WAVE_TYPES
    if not is_phones_type:
        state.listing.object_to("audio must be mono 4-bit ADPCM at 4 or 8 kHz")
    samples = _read_samples(track, names_track, state)
    channels: dict[int, list[TrackEvent]] = defaultdict(list)
    for event in track.events:
        if event.status != EXCLUSIVE:
            channels[event.channel].append(event)
    if is_phones_type and not names_track and not track.folded and channels.keys() - {0}:
        state.left_out("audio events that are not on channel 1, which phones ignore")
        channels = {0: channels[0]}
    found = [_part(channels[number], samples, track, state) for number in sorted(channels)]
    for part in found:
        _add_part(part, state.score, may_share=not names_track)
    exclusives = [e for e in track.events if e.status == EXCLUSIVE and e.data]
    first = next((part for part in found if part.notes), None)
    if first and isinstance(sample := first.notes[0].sound, Sample):
        sample.setup = tuple(setup)
        first.settings += (Exclusive(event.time, event.data, state.at) for event in exclusives)
    elif setup or exclusives:
        state.left_out(f"the exclusive messages of {track.name}, which plays no wave")


def _part(
    events: list[TrackEvent], samples: dict[int, Sample], track: Track, state: ReaderState
) -> Part:
    """Of one channel."""
    part = Part("samples", state.at, drums=True)
    for event in events:
        if not event.is_note:
            if control := read_control(event, state):
                part.settings.append(control)
            continue
        (number,) = event.data
        sample = samples.get(number)
        busy = part.notes and part.notes[-1].end > event.time
        is_jumped_into = event.ms < track.start < event.ms + event.gate
        if sample and event.gate and not is_jumped_into and not busy:
            part.notes.append(
                Note(event.time, event.end, SAMPLE_KEYS + number, 127, state.at, sample)
            )
        else:
            state.left_out(
                "waves that never sound, because they are missing, or start during another"
                " or before the start point"
            )
    return part


def _read_samples(track: Track, names_track: bool, state: ReaderState) -> dict[int, Sample]:
    """By their numbers."""
    coding, rate, stereo = _wave_type(track)
    samples: dict[int, Sample] = {}
    for name in [name for name in track.chunks if name.startswith(b"Awa")]:
        number, data = name[3], track.chunks.pop(name).data
        if not 1 <= number <= HIGHEST_WAVE:
            state.left_out(f"wave {number}, whose number SMAF 3.05 forbids")
        elif sample := read_wave(number, coding, rate, stereo, data, state):
            if names_track:
                sample.track, sample.name = track.number, f"track{track.number}_{sample.name}"
            elif stereo and coding == "adpcm":  # A phone's target would keep it so, and be silent.
                sample.stereo = False
                state.report.warning(state.at, "a stereo wave is mixed to mono, as phones need")
            samples[number] = sample
            state.score.samples.append(sample)
    return samples


def _add_part(added: Part, score: Score, may_share: bool) -> None:
    """On a channel that plays no note, in place of that channel's parts.

    If there is none among a phone's, it may share the drums' channel.
    """
    sounding = {part.channel for part in score.parts if part.notes}
    preferred = [DRUM_CHANNEL, *reversed(range(PORT_CHANNELS))]
    if not may_share:
        preferred += range(PORT_CHANNELS, MAX_CHANNELS)
    added.channel = next((number for number in preferred if number not in sounding), DRUM_CHANNEL)
    if added.channel not in sounding:
        score.parts = [part for part in score.parts if part.channel != added.channel]
    score.parts.append(added)
