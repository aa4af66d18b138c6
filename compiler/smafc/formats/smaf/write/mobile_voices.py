"""Where a song's own voices go in an MA-3's or MA-5's memory."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product

from smafc.formats.smaf.mobile_events import BANKS, KITS
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.timeline import TimedNote, TimedPart, TimedProgram
from smafc.score.parts import PHONE_BANK, PHONE_DRUM_BANK
from smafc.score.sounds import Drum, Voice
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

# A phone plays the keys of these programs less than a semitone apart, in every bank.
NARROW_PROGRAMS = {*range(115, 120), *range(122, 128)}

_definitions: Callable[..., list[bytes]] = lazy("smafc.formats.smaf.write.voice_setup:definitions")
_raw_places: Callable[..., set[Place]] = lazy("smafc.formats.smaf.write.voice_room:raw_places")


class Place(NamedTuple):
    """The bank and program that select a voice."""

    coarse: int
    fine: int
    program: int


class Stored(NamedTuple):
    """A voice that the file defines: an instrument with its notes, or a drum on its key."""

    voice: Voice
    place: Place
    is_played: bool
    notes: tuple[TimedNote, ...] = ()
    drum: Drum | None = None
    key: int = 0


class VoiceMemory:
    """The instruments and drums that the file defines, and their places."""

    def __init__(self, everyone: list[TimedPart], device: Device, build: Build) -> None:
        self.device = device
        self.build = build
        self.places: dict[Voice, Place] = {}
        self.drums = dict(build.score.kept_drums)  # by kit and key
        self.struck: set[tuple[int, int]] = set()  # likewise
        self.notes: dict[Voice, list[TimedNote]] = defaultdict(list)
        for part in everyone:
            for voice, notes in _heard(part, everyone):
                self.notes[voice] += notes
        used = dict.fromkeys([*self.notes, *build.score.kept_voices])
        self.raw_places = _raw_places(build.score) if build.score.smaf.setup else set()
        for voice in sorted(used, key=lambda voice: voice.bank is None):
            self.places[voice] = self._free_place(voice)

    def _free_place(self, voice: Voice) -> Place:
        """Bank 0 is left to the built-in instruments, unless the voice asks for it."""
        program, taken = voice.like or 0, set(self.places.values())
        asked = [(program, voice.bank)] if voice.bank is not None and voice.bank < BANKS else []
        programs = [program, *range(128)]
        if voice.pcm:
            programs = [number for number in programs if number not in NARROW_PROGRAMS]
            taken |= self.raw_places - {Place(PHONE_BANK, fine, number) for number, fine in asked}
        if voice.bank and not asked and voice.at and not self.build.score.converted:
            hint = "the voice is stored in a free bank, and sounds the same"
            self.build.lost(voice.at, f"voices in banks above {BANKS - 1}", hint)
        for number, fine in (*asked, *product(programs, range(1, BANKS))):
            place = Place(PHONE_BANK, fine, number)
            if place not in taken:
                return place
        message = "the song has more voices than there are banks and programs"
        raise Fault(voice.at or self.build.score.at, message)

    def place(self, voice: Voice) -> Place:
        """A voice that plays no note is not stored, so any place will do for it."""
        return self.places.get(voice, Place(PHONE_BANK, 0, voice.like or 0))

    def add_drum(self, kit: int, note: TimedNote, drum: Drum) -> None:
        drums = f"{drum.voice.kind} drums"
        self.struck.add((kit, note.key))
        if kit >= KITS:
            self.build.lost(note.at, f"{drums} in kits above {KITS}", "the built-in drum plays")
        elif self.drums.setdefault((kit, note.key), drum) != drum:
            hint = "the first plays for both; give this one a key of its own"
            self.build.lost(note.at, f"two {drums} on one key", hint)

    def definitions(self, streams: int) -> list[bytes]:
        """The exclusive messages, from the byte after Yamaha's prefix."""
        stored = [
            Stored(voice, place, voice in self.notes, tuple(self.notes.get(voice, ())))
            for voice, place in self.places.items()
        ]
        for (kit, key), drum in self.drums.items():
            place = Place(PHONE_DRUM_BANK, 0, kit)
            stored.append(Stored(drum.voice, place, (kit, key) in self.struck, drum=drum, key=key))
        for each in stored:
            self._check_operators(each.voice)
        if not (stored or self.build.score.smaf.setup):
            return []
        return _definitions(stored, streams, self.device, self.build)

    def _check_operators(self, voice: Voice) -> None:
        if len(voice.operators) > self.device.operators:
            message = (
                f'voice "{voice.name}" has 4 operators, but with fm_voices 32 the chip takes 2'
            )
            raise Fault(voice.at or self.build.score.at, message)


def _heard(part: TimedPart, everyone: list[TimedPart]) -> Iterator[tuple[Voice, list[TimedNote]]]:
    """Each voice that a part selects, if a note on its channel follows, and its melodic notes."""
    changes = [setting for setting in part.settings if isinstance(setting, TimedProgram)]
    if not any(change.voice for change in changes):
        return
    sharing = [other for other in everyone if other.channel == part.channel]
    notes = [(note, other.drums) for other in sharing for note in other.notes]
    notes.sort(key=lambda pair: pair[0].tick)
    ticks = [note.tick for note, _ in notes]
    notes_before = [*(bisect_left(ticks, change.tick) for change in changes), len(ticks)]
    for index, change in enumerate(changes):
        following = notes[notes_before[index] : notes_before[index + 1]]
        if change.voice and following:
            yield change.voice, [note for note, is_drum in following if not is_drum]
