"""Reading the values that statements take."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from smafc.score.song import Score
from smafc.score.time import QUARTER, WHOLE, Time, divide
from smafc.source.diagnostics import Fault, Report, suggest
from smafc.source.tuples import NamedTuple
from smafc.syntax.nodes import Duration
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

T = TypeVar("T")
# Twelve digits are beyond every range, and keep arithmetic on a mistyped number quick.
INTEGER = re.compile(r"[-+]?[0-9]{1,12}")
DECIMAL = re.compile(r"[-+]?[0-9]{1,12}(\.[0-9]{1,12})?")
NOTE_VALUE = re.compile(r"([0-9]{1,12})(\.{0,8})")
FRACTION = re.compile(r"([-+]?[0-9]{1,12})/([1-9][0-9]{0,11})")
MEASURE = re.compile(f"(?P<number>{DECIMAL.pattern})(?P<unit>t|ms|s)")
NAME = re.compile(r"[^\W\d][\w-]*")
SHORTEST = 192
MILLISECONDS = {"ms": 1, "s": 1000}
DYNAMICS = {"ppp": 16, "pp": 32, "p": 48, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 127}
SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
ACCIDENTALS = {"#": 1, "♯": 1, "b": -1, "♭": -1, "n": 0, "♮": 0}


class Span(NamedTuple):
    """A stretch of time that may depend on the tempo or the metre where it starts."""

    amount: Time
    unit: str  # time, ms, bars or beats

    def after(self, time: Time, score: Score) -> Time:
        if self.unit == "time":
            return time + self.amount
        if self.unit == "ms":
            return score.tempo_map.time(score.tempo_map.ms(time) + self.amount)
        left = self.amount
        while True:
            bar = score.bars.at(time)
            size = bar.meter.bar_length if self.unit == "bars" else divide(WHOLE, bar.meter.unit)
            if time + left * size <= bar.end or bar.meter.time == score.meters[-1].time:
                return divide(time + left * size, 1)
            left -= divide(bar.end - time, size)
            time = bar.end


def integer(word: Token, what: str, low: int, high: int, hint: str = "") -> int:
    if not INTEGER.fullmatch(word.text) or not low <= int(word.text) <= high:
        raise Fault(
            word.at, f'{what} is a whole number from {low} to {high}, not "{word.text}"', hint
        )
    return int(word.text)


def numbers(words: list[Token], what: str, high: int, hint: str) -> list[int]:
    """A list that counts from 1, with or without commas: `1 3` or `1, 3`."""
    return [
        integer(word._replace(text=text), what, 1, high, hint)
        for word in words
        for text in word.text.split(",")
        if text
    ]


def decimal(word: Token, what: str, low: int, high: int, hint: str = "") -> Fraction:
    if not DECIMAL.fullmatch(word.text) or not low <= Fraction(word.text) <= high:
        raise Fault(word.at, f'{what} is a number from {low} to {high}, not "{word.text}"', hint)
    return Fraction(word.text)


def warn_of_plus(keyword: str, word: Token, fix: str, report: Report) -> None:
    """A plus sign looks like a step up from the current value, and is none."""
    if word.text.startswith("+"):
        meaning = f"{keyword} {word.text.removeprefix('+')}"
        message = f'"{keyword} {word.text}" means {meaning}, not a step up from the current one'
        report.warning(word.at, message, fix)


def lookup(word: Token, what: str, table: Mapping[str, T], hint: str = "") -> T:
    """Capitals matter only where two names differ in nothing else."""
    text = string(word) if word.type == "STRING" else word.text
    if text in table:
        return table[text]
    alike = [table[name] for name in table if name.casefold() == text.casefold()]
    if len(alike) == 1:
        return alike.pop()
    raise Fault(word.at, f'unknown {what} "{text}"', suggest(text, table, hint))


def choice(word: Token, what: str, names: Iterable[str]) -> str:
    return lookup(word, what, {name: name for name in names})


def switch(word: Token, what: str) -> bool:
    if word.text.lower() not in ("on", "off"):
        raise Fault(word.at, f'{what} is on or off, not "{word.text}"')
    return word.text.lower() == "on"


def name(word: Token, what: str) -> str:
    if not NAME.fullmatch(word.text):
        hint = "a name starts with a letter, and holds letters, digits, _ and -"
        raise Fault(word.at, f'"{word.text}" cannot be the name of a {what}', hint)
    return word.text


def hex_bytes(word: Token) -> bytes:
    try:
        return bytes.fromhex("".join(string(word).split()))
    except ValueError:
        raise Fault(
            word.at, "this is not hexadecimal", 'write two digits a byte: "43 10 4C"'
        ) from None


def exclusive(word: Token) -> bytes:
    """A system exclusive message. Its F0 and F7 may be written or not."""
    data = hex_bytes(word)
    # An MA-5 message has 8-bit data, which may itself end in F7.
    if data.startswith(b"\xf0") or data[:-1].isascii():
        data = data.removeprefix(b"\xf0").removesuffix(b"\xf7")
    if not data:
        raise Fault(word.at, "this message is empty")
    return data


def sharps(accidentals: str) -> int:
    return sum(ACCIDENTALS[sign] for sign in accidentals)


@lru_cache(1024)
def note_length(text: str) -> Time | None:
    """The length of `4`, `8.` and the like."""
    match = NOTE_VALUE.fullmatch(text)
    if not match:
        return None
    number, dots = match.groups()
    if not 1 <= int(number) <= SHORTEST:
        return None
    halves = 2 ** len(dots)
    return divide(WHOLE * (2 * halves - 1), int(number) * halves)


def note_value(text: str, word: Token) -> Time:
    if not (length := note_length(text)):
        hint = "1 is a whole note, 2 a half, 4 a quarter, 4. a dotted quarter"
        raise Fault(word.at, f'a length is a number from 1 to {SHORTEST}, not "{text}"', hint)
    return length


def measure(word: Token, resolution: int) -> Span | None:
    """`30t`, `250ms`, `1.5s` or a fraction of a whole note, perhaps with a sign."""
    if match := FRACTION.fullmatch(word.text):
        numerator, denominator = map(int, match.groups())
        return Span(divide(WHOLE * numerator, denominator), "time")
    if match := MEASURE.fullmatch(word.text.lower()):
        number, unit = match["number"], match["unit"]
        amount = Fraction(number) if "." in number else int(number)  # An int is quicker.
        if unit == "t":
            return Span(divide(amount * QUARTER, resolution), "time")
        return Span(divide(amount * MILLISECONDS[unit], 1), "ms")
    return None


def span(duration: Duration, resolution: int, may_be_empty: bool = False) -> Span:
    """A note value, a measure, or a number of bars or beats."""
    word = duration.number
    found: Span | None
    if duration.unit:
        unit = duration.unit.text.lower().rstrip("s") + "s"
        found = Span(decimal(word, f"a number of {unit}", 0, 100_000), unit)
    elif NOTE_VALUE.fullmatch(word.text):
        found = Span(note_value(word.text, word), "time")
    else:
        found = measure(word, resolution)
    if not found or found.amount < 0 or (found.amount == 0 and not may_be_empty):
        hint = "write a note value (2.), or 2 bars, 3 beats, 400ms or 240t"
        raise Fault(word.at, f'"{word.text}" is not a length of time', hint)
    return found


def musical_length(word: Token, resolution: int) -> Time:
    """A length that depends on neither tempo nor metre."""
    found = span(Duration(word), resolution)
    if found.unit != "time":
        raise Fault(
            word.at, "this length cannot be in seconds", "write a note value (8), 3/8 or 240t"
        )
    return found.amount


def milliseconds(word: Token) -> Time:
    found = measure(word, 1)
    if not found or found.unit != "ms" or found.amount <= 0:
        raise Fault(word.at, f'"{word.text}" is not a time in seconds', "write 400ms or 1.5s")
    return found.amount
