"""Handy Phone Standard score tracks to parts."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import voices
from smafc.formats.smaf.handy_events import (
    BANK,
    CONTROLS,
    DRUM_BANK,
    LOWEST_C,
    MAX_SHIFT,
    PROGRAM,
    SHIFT,
)
from smafc.formats.smaf.read.track import EXCLUSIVE, RESERVED, Track, TrackEvent
from smafc.names import instrument_name
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program
from smafc.score.sounds import Drum, Voice
from smafc.source.position import Position

NUMBERS = {kind: number for number, kind in CONTROLS.items()}
VOICE_READERS = {b"\x43\x02": voices.read_ma1, b"\x43\x03": voices.read_handy}
Voices = dict[tuple[int, int], Voice]  # by bank and program


def take_setup(track: Track, state: ReaderState) -> list[bytes]:
    """The exclusive messages of a score or audio track's setup."""
    name = "Atsu" if track.audio else "Mtsu"
    setup, messages = track.chunks.pop(name.encode(), None), []
    while setup and setup.peek(2) == b"\xff\xf0":
        setup.take(2)
        if data := setup.take(setup.byte()).removesuffix(b"\xf7"):
            messages.append(data)
    if setup and setup.rest().strip(b"\0"):
        state.left_out(f"the end of {name}, which is not exclusive messages")
    return messages


def _read_voices(tracks: list[Track], state: ReaderState) -> Voices:
    found: Voices = {}
    for track in tracks:
        for data in take_setup(track, state):
            if not _define(data, found, state.at):
                state.score.smaf.setup.append((data, state.at))
    if not found:
        state.listing.object_to("no FM voice is defined in Mtsu")
    state.score.voices += found.values()
    return found


def _define(data: bytes, defined: Voices, at: Position) -> bool:
    """Whether the exclusive message defines a voice. The first definition stands."""
    reader = VOICE_READERS.get(data[:2])
    if not reader or len(data) < 16:
        return False
    voice = reader("", data[5:])
    if not voice:
        return False
    bank, program = data[3:5]
    program &= 0x7F
    defined.setdefault((bank, program), _voice_for(bank, program, voice._replace(at=at)))
    return True


def _voice_for(bank: int, program: int, voice: Voice) -> Voice:
    """The voice, named and numbered for this bank and program."""
    if bank >= DRUM_BANK:
        name, like = f"fm_drum{program}_{bank - DRUM_BANK}", None
    else:
        name, like = f"fm_{instrument_name(program)}_{bank}", program
    return voice._replace(name=name, like=like, bank=bank & 0x7F)


def read_control(event: TrackEvent, state: ReaderState) -> Control | None:
    kind, value = event.data
    if kind not in NUMBERS or value > 127:
        state.left_out(RESERVED)
        return None
    if NUMBERS[kind] == parts.BEND:
        value <<= 7
    return Control(event.time, NUMBERS[kind], value, state.at)


class _Channel:
    """Follows one channel's events, and sorts its notes into a melodic part and a drum part."""

    def __init__(self, number: int, status: int, defined: Voices, state: ReaderState) -> None:
        self.defined, self.state, self.at = defined, state, state.at
        self.melodic, self.drums = (
            Part(
                "",
                self.at,
                number,
                drums,
                vibrate=bool(status & 4),
                key_control=bool(status & 8) or None,
                role=status & 3,
                from_handy=True,
            )
            for drums in (False, True)
        )
        self.controls: list[parts.Setting] = []
        self.next_bank = 0  # It takes effect with the next program.
        self.bank = self.program = self.octave_shift = 0
        self.last_voice: Voice | None = None
        self.last_note: Note | None = None

    def voice(self) -> Voice | None:
        """A voice that is not defined falls back to the first."""
        selected = (self.bank, self.program)
        if self.defined and selected not in self.defined:
            self.state.listing.object_to("a note uses a voice that Mtsu does not define")
            first = self.defined.get((0, 0)) or next(iter(self.defined.values()))
            self.defined[selected] = _voice_for(self.bank, self.program, first)
            self.state.score.voices.append(self.defined[selected])
        return self.defined.get(selected)

    def play(self, event: TrackEvent) -> None:
        if event.is_note:
            self.note(event)
            return
        kind, value = event.data
        if kind == PROGRAM:
            self.bank, self.program = self.next_bank, value & 0x7F
        elif kind == BANK:
            self.next_bank = value
        elif kind == SHIFT:
            down, octaves = divmod(value, 128)
            if octaves <= MAX_SHIFT:
                self.octave_shift = -octaves if down else octaves
            else:
                self.state.left_out(RESERVED)
        elif control := read_control(event, self.state):
            self.controls.append(control)

    def note(self, event: TrackEvent) -> None:
        if not event.gate:
            self.state.left_out("notes with a gate of 0, which are silent")
            return
        (pitch,) = event.data
        octave, semitone = divmod(pitch, 16)
        key = LOWEST_C + 12 * (octave + self.octave_shift) + semitone
        note = Note(event.time, event.end, min(max(key, 0), 127), 127, self.at)
        if self.last_note and self.last_note.end > note.time:  # A channel is monophonic.
            self.last_note.end = note.time
        self.last_note = note
        voice = self.voice()
        if self.bank >= DRUM_BANK:
            if voice:
                note.sound = Drum(voice, note.key)
            note.key = self.program
            self.drums.notes.append(note)
            return
        if voice != self.last_voice or not self.melodic.settings:
            time = note.time if self.melodic.notes else 0
            self.melodic.settings.append(Program(time, self.program, self.at, voice))
            self.last_voice = voice
        self.melodic.notes.append(note)

    def finish(self) -> list[Part]:
        found = [part for part in (self.melodic, self.drums) if part.notes] or [self.melodic]
        found[0].settings += self.controls
        return found


def read_handy(tracks: list[Track], state: ReaderState) -> None:
    defined = _read_voices(tracks, state)
    for track in tracks:
        first = 4 * max(track.number - 1, 0)
        status = int.from_bytes(track.header[4:6], "big")  # four bits for each channel
        channels = [
            _Channel(first + slot, status >> 12 - 4 * slot, defined, state) for slot in range(4)
        ]
        for event in track.events:
            if event.status != EXCLUSIVE:
                channels[event.status & 3].play(event)
            elif event.data:
                channels[0].controls.append(Exclusive(event.time, event.data, state.at))
        state.score.parts += (part for channel in channels for part in channel.finish())
