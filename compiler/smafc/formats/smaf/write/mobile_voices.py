"""Where a song's own voices go in an MA-3's or MA-5's memory."""

from __future__ import annotations

from bisect import bisect_left
from itertools import product

from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import BANKS, DEFINE_VOICE, FM, KITS, PACKING_CHIP
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.timeline import TimedNote, TimedPart, TimedProgram
from smafc.score.parts import PHONE_BANK, PHONE_DRUM_BANK
from smafc.score.sounds import Drum, Voice
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

STREAM_MEMORY = 1024


class Place(NamedTuple):
    """The bank and program that select a voice."""

    coarse: int
    fine: int
    program: int


class VoiceMemory:
    """The instruments and drums that the file defines, and their places."""

    def __init__(self, everyone: list[TimedPart], device: Device, build: Build) -> None:
        self.device = device
        self.build = build
        self.places: dict[Voice, Place] = {}
        self.drums: dict[tuple[int, int], Drum] = {}  # by kit and key
        used = dict.fromkeys(voice for part in everyone for voice in _heard(part, everyone))
        for voice in sorted(used, key=lambda voice: voice.bank is None):
            self.places[voice] = self._free_place(voice)

    def _free_place(self, voice: Voice) -> Place:
        """Bank 0 is left to the built-in instruments, unless the voice asks for it."""
        program, taken = voice.like or 0, set(self.places.values())
        asked = [(program, voice.bank)] if voice.bank is not None and voice.bank < BANKS else []
        if voice.bank and not asked and voice.at and not self.build.score.converted:
            hint = "the voice is stored in a free bank, and sounds the same"
            self.build.lost(voice.at, f"voices in banks above {BANKS - 1}", hint)
        for number, fine in (*asked, *product([program, *range(128)], range(1, BANKS))):
            place = Place(PHONE_BANK, fine, number)
            if place not in taken:
                return place
        message = "the song has more voices than there are banks and programs"
        raise Fault(voice.at or self.build.score.at, message)

    def place(self, voice: Voice) -> Place:
        """A voice that plays no note is not stored, so any place will do for it."""
        return self.places.get(voice, Place(PHONE_BANK, 0, voice.like or 0))

    def add_drum(self, kit: int, note: TimedNote, drum: Drum) -> None:
        if kit >= KITS:
            self.build.lost(note.at, f"FM drums in kits above {KITS}", "the built-in drum plays")
        elif self.drums.setdefault((kit, note.key), drum) != drum:
            hint = "the first plays for both; give this one a key of its own"
            self.build.lost(note.at, "two FM drums on one key", hint)

    def definitions(self, streams: int) -> list[bytes]:
        """The exclusive messages, from the byte after Yamaha's prefix."""
        self._check_room(streams)
        found = [self._definition(voice, place) for voice, place in self.places.items()]
        for (kit, key), drum in self.drums.items():
            found.append(
                self._definition(drum.voice, Place(PHONE_DRUM_BANK, 0, kit), key, drum.pitch)
            )
        return found

    def _definition(self, voice: Voice, place: Place, key: int = 0, pitch: int = 0) -> bytes:
        body = voices.mobile_body(voice, pitch)
        if self.device.chip == PACKING_CHIP:
            body = voices.seven_bit(body)
        return bytes([DEFINE_VOICE, *place, key, FM]) + body

    def _check_room(self, streams: int) -> None:
        used, limit = streams * STREAM_MEMORY, self.device.limits.get("voice_memory")
        for voice in [*self.places, *(drum.voice for drum in self.drums.values())]:
            at = voice.at or self.build.score.at
            if len(voice.operators) > self.device.operators:
                message = (
                    f'voice "{voice.name}" has 4 operators, but with fm_voices 32 the chip takes 2'
                )
                raise Fault(at, message)
            used += voices.MEMORY[len(voice.operators)]
            if limit and used > limit:
                message = (
                    f'voice "{voice.name}" does not fit in the {limit:,} bytes of voice memory that'
                    f" {self.build.target} has"
                )
                hint = (
                    "a voice takes 16 bytes with 2 operators and 30 with 4, and a sample stream"
                    " takes 1,024"
                )
                raise Fault(at, message, hint)


def _heard(part: TimedPart, everyone: list[TimedPart]) -> list[Voice]:
    """The voices that a part selects, and that a note on its channel then plays."""
    changes = [setting for setting in part.settings if isinstance(setting, TimedProgram)]
    if not any(change.voice for change in changes):
        return []
    sharing = [other for other in everyone if other.channel == part.channel]
    ticks = sorted(note.tick for other in sharing for note in other.notes)
    notes_before = [*(bisect_left(ticks, change.tick) for change in changes), len(ticks)]
    return [
        change.voice
        for index, change in enumerate(changes)
        if change.voice and notes_before[index] < notes_before[index + 1]
    ]
