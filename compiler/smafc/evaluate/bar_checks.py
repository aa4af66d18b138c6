"""Judges bar checks. One wrong length shifts all that follows it, but is reported once."""

from __future__ import annotations

from fractions import Fraction

from smafc.evaluate.state import BarCheck, Passage
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bar, Bars, Time
from smafc.source.diagnostics import Report

# How far errors have moved the music off its bar lines, or None if that is not known.
Drift = Time | None


def check_bars(
    score: Score, declared: list[Passage], in_sections: list[list[Passage]], report: Report
) -> None:
    for passage in declared:
        _check_passage(passage, 0, score.bars, report)
    drift: Drift = 0
    for passages in in_sections:
        if passages:
            drift = _check_section(passages, drift, score.bars, report)


def _check_section(passages: list[Passage], drift: Drift, bars: Bars, report: Report) -> Drift:
    """The next section drifts by as much as this one ends later than was meant."""
    intended_ends = []
    for passage in passages:
        own_drift = _check_passage(passage, drift, bars, report)
        if own_drift is not None:
            intended_ends.append(passage.end - own_drift)
    if len(intended_ends) < len(passages):
        return None
    return max(passage.end for passage in passages) - max(intended_ends)


def _check_passage(passage: Passage, drift: Drift, bars: Bars, report: Report) -> Drift:
    for check in passage.bar_checks:
        if check.reliable and drift is not None and bars.is_line(check.time - drift):
            continue
        if bars.is_line(check.time):
            drift = 0
            continue
        bar, excess = _misfit(check, drift or 0, bars)
        if check.reliable and drift is not None:
            _complain(check, passage, bar, excess, report)
        drift = (drift or 0) + excess
    return drift if passage.reliable else None


def _misfit(check: BarCheck, drift: Time, bars: Bars) -> tuple[Bar, Time]:
    """The bar that the check was meant to end, and how far past its end the check stands."""
    time = check.time - drift
    bar = bars.at(max(time, 0))
    lines_crossed = bar.number - bars.at(max(check.since - drift, 0)).number
    in_first_half = 2 * time < bar.start + bar.end
    if lines_crossed == 1 or (lines_crossed > 1 and in_first_half):
        bar = bars.at(bar.start - Fraction(1, 2))  # the one before
    return bar, time - bar.end


def _complain(check: BarCheck, passage: Passage, bar: Bar, excess: Time, report: Report) -> None:
    amount = abs(Fraction(excess, WHOLE))
    holds = Fraction(bar.end - bar.start + excess, WHOLE) * bar.meter.unit
    hint = (
        f"the time is {bar.meter.beats}/{bar.meter.unit}, and this bar holds"
        f" {holds.numerator}/{holds.denominator * bar.meter.unit}"
    )
    if not bar.number:
        hint = f"the pickup is {Fraction(bar.end, WHOLE)} long"
    elif bar.start == 0 and excess < 0:
        hint += '; if the song starts on an upbeat, say how long it is at the top: "pickup 4"'
    else:
        hint += "; a length stays until it is changed"
    size = f"{amount.numerator}/{amount.denominator}"
    way = "long" if excess > 0 else "short"
    report.error(check.word.at, f'{bar} of part "{passage.part.name}" is {size} too {way}', hint)
