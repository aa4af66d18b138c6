"""Keeps of one channel's controllers only what changes something in the MA-3.

A player may loop, or play a phrase alone. It then arrives with the controllers as it left them, or
as they are after a reset, and what is kept must do the same as the whole in each case.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import inf
from operator import attrgetter

from smafc.lower.timeline import Course, Jumps
from smafc.optimize import chip
from smafc.score import parts
from smafc.score.parts import BEND, EXPRESSION, RESET_CONTROLLERS, VOLUME
from smafc.source.tuples import NamedTuple

BEND_RANGE = parts.DATA  # A phone's file has no other parameter.
SELECTORS = (parts.RPN, parts.RPN_FINE)
DEFAULTS = parts.DEFAULTS | {BEND: parts.BEND_CENTER >> 7, BEND_RANGE: 2}
RESET = (parts.MODULATION, EXPRESSION, parts.SUSTAIN, BEND)  # by Reset All Controllers
# Only the last value of a tick counts. Sustain is not so: off and on at once is a new pedal.
LEVELS = (parts.MODULATION, VOLUME, parts.PAN, EXPRESSION, BEND)
NUMBERS = frozenset({*DEFAULTS, *SELECTORS, RESET_CONTROLLERS})  # those that are looked at
ALL_DIFFERENT: chip.Table = [(value,) for value in chip.VALUES]


class Change(NamedTuple):
    """A controller's new value. That of a bend is its high seven bits."""

    ms: int
    number: int
    value: int
    place: int  # among all the events of the sequence


Courses = dict[int, Course]  # by controller
Tables = dict[int, chip.Table]


def needed_changes(
    changes: list[Change], onsets: list[int], jumps: Jumps
) -> tuple[list[Change], Tables]:
    """Those that must stay, and the values that may stand in for theirs on this channel.

    `onsets` are the times of its notes. Both lists are in order of time.
    """
    if not onsets:
        return [], {}
    courses = _courses(changes)
    is_inherited = any(_is_inherited(courses[n], onsets, jumps) for n in (VOLUME, EXPRESSION))
    if courses[EXPRESSION].ticks and not is_inherited:
        changes = _as_volume(changes)
        courses = _courses(changes)
    tables = dict.fromkeys(DEFAULTS, ALL_DIFFERENT) | chip.CONTROLLERS | _levels(courses, jumps)
    kept = _effective(_last_of_each_tick(changes), courses, tables, onsets[0], jumps)
    if all(change.number != BEND_RANGE for change in kept):
        kept = [change for change in kept if change.number not in SELECTORS]
    return kept, tables


def _courses(changes: list[Change]) -> Courses:
    courses = {number: Course([], [default]) for number, default in DEFAULTS.items()}
    for ms, number, value, _ in changes:
        if number in courses:
            courses[number].add(ms, value)
        elif number == RESET_CONTROLLERS:
            for each in RESET:
                courses[each].add(ms, DEFAULTS[each])
    return courses


def _is_inherited(course: Course, onsets: list[int], jumps: Jumps) -> bool:
    """Whether a note may sound with a value that depends on where the player came from."""
    for entry in jumps.entries:
        following = bisect_left(onsets, entry)
        is_heard = following < len(onsets) and not course.is_set(entry, onsets[following])
        if is_heard and len(course.on_arrival(entry, jumps)) > 1:
            return True
    return False


def _as_volume(changes: list[Change]) -> list[Change]:
    """The chip has one level for volume and expression, and volume alone can give any."""
    volume, expression = DEFAULTS[VOLUME], DEFAULTS[EXPRESSION]
    merged = []
    for change in changes:
        ms, number, value, place = change
        if number == VOLUME:
            volume = value
        elif number == EXPRESSION:
            expression = value
        elif number == RESET_CONTROLLERS:
            expression = DEFAULTS[EXPRESSION]
            merged.append(change)
        else:
            merged.append(change)
            continue
        level = chip.channel_level(volume, expression)
        merged.append(Change(ms, VOLUME, chip.VOLUME_FOR[level], place))
    return merged


def _levels(courses: Courses, jumps: Jumps) -> Tables:
    """The busier of volume and expression may take any value that gives the same level.

    The other then may not, since their errors would add up.
    """
    other, busier = sorted((EXPRESSION, VOLUME), key=lambda n: len(set(courses[n].values)))
    default, *written = courses[other].values
    others = set(written)
    if not courses[other].is_set(0, 0) or jumps.entries != [0]:
        others.add(default)
    return {busier: chip.level_table(frozenset(others))}


def _last_of_each_tick(changes: list[Change]) -> list[Change]:
    following = dict.fromkeys(LEVELS, inf)  # when each is next set
    kept = []
    for change in reversed(changes):
        if change.number in following:
            if following[change.number] == change.ms:
                continue
            following[change.number] = change.ms
        kept.append(change)
    return kept[::-1]


def _effective(
    changes: list[Change], courses: Courses, tables: Tables, first_onset: int, jumps: Jumps
) -> list[Change]:
    """Without those that give the chip what it is sure to have."""
    after_reset = {number: tables[number][DEFAULTS[number]] for number in RESET}
    # What a reset does to the bend range or to a sounding note is not known.
    has_usual_range = set(courses[BEND_RANGE].values) == {DEFAULTS[BEND_RANGE]}
    kept = []
    for entry, stretch in jumps.stretches(changes, attrgetter("ms")):
        known = _known_on_arrival(entry, courses, tables, jumps)
        for index, change in enumerate(stretch):
            ms, number, value, _ = change
            if number in tables:
                if known.get(number) == tables[number][value]:
                    continue
                known[number] = tables[number][value]
                if number == BEND_RANGE:  # It may take a bend to put it into effect.
                    known.pop(BEND, None)
            elif number == RESET_CONTROLLERS:
                altered = {n for n in RESET if known.get(n) != after_reset[n]}
                if not has_usual_range:
                    altered.add(BEND_RANGE)
                if ms <= first_onset and altered <= _set_at_once(stretch, index):
                    continue
                known |= after_reset
                if not has_usual_range:
                    known.pop(BEND_RANGE, None)
            kept.append(change)
    return kept


def _set_at_once(changes: list[Change], index: int) -> set[int]:
    """The controllers that are set after a change, in its tick. A new pedal does not count."""
    end = bisect_right(changes, changes[index].ms, key=attrgetter("ms"))
    return {change.number for change in changes[index + 1 : end]} - {parts.SUSTAIN}


def _known_on_arrival(
    entry: int, courses: Courses, tables: Tables, jumps: Jumps
) -> dict[int, chip.Equals]:
    known = {}
    for number, course in courses.items():
        possible = {tables[number][value] for value in course.on_arrival(entry, jumps)}
        if len(possible) == 1:
            known[number] = possible.pop()
    return known
