"""A Mobile Standard track to parts."""

from __future__ import annotations

from smafc.formats.reading import ReaderState, add_program, channel_setting, pull_programs_back
from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import (
    BANKS,
    CHIP_VOLUME,
    DEFINE_VOICE,
    FM,
    KITS,
    MASTER_VOLUME,
    PACKING_CHIP,
    RESERVE_STREAMS,
    RESET,
    stream_key,
)
from smafc.formats.smaf.read.track import EXCLUSIVE, Raw, Track, sub_chunks
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import STREAM_FORMATS
from smafc.lower.devices import SHORTEST_MS
from smafc.lower.phone_controls import DRUM_KEYS, PHONE_BANKS
from smafc.media.binary import Stream
from smafc.names import instrument_name
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program
from smafc.score.sounds import SAMPLE_KEYS, Drum, Sample, Voice
from smafc.score.time import Time
from smafc.transform.beat import MS

DEFAULT_VELOCITY = 64
FORMAT_NAMES = {number: name for name, number in STREAM_FORMATS.items()}


def _command(data: bytes) -> int | None:
    """Which of Yamaha's own messages this is."""
    return data[4] if len(data) > 4 and data[:2] == b"\x43\x79" and data[3] == 0x7F else None


class Sounds:
    """The voices and waves that a track defines."""

    def __init__(self, track: Track, reading: ReaderState) -> None:
        self.reading, self.score = reading, reading.score
        self.voices: dict[tuple[int, int], Voice] = {}  # by fine bank and program
        self.drums: dict[tuple[int, int], Drum] = {}  # by kit and key
        self.samples: dict[int, Sample] = {}  # by key
        setup = track.chunks.pop(b"Mtsu", None)
        while setup and setup.byte() == EXCLUSIVE:
            data = setup.take(setup.variable()).removesuffix(b"\xf7")
            if data and _command(data) not in (RESET, RESERVE_STREAMS) and not self.define(data):
                self.score.smaf.setup.append((data, reading.at))
        if setup:
            reading.left_out("the end of Mtsu, which is not exclusive messages")
        waves = track.chunks.pop(b"Mtsp", None)
        for name, body in sub_chunks(waves, 2, reading) if waves else ():
            self.wave(name[3], body)

    def define(self, data: bytes) -> bool:
        if _command(data) != DEFINE_VOICE or len(data) < 16 or data[9] != FM:
            return False
        coarse, fine, program, key = data[5:9]
        body = voices.eight_bit(data[10:]) if data[2] == PACKING_CHIP else data[10:]
        melodic = coarse == parts.PHONE_BANK and fine < BANKS and program < 128
        if melodic and (voice := voices.read_mobile(f"fm_{instrument_name(program)}_{fine}", body)):
            self.voices[fine, program] = voice._replace(like=program, bank=fine, at=self.score.at)
            return True
        kit = coarse == parts.PHONE_DRUM_BANK and not fine and program < KITS
        if (
            kit
            and key in DRUM_KEYS
            and (voice := voices.read_mobile(f"fm_kit{program + 1}_key{key}", body))
        ):
            self.drums[program, key] = Drum(voice._replace(at=self.score.at), body[0] & 0x7F)
            return True
        return False

    def wave(self, number: int, body: Stream) -> None:
        kind, rate = body.byte(), body.number(2)
        coding = FORMAT_NAMES.get(kind >> 4 & 7, "")
        coding += "" if coding == "adpcm" else str(4 * (kind % 16 + 1))
        if not 1 <= number <= 32:
            self.reading.left_out(f"wave {number}, which no key starts")
        elif sample := read_wave(number, coding, rate, bool(kind >> 7), body.rest(), self.reading):
            self.score.samples.append(sample)
            if sample.ms > SHORTEST_MS:
                self.samples[stream_key(number)] = sample


class _Channel:
    def __init__(self, number: int, status: int, sounds: Sounds, tick: Time) -> None:
        self.number, self.sounds, self.reading, self.tick, self.at = (
            number,
            sounds,
            sounds.reading,
            tick,
            sounds.reading.at,
        )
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
        self.controls: list[parts.Setting] = []
        self.velocity, self.program, self.own_kit = DEFAULT_VELOCITY, 0, False
        self.bank, self.stated = [0, 0], [0, 0]
        self.onset: Time | None = None

    def play(self, event: Raw) -> None:
        if event.status < 0xA0:
            return self.note(event)
        setting = channel_setting(event.time, event.status, event.data, self.at)
        if isinstance(setting, Program):
            self.select(setting)
        elif setting.number in (parts.BANK, parts.BANK_FINE):
            self.bank[setting.number == parts.BANK_FINE] = setting.value
        elif setting.number in (parts.NRPN, parts.NRPN_FINE) or setting.number > parts.BEND:
            self.reading.left_out("NRPN and aftertouch events, which phones ignore")
        else:
            self.velocity = (
                DEFAULT_VELOCITY if setting[1:3] == (parts.RESET_CONTROLLERS, 0) else self.velocity
            )
            self.controls.append(setting)
        return None

    def select(self, program: Program) -> None:
        coarse, fine = self.bank
        self.program, self.own_kit = program.number, coarse == parts.PHONE_DRUM_BANK
        self.drums = self.own_kit or (
            self.number == parts.DRUM_CHANNEL and coarse != parts.PHONE_BANK
        )
        part = self.parts[self.drums]
        voice = (
            self.sounds.voices.get((fine, program.number)) if coarse == parts.PHONE_BANK else None
        )
        # The bank matters only where it may select something other than a built-in instrument.
        needed = coarse in PHONE_BANKS and (fine or self.reading.score.smaf.setup)
        if not voice and (wanted := [coarse, fine] if needed else [0, 0]) != self.stated:
            part.settings += (
                Control(program.time, *pair, self.at)
                for pair in zip((parts.BANK, parts.BANK_FINE), wanted, strict=True)
            )
            self.stated = wanted
        add_program(part, program._replace(voice=voice), self.onset, self.tick)

    def note(self, event: Raw) -> None:
        key, part = event.data[0], self.parts[self.drums]
        self.velocity = event.data[1] if len(event.data) > 1 else self.velocity
        sound: Drum | Sample | None = (
            self.sounds.drums.get((self.program, key)) if self.own_kit else None
        )
        if not event.gate:
            return self.reading.left_out("notes with a gate of 0, which are silent")
        if self.drums and key not in DRUM_KEYS:
            if not (sound := self.sounds.samples.get(key)):
                self.reading.listing.object_to(
                    "a drum key starts a wave that is missing or too short"
                )
                return self.reading.left_out("notes that start a wave that is missing or too short")
            key = SAMPLE_KEYS + sound.number
        if self.onset == event.time:
            pull_programs_back(part.settings, event.time)
        self.onset = event.time
        return part.notes.append(
            Note(event.time, event.time + event.gate * MS, key, self.velocity, self.at, sound)
        )

    def finish(self) -> list[Part]:
        found = [part for part in self.parts.values() if part.notes] or [self.parts[self.drums]]
        found[0].settings += self.controls
        return found


def read_mobile(track: Track, reading: ReaderState) -> None:
    score, sounds = reading.score, Sounds(track, reading)
    channels = [
        _Channel(number, track.header[4 + number], sounds, track.base * MS) for number in range(16)
    ]
    exclusives = []
    score.smaf.master_volume, begun = CHIP_VOLUME, False
    for event in track.events:
        begun |= event.status < 0xA0
        if event.status != EXCLUSIVE:
            channels[event.status & 15].play(event)
        elif _command(event.data) == MASTER_VOLUME and len(event.data) == 6 and not begun:
            score.smaf.master_volume = event.data[5] & 0x7F
        elif event.data:
            exclusives.append(Exclusive(event.time, event.data, reading.at))
    found = [part for channel in channels for part in channel.finish()]
    found[0].settings += exclusives
    score.parts += found
    score.voices += [*sounds.voices.values(), *(drum.voice for drum in sounds.drums.values())]
