"""XF's sequencer-specific messages and information headers, to a score."""

from __future__ import annotations

import re

from smafc.formats.midi import xf
from smafc.formats.midi.xf import SONG_FIELDS, SONG_NUMBER, VERSION, XF
from smafc.formats.reading import ReaderState
from smafc.media import charsets
from smafc.score.info import PEOPLE, Credits, Name
from smafc.score.marks import (
    LETTERS,
    NO_CHORD,
    REHEARSAL_NAMES,
    Chord,
    Fingering,
    Fretboard,
    Guide,
    Mark,
    Phrase,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.score.time import Time
from smafc.source.library import table
from smafc.source.position import Position

# A year, and then a month and a day that may be empty.
DATE = re.compile(
    r"(?!0000)\d{4}/"
    r"((0[1-9]|1[0-2])/((?<!02/)(29|30)|(?<=0[13578]/|1[02]/)31|0[1-9]|1\d|2[0-8])?|/)"
)


def read_specific(data: bytes, time: Time, state: ReaderState) -> bool:
    """Whether it was understood."""
    if data[:2] != XF or len(data) < 4:
        return False
    kind, body = data[2], data[3:]
    if kind == VERSION:
        state.listing.target = "xf"
        state.score.midi.from_xf = True
    elif kind == SONG_NUMBER and re.fullmatch(b"[ -~]{10}", body):
        state.score.midi.song_number = body
    elif kind != xf.MAX_PHRASE:  # which is counted again on the way out
        if kind == xf.PHRASE and body[0] & xf.LEFT_HAND and body[0] & xf.ALL_CHANNELS:
            state.listing.differences.append("a phrase mark for all channels will name no hand")
        marks = _marks([kind, *body], time, state.at)
        state.score.marks += marks
        return bool(marks)
    return True


def _root(byte: int) -> Root | None:
    accidental, letter = divmod(byte, 16)
    if not 1 <= letter <= 7 or accidental > 6:
        return None
    return Root(LETTERS[letter - 1], accidental - 3)


def _channel(byte: int) -> int | None:
    return None if byte & xf.ALL_CHANNELS else byte % xf.CHANNELS


def _marks(data: list[int], time: Time, at: Position) -> list[Mark]:
    match data:
        case [xf.CHORD, first, kind, bass, _] if kind == NO_CHORD:
            return [Chord(time, _root(first) or Root("C", 0), kind, _root(bass), at)]
        case [xf.CHORD, first, kind, bass, bass_kind] if kind < NO_CHORD and (root := _root(first)):
            bass_type = bass_kind if _root(bass) and bass_kind <= NO_CHORD else None
            return [Chord(time, root, kind, _root(bass), at, bass_type)]
        case [xf.REHEARSAL, mark] if mark < 0x80:
            return [Rehearsal(time, REHEARSAL_NAMES[mark & 15], mark >> 4, at)]
        case [xf.PHRASE, whose, level] if 0 < level < 128:
            return [Phrase(time, level, _channel(whose), bool(whose & xf.LEFT_HAND), at)]
        case [xf.GUIDE, right, left] if max(right, left) <= 16:
            hands = ((right, False), (left, True))
            return [Guide(0, channel - 1, is_left, at) for channel, is_left in hands if channel]
        case [xf.FINGERING, channel, key, how] if (
            channel < xf.CHANNELS and how < 0x40 and how & 7 < 7
        ):
            return [Fingering(time, channel, key, how & 7, bool(how & 8), how >> 4, at)]
        case [xf.FRETBOARD, whose, kind, capo, *tuning] if (
            kind < 3
            and capo < 24
            and 0 < len(tuning) <= 12
            and all(12 <= key < 120 for key in tuning)
        ):
            return [Fretboard(0, _channel(whose), kind, capo, tuple(tuning), at)]
        case [xf.VOICING, whose, *pairs] if pairs and not len(pairs) % 2 and max(pairs[1::2]) <= 5:
            frets = [fret if fret <= 24 else None for fret in pairs[::2]]
            return [Voicing(time, _channel(whose), tuple(zip(frets, pairs[1::2], strict=True)), at)]
    return []


def _is_allowed(name: str, value: str) -> bool:
    known = table("xf")
    if name == "date":
        return bool(DATE.fullmatch(value))
    if name == "melody_instrument":
        return value.isdigit() and len(value) < 4 and 1 <= int(value) <= 128
    if name == "vocal":
        return value in known["vocal"].values()
    if name == "beat":
        return value in known["beat"] or value.replace("Beat", " Beat") in known["beat"]
    values = value.split("/") if name != "country" else [value]
    return all(text.casefold() in (entry.casefold() for entry in known[name]) for text in values)


def _fields(names: list[str], values: list[str], state: ReaderState) -> list[tuple[str, str]]:
    """A header may end early, and a later version of XF may add to its end."""
    if any(value.strip("\0 ") for value in values[len(names) :]):
        state.left_out("a header's fields beyond those of XF 2.03")
    return list(zip(names, values, strict=False))


def read_common_header(text: str, state: ReaderState) -> None:
    score = state.score
    for name, value in _fields([*SONG_FIELDS, *PEOPLE, "keywords"], text.split(":")[1:], state):
        if value and name in PEOPLE:
            score.credits[name] = [Name(person, score.at) for person in value.split("/")]
        elif value and _is_allowed(name, value):
            score.midi.header[name] = value
        elif value:
            state.left_out(f'the header\'s {name} "{value}", which XF does not list')


def read_local_header(data: bytes, state: ReaderState) -> None:
    text = data.decode()
    symbol = text.split(":")[1]
    credits: Credits = {}
    for role, value in _fields(["title", *PEOPLE], text.split(":")[2:], state):
        if value:
            credits[role] = [_name(piece, symbol, state.at) for piece in value.split("/")]
    if symbol not in charsets.CODECS or symbol == "L1":  # --encoding may have overruled L1.
        symbol = charsets.choose([text])
    if charsets.holds(charsets.fit(text, charsets.CODECS[symbol]), charsets.CODECS[symbol]):
        state.score.languages[symbol] = credits
    else:
        state.left_out("a language header that is not in its own character set")


def _name(text: str, symbol: str, at: Position) -> Name:
    reading = ""
    if symbol == "JP" and (match := re.fullmatch(r"(.*)\(([^()]*)\)", text)):
        text, reading = match.groups()
    plain = charsets.without_ruby(text)
    return Name(plain, at, reading, ruby=text if plain != text else "")
