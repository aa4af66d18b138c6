"""Pitches that are set in the chip's own terms while a note sounds."""

from __future__ import annotations

from math import log2

from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

STEP_MS = 20
CHIP_HZ = 49_700
HIGHEST_BLOCK, HIGHEST_NUMBER = 7, 1023
A_KEY, A_HZ = 69, 440


class RawPitch(NamedTuple):
    """A frequency number, and the block that doubles it so many times."""

    block: int
    number: int

    @property
    def hz(self) -> float:
        return self.number * CHIP_HZ / (1 << 20 - self.block)

    @property
    def key(self) -> float:
        """Where it lies among the MIDI keys. 0 Hz, and whatever is as low, is key 0."""
        return max(A_KEY + 12 * log2(self.hz / A_HZ), 0) if self.number else 0


HIGHEST_HZ = int(RawPitch(HIGHEST_BLOCK, HIGHEST_NUMBER).hz)


def raw_pitch(hz: float) -> RawPitch:
    """The nearest that the chip has. The lowest block has the finest steps."""
    for block in range(HIGHEST_BLOCK + 1):
        number = round(hz * (1 << 20 - block) / CHIP_HZ)
        if number <= HIGHEST_NUMBER:
            return RawPitch(block, number)
    return RawPitch(HIGHEST_BLOCK, HIGHEST_NUMBER)


def hz_of_key(key: int) -> float:
    return float(A_HZ * 2 ** ((key - A_KEY) / 12))


class Step(NamedTuple):
    """A pitch that holds until the next."""

    ms: int  # a multiple of STEP_MS
    pitch: RawPitch


class Sweep(NamedTuple):
    """The pitches that one note takes in place of its key's."""

    steps: tuple[Step, ...]  # timed from the start of the note
    release: tuple[Step, ...]  # timed from its end, for as long as it dies away
    key: int  # They are for a note on this key, and move as far as the note is transposed from it.
    at: Position

    def goes_too_high_on(self, key: int) -> bool:
        """Whether `on_key` has to hold a pitch down."""
        highest = RawPitch(HIGHEST_BLOCK, HIGHEST_NUMBER).key
        return any(pitch.key + (key - self.key) > highest for _, pitch in self.steps + self.release)

    def on_key(self, key: int) -> Sweep:
        if key == self.key:
            return self
        ratio = 2 ** ((key - self.key) / 12)
        steps, release = (
            tuple(Step(ms, raw_pitch(pitch.hz * ratio)) for ms, pitch in own)
            for own in (self.steps, self.release)
        )
        return Sweep(steps, release, key, self.at)

    def since(self, ms: int) -> Sweep:
        """For a note that has lost so much of its start."""
        ms -= ms % STEP_MS
        moved = {max(step.ms - ms, 0): step.pitch for step in self.steps}
        return self._replace(steps=tuple(map(Step._make, moved.items())))
