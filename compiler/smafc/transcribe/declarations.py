"""Declares the parts: their names, instruments and channels."""

from __future__ import annotations

import re

from smafc.names import instrument_name
from smafc.score.sheet import SheetPart

MELODIC_CHANNELS = [channel for channel in range(1, 17) if channel != 10]
DRUM_CHANNEL = 10
PIANO = 1
CENTER = 64
LONGEST_NAME = 24
NAMELESS = re.compile(r"(p|part|musicxml_part|staff|instrument)?_?\d*")
NOT_FOR_PARTS = ("chords", "start", "stop", "phrase")  # In a section these are statements.


def part_names(parts: list[SheetPart]) -> list[str]:
    """Words that the language takes, each different."""
    names: list[str] = []
    for part in parts:
        stem = "_".join(re.findall(r"[^\W_]+", part.name.lower()))[:LONGEST_NAME].rstrip("_")
        if len(parts) == 1 and _has_words(part):
            stem = "melody"
        elif NAMELESS.fullmatch(stem):
            stem = _name_from_sound(part)
        elif stem[0].isdigit() or stem in NOT_FOR_PARTS:
            stem = f"part_{stem}"
        name, count = stem, 1
        while name in names:
            count += 1
            name = f"{stem}_{count}"
        names.append(name)
    return names


def _has_words(part: SheetPart) -> bool:
    voices = (notes for bar in part.bars for notes in bar.voices.values())
    return any(note.syllables for notes in voices for note in notes)


def _name_from_sound(part: SheetPart) -> str:
    if part.drums:
        return "percussion"
    if _has_words(part) or not part.program:
        return "melody"
    return instrument_name(part.program - 1)


def hosts_of(parts: list[SheetPart]) -> list[int]:
    """For each part, the one whose channel and sound it has: itself, while channels last."""
    melodic = [index for index, part in enumerate(parts) if not part.drums]
    programs = {index: parts[index].program or PIANO for index in melodic}
    # Every instrument gets a channel before any gets a second one.
    firsts = {programs[index]: index for index in reversed(melodic)}.values()
    owners = sorted(melodic, key=lambda index: index not in firsts)[: len(MELODIC_CHANNELS)]
    hosts = []
    for index, part in enumerate(parts):
        if part.drums:
            hosts.append(next(place for place, each in enumerate(parts) if each.drums))
        elif index in owners:
            hosts.append(index)
        else:
            _, host = min((abs(programs[each] - programs[index]), each) for each in owners)
            hosts.append(host)
    return hosts


def channel_fields(parts: list[SheetPart], hosts: list[int], index: int) -> list[str]:
    """A channel is named only if some are shared."""
    part, host = parts[index], hosts[index]
    fields = []
    if part.drums:
        fields.append("drums")
        if hosts.count(host) > 1:
            fields.append(f"channel {DRUM_CHANNEL}")
    else:
        melodic = [each for each in hosts if not parts[each].drums]
        if len(melodic) > len(MELODIC_CHANNELS):
            fields.append(f"channel {MELODIC_CHANNELS[sorted(set(melodic)).index(host)]}")
    if host == index:
        sound = {"instrument": part.program, "volume": part.volume, "pan": part.pan}
        if part.pan == CENTER:
            del sound["pan"]
        if part.drums and part.program == PIANO:  # It is the usual kit.
            del sound["instrument"]
        for name, value in sound.items():
            if value is not None:
                fields.append(setting_text(name, value, part.drums))
    return fields


def setting_text(name: str, value: int, drums: bool) -> str:
    if name == "instrument" and not drums:
        return f"instrument {instrument_name(value - 1)}"
    return f"{name} {value}"
