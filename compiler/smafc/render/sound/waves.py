"""The chip's 32 waves, and what feedback makes of them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from smafc.render.sound.steps import Floats

SINE = 0
WAVE_SIZE = 1024  # as on the chip
# A feedback's strength is how many turns the operator's full output adds to its own phase.
STRONGEST_FEEDBACK = 2
ROW_DB = 0.375  # between the strengths in a feedback table
ROWS = 160
NOISY_ROWS = 29  # From a strength of about 0.57 up, the loop is chaotic.

Curve = Callable[[Floats], Floats]
# A wave's high bits choose a curve, and its low bits how that curve is folded.
CURVES: list[Curve] = [
    lambda x: np.sin(2 * np.pi * x),
    lambda x: np.clip(1.5 * np.sin(2 * np.pi * x), -1, 1),
    lambda x: np.arcsin(np.sin(2 * np.pi * x)) / (np.pi / 2),
    lambda x: 2 * ((x + 0.5) % 1) - 1,
]
FOLDS: list[Callable[[Curve, Floats], Floats]] = [
    lambda curve, x: curve(x),
    lambda curve, x: np.where(x < 0.5, curve(x), 0),
    lambda curve, x: curve(x % 0.5),
    lambda curve, x: np.where(x % 0.5 < 0.25, curve(x % 0.5), 0),
    lambda curve, x: np.where(x < 0.5, curve(2 * x), 0),
    lambda curve, x: np.where(x < 0.5, curve(2 * x % 0.5), 0),
    lambda curve, x: np.where(x < 0.5, 1, -1),
    lambda curve, x: np.where(x < 0.5, 2 ** (-32 * x), -(2 ** (32 * (x - 1)))),
]


@cache
def wave_table(wave: int) -> Floats:
    """One turn of the wave."""
    curve, fold = divmod(wave, len(FOLDS))
    return FOLDS[fold](CURVES[curve], np.arange(WAVE_SIZE) / WAVE_SIZE).astype(np.float32)


@cache
def feedback_table(wave: int) -> Floats:
    """One turn of the wave for each strength of feedback, the strongest first.

    Each sample of the loop depends on the two before it, which arrays cannot do for a note. So
    the loop is run once here, for all strengths together, and notes look their levels up.
    """
    plain = wave_table(wave)
    strengths = STRONGEST_FEEDBACK * 10 ** (-ROW_DB * np.arange(ROWS) / 20)
    reach = (strengths * WAVE_SIZE / 2).astype(np.float32)
    turn = np.zeros((WAVE_SIZE, ROWS), np.float32)
    for i in range(WAVE_SIZE):
        shift = np.rint(reach * (turn[i - 1] + turn[i - 2])).astype(np.intp)
        turn[i] = plain.take(shift + i, mode="wrap")
    # Short of chaos, the loop whistles at a third of its rate, which is too high to matter.
    calm = turn[:, NOISY_ROWS:]
    calm[:] = (np.roll(calm, 1, axis=0) + calm + np.roll(calm, -1, axis=0)) / 3
    return np.ascontiguousarray(turn.T)
