"""What the page needs to play a score. Times are in seconds."""

from __future__ import annotations

from base64 import b64encode
from bisect import bisect_right
from typing import Any

from smafc.formats.recordings import decoded
from smafc.formats.smaf import voices
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.song import Score
from smafc.score.sounds import Sample, Voice
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple

LEVELS = {
    parts.VOLUME: "volume",
    parts.EXPRESSION: "expression",
    parts.PAN: "pan",
    parts.MODULATION: "modulation",
}
NO_PARAMETER = {parts.RPN: 127, parts.RPN_FINE: 127}
BEND_RANGE = {parts.RPN: 0, parts.RPN_FINE: 0}
PEDAL_DOWN = 64  # and above


class Change(NamedTuple):
    """One of a part's levels, or its bend in cents, taking a new value."""

    time: float
    name: str
    value: float


def seconds(score: Score, time: Time) -> float:
    return round(float(score.tempo_map.ms(time)) / 1000, 4)


def _changes(controls: list[Control], score: Score) -> list[Change]:
    found = []
    selected, bend_range = NO_PARAMETER, 2
    for control in controls:
        now, number, value = seconds(score, control.time), control.number, control.value
        if number in LEVELS:
            found.append(Change(now, LEVELS[number], value))
        elif number == parts.BEND:
            found.append(Change(now, "bend", 100 * bend_range * (value / parts.BEND_CENTER - 1)))
        elif number == parts.RESET_CONTROLLERS:
            found.append(Change(now, "expression", 127))
            found.append(Change(now, "modulation", 0))
            found.append(Change(now, "bend", 0))
        elif number in (parts.RPN, parts.RPN_FINE):
            selected = selected | {number: value}
        elif number in (parts.NRPN, parts.NRPN_FINE):
            selected = NO_PARAMETER
        elif number == parts.DATA and selected == BEND_RANGE:
            bend_range = value
    return found


def _pedal(controls: list[Control]) -> list[Control]:
    """The sustain pedal's moves. A reset lifts it, and All Sound Off lets go of what it holds."""
    moves: list[Control] = []
    for control in controls:
        if control.number == parts.SUSTAIN:
            moves.append(control)
        elif control.number == parts.RESET_CONTROLLERS:
            moves.append(control._replace(value=0))
        elif control.number == parts.ALL_SOUND_OFF and moves:
            moves += (control._replace(value=0), control._replace(value=moves[-1].value))
    return moves


def _release_time(note: Note, pedal: list[Control], song_end: Time) -> Time:
    """The note's end, or else when the pedal that holds it comes up."""
    index = bisect_right(pedal, note.end, key=lambda control: control.time)
    if not index or pedal[index - 1].value < PEDAL_DOWN:
        return note.end
    last = pedal[index - 1]
    if last.number == parts.ALL_SOUND_OFF and last.time == note.end:
        return note.end
    return next((control.time for control in pedal[index:] if control.value < PEDAL_DOWN), song_end)


def _sample(sample: Sample) -> dict[str, Any]:
    levels = b""
    if sample.coding != "twinvq":  # There is no decoder for it.
        mono = decoded(sample.recording, sample.at).mean(axis=1).clip(-1, 1)
        levels = (mono * 32767).astype("<i2").tobytes()
    return {"rate": sample.recording.rate, "levels": b64encode(levels).decode()}


def _voice(voice: Voice) -> dict[str, Any]:
    return {
        "algorithm": voice.algorithm,
        "octave": voice.octave,
        "lfo": voice.lfo,
        "operators": [op._asdict() for op in voice.operators],
    }


def _sound_and_pitch(note: Note, part: Part, programs: list[Program]) -> tuple[Voice | Sample, int]:
    program_voices, drum_voices = voices.library()
    if isinstance(note.sound, Sample):
        return note.sound, 0
    if part.drums:
        return note.sound or (drum_voices[note.key], note.key)
    index = bisect_right(programs, note.time, key=lambda program: program.time)
    if not index:
        return program_voices[0], note.key
    program = programs[index - 1]
    return program.voice or program_voices[program.number], note.key


def _part(part: Part, score: Score, sounds: dict[Voice | Sample, int]) -> dict[str, Any]:
    """The sounds that it uses are numbered in `sounds`."""
    sharing = [other for other in score.parts if other.channel == part.channel]
    settings = sorted((s for other in sharing for s in other.settings), key=lambda s: s.time)
    controls = [setting for setting in settings if isinstance(setting, Control)]
    programs = [setting for setting in settings if isinstance(setting, Program)]
    pedal = [] if part.drums else _pedal(controls)
    notes = []
    for note in part.notes:
        sound, pitch = _sound_and_pitch(note, part, programs)
        start, end = seconds(score, note.time), seconds(score, note.end)
        release = seconds(score, _release_time(note, pedal, score.length))
        key = note.key if note.key < 128 else None
        number = sounds.setdefault(sound, len(sounds))
        notes.append([start, end, release, key, pitch, note.velocity, number])
    changes = _changes(controls, score)
    bends = [(change.time, change.value) for change in changes if change.name == "bend"]
    return {
        "name": part.name,
        "channel": part.channel + 1,
        "drums": part.drums,
        "notes": notes,
        "controls": [change for change in changes if change.name != "bend"],
        "bends": [(0, 0), *bends],
    }


def sound_data(score: Score) -> dict[str, Any]:
    sounds: dict[Voice | Sample, int] = {}
    played = [_part(part, score, sounds) for part in score.parts if part.notes]
    return {
        "parts": played,
        "sounds": [
            _sample(sound) if isinstance(sound, Sample) else _voice(sound) for sound in sounds
        ],
        "masterVolume": score.smaf.master_volume,
    }
