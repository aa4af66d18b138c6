"""The sample rate, and the coarser steps in which envelopes and controllers move."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]

RATE = 44100
STEP = 64  # frames
STEP_SECONDS = STEP / RATE
PIECE_STEPS = 512
PIECE = PIECE_STEPS * STEP  # A note is made in pieces of at most so many frames.
FADE_SECONDS = 0.006  # A sound that is cut off takes this long, so that it does not click.

_LINE = np.array([np.ones(STEP), np.arange(STEP) / STEP], np.float32)


def lines(starts: Floats, rises: Floats) -> Floats:
    """A value for each frame, going straight through each step. The last axis is time."""
    pairs = np.empty((*starts.shape, 2), np.float32)
    pairs[..., 0] = starts
    pairs[..., 1] = rises
    # A product of matrices is several times as fast as broadcasting over such short rows.
    frames: Floats = pairs @ _LINE
    return frames.reshape(*starts.shape[:-1], -1)


def joined(points: Floats) -> Floats:
    """A value for each frame, from those at the edges of the steps."""
    return lines(points[..., :-1], points[..., 1:] - points[..., :-1])
