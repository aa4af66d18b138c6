"""Moves the chords and the key signatures of the playings that `arrange` transposes.

Their notes are moved as they are read, by the scope's transposition.
"""

from __future__ import annotations

from bisect import bisect_right

from smafc.evaluate.state import Environment, KeyChange
from smafc.evaluate.timing import by_time
from smafc.score.marks import Chord, Key
from smafc.score.time import Time
from smafc.transform.transpose import fifths_for, moved_chord, moved_key


def _semitones_at(changes: list[KeyChange], time: Time) -> int:
    index = bisect_right(changes, time, key=by_time)
    return changes[index - 1].semitones if index else 0


def sounding_chord(written: Chord, time: Time, env: Environment) -> Chord:
    """`time` is its place in the chart, before any shift."""
    semitones = _semitones_at(env.pending.key_changes, time)
    if not semitones:
        return written
    chord = moved_chord(written, fifths_for(env.keys.at(time), semitones))
    env.pending.moved_chords[chord] = (written, semitones)
    return chord


def move_keys(env: Environment) -> None:
    """The key in force is stated again wherever the transposition changes."""
    score, changes = env.score, env.pending.key_changes
    written = score.marks_of(Key)
    by_start = {key.time: key for key in written}
    for change in changes:
        index = bisect_right(written, change.time, key=by_time)
        if index:
            by_start[change.time] = written[index - 1]._replace(time=change.time)
    keys = [
        moved_key(key, fifths_for(key.sharps, _semitones_at(changes, key.time)))
        for key in by_start.values()
    ]
    others = [mark for mark in score.marks if not isinstance(mark, Key)]
    score.marks = sorted([*keys, *others], key=by_time)
