"""Settles what depends on the whole song's tempo and bars: ramps, swing, gates and shifts."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from operator import attrgetter
from typing import Any

from smafc.evaluate.state import Draft, Ramp, Swing
from smafc.evaluate.statements.conductor import microseconds
from smafc.evaluate.step_limit import RAMP_STEP, spend
from smafc.evaluate.values import Span
from smafc.score.limits import limit_passed
from smafc.score.marks import Key, Point
from smafc.score.parts import Control
from smafc.score.song import Score
from smafc.score.time import DEFAULT_TEMPO, WHOLE, Meter, Tempo, Time, divide, last_at_each_time
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

CONTROL_STEP = WHOLE // 64
TEMPO_STEP = WHOLE // 32
by_time = attrgetter("time")


def settle_conductor(draft: Draft) -> None:
    """After this the score's bars and tempo map may be used."""
    score = draft.score
    score.meters = last_at_each_time([Meter(0, 4, 4, score.at), *score.meters])
    _expand_ramps(draft, [ramp for ramp in draft.ramps if ramp.events is score.tempos])
    score.tempos = last_at_each_time([Tempo(0, DEFAULT_TEMPO, score.at), *score.tempos])


def check_length(score: Score) -> None:
    if message := limit_passed(score):
        raise Fault(score.at, message)


def check_pickup(draft: Draft) -> None:
    if draft.pickup_at and draft.score.pickup > draft.score.meters[0].bar_length:
        draft.report.error(
            draft.pickup_at,
            "this pickup is longer than a whole bar",
            "pickup 4 is one quarter note",
        )


def check_meters(score: Score, report: Report) -> None:
    for meter in score.meters[1:]:
        before = score.bars.at(meter.time - Fraction(1, 2))
        if before.end - before.start != (
            before.meter.bar_length if before.number else score.pickup
        ):
            report.error(
                meter.at,
                f"the time changes in the middle of {before}",
                "put it just after a bar line",
            )
            return


def settle_events(draft: Draft) -> None:
    score = draft.score
    for feel in draft.feels:
        note, written = feel.note, feel.note.end - feel.note.time
        with draft.report.catching():
            start, end = (
                _swung(note.time, feel.swing, score),
                _swung(note.end, feel.end_swing, score),
            )
            note.time = _shifted(start, feel.shift, score, note.at)
            if feel.hold:
                note.end = feel.hold.after(note.time, score)
            else:
                note.end = feel.gate.end(note.time, end - start if end > start else written, score)
    for events, number, swing, shift in draft.moves:
        event = events[number]
        with draft.report.catching():
            time = _shifted(_swung(event.time, swing, score), shift, score, event.at)
            events[number] = event._replace(time=time)
    timed: list[list[Any]] = [score.marks, score.tempos, *(part.settings for part in score.parts)]
    ends = (note.end for part in score.parts for note in part.notes)
    score.length = max(
        score.length, max(ends, default=0), *(e.time for events in timed for e in events)
    )
    check_length(score)
    for part in score.parts:
        _expand_ramps(draft, [ramp for ramp in draft.ramps if ramp.events is part.settings])
        part.notes.sort(key=by_time)
        part.settings.sort(key=by_time)
    keys = last_at_each_time(score.marks_of(Key))
    score.marks = sorted([*keys, *(m for m in score.marks if not isinstance(m, Key))], key=by_time)
    _check_points(score, draft.report)


def _check_points(score: Score, report: Report) -> None:
    found: dict[str, Point] = {}
    for point in score.marks_of(Point):
        if found.setdefault(point.kind, point).time != point.time:
            report.error(
                point.at,
                f"the song has more than one {point.kind} point",
                "it must stand in music that plays only once",
            )
    start = found["start"].time if "start" in found else 0
    if found and start >= (found["stop"].time if "stop" in found else score.length):
        report.error(
            found.get("stop", found.get("start", point)).at,
            "nothing plays between the start and the stop",
        )


def _swung(time: Time, swing: Swing | None, score: Score) -> Time:
    if not swing:
        return time
    bar = score.bars.at(time)
    # A pickup is the end of a bar, so its pairs are counted from there.
    into = (time - (bar.start if bar.number else bar.end)) % swing.pair
    pair_start, half = time - into, divide(swing.pair, 2)
    if pair_start + swing.pair > bar.end:
        return time
    if into <= half:
        return divide(pair_start + 2 * into * swing.first, 1)
    return divide(pair_start + swing.pair - 2 * (swing.pair - into) * (1 - swing.first), 1)


def _shifted(time: Time, shift: Span | None, score: Score, at: Position) -> Time:
    if shift and (time := shift.after(time, score)) < 0:
        raise Fault(at, "this is shifted to before the start of the song")
    return max(time, 0)


def _expand_ramps(draft: Draft, ramps: list[Ramp]) -> None:
    """The ramps share one list. Each gives way to the next setting of the same thing."""
    if not ramps:
        return
    events = ramps[0].events
    settings: dict[object, list[tuple[Time, int]]] = defaultdict(list)
    for number, event in sorted(enumerate(events), key=lambda pair: pair[1].time):
        settings[_what(event)].append((event.time, number))
    plans = []
    for ramp in ramps:
        first = events[ramp.number]
        alike = settings[_what(first)]
        following = alike[bisect_left(alike, (first.time, ramp.number + 1)) :][:1]
        until = following[0][0] if following else draft.score.length
        step = TEMPO_STEP if isinstance(first, Tempo) else CONTROL_STEP
        end = ramp.span.after(first.time, draft.score)
        count = -((first.time - min(end, until)) // step)
        spend(draft, RAMP_STEP * count, first.at)
        plans.append((ramp, first, end, until, step, count))
    for plan in plans:
        events.extend(_steps(*plan))


def _what(event: object) -> object:
    return event.number if isinstance(event, Control) else type(event)


def _steps(
    ramp: Ramp, first: Control | Tempo, end: Time, until: Time, step: int, count: int
) -> Iterator[Control | Tempo]:
    previous = ramp.begin
    for i in range(1, count + 1):
        time = min(first.time + i * step, end)
        if time >= until:
            return
        value = ramp.begin + (ramp.end - ramp.begin) * Fraction(time - first.time, end - first.time)
        if isinstance(first, Tempo):
            yield first._replace(time=time, microseconds=microseconds(value))
        elif round(value) != previous:
            yield first._replace(time=time, value=(previous := round(value)))
