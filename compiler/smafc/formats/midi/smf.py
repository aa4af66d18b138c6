"""Events and tracks of a Standard MIDI File."""

from __future__ import annotations

from collections.abc import Iterable
from operator import itemgetter

from smafc.media.binary import MAX_VARIABLE, chunk, variable

# Meta event types.
TEXT, COPYRIGHT, NAME, LYRIC, MARKER, CUE = 0x01, 0x02, 0x03, 0x05, 0x06, 0x07
DEVICE, PORT = 0x09, 0x21
END, TEMPO, METER, KEY, SPECIFIC = 0x2F, 0x51, 0x58, 0x59, 0x7F
LABELS = {"text": TEXT, "marker": MARKER, "cue": CUE}
RESETS = {
    "gm": ["7E 7F 09 01"],
    "gs": ["41 10 42 12 40 00 7F 00 41"],
    "xg": ["7E 7F 09 01", "43 10 4C 00 00 7E 00"],
}

# The order of events that share a tick.
HEADING, RELEASE, MARK, SETTING, STRIKE = range(5)
Event = tuple[int, int, bytes]  # tick, order, message


def meta(kind: int, data: bytes) -> bytes:
    return bytes([0xFF, kind]) + variable(len(data)) + data


def heading(messages: Iterable[bytes]) -> list[Event]:
    return [(0, HEADING, message) for message in messages]


def track(events: list[Event], end: int = 0, name: bytes = b"MTrk") -> bytes:
    events.sort(key=itemgetter(1))  # Two passes over plain numbers beat one over pairs.
    events.sort(key=itemgetter(0))
    events.append((max(end, events[-1][0] if events else 0), 0, meta(END, b"")))
    body = bytearray()
    now = running = 0
    for tick, _, message in events:
        while tick - now > MAX_VARIABLE:
            body += variable(MAX_VARIABLE) + meta(TEXT, b"")
            now, running = now + MAX_VARIABLE, 0
        body += variable(tick - now) if tick > now else b"\0"
        body += message[1:] if message[0] == running else message
        now, running = tick, message[0] if message[0] < 0xF0 else 0
    return chunk(name, bytes(body))


def header(layout: int, tracks: int, division: int) -> bytes:
    return chunk(b"MThd", b"".join(n.to_bytes(2, "big") for n in (layout, tracks, division)))
