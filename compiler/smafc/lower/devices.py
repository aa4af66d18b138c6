"""A phone's limits, and the checks that say before it does that it will not play a song."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from operator import lt, sub
from typing import NamedTuple

from smafc.lower.build import Build
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.sounds import Sample
from smafc.score.time import Bar, Time
from smafc.source.diagnostics import Fault, listed
from smafc.source.library import table

SHORTEST_MS = 20
EVENT_BYTES = {Note: 6, Control: 3, Program: 2}  # as Yamaha's authoring tool counts them


class Device(NamedTuple):
    """An entry of stdlib/devices.yaml."""

    contents: Sequence[int]
    time_bases: Sequence[int]
    codings: Mapping[str, Sequence[int]]
    waves: int
    operators: int
    limits: Mapping[str, int]
    phone: bool = True
    handy: bool = False
    track: int = 0
    chip: int = 0
    reset: bool = False
    huffman: bool = False


def device_for(build: Build) -> Device:
    options, devices = build.score.smaf, table("devices")
    variants = [
        f"{build.target}-{options.fm_voices}",
        f"{build.target}-{options.format}",
        build.target,
    ]
    return Device(**next(devices[name] for name in variants if name in devices))


def bar_at(build: Build, ms: Time) -> Bar:
    """The margin undoes the rounding of a note on a bar line."""
    return build.score.bars.at(build.score.tempo_map.time(ms + 2))


def part_names(parts: Iterable[Part]) -> str:
    names = list(dict.fromkeys(part.name for part in parts))
    return f"part{'s' * (len(names) > 1)} {listed(names, 'and')}"


def most_at_once(notes: Iterable[Note], stop_above: int | None = None) -> tuple[int, Note | None]:
    """The most notes that sound together, and the note that makes them so many."""
    ends: list[Time] = []
    most, culprit = 0, None
    for note in sorted(notes, key=lambda note: note.time):
        while ends and ends[0] <= note.time:
            heappop(ends)
        heappush(ends, note.end)
        if len(ends) > most:
            most, culprit = len(ends), note
            if stop_above is not None and most > stop_above:
                break
    return most, culprit


def exceeds(notes: list[Note], limit: int) -> bool:
    """Whether more than so many ever sound together. It is quick, and names no culprit."""
    starts, ends = sorted([note.time for note in notes]), sorted([note.end for note in notes])
    return any(map(lt, starts[limit:], ends))


def check_music(parts: list[Part], length: int, device: Device, build: Build) -> None:
    """Times are in milliseconds."""
    if device.phone and length <= SHORTEST_MS:
        raise Fault(
            build.score.at,
            f"a phone refuses a song that plays for {SHORTEST_MS} ms or less",
            "add a rest",
        )
    seconds = device.limits.get("seconds")
    if seconds and length > seconds * 1000:
        late = next(
            (n.at for part in parts for n in part.notes if n.end > seconds * 1000), build.score.at
        )
        build.report.warning(
            late,
            f"the song lasts {length // 1000:,} s, and phones are not known to play more than"
            f" {seconds:,} s",
        )
    _check_polyphony(parts, device, build)
    if "peak_density" in device.limits:
        _check_density(parts, length, device, build)
    if "programs_under_notes" in device.limits:
        _check_programs(parts, build)


def _check_polyphony(parts: list[Part], device: Device, build: Build) -> None:
    kinds: dict[str, list[Note]] = {"fm_notes": [], "drum_notes": [], "streams": []}
    for part in parts:
        if not part.drums:
            kinds["fm_notes"] += part.notes
        for note in part.notes if part.drums else []:
            kinds[
                "streams"
                if isinstance(note.sound, Sample)
                else "fm_notes"
                if note.sound
                else "drum_notes"
            ].append(note)
    for (kind, notes), what in zip(kinds.items(), ("notes", "drums", "samples"), strict=True):
        if (limit := device.limits.get(kind)) and exceeds(notes, limit):
            count, culprit = most_at_once(notes, limit)
            if culprit and count > limit:
                note = culprit
                now = {id(other) for other in notes if other.time <= note.time < other.end}
                names = part_names(
                    part for part in parts if any(id(other) in now for other in part.notes)
                )
                message = (
                    f"{len(now)} {what} sound at once in {bar_at(build, note.time)} ({names}), but"
                    f" {build.target} plays {limit}"
                )
                hint = (
                    "the phone will cut some short; thin the chords, or shorten the notes with gate"
                )
                if kind == "fm_notes" and build.target == "ma3" and limit == 16:
                    hint += ", or say smaf { fm_voices 32 }"
                build.report.warning(note.at, message, hint)


def _check_density(parts: list[Part], length: int, device: Device, build: Build) -> None:
    # Most songs would pass even if every event were a note.
    times = sorted([event.time for part in parts for event in (*part.notes, *part.settings)])
    crowd = device.limits["mean_density"] // EVENT_BYTES[Note]
    if min(map(sub, times[crowd - 1 :], times), default=1000) >= 1000 and len(
        times
    ) * 1000 <= crowd * max(length, 1000):
        return
    events = sorted(
        (e for part in parts for e in (*part.notes, *part.settings)), key=lambda e: e.time
    )
    times = [event.time for event in events]
    sums = [0, *accumulate(EVENT_BYTES.get(type(event), 0) for event in events)]
    hint = (
        "a note counts 6 bytes and a controller 3; a phone may stutter, so thin the notes or the"
        " ramps"
    )
    if events and (mean := sums[-1] * 1000 // max(length, 1000)) > (
        limit := device.limits["mean_density"]
    ):
        build.report.warning(
            events[0].at,
            f"the song has {mean:,} event bytes a second on average, and phones keep up with"
            f" {limit:,}",
            hint,
        )
    limit = device.limits["peak_density"]
    for time in dict.fromkeys(times):
        first = bisect_left(times, time)
        if (peak := sums[bisect_left(times, time + 1000)] - sums[first]) > limit:
            message = (
                f"a second from {bar_at(build, time)} has {peak:,} event bytes, and phones keep up"
                f" with {limit:,}"
            )
            build.report.warning(events[first].at, message, hint)
            return


def _check_programs(parts: list[Part], build: Build) -> None:
    for part in parts:
        changes = [s for s in part.settings if isinstance(s, Program) and s.time]
        starts = [note.time for note in part.notes] if changes else []
        ends = [0, *accumulate((note.end for note in part.notes), max)] if changes else []
        for change in changes:
            if ends[bisect_left(starts, change.time)] > change.time:
                message = (
                    "the instrument changes while a note sounds, which Yamaha's MA-5 tool rejects"
                )
                build.report.warning(
                    change.at, message, "change it after the note ends", once=message
                )
