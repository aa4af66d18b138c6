"""Finds the beat of music that is timed in milliseconds, as SMAF is.

Every event keeps its exact moment. Only the tempo and the bar lines are chosen, so that as many
notes as possible can be written as plain note values.
"""

from __future__ import annotations

import cmath
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import ceil, tau

from smafc.score.marks import in_master_track
from smafc.score.song import Score
from smafc.score.time import (
    DEFAULT_TEMPO,
    MILLISECOND,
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

# Until its tempo is known, a score is read at 120 quarter notes a minute. This is the musical time
# that a millisecond then takes.
MS = WHOLE // 2000
ENOUGH = 200  # onsets to judge by
FINEST = WHOLE // 48  # the grid that holds both sixteenths and triplets
MASTER_MS = 4  # the tick of a master track
TICK = QUARTER // 480
Onsets = list[tuple[int, int]]  # the millisecond, and how many notes start at it


def _pulse(onsets: Onsets, period: float, weighted: bool = False) -> complex:
    """Its size, up to 1, is how well the onsets keep to the period. Its angle is their offset."""
    weights = [count for _, count in onsets] if weighted else [1] * len(onsets)
    angles = [tau * ms / period for ms, _ in onsets]
    return sum(map(cmath.rect, weights, angles)) / sum(weights)


def _fit(onsets: Onsets, period: float, weighted: bool = False) -> float:
    # Rounded, so that the last digit of a sine decides nothing.
    return round(abs(_pulse(onsets, period, weighted)), 6)


def _log2(value: float) -> float:
    return cmath.log(value, 2).real


def guess_tempo(onsets: Onsets) -> int:
    """First the longest step that the notes keep to, then how many such steps make a beat."""
    if len(onsets) < 4:
        return DEFAULT_TEMPO
    steps = {Fraction(60_000, bpm * parts) for bpm in range(40, 301) for parts in (2, 3, 4)}
    fits = {step: _fit(onsets, float(step)) for step in steps}
    if (best := max(fits.values())) < 0.5:
        return DEFAULT_TEMPO
    length_bonus = 0.04 * best  # for each doubling of the step
    step = max(steps, key=lambda step: (fits[step] + length_bonus * _log2(float(step)), step))

    # Not every tempo is a whole number.
    near = max(
        (step * Fraction(10_000 + n, 10_000) for n in range(-80, 81)),
        key=lambda step: _fit(onsets, float(step)),
    )
    if _fit(onsets, float(near)) > fits[step] + 0.01:
        step = near

    def merit(count: int) -> float:
        beat = float(step * count)
        triple_penalty = 0.15 if count % 3 == 0 else 0
        tempo_penalty = 0.4 * abs(_log2(beat / 500))  # for being far from 120 a minute
        return _fit(onsets, beat, weighted=True) / 2 - triple_penalty - tempo_penalty

    return int(1000 * step * max((1, 2, 3, 4, 6, 8), key=merit))


def _tempos(stated: list[Tempo], base: int) -> list[Tempo]:
    """From milliseconds to musical time. A change within a tick of the grid is put on it."""
    placed = [stated[0]._replace(time=0)]
    ms: Time = 0
    for tempo in stated[1:]:
        last = placed[-1]
        elapsed_ms = divide(tempo.time, MS) - ms
        exact = last.time + divide(elapsed_ms * MILLISECOND, last.microseconds)
        off_grid = distance(nearest(exact, FINEST) * FINEST, exact)
        grid = FINEST if off_grid * last.microseconds <= base * MILLISECOND else TICK
        time = max(nearest(exact, grid) * grid, last.time)
        ms += divide((time - last.time) * last.microseconds, MILLISECOND)
        placed.append(tempo._replace(time=time))
    return last_at_each_time(placed)


def _on_the_grid(time: Time, tempos: TempoMap) -> Time:
    """The plainest place that a master track would round to this one."""
    ms = tempos.ms(time)
    for step in (QUARTER // 4, FINEST, WHOLE // 192):
        near = nearest(time, step) * step
        if nearest(tempos.ms(near), MASTER_MS) * MASTER_MS == ms:
            return near
    return time


def find_beat(score: Score, bar_lines: Sequence[int] = ()) -> None:
    """`bar_lines` are those that the file states, in milliseconds."""
    counts = Counter(int(note.time // MS) for part in score.parts for note in part.notes)
    onsets, base = sorted(counts.items())[:ENOUGH], score.smaf.time_base
    has_master = bool(score.tempos)
    stated = last_at_each_time(score.tempos) or [Tempo(0, guess_tempo(onsets), score.at)]
    score.tempos = _tempos(stated, max(base, MASTER_MS))
    tempos = TempoMap(score.tempos)
    move = cache(lambda time: tempos.time(divide(time, MS)))
    retime(score, move)
    if has_master:
        score.marks = [
            mark._replace(time=_on_the_grid(mark.time, tempos)) if in_master_track(mark) else mark
            for mark in score.marks
        ]
    score.meters = [
        m._replace(time=nearest(move(m.time), WHOLE // 16) * WHOLE // 16) for m in score.meters
    ] or [Meter(0, 4, 4, score.at)]
    score.pickup = 0
    if bar_lines:
        first_line = _on_the_grid(tempos.time(bar_lines[0]), tempos)
        if first_line <= score.meters[0].bar_length:
            score.pickup = nearest(first_line, TICK) * TICK
    elif onsets and len(score.meters) == len(score.tempos) == 1:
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
    score.midi.resolution = 480 * ceil(tempo / 480_000)  # A tick is at most a millisecond.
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
        first_ms = min(ms for ms, _ in onsets)
        downbeat_ms = offset + period * round((first_ms - offset) / period)
        bar_length = score.meters[0].bar_length
        score.pickup = nearest(tempos.time(Fraction(downbeat_ms)), TICK) * TICK % bar_length
        if not QUARTER // 8 < score.pickup < bar_length - QUARTER // 8:
            score.pickup = 0  # The notes are only a little late or early.


def _phase(onsets: Onsets, origin: Time, tempos: TempoMap, base: int) -> Fraction:
    """The file's own rounding: what to add to a note on the grid for it to get the same tick."""
    gaps = [
        ms - tempos.ms(origin + nearest(tempos.time(ms) - origin, FINEST) * FINEST)
        for ms, _ in onsets
    ]
    tenths = [ceil(10 * gap) for gap in gaps]
    half_tick = 5 * base  # in tenths of a millisecond, as the gaps now are

    def notes_served(phase: int) -> int:
        return sum(-half_tick < gap - phase <= half_tick for gap in tenths)

    choices = sorted(range(1 - half_tick, half_tick), key=abs)
    return Fraction(max(choices, key=notes_served), 10)
