"""Where a song's own voices go in an MA-3's or MA-5's memory."""

from __future__ import annotations

from bisect import bisect_left
from itertools import product
from typing import NamedTuple

from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import BANKS, DEFINE_VOICE, FM, KITS, PACKING_CHIP
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.score.parts import PHONE_BANK, PHONE_DRUM_BANK, Note, Part, Program
from smafc.score.sounds import Drum, Voice
from smafc.source.diagnostics import Fault

STREAM_MEMORY = 1024


class Place(NamedTuple):
    coarse: int
    fine: int
    program: int


class Bank:
    def __init__(self, everyone: list[Part], device: Device, build: Build) -> None:
        self.device, self.build = device, build
        self.places: dict[Voice, Place] = {}
        self.drums: dict[tuple[int, int], Drum] = {}  # by kit and key
        used = dict.fromkeys(voice for part in everyone for voice in _heard(part, everyone))
        for voice in sorted(used, key=lambda voice: voice.bank is None):
            self.places[voice] = self._free_place(voice)

    def _free_place(self, voice: Voice) -> Place:
        """Bank 0 is left to the built-in instruments, unless the voice asks for it."""
        program, taken = voice.like or 0, set(self.places.values())
        asked = [(program, voice.bank)] if voice.bank is not None and voice.bank < BANKS else []
        for number, fine in (*asked, *product([program, *range(128)], range(1, BANKS))):
            if (place := Place(PHONE_BANK, fine, number)) not in taken:
                return place
        raise Fault(
            voice.at or self.build.score.at,
            "the song has more voices than there are banks and programs",
        )

    def place(self, voice: Voice) -> Place:
        """A voice that plays no note is not stored, so any place will do for it."""
        return self.places.get(voice, Place(PHONE_BANK, 0, voice.like or 0))

    def add_drum(self, kit: int, note: Note, drum: Drum) -> None:
        if kit >= KITS:
            self.build.lost(note.at, f"FM drums in kits above {KITS}", "the built-in drum plays")
        elif self.drums.setdefault((kit, note.key), drum) != drum:
            self.build.lost(
                note.at,
                "two FM drums on one key",
                "the first plays for both; give this one a key of its own",
            )

    def messages(self, streams: int) -> list[bytes]:
        """The definitions, from the byte after Yamaha's prefix."""
        entries = [(voice, bytes([*place, 0]), 0) for voice, place in self.places.items()]
        entries += [
            (d.voice, bytes([PHONE_DRUM_BANK, 0, *where]), d.pitch)
            for where, d in self.drums.items()
        ]
        memory, limit, target = (
            streams * STREAM_MEMORY,
            self.device.limits.get("voice_memory"),
            self.build.target,
        )
        found = []
        for voice, address, pitch in entries:
            at = voice.at or self.build.score.at
            if len(voice.operators) > self.device.operators:
                raise Fault(
                    at,
                    f'voice "{voice.name}" has 4 operators, but with fm_voices 32 the chip takes 2',
                )
            memory += voices.MEMORY[len(voice.operators)]
            if limit and memory > limit:
                hint = (
                    "a voice takes 16 bytes with 2 operators and 30 with 4, and a sample stream"
                    " takes 1,024"
                )
                raise Fault(
                    at,
                    f'voice "{voice.name}" does not fit in the {limit:,} bytes of voice memory that'
                    f" {target} has",
                    hint,
                )
            body = voices.mobile_body(voice, pitch)
            found.append(
                bytes([DEFINE_VOICE, *address, FM])
                + (voices.seven_bit(body) if self.device.chip == PACKING_CHIP else body)
            )
        return found


def _heard(part: Part, everyone: list[Part]) -> list[Voice]:
    """The voices that a part selects, and that a note on its channel then plays."""
    changes = [s for s in part.settings if isinstance(s, Program)]
    if not any(change.voice for change in changes):
        return []
    times = sorted(
        note.time for other in everyone if other.channel == part.channel for note in other.notes
    )
    firsts = [*(bisect_left(times, change.time) for change in changes), len(times)]
    return [
        change.voice
        for i, change in enumerate(changes)
        if change.voice and firsts[i] < firsts[i + 1]
    ]
