"""The names that people type, in place of the standard's long ones."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import chain, count

from smafc.decompile.heading import DrumNames
from smafc.names import instrument_name
from smafc.score.parts import Program
from smafc.score.song import Score
from smafc.score.sounds import Drum, Voice
from smafc.source.library import table

# Common drums that have only a long name. The song declares these.
NICKNAMES = {
    "electric_snare": "esnare",
    "high_floor_tom": "hi_floor",
    "pedal_hihat": "pedal",
    "second_crash": "crash_b",
    "second_ride": "ride_b",
    "tambourine": "tamb",
}
MANY_HITS = 8
FAMILIES = {"piano", "organ", "guitar", "bass", "strings", "brass", "sax", "flute", "lead", "pad"}
FULL_NAMES = {"honky_tonk": "honky_tonk_piano", "electric_grand": "electric_grand_piano"}


@cache
def _everyday(kind: str) -> dict[str, str]:
    """The shortest name of each that is a word, and not initials such as `hh`."""
    return {
        names[0]: min((name for name in names if len(name) > 2), key=len)
        for names in table(kind).values()
    }


def short_instrument(name: str) -> str:
    return _everyday("instruments").get(name, name)


def short_program(number: int) -> str:
    return short_instrument(instrument_name(number))


def short_setting(text: str) -> str:
    word, _, name = text.partition(" ")
    if word == "instrument":
        return f"instrument {short_instrument(name)}"
    return text


def short_drum_names(score: Score) -> DrumNames:
    drums = DrumNames(score)
    for (key, sound), name in drums.names.items():
        short = _everyday("drums").get(name, name)
        if (sound is None or sound.voice.pcm) and short not in drums.names.values():
            drums.names[key, sound] = short
    notes = (note for part in score.parts if part.drums for note in part.notes)
    hits = Counter((note.key, note.sound) for note in notes if note.sound is None)
    for (key, sound), times in hits.items():
        nickname = NICKNAMES.get(drums.names.get((key, sound), ""))
        if nickname and times >= MANY_HITS and nickname not in drums.names.values():
            drums.names[key, sound] = nickname
    return drums


def _family(instrument: str) -> str:
    """The kind of instrument that the name tells, as `bass` for `electric_bass_finger`."""
    words = FULL_NAMES.get(instrument.rstrip("_0123456789"), instrument).split("_")
    return next((word for word in reversed(words) if word in FAMILIES), "")


def _numbered(stem: str) -> Iterator[str]:
    return chain([stem], (f"{stem}_{number}" for number in count(2)))


def shorten_part_names(score: Score) -> None:
    """A part that is named after its instrument, as `electric_piano_2_3`, becomes `piano_2`."""
    instruments = {name for names in table("instruments").values() for name in names}
    singers = {line.part for line in score.lines}
    taken = {part.name for part in score.parts}
    for part in score.parts:
        if part.name in singers or not {part.name, part.name.rpartition("_")[0]} & instruments:
            continue
        if family := _family(part.name):
            name = next(n for n in _numbered(family) if n not in taken or n == part.name)
            taken.add(name)
            part.name = name


def shorten_voice_names(score: Score) -> None:
    """A reader names a voice as `fm_acoustic_grand_piano_1`, which becomes `fm_piano`."""
    sounds = (note.sound for part in score.parts for note in part.notes)
    of_drums = {sound.voice.name for sound in sounds if isinstance(sound, Drum)}
    taken = {voice.name for voice in score.voices}
    renamed: dict[str, Voice] = {}
    for voice in score.voices:
        found = re.fullmatch(r"(?P<kind>fm|pcm)_(?P<instrument>\w+)_\d+", voice.name)
        if found and voice.name not in of_drums:
            instrument = found["instrument"]
            stem = f"{found['kind']}_{_family(instrument) or short_instrument(instrument)}"
            name = next(name for name in _numbered(stem) if name not in taken)
            taken.add(name)
            renamed[voice.name] = voice._replace(name=name)
    score.voices = [renamed.get(voice.name, voice) for voice in score.voices]
    score.kept_voices = [renamed.get(voice.name, voice) for voice in score.kept_voices]
    for part in score.parts:
        for index, setting in enumerate(part.settings):
            if isinstance(setting, Program) and setting.voice and setting.voice.name in renamed:
                part.settings[index] = setting._replace(voice=renamed[setting.voice.name])
