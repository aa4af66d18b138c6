"""Handy Phone Standard score tracks and audio tracks to parts."""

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
from smafc.formats.smaf.read.track import EXCLUSIVE, NOTE, Raw, Track
from smafc.formats.smaf.read.waves import read_wave
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, TRACK_RATES
from smafc.names import instrument_name
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program
from smafc.score.sounds import SAMPLE_KEYS, Drum, Sample, Voice
from smafc.transform.beat import MS

NUMBERS = {kind: number for number, kind in CONTROLS.items()}
VOICE_READERS = {b"\x43\x02": voices.read_ma1, b"\x43\x03": voices.read_handy}
FORMAT_NAMES = {number: name for name, number in AUDIO_TRACK_FORMATS.items()}
Voices = dict[tuple[int, int], Voice]  # by bank and program


def _read_voices(tracks: list[Track], reading: ReaderState) -> Voices:
    found: Voices = {}
    for track in tracks:
        setup = track.chunks.pop(b"Mtsu", None)
        while setup and setup.take(2) == b"\xff\xf0":
            data = setup.take(setup.byte()).removesuffix(b"\xf7")
            reader = VOICE_READERS.get(data[:2]) if len(data) > 15 else None
            bank, program = (data[3], data[4] & 0x7F) if reader else (0, 0)
            if reader and (voice := reader(_voice_name(bank, program), data[5:])):
                like = None if bank >= DRUM_BANK else program
                found.setdefault(
                    (bank, program), voice._replace(like=like, bank=bank & 0x7F, at=reading.at)
                )
            elif data:
                reading.score.smaf.setup.append((data, reading.at))
        if setup:
            reading.left_out("the end of Mtsu, which is not exclusive messages")
    if not found:
        reading.listing.object_to("no FM voice is defined in Mtsu")
    reading.score.voices += found.values()
    return found


def _voice_name(bank: int, program: int) -> str:
    return (
        f"fm_drum{program}_{bank - DRUM_BANK}"
        if bank >= DRUM_BANK
        else f"fm_{instrument_name(program)}_{bank}"
    )


def _control(event: Raw, reading: ReaderState) -> Control | None:
    kind, value = event.data
    if kind not in NUMBERS or value > 127:
        reading.left_out("settings that SMAF 3.05 reserves")
        return None
    return Control(
        event.time, NUMBERS[kind], value << 7 if NUMBERS[kind] == parts.BEND else value, reading.at
    )


class _Channel:
    def __init__(self, number: int, status: int, defined: Voices, reading: ReaderState) -> None:
        self.defined, self.reading, self.at = defined, reading, reading.at
        self.parts = [
            Part(
                "",
                self.at,
                number,
                drums,
                vibrate=bool(status & 4),
                key_control=bool(status & 8) or None,
                role=status & 3,
            )
            for drums in (False, True)
        ]
        self.controls: list[parts.Setting] = []
        self.bank = self.shift = 0
        self.place = (0, 0)
        self.stated: Voice | None = None
        self.last: Note | None = None

    def voice(self) -> Voice | None:
        """A voice that is not defined falls back to the first."""
        bank, program = self.place
        if self.place not in self.defined and self.defined:
            self.reading.listing.object_to("a note uses a voice that Mtsu does not define")
            first = self.defined.get((0, 0)) or next(iter(self.defined.values()))
            like = None if bank >= DRUM_BANK else program
            self.defined[self.place] = first._replace(
                name=_voice_name(bank, program), like=like, bank=bank & 0x7F
            )
            self.reading.score.voices.append(self.defined[self.place])
        return self.defined.get(self.place)

    def play(self, event: Raw) -> None:
        if event.status & 0xF0 == NOTE:
            return (
                self.note(event)
                if event.gate
                else self.reading.left_out("notes with a gate of 0, which are silent")
            )
        kind, value = event.data
        if kind == PROGRAM:
            self.place = (self.bank, value & 0x7F)
        elif kind == BANK:
            self.bank = value
        elif kind == SHIFT:
            self.shift = (
                self.shift if value & 0x7F > MAX_SHIFT else 0x80 - value if value > 0x7F else value
            )
        elif control := _control(event, self.reading):
            self.controls.append(control)
        return None

    def note(self, event: Raw) -> None:
        key = min(
            max(LOWEST_C + 12 * ((event.data[0] >> 4) + self.shift) + event.data[0] % 16, 0), 127
        )
        voice, (bank, program) = self.voice(), self.place
        note = Note(event.time, event.time + event.gate * MS, key, 127, self.at)
        if self.last and self.last.end > note.time:  # A channel is monophonic.
            self.last.end = note.time
        if bank >= DRUM_BANK:
            note.key, note.sound = program, Drum(voice, key) if voice else None
        elif voice != self.stated or not self.parts[0].settings:
            self.parts[0].settings.append(
                Program(note.time if self.parts[0].notes else 0, program, self.at, voice)
            )
            self.stated = voice
        self.parts[bank >= DRUM_BANK].notes.append(note)
        self.last = note

    def finish(self) -> list[Part]:
        found = [part for part in self.parts if part.notes] or self.parts[:1]
        found[0].settings += self.controls
        return found


def read_handy(tracks: list[Track], reading: ReaderState) -> None:
    defined = _read_voices(tracks, reading)
    for track in tracks:
        first, status = (
            4 * (max(int(track.name[3:]) - 1, 0) % 4),
            int.from_bytes(track.header[4:6], "big"),
        )
        channels = [
            _Channel(first + slot, status >> 12 - 4 * slot, defined, reading) for slot in range(4)
        ]
        for event in track.events:
            if event.status != EXCLUSIVE:
                channels[event.status & 3].play(event)
            elif event.data:
                channels[0].controls.append(Exclusive(event.time, event.data, reading.at))
        reading.score.parts += (part for channel in channels for part in channel.finish())


def read_audio(track: Track, reading: ReaderState) -> None:
    score, (kind, bits) = reading.score, track.header[2:4]
    coding = FORMAT_NAMES.get(kind >> 4 & 7, "")
    coding += {"pcm": str(4 * (bits // 16 + 1)), "mp": "3"}.get(coding, "")
    rate = TRACK_RATES[kind % 16] if kind % 16 < len(TRACK_RATES) else 0
    if kind not in (0x10, 0x11):
        reading.listing.object_to("audio must be mono 4-bit ADPCM at 4 or 8 kHz")
    samples: dict[int, Sample] = {}
    for name in [name for name in track.chunks if name[:3] == b"Awa" and 1 <= name[3] <= 62]:
        taken = {sample.number for sample in score.samples}
        number = name[3] if name[3] not in taken else min(set(range(1, 64)) - taken)
        if sample := read_wave(
            number, coding, rate, bool(kind >> 7), track.chunks.pop(name).data, reading
        ):
            score.samples.append(samples.setdefault(name[3], sample))
    sounding = {part.channel for part in score.parts if part.notes}
    channel = next(
        (n for n in (parts.DRUM_CHANNEL, *range(15, -1, -1)) if n not in sounding),
        parts.DRUM_CHANNEL,
    )
    score.parts = [part for part in score.parts if part.channel != channel or channel in sounding]
    score.parts.append(part := Part("samples", reading.at, channel, drums=True))
    for event in track.events:
        if event.status not in (NOTE, 0):
            reading.left_out("audio events that are not on channel 1, which phones ignore")
        elif not event.status:
            part.settings += filter(None, [_control(event, reading)])
        elif (
            not (sample := samples.get(event.data[0]))
            or not event.gate
            or event.ms < track.start
            or (part.notes and part.notes[-1].end > event.time)
        ):
            reading.left_out(
                "waves that never sound, because they are missing or start during another"
            )
        else:
            part.notes.append(
                Note(
                    event.time,
                    event.time + event.gate * MS,
                    SAMPLE_KEYS + sample.number,
                    127,
                    reading.at,
                    sample,
                )
            )
