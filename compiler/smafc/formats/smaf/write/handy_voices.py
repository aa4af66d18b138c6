"""An MA-2 has no instruments of its own, so the file defines every voice that it plays."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter

from smafc.formats.smaf import voices
from smafc.formats.smaf.handy_events import DRUM_BANK
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.lanes import Patch, PatchedNote
from smafc.lower.polyphony import bar_at, part_names
from smafc.lower.timeline import TimedPart, TimedProgram
from smafc.score.sounds import Drum, Sample, Voice
from smafc.source.diagnostics import Fault

YAMAHA_VOICE = b"\x43\x03"
BANKS = 128  # of instruments, and as many of drums

Place = tuple[int, int]  # bank and program


def _default_patch() -> Patch:
    instruments, _drums = voices.library()
    return Patch(instruments[0], drum=False, program=0)


def _fm(own: Voice | None, standard: Voice) -> Voice:
    return own if own and not own.pcm else standard


def _report_pcm(notes: list[PatchedNote], build: Build) -> None:
    for part in {id(patched.part): patched.part for patched in notes}.values():
        for setting in part.settings:
            if isinstance(setting, TimedProgram) and setting.voice and setting.voice.pcm:
                hint = ""
                if setting.voice.like is None:
                    hint = "name a stand-in for the piano in the voice: like celesta"
                build.lost(setting.at, "PCM voices, and plays FM instruments in their place", hint)
                if setting.voice.filter:
                    build.lost(setting.at, "a voice's filter", "target ma5 can")
        for note in part.notes:
            if isinstance(note.sound, Drum) and note.sound.voice.pcm:
                build.lost(note.at, "PCM drums, and plays FM drums in their place")


def patched_notes(part: TimedPart, everyone: list[TimedPart]) -> Iterator[PatchedNote]:
    """The part's notes, but for those of samples."""
    instruments, drums = voices.library()
    if part.drums:
        for note in part.notes:
            if not isinstance(note.sound, Sample):
                voice = _fm(note.sound.voice if note.sound else None, drums[note.key])
                yield PatchedNote(note, part, Patch(voice, drum=True, program=note.key))
        return
    sharing = [other for other in everyone if other.channel == part.channel and not other.drums]
    changes = [s for other in sharing for s in other.settings if isinstance(s, TimedProgram)]
    changes.sort(key=attrgetter("tick"))
    ticks = [change.tick for change in changes]
    patches = [_default_patch()]
    for change in changes:
        voice = _fm(change.voice, instruments[change.number])
        patches.append(Patch(voice, drum=False, program=change.number))
    for note in part.notes:
        yield PatchedNote(note, part, patches[bisect_right(ticks, note.tick)])


def place_patches(notes: list[PatchedNote], device: Device, build: Build) -> dict[Patch, Place]:
    """When there are too many patches, those of one voice share a place."""
    _report_pcm(notes, build)
    first_uses: dict[Patch, PatchedNote] = {}
    for patched in sorted(notes, key=lambda patched: patched.note.tick):
        first_uses.setdefault(patched.patch, patched)
    limit = device.limits["voices"]
    spare = limit - len({(patch.voice, patch.drum) for patch in first_uses})
    places: dict[Patch, Place] = {}
    first_places: dict[tuple[Voice, bool], Place] = {}
    for patch, first_use in first_uses.items():
        sound = patch.voice, patch.drum
        if sound in first_places:
            if spare <= 0:
                places[patch] = first_places[sound]
                continue
            spare -= 1
        taken = set(places.values())
        if len(taken) == limit:
            names = part_names(patched.part for patched in first_uses.values())
            message = (
                f"{bar_at(build, first_use.note.tick)} needs one more than the {limit} voices that"
                f" {build.target} holds ({names})"
            )
            hint = "each instrument and each drum is a voice; use fewer"
            raise Fault(first_use.note.at, message, hint)
        places[patch] = _free_place(patch, taken)
        first_places.setdefault(sound, places[patch])
    # A phone refuses a score that defines no voice.
    return places or {_default_patch(): (0, 0)}


def _free_place(patch: Patch, taken: set[Place]) -> Place:
    lowest = DRUM_BANK if patch.drum else 0
    asked = patch.voice.bank or 0
    banks = (lowest + (asked + step) % BANKS for step in range(BANKS))
    return next((bank, patch.program) for bank in banks if (bank, patch.program) not in taken)


def definitions(places: dict[Patch, Place], build: Build) -> list[bytes]:
    """The exclusive messages that define the voices."""
    defined = {place: patch.voice for patch, place in places.items()}
    return [
        YAMAHA_VOICE + bytes([number, *place]) + voices.handy_body(voice, build)
        for number, (place, voice) in enumerate(defined.items())
    ]
