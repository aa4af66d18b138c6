"""A SMAF file to a score."""

from __future__ import annotations

from smafc.formats.reading import ReaderState, finish
from smafc.formats.smaf import phrase_events
from smafc.formats.smaf.container import crc
from smafc.formats.smaf.read.audio import start_lone_wave
from smafc.formats.smaf.read.choice import (
    HANDY_CHIPS,
    Chunks,
    chip_of,
    further_tracks,
    phone_tracks,
)
from smafc.formats.smaf.read.info import Tag, keep_tags, read_optional_data, read_options
from smafc.formats.smaf.read.layout import Contents, layout_of
from smafc.formats.smaf.read.master import read_master
from smafc.formats.smaf.read.phrases import mark_phrases
from smafc.formats.smaf.read.sizes import mend_sizes
from smafc.formats.smaf.read.sound import read_sound
from smafc.formats.smaf.read.track import Track, sub_chunks
from smafc.formats.smaf.read.track_chunk import read_track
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
read_phrase_file = lazy("smafc.formats.smaf.read.game_phrase:read_phrase_file")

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
    has_tracks = any(name.startswith((b"MTR", b"ATR")) for name in found)
    if b"MMMG" in found or (contents == phrase_events.CONTENTS[1] and not has_tracks):
        if len(data) > body.offset + len(body.data) + 2:
            state.listing.object_to("bytes follow the CRC")
        read_phrase_file(body, code, state)
        return
    chip = chip_of(contents, found, state)
    score.smaf.fm_voices = 32 if chip == "ma3" and contents % 16 == 3 else 16
    if len(data) > table("devices")["ma3"]["limits"]["file_bytes"]:
        score.smaf.size_limit = 2 * len(data)
    state.listing.target = NEAREST_TARGETS.get(chip, chip)
    state.listing.limits_known = chip != "ma7"
    state.listing.parts_are_spread = chip in HANDY_CHIPS
    state.listing.format = f"SMAF for {CHIPS[chip]}"
    tracks, tags, bar_lines = _read_chunks(body, found, chip, code, state)
    keep_tags(tags, contents, code, state)
    _read_music(tracks, bar_lines, b"MSTR" in found, Contents(vendor, contents, chip), state)


def _read_chunks(
    body: Stream, found: Chunks, chip: str, code: int, state: ReaderState
) -> tuple[list[Track], list[Tag], list[int]]:
    """The tracks, the tags, and the master track's bar lines in ms. `code` is CNTI's encoding."""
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
    return tracks, tags, bar_lines


def _read_music(
    tracks: list[Track],
    bar_lines: list[int],
    has_master: bool,
    contents: Contents,
    state: ReaderState,
) -> None:
    score = state.score
    keeps_silence = bool(bar_lines) or tracks[0].folded
    read_sound(tracks, contents.chip, keeps_silence, state)
    state.listing.chunks.sort(key=lambda chunk: chunk.offset)  # Waves are read after the rest.
    state.check_playable()
    mark_phrases(tracks[0], has_master, state)
    score.marks = [mark for mark in score.marks if mark.time <= score.length]
    if has_master != calls_for_master_track(score.marks):
        score.smaf.master_track = has_master
    state.listing.layout = layout_of(tracks, contents, state)
    for letter, (start, end) in tracks[0].subsequences:
        if start < end and start * MS < score.length:
            score.sections.append(Section(letter, start * MS, min(end * MS, score.length)))
    if not keeps_silence:
        _drop_lead_in(score)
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


def _check_bar_lines(stated: list[int], state: ReaderState) -> None:
    score = state.score
    bars = (bar for bar in score.bars.between(0, score.length) if bar.number)
    for ms, bar in zip(stated, bars, strict=False):
        if distance(score.tempo_map.ms(bar.start), ms) > MASTER_MS:
            state.listing.differences.append(
                f"the bar lines from {ms:,} ms on will move to where the tempo and time put them"
            )
            return


def _drop_lead_in(score: Score) -> None:
    """Most files start after a stretch of settings, which need no time of their own."""
    points = {point.kind: point.time for point in score.marks_of(Point)}
    start, stop = points.get("start", 0), points.get("stop", score.length)
    all_heard = all(start <= note.time < stop for part in score.parts for note in part.notes)
    if all_heard and not score.screen.items:
        crop(score)
