"""The four voices of a SMAF/Phrase file: General MIDI programs, and the song's own FM voices."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter

from smafc.formats.smaf import handy_events, voices
from smafc.formats.smaf.phrase_events import MA2_VOICE, MA3_VOICE, VOICES
from smafc.lower.build import Build
from smafc.lower.lanes import Patch, PatchedNote
from smafc.lower.polyphony import bar_at, part_names
from smafc.lower.timeline import TimedPart, TimedProgram
from smafc.media.binary import chunk
from smafc.score.sounds import Voice
from smafc.source.diagnostics import Fault, Report
from smafc.source.tuples import NamedTuple


class _Definition(NamedTuple):
    """What takes the place of one voice."""

    chunk: bytes
    bank: int | None  # the number that it asks for


def _built_in(program: int) -> Patch:
    """Our own voice for it only tells which programs are alike. The phone's is played."""
    instruments, _drums = voices.library()
    return Patch(instruments[program]._replace(like=program), drum=False, program=program)


def _patch(change: TimedProgram, build: Build) -> Patch:
    if change.voice is None:
        return _built_in(change.number)
    if change.voice.pcm:
        hint = "the voice can name its stand-in: like celesta"
        build.lost(change.at, "PCM voices, and plays General MIDI instruments in their place", hint)
        return _built_in(change.number)
    return Patch(change.voice, drum=False, program=change.number)


def patched_notes(
    part: TimedPart, everyone: list[TimedPart], build: Build
) -> Iterator[PatchedNote]:
    sharing = [other for other in everyone if other.channel == part.channel]
    changes = [s for other in sharing for s in other.settings if isinstance(s, TimedProgram)]
    changes.sort(key=attrgetter("tick"))
    ticks = [change.tick for change in changes]
    patches = [_built_in(0), *(_patch(change, build) for change in changes)]
    for note in part.notes:
        yield PatchedNote(note, part, patches[bisect_right(ticks, note.tick)])


def voice_chunk(notes: list[PatchedNote], build: Build) -> tuple[bytes, dict[Patch, int]]:
    """VOIC, and the number of each patch in it."""
    definitions: dict[Patch, _Definition] = {}
    for note, _, patch in sorted(notes, key=lambda patched: patched.note.tick):
        if patch not in definitions:
            definitions[patch] = _Definition(_chunk(patch, build), patch.voice.bank)
            if len(set(definitions.values())) > VOICES:
                message = (
                    f"{bar_at(build, note.tick)} needs one more than the {VOICES} voices that"
                    f" {build.target} holds ({part_names(patched.part for patched in notes)})"
                )
                raise Fault(note.at, message, "each instrument is a voice; use fewer")
    numbers: dict[_Definition, int] = {}
    # Those that ask for a number choose first.
    for own in sorted(dict.fromkeys(definitions.values()), key=lambda own: own.bank is None):
        free = [number for number in range(VOICES) if number not in numbers.values()]
        numbers[own] = own.bank if own.bank is not None and own.bank in free else free[0]
    chunks = [_chunk(_built_in(0), build)] * (max(numbers.values(), default=-1) + 1)
    for own, number in numbers.items():
        chunks[number] = own.chunk
    by_patch = {patch: numbers[own] for patch, own in definitions.items()}
    return chunk(b"VOIC", b"".join(chunks)), by_patch


def _chunk(patch: Patch, build: Build) -> bytes:
    if patch == _built_in(patch.program):
        return chunk(b"DEVO", bytes([patch.program]))
    return chunk(b"EXVO", handy_events.exclusive(_fm_message(patch.voice, build)))


def _fm_message(voice: Voice, build: Build) -> bytes:
    """In the MA-2's form, which is shorter, if that holds all of it."""
    if voice.at and any(operator.ignore_release for operator in voice.operators):
        build.lost(voice.at, "ignore_release in an FM voice")
    if voice.at and voice.filter:
        build.lost(voice.at, "a voice's filter", "target ma5 can")
    operators = tuple(operator._replace(ignore_release=False) for operator in voice.operators)
    voice = voice._replace(operators=operators)
    short = voices.handy_body(voice, build._replace(report=Report()))
    held = voices.read_handy("", short)
    if held and held.operators == operators and voice.pan is None:
        return MA2_VOICE + bytes(3) + short  # The slot, the bank and the program are ignored.
    return MA3_VOICE + voices.mobile_body(voice, pitch=0)[1:]
