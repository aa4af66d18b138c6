"""Meta events for tempo, time, key and markers."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import assert_never

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.text import Charset
from smafc.lower.build import Build
from smafc.lower.timeline import Clock
from smafc.score.marks import (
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
    Voicing,
    without_repeats,
)
from smafc.score.song import Score
from smafc.score.time import WHOLE, Meter

COMMAND = re.compile(r"\$Lyrc|XFhd|XFln|&[mfcspwx]$")


def shown_meters(score: Score) -> list[Meter]:
    """SMF has no pickup, so the first bar gets a time signature of its own."""
    first, *later = score.meters
    if not score.pickup or score.pickup == first.bar_length:
        return score.meters
    if not later or later[0].time != score.pickup:
        later.insert(0, first._replace(time=score.pickup))
    for unit in (first.unit << shift for shift in range(6)):
        beats = Fraction(score.pickup * unit, WHOLE)
        if beats.denominator == 1 and beats < 256 and unit <= 128:
            return [first._replace(beats=int(beats), unit=unit), *later]
    return [first, *later]


def _new_meters(meters: list[Meter]) -> list[Meter]:
    """One that repeats the last says something only if it cuts a bar short."""
    kept = meters[:1]
    for meter in meters[1:]:
        last = kept[-1]
        is_same = (meter.beats, meter.unit) == (last.beats, last.unit)
        if not is_same or (meter.time - last.time) % last.bar_length:
            kept.append(meter)
    return kept


def _meter(meter: Meter) -> bytes:
    compound = meter.unit >= 8 and meter.beats > 3 and not meter.beats % 3
    clocks = max(96 * (3 if compound else 1) // meter.unit, 1)
    return smf.meta(smf.METER, bytes([meter.beats, meter.unit.bit_length() - 1, clocks, 8]))


def beat_events(score: Score, clock: Clock) -> list[Event]:
    meters = _new_meters(shown_meters(score))
    return [(clock(meter.time), smf.HEADING, _meter(meter)) for meter in meters] + [
        (clock(tempo.time), smf.HEADING, smf.meta(smf.TEMPO, tempo.microseconds.to_bytes(3, "big")))
        for tempo in without_repeats(score.tempos)
    ]


def mark_events(build: Build, charset: Charset, clock: Clock) -> list[Event]:
    if build.score.shows_something:
        screen = build.score.screen
        what = "events for the phone's software" if screen.has_only_events else "graphics"
        build.lost(screen.items[0].at, what)
    others = [mark for mark in build.score.marks if not isinstance(mark, Key)]
    return [
        (clock(mark.time), smf.MARK, data)
        for mark in [*without_repeats(build.score.marks_of(Key)), *others]
        if (data := _mark(mark, charset, build))
    ]


def _mark(mark: Mark, charset: Charset, build: Build) -> bytes:
    match mark:
        case Key():
            return smf.meta(smf.KEY, bytes([mark.sharps & 0xFF, mark.minor]))
        case Point():
            return smf.meta(smf.CUE, mark.kind.upper().encode())
        case Rehearsal():
            if build.target.xf_messages and mark.name in REHEARSAL_NAMES:
                return b""  # It is a style message.
            return smf.meta(smf.MARKER, (mark.name.capitalize() + "'" * mark.variation).encode())
        case Label():
            return _label(mark, charset, build)
        case Chord() | Phrase() | Guide() | Fingering() | Fretboard() | Voicing():
            return b""  # These are XF's style messages, and are reported as lost elsewhere.
        case _:
            assert_never(mark)


def _label(label: Label, charset: Charset, build: Build) -> bytes:
    if label.kind == "text" and build.target.sings_text_events:
        build.lost(label.at, "text remarks", "a karaoke player would sing them")
        return b""
    # A space keeps the user's text from being taken for one of XF's own messages.
    guard = " " if COMMAND.match(label.text) else ""
    return smf.meta(smf.LABELS[label.kind], charset.encode(guard + label.text, label.at))
