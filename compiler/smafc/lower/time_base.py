"""SMAF counts in real time. This rounds a score to a grid of milliseconds."""

from __future__ import annotations

from bisect import bisect_right

from smafc.lower.build import EXACT_MS, Build
from smafc.lower.devices import SHORTEST_MS, Device
from smafc.lower.keys import separate_keys
from smafc.lower.ticks import in_ticks
from smafc.lower.timeline import Clock, Timeline
from smafc.score.marks import Point
from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.score.time import MILLISECOND, Time, divide, millisecond_clock, nearest

USUAL_MS = 4
LONGEST_HANDY_GATE = 16511  # ticks


def safe_time_base(build: Build, device: Device) -> int:
    """The song's own, or the longest that is within the tolerance whatever the times are."""
    options = build.score.smaf
    if is_fixed(build, device):
        return options.time_base
    longest = max(2 * build.tolerance, min(device.time_bases))
    safe = max(base for base in device.time_bases if base <= longest)
    if options.time_base in device.time_bases:
        return max(safe, options.time_base)
    if options.time_base and options.at:
        build.lost(options.at, f"a time base of {options.time_base} ms", "target smaf can")
    return safe


def is_fixed(build: Build, device: Device) -> bool:
    """Whether the song names a time base, and nothing allows another."""
    return build.score.smaf.time_base in device.time_bases and build.tolerance <= EXACT_MS


def longest_handy_note(score: Score, device: Device) -> Time:
    """In ms, of the notes whose gate has only two bytes: Handy Phone's and an audio track's."""
    if device.phone and not device.handy:
        return 0
    notes = [note for part in score.parts if device.handy or part.drums for note in part.notes]
    if not device.handy:
        notes = [n for n in notes if isinstance(n.sound, Sample) and n.sound.needs_audio_track]
    clock = score.tempo_map.clock
    return divide(max((clock(n.end) - clock(n.time) for n in notes), default=0), MILLISECOND)


def section_clock(score: Score, base: int) -> Clock:
    """Rounds from each section's start, so that a section is the same each time it plays."""
    plain = millisecond_clock(score.tempo_map, base)
    exact = score.tempo_map.clock
    edges = (time for section in score.sections for time in (section.time, section.end))
    starts = sorted({0, score.length, *edges})

    def clock(time: Time) -> int:
        index = bisect_right(starts, time) - 1
        start = starts[index]
        ms = plain(start) + nearest(exact(time) - exact(start), base * MILLISECOND) * base
        if index + 1 < len(starts):
            return min(ms, plain(starts[index + 1]))
        return ms

    return clock


def in_milliseconds(
    parts: list[Part], base: int, device: Device, build: Build, by_section: bool = False
) -> Timeline:
    """The timeline that the optimiser starts from. `settle` makes it ready to be written."""
    score, options = build.score, build.score.smaf
    if by_section:
        clock = section_clock(score, base)
    else:
        phase = options.phase if base == options.time_base else 0
        clock = millisecond_clock(score.tempo_map, base, phase)
    gate_base = options.gate_base or base
    if gate_base != base and device.phone and options.at:
        build.lost(options.at, "a gate base of its own", "target smaf can")
        gate_base = base
    timed = in_ticks(parts, clock, base, as_written=bool(options.time_base))
    timeline = Timeline(timed, clock, clock(score.length), base, gate_base, by_section)
    if gate_base != base:
        _count_gates(timeline, score)
    return timeline


def _count_gates(timeline: Timeline, score: Score) -> None:
    """Makes each note last a whole number of gate ticks."""
    for note in timeline.notes():
        if note.written.end > note.written.time:
            sounding = score.tempo_map.clock(note.written.end) - note.tick * MILLISECOND
            ticks = max(nearest(sounding, timeline.gate_base * MILLISECOND), 1)
            note.end = note.tick + ticks * timeline.gate_base


def settle(timeline: Timeline, build: Build) -> Timeline:
    """Parts the notes that share a key, and finds where the song starts, stops and ends."""
    separate_keys(timeline.parts, build.report)
    last = _last_tick(timeline)
    timeline.end = max(timeline.end, last + -last % timeline.time_base)
    points = {point.kind: timeline.clock(point.time) for point in build.score.marks_of(Point)}
    timeline.start = points.get("start", 0)
    timeline.stop = points.get("stop", timeline.end)
    if timeline.stop < timeline.end:
        for note in timeline.notes():
            if note.tick < timeline.stop < note.end:
                note.end = timeline.stop
    return timeline


def lengthen_if_too_short(timeline: Timeline, build: Build) -> None:
    """Adds the silence that a phone needs to take the song."""
    shortest = (SHORTEST_MS // timeline.time_base + 1) * timeline.time_base
    if timeline.stop - timeline.start > SHORTEST_MS or timeline.stop < timeline.end:
        return
    timeline.end = timeline.stop = timeline.start + shortest
    message = f"silence is added, because a phone refuses a song of {SHORTEST_MS} ms or less"
    build.report.note(build.score.at, message)


def _last_tick(timeline: Timeline) -> int:
    """Even a note of no length needs some time after its start."""
    last = 0
    for part in timeline.parts:
        if part.notes:
            last = max(last, part.notes[-1].tick + 1, max([note.end for note in part.notes]))
        if part.settings:
            last = max(last, part.settings[-1].tick)
    return last
