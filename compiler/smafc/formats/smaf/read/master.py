"""The master track to tempos, metres and marks."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.master_events import BAR_LINE, KEY, METER, REHEARSAL, TEMPO
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.track import BASES, sub_chunks
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import Entry
from smafc.score.marks import LETTERS, NO_CHORD, REHEARSAL_NAMES, Chord, Key, Rehearsal, Root
from smafc.score.time import Meter, Tempo
from smafc.transform.beat import MS

SHORTEST_BEAT = 60_000  # microseconds
OWN_EVENTS, META_EVENTS = 0, 1  # format types. Later phones' files have MIDI's meta events.
META_END, META_TEMPO, META_METER = 0x2F, 0x51, 0x58


def at_end(stream: Stream) -> bool:
    return not stream.peek(4).strip(b"\0")


def read_master(stream: Stream, state: ReaderState) -> list[int]:
    """Gives the milliseconds of the bar lines."""
    format_type, _, base_code, option_size = stream.take(4)
    if stream.take(option_size):
        state.left_out("the master track's option data, which has no meaning yet")
    chunks = dict(sub_chunks(stream, 1, state))
    sequence = chunks.pop(b"Mssq", None)
    for name in chunks:
        state.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
    if base_code not in BASES:
        state.flaw("the master track has an unknown time base", "it is taken for 4 ms")
    base = BASES.get(base_code, 4)
    if format_type == OWN_EVENTS:
        return _read_own_events(sequence, base, state)
    if format_type != META_EVENTS or not _read_meta_events(sequence, base, state):
        state.left_out("unknown events of the master track")
    return []


def _read_meta_events(sequence: Stream | None, base: int, state: ReaderState) -> bool:
    """Whether all were understood. SMAF 3.05 has no such track, so this is from real files."""
    tick, understood = 0, True
    while sequence:
        state.count()
        tick += sequence.variable()
        if sequence.peek(1) != b"\xff" or len(sequence.peek(3)) < 3:
            return False
        _, kind = sequence.take(2)
        data = sequence.take(sequence.variable())
        ms, name = tick * base, "unknown"
        if kind == META_END:
            break
        if kind == META_TEMPO and len(data) == 3 and int.from_bytes(data) >= SHORTEST_BEAT:
            name = "tempo"
            state.score.tempos.append(Tempo(ms * MS, int.from_bytes(data), state.at))
        elif kind == META_METER and len(data) >= 2:
            beats, power = data[:2]
            if 0 < beats <= 64 and power <= 5:
                name = "time"
                state.score.meters.append(Meter(ms * MS, beats, 1 << power, state.at))
        understood = understood and name != "unknown"
        state.listing.events.append(Entry("MSTR", tick, ms, f"{name} {data.hex(' ').upper()}"))
    return understood


def _read_own_events(sequence: Stream | None, base: int, state: ReaderState) -> list[int]:
    tick, bar_lines = 0, []
    while sequence and not at_end(sequence):
        state.count()
        tick += read_short(sequence)
        if at_end(sequence):
            break
        event = [sequence.byte()]
        while event[-1] & 0x80:
            event.append(sequence.byte())
        ms = tick * base
        if event == [BAR_LINE]:
            bar_lines.append(ms)
        name = _read_event(event, ms, state)
        text = f"{name} {bytes(event).hex(' ').upper()}"
        state.listing.events.append(Entry("MSTR", tick, ms, text))
    return bar_lines


def _root(byte: int) -> Root | None:
    letter, accidental = byte & 7, byte >> 3 & 7
    if not letter or not 0x80 <= byte < KEY:
        return None
    return Root(LETTERS[letter - 1], accidental - 3)


def _read_event(event: list[int], ms: int, state: ReaderState) -> str:
    """Gives the event's name."""
    score, time, at = state.score, ms * MS, state.at
    first, *data = event
    known = data[:4] if first == TEMPO else data[:1]  # A later version may lengthen an event.
    number = sum((byte & 0x7F) << 7 * i for i, byte in enumerate(reversed(known)))
    if first in (0, BAR_LINE):
        return "bar line" if first else "nop"
    if first >> 4 == REHEARSAL >> 4:
        score.marks.append(Rehearsal(time, REHEARSAL_NAMES[first & 15], 0, at))
        return "mark"
    if first == TEMPO and 0 < number <= 0xFFFFFF:
        if number < SHORTEST_BEAT:  # The notes are in milliseconds, so only the bars would change.
            state.left_out("a tempo above 1,000 in the master track")
        else:
            score.tempos.append(Tempo(time, number, at))
        return "tempo"
    if first == KEY and number & 15 != 8:
        score.marks.append(Key(time, (number + 8) % 16 - 8, bool(number & 16), at))
        return "key"
    if METER < first <= METER + 5 and 0 < number <= 64:
        score.meters.append(Meter(time, number, 1 << first - METER, at))
        return "time"
    if root := _root(first):
        kind, *more = data
        if kind & 0x7F <= NO_CHORD:
            bass = _root(more[0]) if more else None
            bass_type = None
            if bass and more[1] & 0x7F <= NO_CHORD:
                bass_type = more[1] & 0x7F
            score.marks.append(Chord(time, root, kind & 0x7F, bass, at, bass_type))
            return "chord"
    state.left_out("unknown events of the master track")
    return "unknown"
