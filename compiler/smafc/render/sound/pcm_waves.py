"""The samples of a PCM voice, and its loop. Places are in samples from its start."""

from __future__ import annotations

import numpy as np

from smafc.formats.recordings import decoded
from smafc.render.sound.rom_waves import rom_levels
from smafc.render.sound.steps import STEP, Floats
from smafc.score.sounds import Recording
from smafc.source.position import Position

RUN_ON = 8 * STEP  # samples: more than the highest note takes in a step, bent up two octaves


class PcmWave:
    """`levels` run on past `end`, round the loop or in silence, so a step need not turn back."""

    def __init__(self, levels: Floats, loop: int, end: int) -> None:
        self.loop, self.end, self.loops = loop, end, loop < end
        self.levels = np.zeros(end + RUN_ON, np.float32)
        played = levels[:end].clip(-1, 1)
        self.levels[: len(played)] = played
        if self.loops:
            self.levels[end:] = np.resize(self.levels[loop:end], RUN_ON)

    def wrapped(self, distances: Floats) -> Floats:
        """Where a note is once it has gone so far."""
        if not self.loops:
            return np.minimum(distances, self.end)
        in_loop = self.loop + (distances - self.loop) % (self.end - self.loop)
        return np.where(distances < self.end, distances, in_loop)

    def powers(self, size: float, count: int) -> Floats:
        """The mean square of each of a note's first stretches, of so many samples each."""
        energy = np.append(0, np.square(self.levels[: self.end], dtype=float).cumsum())
        edges = np.floor(np.arange(count + 1) * size, dtype=float)
        places = self.wrapped(edges)
        totals = energy[places.astype(int)]
        if self.loops:
            rounds = (edges - places) / (self.end - self.loop)
            totals += rounds * (energy[self.end] - energy[self.loop])
        powers: Floats = np.diff(totals).clip(min=0) / size
        return powers


def wave_of(
    recording: Recording | None, rom: int | None, loop: int, end: int, at: Position
) -> PcmWave:
    if recording:
        return PcmWave(decoded(recording, at)[:, 0], loop, end)
    assert rom is not None
    return PcmWave(rom_levels(rom), loop, end)
