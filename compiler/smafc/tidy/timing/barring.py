"""Gives a score the tempo and bars that its notes keep to. No event changes its moment."""

from __future__ import annotations

from bisect import bisect_right
from functools import cache

from smafc.score.marks import Chord, Rehearsal
from smafc.score.song import Score
from smafc.score.time import QUARTER, Meter, Tempo, Time, nearest
from smafc.tidy.timing.metre import METRES, Grouping, group_freely, group_quarters
from smafc.tidy.timing.onsets import Onset, clock_ms, onsets_of
from smafc.tidy.timing.steady import Pulse, fitted_pulse, plainness, share_in_time
from smafc.tidy.timing.tempos import (
    Beats,
    Stretch,
    from_the_start,
    steady_stretch,
    stretches_through,
)
from smafc.tidy.timing.tracking import tracked_beats
from smafc.transform.beat import ENOUGH, guess_tempo
from smafc.transform.cut import retime

FEWEST_ONSETS = 6
IN_TIME = 0.7  # the share of passages that must keep to a tempo for it to be the song's
MUCH_BETTER = 0.3  # in plainness, for a guess to replace the file's own tempo
PLACES = 48  # to a quarter note: every grid's steps are among them


def find_bars(score: Score, tempo_known: bool, metre_known: bool) -> None:
    onsets = onsets_of(score)
    if len(onsets) < FEWEST_ONSETS:
        return
    quarters = [float(score.tempo_map.time(round(o.ms)) - score.pickup) / QUARTER for o in onsets]
    # Chords and rehearsal marks were put on their bars by someone who knew where those are.
    charted = any(isinstance(mark, Chord | Rehearsal) for mark in score.marks)
    if tempo_known and charted:
        return
    holds = tempo_known and share_in_time(quarters) >= IN_TIME
    to_beat = plainness(quarters) + MUCH_BETTER if holds else 0
    pulse = _steady_pulse(onsets, score, tempo_known) if to_beat < 1 else None
    if pulse and plainness([pulse.beat(onset.ms) for onset in onsets]) > to_beat:
        _keep_to_pulse(score, onsets, pulse)
    elif holds:
        _check_bars(score, onsets, quarters, metre_known)
    else:
        _follow_the_player(score, onsets)


def _check_bars(score: Score, onsets: list[Onset], quarters: list[float], known: bool) -> None:
    """The tempo stays. So do bars that someone has plainly taken trouble over."""
    first, *changes = score.meters
    metre = (first.beats, first.unit)
    if not changes and not score.pickup and metre in METRES:
        grouping = group_quarters(onsets, quarters, metre if known else None)
        _set_bars(score, grouping, round(grouping.downbeat * QUARTER))


def _steady_pulse(onsets: list[Onset], score: Score, tempo_known: bool) -> Pulse | None:
    def beats(pulse: Pulse) -> list[float]:
        return [pulse.beat(onset.ms) for onset in onsets]

    guessed = guess_tempo([(round(onset.ms), len(onset.sounds)) for onset in onsets[:ENOUGH]])
    periods = [score.tempos[0].microseconds] * tempo_known + [guessed]
    pulses = (fitted_pulse(onsets, period / 1000) for period in periods)
    fitting = (pulse for pulse in pulses if share_in_time(beats(pulse)) >= IN_TIME)
    return max(fitting, key=lambda pulse: plainness(beats(pulse)), default=None)


def _keep_to_pulse(score: Score, onsets: list[Onset], pulse: Pulse) -> None:
    beats = [pulse.beat(onset.ms) for onset in onsets]
    grouping = group_freely(onsets, beats, pulse.period_ms)
    period = pulse.period_ms * grouping.quarter
    counted = Stretch(0, pulse.origin_ms + grouping.downbeat * pulse.period_ms, period)
    first = round(_quarter(beats[0], grouping) * 4) / 4
    start = Stretch(first, counted.ms_at(first), period)
    _rebar(score, [steady_stretch(start, _quarter(beats[-1], grouping))], grouping)


def _follow_the_player(score: Score, onsets: list[Onset]) -> None:
    tracked = tracked_beats(onsets)
    if len(tracked) < FEWEST_ONSETS:
        return
    placed = {ms for _, ms in tracked}
    (first_beat, first_ms), (last_beat, last_ms) = tracked[0], tracked[-1]
    grouping = group_freely(
        [onset for onset in onsets if onset.ms in placed],
        [beat for beat, _ in tracked],
        (last_ms - first_ms) / (last_beat - first_beat),
    )
    beats: Beats = [(_quarter(beat, grouping), ms) for beat, ms in tracked]
    # Short notes may be uneven without the tempo changing.
    firm = [(quarter, ms) for quarter, ms in beats if quarter % 0.5 == 0]
    if len(firm) >= FEWEST_ONSETS:
        _rebar(score, stretches_through(firm), grouping)


def _quarter(beat: float, grouping: Grouping) -> float:
    """Counted from a bar line."""
    return round((beat - grouping.downbeat) / grouping.quarter * PLACES) / PLACES


def _rebar(score: Score, stretches: list[Stretch], grouping: Grouping) -> None:
    stretches = from_the_start(stretches)
    start, old = stretches[0].quarter, score.tempo_map
    score.tempos = [
        Tempo(round((one.quarter - start) * QUARTER), _microseconds(one), score.at)
        for one in stretches
    ]
    _set_bars(score, grouping, round(-start * QUARTER))
    starts_ms = [clock_ms(score.tempo_map, tempo.time) for tempo in score.tempos]
    score.midi.resolution = 480
    tick = QUARTER // score.midi.resolution

    @cache
    def move(time: Time) -> Time:
        ms = clock_ms(old, time)
        index = max(bisect_right(starts_ms, ms) - 1, 0)
        tempo = score.tempos[index]
        since = round((ms - starts_ms[index]) * 1000 / tempo.microseconds * QUARTER)
        return nearest(tempo.time + since, tick) * tick

    retime(score, move)


def _microseconds(stretch: Stretch) -> int:
    """Rounded down, as a written tempo is. The inner rounding takes away the float's error."""
    return int(round(1000 * stretch.period_ms, 3))


def _set_bars(score: Score, grouping: Grouping, bar_line: Time) -> None:
    meter = Meter(0, *grouping.metre, score.at)
    score.meters, score.pickup = [meter], bar_line % meter.bar_length
    score.forget_maps()
