"""The tracks that sound together, to a score's parts, length and start and stop points."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.read.audio import read_audio_tracks
from smafc.formats.smaf.read.handy import read_handy
from smafc.formats.smaf.read.layout import exact_time_base
from smafc.formats.smaf.read.mobile import read_mobile
from smafc.formats.smaf.read.track import Track
from smafc.lower.devices import SHORTEST_MS
from smafc.media.binary import chunk_name
from smafc.score.marks import Point
from smafc.source.lazy import lazy
from smafc.transform.beat import MS

to_mobile_standard = lazy("smafc.formats.smaf.read.ma7:to_mobile_standard")


def read_sound(tracks: list[Track], chip: str, keeps_silence: bool, state: ReaderState) -> None:
    """`keeps_silence` keeps the time after the stop point, even if no note is there."""
    score = state.score
    for track in tracks:
        if chip == "ma1" and track.stop is None:  # This chip lets the last notes finish.
            track.extend_to_last_note()
    start, end = tracks[0].start, max(track.end for track in tracks)
    stop = max(track.end if track.stop is None else track.stop for track in tracks)
    for track in tracks:
        if track.stop is not None and track.stop < stop:
            _stop_early(track, track.stop, state)
        if track.start != start:
            state.left_out(f"the start point of {track.name}, which is not {tracks[0].name}'s")
        if track.phrases.keys() - tracks[0].phrases.keys():
            state.left_out(f"the phrases of {track.name} that {tracks[0].name} does not have")
        if _has_moved_phrase(track, tracks[0]):
            state.left_out(f"the times of {track.name}'s phrases, which are not {tracks[0].name}'s")
    if stop - start <= SHORTEST_MS:
        state.listing.object_to(f"it plays for {SHORTEST_MS} ms or less")
    for track in tracks:
        if track.is_ma7:
            to_mobile_standard(track, state)
        if not track.handy:
            read_mobile(track, state)
    if handy := [track for track in tracks if track.handy and not track.audio]:
        read_handy(handy, state)
    read_audio_tracks(tracks, state)
    for track in tracks:
        for name in track.chunks:
            state.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
    _set_span(start, stop, end, keeps_silence, state)
    times = [time for track in tracks for e in track.events for time in (e.ms, e.gate)]
    score.smaf.time_base = exact_time_base(tracks, [start, stop, *times])


def _has_moved_phrase(track: Track, first: Track) -> bool:
    """Sub-sequences may play a phrase several times, and one playing in common is enough."""
    shared = (tag for tag, playings in track.phrases.items() if playings and first.phrases.get(tag))
    return any(set(track.phrases[tag]).isdisjoint(first.phrases[tag]) for tag in shared)


def _stop_early(track: Track, stop: int, state: ReaderState) -> None:
    """For a track that stops before the others do."""
    if any(event.gate and event.ms >= stop for event in track.events):
        state.left_out(f"the notes after the stop point of {track.name}")
    track.events = [event for event in track.events if event.ms < stop]


def _set_span(start: int, stop: int, end: int, keeps_silence: bool, state: ReaderState) -> None:
    score = state.score
    notes = [note for part in score.parts for note in part.notes]
    unheard = any(not start * MS <= note.time < stop * MS for note in notes)
    score.length = (max(end, stop) if unheard or keeps_silence else stop) * MS
    for part in score.parts:
        part.notes = [note for note in part.notes if note.time < score.length]
        part.settings = [setting for setting in part.settings if setting.time < score.length]
    for note in notes:
        note.end = min(note.end, score.length)
    if start < stop:
        if start:
            score.marks.append(Point(start * MS, "start", state.at))
        if stop * MS < score.length:
            score.marks.append(Point(stop * MS, "stop", state.at))
