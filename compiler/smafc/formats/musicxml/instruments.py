"""What a part is played on: its program, volume and pan, and the keys of its drums."""

from __future__ import annotations

import re
from functools import cache
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.place import decimal, one_line, whole
from smafc.score.sheet import Pitch, SheetPart
from smafc.source.library import table

DRUM_CHANNEL = 10
SNARE = 38
# Where a drum kit is usually written on five lines: with a plain head, and with a cross.
KIT = {"e4": 35, "f4": 36, "g4": 41, "a4": 43, "b4": 45, "c5": 38, "d5": 47, "e5": 48, "f5": 50}
CROSSED_KIT = {"d4": 44, "c5": 37, "e5": 46, "f5": 51, "g5": 42, "a5": 49, "b5": 57}


def midi_settings(instrument: Element) -> dict[str, int]:
    """What a <midi-instrument> sets, by the language's names and in its ranges."""
    found = {}
    program = whole(instrument.findtext("midi-program"), 0)
    if 1 <= program <= 128:
        found["instrument"] = program
    if (percent := decimal(instrument.findtext("volume"))) is not None:
        found["volume"] = min(max(round(percent * 127 / 100), 0), 127)
    if (degrees := decimal(instrument.findtext("pan"))) is not None:
        if not -90 <= degrees <= 90:  # Behind the listener is heard as in front.
            degrees = (180 if degrees > 0 else -180) - degrees
        found["pan"] = min(max(round(64 + degrees * 64 / 90), 0), 127)
    return found


def new_part(listed: Element, fallback_name: str) -> SheetPart:
    """From its entry in the part list."""
    name = one_line(listed.findtext("part-name"))
    instrument_name = one_line(listed.findtext("score-instrument/instrument-name"))
    part = SheetPart(name or instrument_name or fallback_name)
    instrument = listed.find("midi-instrument")
    if instrument is not None:
        settings = midi_settings(instrument)
        part.program = settings.get("instrument")
        part.volume, part.pan = settings.get("volume"), settings.get("pan")
        channel = whole(instrument.findtext("midi-channel"), 0)
        part.channel = channel if 1 <= channel <= 16 else None
    if part.program is None:
        part.program = _named(instrument_name, "instruments") or _named(name, "instruments")
    return part


def drum_keys(listed: Element) -> dict[str, int]:
    """By the id of the instrument. The key for "" is for the notes that name none."""
    keys = {}
    for instrument in listed.findall("score-instrument"):
        if key := _named(instrument.findtext("instrument-name", ""), "drums"):
            keys[instrument.get("id", "")] = key
    for instrument in listed.findall("midi-instrument"):
        number = whole(instrument.findtext("midi-unpitched"), 0)
        if 1 <= number <= 128:
            keys[instrument.get("id", "")] = number - 1
    if len(keys) == 1:
        keys[""] = next(iter(keys.values()))
    elif not keys and (key := _named(listed.findtext("part-name", ""), "drums")):
        keys[""] = key
    return keys


def drum_on_staff(position: Pitch, notehead: str) -> int:
    line = f"{position.letter}{position.octave}"
    usual, other = (CROSSED_KIT, KIT) if "x" in notehead else (KIT, CROSSED_KIT)
    return usual.get(line) or other.get(line, SNARE)


@cache
def _numbers(table_name: str) -> dict[str, int]:
    return {name: number for number, names in table(table_name).items() for name in names}


def _named(printed: str, table_name: str) -> int | None:
    """The longest run of its words that the library knows: "Alto Sax 2" is an alto_sax."""
    words = re.findall("[a-z]+", printed.lower())[:8]
    numbers = _numbers(table_name)
    for count in range(len(words), 0, -1):
        for first in range(len(words) - count + 1):
            name = "_".join(words[first : first + count])
            if name == "bass":  # As often as not, it is a singer.
                continue
            if number := numbers.get(name) or numbers.get(name.removesuffix("s")):
                return number
    return None
