"""SMAF counts in real time. This chooses its tick, and rounds a score to it."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from smafc.lower import optimise
from smafc.lower.build import EXACT_MS, Build
from smafc.lower.devices import Device
from smafc.lower.ticks import Clock, in_ticks, separate_keys
from smafc.score.marks import Point
from smafc.score.parts import Note, Part
from smafc.score.song import Score
from smafc.score.time import MILLISECOND, Time, millisecond_clock, nearest

USUAL_MS = 4
LONGEST_HANDY_GATE = 16511


class Timed(NamedTuple):
    """A score in milliseconds, on the grid of its time bases."""

    parts: list[Part]
    clock: Clock
    base: int
    gate_base: int
    start: int
    stop: int
    end: int


def section_clock(score: Score, base: int) -> Clock:
    """Rounds from each section's start, so that a section is the same each time it plays."""
    plain, exact = millisecond_clock(score.tempo_map, base), score.tempo_map.clock
    starts = sorted({0, score.length, *(time for s in score.sections for time in (s.time, s.end))})

    def clock(time: Time) -> int:
        i = bisect_right(starts, time) - 1
        ms = plain(starts[i]) + nearest(exact(time) - exact(starts[i]), base * MILLISECOND) * base
        return min([ms, *map(plain, starts[i + 1 : i + 2])])

    return clock


def choose_time_base(build: Build, device: Device) -> int:
    """The longest that keeps every event within the tolerance, since small numbers are short."""
    score, asked = build.score, build.score.smaf.time_base
    if asked and asked not in device.time_bases and score.smaf.at:
        build.lost(score.smaf.at, f"a time base of {asked} ms", "target smaf can")
    if asked in device.time_bases and build.tolerance <= EXACT_MS:
        return asked
    # Rounding to this one is within the tolerance whatever the times are.
    safe = max(
        base
        for base in device.time_bases
        if base <= max(2 * build.tolerance, min(device.time_bases))
    )
    safe = max(safe, asked if asked in device.time_bases else 0)
    clock, notes = score.tempo_map.clock, [note for part in score.parts for note in part.notes]
    longest_gate = LONGEST_HANDY_GATE * safe * MILLISECOND
    if "time_base" not in build.passes and not (
        device.handy and any(clock(n.end) - clock(n.time) >= longest_gate for n in notes)
    ):
        return safe
    times = {score.length, *(point.time for point in score.marks_of(Point))}
    times.update(
        [n.time for n in notes],
        [n.end for n in notes],
        (s.time for part in score.parts for s in part.settings),
    )
    slack = round(build.tolerance * MILLISECOND)
    shortest = min({n.end - n.time for n in notes}, default=score.length) * min(
        t.microseconds for t in score.tempos
    )
    for base in sorted((base for base in device.time_bases if base > safe), reverse=True):
        unit = base * MILLISECOND
        if shortest >= unit - slack and all(
            (clock(time) + slack) % unit <= 2 * slack for time in times
        ):
            return base
    return safe


def in_milliseconds(
    parts: list[Part], base: int, device: Device, build: Build, as_sections: bool = False
) -> Timed:
    score, gate_base = build.score, build.score.smaf.gate_base or base
    phase = score.smaf.phase * (base == score.smaf.time_base)
    clock = (
        section_clock(score, base)
        if as_sections
        else millisecond_clock(score.tempo_map, base, phase)
    )
    if gate_base != base and device.phone and score.smaf.at:
        build.lost(score.smaf.at, "a gate base of its own", "target smaf can")
        gate_base = base

    def release(note: Note, start: int) -> int:
        sounding = score.tempo_map.clock(note.end) - start * MILLISECOND
        return start + max(nearest(sounding, gate_base * MILLISECOND), 1) * gate_base

    timed = in_ticks(
        parts, clock, base, None if gate_base == base else release, bool(score.smaf.time_base)
    )
    # Only Huffman coding gains by it, and a song that names its ticks means them as they are.
    if (
        {"gate_rounding", "huffman"} <= build.passes
        and device.huffman
        and not (device.handy or score.smaf.time_base or score.smaf.gate_base or as_sections)
    ):
        optimise.gate_rounding(parts, timed, base, clock(score.length), device, build)
    separate_keys(timed, build.report, parts)
    optimise.tidy_settings(timed, device, build)
    last = max([0, *(max([note.end for note in part.notes]) for part in timed if part.notes)])
    last = max([last, *(part.notes[-1].time + 1 for part in timed if part.notes)])
    last = max([last, *(part.settings[-1].time for part in timed if part.settings)])
    end = max(clock(score.length), int(last + -last % base))
    points = {point.kind: clock(point.time) for point in score.marks_of(Point)}
    stop = points.get("stop", end)
    for part in timed if stop < end else []:
        for note in part.notes:
            if note.time < stop < note.end:
                note.end = stop
    return Timed(timed, clock, base, gate_base, points.get("start", 0), stop, end)
