"""Chooses the rate at which a PCM voice's wave is stored, so that it is in tune and fits."""

from __future__ import annotations

from math import ceil, log2

from smafc.formats.smaf.pcm_voices import SAMPLES_A_BYTE
from smafc.score.sounds import FASTEST_PCM, MIDDLE_C, Pcm
from smafc.source.tuples import NamedTuple

SLOWEST_PCM = 1500  # Hz, of a melodic note
STEP = 46.875  # Hz: the chip plays only multiples of it.
LOWEST_CHOSEN = 4000  # Hz. Only a voice that asks gets less.
MOST_SAMPLES = 0xFFFF
GUARD = 2  # samples after the end, which the chip reads as it interpolates
SETTLING = 48  # samples by which a blended loop may move on, to where ADPCM joins best
TRIED_SHARE = 0.06  # A rate may be so much lower than it could be, to be better in tune.


class Use(NamedTuple):
    """How a song plays one wave. Pitches are in semitones above the recording's own."""

    bases: tuple[float, ...]  # one for each definition: its rate field plays this pitch
    played: tuple[float, ...]  # of the melodic notes


class Plan(NamedTuple):
    """A wave before it is coded. Its places are in stored samples."""

    rate: float  # at which the recording is sampled
    speed: float  # at which the chip plays the recording's own pitch
    loop: int
    end: int
    samples: int  # with those after the end

    def size(self, pcm: Pcm) -> int:
        """In voice memory."""
        return even(ceil(self.samples / SAMPLES_A_BYTE[pcm.coding]))


def even(size: int) -> int:
    return size + size % 2


def ratio(semitones: float) -> float:
    return float(2 ** (semitones / 12))


def root_of(pcm: Pcm) -> float:
    return MIDDLE_C if pcm.root is None else pcm.root


def on_step(rate: float) -> float:
    return max(round(rate / STEP), 1) * STEP


def plan_wave(pcm: Pcm, use: Use, ceiling: float) -> Plan:
    """`ceiling` is the highest rate there is room for, if the voice names none."""
    if not pcm.recording:
        return Plan(0, pcm.play_rate or 0, round(pcm.loop), round(pcm.end), 0)
    if pcm.rate is None:
        return _best_plan(pcm, use, _highest_rate(pcm, use, ceiling))
    if pcm.play_rate is not None:
        return _plan_at(pcm, pcm.rate)._replace(speed=pcm.play_rate)
    if pcm.root is None:
        return _plan_at(pcm, pcm.rate)
    base = ratio(use.bases[0])
    return _plan_at(pcm, on_step(pcm.rate * base) / base)


def _highest_rate(pcm: Pcm, use: Use, ceiling: float) -> float:
    """The recording's own rate, unless the notes or the room call for another."""
    assert pcm.recording
    for_lowest_note = SLOWEST_PCM / ratio(min(use.played, default=0)) / (1 - 2 * TRIED_SHARE)
    for_highest_note = FASTEST_PCM / ratio(max(use.played, default=0))
    longest = (MOST_SAMPLES - SETTLING - 2 * GUARD) * pcm.recording.rate / max(pcm.end, 1)
    return min(
        max(pcm.recording.rate, for_lowest_note),
        max(min(for_highest_note, longest), LOWEST_CHOSEN / 2),
        FASTEST_PCM / ratio(max(use.bases)),
        ceiling,
    )


def _best_plan(pcm: Pcm, use: Use, highest: float) -> Plan:
    """Of the chip's steps just below the highest rate, the one that is best in tune."""
    assert pcm.recording
    is_untuned = pcm.root is None and not use.played
    if highest == pcm.recording.rate and is_untuned:
        return _plan_at(pcm, highest)
    base = ratio(use.bases[0])
    top = max(int(highest * base / STEP), 1)
    steps = range(top, max(int(top * (1 - TRIED_SHARE)), 1) - 1, -1)
    plans = [_plan_at(pcm, step * STEP / base) for step in steps]
    return min(plans, key=lambda plan: round(_worst_cents(plan, use)))


def _worst_cents(plan: Plan, use: Use) -> float:
    pitches = {*use.bases, *use.played}
    errors = (on_step(plan.speed * ratio(p)) / (plan.rate * ratio(p)) for p in pitches)
    return max(abs(1200 * log2(error)) for error in errors)


def _plan_at(pcm: Pcm, speed: float) -> Plan:
    """A loop is stretched to a whole number of samples, or it would click."""
    assert pcm.recording
    own = pcm.recording.rate
    if pcm.whole and speed == own:
        return Plan(speed, speed, round(pcm.loop), round(pcm.end), pcm.recording.frames)
    if not pcm.loops:
        end = max(round(pcm.end * speed / own), 1)
        return Plan(speed, speed, end, end, end + GUARD)
    length = max(round((pcm.end - pcm.loop) * speed / own), 1)
    rate = length * own / (pcm.end - pcm.loop)
    loop = round(pcm.loop * rate / own)
    spare = GUARD + (SETTLING if pcm.blend else 0)
    return Plan(rate, speed, loop, loop + length, loop + length + spare)
