"""Keeps a guitar's chord shapes true when its notes are transposed."""

from __future__ import annotations

from smafc.score.marks import HIGHEST_CAPO, HIGHEST_FRET, Fretboard, Mark, Voicing
from smafc.source.diagnostics import Report


def _frets(voicing: Voicing) -> list[int]:
    return [fret for fret, _ in voicing.strings if fret is not None]


def _within_an_octave(semitones: int) -> int:
    """An octave does not change a chord."""
    return semitones % 12 if semitones > 0 else -(-semitones % 12)


def slide(voicing: Voicing, semitones: int, report: Report) -> Voicing:
    """The shape further along the neck, or an octave from there if it would leave the neck."""
    step = _within_an_octave(semitones)
    for distance in (step, step + 12, step - 12):
        if all(0 <= fret + distance <= HIGHEST_FRET for fret in _frets(voicing)):
            strings = tuple(_slid_string(*string, distance) for string in voicing.strings)
            return voicing._replace(strings=strings)
    message = f"this voicing is not transposed: moved by {semitones}, it would leave the fretboard"
    report.warning(voicing.at, message, "write one for the new key")
    return voicing


def _slid_string(fret: int | None, finger: int, distance: int) -> tuple[int | None, int]:
    if fret is None or not distance:
        return fret, finger
    is_open = fret + distance == 0
    return fret + distance, 0 if is_open else finger


def _capo_can_move(marks: list[Mark], channel: int | None, step: int) -> bool:
    capos = [m.capo + step for m in marks if isinstance(m, Fretboard) and m.channel == channel]
    voicings = [m for m in marks if isinstance(m, Voicing) and m.channel == channel]
    reach = max((fret for voicing in voicings for fret in _frets(voicing)), default=0)
    highest = min(HIGHEST_CAPO, HIGHEST_FRET - reach)
    return bool(capos) and all(0 <= capo <= highest for capo in capos)


def move_voicings(marks: list[Mark], semitones: int, report: Report) -> list[Mark]:
    """The capo moves if it can, since the shapes and their fingers then stay as they are."""
    step = _within_an_octave(semitones)
    voiced = {mark.channel for mark in marks if isinstance(mark, Voicing)}
    by_capo = {channel for channel in voiced if _capo_can_move(marks, channel, step)}
    moved: list[Mark] = []
    for mark in marks:
        if isinstance(mark, Fretboard) and mark.channel in by_capo:
            mark = mark._replace(capo=mark.capo + step)
        elif isinstance(mark, Voicing) and mark.channel not in by_capo:
            mark = slide(mark, semitones, report)
        moved.append(mark)
    return moved
