"""Reads the chunk of a score or audio track: its header, sequence, points and phrases."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import huffman
from smafc.formats.smaf.mobile_events import COMPRESSED
from smafc.formats.smaf.read.places import Places, Stretch, read_points, stream_places, unfold
from smafc.formats.smaf.read.track import (
    BASES,
    HEADER_SIZES,
    Track,
    sub_chunks,
)
from smafc.formats.smaf.read.track_events import read_events
from smafc.formats.smaf.read.track_listing import event_text
from smafc.formats.smaf.tags import PHRASE_TAGS, USER_TAGS
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import Entry


def read_track(name: bytes, stream: Stream, state: ReaderState) -> Track:
    letter = name[:1]  # The names of its own chunks start with it.
    audio, handy = letter == b"A", stream.peek(1) == b"\0"
    if stream.peek(1) not in HEADER_SIZES or (audio and not handy):
        raise stream.fault("has a format type that SMAF 3.05 does not define")
    header = stream.take(HEADER_SIZES[stream.peek(1)])
    format_type = header[0]
    base_code, gate_code = header[4:6] if audio else header[2:4]
    if base_code not in BASES or gate_code not in BASES:
        raise stream.fault("has an unknown time base")
    listed = list(sub_chunks(stream, 1, state))
    chunks = dict(listed)
    if len(chunks) < len(listed):
        state.left_out(f"all but the last of the chunks that share a name in {chunk_name(name)}")
    track = Track(
        chunk_name(name), header, audio, handy, BASES[base_code], BASES[gate_code], chunks
    )
    if track.base != track.gate_base or track.base < 4:
        state.listing.object_to("the time bases must be equal, and 4 ms or longer")
    if (sequence := chunks.pop(letter + b"tsq", None)) is None:
        raise stream.fault("has no sequence")
    seek = chunks.pop(letter + b"spI", None)
    points = {} if seek is None else read_points(seek.data, track.folded, state)
    if format_type == COMPRESSED:
        sequence = huffman.expand(sequence)
    if track.folded:
        state.listing.object_to("sub-sequence tracks do not load")
        sequence, places = unfold(sequence, points)
    else:
        places = stream_places(points)
    _place_points(track, places, read_events(track, sequence, state), state)
    state.listing.events += (
        Entry(track.name, e.ms // track.base, e.ms, event_text(e, track)) for e in track.events
    )
    return track


def _place_points(track: Track, places: Places, times: dict[int, int], state: ReaderState) -> None:
    last = max(times)

    def timed(offsets: Stretch) -> Stretch:
        return Stretch(times[offsets.start], times.get(offsets.end, track.end))

    for tag, playings in places.phrases.items():
        track.phrases[tag] = [timed(playing) for playing in playings if playing.start in times]
        if not track.phrases[tag] or tag not in (PHRASE_TAGS | USER_TAGS).values():
            state.left_out(f'the phrase "{tag.decode("latin-1")}" of {track.name}')
    track.subsequences = [
        (letter, timed(offsets))
        for letter, offsets in places.subsequences
        if offsets.start in times and offsets.end in times
    ]
    for tag, offset in places.points.items():
        if tag == b"st" and offset in times:
            track.start = times[offset]
        elif tag == b"sp" and (offset in times or offset > last):
            track.stop = times.get(offset)
        else:
            state.left_out(f'the point "{tag.decode("latin-1")}" of {track.name}')
            if tag in (b"st", b"sp"):
                state.listing.object_to("a start or stop point is not at a duration")
    if track.stop is not None and track.stop <= track.start < track.end:
        state.listing.object_to("the start point is not before the stop point")
        track.start, track.stop = 0, None
