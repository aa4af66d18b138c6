"""A part's notes as a phrase can play them: each for a tick or more, and ended by its gate."""

from __future__ import annotations

from bisect import bisect_right
from operator import attrgetter

from smafc.formats.smaf.phrase_events import TICK_MS
from smafc.lower.build import Build
from smafc.lower.silencers import channel_controls, silence
from smafc.lower.timeline import TimedControl, TimedNote, TimedPart
from smafc.score.parts import MONO, POLY

MODES = (MONO, POLY)


def playable_notes(part: TimedPart, everyone: list[TimedPart], build: Build) -> list[TimedNote]:
    """A phrase lacks the controllers that end notes, so they act here."""
    notes = _with_a_tick_each(part.notes, build)
    silence(notes, part.channel, everyone)
    return _taking_over_in_mono(notes, channel_controls(part.channel, everyone, MODES), build)


def _with_a_tick_each(notes: list[TimedNote], build: Build) -> list[TimedNote]:
    """Notes that follow one another within a tick must not become a chord, so the last stays.

    A note of no length is silent, unless it has a sweep.
    """
    audible = [note for note in notes if note.end > note.tick or note.written.sweep]
    last_starts = {note.tick: note.written.time for note in audible}
    kept = []
    for note in audible:
        last_start = last_starts[note.tick]
        if note.written.time < last_start and note.written.end <= last_start:
            build.lost(note.at, f"two notes in a row within {TICK_MS} ms", "the first is left out")
        else:
            note.end = max(note.end, note.tick + TICK_MS)
            kept.append(note)
    return kept


def _taking_over_in_mono(
    notes: list[TimedNote], modes: list[TimedControl], build: Build
) -> list[TimedNote]:
    """After controller 126, and until 127, a note ends the one before it."""
    kept: list[TimedNote] = []
    for note in notes:
        index = bisect_right(modes, note.tick, key=attrgetter("tick"))
        if kept and index and modes[index - 1].number == MONO:
            if kept[-1].tick == note.tick:
                build.lost(note.at, "a chord on a channel in mono mode", "its first note plays")
                continue
            kept[-1].end = min(kept[-1].end, note.tick)
        kept.append(note)
    return kept
