"""The events of one Mobile Standard channel."""

from __future__ import annotations

from operator import itemgetter
from typing import assert_never

from smafc.formats.smaf.mobile_events import (
    BEND,
    CONTROL,
    HIGH_STREAM,
    HIGH_STREAM_STEP,
    LAST_KEYED_STREAM,
    NOTE,
    PROGRAM,
    stream_key,
)
from smafc.formats.smaf.write.mobile_voices import Place, VoiceMemory
from smafc.formats.smaf.write.sequence import Event
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.devices import Device
from smafc.lower.timeline import (
    TimedControl,
    TimedExclusive,
    TimedNote,
    TimedPart,
    TimedProgram,
    TimedSetting,
)
from smafc.media.binary import exclusive
from smafc.optimize.chord_order import order_chords
from smafc.optimize.coding import Coding
from smafc.score import parts
from smafc.score.sounds import Sample


class ChannelWriter:
    """Follows the state of one channel, so that a bank is sent only where the chip needs one."""

    def __init__(
        self,
        channel: int,
        memory: VoiceMemory,
        waves: dict[Sample, Wave],
        gate_base: int,
        device: Device,
    ) -> None:
        self.channel = channel
        self.memory = memory
        self.waves = waves
        self.gate_base = gate_base
        self.is_reset = device.reset  # With no reset to rely on, nothing is known of the channel.
        self.events: list[Event] = []
        self.has_own_drums = False
        self.asked_coarse = self.asked_fine = 0  # the bank that the song has selected
        self.sent = Place(0, 0, 0)
        self.is_known = device.reset  # The chip is sure to have `sent` selected.
        self.places: dict[bool, Place] = {}  # what its drums (True) and its instrument play

    def write(self, sharing: list[TimedPart], coding: Coding) -> list[Event]:
        """`sharing` are the parts on this channel."""
        drum_notes = (note for part in sharing if part.drums for note in part.notes)
        self.has_own_drums = any(n.sound and not self._is_elsewhere(n) for n in drum_notes)
        # On a plain channel only the first note can need anything sent before it.
        is_plain = len(sharing) == 1 and not self.has_own_drums
        queue: list[tuple[int, TimedNote | TimedSetting, bool]] = [
            (setting.tick, setting, part.drums) for part in sharing for setting in part.settings
        ]
        plain_notes: list[TimedNote] = []
        for part in sharing:
            notes = (
                [n for n in part.notes if not self._is_elsewhere(n)] if part.drums else part.notes
            )
            if coding.order_chords:
                notes = order_chords(notes)
            if is_plain:
                notes, plain_notes = notes[:1], notes[1:]
            queue += ((note.tick, note, part.drums) for note in notes)
        for _, event, drums in sorted(queue, key=itemgetter(0)):
            self._take(event, drums)
        return self.events + self._plain_notes(plain_notes)

    def _is_elsewhere(self, note: TimedNote) -> bool:
        """Whether it plays in an audio track."""
        return isinstance(note.sound, Sample) and note.sound not in self.waves

    def _take(self, event: TimedNote | TimedSetting, drums: bool) -> None:
        match event:
            case TimedNote():
                self._note(event, drums)
            case TimedProgram():
                self.places[drums] = self._place_of(event, drums)
                self._select(event.tick, self.places[drums])
            case TimedControl():
                self._control(event)
            case TimedExclusive():
                self.events.append(Event(event.tick, exclusive(event.data)))
            case _:
                assert_never(event)

    def _note(self, note: TimedNote, drums: bool) -> None:
        if drums not in self.places:
            self.places[drums] = self._place_of(None, drums)
        self._select(note.tick, self.places[drums])
        key, sound = note.key, note.sound
        if isinstance(sound, Sample):
            number = self.waves[sound].number
            key = stream_key(number)
            if number > LAST_KEYED_STREAM:
                self._send(note.tick, CONTROL, HIGH_STREAM, HIGH_STREAM_STEP)
        elif sound:
            self.memory.add_drum(self.places[drums].program, note, sound)
        gate = max((note.end - note.tick) // self.gate_base, 1)
        self.events.append(Event(note.tick, bytes((NOTE | self.channel, key, note.velocity)), gate))

    def _plain_notes(self, notes: list[TimedNote]) -> list[Event]:
        """Nearly every note of a song comes this way, so it is written for speed."""
        status, gate_base = NOTE | self.channel, self.gate_base
        strikes = {(note.key, note.velocity) for note in notes}
        messages = {strike: bytes((status, *strike)) for strike in strikes}
        make = tuple.__new__  # It is twice as fast as calling the class.
        return [
            make(
                Event,
                (n.tick, messages[n.key, n.velocity], (n.end - n.tick) // gate_base or 1, False),
            )
            for n in notes
        ]

    def _control(self, control: TimedControl) -> None:
        if control.number == parts.BANK:
            self.asked_coarse = control.value
            if control.value == 0:
                self.asked_fine = 0
        elif control.number == parts.BANK_FINE:
            self.asked_fine = control.value
        elif control.number == parts.BEND:
            self._send(control.tick, BEND, control.value & 0x7F, control.value >> 7)
        else:
            self._send(control.tick, CONTROL, control.number, control.value)

    def _send(self, ms: int, status: int, *data: int) -> None:
        # Drums and an instrument that share the channel may take turns within one tick.
        last = self.events[-1] if self.events else None
        late = last is not None and last.ms == ms and (last.gate > 0 or last.late)
        self.events.append(Event(ms, bytes([status | self.channel, *data]), late=late))

    def _plays_drums(self, coarse: int) -> bool:
        on_drum_channel = self.channel == parts.DRUM_CHANNEL
        return coarse == parts.PHONE_DRUM_BANK or (on_drum_channel and coarse != parts.PHONE_BANK)

    def _place_of(self, program: TimedProgram | None, drums: bool) -> Place:
        if program and program.voice:
            return self.memory.place(program.voice)
        number = program.number if program else 0
        is_wrong_kind = self._plays_drums(self.asked_coarse) != drums
        default_bank_serves = self.is_reset and not self.has_own_drums and self.sent.coarse == 0
        if is_wrong_kind or (self.asked_coarse == 0 and not default_bank_serves):
            return Place(parts.PHONE_DRUM_BANK if drums else parts.PHONE_BANK, 0, number)
        return Place(self.asked_coarse, self.asked_fine, number)

    def _select(self, ms: int, place: Place) -> None:
        if self.is_known and place == self.sent:
            return
        if place.coarse != self.sent.coarse:
            self._send(ms, CONTROL, parts.BANK, place.coarse)
        if place.fine != self.sent.fine or not self.is_known:
            self._send(ms, CONTROL, parts.BANK_FINE, place.fine)
        self._send(ms, PROGRAM, place.program)
        self.sent, self.is_known = place, True
