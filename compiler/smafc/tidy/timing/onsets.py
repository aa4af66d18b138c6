"""The moments at which notes start, and how much each stands out."""

from __future__ import annotations

from math import sqrt
from statistics import median

from smafc.score.parts import Note, Part
from smafc.score.song import Score
from smafc.score.time import MILLISECOND, TempoMap, Time
from smafc.source.tuples import NamedTuple

TOGETHER_MS = 30  # Notes that start this close are heard as one attack.
MIDDLE_C = 60
BASS_WEIGHT = 2  # of a low note that lies under its neighbours
# Kicks and crashes mark the bar, and snares the beat.
DRUM_ACCENTS = {35: 1.5, 36: 1.5, 49: 2.0, 57: 2.0, 38: 0.7, 40: 0.7}
LIGHT_DRUM = 0.2


class Onset(NamedTuple):
    """One attack, of any number of notes."""

    ms: float
    accent: float
    sounds: frozenset[tuple[int, int]]  # channels and keys
    lengths_ms: tuple[float, ...]  # of the notes that are not drums


def clock_ms(tempos: TempoMap, time: Time) -> float:
    return float(tempos.clock(time)) / MILLISECOND


class _Attack(NamedTuple):
    """The start of one note."""

    ms: float
    channel: int
    key: int
    is_drum: bool
    accent: float
    length_ms: float


def _attack(note: Note, part: Part, tempos: TempoMap) -> _Attack:
    """Long and loud notes tend to fall on strong beats."""
    ms = clock_ms(tempos, note.time)
    length_ms = clock_ms(tempos, note.end) - ms
    if part.drums:
        weight = DRUM_ACCENTS.get(note.key, LIGHT_DRUM)
    else:
        weight = sqrt(min(max(length_ms, 60), 2000) / 400)
    accent = weight * (note.velocity + 1) / 100
    return _Attack(ms, part.channel, note.key, part.drums, accent, length_ms)


def _bass(group: list[_Attack]) -> _Attack | None:
    pitched = (attack for attack in group if not attack.is_drum)
    return min(pitched, key=lambda attack: attack.key, default=None)


def _accent(group: list[_Attack], bass: _Attack | None, around: list[_Attack | None]) -> float:
    """A chord counts as one note, or the two after a waltz's bass would outweigh it."""
    strongest: dict[int, float] = {}
    for attack in group:
        strongest[attack.channel] = max(attack.accent, strongest.get(attack.channel, 0))
    accent = sum(strongest.values())
    if bass and bass.key < min(MIDDLE_C, median(other.key for other in around if other)):
        accent += BASS_WEIGHT * bass.accent
    return accent


def onsets_of(score: Score) -> list[Onset]:
    attacks = (_attack(note, part, score.tempo_map) for part in score.parts for note in part.notes)
    groups: list[list[_Attack]] = []
    for attack in sorted(attacks):
        if groups and attack.ms - groups[-1][0].ms <= TOGETHER_MS:
            groups[-1].append(attack)
        else:
            groups.append([attack])
    basses = [_bass(group) for group in groups]
    onsets = []
    for index, group in enumerate(groups):
        accent = _accent(group, basses[index], basses[max(index - 2, 0) : index + 3])
        sounds = frozenset((attack.channel, attack.key) for attack in group)
        lengths = tuple(attack.length_ms for attack in group if not attack.is_drum)
        onsets.append(Onset(median(attack.ms for attack in group), accent, sounds, lengths))
    return onsets
