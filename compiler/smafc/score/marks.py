"""What is written above the staff: it tells about the music and makes no sound."""

from __future__ import annotations

from typing import TypeVar

from smafc.score.time import Meter, Tempo, Time, last_at_each_time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

LETTERS = "CDEFGAB"
FIFTHS = "FCGDAEB"
REHEARSAL_NAMES = ["intro", "ending", "fill", *"ABCDEFGHIJKLM"]
USER_PHRASES = [f"phrase_{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
PHRASE_ENDS = {name: f"{name}_end" for name in USER_PHRASES}
USER_MARKS = [*PHRASE_ENDS, *PHRASE_ENDS.values()]
PHRASE_NAMES = ["chorus", "interlude", "refrain", *USER_MARKS]  # SMAF has these, and XF does not.
NO_CHORD = 34
HIGHEST_CAPO, HIGHEST_FRET = 23, 24
PARAGRAPH = 8  # Phrase marks of this level and up are usually for all channels.


class Key(NamedTuple):
    """A key signature."""

    time: Time
    sharps: int  # Flats are negative.
    minor: bool
    at: Position


class Root(NamedTuple):
    """The name of a chord's root or bass note."""

    letter: str
    sharps: int


class Chord(NamedTuple):
    """A chord symbol."""

    time: Time
    root: Root
    type: int  # as XF and SMAF number them
    bass: Root | None
    at: Position
    bass_type: int | None = None  # if a whole chord stands under it, and not one note


class Rehearsal(NamedTuple):
    """A rehearsal mark, which names the stretch that it starts."""

    time: Time
    name: str  # of REHEARSAL_NAMES or PHRASE_NAMES
    variation: int
    at: Position


class Label(NamedTuple):
    """Free text at a time."""

    time: Time
    kind: str  # marker, cue or text
    text: str
    at: Position


class Point(NamedTuple):
    """Where a ringtone starts or stops playing."""

    time: Time
    kind: str  # start or stop
    at: Position


class Phrase(NamedTuple):
    """Where practice may be cut. In this and the next marks, channel None means all."""

    time: Time
    level: int
    channel: int | None
    left: bool
    at: Position


class Guide(NamedTuple):
    """The part whose keys light up for one hand."""

    time: Time
    channel: int
    left: bool
    at: Position


class Fingering(NamedTuple):
    """The finger that plays a note."""

    time: Time
    channel: int
    key: int
    finger: int
    left: bool
    manner: int  # keyboard, guitar, upstroke, downstroke
    at: Position


class Fretboard(NamedTuple):
    """The fretted instrument that a part is meant for."""

    time: Time
    channel: int | None
    kind: int  # guitar, bass, ukulele
    capo: int
    tuning: tuple[int, ...]  # from the first (thinnest) string
    at: Position


class Voicing(NamedTuple):
    """A chord's shape on the fretboard."""

    time: Time
    channel: int | None
    strings: tuple[tuple[int | None, int], ...]  # fret (None is silent) and finger, as above
    at: Position


Practice = Phrase | Guide | Fingering | Fretboard | Voicing
Mark = Key | Chord | Rehearsal | Label | Point | Practice
PRACTICE_NAMES: dict[type, str] = {
    Phrase: "phrase marks",
    Guide: "guide tracks",
    Fingering: "fingering",
    Fretboard: "guitar information",
    Voicing: "chord voicings",
}


def in_master_track(mark: Mark) -> bool:
    """Whether SMAF's master track can hold it."""
    if isinstance(mark, Rehearsal):
        return mark.name in REHEARSAL_NAMES
    return isinstance(mark, Key | Chord)


def calls_for_master_track(marks: list[Mark]) -> bool:
    """Whether a song gets one without asking. A key alone is not worth it."""
    return any(in_master_track(mark) and not isinstance(mark, Key) for mark in marks)


Change = TypeVar("Change", Tempo, Meter, Key)


def without_repeats(found: list[Change]) -> list[Change]:
    """Without those that only repeat the one before."""
    kept: list[Change] = []
    for change in last_at_each_time(found):
        if not kept or kept[-1]._replace(time=change.time, at=change.at) != change:
            kept.append(change)
    return kept
