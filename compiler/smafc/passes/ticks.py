"""Exact time to ticks. Only absolute positions are rounded, so nothing drifts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from smafc.score.parts import Note, Part
from smafc.score.time import QUARTER, Time, nearest
from smafc.source.diagnostics import Report

Clock = Callable[[Time], int]
Release = Callable[[Note, int], int]  # the tick at which a note ends, given the one it starts at


def musical_time(division: int) -> Clock:
    return lambda time: nearest(time * division, QUARTER)


def in_ticks(parts: Iterable[Part], clock: Clock, release: Release | None = None) -> list[Part]:
    """Copies of the parts with their times in ticks. No note is shorter than a tick."""

    def note(old: Note) -> Note:
        start = clock(old.time)
        end = release(old, start) if release else max(clock(old.end), start + 1)
        return Note(start, end, old.key, old.velocity, old.at, old.sound)

    return [
        replace(
            part,
            notes=[note(old) for old in part.notes],
            settings=[old._replace(time=clock(old.time)) for old in part.settings],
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
        channels[part.channel] += (
            (old.time, number, new) for old, new in zip(unrounded.notes, part.notes, strict=True)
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
                note.velocity = 0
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
        part.notes = [note for note in part.notes if note.velocity]
