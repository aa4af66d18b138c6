"""Says, before a phone does, that it will not play a song. Ticks are milliseconds here."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import accumulate
from operator import attrgetter, sub

from smafc.lower.build import Build
from smafc.lower.devices import SHORTEST_MS, Device
from smafc.lower.polyphony import bar_at, exceeds, first_too_many, part_names
from smafc.lower.timeline import (
    TimedControl,
    TimedNote,
    TimedPart,
    TimedProgram,
    TimedSetting,
    Timeline,
)
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault

# As Yamaha's authoring tool counts them.
EVENT_BYTES: dict[type, int] = {TimedNote: 6, TimedControl: 3, TimedProgram: 2}
# The limits on what sounds at once, and what each one counts.
POLYPHONY = {"fm_notes": "notes", "drum_notes": "drums", "streams": "samples"}
SECOND = 1000

Events = list[TimedNote | TimedSetting]


def check_music(timeline: Timeline, device: Device, build: Build) -> None:
    length = timeline.stop - timeline.start
    _check_length(timeline, length, device, build)
    _check_polyphony(timeline.parts, device, build)
    if "programs_under_notes" in device.limits:
        for part in timeline.parts:
            _check_programs(part, build)


def _check_length(timeline: Timeline, length: int, device: Device, build: Build) -> None:
    if device.phone and length <= SHORTEST_MS:
        message = f"a phone refuses a song that plays for {SHORTEST_MS} ms or less"
        raise Fault(build.score.at, message, "add a rest")
    seconds = device.limits.get("seconds")
    if seconds and length > seconds * SECOND:
        latest = timeline.start + seconds * SECOND
        late = (note.at for note in timeline.notes() if note.end > latest)
        message = (
            f"the song lasts {length // SECOND:,} s, and phones are not known to play more than"
            f" {seconds:,} s"
        )
        build.report.warning(next(late, build.score.at), message)


def _notes_by_limit(parts: list[TimedPart]) -> dict[str, list[TimedNote]]:
    found: dict[str, list[TimedNote]] = {name: [] for name in POLYPHONY}
    for part in parts:
        if not part.drums:
            _sort_melody(part, found)
            continue
        for note in part.notes:
            if isinstance(note.sound, Sample):
                found["streams"].append(note)
            elif note.sound and not note.sound.voice.pcm:
                found["fm_notes"].append(note)
            else:
                found["drum_notes"].append(note)
    return found


def _sort_melody(part: TimedPart, found: dict[str, list[TimedNote]]) -> None:
    """PCM voices share the generators of the built-in drums."""
    changes = [setting for setting in part.settings if isinstance(setting, TimedProgram)]
    is_pcm = [False, *(bool(change.voice and change.voice.pcm) for change in changes)]
    if not any(is_pcm):
        found["fm_notes"] += part.notes
        return
    ticks = [change.tick for change in changes]
    for note in part.notes:
        found["drum_notes" if is_pcm[bisect_right(ticks, note.tick)] else "fm_notes"].append(note)


def _check_polyphony(parts: list[TimedPart], device: Device, build: Build) -> None:
    for name, notes in _notes_by_limit(parts).items():
        limit = device.limits.get(name)
        if not limit or not exceeds(notes, limit):
            continue
        culprit = first_too_many(notes, limit)
        if culprit is None:
            continue
        sounding = {note for note in notes if note.tick <= culprit.tick < note.end}
        playing = [part for part in parts if not sounding.isdisjoint(part.notes)]
        names, what = part_names(playing), POLYPHONY[name]
        if name == "drum_notes" and not all(part.drums for part in playing):
            what = "PCM notes and drums"
        message = (
            f"{len(sounding)} {what} sound at once in {bar_at(build, culprit.tick)}"
            f" ({names}), but {build.target} plays {limit}"
        )
        hint = "the phone will cut some short; thin the chords, or shorten the notes with gate"
        if name == "fm_notes" and device.more_fm_voices:
            hint += f", or say smaf {{ fm_voices {device.more_fm_voices} }}"
        build.report.warning(culprit.at, message, hint)


def _is_sparse(ticks: list[int], length: int, device: Device) -> bool:
    """Whether the song would pass even if every event were a note, as most would."""
    allowed = device.limits["mean_density"] // EVENT_BYTES[TimedNote]
    shortest_span = min(map(sub, ticks[allowed - 1 :], ticks), default=SECOND)
    return shortest_span >= SECOND and len(ticks) * SECOND <= allowed * max(length, SECOND)


def _without_controls(events: Events, dropped: Counter[int]) -> Events:
    left, kept = dropped.copy(), []
    for event in events:
        if isinstance(event, TimedControl) and left[event.tick]:
            left[event.tick] -= 1
        else:
            kept.append(event)
    return kept


def check_density(
    timeline: Timeline, device: Device, build: Build, dropped: Counter[int] | None = None
) -> None:
    """Only the stretch from start to stop is played, so only its events count.

    `dropped` says how many controllers of each tick the file leaves out.
    """
    if "peak_density" not in device.limits:
        return
    length = timeline.stop - timeline.start
    events: Events = []
    for part in timeline.parts:
        events += part.notes
        events += part.settings
    if dropped:
        events = _without_controls(events, dropped)
    if length < timeline.end:
        events = [event for event in events if timeline.start <= event.tick < timeline.stop]
    ticks = sorted([event.tick for event in events])
    if _is_sparse(ticks, length, device):
        return
    events.sort(key=attrgetter("tick"))
    bytes_before = [0, *accumulate(EVENT_BYTES.get(type(event), 0) for event in events)]
    hint = (
        "a note counts 6 bytes and a controller 3; a phone may stutter, so thin the notes or the"
        " ramps"
    )
    mean, limit = bytes_before[-1] * SECOND // max(length, SECOND), device.limits["mean_density"]
    if mean > limit:
        message = (
            f"the song has {mean:,} event bytes a second on average, and phones keep up with"
            f" {limit:,}"
        )
        build.report.warning(events[0].at, message, hint)
    limit = device.limits["peak_density"]
    for tick in dict.fromkeys(ticks):
        first = bisect_left(ticks, tick)
        peak = bytes_before[bisect_left(ticks, tick + SECOND)] - bytes_before[first]
        if peak > limit:
            message = (
                f"a second from {bar_at(build, tick)} has {peak:,} event bytes, and phones keep up"
                f" with {limit:,}"
            )
            build.report.warning(events[first].at, message, hint)
            return


def _check_programs(part: TimedPart, build: Build) -> None:
    changes = [s for s in part.settings if isinstance(s, TimedProgram) and s.tick > 0]
    if not changes:
        return
    starts = [note.tick for note in part.notes]
    latest_end = [0, *accumulate((note.end for note in part.notes), max)]
    for change in changes:
        if latest_end[bisect_left(starts, change.tick)] > change.tick:
            message = "the instrument changes while a note sounds, which Yamaha's MA-5 tool rejects"
            build.report.warning(change.at, message, "change it after the note ends", once=message)
