"""A SMAF file to a score."""

from __future__ import annotations

from smafc.formats.reading import ReaderState, finish
from smafc.formats.smaf import phrase_events
from smafc.formats.smaf.container import crc
from smafc.formats.smaf.read.audio import read_audio_tracks, start_lone_wave
from smafc.formats.smaf.read.choice import chip_of, further_tracks, phone_tracks
from smafc.formats.smaf.read.handy import read_handy
from smafc.formats.smaf.read.info import Tag, keep_tags, read_optional_data, read_options
from smafc.formats.smaf.read.layout import Contents, exact_time_base, layout_of
from smafc.formats.smaf.read.master import read_master
from smafc.formats.smaf.read.mobile import read_mobile
from smafc.formats.smaf.read.phrases import mark_phrases
from smafc.formats.smaf.read.sizes import mend_sizes
from smafc.formats.smaf.read.track import Track, read_track, sub_chunks
from smafc.lower.devices import SHORTEST_MS
from smafc.media.binary import Stream, chunk_name
from smafc.score.marks import Point, calls_for_master_track
from smafc.score.song import Score, Section
from smafc.score.time import distance
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.library import table
from smafc.transform.beat import MASTER_MS, MS, find_beat
from smafc.transform.cut import crop

read_graphics = lazy("smafc.formats.smaf.read.graphics:read_graphics")
read_phrase = lazy("smafc.formats.smaf.read.game_phrase:read_phrase")
to_mobile_standard = lazy("smafc.formats.smaf.read.ma7:to_mobile_standard")

CHIPS = {"ma1": "MA-1", "ma2": "MA-2", "ma3": "MA-3", "ma5": "MA-5", "ma7": "MA-7"}
NEAREST_TARGETS = {"ma1": "ma2", "ma7": "ma5"}  # for the chips that are only read


def _body(data: bytes, state: ReaderState) -> Stream:
    file = Stream(data, "the file", state.at)
    file.take(4)
    size = file.number(4)
    if size > len(data) - 8:  # Name the chunk in which it ends.
        list(Stream(data[8:], "chunk MMMD", state.at, 8).chunks())
    if size == len(data) - 6:  # It counts a CRC that is not there.
        size -= 2
    body = file.part(size, "chunk MMMD")
    if data[file.next - 2 : file.next] == crc(data[: file.next - 2]):
        body.data = body.data[:-2]
    else:
        state.listing.object_to("the CRC is wrong or missing")
    if file.rest().strip(b"\0"):
        state.left_out("bytes after the end of MMMD")
    return body


def read_smaf(data: bytes, state: ReaderState) -> None:
    score, body = state.score, _body(mend_sizes(data, state), state)
    score.smaf.at = state.at
    found = dict(Stream(body.data, body.name, body.at, body.offset).chunks())
    if b"CNTI" not in found:
        raise body.fault("has no CNTI")
    vendor, contents, code, status, score.smaf.copy_count = found[b"CNTI"].take(5)
    score.smaf.forbidden = status & 7
    if b"MMMG" in found or contents == phrase_events.CONTENTS[1]:
        if len(data) > body.offset + len(body.data) + 2:
            state.listing.object_to("bytes follow the CRC")
        _read_game_phrase(body, code, state)
        return
    chip = chip_of(contents, found, state)
    score.smaf.fm_voices = 32 if chip == "ma3" and contents % 16 == 3 else 16
    state.listing.target = NEAREST_TARGETS.get(chip, chip)
    state.listing.limits_known = chip != "ma7"
    state.listing.parts_are_spread = chip in ("ma1", "ma2")
    state.listing.format = f"SMAF for {CHIPS[chip]}"
    played, further = phone_tracks(chip, found), further_tracks(chip, found)
    tracks = []
    tags: list[Tag] = []
    bar_lines: list[int] = []
    for name, stream in sub_chunks(body, 0, state):
        if name == b"CNTI":
            tags += read_options(stream.data[5:], code, state)
        elif name == b"OPDA":
            tags += read_optional_data(stream, state)
        elif name in played:
            tracks.append(read_track(name, stream, state))
        elif name in further:
            further.remove(name)  # A second chunk of its name is not read.
            tracks += _further_track(name, stream, chip, state, is_needed=not played)
        elif name == b"MSTR":
            bar_lines = read_master(stream, state)
        elif name == b"GTR\0":
            read_graphics(stream, state)
        else:
            state.left_out(f"the chunk {chunk_name(name)}, which {CHIPS[chip]} does not play")
    if not tracks:
        raise Fault(state.at, "the file has no track that a phone plays")
    tracks.sort(key=lambda track: not track.is_for_phone)  # The first gives the points.
    if len(tracks) == 1 and tracks[0].audio:
        start_lone_wave(tracks[0], state)
    keep_tags(tags, contents, code, state)
    has_master = b"MSTR" in found
    keeps_silence = bool(bar_lines) or tracks[0].folded
    _read_sound(tracks, chip, keeps_silence, state)
    state.listing.chunks.sort(key=lambda chunk: chunk.offset)  # Waves are read after the rest.
    state.check_playable()
    mark_phrases(tracks[0], has_master, state)
    score.marks = [mark for mark in score.marks if mark.time <= score.length]
    if has_master != calls_for_master_track(score.marks):
        score.smaf.master_track = has_master
    state.listing.layout = layout_of(tracks, Contents(vendor, contents, chip), state)
    for letter, (start, end) in tracks[0].subsequences:
        if start < end and start * MS < score.length:
            score.sections.append(Section(letter, start * MS, min(end * MS, score.length)))
    if not keeps_silence:
        _drop_lead_in(score)
    if len(data) > table("devices")["ma3"]["limits"]["file_bytes"]:
        score.smaf.size_limit = 2 * len(data)
    state.listing.beat_known = bool(score.tempos)
    find_beat(score, bar_lines)
    finish(state, has_bar_lines=bool(bar_lines))
    _check_bar_lines(bar_lines, state)


def _further_track(
    name: bytes, stream: Stream, chip: str, state: ReaderState, is_needed: bool
) -> list[Track]:
    """A phone does not look into it, so its damage need not refuse a file that has other tracks."""
    try:
        track = read_track(name, stream, state)
    except Fault as fault:
        if is_needed:
            raise
        state.left_out(f"a track that {CHIPS[chip]} does not play, since {fault.message}")
        return []
    track.is_for_phone = False
    state.listing.object_to(f"{CHIPS[chip]} does not play {track.name}")
    if not track.handy:
        state.listing.differences.append(f"{track.name} will get the number that selects its chip")
    return [track]


def _read_game_phrase(body: Stream, code: int, state: ReaderState) -> None:
    score, listing = state.score, state.listing
    listing.format, listing.target = "SMAF/Phrase", "phrase"
    listing.parts_are_spread, listing.beat_known = True, False
    tags: list[Tag] = []
    has_phrase = False
    for name, stream in sub_chunks(body, 0, state):
        if name == b"CNTI":
            if stream.peek(2) != phrase_events.CONTENTS:
                listing.object_to("the contents class and type of a phrase must be 00 and F0")
            tags += read_options(stream.data[5:], code, state)
        elif name == b"OPDA":
            tags += read_optional_data(stream, state)
        elif name == b"MMMG" and not has_phrase:
            has_phrase = True
            read_phrase(stream, state)
        elif name == b"MMMG":
            state.left_out("every MMMG but the first, which alone plays")
        else:
            state.left_out(f"the chunk {chunk_name(name)}, which a phrase does not play")
    if not has_phrase:
        raise Fault(state.at, "this SMAF/Phrase file has no chunk MMMG, and so nothing to play")
    state.check_playable()
    keep_tags(tags, table("devices")["phrase"]["contents"][0], code, state)
    score.smaf.time_base = phrase_events.TICK_MS
    find_beat(score)
    finish(state)


def _check_bar_lines(stated: list[int], state: ReaderState) -> None:
    score = state.score
    bars = (bar for bar in score.bars.between(0, score.length) if bar.number)
    for ms, bar in zip(stated, bars, strict=False):
        if distance(score.tempo_map.ms(bar.start), ms) > MASTER_MS:
            state.listing.differences.append(
                f"the bar lines from {ms:,} ms on will move to where the tempo and time put them"
            )
            return


def _stop_early(track: Track, stop: int, state: ReaderState) -> None:
    """For a track that stops before the others do."""
    if any(event.gate and event.ms >= stop for event in track.events):
        state.left_out(f"the notes after the stop point of {track.name}")
    track.events = [event for event in track.events if event.ms < stop]


def _read_sound(tracks: list[Track], chip: str, keeps_silence: bool, state: ReaderState) -> None:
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


def _drop_lead_in(score: Score) -> None:
    """Most files start after a stretch of settings, which need no time of their own."""
    points = {point.kind: point.time for point in score.marks_of(Point)}
    start, stop = points.get("start", 0), points.get("stop", score.length)
    all_heard = all(start <= note.time < stop for part in score.parts for note in part.notes)
    if all_heard and not score.screen.items:
        crop(score)
