"""A song as a WAV, FLAC, Ogg or MP3 file."""

from __future__ import annotations

from smafc.media.sound_encoder import encode
from smafc.render.job import Job
from smafc.render.sound.steps import RATE
from smafc.render.soundtrack import soundtrack


def write_sound(job: Job) -> None:
    encode(soundtrack(job).blocks, RATE, job.target, job.tags, job.path)
