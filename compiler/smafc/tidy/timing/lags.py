"""Finds the parts that keep to the beat, but a constant distance behind it or ahead of it."""

from __future__ import annotations

from collections import Counter

from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.score.time import QUARTER, Time, distance, nearest

PLACES = 48  # to a quarter note
STEP = QUARTER // PLACES
FEWEST_NOTES, FEWEST_KEYS = 12, 3
LONGEST_ECHO = 2 * QUARTER
ECHOED = 0.8  # the share of an echo's notes that its leader played first
FURTHEST_OFF = PLACES // 3  # for a part that echoes nothing. More is syncopation.
# What it costs a reader to find a note at each place of the beat.
PLACE_COSTS = {0: 0.0, 24: 0.2, 12: 0.8, 36: 0.8, 16: 1.4, 32: 1.4}
ELSEWHERE_COST = 3.0
JITTER_MS = 22
WORTH = 0.9  # what a lag must save on each note


def find_lags(score: Score) -> None:
    """Sets the `lag` of each such part. Those that sing or share a channel have none."""
    singers = {line.part for line in score.lines}
    sounding = [part for part in score.parts if part.notes]
    sharing = Counter(part.channel for part in sounding)
    leaders: list[Part] = []
    for part in sorted(sounding, key=lambda part: part.notes[0].time):
        is_free = part.name not in singers and sharing[part.channel] == 1
        if is_free and len(part.notes) >= FEWEST_NOTES:
            part.lag = _echo_lag(part, leaders) or _off_beat_lag(part, score)
        leaders.append(part)


def _echo_lag(part: Part, leaders: list[Part]) -> Time:
    if part.drums or len({note.key for note in part.notes}) < FEWEST_KEYS:
        return 0
    for leader in leaders:
        delay = part.notes[0].time - leader.notes[0].time
        if not leader.drums and delay <= LONGEST_ECHO and _echoes(part, leader, delay):
            lag = nearest(delay, STEP) * STEP + leader.lag
            is_plain = distance(lag, 0) < QUARTER // 12 or lag % QUARTER == 0
            return 0 if is_plain or lag > part.notes[0].time + STEP else lag
    return 0


def _echoes(part: Part, leader: Part, delay: Time) -> bool:
    played = {(nearest(note.time + delay, STEP), note.key % 12) for note in leader.notes}
    echoed = sum(
        any((nearest(note.time, STEP) + slip, note.key % 12) in played for slip in (0, -1, 1))
        for note in part.notes
    )
    return echoed >= ECHOED * len(part.notes)


def _off_beat_lag(part: Part, score: Score) -> Time:
    times = {note.time for note in part.notes}
    counts = Counter(nearest(time - score.pickup, STEP) % PLACES for time in times)
    step_ms = float(score.tempo_map.ms(max(times)) * STEP / max(*times, 1))
    costs = [_place_cost(place, step_ms) for place in range(PLACES)]

    def cost(lag: int) -> float:
        return sum(n * costs[(place - lag) % PLACES] for place, n in counts.items()) / len(times)

    # No note may come before the song's start, either as it is written or as it sounds.
    first = min(times)
    earliest = -FURTHEST_OFF if first >= QUARTER // 2 else 0
    lags = range(earliest, min(FURTHEST_OFF, nearest(first, STEP)) + 1)
    best = min(lags, key=lambda lag: (cost(lag), abs(lag)))
    is_rhythm = best % (PLACES // 4) == 0
    is_heard = abs(best) * step_ms > JITTER_MS
    return best * STEP if is_heard and not is_rhythm and cost(0) - cost(best) > WORTH else 0


def _place_cost(place: int, step_ms: float) -> float:
    costs = [ELSEWHERE_COST]
    for plain, cost in PLACE_COSTS.items():
        steps = min((place - plain) % PLACES, (plain - place) % PLACES)
        costs.append(cost + (steps * step_ms / JITTER_MS) ** 2)
    return min(costs)
