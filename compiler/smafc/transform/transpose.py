"""Moves a whole song to another key: its notes, its key signatures and its chord names."""

from __future__ import annotations

from smafc.score.marks import FIFTHS, NO_CHORD, Chord, Fingering, Key, Mark, Root
from smafc.score.parts import KEY_PRESSURE, Control
from smafc.score.song import Score
from smafc.source.diagnostics import Fault


def transpose(score: Score, semitones: int) -> None:
    for part in (part for part in score.parts if not part.drums):
        for note in part.notes:
            note.key += semitones
            if not 0 <= note.key <= 127:
                raise Fault(
                    note.at,
                    f"transposed by {semitones}, this note would be MIDI key {note.key}",
                    "keys run from 0 to 127",
                )
        part.settings = [
            (
                s._replace(number=KEY_PRESSURE + (s.number - KEY_PRESSURE + semitones) % 128)
                if isinstance(s, Control) and s.number >= KEY_PRESSURE
                else s
            )
            for s in part.settings
        ]
    # A semitone is seven fifths. Of the ways round the circle, take the one with the plainest key.
    sharps = next((key.sharps for key in score.marks_of(Key)), 0)
    fifths = (sharps + 7 * semitones + 5) % 12 - 5 - sharps if semitones % 12 else 0
    score.marks = [_moved(mark, semitones, fifths) for mark in score.marks]


def _root(root: Root, fifths: int) -> Root:
    place = FIFTHS.index(root.letter) + 7 * root.sharps + fifths
    while fifths and not -6 <= place <= 11:  # from C flat to A sharp, with no double signs
        place += 12 if place < 0 else -12
    return Root(FIFTHS[place % 7], place // 7)


def _moved(mark: Mark, semitones: int, fifths: int) -> Mark:
    if isinstance(mark, Key):
        sharps = mark.sharps + fifths
        return mark._replace(sharps=sharps if abs(sharps) <= 7 else (sharps + 5) % 12 - 5)
    if isinstance(mark, Chord) and mark.type != NO_CHORD:
        return mark._replace(
            root=_root(mark.root, fifths), bass=mark.bass and _root(mark.bass, fifths)
        )
    return mark._replace(key=(mark.key + semitones) % 128) if isinstance(mark, Fingering) else mark
