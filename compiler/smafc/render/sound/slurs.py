"""Slurs and sweeps, which move the pitch of a sound without a new attack."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2

from smafc.render.sound.controls import Course
from smafc.render.sound.strikes import UNTUNED, Written
from smafc.render.sound.voicing import Voicing
from smafc.score.parts import Note
from smafc.score.sweeps import A_HZ, A_KEY, RawPitch

STILL_HZ = 0.001  # in place of a raw pitch of 0, which is no key


def slurred_runs(notes: list[Note], voicing: Voicing) -> list[list[Note]]:
    """The notes of each attack. Most runs are one note."""
    runs: list[list[Note]] = []
    for note in notes:
        if runs and _passes_into(runs[-1][-1], note, voicing):
            runs[-1].append(note)
        else:
            runs.append([note])
    return runs


def _passes_into(note: Note, following: Note, voicing: Voicing) -> bool:
    """One voice's envelopes cannot go on in another, so that is struck anew."""
    if not note.slurred or note.end != following.time:
        return False
    (own, _), (other, _) = voicing.voice_and_key(note), voicing.voice_and_key(following)
    return own == other


def _key_of(pitch: RawPitch) -> float:
    """Unlike `pitch.key`, it goes below 0, where a high `multiple` can still be heard."""
    return A_KEY + 12 * log2(max(pitch.hz, STILL_HZ) / A_HZ)


def _swept_keys(note: Note, written: Written) -> Iterator[tuple[float, float]]:
    """Times in seconds, each with the key that sounds from then on."""
    if not note.sweep:
        return
    sweep = note.sweep.on_key(note.key)
    for ms, pitch in sweep.steps:
        if (time := written.start + ms / 1000) < written.end:
            yield time, _key_of(pitch)
    for ms, pitch in sweep.release:
        yield written.end + ms / 1000, _key_of(pitch)


def tuning_of(run: list[Note], written: list[Written], voicing: Voicing) -> Course:
    """In cents from the first note's key, and timed from its start."""
    if len(run) == 1 and not run[0].sweep:
        return UNTUNED
    _, first_key = voicing.voice_and_key(run[0])
    tuning = Course(0)
    for note, own in zip(run, written, strict=True):
        _, own_key = voicing.voice_and_key(note)
        for time, key in [(own.start, own_key), *_swept_keys(note, own)]:
            if time < own.end or note is run[-1]:  # Only the last note has a release.
                tuning.set(round(time - written[0].start, 4), 100 * (key - first_key))
    return tuning
