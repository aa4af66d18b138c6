"""A key sounds once on a channel, and the end of one note would silence another on it."""

from __future__ import annotations

from collections import Counter, defaultdict

from smafc.lower.timeline import TimedNote, TimedPart
from smafc.source.diagnostics import Report


def separate_keys(parts: list[TimedPart], report: Report, track_each: bool = False) -> None:
    """The later note strikes the key again, and holds it for as long as either would have.

    Notes that start together become one. `track_each` says that each part gets its own track.
    """
    sharing = Counter(part.channel for part in parts)
    channels: dict[int, list[TimedNote]] = defaultdict(list)
    tracks: dict[TimedNote, int] = {}
    for number, part in enumerate(parts):
        if part.written.overlap or (sharing[part.channel] == 1 and not _overlaps(part.notes)):
            continue
        sounding = [note for note in part.notes if note.end > note.tick]
        channels[part.channel] += sounding
        tracks |= dict.fromkeys(sounding, number if track_each else 0)
    merged: set[TimedNote] = set()
    for notes in channels.values():
        merged |= _separate(notes, tracks, report)
    if merged:
        for part in parts:
            part.notes = [note for note in part.notes if note not in merged]


def _overlaps(notes: list[TimedNote]) -> bool:
    """Whether a key is struck while it sounds."""
    ends: dict[int, int] = {}
    for note in notes:
        if ends.get(note.key, 0) > note.tick:
            return True
        ends[note.key] = note.end
    return False


def _separate(
    notes: list[TimedNote], tracks: dict[TimedNote, int], report: Report
) -> set[TimedNote]:
    """Works on one channel, and returns the notes that were merged into others."""
    merged = set()
    latest: dict[int, TimedNote] = {}  # by key
    for note in sorted(notes, key=lambda note: note.written.time):
        earlier = latest.get(note.key)
        if earlier and earlier.tick == note.tick:
            _merge(earlier, note, report)
            merged.add(note)
            continue
        if earlier and earlier.end >= note.tick:
            note.end = max(note.end, earlier.end)
            earlier.end = note.tick
            # Players take simultaneous events track by track, so the release must come first.
            if tracks[earlier] > tracks[note] and earlier.end - earlier.tick > 1:
                earlier.end -= 1
        latest[note.key] = note
    return merged


def _merge(kept: TimedNote, other: TimedNote, report: Report) -> None:
    kept.end = max(kept.end, other.end)
    kept.velocity = max(kept.velocity, other.velocity)
    is_unison = kept.written.time == other.written.time
    if not is_unison:
        message = "this note follows the same note too closely, and they sound as one"
        report.warning(other.at, message, once="too close")
