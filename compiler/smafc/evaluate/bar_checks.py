"""Judges bar checks. One slip shifts all that follows it, but is reported once."""

from __future__ import annotations

from fractions import Fraction

from smafc.evaluate.state import Check, Run
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bar, Bars, Time
from smafc.source.diagnostics import Report

# How far a slip has moved the music off its bar lines, or None if that is not known.
Drift = Time | None


def check_bars(
    score: Score, declared: list[Run], sections: list[list[Run]], report: Report
) -> None:
    for run in declared:
        _check_run(run, 0, score.bars, report)
    drift: Drift = 0
    for runs in filter(None, sections):
        drifts = [_check_run(run, drift, score.bars, report) for run in runs]
        meant = [run.end - d for run, d in zip(runs, drifts, strict=True) if d is not None]
        drift = max(run.end for run in runs) - max(meant) if len(meant) == len(runs) else None


def _check_run(run: Run, drift: Drift, bars: Bars, report: Report) -> Drift:
    for check in run.checks:
        if check.sure and drift is not None and bars.is_line(check.time - drift):
            continue
        if bars.is_line(check.time):
            drift = 0
            continue
        bar, excess = _misfit(check, drift or 0, bars)
        if check.sure and drift is not None:
            _complain(check, run, bar, excess, report)
        drift = (drift or 0) + excess
    return drift if run.sure else None


def _misfit(check: Check, drift: Time, bars: Bars) -> tuple[Bar, Time]:
    """The bar that the check was meant to end, and how far past its end the check stands."""
    time, first = check.time - drift, bars.at(max(check.since - drift, 0))
    here = bars.at(max(time, 0))
    if here.number > first.number and (
        here.number == first.number + 1 or 2 * time < here.start + here.end
    ):
        here = bars.at(here.start - Fraction(1, 2))
    return here, time - here.end


def _complain(check: Check, run: Run, bar: Bar, excess: Time, report: Report) -> None:
    amount = abs(Fraction(excess, WHOLE))
    size = str(amount) if amount.denominator > 1 else f"{amount}/1"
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
    message = f'{bar} of part "{run.part.name}" is {size} too {"long" if excess > 0 else "short"}'
    report.error(check.word.at, message, hint)
