"""One bar of a voice as chords at concert pitch, each with its grace notes."""

from __future__ import annotations

from smafc.score.record import field, record
from smafc.score.sheet import Head, Note, PartBar, Pitch, Syllable
from smafc.score.time import WHOLE, Time, nearest
from smafc.transcribe.durations import SHORTEST, is_writable
from smafc.transcribe.pitches import concert_pitch

GRACE_STEP = WHOLE // 32
FINEST_GRID = WHOLE // 384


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


def chords_of(bar: PartBar, voice: str, written_key: int) -> tuple[list[Chord], bool]:
    """Also says whether any grace notes found no place."""
    return _with_graces(_on_a_grid(_chords(bar, voice, written_key)))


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
    """Gives each grace note to its main note."""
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
