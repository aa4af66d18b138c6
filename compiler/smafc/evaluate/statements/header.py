"""Statements about the song: credits, and the options of MIDI files."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader
from smafc.evaluate.state import Draft
from smafc.evaluate.statements.channel import program_number
from smafc.media.charsets import CODECS, without_ruby
from smafc.score.info import PEOPLE, Credits, Name, Text
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.syntax.strings import string
from smafc.syntax.tree import Statement, Token


def _add_credit(credits: Credits, statement: Statement) -> None:
    role = "performer" if statement.keyword == "artist" else statement.keyword
    if role in credits and role not in PEOPLE:
        raise Fault(statement.at, f"the {role} is given twice", "remove one")
    names = credits.setdefault(role, [])
    words = iter(statement.args)
    for word in words:
        if word.type == "STRING":
            text = string(word)
            plain = without_ruby(text)
            names.append(Name(plain, word.at, ruby=text if plain != text else ""))
        elif word.type == "READING":
            names[-1] = names[-1]._replace(reading=string(next(words)))
        elif (text := string(next(words))).isascii():
            names[-1] = names[-1]._replace(ascii=text)
        else:
            raise Fault(word.at, 'the text after "ascii" may hold only ASCII characters')


def credit(draft: Draft, statement: Statement) -> None:
    _add_credit(draft.score.credits, statement)


def _charset(word: Token, *more: str) -> str:
    if word.text.upper() == "VN":
        raise Fault(
            word.at,
            "the character set VN (TCVN 5773) is not supported",
            "no table of it is at hand",
        )
    return values.choice(word, "character set", [*CODECS, *more])


def language(draft: Draft, statement: Statement) -> None:
    credits = draft.score.languages.setdefault(_charset(statement.args[0]), {})
    for inner in statement.body:
        assert isinstance(inner, Statement)
        with draft.report.catching():
            if inner.keyword == "copyright":
                raise Fault(inner.at, "a copyright has no translations", "move it to the top level")
            _add_credit(credits, inner)


def charset(draft: Draft, statement: Statement) -> None:
    draft.score.midi.charset = Text(_charset(statement.args[0], "UTF8"), statement.at)


def resolution(draft: Draft, statement: Statement) -> None:
    draft.score.midi.resolution = values.integer(
        statement.args[0], "the ticks in a quarter note", 1, 32767
    )


def reset(draft: Draft, statement: Statement) -> None:
    draft.score.midi.reset = values.choice(statement.args[0], "kind of reset", ["gm", "gs", "xg"])


def pickup(draft: Draft, statement: Statement) -> None:
    draft.score.pickup = values.musical_length(statement.args[0], draft.score.midi.resolution)
    draft.pickup_at = statement.at


def _date(args: Arguments) -> str:
    import datetime

    word = args.word()
    match = re.fullmatch(r'"?([0-9]{4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2}))?)?/*"?', word.text)
    try:
        year, month, day = match.groups() if match else ("", "", "")
        datetime.date(int(year), int(month or 1), int(day or 1))
    except ValueError:
        raise Fault(
            word.at, f"{word.text} is not a date", "write 1994-09-28, 1994-09 or 1994"
        ) from None
    return "/".join(number.zfill(2) if number else "" for number in (year, month, day))


def _country(args: Arguments) -> str:
    word = args.word()
    if code := table("xf")["country_hints"].get(word.text.strip('"').upper()):
        raise Fault(word.at, f"unknown country {word.text}", f'XF writes it "{code}"')
    codes: dict[str, str] = {code: code for code in table("xf")["country"]}
    return values.lookup(
        word,
        "country",
        codes,
        "write a two-letter code: JP, US, UK",
    )


def _listed(name: str, what: str) -> Reader:
    return lambda args: "/".join(
        values.choice(word, what, table("xf")[name]) for word in args.all("STRING")
    )


def _beat(args: Arguments) -> str:
    beats = table("xf")["beat"]
    # XF's list has "8 Beat" and its example "8Beat", so either is kept as it is written.
    closed = [beat.replace(" Beat", "Beat") for beat in beats]
    word = args.word()
    return values.choice(word, "beat", closed if word.text.strip('"') in closed else beats)


def _vocal(args: Arguments) -> str:
    names: dict[str, str] = table("xf")["vocal"]
    return values.lookup(args.word(), "vocal type", names | {code: code for code in names.values()})


def _song_number(args: Arguments) -> bytes:
    word = args.word()
    if not re.fullmatch("[ -~]{10}", text := string(word)):
        raise Fault(word.at, "an XG song number is 10 ASCII characters: 8 of ID, then 2 of version")
    return text.encode()


HEADER_FIELDS: dict[str, Reader] = {
    "date": _date,
    "country": _country,
    "genre": _listed("genre", "genre"),
    "beat": _beat,
    "melody_instrument": lambda args: str(program_number(args.word()) + 1),
    "vocal": _vocal,
    "keywords": _listed("keywords", "keyword"),
}


def xf(draft: Draft, statement: Statement) -> None:
    midi = draft.score.midi
    options: dict[str, Reader] = {
        "song_number": _song_number,
        "dialect": fields.one_of(["karaoke", "plain"]),
        "placement": fields.one_of(["track", "chunks", "files"]),
        "lyric_offset": lambda args: values.musical_length(args.word(), midi.resolution),
    }
    for name, value in fields.read_fields(
        statement, "xf", HEADER_FIELDS | options, draft.report
    ).items():
        if name in options:
            setattr(midi, name, value)
        else:
            midi.header[name] = value


# In the order in which they are read: lengths in ticks need the resolution.
STATEMENTS: dict[str, Callable[[Draft, Statement], None]] = {
    "resolution": resolution,
    "credit": credit,
    "language": language,
    "charset": charset,
    "reset": reset,
    "pickup": pickup,
    "xf": xf,
}


def declare(draft: Draft, statements: Mapping[str, list[Statement]]) -> None:
    for kind, handler in STATEMENTS.items():
        for statement in statements[kind]:
            with draft.report.catching():
                handler(draft, statement)
