"""Puts a SMAF file together."""

from __future__ import annotations

from binascii import crc_hqx

from smafc.passes.devices import Device, check_music, device_for
from smafc.passes.job import Files, Job
from smafc.passes.phone_controls import for_mobile
from smafc.passes.time_base import (
    Timed,
    choose_time_base,
    in_milliseconds,
)
from smafc.score.marks import PRACTICE_NAMES, Label
from smafc.score.sounds import Sample
from smafc.smaf import handy, mobile
from smafc.smaf.audio_track import audio_tracks
from smafc.smaf.info import info_chunks
from smafc.smaf.master import master_track
from smafc.smaf.waves import Wave, code_wave, plan_waves
from smafc.source.binary import chunk
from smafc.source.diagnostics import Fault

SECTION_BASE = 2  # ms: fine enough to round from a section's start and stay within 2 ms


def crc(data: bytes) -> bytes:
    return (crc_hqx(data, 0xFFFF) ^ 0xFFFF).to_bytes(2, "big")


def container(chunks: bytes) -> bytes:
    data = chunk(b"MMMD", chunks + bytes(2))[:-2]
    return data + crc(data)


def write(job: Job) -> Files:
    score, device = job.score, device_for(job)
    _warn_of_losses(job)
    parts = score.parts if device.handy else [for_mobile(part, device, job) for part in score.parts]
    base = choose_time_base(job, device)
    timed = in_milliseconds(
        parts,
        base,
        device,
        job,
    )
    check_music(timed.parts, timed.stop - timed.start, device, job)
    graphics = b""
    if score.shows_something or (score.lines and score.screen.karaoke):
        from smafc.smaf.graphics import graphics_track

        graphics = graphics_track(job, device)
    head = info_chunks(device.contents[bool(graphics)], job)
    tail = graphics + master_track(job, timed.end)
    limit = score.smaf.size_limit or device.limits.get("file_bytes")
    limit = None if job.max_bytes and limit and job.max_bytes <= limit else limit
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
            timed, device, job
        )
        waves = {
            sample: code_wave(sample, wave)
            for sample, wave in plan_waves(notes, device, job, room).items()
        }
    choices = [] if score.smaf.subsequences and not device.phone else [(timed, False)]
    if not device.phone and (
        score.smaf.subsequences
        or (score.smaf.subsequences is None and "subsequences" in job.passes and score.sections)
    ):
        choices.append((timed, True))
        if (fine := score.smaf.time_base or SECTION_BASE) <= SECTION_BASE:
            choices.append((in_milliseconds(parts, fine, device, job, as_sections=True), True))
    tracks = min((_sound(timed, waves, device, job, fold) for timed, fold in choices), key=len)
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
            f"the file would have {len(data):,} bytes, but the limit for {job.target} is {limit:,}",
            hint,
        )
    return {"": data}


def _size_without_waves(timed: Timed, device: Device, job: Job) -> int:
    hits = sum(isinstance(note.sound, Sample) for part in timed.parts for note in part.notes)
    return len(_sound(timed, {}, device, job, False)) + 10 * hits + 100


def _sound(timed: Timed, waves: dict[Sample, Wave], device: Device, job: Job, fold: bool) -> bytes:
    apart = {sample: wave for sample, wave in waves.items() if device.handy or wave.in_audio_track}
    if device.handy:
        score = handy.score_tracks(timed, device, job, fold, needed=not apart)
    else:
        streams = {sample: wave for sample, wave in waves.items() if sample not in apart}
        score = mobile.score_track(timed, streams, device, job, fold)
    return score + audio_tracks(timed, apart, device, job, fold)


def _warn_of_losses(job: Job) -> None:
    for mark in job.score.marks:
        if isinstance(mark, Label):
            job.lost(mark.at, "markers, cues and remarks")
        elif type(mark) in PRACTICE_NAMES:
            job.lost(mark.at, PRACTICE_NAMES[type(mark)], "target xf can")
