"""A note's sweep as a statement."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from smafc.decompile.layout import fill_lines
from smafc.score.parts import Note
from smafc.score.sweeps import STEP_MS, RawPitch, Step, raw_pitch


def _pitch_text(pitch: RawPitch) -> str:
    """In Hz, if they give the same block and number back."""
    for places in range(3):
        hz = f"{pitch.hz:.{places}f}"
        if raw_pitch(float(hz)) == pitch:
            return f"{hz}Hz"
    return f"{pitch.block}:{pitch.number}"


def _words(steps: tuple[Step, ...]) -> Iterator[str]:
    if not steps:
        return
    if steps[0].ms:
        yield f"for {steps[0].ms}ms"
    for step, following in pairwise(steps):
        hold = following.ms - step.ms
        yield _pitch_text(step.pitch) + (f" for {hold}ms" if hold > STEP_MS else "")
    yield _pitch_text(steps[-1].pitch)


def sweep_statements(note: Note) -> list[str]:
    """What stands before the note: its sweep, if it has one."""
    if not note.sweep:
        return []
    sweep = note.sweep.on_key(note.key)
    words = list(_words(sweep.steps))
    if sweep.release or not sweep.steps:
        words += ["release", *_words(sweep.release)]
    lines = list(fill_lines(words))
    space = " " if len(lines) == 1 else "\n"
    return [space.join(["sweep {", *lines, "}"])]
