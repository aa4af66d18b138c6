"""Statements about the song: its credits, its pickup, and how a MIDI file is written."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.declarations import TopLevel
from smafc.evaluate.state import Environment
from smafc.media.charsets import CODECS, without_ruby
from smafc.score.info import PEOPLE, Credits, Name, Text
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token


def _add_credit(credits: Credits, node: nodes.Credit) -> None:
    role = "performer" if node.keyword == "artist" else node.keyword
    if role in credits and role not in PEOPLE:
        raise Fault(node.at, f"the {role} is given twice", "remove one")
    names = credits.setdefault(role, [])
    for name in node.names:
        names.append(_name(name))


def _name(written: nodes.CreditName) -> Name:
    text = string(written.text)
    plain = without_ruby(text)
    name = Name(plain, written.text.at, ruby=text if plain != text else "")
    for spelling in written.spellings:
        other = string(spelling.text)
        if spelling.keyword.type == "READING":
            name = name._replace(reading=other)
        elif other.isascii():
            name = name._replace(ascii=other)
        else:
            message = 'the text after "ascii" may hold only ASCII characters'
            raise Fault(spelling.keyword.at, message)
    return name


def credit(env: Environment, node: nodes.Credit) -> None:
    _add_credit(env.score.credits, node)
    if node.keyword == "copyright":
        for name in env.score.credits["copyright"]:
            if name.reading or name.ruby:
                message = "no format stores a reading or ruby for the copyright"
                env.report.warning(name.at, message, "it is left out")


def _charset(word: Token, *more: str) -> str:
    return values.choice(word, "character set", [*CODECS, *more])


def language(env: Environment, node: nodes.Language) -> None:
    credits = env.score.languages.setdefault(_charset(node.charset), {})
    for inner in node.body:
        with env.report.catching():
            if inner.keyword == "copyright":
                raise Fault(inner.at, "a copyright has no translations", "move it to the top level")
            _add_credit(credits, inner)


def charset(env: Environment, node: nodes.Charset) -> None:
    env.score.midi.charset = Text(_charset(node.name, "UTF8"), node.at)


def resolution(env: Environment, node: nodes.Resolution) -> None:
    env.score.midi.resolution = values.integer(node.ticks, "the ticks in a quarter note", 1, 32767)


def reset(env: Environment, node: nodes.Reset) -> None:
    env.score.midi.reset = values.choice(node.kind, "kind of reset", ["gm", "gs", "xg"])
    env.score.midi.reset_at = node.at


def pickup(env: Environment, node: nodes.Pickup) -> None:
    env.score.pickup = values.musical_length(node.length, env.score.midi.resolution)


# In the order in which they are read: lengths in ticks need the resolution.
STATEMENTS: dict[type[nodes.Statement], Callable[[Environment, Any], None]] = {
    nodes.Resolution: resolution,
    nodes.Credit: credit,
    nodes.Language: language,
    nodes.Charset: charset,
    nodes.Reset: reset,
    nodes.Pickup: pickup,
}


def declare(env: Environment, top: TopLevel) -> None:
    for kind, handler in STATEMENTS.items():
        for node in top.all(kind):
            with env.report.catching():
                handler(env, node)
