"""Settles what depends on the whole song's tempo and bars: ramps, swing, gates and shifts."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from operator import attrgetter
from typing import Any

from smafc.evaluate.handlers import LATE
from smafc.evaluate.state import Environment, EventTiming, NoteTiming, Ramp, Swing
from smafc.evaluate.statements.conductor import microseconds
from smafc.evaluate.step_limit import RAMP_EVENT_STEPS
from smafc.evaluate.values import Span
from smafc.score.limits import limit_passed
from smafc.score.marks import Key, Point
from smafc.score.parts import Control
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.time import DEFAULT_TEMPO, WHOLE, Meter, Tempo, Time, divide, last_at_each_time
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

CONTROL_STEP = WHOLE // 64
TEMPO_STEP = WHOLE // 32
by_time = attrgetter("time")


def settle_conductor(env: Environment) -> None:
    """After this the score's bars and tempo map may be used."""
    score = env.score
    score.meters = last_at_each_time([Meter(0, 4, 4, score.at), *score.meters])
    _expand_ramps(env, score.tempos)
    score.tempos = last_at_each_time([Tempo(0, DEFAULT_TEMPO, score.at), *score.tempos])
    if env.pending.marked and env.pending.marked.fermatas:
        LATE["hold_fermatas"](score, env.pending.marked.fermatas)


def check_length(score: Score) -> None:
    if message := limit_passed(score):
        raise Fault(score.at, message)


def check_pickup(score: Score, at: Position, report: Report) -> None:
    if score.pickup > score.meters[0].bar_length:
        report.error(at, "this pickup is longer than a whole bar", "pickup 4 is one quarter note")


def check_meters(score: Score, report: Report) -> None:
    for meter in score.meters[1:]:
        before = score.bars.at(meter.time - Fraction(1, 2))
        full_length = before.meter.bar_length if before.number else score.pickup
        if before.end - before.start != full_length:
            message = f"the time changes in the middle of {before}"
            report.error(meter.at, message, "put it just after a bar line")
            return


def settle_events(env: Environment) -> None:
    """Move notes and events off their written times, and put them in order."""
    score = env.score
    if env.pending.sweeps:
        LATE["give_sweeps_to_notes"](env)
    if env.pending.marked:
        LATE["play_marks"](env, env.pending.marked)
    for note_timing in env.pending.note_timings:
        with env.report.catching():
            _move_note(note_timing, score)
    for event_timing in env.pending.event_timings:
        with env.report.catching():
            _move_event(event_timing, score)
    timed: list[list[Any]] = [score.marks, score.tempos, *(part.settings for part in score.parts)]
    ends = (note.end for part in score.parts for note in part.notes)
    score.length = max(
        score.length, max(ends, default=0), *(e.time for events in timed for e in events)
    )
    check_length(score)
    for part in score.parts:
        _expand_ramps(env, part.settings)
        part.notes.sort(key=by_time)
        part.settings.sort(key=by_time)
    keys = last_at_each_time(score.marks_of(Key))
    score.marks = sorted([*keys, *(m for m in score.marks if not isinstance(m, Key))], key=by_time)
    _check_points(score, env.report)


def swung_span(timing: NoteTiming, score: Score) -> tuple[Time, Time]:
    """The note's start and length."""
    note = timing.note
    start = swung(note.time, timing.swing, score)
    length = swung(note.end, timing.end_swing, score) - start
    if length <= 0:
        length = note.end - note.time
    return start, length


def _move_note(timing: NoteTiming, score: Score) -> None:
    note = timing.note
    start, length = swung_span(timing, score)
    note.time = shifted(start, timing.shift, score, note.at)
    if timing.hold:
        note.end = timing.hold.after(note.time, score)
    else:
        note.end = timing.gate.end(note.time, length, score)


def _move_event(timing: EventTiming, score: Score) -> None:
    event = timing.events[timing.index]
    # A pickup may start off the beat, but the song's first key holds from its very start.
    swing = None if isinstance(event, Key) and event.time == 0 else timing.swing
    time = shifted(swung(event.time, swing, score), timing.shift, score, event.at)
    timing.events[timing.index] = event._replace(time=time)


def _check_points(score: Score, report: Report) -> None:
    found: dict[str, Point] = {}
    for point in score.marks_of(Point):
        if found.setdefault(point.kind, point).time != point.time:
            hint = "it must stand in music that plays only once"
            report.error(point.at, f"the song has more than one {point.kind} point", hint)
    start, stop = found.get("start"), found.get("stop")
    begins = start.time if start else 0
    ends = stop.time if stop else score.length
    if (last := stop or start) and begins >= ends:
        report.error(last.at, "nothing plays between the start and the stop")


def swung(time: Time, swing: Swing | None, score: Score) -> Time:
    if not swing:
        return time
    bar = score.bars.at(time)
    # A pickup is the end of a bar, so its pairs are counted from there.
    downbeat = bar.start if bar.number else bar.end
    into = (time - downbeat) % swing.pair
    pair_start, half = time - into, divide(swing.pair, 2)
    if pair_start + swing.pair > bar.end:
        return time
    if into <= half:
        return divide(pair_start + 2 * into * swing.first, 1)
    return divide(pair_start + swing.pair - 2 * (swing.pair - into) * (1 - swing.first), 1)


def shifted(time: Time, shift: Span | None, score: Score, at: Position) -> Time:
    if shift and (time := shift.after(time, score)) < 0:
        raise Fault(at, "this is shifted to before the start of the song")
    return max(time, 0)


@record
class _TimedRamp:
    """A ramp whose times are known."""

    ramp: Ramp
    first: Control | Tempo  # the event that it starts from
    end: Time
    cut_off: Time  # by the next setting of the same thing, or by the end of the song

    @property
    def step(self) -> int:
        return TEMPO_STEP if isinstance(self.first, Tempo) else CONTROL_STEP

    @property
    def count(self) -> int:
        """Of steps, rounded up."""
        return -((self.first.time - min(self.end, self.cut_off)) // self.step)

    def events(self) -> Iterator[Control | Tempo]:
        first, ramp, step = self.first, self.ramp, self.step
        previous = ramp.begin
        for number in range(1, self.count + 1):
            time = min(first.time + number * step, self.end)
            if time >= self.cut_off:
                return
            progress = Fraction(time - first.time, self.end - first.time)
            value = ramp.begin + (ramp.end - ramp.begin) * progress
            if isinstance(first, Tempo):
                yield first._replace(time=time, microseconds=microseconds(value))
            elif round(value) != previous:
                previous = round(value)
                yield first._replace(time=time, value=previous)


def _expand_ramps(env: Environment, events: list[Any]) -> None:
    """Add the steps of the ramps that start from these events."""
    ramps = [ramp for ramp in env.pending.ramps if ramp.events is events]
    if not ramps:
        return
    settings: dict[object, list[tuple[Time, int]]] = defaultdict(list)  # times and indexes
    for index, event in enumerate(events):
        settings[_what_it_sets(event)].append((event.time, index))
    for alike in settings.values():
        alike.sort()
    timed = []  # All are paid for before any is expanded.
    for ramp in ramps:
        first = events[ramp.index]
        alike = settings[_what_it_sets(first)]
        following = bisect_left(alike, (first.time, ramp.index + 1))
        cut_off = env.score.length
        if following < len(alike):
            cut_off, _ = alike[following]
        timed.append(_TimedRamp(ramp, first, ramp.span.after(first.time, env.score), cut_off))
        env.steps.spend(RAMP_EVENT_STEPS * timed[-1].count, first.at)
    for timed_ramp in timed:
        events.extend(timed_ramp.events())


def _what_it_sets(event: object) -> object:
    return event.number if isinstance(event, Control) else type(event)
