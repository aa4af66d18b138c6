"""Finds where a held sound repeats itself. It needs numpy, so reach it through `lazy`."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from smafc.media import levels
from smafc.source.diagnostics import Fault
from smafc.source.position import Position

Sound = NDArray[np.float64]

SEARCHED_SECONDS = 0.6  # from the onset. Voice memory holds about a second of good sound.
COMPARED_SECONDS = 0.03  # on each side of the seam
AUDIBLE = 0.1  # of the peak
FEWEST_FRAMES = 64
STARTS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)  # of the searched stretch, so past the attack
SHORTEST_LOOP = 0.2  # likewise. A long loop keeps the sound alive, and its pitch exact.


def find_loop(data: bytes, kind: str, channels: int, rate: int, at: Position) -> tuple[int, float]:
    """The two frames around which the sound is most alike, so whole periods apart."""
    sound = levels.decode(data, kind, channels, at).mean(axis=1, dtype=np.float64)
    sound -= np.median(sound)  # An offset would pass for sound, and make all places look alike.
    loud = np.flatnonzero(np.abs(sound) > AUDIBLE * np.abs(sound).max())
    if not len(loud) or loud[-1] - loud[0] < FEWEST_FRAMES:
        message = "this recording is too short or too quiet to find a loop in"
        raise Fault(at, message, "give the loop's place: loop 0 repeats all of it")
    onset = int(loud[0])
    span = min(int(loud[-1]) - onset, round(SEARCHED_SECONDS * rate))
    reach = max(min(round(COMPARED_SECONDS * rate), span // 12), 1)
    searched = sound[: onset + span]
    starts = [onset + round(share * span) for share in STARTS]
    found = [(*_best_end(searched, s, s + round(SHORTEST_LOOP * span), reach), s) for s in starts]
    _, end, start = min(found)
    return start, end


def _best_end(sound: Sound, start: int, earliest: int, reach: int) -> tuple[float, float]:
    """How unlike the start the best end is, from 0 to 2, and its place between two frames."""
    pattern, later = sound[start - reach : start + reach], sound[earliest - reach :]
    summed = np.concatenate([[0], np.cumsum(later**2)])
    energies = summed[len(pattern) :] - summed[: -len(pattern)] + pattern @ pattern
    unlike = 1 - 2 * np.correlate(later, pattern) / np.maximum(energies, 1e-12)
    unlike = unlike.round(9)  # so that every processor finds the same
    best = 1 + int(np.argmin(unlike[1:-1]))
    before, here, after = unlike[best - 1 : best + 2]
    curve = before - 2 * here + after
    between = np.clip((before - after) / (2 * curve), -0.5, 0.5) if curve > 0 else 0
    return float(here), earliest + best + round(float(between), 3)
