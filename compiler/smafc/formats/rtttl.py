"""Nokia's ring tone text, name:defaults:notes, to a score."""

from __future__ import annotations

import re

from smafc.formats.reading import ReaderState, finish
from smafc.score.info import Name
from smafc.score.listing import Entry
from smafc.score.parts import Note, Part, Program
from smafc.score.time import WHOLE, Tempo, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.position import Position, Source

DEFAULTS = {"d": 4, "o": 6, "b": 63}
RANGES = {"d": ("length", 1, 192), "o": ("octave", 0, 8), "b": ("tempo", 4, 1000)}
SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11, "h": 11}
NOTE = re.compile(r"([0-9]{0,3})\.*(#?)([a-hp])\.*([#_]?)\.*([0-9]?)\.*(#?)")
SQUARE_WAVE = 80


def looks_like(text: str) -> bool:
    return bool(re.search(r"(?i)\b[dob] *= *[0-9]+.*:|::", text[:2000]))


def _items(source: Source, start: int, end: int) -> list[tuple[str, Position]]:
    found = re.compile(r"[^,;\s][^,;]*").finditer(source.text, start, end)
    return [
        (re.sub(r"\s", "", match[0]).lower(), Position(source, match.start())) for match in found
    ]


def _number(name: str, text: str, at: Position) -> int:
    what, low, high = RANGES[name]
    if not low <= int(text) <= high:
        raise Fault(at, f"{what} {text} is not from {low} to {high}")
    return int(text)


def read_rtttl(source: Source, reading: ReaderState) -> None:
    score, text = reading.score, source.text
    reading.count(text.count(",") + text.count(";"))
    last = text.rfind(":")
    first = text.rfind(":", 0, max(last, 0))
    if first < 0 and "=" not in text[: max(last, 0)]:
        first = last  # no defaults, and perhaps no name
    if name := " ".join(text[: max(first, 0)].split()):
        score.credits["title"] = [Name(name, score.at)]
    defaults = dict(DEFAULTS)
    for item, at in _items(source, first + 1, max(last, 0)):
        with reading.report.catching():
            if match := re.fullmatch("([dob])(?:pm)?=?([0-9]{1,4})", item):
                defaults[match[1]] = _number(match[1], match[2], at)
            else:
                reading.report.warning(
                    at, f'left out: the setting "{item}"', "RTTTL's own are d, o and b"
                )
    score.tempos = [Tempo(0, 60_000_000 // defaults["b"], score.at)]
    score.parts = [Part("melody", score.at, settings=[Program(0, SQUARE_WAVE, score.at)])]
    for item, at in _items(source, last + 1, len(text)):
        with reading.report.catching():
            reading.listing.events.append(
                Entry("notes", len(reading.listing.events), score.tempo_map.ms(score.length), item)
            )
            score.length += _note(item, at, defaults, score.parts[0], score.length)
    if not score.length and not reading.report.failed:
        raise Fault(
            score.at, "this ring tone has no notes", "RTTTL looks like: Name:d=4,o=5,b=120:c,8e,g."
        )
    reading.listing.format, reading.listing.target = "RTTTL", "ma3"
    finish(reading)


def _note(item: str, at: Position, defaults: dict[str, int], part: Part, time: Time) -> Time:
    if not (match := NOTE.fullmatch(item)):
        raise Fault(
            at,
            f'"{item}" is not an RTTTL note',
            "a note is a length, a letter and an octave, such as 8c#6, and p is a pause",
        )
    value, before, letter, sharp, octave, after = match.groups()
    halves = 2 ** min(item.count("."), 4)
    length = divide(
        WHOLE * (2 * halves - 1), halves * (_number("d", value, at) if value else defaults["d"])
    )
    if letter != "p":
        key = 12 * ((_number("o", octave, at) if octave else defaults["o"]) + 1) + SEMITONES[letter]
        part.notes.append(Note(time, time + length, key + bool(before or sharp or after), 100, at))
    return length
