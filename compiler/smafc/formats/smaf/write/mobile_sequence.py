"""Mobile Standard events to bytes, in the smallest coding that is allowed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container
from functools import cache, partial

from smafc.formats.smaf import huffman
from smafc.formats.smaf.mobile_events import COMPRESSED, CONTROL, NOTE, NOTE_AGAIN, PLAIN
from smafc.formats.smaf.write.sequence import Encoder, Event, Sequence, lay_out
from smafc.lower.build import Build
from smafc.lower.timeline import Timeline
from smafc.media.binary import variable
from smafc.optimize.coding import Coding
from smafc.score.parts import RESET_CONTROLLERS
from smafc.score.record import replace
from smafc.source.lazy import lazy

same_to_chip = lazy("smafc.formats.smaf.write.chip_sequence:same_to_chip")

WORTH_SEARCHING = 100_000  # bytes; in a longer sequence a few bits are nothing
END = b"\xff\x2f\x00"
NOTE_STATUSES = frozenset(NOTE | channel for channel in range(16))
# Each channel's Reset All Controllers, and the status of the notes whose velocity it forgets.
RESETS = {bytes([CONTROL | channel, RESET_CONTROLLERS]): NOTE | channel for channel in range(16)}


def smallest_sequence(
    events: list[Event], coding: Coding, timeline: Timeline, build: Build
) -> tuple[int, Sequence]:
    """The track's format type, and its sequence."""
    if coding.chip_controllers:
        draft = partial(_draft, coding, timeline, build)
        events = same_to_chip(events, draft, coding, timeline, build)
    omitted: list[bytes] = []
    remembering = NOTE_STATUSES if coding.remember_velocity else frozenset()
    encoder = _encoder(timeline.time_base, remembering, omitted)
    plain = lay_out(events, encoder, coding, timeline, build)
    if not coding.huffman:
        return PLAIN, plain
    compressed = [_compress(plain)]
    if coding.restate_velocities and len(plain.data) < WORTH_SEARCHING:
        restating = _cheaper_in_full(plain.data, omitted)
        if restating:
            encoder = _encoder(timeline.time_base, remembering - restating, [])
            compressed.append(_compress(lay_out(events, encoder, coding, timeline, build)))
    best = min(compressed, key=lambda sequence: len(sequence.data))
    if len(best.data) < len(plain.data):
        return COMPRESSED, best
    return PLAIN, plain


def _draft(
    coding: Coding, timeline: Timeline, build: Build, events: list[Event]
) -> tuple[bytes, list[bytes]]:
    omitted: list[bytes] = []
    encoder = _encoder(timeline.time_base, NOTE_STATUSES, omitted)
    return lay_out(events, encoder, coding, timeline, build).data, omitted


def _compress(sequence: Sequence) -> Sequence:
    return replace(sequence, data=huffman.compress(sequence.data))


def _encoder(base: int, remembering: Container[int], omitted: list[bytes]) -> Encoder:
    """A note whose status is in `remembering` leaves out a velocity that is the channel's last.

    Each such note is added to `omitted`.
    """

    def encode(events: list[Event], now: int) -> bytes:
        data = bytearray()
        # A player may arrive here by a loop or a jump, so each channel's first velocity is written.
        velocities: dict[int, int] = {}
        for ms, message, gate, _ in events:
            data += variable((ms - now) // base) if ms > now else b"\0"
            now = ms
            if not gate:
                data += message
                if message[:2] in RESETS:
                    velocities.pop(RESETS[message[:2]], None)
                continue
            status, _key, velocity = message
            if velocities.get(status) == velocity and status in remembering:
                data += _without_velocity(message) + variable(gate)
                omitted.append(message)
            else:
                velocities[status] = velocity
                data += message + variable(gate)
        return bytes(data)

    return Encoder(encode, lambda ms: variable(ms // base) + END)


def _short_status(status: int) -> int:
    return NOTE_AGAIN | status & 0x0F


@cache
def _without_velocity(message: bytes) -> bytes:
    status, key, _velocity = message
    return bytes([_short_status(status), key])


def _cheaper_in_full(data: bytes, omitted: list[bytes]) -> set[int]:
    """The statuses that are cheaper with every velocity written: a rare status byte is dear."""
    counts = Counter(data)
    chosen = set()
    omitted_on: dict[int, Counter[int]] = defaultdict(Counter)
    for (status, _key, velocity), count in Counter(omitted).items():
        omitted_on[status][velocity] += count
    for status, velocities in sorted(omitted_on.items()):
        notes = velocities.total()
        trial = counts + velocities + Counter({status: notes})
        trial -= Counter({_short_status(status): notes})
        if huffman.size_in_bits(trial) < huffman.size_in_bits(counts):
            counts = trial
            chosen.add(status)
    return chosen
