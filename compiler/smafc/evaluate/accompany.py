"""Parts that follow the chord chart, in the styles of stdlib/accompaniment.yaml."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from smafc.evaluate.state import Draft, Feel, Follow, Run
from smafc.evaluate.statements.notes import SEMITONES
from smafc.evaluate.step_limit import spend
from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.score.parts import Note, Part
from smafc.score.time import WHOLE, Bar, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.library import table

Span = tuple[Time, Time]
STEPS_A_WHOLE = 32  # the most notes that a style plays in the time of a whole note


def accompany(draft: Draft, declared: list[Run], played: list[list[Run]]) -> None:
    score = draft.score
    chords = sorted(score.marks_of(Chord), key=lambda chord: chord.time)
    sectioned = [
        (run, (s.time, s.end))
        for runs, s in zip(played, score.sections, strict=True)
        for run in runs
    ]
    tasks = [task for run, span in sectioned for task in _tasks(run, [span])]
    for run in declared:
        # In a section where the part has a block, that block says what it plays.
        edges = [
            0,
            *(time for other, span in sectioned if other.part is run.part for time in span),
            score.length,
        ]
        tasks += _tasks(run, list(zip(edges[::2], edges[1::2], strict=True)))
    for _, follow, (start, end) in tasks:
        spend(draft, int((end - start) * STEPS_A_WHOLE // WHOLE), follow.at)
    charted = _merged(draft.charted)
    heard = set()
    for part, follow, span in tasks:
        with draft.report.catching():
            before = len(part.notes)
            for bar, chord, piece in _pieces(span, charted, chords, draft):
                _play(part, follow, bar, chord, piece, draft)
            heard |= {follow.at} if len(part.notes) > before else set()
    for _, follow, _ in (
        task for task in tasks if task[1].at not in heard and not draft.report.failed
    ):
        draft.report.warning(
            follow.at, "there are no chords to follow here", "add a chart: chords { C | F G7 | }"
        )


def _tasks(run: Run, spans: list[Span]) -> Iterator[tuple[Part, Follow, Span]]:
    follows = sorted(run.follows, key=lambda follow: follow.time)
    for follow, following in zip(follows, [*follows[1:], None], strict=False):
        for start, end in spans if follow.style else ():
            start, end = max(start, follow.time), min(end, following.time) if following else end
            if start < end or (start == end == follow.time and not following):
                yield run.part, follow, (start, end)


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged


def _pieces(
    span: Span, charted: list[Span], chords: list[Chord], draft: Draft
) -> Iterator[tuple[Bar, Chord, Span]]:
    """Each stretch of one chord in one bar."""
    for first, last in charted[
        max(bisect_right(charted, (span[0],)) - 1, 0) : bisect_left(charted, (span[1],))
    ]:
        for bar in draft.score.bars.between(max(first, span[0]), min(last, span[1])):
            start, end = max(bar.start, first, span[0]), min(bar.end, last, span[1])
            begin, stop = (
                bisect_right(chords, start, key=lambda c: c.time),
                bisect_left(chords, end, key=lambda c: c.time),
            )
            times = pairwise([start, *(chord.time for chord in chords[begin:stop]), end])
            for i, piece in enumerate(times, begin - 1):
                if i >= 0 and chords[i].type != NO_CHORD and piece[0] < piece[1]:
                    yield bar, chords[i], piece


def _semitone(root: Root) -> int:
    return (SEMITONES[root.letter.lower()] + root.sharps) % 12


def _tones(what: Any, chord: Chord) -> list[int]:
    """Semitones above the C of the part's octave."""
    root, notes = _semitone(chord.root), table("chords")[chord.type]["notes"]
    bass = _semitone(chord.bass or chord.root)
    if isinstance(what, int):
        close = sorted({note % 12 for note in notes})
        return [root + close[(what - 1) % len(close)] + 12 * ((what - 1) // len(close))]
    fifth = root + next((note for note in notes if note in (6, 7, 8)), 7)
    # A chord is folded into one octave, so that it moves little from one to the next.
    named = {
        "chord": sorted({(root + note) % 12 for note in notes}),
        "bass": [bass],
        "low_bass": [bass - 12],
        "fifth": [fifth % 12],
        "low_fifth": [fifth % 12 - 12],
        "high_bass": [bass + 12],
        "rest": [],
    }
    return named[what]


def _play(part: Part, follow: Follow, bar: Bar, chord: Chord, piece: Span, draft: Draft) -> None:
    assert follow.style
    style, reading, (start, end) = follow.style, follow.reading, piece
    unit = bar.meter.unit if style["step"] == "beat" else style["step"]
    step = end - start if unit == "chord" else divide(WHOLE, unit)
    # A pickup is the end of a bar, so its steps are counted from where that bar would start.
    origin = (
        start
        if style.get("restart") or unit == "chord"
        else bar.start
        if bar.number
        else bar.end - bar.meter.bar_length
    )
    pattern, loop = style["pattern"], style.get("loop_from", 1) - 1
    for i in range((start - origin) // step, -((origin - end) // step)):
        time, until = max(origin + i * step, start), min(origin + (i + 1) * step, end)
        for tone in _tones(
            pattern[i if i < len(pattern) else loop + (i - loop) % (len(pattern) - loop)], chord
        ):
            if not 0 <= (key := 12 * (reading.octave + 1) + reading.transpose + tone) <= 127:
                raise Fault(
                    follow.at,
                    f"in octave {reading.octave} this style would play MIDI key {key}",
                    "keys run from 0 to 127",
                )
            part.notes.append(note := Note(time, until, key, reading.velocity, follow.at))
            draft.feels.append(
                Feel(note, reading.gate, reading.swing, reading.swing, reading.shift)
            )
