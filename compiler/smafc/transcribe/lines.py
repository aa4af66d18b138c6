"""Sorts a part's voices into the lines of a `voices` block, bar by bar. The first line sings."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable

from smafc.score.sheet import SheetPart
from smafc.score.time import distance
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chords import Chord, add_syllables, chords_of
from smafc.transcribe.slurs import number_slurs

Warn = Callable[[int, str], None]  # takes a bar's index, and what is wrong there


class Slot(NamedTuple):
    """A line's place. Lines are written in this order."""

    staff: int  # from 0, and the staff that sings comes first
    rank: int


FIRST = Slot(0, 0)
BarLines = dict[Slot, list[Chord]]


def lines_of(part: SheetPart, warn: Warn) -> list[BarLines]:
    bars: list[dict[str, list[Chord]]] = []
    written_key = 0
    for index, bar in enumerate(part.bars):
        if bar.keys:
            written_key = bar.keys[0].sharps
        voices = {}
        for voice in bar.voices:
            voices[voice], unplaced = chords_of(bar, voice, written_key)
            if unplaced:
                warn(index, "grace notes with no note or rest beside them are left out")
        bars.append(voices)
    number_slurs(bars)
    staves = _staves(bars)
    verse = _first_verse(bars)
    return [_into_slots(voices, staves, verse) for voices in bars]


def _staves(bars: list[dict[str, list[Chord]]]) -> dict[str, int]:
    """The staff of each voice, in the order of their lines. A voice may visit another staff."""
    visits: dict[str, Counter[int]] = defaultdict(Counter)
    syllables: Counter[str] = Counter()
    for voices in bars:
        for voice, chords in voices.items():
            visits[voice].update(chord.note.staff for chord in chords)
            syllables[voice] += sum(len(chord.syllables) for chord in chords)
    homes = {
        voice: max(counts, key=counts.__getitem__) for voice, counts in visits.items() if counts
    }
    order = sorted(homes, key=lambda voice: (-syllables[voice], homes[voice], len(voice), voice))
    staves = list(dict.fromkeys(homes[voice] for voice in order))
    return {voice: staves.index(homes[voice]) for voice in order}


def _first_verse(bars: list[dict[str, list[Chord]]]) -> str:
    verses = {
        syllable.verse
        for voices in bars
        for chords in voices.values()
        for chord in chords
        for syllable in chord.syllables
    }
    return min(verses, key=lambda verse: (len(verse), verse), default="")


def _into_slots(voices: dict[str, list[Chord]], staves: dict[str, int], verse: str) -> BarLines:
    """A voice that has only rests is left out, unless it has a fermata."""
    present = [
        voice
        for voice in staves
        if any(chord.tones or chord.note.marks for chord in voices.get(voice, []))
    ]
    lines: BarLines = {}
    singer = max(present, key=lambda voice: _words(voices[voice], verse), default="")
    if singer and any(_words(voices[singer], verse)):
        present.remove(singer)
        lines[FIRST] = voices[singer]
        for voice in present:
            _gather_words(lines[FIRST], voices[voice])
    for voice in present:
        rank = sum(slot.staff == staves[voice] for slot in lines)
        if voices[voice]:
            lines[Slot(staves[voice], rank)] = voices[voice]
    return lines


def _words(chords: list[Chord], first_verse: str) -> tuple[int, int]:
    """How many syllables of the first verse it has, and how many in all."""
    verses = [syllable.verse for chord in chords for syllable in chord.syllables if syllable.text]
    return verses.count(first_verse), len(verses)


def _gather_words(sung: list[Chord], other: list[Chord]) -> None:
    """Another voice's syllables go to the notes beside them, or bring their own where it rests."""
    for chord in [chord for chord in other if chord.syllables and chord.tones]:
        beside = [each for each in sung if each.start < chord.end and chord.start < each.end]
        sounding = [each for each in beside if each.tones]
        if sounding:
            closest = min(sounding, key=lambda each: distance(each.start, chord.start))
            add_syllables(closest, chord.syllables)
        else:
            other.remove(chord)
            kept = [each for each in sung if each not in beside]
            sung[:] = sorted([*kept, chord], key=lambda each: each.start)
