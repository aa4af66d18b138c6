"""XF's style messages: chords, rehearsal marks, and aids to practice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import assert_never

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.xf import (
    ALL_CHANNELS,
    CHANNELS,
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
from smafc.lower.timeline import Clock
from smafc.score.limits import PORT_CHANNELS
from smafc.score.marks import (
    LETTERS,
    PARAGRAPH,
    REHEARSAL_NAMES,
    Chord,
    Fingering,
    Fretboard,
    Guide,
    Key,
    Label,
    Mark,
    Phrase,
    Point,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.score.time import last_at_each_time
from smafc.source.diagnostics import Fault

MOST_PARAGRAPHS = 128
ORDER = [FRETBOARD, REHEARSAL, PHRASE, VOICING, FINGERING, CHORD]


def _message(*data: int) -> bytes:
    return smf.meta(smf.SPECIFIC, XF + bytes(data))


def _root(root: Root) -> int:
    return (root.sharps + 3) << 4 | LETTERS.index(root.letter) + 1


def _data(mark: Mark, channels: Mapping[int | None, int]) -> list[int]:
    match mark:
        case Chord():
            bass = _root(mark.bass) if mark.bass else NOTHING
            bass_type = NOTHING if mark.bass_type is None else mark.bass_type
            return [CHORD, _root(mark.root), mark.type, bass, bass_type]
        case Rehearsal():
            if mark.name not in REHEARSAL_NAMES:
                return []  # It is an ordinary marker.
            return [REHEARSAL, mark.variation << 4 | REHEARSAL_NAMES.index(mark.name)]
        case Phrase():
            return [PHRASE, mark.left << 6 | channels[mark.channel], mark.level]
        case Fingering():
            how = mark.manner << 4 | mark.left << 3 | mark.finger
            return [FINGERING, channels[mark.channel], mark.key, how]
        case Fretboard():
            return [FRETBOARD, channels[mark.channel], mark.kind, mark.capo, *mark.tuning]
        case Voicing():
            data = [VOICING, channels[mark.channel]]
            for fret, finger in mark.strings:
                data += [NOTHING if fret is None else fret, finger]
            return data
        case Guide():
            return []  # One message at the start has them all.
        case Key() | Label() | Point():
            return []  # These are ordinary meta events.
        case _:
            assert_never(mark)


def _tick(mark: Mark, build: Build, clock: Clock) -> int:
    """A rehearsal mark must start a bar, so it goes to the nearest one that has music."""
    if not isinstance(mark, Rehearsal):
        return clock(mark.time)
    bar = build.score.bars.at(mark.time)
    if bar.end - mark.time < mark.time - bar.start and bar.end < build.score.length:
        bar = build.score.bars.at(bar.end)
    if clock(bar.start) != clock(mark.time):
        message = f"XF has rehearsal marks only at bar lines, so this one is moved to {bar}"
        build.report.warning(mark.at, message)
    return clock(bar.start)


def _rank(data: list[int]) -> list[int]:
    """The order within a tick, whichever part said what. Chords and marks keep their own."""
    kind, *details = data
    return [ORDER.index(kind), *([] if kind in (CHORD, REHEARSAL) else details)]


def _guides(channels: Mapping[int | None, int], build: Build) -> dict[bool, int]:
    """The channel of each hand, from 1, by whether it is the left."""
    guides = {}
    for mark in build.score.marks_of(Guide):
        if channels[mark.channel] < PORT_CHANNELS:
            guides[mark.left] = channels[mark.channel] + 1
        else:
            hint = f"give the part a channel from 1 to {PORT_CHANNELS}"
            build.lost(mark.at, f"a guide track above channel {PORT_CHANNELS}", hint)
    return guides


def style_events(build: Build, routes: Mapping[int, int], clock: Clock) -> list[Event]:
    """`routes` gives the channel on which each channel of the score is written."""
    channels: dict[int | None, int] = {None: ALL_CHANNELS, **{n: n for n in range(CHANNELS)}}
    channels.update(routes.items())
    messages = []
    if guides := _guides(channels, build):
        messages.append(_message(GUIDE, guides.get(False, 0), guides.get(True, 0)))
    # A mark of a higher level is a paragraph mark too, and each must be counted once.
    high = [mark for mark in build.score.marks_of(Phrase) if mark.level >= PARAGRAPH]
    paragraphs = last_at_each_time(high)
    if len(paragraphs) > MOST_PARAGRAPHS:
        message = f"XF holds at most {MOST_PARAGRAPHS} phrase marks of level {PARAGRAPH} and up"
        raise Fault(paragraphs[MOST_PARAGRAPHS].at, message)
    if len(paragraphs) > 1:
        messages.append(_message(MAX_PHRASE, len(paragraphs) - 1))
    placed = [
        (_tick(mark, build, clock), data)
        for mark in build.score.marks
        if (data := _data(mark, channels))
    ]
    placed.sort(key=lambda pair: _rank(pair[1]))
    timed = [(tick, smf.MARK, _message(*data)) for tick, data in placed]
    return smf.heading(messages) + list(dict.fromkeys(timed))
