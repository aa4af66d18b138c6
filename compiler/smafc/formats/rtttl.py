"""Nokia's ring tone text, name:defaults:notes, to a score."""

from __future__ import annotations

import re

from smafc.formats.reading import ReaderState, finish
from smafc.formats.rtttl_tunes import choose_tune, find_tunes, without_comments
from smafc.score.info import Name
from smafc.score.listing import ChunkSize, Entry
from smafc.score.parts import Note, Part, Program
from smafc.score.time import WHOLE, Tempo, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.position import Position, Source

DEFAULTS = {"d": 4, "o": 6, "b": 63}
RANGES = {"d": ("length", 1, 192), "o": ("octave", 0, 8), "b": ("tempo", 4, 1000)}
SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11, "h": 11}
NOTE = re.compile(r"([0-9]{0,3})\.*(#?)([a-hp])\.*([#_]?)\.*([0-9]?)\.*(#?)")
SETTING = re.compile("(?P<name>[dob])(?:pm)?=?(?P<value>[0-9]{1,4})")
SQUARE_WAVE = 80
VELOCITY = 100


def looks_like(text: str) -> bool:
    return bool(re.search(r"(?i)\b[dob] *= *[0-9]+.*:|::", text[:2000]))


def _items(source: Source, text: str, start: int, end: int) -> list[tuple[str, Position]]:
    found = re.compile(r"[^,;\s][^,;]*").finditer(text, start, end)
    return [
        (
            re.sub(r"\s", "", match.group()).lower(),
            Position(source, match.start(), len(match.group())),
        )
        for match in found
    ]


def _number(name: str, text: str, at: Position) -> int:
    what, low, high = RANGES[name]
    if not low <= int(text) <= high:
        raise Fault(at, f"{what} {text} is not from {low} to {high}")
    return int(text)


def _read_settings(items: list[tuple[str, Position]], state: ReaderState) -> dict[str, int]:
    """Gives the defaults for the notes."""
    defaults = dict(DEFAULTS)
    for item, at in items:
        with state.report.catching():
            if match := SETTING.fullmatch(item):
                defaults[match["name"]] = _number(match["name"], match["value"], at)
            else:
                state.report.warning(
                    at, f'left out: the setting "{item}"', "RTTTL's own are d, o and b"
                )
    return defaults


def read_rtttl(source: Source, state: ReaderState) -> None:
    score, text, entries = state.score, without_comments(source.text), state.listing.events
    state.count(sum(map(text.count, ",;:")))
    tunes = find_tunes(text)
    tune = choose_tune(tunes, state)
    if len(tunes) > 1:
        state.listing.chunks = [
            ChunkSize(f'tune {number} "{each.name}"', 0, each.end - each.start)
            for number, each in enumerate(tunes, 1)
        ]
    if tune.name:
        score.credits["title"] = [Name(tune.name, state.at)]
    settings = _items(source, text, tune.settings_start, tune.notes_start - 1)
    defaults = _read_settings(settings, state)
    melody = Part("melody", score.at, settings=[Program(0, SQUARE_WAVE, score.at)])
    score.tempos = [Tempo(0, 60_000_000 // defaults["b"], score.at)]
    score.parts = [melody]
    for item, at in _items(source, text, tune.notes_start, tune.end):
        with state.report.catching():
            entries.append(Entry("notes", len(entries), score.tempo_map.ms(score.length), item))
            score.length += _note(item, at, defaults, melody, score.length)
    if not score.length and not state.report.failed:
        raise Fault(
            score.at, "this ring tone has no notes", "RTTTL looks like: Name:d=4,o=5,b=120:c,8e,g."
        )
    state.listing.format, state.listing.target = "RTTTL", "ma3"
    finish(state)


def _note(item: str, at: Position, defaults: dict[str, int], part: Part, time: Time) -> Time:
    """Add a note or a pause to the part, and give its length."""
    if not (match := NOTE.fullmatch(item)):
        raise Fault(
            at,
            f'"{item}" is not an RTTTL note',
            "a note is a length, a letter and an octave, such as 8c#6, and p is a pause",
        )

    def number(name: str, digits: str) -> int:
        return _number(name, digits, at) if digits else defaults[name]

    value, sharp_before, letter, sharp, octave, sharp_after = match.groups()
    halves = 2 ** min(item.count("."), 4)  # Each dot adds half of what the last one added.
    length = divide(WHOLE * (2 * halves - 1), halves * number("d", value))
    if letter != "p":
        key = 12 * (number("o", octave) + 1) + SEMITONES[letter]
        if sharp_before or sharp or sharp_after:
            key += 1
        part.notes.append(Note(time, time + length, key, VELOCITY, at))
    return length
