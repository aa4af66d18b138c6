"""Puts a SMAF file together."""

from __future__ import annotations

from smafc.formats.smaf.container import container
from smafc.formats.smaf.write import handy, mobile
from smafc.formats.smaf.write.audio_track import audio_tracks
from smafc.formats.smaf.write.info import info_chunks
from smafc.formats.smaf.write.master import master_track
from smafc.formats.smaf.write.waves import Wave, plan_waves
from smafc.lower.build import Build, Files
from smafc.lower.devices import Device, check_music, device_for
from smafc.lower.phone_controls import for_mobile
from smafc.lower.time_base import Timed, choose_time_base, in_milliseconds
from smafc.score.marks import PRACTICE_NAMES, Label
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

code_wave = lazy("smafc.formats.smaf.write.wave_data:code_wave")
SECTION_BASE = 2  # ms: fine enough to round from a section's start and stay within 2 ms


def write(build: Build) -> Files:
    score, device = build.score, device_for(build)
    _warn_of_losses(build)
    parts = (
        score.parts if device.handy else [for_mobile(part, device, build) for part in score.parts]
    )
    base = choose_time_base(build, device)
    timed = in_milliseconds(
        parts,
        base,
        device,
        build,
    )
    check_music(timed.parts, timed.stop - timed.start, device, build)
    graphics = b""
    if score.shows_something or (score.lines and score.screen.karaoke):
        from smafc.formats.smaf.write.graphics import graphics_track

        graphics = graphics_track(build, device)
    head = info_chunks(device.contents[bool(graphics)], build)
    tail = graphics + master_track(build, timed.end)
    limit = score.smaf.size_limit or device.limits.get("file_bytes")
    limit = None if build.max_bytes and limit and build.max_bytes <= limit else limit
    notes = [
        note
        for part in timed.parts
        if part.drums
        for note in part.notes
        if isinstance(note.sound, Sample)
    ]
    waves: dict[Sample, Wave] = {}
    if notes:
        room = limit and limit - len(container(head + tail)) - _size_without_waves(
            timed, device, build
        )
        waves = {
            sample: code_wave(sample, wave)
            for sample, wave in plan_waves(notes, device, build, room).items()
        }
    choices = [] if score.smaf.subsequences and not device.phone else [(timed, False)]
    if not device.phone and (
        score.smaf.subsequences
        or (score.smaf.subsequences is None and "subsequences" in build.passes and score.sections)
    ):
        choices.append((timed, True))
        if (fine := score.smaf.time_base or SECTION_BASE) <= SECTION_BASE:
            choices.append((in_milliseconds(parts, fine, device, build, as_sections=True), True))
    tracks = min((_sound(timed, waves, device, build, fold) for timed, fold in choices), key=len)
    data = container(head + tracks + tail)
    if limit and len(data) > limit:
        largest = max(waves, key=lambda sample: len(waves[sample].data), default=None)
        hint = (
            f'sample "{largest.name}" takes {len(waves[largest].data):,}'
            if largest
            else "shorten the song"
        )
        raise Fault(
            largest.at if largest else score.at,
            f"the file would have {len(data):,} bytes, but the limit for {build.target}"
            f" is {limit:,}",
            hint,
        )
    return {"": data}


def _size_without_waves(timed: Timed, device: Device, build: Build) -> int:
    hits = sum(isinstance(note.sound, Sample) for part in timed.parts for note in part.notes)
    return len(_sound(timed, {}, device, build, False)) + 10 * hits + 100


def _sound(
    timed: Timed, waves: dict[Sample, Wave], device: Device, build: Build, fold: bool
) -> bytes:
    apart = {sample: wave for sample, wave in waves.items() if device.handy or wave.in_audio_track}
    if device.handy:
        score = handy.score_tracks(timed, device, build, fold, needed=not apart)
    else:
        streams = {sample: wave for sample, wave in waves.items() if sample not in apart}
        score = mobile.score_track(timed, streams, device, build, fold)
    return score + audio_tracks(timed, apart, device, build, fold)


def _warn_of_losses(build: Build) -> None:
    for mark in build.score.marks:
        if isinstance(mark, Label):
            build.lost(mark.at, "markers, cues and remarks")
        elif type(mark) in PRACTICE_NAMES:
            build.lost(mark.at, PRACTICE_NAMES[type(mark)], "target xf can")
