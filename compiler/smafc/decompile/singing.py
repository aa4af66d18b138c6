"""The notes that lyrics are sung to: those of the tune, or else of a silent part."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from smafc.decompile.part import Staff
from smafc.decompile.precision import Precision
from smafc.decompile.rhythm import WrittenChord
from smafc.score.lyrics import Line, Syllable
from smafc.score.parts import Note, Part
from smafc.score.song import Score
from smafc.score.time import distance

NEAR_MS = 30  # A syllable may move this far to meet its note: less than a frame of video.


def share_out(
    lines: list[Line], staves: list[Staff], precision: Precision, drums: Callable[[Note], str]
) -> list[tuple[Staff, list[Line]]]:
    """Each staff that sings, with its lines. Silent ones are added to `staves`."""
    score = precision.score
    sung = [line for line in lines if _sung([line])]
    singers: list[tuple[Staff, list[Line]]] = []
    for staff in staves:
        if own := [line for line in sung if line.part == staff.part.name]:
            fitting, chords = _fit(own, staff)
            if fitting:
                staff.lead_with(chords)
                _count_notes(fitting, chords, staff)
                singers.append((staff, fitting))
    if not singers:
        _name_the_melody(sung, score)
    placed = {id(line) for _, own in singers for line in own}
    for own in without_overlaps([line for line in sung if id(line) not in placed]):
        silent = Staff(_timing_part(own, staves, score), [], precision, drums, apart=True)
        staves.append(silent)
        _count_notes(own, silent.first_voice, silent)
        singers.append((silent, own))
    if lines and not sung:
        staves.append(Staff(_timing_part([], staves, score), [], precision, drums))
        return [(staves[-1], lines)]
    return _with_messages(singers, lines)


def _sung(lines: list[Line]) -> list[Syllable]:
    return [syllable for line in lines for syllable in line.syllables if syllable.notes]


def _fit(lines: list[Line], staff: Staff) -> tuple[list[Line], list[WrittenChord]]:
    """The lines whose syllables each have a note at their time, and the chords of those notes."""
    ms = staff.score.tempo_map.ms
    chords = sorted(staff.chords, key=lambda chord: chord.notes[0].time)
    times = [ms(chord.notes[0].time) for chord in chords]
    fitting: list[Line] = []
    taken: list[WrittenChord] = []
    for line in lines:
        before = len(taken)
        for syllable in line.syllables:
            time = ms(syllable.time)
            near = range(bisect_left(times, time - NEAR_MS), bisect_right(times, time + NEAR_MS))
            free = [i for i in near if not taken or chords[i].start > taken[-1].start]
            if not free:
                del taken[before:]
                break
            taken.append(chords[min(free, key=lambda i: distance(times[i], time))])
        else:
            fitting.append(line)
    return fitting, taken


def _count_notes(lines: list[Line], starts: list[WrittenChord], staff: Staff) -> None:
    """Each syllable has its chord of `starts`, and is held over those that follow."""
    chords, ms = staff.first_voice, staff.score.tempo_map.ms
    times = [ms(chord.notes[0].time) for chord in chords]
    place_of = {id(chord): place for place, chord in enumerate(chords)}
    places = [place_of[id(chord)] for chord in starts]
    lasts = {id(line.syllables[-1]) for line in lines}
    staff.sung = set()
    untils = [*places[1:], len(chords)]
    for syllable, place, until in zip(_sung(lines), places, untils, strict=True):
        if id(syllable) in lasts:
            after_its_end = bisect_left(times, ms(syllable.end) - NEAR_MS)
            until = max(min(until, after_its_end), place + 1)
        syllable.notes = until - place
        staff.sung |= set(map(id, chords[place:until]))


def _name_the_melody(lines: list[Line], score: Score) -> None:
    """When only a silent part sings, XF takes the part of this name for the tune."""
    parts = {part.name: part for part in score.parts}
    tunes = [line.part for line in lines if line.part in parts]  # A muted one is gone.
    if tunes and "melody" not in parts:
        parts[max(parts, key=tunes.count)].name = "melody"


def without_overlaps(lines: list[Line]) -> list[list[Line]]:
    """As few groups as can each be sung one line after another."""
    groups: list[list[Line]] = []
    for line in lines:
        free = (group for group in groups if group[-1].syllables[-1].time <= line.time)
        if group := next(free, None):
            group.append(line)
        else:
            groups.append([line])
    return groups


def _timing_part(lines: list[Line], staves: list[Staff], score: Score) -> Part:
    taken = {staff.part.name for staff in staves}
    name, count = "words", 1
    while name in taken:
        count += 1
        name = f"words_{count}"
    notes = [Note(s.time, s.end, 60, 100, score.at) for s in _sung(lines)]
    return Part(name, score.at, silent=True, notes=notes)


def _with_messages(
    singers: list[tuple[Staff, list[Line]]], lines: list[Line]
) -> list[tuple[Staff, list[Line]]]:
    """A message starts when the line before it ends, so it goes to that line's singer."""
    singer_of = {id(line): number for number, (_, own) in enumerate(singers) for line in own}
    found: list[tuple[Staff, list[Line]]] = [(staff, []) for staff, _ in singers]
    number = next((singer_of[id(line)] for line in lines if id(line) in singer_of), 0)
    for line in lines:
        number = singer_of.get(id(line), number)
        found[number][1].append(line)
    return found
