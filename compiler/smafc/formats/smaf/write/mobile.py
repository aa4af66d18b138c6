"""The score track in Mobile Standard, for MA-3 and MA-5."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from functools import cache

from smafc.formats.smaf import huffman
from smafc.formats.smaf.mobile_events import (
    CHIP_VOLUME,
    COMPRESSED,
    MASTER_VOLUME,
    PLAIN,
    RESERVE_STREAMS,
    RESET,
    stream_key,
)
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import BITS, STREAM_FORMATS
from smafc.formats.smaf.write.mobile_voices import Bank, Place
from smafc.formats.smaf.write.sequence import Coding, Event, Sequence, lay_out
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build
from smafc.lower.devices import Device, most_at_once
from smafc.lower.optimise import event_order
from smafc.lower.time_base import Timed
from smafc.media.binary import chunk, exclusive, variable
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program
from smafc.score.sounds import Sample

WORTH_SEARCHING = 100_000  # bytes; in a longer sequence a few bits are nothing
END = b"\xff\x2f\x00"


def coding(base: int, remembering: Container[int], omitted: list[bytes]) -> Coding:
    """A note whose status is in `remembering` leaves out a velocity that is the channel's last."""

    def encode(events: list[Event], now: int) -> bytes:
        data = bytearray()
        # A player may arrive here by a loop or a jump, so each channel's first velocity is written.
        velocities: dict[int, int] = {}
        for ms, message, gate, _ in events:
            data += variable((ms - now) // base) if ms > now else b"\0"
            now, status = ms, message[0]
            if not gate:
                data += message
                if status >> 4 == 0xB and message[1] == parts.RESET_CONTROLLERS:
                    velocities.pop(status ^ 0x20, None)
            elif velocities.get(status) == message[2] and status in remembering:
                data += _without_velocity(message) + variable(gate)
                omitted.append(message)
            else:
                velocities[status] = message[2]
                data += message + variable(gate)
        return bytes(data)

    return Coding(encode, lambda ms: variable(ms // base) + END)


@cache
def _without_velocity(message: bytes) -> bytes:
    return bytes([message[0] - 0x10, message[1]])


def velocity_bytes(data: bytes, omitted: list[bytes]) -> set[int]:
    """The channels that are cheaper with every velocity written: a rare status byte is dear."""
    counts, chosen = Counter(data), set[int]()
    for status in sorted({message[0] for message in omitted}):
        own = Counter(message[2] for message in omitted if message[0] == status)
        trial = (
            counts + own + Counter({status: own.total()}) - Counter({status - 0x10: own.total()})
        )
        if huffman.size_in_bits(trial) < huffman.size_in_bits(counts):
            counts, chosen = trial, chosen | {status}
    return chosen


def _sequence(
    events: list[Event], timed: Timed, device: Device, build: Build, fold: bool
) -> tuple[int, Sequence]:
    """The format type, and the smallest coding."""
    omitted: list[bytes] = []
    remembering = set(range(0x90, 0xA0)) if "remembered_velocity" in build.passes else set()
    plain = lay_out(events, coding(timed.base, remembering, omitted), timed, build, fold)
    forms = [(PLAIN, plain)]
    if device.huffman and "huffman" in build.passes:
        forms.append((COMPRESSED, plain._replace(data=huffman.compress(plain.data))))
        if (
            "velocity_bytes" in build.passes
            and len(plain.data) < WORTH_SEARCHING
            and (always := velocity_bytes(plain.data, omitted))
        ):
            other = lay_out(
                events, coding(timed.base, remembering - always, []), timed, build, fold
            )
            forms.append((COMPRESSED, other._replace(data=huffman.compress(other.data))))
    return min(forms, key=lambda form: len(form[1].data))


def score_track(
    timed: Timed, waves: dict[Sample, Wave], device: Device, build: Build, fold: bool
) -> bytes:
    yamaha = bytes([0x43, 0x79, device.chip, 0x7F])
    bank = Bank(timed.parts, device, build)
    volume = build.score.smaf.master_volume
    events = [Event(0, exclusive(yamaha + bytes([MASTER_VOLUME, volume])))] * (
        volume != CHIP_VOLUME or not device.reset
    )
    status = bytearray(16)
    for number in sorted({part.channel for part in timed.parts}):
        sharing = [part for part in timed.parts if part.channel == number]
        events += _Channel(number, bank, device).events(sharing, waves, timed)
        status[number] = max(map(_status, sharing))
    streams = most_at_once(
        note for part in timed.parts if part.drums for note in part.notes if note.sound in waves
    )[0]
    streams = min(streams, 2)
    setup = [yamaha + bytes([RESET])] * device.reset + [
        yamaha + body for body in bank.messages(streams)
    ]
    setup += [yamaha + bytes([RESERVE_STREAMS, streams])] * bool(streams)
    for data, at in build.score.smaf.setup:
        if device.phone and data[:3] != yamaha[:3]:
            build.lost(at, "a setup message for another chip")
        else:
            setup.append(data)
    form, sequence = _sequence(events, timed, device, build, fold)
    body = bytes(
        [form, sequence.kind, TIME_BASES[timed.base], TIME_BASES[timed.gate_base], *status]
    )
    body += sequence.seek_chunk(b"MspI")
    body += chunk(b"Mtsu", b"".join(map(exclusive, setup))) if setup else b""
    body += chunk(b"Mtsq", sequence.data)
    body += chunk(b"Mtsp", b"".join(map(_wave_chunk, sorted(waves.values())))) if waves else b""
    return chunk(b"MTR" + bytes([device.track]), body)


def _status(part: Part) -> int:
    key_control = 0 if part.key_control is None else 1 + part.key_control
    return key_control << 6 | part.vibrate << 5 | part.led << 4 | part.role


def _wave_chunk(wave: Wave) -> bytes:
    kind = (
        wave.stereo << 7
        | STREAM_FORMATS[wave.coding.rstrip("0123456789")] << 4
        | BITS[wave.coding] // 4 - 1
    )
    return chunk(
        b"Mwa" + bytes([wave.number]), bytes([kind]) + wave.rate.to_bytes(2, "big") + wave.data
    )


def _notes(notes: list[Note], status: int, gate_base: int) -> list[Event]:
    messages = {(k, v): bytes((status, k, v)) for k, v in {(n.key, n.velocity) for n in notes}}
    make = tuple.__new__
    return [
        make(
            Event, (n.time, messages[n.key, n.velocity], (n.end - n.time) // gate_base or 1, False)
        )
        for n in notes
    ]


class _Channel:
    """The events of one channel. It sends a bank only where the chip needs one."""

    def __init__(self, number: int, bank: Bank, device: Device) -> None:
        self.number, self.bank, self.device = number, bank, device
        self.found: list[Event] = []
        self.asked = [0, 0]  # the bank that the song selected
        self.sent = (0, 0)
        # With no reset to rely on, nothing is known of the channel.
        self.place: Place | None = Place(0, 0, 0) if device.reset else None

    def add(self, ms: int, status: int, *data: int) -> None:
        # Drums and an instrument that share the channel may take turns within one tick.
        last = self.found[-1] if self.found else None
        late = bool(last and last.ms == ms and (last.gate or last.late))
        self.found.append(Event(ms, bytes([status | self.number, *data]), late=late))

    def is_drums(self, coarse: int) -> bool:
        on_drum_channel = self.number == parts.DRUM_CHANNEL
        return coarse == parts.PHONE_DRUM_BANK or (on_drum_channel and coarse != parts.PHONE_BANK)

    def place_of(self, program: Program | None, drums: bool, custom: bool) -> Place:
        if program and program.voice:
            return self.bank.place(program.voice)
        coarse, fine = self.asked
        if self.is_drums(coarse) != drums or (
            not coarse and (custom or self.sent[0] or not self.device.reset)
        ):
            coarse, fine = parts.PHONE_DRUM_BANK if drums else parts.PHONE_BANK, 0
        return Place(coarse, fine, program.number if program else 0)

    def select(self, ms: int, place: Place) -> None:
        if place == self.place:
            return
        if place.coarse != self.sent[0]:
            self.add(ms, 0xB0, parts.BANK, place.coarse)
        if place.fine != self.sent[1] or not self.place:
            self.add(ms, 0xB0, parts.BANK_FINE, place.fine)
        self.add(ms, 0xC0, place.program)
        self.place, self.sent = place, place[:2]

    def events(self, sharing: list[Part], waves: dict[Sample, Wave], timed: Timed) -> list[Event]:
        custom = any(note.sound for part in sharing if part.drums for note in part.notes)
        own = [
            event_order(part.notes) if "event_order" in self.bank.build.passes else part.notes
            for part in sharing
        ]
        # On a plain channel only the first note can need anything sent before it.
        plain = len(sharing) == 1 and not custom
        entries: list[tuple[Note | parts.Setting, Part]] = [
            (e, part) for part in sharing for e in part.settings
        ]
        entries += (
            (n, part)
            for part, notes in zip(sharing, own, strict=True)
            for n in (notes[:1] if plain else notes)
        )
        entries.sort(key=lambda entry: entry[0].time)
        places: dict[bool, Place] = {}  # what the channel's drums, and its instrument, play
        strike = 0x90 | self.number
        for event, part in entries:
            ms = int(event.time)
            if isinstance(event, Note):
                if part.drums not in places:
                    places[part.drums] = self.place_of(None, part.drums, custom)
                self.select(ms, places[part.drums])
                key = event.key
                if isinstance(event.sound, Sample):
                    if event.sound not in waves:
                        continue
                    key = stream_key(waves[event.sound].number)
                elif event.sound:
                    self.bank.add_drum(places[True].program, event, event.sound)
                gate = max((event.end - ms) // timed.gate_base, 1)
                self.found.append(Event(ms, bytes((strike, key, event.velocity)), gate))
            elif isinstance(event, Program):
                places[part.drums] = self.place_of(event, part.drums, custom)
                self.select(ms, places[part.drums])
            else:
                self.control(ms, event)
        return self.found + (_notes(own[0][1:], strike, timed.gate_base) if plain else [])

    def control(self, ms: int, event: Control | Exclusive) -> None:
        if isinstance(event, Exclusive):
            self.found.append(Event(ms, exclusive(event.data)))
        elif event.number == parts.BANK:
            self.asked = [event.value, self.asked[1] if event.value else 0]
        elif event.number == parts.BANK_FINE:
            self.asked[1] = event.value
        elif event.number == parts.BEND:
            self.add(ms, 0xE0, event.value & 0x7F, event.value >> 7)
        else:
            self.add(ms, 0xB0, event.number, event.value)
