"""Sweeps for the targets that have no raw pitch: the notes are bent instead."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.lower.build import Build
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Setting
from smafc.score.record import replace
from smafc.score.time import TempoMap, Time
from smafc.source.position import Position

WIDEST = 24  # semitones of bend
SLACK = 0.1  # semitones further, which the widest bend still stands for


def with_sweeps_as_bends(build: Build) -> Build:
    score = build.score
    played = [_bent(part, build) if _can_bend(part, build) else part for part in score.parts]
    return build._replace(score=replace(score, parts=played))


def _can_bend(part: Part, build: Build) -> bool:
    """A bend acts on a whole channel, so the sweeps need it to themselves."""
    swept = [(note, note.sweep.at) for note in part.notes if note.sweep]
    if not swept:
        return False
    _, first = swept[0]
    if build.target.name == "ma2":
        build.lost(first, "sweeps", "the written note plays; targets phrase and ma3 can")
        return False
    sharing = [other for other in build.score.parts if other.channel == part.channel]
    is_shared = any(other.notes for other in sharing if other is not part)
    bends = any(
        isinstance(setting, Control)
        and setting.number == parts.BEND
        and setting.value != parts.BEND_CENTER
        for other in sharing
        for setting in other.settings
    )
    if bends or is_shared or _any_sweep_in_company(part.notes):
        what = "a sweep on a channel that also has bends, chords or another part"
        build.lost(first, what, "the written note plays; give the sweep a part of its own")
        return False
    return True


def _any_sweep_in_company(notes: list[Note]) -> bool:
    end: Time = 0
    swept_end: Time = 0
    for note in notes:
        if note.time < (end if note.sweep else swept_end):
            return True
        end = max(end, note.end)
        if note.sweep:
            swept_end = note.end
    return False


def _bent(part: Part, build: Build) -> Part:
    notes: list[Note] = []
    settings: list[Setting] = list(part.settings)
    is_bent = False
    for note in part.notes:
        if not note.sweep:
            notes.append(note)
            if is_bent:  # Only now, so that the sweep's release keeps its pitch.
                settings.append(_bend(note.time, 0, note.at))
            is_bent = False
            continue
        at = note.sweep.at
        if note.sweep.release:
            build.lost(at, "the pitches of a sweep's release")
        if not is_bent:
            wide = {parts.RPN: 0, parts.RPN_FINE: 0, parts.DATA: WIDEST}
            settings += (Control(note.time, *control, at) for control in wide.items())
        is_bent = True
        notes.append(note.moved(note.time, note.end))
        for time, key in _keys(note, build.score.tempo_map):
            if abs(key - notes[-1].key) > WIDEST + SLACK:
                build.lost(at, "a sweep of over two octaves in one note", "it is struck again")
                notes[-1].end = time
                if notes[-1].time == time:
                    notes.pop()
                notes.append(Note(time, note.end, round(key), note.velocity, note.at))
            settings.append(_bend(time, key - notes[-1].key, at))
    settings.sort(key=lambda setting: setting.time)
    return replace(part, notes=notes, settings=settings)


def _keys(note: Note, tempos: TempoMap) -> Iterator[tuple[Time, float]]:
    """Each pitch that the note takes, and when."""
    assert note.sweep
    keys: dict[int, float] = {0: note.key}
    moved = note.key - note.sweep.key
    keys |= {ms: min(max(pitch.key + moved, 0), 127) for ms, pitch in note.sweep.steps}
    for ms, key in keys.items():
        time = tempos.time(tempos.ms(note.time) + ms) if ms else note.time
        if time < note.end:
            yield time, key


def _bend(time: Time, semitones: float, at: Position) -> Control:
    value = round(parts.BEND_CENTER * (1 + semitones / WIDEST))
    return Control(time, parts.BEND, min(max(value, 0), 2 * parts.BEND_CENTER - 1), at)
