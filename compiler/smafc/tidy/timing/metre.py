"""Groups beats into bars: which note value is the quarter, the metre, and where a bar starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from math import log, log2
from statistics import fmean

from smafc.source.tuples import NamedTuple
from smafc.tidy.timing.onsets import Onset

STEPS = 12  # to a quarter note
# How often an onset falls on the bar line, a strong beat, a beat and so on down.
DOWNBEAT, STRONG, BEAT, EIGHTH = 1.0, 0.7, 0.5, 0.28
SIXTEENTH, TRIPLET, ELSEWHERE = 0.11, 0.07, 0.012
# For each metre: the strength of each eighth of its bar, and how much rarer it is than 4/4.
METRES = {
    (4, 4): ((DOWNBEAT, EIGHTH, BEAT, EIGHTH, STRONG, EIGHTH, BEAT, EIGHTH), 0.0),
    (3, 4): ((DOWNBEAT, EIGHTH, BEAT, EIGHTH, BEAT, EIGHTH), 0.04),
    (6, 8): ((DOWNBEAT, EIGHTH, 0.35, STRONG, EIGHTH, 0.35), 0.08),
}
QUARTERS = (1, 1 / 2, 2, 2 / 3, 4 / 3, 3 / 2, 3 / 4, 1 / 3)  # in beats of the pulse that was found
USUAL_QUARTER_MS = 520
TEMPO_WEIGHT = 0.9  # against a tempo that is twice or half the usual
STATED_BONUS = 0.3  # A sequencer says 4/4 unless it is told otherwise, so even that may be wrong.
OPENING_BONUS = 0.06  # for starting on a bar line
ENOUGH = 1200  # onsets to judge by


class Grouping(NamedTuple):
    """How to count a pulse."""

    quarter: float  # in beats of the pulse
    metre: tuple[int, int]
    downbeat: float  # a beat of the pulse that starts a bar


@cache
def _likelihoods(metre: tuple[int, int]) -> list[float]:
    """For each step of a bar, the logarithm of how much likelier than average an onset is."""
    eighths, _ = METRES[metre]
    strengths = []
    for step in range(len(eighths) * STEPS // 2):
        if step % 6 == 0:
            strengths.append(eighths[step // 6])
        elif step % 3 == 0:
            strengths.append(SIXTEENTH)
        elif step % 4 == 0 and metre[1] == 4:
            strengths.append(TRIPLET)
        else:
            strengths.append(ELSEWHERE)
    return [log(strength / fmean(strengths)) for strength in strengths]


def _recurrence(sounds: dict[int, set[tuple[int, int]]], bar: int) -> float:
    """The share of notes that come again one, two or four bars later."""
    shares = []
    last = max(sounds)
    for lag in (bar, 2 * bar, 4 * bar):
        early = [
            (own, sounds.get(step + lag)) for step, own in sounds.items() if step + lag <= last
        ]
        again = sum(len(own & later) for own, later in early if later)
        shares.append(again / (sum(len(own) for own, _ in early) + 8))
    return fmean(shares)


def _groupings(
    onsets: list[Onset], beats: Sequence[float], quarter: float
) -> Iterator[tuple[float, Grouping]]:
    """Each way to bar the music, with its merit."""
    steps = [round(beat / quarter * STEPS) for beat in beats]
    sounds: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for step, onset in zip(steps, onsets, strict=True):
        sounds[step] |= onset.sounds
    total = sum(onset.accent for onset in onsets)
    for metre, (_, rarity) in METRES.items():
        likelihoods = _likelihoods(metre)
        bar = len(likelihoods)
        shares: dict[int, float] = defaultdict(float)
        for step, onset in zip(steps, onsets, strict=True):
            shares[step % bar] += onset.accent / total
        recurrence = _recurrence(sounds, bar)
        for start in range(bar):
            merit = sum(share * likelihoods[step - start] for step, share in shares.items())
            merit += recurrence - rarity + OPENING_BONUS * (start == steps[0] % bar)
            yield merit, Grouping(quarter, metre, start * quarter / STEPS)


def group_freely(onsets: list[Onset], beats: Sequence[float], period_ms: float) -> Grouping:
    """For a pulse that was guessed, and so may be any note value."""
    merits = []
    for quarter in QUARTERS:
        oddness = TEMPO_WEIGHT * log2(quarter * period_ms / USUAL_QUARTER_MS) ** 2
        found = _groupings(onsets[:ENOUGH], beats[:ENOUGH], quarter)
        merits += [(round(merit - oddness, 6), grouping) for merit, grouping in found]
    return max(merits)[1]


def group_quarters(onsets: list[Onset], beats: Sequence[float], said_common: bool) -> Grouping:
    """For a pulse of quarter notes. `said_common` is whether the file says 4/4 from beat 0."""
    plain = Grouping(1, (4, 4), 0)
    bonus = STATED_BONUS if said_common else OPENING_BONUS
    found = _groupings(onsets[:ENOUGH], beats[:ENOUGH], 1)
    return max(
        (round(merit + bonus * (grouping == plain), 6), grouping)
        for merit, grouping in found
        if grouping.downbeat % 0.25 == 0
    )[1]
