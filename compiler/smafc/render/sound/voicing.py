"""Which voice plays a note, and at what pitch."""

from __future__ import annotations

from bisect import bisect_right

from smafc.formats.smaf import voices
from smafc.score.parts import Note, Program
from smafc.score.sounds import MIDDLE_C, Drum, Voice
from smafc.source.tuples import NamedTuple


class Scale(NamedTuple):
    """How a program's keys are spread."""

    cents: int  # from one key to the next
    middle_c: int  # the key that would sound it, though no keyboard may reach so far


NARROW_SCALES = {
    115: Scale(50, 57),
    116: Scale(50, 99),
    117: Scale(50, 67),
    118: Scale(50, 51),
    119: Scale(50, 51),
    122: Scale(20, 24),
    123: Scale(5, -111),
    124: Scale(10, -21),
    125: Scale(10, -21),
    126: Scale(5, -111),
    127: Scale(20, 24),
}


def is_playable(voice: Voice) -> bool:
    """A phone keeps its built-in sound in place of a PCM voice with a flaw."""
    return not (voice.pcm and voice.pcm.flaw)


class Voicing(NamedTuple):
    """What chooses the voices of one part."""

    drums: bool
    programs: list[Program]  # of its channel, in order of time
    has_narrow_keys: bool

    def voice_and_key(self, note: Note) -> tuple[Voice, float]:
        """The key is the one that sounds, which may lie between two."""
        if isinstance(note.sound, Drum) and is_playable(note.sound.voice):
            voice = note.sound.voice
            return voice, MIDDLE_C if voice.pcm else note.sound.pitch
        if self.drums:
            _, drum_voices = voices.library()
            return drum_voices[note.key], note.key
        index = bisect_right(self.programs, note.time, key=lambda program: program.time)
        program = self.programs[index - 1] if index else Program(0, 0, note.at)
        key: float = note.key
        if self.has_narrow_keys and (scale := NARROW_SCALES.get(program.number)):
            key = MIDDLE_C + (note.key - scale.middle_c) * scale.cents / 100
        if program.voice and is_playable(program.voice):
            return program.voice, key
        program_voices, _ = voices.library()
        return program_voices[program.number], key
