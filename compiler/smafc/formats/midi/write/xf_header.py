"""XF's version ID, song name and information headers."""

from __future__ import annotations

import re

from smafc.formats.midi import smf
from smafc.formats.midi.text import (
    UNICODE_TARGETS,
    Charset,
    credit_texts,
    credits_symbol,
    in_ascii,
    lacks_reading,
    warn_of_sign,
    way_out,
)
from smafc.formats.midi.xf import SONG_FIELDS, XF
from smafc.lower.build import Build
from smafc.media import charsets
from smafc.score.info import PEOPLE, Credits, Name, Text
from smafc.score.parts import Part, Program
from smafc.source.scripts import KANA

# The separators have no escape. Where there are wide forms they stand in, and look the same.
WIDE = {"JP": str.maketrans(":/()[]", "：／（）［］"), "B5": str.maketrans(":/", "：／")}
NARROW = str.maketrans(":/", ";-")


def version(status: int) -> bytes:
    return smf.meta(smf.SPECIFIC, XF + b"\x00XF02\x00" + bytes([status]))


def melody_parts(parts: list[Part], build: Build) -> list[Part]:
    """The parts that sing, or else the one called melody, or else the first with pitches."""
    sung = {line.part for line in build.score.lines if line.singer != "message"}
    pitched = [part for part in parts if part.notes and not part.drums]
    named = [part for part in pitched if part.name.lower() == "melody"]
    return [part for part in parts if part.name in sung] or named or pitched[:1]


def _main_program(part: Part) -> int:
    """The one that plays the first note."""
    start = part.notes[0].time if part.notes else 0
    chosen = [s.number for s in part.settings if isinstance(s, Program) and s.time <= start]
    return chosen[-1] if chosen else 0


def _local_credits(build: Build, lyrics: Charset) -> dict[str, Credits]:
    """The language blocks, and the top-level credits wherever ASCII cannot hold them."""
    score = build.score
    own = {role: names for role, names in score.credits.items() if role != "copyright"}
    texts = credit_texts(own)
    if "".join(texts).isascii():
        return score.languages
    symbol = credits_symbol(texts, score, lyrics.symbol)
    if not score.midi.charset and symbol != lyrics.symbol:
        names = [name for names in own.values() for name in names]
        warn_of_sign([Text(name.text + name.reading, name.at) for name in names], symbol, build)
    others = dict(score.languages)
    own |= others.pop(symbol, {})
    return others | {symbol: own}  # It comes last, which is how a reader tells it.


def _ascii_names(role: str, local: dict[str, Credits], build: Build) -> list[tuple[Name, str]]:
    """A credit that stands only in a language block is transliterated from there."""
    names = build.score.credits.get(role) or next(
        (c[role] for c in local.values() if role in c), []
    )
    for name in local.get("JP", {}).get(role, []):
        if name in names and lacks_reading(name):
            message = f"XF also needs the {role} in ASCII, and its kanji have no reading"
            hint = 'add reading "..." in hiragana after it, or ascii "..."'
            build.report.warning(name.at, message, hint)
    return [(name, in_ascii(name, role)) for name in names]


def _without_separators(text: str, name: Name, build: Build) -> str:
    if (safe := text.translate(NARROW)) != text:
        build.lost(name.at, '":" or "/" in a header field', f'the header says "{safe}"')
    return safe


def headers(melody: list[Part], lyrics: Charset, build: Build) -> tuple[list[bytes], list[bytes]]:
    """The song name, and the information headers."""
    local = _local_credits(build, lyrics)
    title = " ".join(text for _, text in _ascii_names("title", local, build))
    given = build.score.midi.header
    derived = {"melody_instrument": str(_main_program(melody[0]) + 1)} if melody else {}
    fields = [(derived | given).get(name, "") for name in SONG_FIELDS]
    for role in PEOPLE:
        names = _ascii_names(role, local, build)
        fields.append("/".join(_without_separators(text, name, build) for name, text in names))
    if "keywords" in given:
        fields.append(given["keywords"])
    texts = [":".join(["XFhd", *fields]).encode()]
    texts += [
        _local_header(Charset(s, charsets.CODECS[s], build), credits)
        for s, credits in local.items()
    ]
    name = [smf.meta(smf.NAME, title.encode())] if title else []
    return name, [smf.meta(smf.TEXT, text) for text in texts]


def _local_header(charset: Charset, credits: Credits) -> bytes:
    fields = []
    for role in ["title", *PEOPLE]:
        fields.append("/".join(_local_name(name, charset) for name in credits.get(role, [])))
    text = ":".join(["XFln", charset.symbol, *fields])
    # Encoded whole, since the 7-bit codes announce themselves once. Faults are already reported.
    return charsets.fit(text, charset.codec).encode(charset.codec, "ignore")


def _local_name(name: Name, charset: Charset) -> str:
    def safe(text: str) -> str:
        text = charsets.fit(text, charset.codec)
        if charset.symbol in WIDE:
            return text.translate(WIDE[charset.symbol])
        return _without_separators(text, name, charset.build)

    text = safe(charset.spelling(name))
    if name.ruby and charset.symbol == "JP":
        text = re.sub(f"(?<=\\S)［([{KANA}ー]+)］", r"[\1]", safe(name.ruby))
    # Readings are for searching, and XF wants them in hiragana.
    reading = re.sub("[ァ-ヶ]", lambda m: chr(ord(m[0]) - 0x60), safe(name.reading))
    if reading:
        text += f"({reading})"
    hint = 'write it another way, or add ascii "..." after it'
    if way_out([text], charset.symbol) == UNICODE_TARGETS:
        hint += f", or {UNICODE_TARGETS}"
    with charset.build.report.catching():
        charsets.encode(text, charset.codec, name.at, hint)
    return text


def song_number(number: bytes) -> list[bytes]:
    return [smf.meta(smf.SPECIFIC, XF + b"\x7f" + number)] if number else []
