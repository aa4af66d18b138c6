"""The xf { } block."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress

from smafc.evaluate import fields, values
from smafc.evaluate.declarations import TopLevel
from smafc.evaluate.fields import Arguments, Reader
from smafc.evaluate.state import Environment
from smafc.evaluate.statements.channel import program_number
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.syntax import nodes
from smafc.syntax.strings import string


def _date(args: Arguments) -> str:
    word = args.word()
    match = re.fullmatch(r'"?([0-9]{4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2}))?)?/*"?', word.text)
    if match:
        year, month, day = match.groups()
        with suppress(ValueError):
            datetime.date(int(year), int(month or 1), int(day or 1))
            return "/".join(number.zfill(2) if number else "" for number in (year, month, day))
    raise Fault(word.at, f"{word.text} is not a date", "write 1994-09-28, 1994-09 or 1994")


def _country(args: Arguments) -> str:
    word = args.word()
    if code := table("xf")["country_hints"].get(word.text.strip('"').upper()):
        raise Fault(word.at, f"unknown country {word.text}", f'XF writes it "{code}"')
    codes: dict[str, str] = {code: code for code in table("xf")["country"]}
    return values.lookup(word, "country", codes, "write a two-letter code: JP, US, UK")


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


def declare(env: Environment, top: TopLevel) -> None:
    midi = env.score.midi
    options: dict[str, Reader] = {
        "song_number": _song_number,
        "dialect": fields.one_of(["karaoke", "plain"]),
        "placement": fields.one_of(["track", "chunks", "files"]),
        "lyric_offset": lambda args: values.musical_length(args.word(), midi.resolution),
        "reset_pause": fields.switch,
    }
    for node in top.all(nodes.Xf):
        given = fields.read_fields(node, "xf", HEADER_FIELDS | options, env.report)
        for name, value in given.items():
            if name in options:
                setattr(midi, name, value)
            else:
                midi.header[name] = value
        if midi.lyric_offset and midi.dialect == "plain":
            message = "lyric_offset does nothing in the plain dialect, which has no lyrics header"
            env.report.warning(node.at, message, "use dialect karaoke", once=message)
