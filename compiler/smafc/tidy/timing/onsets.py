"""The moments at which notes start, and how much each stands out."""

from __future__ import annotations

from math import sqrt

from smafc.score.parts import Note
from smafc.score.song import Score
from smafc.score.time import MILLISECOND, TempoMap, Time
from smafc.source.tuples import NamedTuple

TOGETHER_MS = 30  # Notes that start this close are heard as one attack.
BASS_KEYS = range(53)
# Kicks and crashes mark the bar, and snares the beat.
DRUM_ACCENTS = {35: 1.5, 36: 1.5, 49: 2.0, 57: 2.0, 38: 0.7, 40: 0.7}
LIGHT_DRUM = 0.2


class Onset(NamedTuple):
    """One attack, of any number of notes."""

    ms: float
    accent: float
    sounds: frozenset[tuple[int, int]]  # channels and keys


def clock_ms(tempos: TempoMap, time: Time) -> float:
    return float(tempos.clock(time)) / MILLISECOND


def _accent(note: Note, length_ms: float, is_drum: bool) -> float:
    """Long, low and loud notes tend to fall on strong beats."""
    loudness = note.velocity / 100
    if is_drum:
        return loudness * DRUM_ACCENTS.get(note.key, LIGHT_DRUM)
    depth = 2 if note.key in BASS_KEYS else 1
    return loudness * depth * sqrt(min(max(length_ms, 60), 2000) / 400)


def onsets_of(score: Score) -> list[Onset]:
    attacks = []
    for part in score.parts:
        for note in part.notes:
            ms = clock_ms(score.tempo_map, note.time)
            accent = _accent(note, clock_ms(score.tempo_map, note.end) - ms, part.drums)
            attacks.append((ms, accent + 0.01, (part.channel, note.key)))
    groups: list[list[tuple[float, float, tuple[int, int]]]] = []
    for attack in sorted(attacks):
        if groups and attack[0] - groups[-1][0][0] <= TOGETHER_MS:
            groups[-1].append(attack)
        else:
            groups.append([attack])
    onsets = []
    for group in groups:
        times, accents, sounds = zip(*group, strict=True)
        middle = (times[len(times) // 2] + times[(len(times) - 1) // 2]) / 2
        onsets.append(Onset(middle, sum(accents), frozenset(sounds)))
    return onsets
