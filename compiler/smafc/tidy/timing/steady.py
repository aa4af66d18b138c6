"""Finds one tempo that a whole song keeps to."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from math import cos, tau
from statistics import fmean, linear_regression, median

from smafc.source.tuples import NamedTuple
from smafc.tidy.timing.onsets import Onset

DIVISIONS = (1, 2, 3, 4, 6, 8)  # of a beat
PASSAGE = 24  # onsets that are judged together
OPENING = 48  # onsets that are too few to drift far


class Pulse(NamedTuple):
    """Beats at equal distances."""

    origin_ms: float
    period_ms: float

    def beat(self, ms: float) -> float:
        return (ms - self.origin_ms) / self.period_ms


def share_in_time(beats: Sequence[float]) -> float:
    """The share of passages whose onsets keep to some division of the beat."""
    count = max(len(beats) // PASSAGE, 1)
    passages = (
        beats[len(beats) * i // count : len(beats) * (i + 1) // count] for i in range(count)
    )
    return fmean(_agreement(passage) > 0.33 for passage in passages)


def plainness(beats: Sequence[float]) -> float:
    """1 if all are on sixteenths or triplets. Finer grids fit many tempos, and count for less."""
    return max(_closeness(beats, parts) * min(4.5 / parts, 1) for parts in DIVISIONS)


def _agreement(beats: Sequence[float]) -> float:
    return max(_closeness(beats, parts) for parts in DIVISIONS)


def _closeness(beats: Sequence[float], parts: int) -> float:
    """1 if all are on the grid, and about 0 if they fall anywhere."""
    return fmean(cos(tau * beat * parts) for beat in beats)


def fitted_pulse(onsets: list[Onset], period_ms: float) -> Pulse:
    """Corrects a rough period over ever more of the song, so that it holds to the end."""
    times = [onset.ms for onset in onsets]

    def resultant(step: float) -> complex:
        return sum(cmath.rect(1, tau * ms / step) for ms in times[:OPENING])

    # Of grids that fit about as well, the coarser is the safer.
    parts = max(DIVISIONS, key=lambda parts: abs(resultant(period_ms / parts)) * (1 - parts / 50))
    step = period_ms / parts
    origin = cmath.phase(resultant(step)) / tau * step
    count = OPENING
    while count < 3 * max(len(times), OPENING):
        places = [((ms - origin) / step, ms) for ms in times[:count]]
        # Grace notes and rolled chords would pull the tempo askew.
        limit = min(3 * median(abs(place - round(place)) for place, _ in places) + 0.01, 0.2)
        near = [(round(place), ms) for place, ms in places if abs(place - round(place)) < limit]
        if len({place for place, _ in near}) > 1:
            step, origin = linear_regression(*zip(*near, strict=True))
        count += count // 2
    return Pulse(origin, step * parts)
