"""The events of one Handy Phone Standard channel."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import partial

from smafc.formats.smaf import handy_events
from smafc.formats.smaf.handy_events import BANK, LOWEST_C, MAX_SHIFT, PROGRAM, SHIFT
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.handy_voices import Place
from smafc.formats.smaf.write.sequence import Event
from smafc.lower.build import Build, Field
from smafc.lower.lanes import Lane, Patch
from smafc.lower.timeline import Course, Jumps, TimedControl, TimedNote, Timeline
from smafc.optimize.coding import Coding
from smafc.score import parts
from smafc.score.sounds import Drum

CHANNELS_IN_TRACK = 4
OCTAVES = 4  # that a note can name; a shift moves them
SHIFTS = sorted(range(-MAX_SHIFT, MAX_SHIFT + 1), key=abs)
DOWNWARD = 0x80  # the sign of a shift
# The softest note still sounds, a little louder than it should.
LEVEL = Field("velocity times expression", 0, 127, step=127, slack=127)

Controls = dict[int, int]  # the value of each controller


def octave_shifts(keys: list[int]) -> list[int]:
    """The shift for each key, with the fewest changes: always take the one that lasts longest."""
    octaves = [(key - LOWEST_C - 1) // 12 for key in keys]
    shifts = [0] * _reach(octaves, 0, shift=0)  # A channel starts unshifted, which costs nothing.
    while len(shifts) < len(keys):
        reach = partial(_reach, octaves, len(shifts))
        shift = max(SHIFTS, key=reach)
        shifts += [shift] * (reach(shift) - len(shifts))
    return shifts


def _reach(octaves: list[int], start: int, shift: int) -> int:
    """The index of the first note from `start` on that the shift cannot play."""
    for index in range(start, len(octaves)):
        if not 0 <= octaves[index] - shift < OCTAVES:
            return index
    return len(octaves)


class _ChannelWriter:
    """Remembers what has been sent on a channel, so that only changes are."""

    def __init__(self, channel: int, short_forms: bool, build: Build) -> None:
        self.build = build
        self.channel = channel
        self.short_forms = short_forms
        self.events: list[Event] = []
        self.controls = dict(parts.DEFAULTS)
        self.bank = 0
        self.program: int | None = None
        self.shift = 0
        self.control_courses = {number: Course([], [v]) for number, v in self.controls.items()}
        self.setting_courses = {kind: Course([], [0]) for kind in (BANK, PROGRAM, SHIFT)}

    def _setting(self, ms: int, kind: int, value: int) -> Event:
        return Event(ms, handy_events.setting(self.channel, kind, value))

    def _control(self, ms: int, number: int, value: int) -> Event:
        return Event(ms, handy_events.control(self.channel, number, value, self.short_forms))

    def _send(self, ms: int, kind: int, value: int) -> None:
        self.events.append(self._setting(ms, kind, value))
        self.setting_courses[kind].add(ms, value)

    def follow(self, ms: int, controls: Controls, note: TimedNote) -> None:
        # Velocity and expression both act by their square, so they simply multiply.
        level = self.build.fit(controls[parts.EXPRESSION] * note.velocity, LEVEL, note.at)
        wanted = controls | {parts.EXPRESSION: level}
        for number, value in wanted.items():
            if self.controls[number] != value:
                self.events.append(self._control(ms, number, value))
                self.control_courses[number].add(ms, value)
        self.controls = wanted

    def select(self, ms: int, bank: int, program: int) -> None:
        if bank != self.bank:
            self._send(ms, BANK, bank)
        if bank != self.bank or program != self.program:
            self._send(ms, PROGRAM, program)
        self.bank, self.program = bank, program

    def play(self, ms: int, key: int, shift: int, gate: int) -> None:
        if shift != self.shift:
            self._send(ms, SHIFT, shift if shift >= 0 else DOWNWARD | -shift)
            self.shift = shift
        octave, semitone = divmod(key - LOWEST_C - 1 - 12 * shift, 12)
        self.events.append(Event(ms, bytes([self.channel << 6 | octave << 4 | semitone + 1]), gate))

    def restated(self, onsets: list[int], owed_defaults: set[int], jumps: Jumps) -> Iterator[Event]:
        """What has to be sent again where a player may arrive with something else."""
        settings = self.setting_courses
        for entry, onset in jumps.first_notes(onsets):
            for number, course in self.control_courses.items():
                value = course.before(entry)
                is_owed = value != parts.DEFAULTS[number] or number in owed_defaults
                if is_owed and course.is_stale(entry, onset, jumps):
                    yield self._control(entry, number, value)
            stale = {kind for kind in settings if settings[kind].is_stale(entry, onset, jumps)}
            if BANK in stale and not settings[PROGRAM].is_set(entry, onset):
                stale.add(PROGRAM)  # It puts the bank into effect.
            for kind, course in settings.items():
                if kind in stale:
                    yield self._setting(entry, kind, course.before(entry))


def lane_events(
    lane: Lane,
    places: dict[Patch, Place],
    controls: dict[int, list[TimedControl]],
    coding: Coding,
    timeline: Timeline,
    build: Build,
) -> list[Event]:
    """`controls` are those of each channel of the score."""
    writer = _ChannelWriter(lane.number % CHANNELS_IN_TRACK, coding.short_forms, build)
    keys = [_pitch(patched.note) for patched in lane.notes]
    if coding.lasting_shifts:
        shifts = octave_shifts(keys)
    else:
        shifts = [shift for key in keys for shift in octave_shifts([key])]
    channels = {patched.part.channel for patched in lane.notes}
    histories = {channel: _history(controls[channel]) for channel in channels}
    starts = [*(patched.note.tick for patched in lane.notes), timeline.end]
    for index, (note, part, patch) in enumerate(lane.notes):
        ticks, states = histories[part.channel]
        # A part's own channel follows its controls from the start; one that it borrows, from now.
        since = 0 if index == 0 and lane.number == part.channel else note.tick
        first = bisect_right(ticks, since) - 1
        beyond = max(bisect_left(ticks, starts[index + 1]), first + 1)
        for change in range(first, beyond):
            writer.follow(max(ticks[change], since), states[change], note)
        writer.select(note.tick, *places[patch])
        gate = handy_sequence.gate(note, note.end, timeline.gate_base, build)
        writer.play(note.tick, keys[index], shifts[index], gate)
    owed = _owed_defaults([controls[channel] for channel in channels])
    return [*writer.restated(starts[:-1], owed, timeline.jumps(build.score)), *writer.events]


def _owed_defaults(channels: list[list[TimedControl]]) -> set[int]:
    """The controllers that a loop must find at their defaults. `channels` share one lane.

    Any other keeps what the song left in it, as on every target. Expression holds the velocity.
    """
    if len(channels) != 1:
        return set(parts.DEFAULTS)
    asked = {c.number for c in channels[0] if c.value == parts.DEFAULTS[c.number]}
    return asked | {parts.EXPRESSION}


def _pitch(note: TimedNote) -> int:
    return note.sound.pitch if isinstance(note.sound, Drum) else note.key


def _history(controls: list[TimedControl]) -> tuple[list[int], list[Controls]]:
    """The times at which a channel's controls change, and all their values from each on."""
    state = dict(parts.DEFAULTS)
    states = {0: state}
    for control in controls:
        state = state | {control.number: control.value}
        states[control.tick] = state
    return list(states), list(states.values())
