"""An audio track to samples, and a part that plays them."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.read.handy import read_control
from smafc.formats.smaf.read.track import NOTE, SETTING, Track
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, TRACK_RATES
from smafc.score.parts import DRUM_CHANNEL, Note, Part
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS, Sample

FORMAT_NAMES = {number: name for name, number in AUDIO_TRACK_FORMATS.items()}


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
            if sample and event.gate and event.ms >= track.start and not busy:
                key = SAMPLE_KEYS + sample.number
                part.notes.append(Note(event.time, event.end, key, 127, state.at, sample))
            else:
                state.left_out(
                    "waves that never sound, because they are missing or start during another"
                )
        else:
            state.left_out("audio events that are not on channel 1, which phones ignore")


def _read_samples(track: Track, state: ReaderState) -> dict[int, Sample]:
    """By the track's own numbers. One that another track has used gets a new number."""
    kind, bits = track.header[2:4]
    stereo = bool(kind >> 7)
    coding = FORMAT_NAMES.get(kind >> 4 & 7, "")
    coding += {"pcm": str(4 * (bits // 16 + 1)), "mp": "3"}.get(coding, "")
    rate = TRACK_RATES[kind % 16] if kind % 16 < len(TRACK_RATES) else 0
    if kind not in (0x10, 0x11):
        state.listing.object_to("audio must be mono 4-bit ADPCM at 4 or 8 kHz")
    samples: dict[int, Sample] = {}
    for name in list(track.chunks):
        own_number = name[3]
        if not name.startswith(b"Awa") or not 1 <= own_number <= 62:
            continue
        free = set(range(1, 64)) - {sample.number for sample in state.score.samples}
        number = own_number if own_number in free else min(free)
        if sample := read_wave(number, coding, rate, stereo, track.chunks.pop(name).data, state):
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
