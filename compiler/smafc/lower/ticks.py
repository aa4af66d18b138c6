"""Exact time to ticks. Only absolute positions are rounded, so nothing drifts."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from smafc.score.parts import Note, Part, Program, Setting, overlaps
from smafc.score.record import replace
from smafc.score.time import QUARTER, Time
from smafc.source.diagnostics import Report

MERGED = -1
Clock = Callable[[Time], int]
Release = Callable[[Note, int], int]  # the tick at which a note ends, given the one it starts at


def musical_time(division: int) -> Clock:
    return lambda time: (2 * time * division + QUARTER) // (2 * QUARTER)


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

    # Parts share most of their times, and a note mostly starts where another ends.
    everyone = [note for part in parts for note in part.notes]
    ticks = {time: clock(time) for time in {n.time for n in everyone} | {n.end for n in everyone}}

    def notes(part: Part) -> list[Note]:
        found = [
            Note(ticks[n.time], ticks[n.end], n.key, n.velocity, n.at, n.sound) for n in part.notes
        ]
        for old, new in zip(part.notes, found, strict=True):
            if (release or new.end == new.time) and old.end > old.time:
                new.end = release(old, int(new.time)) if release else new.time + tick
        return found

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
            notes=notes(part),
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
        alone = sum(other.channel == part.channel for other in parts) == 1
        if part.overlap or (alone and not overlaps(part.notes)):
            continue
        pairs = zip(unrounded.notes, part.notes, strict=True)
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
    for part in (part for part in parts if part.channel in channels):
        part.notes = [note for note in part.notes if note.velocity != MERGED]
