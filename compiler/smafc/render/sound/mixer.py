"""A performance as blocks of stereo, so that a song of any length takes little memory."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from math import ceil

import numpy as np

from smafc.render.sound.controls import Channel, Course
from smafc.render.sound.loudness import centred, limited, song_gain
from smafc.render.sound.performance import Performance
from smafc.render.sound.samples import Clip, clip_pieces
from smafc.render.sound.steps import PIECE, RATE, STEP, STEP_SECONDS, Floats, joined
from smafc.render.sound.strikes import Strike
from smafc.render.sound.synthesiser import Synthesiser
from smafc.source.tuples import NamedTuple

BLOCK = 4 * PIECE  # frames
GLIDE_STEPS = 4  # A change of volume or pan takes so many, and is complete at its time.


class Sounding(NamedTuple):
    """What is left of a note."""

    frame: int  # where its next piece goes
    gain: float
    pieces: Iterator[Floats]


def _values(course: Course, times: Floats) -> Floats:
    """Its value at each time, or its only one if it does not change among them."""
    found = course.during(times[0], times[-1] + STEP_SECONDS)
    values = np.array(course.values[found], float)
    if len(values) == 1:
        return values
    return values[np.searchsorted(course.times[found], times, "right") - 1]


class Bus:
    """Notes that share a volume and a place."""

    def __init__(
        self,
        performance: Performance,
        synthesiser: Synthesiser,
        channel: Channel,
        pan: Course,
        strikes: list[Strike],
    ) -> None:
        self.performance, self.synthesiser = performance, synthesiser
        self.channel, self.pan = channel, pan
        self.waiting = deque(strikes)
        self.sounding: list[Sounding] = []
        self.overhang: Floats | None = None  # what the last block's pieces left for this one

    def _frame(self, strike: Strike) -> int:
        return round((strike.start - self.performance.start) * RATE)

    def _pieces(self, strike: Strike) -> Iterator[Floats]:
        sound = self.performance.sounds[strike.sound]
        if isinstance(sound, Clip):
            return clip_pieces(sound, strike.stop - strike.start)
        return self.synthesiser.pieces(sound, strike, self.channel)

    def levels(self, first: int, frames: int) -> Floats | None:
        """The next block of its notes, in mono. None is silence."""
        end = first + frames
        while self.waiting and self._frame(self.waiting[0]) < end:
            strike = self.waiting.popleft()
            self.sounding.append(Sounding(self._frame(strike), strike.gain, self._pieces(strike)))
        if not self.sounding and self.overhang is None:
            return None
        levels = np.zeros(frames + PIECE, np.float32)
        if self.overhang is not None:
            levels[:PIECE] = self.overhang
        unfinished = []
        for frame, gain, pieces in self.sounding:
            for piece in pieces:
                levels[frame - first : frame - first + len(piece)] += gain * piece
                frame += len(piece)
                if frame >= end:
                    unfinished.append(Sounding(frame, gain, pieces))
                    break
        self.overhang = levels[frames:].copy() if self.sounding else None
        self.sounding = unfinished
        return levels[:frames]

    def side_gains(self, first: int, frames: int) -> Floats:
        """A row for each side, with a gain for each frame, or one for them all."""
        steps = np.arange(frames // STEP + GLIDE_STEPS) + first // STEP
        times = self.performance.start + steps * STEP_SECONDS
        angle = (_values(self.pan, times) + 1) * np.pi / 4
        shares = np.array([np.cos(angle), np.sin(angle)])
        gains: Floats = _values(self.channel.gain, times) * shares
        if gains.shape[1] == 1:
            return gains.astype(np.float32)
        edges = frames // STEP + 1
        ahead = [gains[:, step : step + edges] for step in range(GLIDE_STEPS)]
        return joined(np.mean(ahead, axis=0))


def _buses(performance: Performance) -> Iterator[Bus]:
    synthesiser = Synthesiser()
    for _, channel, strikes in performance.tracks:
        by_pan = defaultdict(list)
        for strike in strikes:
            by_pan[strike.pan].append(strike)
        for pan, placed in by_pan.items():
            course = channel.pan if pan is None else Course(pan)
            yield Bus(performance, synthesiser, channel, course, placed)


def _mixed(performance: Performance, total: int) -> Iterator[Floats]:
    """Blocks of whole steps, with a row for each side."""
    buses, gain = list(_buses(performance)), song_gain(performance)
    for first in range(0, total, BLOCK):
        frames = min(BLOCK, ceil((total - first) / STEP) * STEP)
        block = np.zeros((2, frames), np.float32)
        for bus in buses:
            levels = bus.levels(first, frames)
            if levels is not None:
                for side, gains in zip(block, bus.side_gains(first, frames), strict=True):
                    side += gains * levels
        block *= gain
        yield block


def frame_count(performance: Performance) -> int:
    return max(round(performance.seconds * RATE), 1)


def blocks(performance: Performance) -> Iterator[Floats]:
    """The whole sound at RATE, as float32 with a row for each frame and two columns."""
    left = frame_count(performance)
    for block in limited(centred(_mixed(performance, left))):
        yield np.stack(list(block[:, :left]), axis=1)
        left -= block.shape[1]
