"""Finds the beat of music that is timed in milliseconds, as SMAF is.

Every event keeps its exact moment. Only the tempo and the bar lines are chosen, so that as many
notes as possible can be written as plain note values.
"""

from __future__ import annotations

import cmath
from collections import Counter
from fractions import Fraction
from functools import cache

from smafc.score.song import Score
from smafc.score.time import (
    DEFAULT_TEMPO,
    QUARTER,
    WHOLE,
    Meter,
    Tempo,
    TempoMap,
    Time,
    distance,
    divide,
    last_at_each_time,
    nearest,
)
from smafc.transform.cut import retime

MS = WHOLE // 2000  # Until its tempo is known, a score is read at 120 quarter notes a minute.
ENOUGH = 200  # onsets to judge by
FINEST = WHOLE // 48  # the grid that holds both sixteenths and triplets
Onsets = list[tuple[int, int]]  # the millisecond, and how many notes start at it


def _pulse(onsets: Onsets, period: float, weighted: bool = False) -> complex:
    """Its size, up to 1, is how well the onsets keep to the period. Its angle is their offset."""
    weights = [count if weighted else 1 for _, count in onsets]
    turns = (
        cmath.rect(w, 2 * cmath.pi * ms / period)
        for (ms, _), w in zip(onsets, weights, strict=True)
    )
    return sum(turns) / sum(weights)


def _fit(onsets: Onsets, period: float, weighted: bool = False) -> float:
    # Rounded, so that the last digit of a sine decides nothing.
    return round(abs(_pulse(onsets, period, weighted)), 6)


def guess_tempo(onsets: Onsets) -> int:
    """First the longest step that the notes keep to, then how many such steps make a beat."""
    if len(onsets) < 4:
        return DEFAULT_TEMPO
    steps = {Fraction(60_000, bpm * parts) for bpm in range(40, 301) for parts in (2, 3, 4)}
    fits = {step: _fit(onsets, float(step)) for step in steps}
    if (best := max(fits.values())) < 0.5:
        return DEFAULT_TEMPO
    step = max(
        steps, key=lambda step: (fits[step] + 0.04 * best * cmath.log(float(step), 2).real, step)
    )

    # Not every tempo is a whole number.
    near = max(
        (step * Fraction(10_000 + n, 10_000) for n in range(-80, 81)),
        key=lambda step: _fit(onsets, float(step)),
    )
    step = near if _fit(onsets, float(near)) > fits[step] + 0.01 else step

    def merit(count: int) -> float:
        beat = float(step * count)
        return (
            _fit(onsets, beat, True) / 2
            - 0.15 * (count % 3 == 0)
            - 0.4 * abs(cmath.log(beat / 500, 2).real)
        )

    return int(1000 * step * max((1, 2, 3, 4, 6, 8), key=merit))


def _tempos(stated: list[Tempo], base: int) -> list[Tempo]:
    """From milliseconds to musical time. A change within a tick of the grid is put on it."""
    placed = [stated[0]._replace(time=0)]
    ms: Time = 0
    for tempo in stated[1:]:
        last = placed[-1]
        exact = last.time + divide(
            (divide(tempo.time, MS) - ms) * 1000 * QUARTER, last.microseconds
        )
        grid = (
            FINEST
            if distance(nearest(exact, FINEST) * FINEST, exact) * last.microseconds
            <= base * 1000 * QUARTER
            else QUARTER // 480
        )
        time = max(nearest(exact, grid) * grid, last.time)
        ms += divide((time - last.time) * last.microseconds, 1000 * QUARTER)
        placed.append(tempo._replace(time=time))
    return last_at_each_time(placed)


def find_beat(score: Score) -> None:
    counts = Counter(int(note.time // MS) for part in score.parts for note in part.notes)
    onsets, base = sorted(counts.items())[:ENOUGH], score.smaf.time_base
    score.tempos = _tempos(
        last_at_each_time(score.tempos) or [Tempo(0, guess_tempo(onsets), score.at)], base
    )
    tempos = TempoMap(score.tempos)
    move = cache(lambda time: tempos.time(divide(time, MS)))
    retime(score, move)
    score.meters = [
        m._replace(time=nearest(move(m.time), WHOLE // 16) * WHOLE // 16) for m in score.meters
    ] or [Meter(0, 4, 4, score.at)]
    score.pickup = 0
    if onsets and len(score.meters) == len(score.tempos) == 1:
        _start_on_the_grid(score, onsets, tempos)
    score.smaf.phase = _phase(onsets, score.pickup, tempos, base)


def find_beat_again(score: Score) -> None:
    """For a MIDI file whose notes keep to a beat, but not to the one that its tempo says."""
    old = score.tempo_map
    counts = Counter(nearest(old.ms(note.time), 1) for part in score.parts for note in part.notes)
    onsets = sorted(counts.items())[:ENOUGH]
    if len(score.tempos) > 1 or len(score.meters) > 1 or score.pickup or len(onsets) < 16:
        return

    def fit(tempo: int) -> float:
        return max(_fit(onsets, tempo / 1000 / parts) for parts in (3, 4, 6, 8))

    if fit(score.tempos[0].microseconds) > 0.4 or fit(tempo := guess_tempo(onsets)) < 0.6:
        return
    score.tempos = [Tempo(0, tempo, score.at)]
    score.forget_maps()
    score.midi.resolution = 480 * -(-tempo // 480_000)  # A tick is at most a millisecond.
    tick = divide(QUARTER, score.midi.resolution)
    retime(score, lambda time: nearest(score.tempo_map.time(old.ms(time)), tick) * tick)
    _start_on_the_grid(score, onsets, score.tempo_map)
    score.forget_maps()


def _start_on_the_grid(score: Score, onsets: Onsets, tempos: TempoMap) -> None:
    """If the notes keep to a grid that misses time 0, the first of them is taken for a downbeat."""
    period = max(
        (score.tempos[0].microseconds / 1000 / parts for parts in (4, 3)),
        key=lambda p: _fit(onsets, p),
    )
    pulse = _pulse(onsets, period)
    offset = round(cmath.phase(pulse) / (2 * cmath.pi) * period, 1)
    if abs(pulse) > 0.7 and abs(offset) > (score.smaf.time_base or 4) / 2 + 0.5:
        first = offset + period * round((onsets[0][0] - offset) / period)
        tick = QUARTER // 480
        score.pickup = (
            nearest(tempos.time(Fraction(first)), tick) * tick % score.meters[0].bar_length
        )
        if not QUARTER // 8 < score.pickup < score.meters[0].bar_length - QUARTER // 8:
            score.pickup = 0  # The notes are only a little late or early.


def _phase(onsets: Onsets, origin: Time, tempos: TempoMap, base: int) -> Fraction:
    """The file's own rounding: what to add to a note on the grid for it to get the same tick."""
    gaps = [
        ms - tempos.ms(origin + nearest(tempos.time(ms) - origin, FINEST) * FINEST)
        for ms, _ in onsets
    ]
    tenths = [round(10 * gap) for gap in gaps]
    choices = sorted(range(-5 * base + 1, 5 * base), key=abs)
    return Fraction(
        max(choices, key=lambda phase: sum(-5 * base < gap - phase < 5 * base for gap in tenths)),
        10,
    )
