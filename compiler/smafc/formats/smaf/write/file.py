"""Puts a SMAF file together."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from smafc.formats.smaf.container import container
from smafc.formats.smaf.write.info import info_chunks
from smafc.formats.smaf.write.master import master_track
from smafc.formats.smaf.write.waves import Wave, plan_waves
from smafc.lower.build import MAIN_FILE, Build, Files
from smafc.lower.device_checks import check_density, check_music
from smafc.lower.devices import Device, device_for, report_ignored_options
from smafc.lower.phone_controls import for_mobile
from smafc.lower.time_base import in_milliseconds, lengthen_if_too_short, safe_time_base, settle
from smafc.lower.timeline import Timeline
from smafc.optimize.coding import Coding
from smafc.optimize.passes import choose_coding, choose_time_base, optimize
from smafc.optimize.time_base import LONG_TICKS, holding_time_base
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

# Most files have only one or two kinds of track.
handy_tracks: Callable[..., bytes] = lazy("smafc.formats.smaf.write.handy:score_tracks")
mobile_track: Callable[..., bytes] = lazy("smafc.formats.smaf.write.mobile:score_track")
audio_tracks: Callable[..., bytes] = lazy("smafc.formats.smaf.write.audio_track:audio_tracks")
graphics_track: Callable[..., bytes] = lazy("smafc.formats.smaf.write.graphics:graphics_track")
without_audio_parts = lazy("smafc.formats.smaf.write.audio_track:without_audio_parts")
silence = lazy("smafc.lower.silencers:silence")
place_waves = lazy("smafc.formats.smaf.write.wave_places:place_waves")
stated_contents = lazy("smafc.formats.smaf.write.contents:stated_contents")
code_wave = lazy("smafc.formats.smaf.write.wave_data:code_wave")
with_voices_in_bank_0 = lazy("smafc.optimize.voice_banks:with_voices_in_bank_0")

SECTION_BASE = 2  # ms: fine enough to round from a section's start and stay within 2 ms
# Generous guesses at what samples need besides their waves.
BYTES_PER_HIT, BYTES_OF_HEADERS = 10, 100
FEWER_NOTES = (12, 8, 5, 3)  # at once, tried in turn for a converted file that is too large

Waves = dict[Sample, Wave]


def write(build: Build) -> Files:
    """The optimiser's choices are only a trial: if they fail, the song is built without them."""
    first = trial = build.attempt(_file)
    if not trial.data:
        trial = build.attempt(_with_long_ticks)
    if not trial.data and build.passes:
        trial = build._replace(passes=frozenset()).attempt(_file)
    if not trial.data and build.score.may_be_adapted:
        trial = build.attempt(_with_fewer_notes)
    build.report.adopt(trial.report if trial.data else first.report)
    return {MAIN_FILE: trial.data}


def _with_long_ticks(build: Build) -> bytes:
    """For a file that may only be too large. Empty if the song has no longer tick."""
    device, looser = device_for(build), build._replace(long_ticks=True)
    if _time_base(device, looser) == _time_base(device, build):
        return b""
    build.report.note(build.score.at, f"to stay within the limits, {LONG_TICKS}")
    return _file(looser)


def _with_fewer_notes(build: Build) -> bytes:
    """For a converted file that may only be too large. Empty if thinning is no help."""
    device = device_for(build)
    limit = _size_limit(device, build)
    if not device.handy or limit is None or build.score.samples:
        return b""
    for most in FEWER_NOTES:
        trial = build._replace(long_ticks=True, most_notes=most).attempt(_file)
        if trial.data:
            message = f"to fit in {limit:,} bytes, no more than {most} notes sound at once"
            build.report.note(build.score.at, message)
            build.report.adopt(trial.report)
            return trial.data
    return b""


def _file(build: Build) -> bytes:
    score, device = build.score, device_for(build)
    report_ignored_options(device, build)
    parts = score.parts
    if not device.handy:
        parts = [for_mobile(part, device, build) for part in parts]
    timeline = _lower(parts, _time_base(device, build), device, build)
    check_music(timeline, device, build)

    graphics = b""
    if score.shows_something or (score.lines and score.screen.karaoke):
        graphics = graphics_track(build, device)
    contents = bytes([0, device.contents[bool(graphics)]])
    if score.smaf.contents_class or score.smaf.contents_type is not None:
        contents = stated_contents(contents, device, build)
    _contents_class, contents_type = contents
    head = info_chunks(contents, contents_type, build)
    tail = graphics + master_track(build, timeline)

    limit = _size_limit(device, build)
    room = None if limit is None else limit - len(container(head + tail))
    waves = _waves(timeline, room, device, build)
    data = container(head + _smallest_tracks(parts, timeline, waves, device, build) + tail)
    if limit is not None and len(data) > limit:
        raise _too_large(len(data), limit, waves, build)
    return data


def _time_base(device: Device, build: Build) -> int:
    base = choose_time_base(safe_time_base(build, device), device, build)
    return holding_time_base(base, device, build)  # It is needed, even with no optimiser.


def _lower(
    parts: list[Part], base: int, device: Device, build: Build, by_section: bool = False
) -> Timeline:
    timeline = optimize(in_milliseconds(parts, base, device, build, by_section), device, build)
    for part in timeline.parts:
        if device.handy or (part.written.is_audio_track and not device.phone):
            silence(part.notes, part.channel, timeline.parts)
    timeline = settle(timeline, build)
    if device.phone and build.score.may_be_adapted:
        lengthen_if_too_short(timeline, build)
    return timeline


def _size_limit(device: Device, build: Build) -> int | None:
    """None if there is none, or if the caller sees to a smaller one."""
    limit = build.score.smaf.size_limit or device.limits.get("file_bytes")
    if limit and build.max_bytes and build.max_bytes <= limit:
        return None
    return limit


def _waves(timeline: Timeline, room: int | None, device: Device, build: Build) -> Waves:
    """`room` is for the waves and the notes together."""
    hits = [note for note in timeline.drum_notes() if isinstance(note.sound, Sample)]
    if not hits:
        return {}
    if room is not None:
        # What -O2 saves is not spent on the waves, which would then sound different.
        coding = replace(choose_coding(build), subsequences=False, chip_controllers=False)
        in_score = timeline if device.phone else without_audio_parts(timeline, build)
        room -= len(_sound_tracks(in_score, {}, coding, device, build))
        room -= BYTES_PER_HIT * len(hits) + BYTES_OF_HEADERS
    plan = place_waves(plan_waves(hits, timeline.gate_base, device, build, room), device, build)
    return {sample: code_wave(sample, wave, build) for sample, wave in plan.items()}


def _smallest_tracks(
    parts: list[Part], timeline: Timeline, waves: Waves, device: Device, build: Build
) -> bytes:
    """Tries one stream, and sub-sequences on two grids. Only the winner's warnings are given."""
    options, coding = build.score.smaf, choose_coding(build)
    stream, folded = replace(coding, subsequences=False), replace(coding, subsequences=True)
    may_fold = options.subsequences
    if may_fold is None:
        may_fold = coding.subsequences and bool(build.score.sections)
    if stream.chip_controllers:
        return _smallest_for_chip(timeline, waves, stream, device, build)
    check_density(timeline, device, build)
    if device.phone or not may_fold:
        return _sound_tracks(timeline, waves, stream, device, build)
    fine_base = options.time_base or SECTION_BASE

    def on_fine_grid(trial: Build) -> bytes:
        fine = _lower(parts, fine_base, device, trial, by_section=True)
        return _sound_tracks(fine, waves, folded, device, trial)

    codings = [folded] if options.subsequences else [stream, folded]  # The song may insist.
    trials = [build.attempt(partial(_sound_tracks, timeline, waves, c, device)) for c in codings]
    if fine_base <= SECTION_BASE:
        trials.append(build.attempt(on_fine_grid))
    passed = [trial for trial in trials if trial.data]
    best = min(passed, key=lambda trial: len(trial.data), default=trials[0])
    build.report.adopt(best.report)
    return best.data


def _smallest_for_chip(
    timeline: Timeline, waves: Waves, coding: Coding, device: Device, build: Build
) -> bytes:
    """The exact tracks are kept unless the others are smaller."""
    exact = _sound_tracks(timeline, waves, replace(coding, chip_controllers=False), device, build)
    moved = with_voices_in_bank_0(timeline, build) if coding.voice_banks else timeline
    alike = build.attempt(partial(_sound_tracks, moved, waves, coding, device))
    if alike.data and len(alike.data) < len(exact):
        build.report.adopt(alike.report)
        return alike.data
    check_density(timeline, device, build)
    return exact


def _sound_tracks(
    timeline: Timeline, waves: Waves, coding: Coding, device: Device, build: Build
) -> bytes:
    apart = {sample: wave for sample, wave in waves.items() if wave.in_audio_track}
    in_score = timeline
    if apart and not device.phone:
        in_score = without_audio_parts(timeline, build)
    if device.handy:
        tracks = handy_tracks(in_score, coding, device, build, needed=not apart)
    else:
        streams = {sample: wave for sample, wave in waves.items() if sample not in apart}
        tracks = mobile_track(in_score, streams, coding, device, build)
    if apart:
        tracks += audio_tracks(timeline, apart, coding, device, build)
    return tracks


def _too_large(size: int, limit: int, waves: Waves, build: Build) -> Fault:
    message = f"the file would have {size:,} bytes, but the limit for {build.target} is {limit:,}"
    if not waves:
        return Fault(build.score.at, message, "shorten the song")
    largest = max(waves, key=lambda sample: len(waves[sample].data))
    return Fault(largest.at, message, f'sample "{largest.name}" takes {len(waves[largest].data):,}')
