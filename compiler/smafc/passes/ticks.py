"""Exact time to ticks. Only absolute positions are rounded, so nothing drifts."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from smafc.score.parts import Note, Part, Program, Setting
from smafc.score.time import QUARTER, Time, nearest
from smafc.source.diagnostics import Report

MERGED = -1
Clock = Callable[[Time], int]
Release = Callable[[Note, int], int]  # the tick at which a note ends, given the one it starts at


def musical_time(division: int) -> Clock:
    return lambda time: nearest(time * division, QUARTER)


def in_ticks(
    parts: list[Part],
    clock: Clock,
    tick: int = 1,
    release: Release | None = None,
    as_written: bool = False,
) -> list[Part]:
    """Copies of the parts with their times rounded. A note that has any length lasts a tick.

    With `as_written`, the song has chosen its ticks itself, and nothing is moved off its own.
    """

    def note(old: Note) -> Note:
        start = end = clock(old.time)
        if old.end > old.time:
            end = release(old, start) if release else max(clock(old.end), start + tick)
        return Note(start, end, old.key, old.velocity, old.at, old.sound)

    def setting(old: Setting, channel: int) -> Setting:
        time = clock(old.time)
        if isinstance(old, Program) and old.time and not as_written:
            # Rounding must not bring a change of instrument onto the note before it.
            times = onsets(channel)
            after = bisect_left(times, old.time)
            if [clock(t) == time for t in times[max(after - 1, 0) : after + 1]] in (
                [True],
                [True, False],
            ) and after:
                time += tick
        return old._replace(time=time)

    @cache
    def onsets(channel: int) -> list[Time]:
        return sorted(note.time for part in parts if part.channel == channel for note in part.notes)

    return [
        replace(
            part,
            notes=[note(old) for old in part.notes],
            settings=sorted(
                (setting(old, part.channel) for old in part.settings), key=lambda s: s.time
            ),
        )
        for part in parts
    ]


def separate_keys(
    parts: list[Part], report: Report, exact: Iterable[Part], track_each: bool = False
) -> None:
    """A key sounds once on a channel, and the end of one note would silence the other.

    So the later note strikes the key again, and holds it for as long as either would have.
    `exact` are the same parts before rounding, which tell a unison from a note that is too short.
    """
    channels: dict[int, list[tuple[Time, int, Note]]] = defaultdict(list)
    for number, (part, unrounded) in enumerate(zip(parts, exact, strict=True)):
        pairs = () if part.overlap else zip(unrounded.notes, part.notes, strict=True)
        channels[part.channel] += (
            (old.time, number, new) for old, new in pairs if new.end > new.time
        )
    for entries in channels.values():
        entries.sort(key=lambda entry: entry[0])
        sounding: dict[int, tuple[Time, int, Note]] = {}
        for entry in entries:
            time, number, note = entry
            earlier_time, earlier_number, earlier = sounding.get(note.key, entry)
            if earlier is not note and earlier.time == note.time:
                earlier.end, earlier.velocity = (
                    max(earlier.end, note.end),
                    max(earlier.velocity, note.velocity),
                )
                note.velocity = MERGED
                if earlier_time != time:
                    report.warning(
                        note.at,
                        "this note follows the same note too closely, and they sound as one",
                        once="too close",
                    )
                continue
            if earlier is not note and earlier.end >= note.time:
                note.end, earlier.end = max(note.end, earlier.end), note.time
                # Players take simultaneous events track by track, so the release must come first.
                earlier.end -= (
                    track_each and earlier_number > number and earlier.end - earlier.time > 1
                )
            sounding[note.key] = entry
    for part in parts:
        part.notes = [note for note in part.notes if note.velocity != MERGED]
