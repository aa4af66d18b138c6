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

LEVELS = {
    parts.VOLUME: "volume",
    parts.EXPRESSION: "expression",
    parts.PAN: "pan",
    parts.MODULATION: "modulation",
}


def seconds(score: Score, time: Time) -> float:
    return round(float(score.tempo_map.ms(time)) / 1000, 4)


def _controls(controls: list[Control], score: Score) -> list[tuple[float, str, float]]:
    """Bend is in cents, with its range worked in."""
    found: list[tuple[float, str, float]] = []
    selected, reach = {parts.RPN: 127, parts.RPN_FINE: 127}, 2
    for time, number, value, _ in controls:
        now = seconds(score, time)
        if number in LEVELS:
            found.append((now, LEVELS[number], value))
        elif number == parts.BEND:
            found.append((now, "bend", 100 * reach * (value / parts.BEND_CENTER - 1)))
        elif number == parts.RESET_CONTROLLERS:
            found += [(now, "expression", 127), (now, "modulation", 0), (now, "bend", 0)]
        elif number in (parts.NRPN, parts.NRPN_FINE, *selected):
            selected = (
                selected | {number: value} if number in selected else dict.fromkeys(selected, 127)
            )
        elif number == parts.DATA and not any(selected.values()):
            reach = value
    return found


def _pedalled(note: Note, pedal: list[Control], end: Time) -> Time:
    index = bisect_right(pedal, note.end, key=lambda control: control.time)
    if not index or pedal[index - 1].value < 64:
        return note.end
    return next((control.time for control in pedal[index:] if control.value < 64), end)


def _sample(sample: Sample) -> dict[str, Any]:
    levels = (
        b""
        if sample.coding == "twinvq"
        else (decoded(sample.recording, sample.at).mean(axis=1).clip(-1, 1) * 32767)
        .astype("<i2")
        .tobytes()
    )
    return {"rate": sample.recording.rate, "levels": b64encode(levels).decode()}


def _voice(voice: Voice) -> dict[str, Any]:
    return {
        "algorithm": voice.algorithm,
        "octave": voice.octave,
        "lfo": voice.lfo,
        "operators": [op._asdict() for op in voice.operators],
    }


def sound_data(score: Score) -> dict[str, Any]:
    programs, drums = voices.library()
    sounds: dict[Voice | Sample, int] = {}

    def part_data(part: Part) -> dict[str, Any]:
        sharing = [other for other in score.parts if other.channel == part.channel]
        settings = sorted((s for other in sharing for s in other.settings), key=lambda s: s.time)
        controls, changes = (
            [s for s in settings if isinstance(s, Control)],
            [s for s in settings if isinstance(s, Program)],
        )
        pedal, notes = [c for c in controls if c.number == parts.SUSTAIN and not part.drums], []
        for note in part.notes:
            sound: Voice | Sample
            if isinstance(note.sound, Sample):
                sound, pitch = note.sound, 0
            elif part.drums:
                sound, pitch = note.sound or (drums[note.key], note.key)
            else:
                index = bisect_right(changes, note.time, key=lambda change: change.time)
                sound, pitch = (
                    (
                        (changes[index - 1].voice or programs[changes[index - 1].number])
                        if index
                        else programs[0]
                    ),
                    note.key,
                )
            times = [
                seconds(score, time)
                for time in (note.time, note.end, _pedalled(note, pedal, score.length))
            ]
            notes.append(
                [
                    *times,
                    note.key if note.key < 128 else None,
                    pitch,
                    note.velocity,
                    sounds.setdefault(sound, len(sounds)),
                ]
            )
        levels = _controls(controls, score)
        return {
            "name": part.name,
            "channel": part.channel + 1,
            "drums": part.drums,
            "notes": notes,
            "controls": [level for level in levels if level[1] != "bend"],
            "bends": [(0, 0), *((time, cents) for time, name, cents in levels if name == "bend")],
        }

    return {
        "parts": [part_data(part) for part in score.parts if part.notes],
        "sounds": [
            _sample(sound) if isinstance(sound, Sample) else _voice(sound) for sound in sounds
        ],
        "masterVolume": score.smaf.master_volume,
    }
