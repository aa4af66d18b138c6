"""Puts a SMAF/Phrase file together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import attrgetter

from smafc.formats.smaf import phrase_events as phrase
from smafc.formats.smaf.container import container
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.game_phrase_channel import LONGEST_MS, history_of, lane_events
from smafc.formats.smaf.write.game_phrase_notes import playable_notes
from smafc.formats.smaf.write.game_phrase_voices import patched_notes, voice_chunk
from smafc.formats.smaf.write.info import info_chunks
from smafc.formats.smaf.write.sequence import NOP, Event
from smafc.lower.build import MAIN_FILE, Build, Files
from smafc.lower.devices import Device, device_for, report_ignored_options
from smafc.lower.lanes import PatchedNote
from smafc.lower.slurred_lanes import spread_with_slurs
from smafc.lower.time_base import in_milliseconds, settle
from smafc.lower.timeline import TimedPart, Timeline
from smafc.media.binary import chunk
from smafc.score.graphics import UserEvent
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.sounds import Sample
from smafc.score.time import nearest
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

# Only a converted file needs these.
thinned: Callable[..., list[PatchedNote]] = lazy("smafc.lower.thinning:thinned")
with_fewer_voices: Callable[..., list[PatchedNote]] = lazy(
    "smafc.lower.stand_ins:with_fewer_voices"
)

RINGTONES_CAN = "the ringtone targets can"


def write(build: Build) -> Files:
    score, device = build.score, device_for(build)
    _report_options(device, build)
    if score.lines:
        build.lost(score.lines[0].syllables[0].at, "lyrics")
    timeline = _timeline(device, build)
    notes = [
        patched
        for part in timeline.parts
        for patched in patched_notes(part, timeline.parts, build)
        if timeline.start <= patched.note.tick < timeline.stop
    ]
    if score.may_be_adapted:
        notes = _adapted(notes, build)
    voices, numbers = voice_chunk(notes, build)
    channels: dict[int, list[TimedPart]] = defaultdict(list)
    for part in timeline.parts:
        channels[part.channel].append(part)
    histories = {channel: history_of(sharing, build) for channel, sharing in channels.items()}
    events = list(_game_events(timeline, build))
    for lane in spread_with_slurs(notes, phrase.CHANNELS, build):
        events += lane_events(lane, numbers, histories, timeline, build)
    sequence = chunk(b"SEQU", _sequence(events, timeline, build))
    body = bytes([phrase.VERSION, phrase.TICK_MS]) + voices + sequence
    head = info_chunks(phrase.CONTENTS, device.contents[0], build)
    data = container(head + chunk(b"MMMG", body))
    if 0 < (limit := score.smaf.size_limit) < len(data):
        message = f"the file would have {len(data):,} bytes, but its size_limit is {limit:,}"
        raise Fault(score.at, message, "shorten the song")
    return {MAIN_FILE: data}


def _report_options(device: Device, build: Build) -> None:
    report_ignored_options(device, build)
    options = build.score.smaf
    for _, at in options.setup:
        build.lost(at, "setup messages")
    if not options.at or build.score.converted:
        return
    asked = {
        f"a time base of {options.time_base} ms": options.time_base not in (0, phrase.TICK_MS),
        "format handy": options.format == "handy",
        "a master track": options.master_track,
        "a contents class or type": options.contents_class or options.contents_type is not None,
    }
    for what, is_asked in asked.items():
        if is_asked:
            build.lost(options.at, what)


def _is_playable(part: Part, build: Build) -> bool:
    """Reports what a phrase lacks of it."""
    flags = {
        "vibration": part.vibrate,
        "a part's led": part.led,
        "a role or key_control": part.role or part.key_control is not None,
    }
    for what, is_set in flags.items():
        if is_set:
            build.lost(part.at, what)
    if part.drums:
        for note in part.notes:
            what = "samples" if isinstance(note.sound, Sample) else "drums"
            build.lost(note.at, what, f"they are left out; {RINGTONES_CAN}")
    return not part.drums


def _timeline(device: Device, build: Build) -> Timeline:
    score = build.score
    parts = [part for part in score.parts if _is_playable(part, build)]
    notes = (note for part in score.parts for note in part.notes)
    if not any(part.notes for part in parts) and (first := next(notes, None)):
        message = f"nothing is left to play, since {build.target} has no drums or samples"
        raise Fault(first.at, message, "build it with -t ma3")
    # Two sweeps on one key are two sounds, and must not be merged as a unison is.
    parts = [replace(part, overlap=True) if _has_sweeps(part) else part for part in parts]
    timeline = in_milliseconds(parts, phrase.TICK_MS, device, build)
    for timed in timeline.parts:
        timed.notes = playable_notes(timed, timeline.parts, build)
    return settle(timeline, build)


def _has_sweeps(part: Part) -> bool:
    return any(note.sweep for note in part.notes)


def _adapted(notes: list[PatchedNote], build: Build) -> list[PatchedNote]:
    """A converted file's notes, within the limits that a source would be refused for passing."""
    notes = [_with_storable_length(patched, build) for patched in notes]
    notes = thinned(notes, phrase.CHANNELS, phrase.TICK_MS, build)
    return with_fewer_voices(notes, phrase.VOICES, build)


def _with_storable_length(patched: PatchedNote, build: Build) -> PatchedNote:
    note = patched.note
    longest = LONGEST_MS - phrase.TICK_MS if note.written.slurred else LONGEST_MS
    if note.end - note.tick <= longest:
        return patched
    build.lost(note.at, f"a note of more than {longest // 1000} s", "it is cut short")
    return patched._replace(note=note.ending_at(note.tick + longest))


def _game_events(timeline: Timeline, build: Build) -> Iterator[Event]:
    if not build.score.shows_something:
        return
    for item in build.score.screen.items:
        if not isinstance(item, UserEvent):
            build.lost(item.at, "graphics", RINGTONES_CAN)
            continue
        ms = nearest(item.time, phrase.TICK_MS) * phrase.TICK_MS
        if ms > timeline.end:
            build.lost(item.at, "an event after the end of the music", "add rests until its time")
        elif timeline.start <= ms <= timeline.stop:
            yield Event(ms, bytes([0xFF, phrase.GAME_EVENT | item.number]))


def _sequence(events: list[Event], timeline: Timeline, build: Build) -> bytes:
    """There is no end marker: the last duration ends the phrase. It has no start point either."""
    start, end = timeline.start, timeline.stop
    if end - start < phrase.SHORTEST_MS:
        end = start + phrase.SHORTEST_MS
        message = f"silence is added, because a phrase lasts at least {phrase.SHORTEST_MS} ms"
        build.report.note(build.score.at, message)
    played = sorted(events, key=attrgetter("ms"))
    if not played or played[-1].ms < end:
        played.append(Event(end, NOP))
    return handy_sequence.encoder(phrase.TICK_MS).encode(played, start)
