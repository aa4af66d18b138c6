"""A song played from a SoundFont, with its own voices and samples mixed in.

How loud a SoundFont is cannot be told beforehand. So the sound goes to a file first, and gets its
level on the way back.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import count, zip_longest
from math import ceil, sqrt
from pathlib import Path

import numpy as np

from smafc.media import fluid
from smafc.render.job import Job
from smafc.render.sound import loudness, mixer
from smafc.render.sound.performance import Performance, perform
from smafc.render.sound.steps import RATE, STEP, Floats
from smafc.render.soundfont_events import Sharing

BLOCK = mixer.BLOCK
MOMENT = 16 * STEP  # frames over which loudness is judged
BALANCE = 2.0  # brings a General MIDI SoundFont to about the level of the FM bank
SILENCE = 1e-4
LONGEST_RING = 10  # seconds after the end
FIRST_PASS = 0.6  # its share of the progress


def check_soundfont(job: Job) -> None:
    assert job.soundfont
    with fluid.playing(job.soundfont, RATE) as player:
        Sharing(job, player)


def soundfont_track(job: Job) -> tuple[int, Iterator[Floats]]:
    """The number of frames, and the blocks."""
    assert job.soundfont
    raw_path = job.path.with_name("soundfont.raw")
    written, loudest = 0, 0.0
    with fluid.playing(job.soundfont, RATE) as player, raw_path.open("wb") as raw:
        sharing = Sharing(job, player)
        rest = perform(sharing.rest, job.player)
        frames = mixer.frame_count(rest)
        for block in _mixed(sharing, rest):
            raw.write(block.tobytes())
            loudest = max(loudest, sqrt(np.square(block).reshape(-1, 2 * MOMENT).mean(1).max()))
            if len(heard := np.flatnonzero(np.abs(block) > SILENCE)):
                frames = max(frames, written + int(heard[-1]) // 2 + 1)
            written += BLOCK
            job.progress(FIRST_PASS * min(written / mixer.frame_count(rest), 1))
    gain = loudness.LOUDEST_RMS / max(loudest, loudness.LOUDEST_RMS / loudness.MOST_GAIN)
    return frames, _levelled(raw_path, frames, gain, job)


def _mixed(sharing: Sharing, rest: Performance) -> Iterator[Floats]:
    """Whole blocks, with a row for each frame."""
    own_gain = loudness.song_gain(rest)
    for played, own in zip_longest(_played(sharing), mixer.blocks(rest)):
        block = np.zeros((BLOCK, 2), np.float32) if played is None else played * BALANCE
        if own is not None:
            block[: len(own)] += own / own_gain
        yield block


def _played(sharing: Sharing) -> Iterator[Floats]:
    """The SoundFont's part, until it has rung out."""
    waiting = deque(sharing.events)
    last_block = ceil((sharing.end - sharing.start + LONGEST_RING) * RATE / BLOCK)
    for number in count():
        block, done = np.zeros((BLOCK, 2), np.float32), 0
        while waiting and (frame := round(waiting[0].time * RATE) - number * BLOCK) < BLOCK:
            sharing.player.fill(block[done:frame])
            waiting.popleft().call()
            done = frame
        sharing.player.fill(block[done:])
        if number == last_block:
            block *= np.linspace(1, 0, BLOCK, dtype=np.float32)[:, None]
        yield block
        has_rung_out = not waiting and np.abs(block[-MOMENT:]).max() * BALANCE < SILENCE
        if has_rung_out or number == last_block:
            return


def _levelled(raw_path: Path, frames: int, gain: float, job: Job) -> Iterator[Floats]:
    with raw_path.open("rb") as raw:
        stored = (np.fromfile(raw, np.float32, 2 * BLOCK) for _ in range(0, frames, BLOCK))
        sides = (gain * block.reshape(-1, 2).T for block in stored)
        for index, block in enumerate(loudness.limited(sides)):
            yield np.ascontiguousarray(block.T[: frames - index * BLOCK])
            job.progress(FIRST_PASS + (1 - FIRST_PASS) * min((index + 1) * BLOCK / frames, 1))
    raw_path.unlink()
