"""Plays a note of an FM or a PCM voice, a piece at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from math import ceil

from smafc.render.sound.controls import Channel, Course
from smafc.render.sound.fm import fm_piece
from smafc.render.sound.patches import NEVER, Patch
from smafc.render.sound.pcm import pcm_piece
from smafc.render.sound.pieces import Changes, Phases, Piece
from smafc.render.sound.steps import FADE_SECONDS, PIECE_STEPS, STEP_SECONDS, Floats
from smafc.render.sound.strikes import Strike

KEPT_PIECES = 400  # 50 MB at most


def _synthesise(piece: Piece) -> tuple[Floats, Phases]:
    """The levels, and the phases at which the next piece starts."""
    if piece.patch.pcm:
        return pcm_piece(piece, piece.patch.pcm)
    return fm_piece(piece)


def _changes(course: Course, start: float, steps: int) -> Changes:
    if len(course.values) == 1:  # as it is for most channels
        return ((0, course.values[0]),)
    found = course.during(start, start + steps * STEP_SECONDS)
    return tuple(
        (round(max(time - start, 0) / STEP_SECONDS), value)
        for time, value in zip(course.times[found], course.values[found], strict=True)
    )


class Synthesiser:
    """Plays patches, and keeps the latest pieces for the notes that repeat."""

    def __init__(self) -> None:
        self._synthesise = lru_cache(KEPT_PIECES)(_synthesise)

    def pieces(self, patch: Patch, strike: Strike, channel: Channel) -> Iterator[Floats]:
        """The note's levels, which others share and so must not be changed."""
        held = round(strike.release - strike.start, 4)
        stop = round(strike.stop - strike.start, 4)
        total = ceil(stop / STEP_SECONDS)
        phases: Phases = (0.0,) * len(patch.oscillators)
        for first in range(0, total, PIECE_STEPS):
            steps = min(PIECE_STEPS, total - first)
            start, until = strike.start + first * STEP_SECONDS, (first + steps) * STEP_SECONDS
            piece = Piece(
                patch,
                first,
                steps,
                held if held < until else NEVER,
                stop if stop < until + FADE_SECONDS else NEVER,
                _changes(channel.bend, start, steps),
                _changes(channel.wheel, start, steps),
                _changes(strike.tuning, first * STEP_SECONDS, steps),
                phases,
            )
            levels, phases = self._synthesise(piece)
            yield levels
