"""Finds sections that come again in another key, so that `arrange` can transpose them."""

from __future__ import annotations

from itertools import pairwise

from smafc.score.marks import Chord, Key, without_repeats
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.tidy.text.form import upbeat_start
from smafc.tidy.text.players import Player
from smafc.transform.transpose import fifths_for, moved_chord, moved_key


def to_home_key(score: Score, players: list[Player], edges: list[Time]) -> dict[Time, int]:
    """Moves such music back, in place, and gives the semitones of each section by its start.

    `edges` are the starts of the sections, and then the end of the song.
    """
    keys = without_repeats(score.marks_of(Key))
    pitched = [player for player in players if player.strikes and not player.part.drums]
    if len(keys) < 2 or not pitched:
        return {}
    singer = next((player for player in pitched if player.lines), pitched[0])
    tunes = {start: _tune(singer, start, end) for start, end in pairwise(edges)}
    home = keys[0]
    found: dict[Time, int] = {}
    for key, end in zip(keys[1:], [*(key.time for key in keys[2:]), edges[-1]], strict=True):
        if key.time not in tunes or end not in edges:
            break
        starts = [start for start in tunes if key.time <= start < end]
        earlier = [tune for start, tune in tunes.items() if start < keys[1].time]
        steps = (_interval(old, tunes[start]) for start in starts for old in earlier)
        semitones = next(filter(None, steps), 0)
        fifths = fifths_for(home.sharps, semitones)
        if (key.sharps, key.minor) != (moved_key(home, fifths).sharps, home.minor):
            break
        if not _move_notes(pitched, key.time, end, -semitones):
            break
        _move_marks(score, key.time, end, -fifths)
        found |= dict.fromkeys(starts, semitones)
    return found


def _tune(player: Player, start: Time, end: Time) -> list[tuple[Time, int]]:
    """The top notes of a section, without the upbeat to the next."""
    end = upbeat_start(player, end)
    return [(s.time - start, s.notes[-1].key) for s in player.voices[0] if start <= s.time < end]


def _interval(old: list[tuple[Time, int]], new: list[tuple[Time, int]]) -> int:
    """How much higher the same tune is, or 0 if it is another."""
    if [time for time, _ in old] != [time for time, _ in new]:
        return 0
    steps = {later - earlier for (_, earlier), (_, later) in zip(old, new, strict=True)}
    return steps.pop() if len(steps) == 1 else 0


def _move_notes(players: list[Player], start: Time, end: Time, semitones: int) -> bool:
    """Whether they all stay in range. An upbeat moves with the section that it leads to."""
    notes = []
    for player in players:
        for number, voice in enumerate(player.voices):
            first, until = (upbeat_start(player, t) if number == 0 else t for t in (start, end))
            notes += [note for s in voice if first <= s.time < until for note in s.notes + s.grace]
    if not all(0 <= note.key + semitones <= 127 for note in notes):
        return False
    for note in notes:
        note.key += semitones
    return True


def _move_marks(score: Score, start: Time, end: Time, fifths: int) -> None:
    for index, mark in enumerate(score.marks):
        if isinstance(mark, Key) and start <= mark.time < end:
            score.marks[index] = moved_key(mark, fifths)
        elif isinstance(mark, Chord) and start <= mark.time < end:
            score.marks[index] = moved_chord(mark, fifths)
