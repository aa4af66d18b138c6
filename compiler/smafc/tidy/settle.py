"""The first stage of a tidy import: puts a score on a musical grid."""

from __future__ import annotations

from smafc.score.song import Score
from smafc.score.time import WHOLE, distance, nearest
from smafc.source.tuples import NamedTuple


class Moves(NamedTuple):
    """What tidying did to the notes' starts."""

    notes: int
    moved: int
    furthest_ms: int


def settle(score: Score) -> Moves:
    """Changes the score in place."""
    step, ms = WHOLE // 48, score.tempo_map.ms
    distances = []
    for note in (note for part in score.parts for note in part.notes):
        time = nearest(note.time, step) * step
        distances.append(nearest(distance(ms(time), ms(note.time)), 1))
        note.time, note.end = time, note.end + time - note.time
    return Moves(len(distances), sum(map(bool, distances)), max(distances, default=0))
