"""Leaves out the controller values that nobody would hear."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from typing import TypeGuard

from smafc.lower.build import EXACT_MS, Build
from smafc.lower.devices import Device
from smafc.lower.timeline import Course, Jumps, TimedControl, TimedPart, TimedSetting, Timeline
from smafc.score import parts

# Each of these simply holds its last value. Sustain does not: off and on at once is a new pedal.
LEVELS = (parts.MODULATION, parts.VOLUME, parts.PAN, parts.EXPRESSION, parts.BEND)
RESET = parts.DEFAULTS.keys() - {parts.VOLUME, parts.PAN}  # by Reset All Controllers
RAMP_GAP_MS = 100  # Steps further apart than this are not a ramp.
BEND_STEP = 128  # A bend has 14 bits, and the others have 7.


def _sole_setters(timeline: Timeline) -> list[TimedPart]:
    """A channel has one state, so where two parts set it they are left alone."""
    setters = [part for part in timeline.parts if part.settings]
    sharing = Counter(part.channel for part in setters)
    return [part for part in setters if sharing[part.channel] == 1]


def _is_level(setting: TimedSetting) -> TypeGuard[TimedControl]:
    return isinstance(setting, TimedControl) and setting.number in LEVELS


def drop_overridden(timeline: Timeline, device: Device, build: Build) -> Timeline:
    """Of the values that one controller gets in one tick, only the last is heard."""
    for part in _sole_setters(timeline):
        last = {(level.tick, level.number): level for level in filter(_is_level, part.settings)}
        heard = set(last.values())
        part.settings = [s for s in part.settings if s in heard or not _is_level(s)]
    return timeline


def thin_ramps(timeline: Timeline, device: Device, build: Build) -> Timeline:
    """With a tolerance of n ms, a ramp may lag by n of its 127 steps. Its last value is kept."""
    if build.tolerance <= EXACT_MS:
        return timeline
    jumps = timeline.jumps(build.score)
    for part in _sole_setters(timeline):
        levels = list(filter(_is_level, part.settings))
        dropped: set[TimedControl] = set()
        for number in LEVELS:
            slack = build.tolerance * (BEND_STEP if number == parts.BEND else 1)
            own = [level for level in levels if level.number == number]
            for _, stretch in jumps.stretches(own, attrgetter("tick")):
                dropped |= _small_steps(stretch, slack)
        part.settings = [setting for setting in part.settings if setting not in dropped]
    return timeline


def _small_steps(steps: list[TimedControl], slack: float) -> set[TimedControl]:
    small = set()
    held = None
    for step, following in pairwise(steps):
        is_near = held is not None and abs(step.value - held) <= slack
        if is_near and following.tick - step.tick <= RAMP_GAP_MS:
            small.add(step)
        else:
            held = step.value
    return small


def drop_redundant(timeline: Timeline, device: Device, build: Build) -> Timeline:
    """A value that is in force already, wherever the player came from, is not sent again."""
    jumps = timeline.jumps(build.score)
    for part in _sole_setters(timeline):
        courses = _courses(part)
        kept: list[TimedSetting] = []
        for entry, stretch in jumps.stretches(part.settings, attrgetter("tick")):
            # Without a reset, a player that starts here may have any value.
            state = _known_on_arrival(entry, courses, jumps) if device.reset else {}
            kept += _changing(stretch, state)
        part.settings = kept
    return timeline


def _changing(settings: list[TimedSetting], state: dict[int, int]) -> Iterator[TimedSetting]:
    for setting in settings:
        if isinstance(setting, TimedControl) and setting.number in parts.DEFAULTS:
            if state.get(setting.number) == setting.value:
                continue
            state[setting.number] = setting.value
        elif isinstance(setting, TimedControl) and setting.number == parts.RESET_CONTROLLERS:
            state = {number: state[number] for number in state.keys() - RESET}
        yield setting


def _courses(part: TimedPart) -> dict[int, Course]:
    courses = {number: Course([], [default]) for number, default in parts.DEFAULTS.items()}
    for setting in part.settings:
        if isinstance(setting, TimedControl) and setting.number in courses:
            courses[setting.number].add(setting.tick, setting.value)
    return courses


def _known_on_arrival(entry: int, courses: dict[int, Course], jumps: Jumps) -> dict[int, int]:
    """The controllers that are sure to be at their defaults, which a reset leaves as they are."""
    return {
        number: default
        for number, default in parts.DEFAULTS.items()
        if courses[number].on_arrival(entry, jumps) == {default}
    }
