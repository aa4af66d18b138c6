"""XF's style messages: chords, rehearsal marks, and aids to practice."""

from __future__ import annotations

from collections.abc import Mapping

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.xf import (
    ALL_CHANNELS,
    CHORD,
    FINGERING,
    FRETBOARD,
    GUIDE,
    MAX_PHRASE,
    NOTHING,
    PHRASE,
    REHEARSAL,
    VOICING,
    XF,
)
from smafc.lower.build import Build
from smafc.lower.ticks import Clock
from smafc.score.marks import (
    LETTERS,
    REHEARSAL_NAMES,
    Chord,
    Fingering,
    Fretboard,
    Guide,
    Mark,
    Phrase,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.source.diagnostics import Fault

PARAGRAPH = 8


def _message(*data: int) -> bytes:
    return smf.meta(smf.SPECIFIC, XF + bytes(data))


def _root(root: Root) -> int:
    return (root.sharps + 3) << 4 | LETTERS.index(root.letter) + 1


def _data(mark: Mark, channels: Mapping[int | None, int]) -> list[int]:
    match mark:
        case Chord(_, root, kind, bass):
            return [CHORD, _root(root), kind, _root(bass) if bass else NOTHING, NOTHING]
        case Rehearsal(_, name, variation) if name in REHEARSAL_NAMES:
            return [REHEARSAL, variation << 4 | REHEARSAL_NAMES.index(name)]
        case Phrase(_, level, channel, left):
            return [PHRASE, left << 6 | channels[channel], level]
        case Fingering(_, channel, key, finger, left, manner):
            return [FINGERING, channels[channel], key, manner << 4 | left << 3 | finger]
        case Fretboard(_, channel, kind, capo, tuning):
            return [FRETBOARD, channels[channel], kind, capo, *tuning]
        case Voicing(_, channel, strings):
            pairs = [(NOTHING if fret is None else fret, finger) for fret, finger in strings]
            return [VOICING, channels[channel], *(value for pair in pairs for value in pair)]
    return []


def style_events(build: Build, routes: Mapping[int, int], clock: Clock) -> list[Event]:
    """`routes` gives the channel on which each channel of the score is written."""
    channels: dict[int | None, int] = {None: ALL_CHANNELS, **{n: n for n in range(16)}}
    channels.update(routes.items())
    messages = []
    if guides := {mark.left: channels[mark.channel] + 1 for mark in build.score.marks_of(Guide)}:
        messages.append(_message(GUIDE, guides.get(False, 0), guides.get(True, 0)))
    # A mark of a higher level is a paragraph mark too, and each must be counted once.
    paragraphs = list(
        {
            mark.time: mark for mark in build.score.marks_of(Phrase) if mark.level >= PARAGRAPH
        }.values()
    )
    if len(paragraphs) > 128:
        raise Fault(paragraphs[128].at, "XF holds at most 128 phrase marks of level 8 and up")
    if len(paragraphs) > 1:
        messages.append(_message(MAX_PHRASE, len(paragraphs) - 1))
    marks = sorted(build.score.marks, key=lambda mark: not isinstance(mark, Fretboard))
    timed = [
        (clock(mark.time), smf.MARK, _message(*data))
        for mark in marks
        if (data := _data(mark, channels))
    ]
    return smf.heading(messages) + list(dict.fromkeys(timed))
