"""A job to a video file: the stage, the time of each frame, and the sound."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from pathlib import Path

from smafc.render.job import Job
from smafc.render.sound.performance import span
from smafc.render.sound.steps import RATE
from smafc.render.soundtrack import check_soundtrack, soundtrack
from smafc.render.video.frames import FRAME_MS, FRAME_RATE, Shot, shots
from smafc.render.video.gif import write_gif
from smafc.render.video.movie import CONTAINERS, find_encoder, write_movie
from smafc.render.video.staging import Stage, stage_for
from smafc.score.record import replace
from smafc.source.position import Position

TELEVISION, SMALL = (1280, 720), (640, 360)  # for a song with no screen of its own
SOUND_SHARE = 0.2  # of the time that a movie takes to make


def _span_ms(job: Job) -> tuple[int, int]:
    start, end = span(job.score)
    first = round(1000 * start)
    return first, max(round(1000 * end), first + 1)


def _stage(job: Job) -> Stage:
    return stage_for(job, TELEVISION if job.target in CONTAINERS else SMALL, *_span_ms(job))


def _shots(job: Job, stage: Stage, frames: int, done: float) -> Iterator[Shot]:
    """The last picture stays while the sound rings out. `done` is the progress so far."""
    start, end = _span_ms(job)
    times = (min(start + frame * FRAME_MS, end - 1) for frame in range(frames))
    for shot in shots(stage.layers, stage.size, times):
        job.progress(done + (1 - done) * shot.first / frames)
        yield shot


def _write_sound(job: Job, path: Path) -> float:
    """As bare floats. Gives its length in seconds."""
    track = soundtrack(replace(job, progress=lambda share: job.progress(SOUND_SHARE * share)))
    with path.open("wb") as file:
        for block in track.blocks:
            file.write(block.astype("<f4").tobytes())
    return track.frames / RATE


def check_video(job: Job) -> None:
    """Finds what is wrong with the fonts and the layout, and draws nothing."""
    _stage(job)
    if job.target in CONTAINERS:
        check_soundtrack(job)


def render_gif(job: Job) -> None:
    stage, (start, end) = _stage(job), _span_ms(job)
    with job.path.open("wb") as file:
        write_gif(_shots(job, stage, ceil((end - start) / FRAME_MS), 0), file)


def render_movie(job: Job) -> None:
    at = Position.whole(job.source.at.source)
    encoder, stage = find_encoder(job.target, at), _stage(job)
    if job.size and any(side % 2 for side in job.size):
        job.report.note(at, "a video's sides must be even, so each odd one has a pixel more")
    sound = job.path.with_name("sound")
    frames = max(ceil(_write_sound(job, sound) * FRAME_RATE), 1)
    pictures = _shots(job, stage, frames, SOUND_SHARE)
    write_movie(encoder, pictures, stage.size, frames, sound, job.tags, job.path, at)
    sound.unlink()
