"""Judges bar checks. One wrong length shifts all that follows it, but is reported once."""

from __future__ import annotations

from fractions import Fraction

from smafc.evaluate.state import BarCheck, Passage
from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.score.time import Bar, Bars, Time
from smafc.source.diagnostics import Report
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

# How far errors have moved the music off its bar lines, or None if that is not known.
Drift = Time | None

_report_misfits = lazy("smafc.evaluate.bar_messages:report_misfits")


class Misfit(NamedTuple):
    """A bar check that stands on no bar line."""

    check: BarCheck
    part: Part
    bar: Bar  # the one that it was meant to end
    excess: Time  # negative if the bar is short


def check_bars(
    score: Score, declared: list[Passage], in_sections: list[list[Passage]], report: Report
) -> None:
    misfits: list[Misfit] = []
    for passage in declared:
        _check_passage(passage, 0, score.bars, misfits)
    drift: Drift = 0
    for passages in in_sections:
        if passages:
            drift = _check_section(passages, drift, score.bars, misfits)
    if misfits:
        _report_misfits(misfits, report)


def _check_section(
    passages: list[Passage], drift: Drift, bars: Bars, misfits: list[Misfit]
) -> Drift:
    """The next section drifts by as much as this one ends later than was meant."""
    intended_ends = []
    for passage in passages:
        own_drift = _check_passage(passage, drift, bars, misfits)
        if own_drift is not None:
            intended_ends.append(passage.end - own_drift)
    if len(intended_ends) < len(passages):
        return None
    return max(passage.end for passage in passages) - max(intended_ends)


def _check_passage(passage: Passage, drift: Drift, bars: Bars, misfits: list[Misfit]) -> Drift:
    for check in passage.bar_checks:
        if check.reliable and drift is not None and bars.is_line(check.time - drift):
            continue
        if bars.is_line(check.time):
            drift = 0
            continue
        bar, excess = _misfit(check, drift or 0, bars)
        if check.reliable and drift is not None:
            misfits.append(Misfit(check, passage.part, bar, excess))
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
