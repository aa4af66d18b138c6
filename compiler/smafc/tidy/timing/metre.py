"""Groups beats into bars: which note value is the quarter, the metre, and where a bar starts."""

from __future__ import annotations

from collections import Counter, defaultdict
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
COMMON = (4, 4)
# For each metre: the strength of each eighth of its bar, and how much rarer it is than 4/4.
METRES = {
    (4, 4): ((DOWNBEAT, EIGHTH, BEAT, EIGHTH, STRONG, EIGHTH, BEAT, EIGHTH), 0.0),
    (3, 4): ((DOWNBEAT, EIGHTH, BEAT, EIGHTH, BEAT, EIGHTH), 0.04),
    (6, 8): ((DOWNBEAT, EIGHTH, 0.35, STRONG, EIGHTH, 0.35), 0.12),
}
QUARTERS = (1, 1 / 2, 2, 2 / 3, 4 / 3, 3 / 2, 3 / 4, 1 / 3)  # in beats of the pulse that was found
USUAL_QUARTER_MS = 545
TEMPO_WEIGHT = 0.9  # against a tempo that is twice or half the usual
STATED_BONUS = 0.3  # A sequencer says 4/4 unless it is told otherwise, so even that may be wrong.
OPENING_BONUS = 0.06  # for starting on a bar line
# Music that never divides its beat is more likely written in shorter values.
UNDIVIDED_SHARE, MISFIT_COST = 0.88, 0.25
TIE_COST = 0.3  # against a bar line that notes are held over
HELD = 0.8  # the share of a note that counts, since its tail may overlap the next
FEWEST_FOR_METRE = 20  # onsets. Fewer fit some other metre too easily.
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


def _misfit(steps: list[int], metre: tuple[int, int]) -> float:
    """What it costs that the music does not divide its beat as the metre does."""
    is_compound = metre[1] == 8
    beat = STEPS * 3 // 2 if is_compound else STEPS
    counts = Counter(step % beat for step in steps)
    [(start, _)] = counts.most_common(1)
    halves, *thirds = (counts[(start + sixths * beat // 6) % beat] for sixths in (3, 2, 4))
    on_quarters = max(Counter(step % STEPS for step in steps).values())
    is_undivided = on_quarters > UNDIVIDED_SHARE * len(steps)
    return MISFIT_COST * (is_undivided + 2 * (is_compound and halves >= sum(thirds)))


def _held_notes(onsets: list[Onset], steps: list[int]) -> Counter[tuple[int, int]]:
    """How many notes start at each step and last each number of steps."""
    steps_a_ms = (steps[-1] - steps[0]) / max(onsets[-1].ms - onsets[0].ms, 1)
    return Counter(
        (step, round(HELD * length * steps_a_ms))
        for step, onset in zip(steps, onsets, strict=True)
        for length in onset.lengths_ms
    )


def _ties(held: Counter[tuple[int, int]], bar: int) -> list[float]:
    """For each step of a bar, how many more notes a bar line cuts there than at the best."""
    cut = [0] * bar
    for (start, length), count in held.items():
        for step in range(start + 1, start + min(length, bar)):
            cut[step % bar] += count
    # Where all notes are short, the few that are cut say little.
    scale, fewest = fmean(cut) + held.total() / 20 + 4, min(cut)
    return [(count - fewest) / scale for count in cut]


def _groupings(
    onsets: list[Onset], beats: Sequence[float], quarter: float, usual: tuple[int, int]
) -> Iterator[tuple[float, Grouping]]:
    """Each way to bar the music, with its merit."""
    steps = [round(beat / quarter * STEPS) for beat in beats]
    sounds: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for step, onset in zip(steps, onsets, strict=True):
        sounds[step] |= onset.sounds
    # The opening counts for most, since a pause or an odd bar shifts all that follows it.
    weights = [onset.accent / (1 + 3 * i / len(onsets)) for i, onset in enumerate(onsets)]
    total = sum(weights)
    held = _held_notes(onsets, steps)
    for metre, (_, rarity) in METRES.items():
        if metre != usual and len(onsets) < FEWEST_FOR_METRE:
            continue
        likelihoods = _likelihoods(metre)
        bar = len(likelihoods)
        shares: dict[int, float] = defaultdict(float)
        for step, weight in zip(steps, weights, strict=True):
            shares[step % bar] += weight / total
        rarity += _misfit(steps, metre)
        recurrence = _recurrence(sounds, bar)
        ties = _ties(held, bar)
        for start in range(bar):
            merit = sum(share * likelihoods[step - start] for step, share in shares.items())
            merit += recurrence - rarity + OPENING_BONUS * (start == steps[0] % bar)
            merit -= TIE_COST * ties[start]
            yield merit, Grouping(quarter, metre, start * quarter / STEPS)


def group_freely(onsets: list[Onset], beats: Sequence[float], period_ms: float) -> Grouping:
    """For a pulse that was guessed, and so may be any note value."""
    merits = []
    for quarter in QUARTERS:
        oddness = TEMPO_WEIGHT * log2(quarter * period_ms / USUAL_QUARTER_MS) ** 2
        found = _groupings(onsets[:ENOUGH], beats[:ENOUGH], quarter, COMMON)
        merits += [(round(merit - oddness, 6), grouping) for merit, grouping in found]
    return max(merits)[1]


def group_quarters(
    onsets: list[Onset], beats: Sequence[float], stated: tuple[int, int] | None
) -> Grouping:
    """For a pulse of quarter notes. `stated` is the file's own metre, which starts at beat 0."""
    plain = Grouping(1, stated or COMMON, 0)
    bonus = STATED_BONUS if stated else OPENING_BONUS
    return max(
        (round(merit + bonus * (grouping == plain), 6), grouping)
        for merit, grouping in _groupings(onsets[:ENOUGH], beats[:ENOUGH], 1, plain.metre)
        if grouping.downbeat % 0.25 == 0 and plain.metre in (COMMON, grouping.metre)
    )[1]
