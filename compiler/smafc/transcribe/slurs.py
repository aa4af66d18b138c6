"""Pairs the ends of slurs, and marks the chords under each."""

from __future__ import annotations

from collections import defaultdict

from smafc.transcribe.chords import Chord


def number_slurs(bars: list[dict[str, list[Chord]]]) -> None:
    """Slurs that overlap become one. One that does not end in its own voice is dropped."""
    by_voice: dict[str, list[Chord]] = defaultdict(list)
    for voices in bars:
        for voice, chords in voices.items():
            by_voice[voice] += chords
    count = 0
    for chords in by_voice.values():
        reached = -1
        for first, last in _slur_spans(chords):
            if first > reached:
                count += 1
            for chord in chords[max(first, reached + 1) : last + 1]:
                chord.slur = count
            reached = max(reached, last)


def _slur_spans(chords: list[Chord]) -> list[tuple[int, int]]:
    spans = []
    opened: dict[int, int] = {}
    for index, chord in enumerate(chords):
        for each in [*chord.graces, chord]:
            for number in each.note.slur_stops:
                if number in opened:
                    spans.append((opened.pop(number), index))
            for number in each.note.slur_starts:
                opened[number] = index
    return sorted(spans)
