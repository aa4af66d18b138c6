"""The names that people type, in place of the standard's long ones."""

from __future__ import annotations

import re
from functools import cache

from smafc.decompile.heading import DrumNames
from smafc.score.parts import Program
from smafc.score.song import Score
from smafc.score.sounds import Drum, Voice
from smafc.source.library import table


@cache
def _everyday(kind: str) -> dict[str, str]:
    """The second name in a table is the everyday one."""
    return {names[0]: min(names[:2], key=len) for names in table(kind).values()}


def short_setting(text: str) -> str:
    word, _, name = text.partition(" ")
    if word == "instrument":
        return f"instrument {_everyday('instruments').get(name, name)}"
    return text


def short_drum_names(score: Score) -> DrumNames:
    drums = DrumNames(score)
    for (key, sound), name in drums.names.items():
        short = _everyday("drums").get(name, name)
        if sound is None and short not in drums.names.values():
            drums.names[key, sound] = short
    return drums


def shorten_voice_names(score: Score) -> None:
    """A reader names a voice as `fm_acoustic_grand_piano_1`, which becomes `fm_piano`."""
    sounds = (note.sound for part in score.parts for note in part.notes)
    of_drums = {sound.voice.name for sound in sounds if isinstance(sound, Drum)}
    taken = {voice.name for voice in score.voices}
    renamed: dict[str, Voice] = {}
    for voice in score.voices:
        found = re.fullmatch(r"fm_(\w+)_\d+", voice.name)
        if found and voice.name not in of_drums:
            name = f"fm_{_everyday('instruments').get(found[1], found[1])}"
            if name not in taken:
                taken.add(name)
                renamed[voice.name] = voice._replace(name=name)
    score.voices = [renamed.get(voice.name, voice) for voice in score.voices]
    for part in score.parts:
        for index, setting in enumerate(part.settings):
            if isinstance(setting, Program) and setting.voice and setting.voice.name in renamed:
                part.settings[index] = setting._replace(voice=renamed[setting.voice.name])
