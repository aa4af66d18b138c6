"""The master track: chords, key, time, tempo, bar lines and rehearsal marks."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from typing import assert_never

from smafc.formats.smaf.master_events import BAR_LINE, KEY, METER, REHEARSAL, TEMPO
from smafc.formats.smaf.numbers import END, TIME_BASES, wait
from smafc.lower.build import Build
from smafc.lower.time_base import USUAL_MS
from smafc.lower.timeline import Timeline
from smafc.media.binary import chunk, variable
from smafc.score.marks import (
    LETTERS,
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
    calls_for_master_track,
)
from smafc.score.song import Score
from smafc.score.time import Time, millisecond_clock, nearest

NOP = b"\0"
GOES_ON = 0x80  # A bass note follows the chord.
NO_TYPE = 0x7F


def master_track(build: Build, timeline: Timeline) -> bytes:
    """It is written when the song has chords or marks, or asks for it."""
    score = build.score
    wanted = score.smaf.master_track
    if wanted is None:
        wanted = calls_for_master_track(score.marks)
    if not wanted:
        return b""
    clock = millisecond_clock(score.tempo_map, USUAL_MS)
    data, now = bytearray(), 0
    # A bar that starts in the song's last tick is only a rounding error.
    last_tick = timeline.end - max(timeline.time_base, timeline.gate_base)
    events = [
        (time, event)
        for time, event in _bar_events(build)
        if not time or timeline.clock(time) < last_tick
    ]
    for time, event in sorted([*events, *_mark_events(build)], key=itemgetter(0)):
        tick = min(clock(time), timeline.end) // USUAL_MS  # A longer track would lengthen the song.
        data += wait(tick - now, NOP) + event
        now = tick
    header = bytes([0, 0, TIME_BASES[USUAL_MS], 0])
    return chunk(b"MSTR", header + chunk(b"Mssq", bytes(data) + END))


def _bar_events(build: Build) -> Iterator[tuple[Time, bytes]]:
    score = build.score
    for bar in score.bars.between(0, score.length):
        if bar.number:  # A pickup does not start on a bar line.
            yield bar.start, bytes([BAR_LINE])
    for meter in score.meters:
        if meter.beats > 64 or not 2 <= meter.unit <= 32:
            build.lost(
                meter.at, f"the time signature {meter.beats}/{meter.unit}", "its bar lines are kept"
            )
        else:
            yield meter.time, bytes([METER + meter.unit.bit_length() - 1, meter.beats])
    for time, microseconds in _bar_tempos(score):
        yield time, bytes([TEMPO]) + variable(microseconds).rjust(3, b"\x80")


def _mark_events(build: Build) -> Iterator[tuple[Time, bytes]]:
    for mark in _with_keys_on_bar_lines(build):
        if event := _mark(mark, build):
            yield mark.time, event


def _bar_tempos(score: Score) -> Iterator[tuple[Time, int]]:
    """Tempo changes only on bar lines (7.2.3). A bar's mean keeps the next line in its place."""
    clock, in_force = score.tempo_map.clock, None
    for bar in score.bars.between(0, score.length):
        end = min(bar.end, score.length)
        mean = nearest(clock(end) - clock(bar.start), end - bar.start)
        if mean != in_force:
            yield bar.start, mean
        in_force = mean


def _with_keys_on_bar_lines(build: Build) -> list[Mark]:
    """A key that changes within a bar waits for the next bar line (7.2.3)."""
    score = build.score
    marks: list[Mark] = []
    for mark in score.marks:
        if isinstance(mark, Key) and (bar := score.bars.at(mark.time)).start != mark.time:
            if bar.end >= score.length:
                hint = "the master track changes key only on a bar line; the notes are right"
                build.lost(mark.at, "a change of key within the last bar", hint)
                continue
            mark = mark._replace(time=bar.end)
        marks.append(mark)
    last_keys = {mark.time: mark for mark in marks if isinstance(mark, Key)}
    return [mark for mark in marks if not isinstance(mark, Key) or mark is last_keys[mark.time]]


def _root(root: Root) -> int:
    return 0x80 | (root.sharps + 3) << 3 | LETTERS.index(root.letter) + 1


def _mark(mark: Mark, build: Build) -> bytes:
    match mark:
        case Key():
            return bytes([KEY, mark.minor << 4 | mark.sharps & 15])
        case Chord():
            if mark.bass:
                bass_type = NO_TYPE if mark.bass_type is None else mark.bass_type
                return bytes([_root(mark.root), GOES_ON | mark.type, _root(mark.bass), bass_type])
            return bytes([_root(mark.root), mark.type])
        case Rehearsal():
            if mark.name not in REHEARSAL_NAMES:  # It names a phrase of the score track.
                return b""
            if mark.variation:
                build.lost(mark.at, "the primes of a rehearsal mark")
            return bytes([REHEARSAL + REHEARSAL_NAMES.index(mark.name)])
        case Point():  # The score track has it.
            return b""
        case Label() | Phrase() | Guide() | Fingering() | Fretboard() | Voicing():
            return b""  # No SMAF target lists these, so they are reported as lost.
        case _:
            assert_never(mark)
