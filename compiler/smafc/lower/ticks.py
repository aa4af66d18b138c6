"""Exact time to ticks. Only absolute positions are rounded, so nothing drifts."""

from __future__ import annotations

from bisect import bisect_left
from functools import cache
from operator import attrgetter
from typing import assert_never

from smafc.lower.timeline import (
    Clock,
    TimedControl,
    TimedExclusive,
    TimedNote,
    TimedPart,
    TimedProgram,
    TimedSetting,
)
from smafc.score.parts import Control, Exclusive, Part, Program, Setting
from smafc.score.time import QUARTER, Time


def quarter_note_clock(division: int) -> Clock:
    """Counts `division` ticks to a quarter note."""
    return lambda time: (2 * time * division + QUARTER) // (2 * QUARTER)


def in_ticks(
    parts: list[Part], clock: Clock, step: int = 1, as_written: bool = False
) -> list[TimedPart]:
    """The parts with their times rounded to the clock, whose ticks are `step` apart.

    With `as_written`, the song has chosen its ticks itself, and nothing is moved off its own.
    """
    # Parts share most of their times, and a note mostly starts where another ends.
    notes = [note for part in parts for note in part.notes]
    times = {note.time for note in notes} | {note.end for note in notes}
    ticks = {time: clock(time) for time in times}

    @cache
    def onsets(channel: int) -> list[Time]:
        return sorted(note.time for part in parts if part.channel == channel for note in part.notes)

    def timed_setting(setting: Setting, channel: int) -> TimedSetting:
        tick = clock(setting.time)
        is_movable = isinstance(setting, Program) and setting.time > 0 and not as_written
        if is_movable and _catches_earlier_note(setting.time, onsets(channel), clock):
            tick += step
        return _at_tick(setting, tick)

    timed = []
    for part in parts:
        settings = [timed_setting(setting, part.channel) for setting in part.settings]
        settings.sort(key=attrgetter("tick"))
        timed.append(TimedPart(part, part.channel, part.drums, _notes(part, ticks, step), settings))
    return timed


def _notes(part: Part, ticks: dict[Time, int], step: int) -> list[TimedNote]:
    """A note that has any length lasts at least a step."""
    notes = [TimedNote(ticks[note.time], ticks[note.end], note) for note in part.notes]
    for note in notes:
        if note.end == note.tick and note.written.end > note.written.time:
            note.end += step
    return notes


def _catches_earlier_note(time: Time, onsets: list[Time], clock: Clock) -> bool:
    """Whether rounding would bring a change of instrument onto the note before it.

    If the note after it shares that tick too, the change has to stay.
    """
    tick = clock(time)
    following = bisect_left(onsets, time)
    if following == 0 or clock(onsets[following - 1]) != tick:
        return False
    return following == len(onsets) or clock(onsets[following]) != tick


def _at_tick(setting: Setting, tick: int) -> TimedSetting:
    match setting:
        case Control():
            return TimedControl(tick, setting.number, setting.value, setting.at)
        case Program():
            return TimedProgram(tick, setting.number, setting.at, setting.voice)
        case Exclusive():
            return TimedExclusive(tick, setting.data, setting.at)
        case _:
            assert_never(setting)
