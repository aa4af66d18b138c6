"""A Mobile Standard track to parts."""

from __future__ import annotations

from smafc.formats.reading import ReaderState, add_program, channel_setting, pull_programs_back
from smafc.formats.smaf.mobile_events import (
    CHIP_VOLUME,
    DEFINE_VOICE,
    HIGH_PREFIX,
    HIGH_STREAM_STEP,
    LAST_KEYED_STREAM,
    MASTER_VOLUME,
    RESERVE_STREAMS,
    RESET,
    stream_number,
    yamaha_command,
)
from smafc.formats.smaf.read.mobile_voices import OwnVoices
from smafc.formats.smaf.read.track import EXCLUSIVE, Track, TrackEvent, sub_chunks
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import HIGHEST_WAVE, STREAM_FORMATS
from smafc.lower.devices import SHORTEST_MS
from smafc.lower.phone_controls import DRUM_KEYS, PHONE_BANKS
from smafc.media.binary import Stream, chunk_name
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program
from smafc.score.sounds import SAMPLE_KEYS, Drum, Sample
from smafc.score.time import Time
from smafc.transform.beat import MS

DEFAULT_VELOCITY = 64
FORMAT_NAMES = {number: name for name, number in STREAM_FORMATS.items()}


class Sounds:
    """The voices and waves that a track defines."""

    def __init__(self, track: Track, state: ReaderState) -> None:
        self.state, self.score = state, state.score
        self.samples: dict[int, Sample] = {}  # by number
        setup = track.chunks.pop(b"Mtsu", None)
        messages = []
        while setup and setup.byte() == EXCLUSIVE:
            data = setup.take(setup.variable()).removesuffix(b"\xf7")
            if data and yamaha_command(data) not in (RESET, RESERVE_STREAMS):
                messages.append(data)
        exclusives = (event.data for event in track.events if event.status == EXCLUSIVE)
        own = OwnVoices(messages, DEFINE_VOICE in map(yamaha_command, exclusives), state)
        self.voices, self.drums = own.instruments, own.drums
        if setup:
            state.left_out("the end of Mtsu, which is not exclusive messages")
        if waves := track.chunks.pop(b"Mtsp", None):
            for name, body in sub_chunks(waves, 2, state):
                if name.startswith(b"Mwa"):
                    self.wave(name[3], body)
                else:
                    state.left_out(f"the chunk {chunk_name(name)}, which SMAF 3.05 does not define")
        self.has_high_streams = max(self.samples, default=0) > LAST_KEYED_STREAM

    def wave(self, number: int, body: Stream) -> None:
        kind, rate = body.byte(), body.number(2)
        coding = FORMAT_NAMES.get(kind >> 4 & 7, "")
        if coding != "adpcm":
            coding += str(4 * (kind % 16 + 1))  # its bits
        if not 1 <= number <= HIGHEST_WAVE:
            self.state.left_out(f"wave {number}, whose number SMAF 3.05 forbids")
        elif sample := read_wave(number, coding, rate, bool(kind >> 7), body.rest(), self.state):
            self.score.samples.append(sample)
            if sample.ms > SHORTEST_MS:
                self.samples[number] = sample


class _Channel:
    """Follows one channel's events, and sorts its notes into a melodic part and a drum part."""

    def __init__(self, number: int, status: int, sounds: Sounds, tick: Time) -> None:
        self.number, self.sounds, self.tick = number, sounds, tick
        self.state, self.at = sounds.state, sounds.state.at
        key_control = {1: False, 2: True}.get(status >> 6)
        self.parts = {
            drums: Part(
                "",
                self.at,
                number,
                drums,
                vibrate=bool(status & 0x20),
                led=bool(status & 0x10),
                key_control=key_control,
                role=status & 3,
            )
            for drums in (False, True)
        }
        self.drums = number == parts.DRUM_CHANNEL
        # Each with how many settings the melodic part (False) and the drum part had before it.
        self.controls: list[tuple[Control, dict[bool, int]]] = []
        self.velocity, self.program, self.own_kit = DEFAULT_VELOCITY, 0, False
        self.bank = self.fine_bank = 0
        self.stated_banks = (0, 0)  # the last that the parts were given
        self.onset: Time | None = None
        self.stream_step = 0  # added to the wave number of the next note

    def play(self, event: TrackEvent) -> None:
        if event.is_note:
            self.note(event)
            return
        setting = channel_setting(event.time, event.status, event.data, self.at)
        if isinstance(setting, Program):
            self.select(setting)
        elif setting.number == parts.BANK:
            self.bank = setting.value
        elif setting.number == parts.BANK_FINE:
            self.fine_bank = setting.value
        elif self.sounds.has_high_streams and (setting.number, setting.value) == HIGH_PREFIX:
            self.stream_step = HIGH_STREAM_STEP
        elif setting.number in (parts.NRPN, parts.NRPN_FINE) or setting.number > parts.BEND:
            self.state.left_out("NRPN and aftertouch events, which phones ignore")
        else:
            if setting.number == parts.RESET_CONTROLLERS and setting.value == 0:
                self.velocity = DEFAULT_VELOCITY
            before = {drums: len(part.settings) for drums, part in self.parts.items()}
            self.controls.append((setting, before))

    def select(self, program: Program) -> None:
        self.program = program.number
        self.own_kit = self.bank == parts.PHONE_DRUM_BANK
        own_voice = self.bank == parts.PHONE_BANK
        self.drums = self.own_kit or (self.number == parts.DRUM_CHANNEL and not own_voice)
        part = self.parts[self.drums]
        voice = self.sounds.voices.get((self.fine_bank, program.number)) if own_voice else None
        if self.bank not in (0, *PHONE_BANKS):
            self.state.left_out("banks other than 124 and 125, which phones ignore")
        # The bank matters only where it may select something other than a built-in instrument.
        needed = self.bank in PHONE_BANKS and (self.fine_bank or self.state.score.smaf.setup)
        coarse, fine = (self.bank, self.fine_bank) if needed else (0, 0)
        if not voice and (coarse, fine) != self.stated_banks:
            part.settings.append(Control(program.time, parts.BANK, coarse, self.at))
            part.settings.append(Control(program.time, parts.BANK_FINE, fine, self.at))
            self.stated_banks = (coarse, fine)
        add_program(part, program._replace(voice=voice), self.onset, self.tick)

    def note(self, event: TrackEvent) -> None:
        key, *velocity = event.data
        step, self.stream_step = self.stream_step, 0
        if velocity:  # Otherwise the last one stands.
            (self.velocity,) = velocity
        if not event.gate:
            self.state.left_out("notes with a gate of 0, which are silent")
            return
        sound: Drum | Sample | None = None
        if self.drums and key not in DRUM_KEYS:
            sound = self.sounds.samples.get(stream_number(key) + step)
            if not sound:
                self.state.listing.object_to(
                    "a drum key starts a wave that is missing or too short"
                )
                self.state.left_out("notes that start a wave that is missing or too short")
                return
            key = SAMPLE_KEYS + sound.number
        elif self.own_kit:
            sound = self.sounds.drums.get((self.program, key))
        part = self.parts[self.drums]
        if self.onset == event.time:
            pull_programs_back(part.settings, event.time)
        self.onset = event.time
        part.notes.append(Note(event.time, event.end, key, self.velocity, self.at, sound))

    def finish(self) -> list[Part]:
        found = [part for part in self.parts.values() if part.notes] or [self.parts[self.drums]]
        first = found[0]
        for earlier, (control, before) in enumerate(self.controls):
            first.settings.insert(before[first.drums] + earlier, control)
        return found


def read_mobile(track: Track, state: ReaderState) -> None:
    score, sounds = state.score, Sounds(track, state)
    channels = [
        _Channel(number, status, sounds, track.base * MS)
        for number, status in enumerate(track.header[4:])
    ]
    exclusives = []
    score.smaf.master_volume, begun = CHIP_VOLUME, False
    for event in track.events:
        begun |= event.is_note
        if event.status != EXCLUSIVE:
            channels[event.channel].play(event)
        elif yamaha_command(event.data) == MASTER_VOLUME and len(event.data) == 6 and not begun:
            score.smaf.master_volume = event.data[5] & 0x7F
        elif event.data:
            exclusives.append(Exclusive(event.time, event.data, state.at))
    found = [part for channel in channels for part in channel.finish()]
    found[0].settings += exclusives
    score.parts += found
    score.voices += [*sounds.voices.values(), *(drum.voice for drum in sounds.drums.values())]
