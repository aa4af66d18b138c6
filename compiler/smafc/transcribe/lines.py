"""Sorts a part's voices into the lines of a `voices` block, bar by bar. The first line sings."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable

from smafc.score.record import field, record
from smafc.score.sheet import Head, Note, PartBar, Pitch, SheetPart, Syllable
from smafc.score.time import WHOLE, Time, distance, nearest
from smafc.source.tuples import NamedTuple
from smafc.transcribe.durations import SHORTEST, is_writable
from smafc.transcribe.pitches import concert_pitch

GRACE_STEP = WHOLE // 32
FINEST_GRID = WHOLE // 384

Warn = Callable[[int, str], None]  # takes a bar's index, and what is wrong there


@record
class Tone:
    """One head of a chord, at concert pitch."""

    head: Head
    pitch: Pitch
    key: int
    tied: bool = False  # It is always tied to the next.
    tied_into: frozenset[int] = frozenset()  # or only when one of these bars comes next
    continues: bool = False  # A tie leads to it from inside its bar.
    continues_after: frozenset[int] = frozenset()  # the bars from which a tie leads to it


@record
class Chord:
    """A note or chord, or without tones a rest."""

    start: Time
    end: Time
    tones: list[Tone]
    note: Note  # for its marks and its tuplet
    voice: str = ""
    graces: list[Chord] = field(default_factory=list)
    syllables: list[Syllable] = field(default_factory=list)
    sings: bool = True  # If not, it is under `sing off`.
    slur: int | None = None  # the same for all the chords under one slur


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
            chords = _on_a_grid(_chords(bar, voice, written_key))
            voices[voice], unplaced = _with_graces(chords)
            if unplaced:
                warn(index, "grace notes with no note or rest beside them are left out")
        bars.append(voices)
    _number_slurs(bars)
    staves = _staves(bars)
    verse = _first_verse(bars)
    return [_into_slots(voices, staves, verse) for voices in bars]


def _chords(bar: PartBar, voice: str, written_key: int) -> list[Chord]:
    chords = []
    for note in bar.voices[voice]:
        tones: dict[int, Tone] = {}  # A unison is one key.
        for head in note.heads:
            pitch = concert_pitch(head.pitch, bar.transpose, written_key)
            key = pitch.key if head.drum is None else head.drum
            if key not in tones or head.tie_start:
                tones[key] = Tone(head, pitch, key)
        chord = Chord(note.time, note.end, list(tones.values()), note, voice)
        chord.syllables = list(note.syllables)
        chords.append(chord)
    return chords


def _on_a_grid(chords: list[Chord]) -> list[Chord]:
    """Times that no tuplet can reach are rounded to the finest grid."""
    for chord in chords:
        if not (is_writable(chord.start) and is_writable(chord.end - chord.start)):
            break
    else:
        return chords
    for chord in chords:
        chord.start = nearest(chord.start, FINEST_GRID) * FINEST_GRID
        chord.end = nearest(chord.end, FINEST_GRID) * FINEST_GRID
    return chords


def _with_graces(chords: list[Chord]) -> tuple[list[Chord], bool]:
    """Gives each grace note to its main note, and says whether any found no place."""
    placed: list[Chord] = []
    waiting: list[Chord] = []
    for chord in chords:
        if chord.start == chord.end:
            if chord.tones:
                waiting.append(chord)
            continue
        if waiting and chord.tones:
            _lead_into(chord, waiting)
            waiting = []
        elif waiting and _end_with(placed, waiting):
            waiting = []
        placed.append(chord)
    return placed, bool(waiting) and not _end_with(placed, waiting)


def _lead_into(main: Chord, graces: list[Chord]) -> None:
    for grace in graces:
        add_syllables(main, grace.syllables)
    # A grace note that is tied to its main note is not struck apart from it.
    keys = {tone.key for tone in main.tones}
    last = graces[-1]
    last.tones = [tone for tone in last.tones if not (tone.head.tie_start and tone.key in keys)]
    main.graces = [grace for grace in graces if grace.tones]


def _end_with(placed: list[Chord], graces: list[Chord]) -> bool:
    """Grace notes that lead to no note take the end of what comes before them."""
    if not placed:
        return False
    before, step = placed[-1], GRACE_STEP
    while 2 * step * len(graces) > before.end - before.start:
        step //= 2
        if step < SHORTEST:
            return False
    before.end -= step * len(graces)
    for number, grace in enumerate(graces):
        grace.start = before.end + number * step
        grace.end = grace.start + step
    placed += graces
    return True


def add_syllables(chord: Chord, syllables: list[Syllable]) -> None:
    """Those of the verses that have none on it yet."""
    verses = {syllable.verse for syllable in chord.syllables if syllable.text}
    for syllable in syllables:
        if syllable.text and syllable.verse not in verses:
            chord.syllables = [each for each in chord.syllables if each.verse != syllable.verse]
            chord.syllables.append(syllable)


def _number_slurs(bars: list[dict[str, list[Chord]]]) -> None:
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
