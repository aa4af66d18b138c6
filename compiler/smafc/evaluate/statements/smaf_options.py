"""The smaf { } block."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction

from smafc.evaluate import fields, values
from smafc.evaluate.declarations import TopLevel
from smafc.evaluate.fields import Arguments, Reader, number, one_of
from smafc.evaluate.state import Environment
from smafc.score.info import CONTENTS_KINDS, SMAF_ENCODINGS, SMAF_TAGS, Text
from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax import nodes
from smafc.syntax.strings import string

RIGHTS = {"transfer": 1, "save": 2, "edit": 4}
TIME_BASES = {f"{ms}ms": ms for ms in (1, 2, 4, 5, 10, 20, 40, 50)}


def _text(args: Arguments) -> Text:
    word = args.word()
    return Text(string(word), word.at)


def _tag(args: Arguments) -> tuple[str, Text | bytes]:
    word = args.word()
    if not re.fullmatch("[!-~]{2}", name := word.text.strip('"')):
        raise Fault(word.at, "a tag's name is two ASCII characters", 'for example: tag MI "1234"')
    if args.take("hex"):
        return name, values.hex_bytes(args.word())
    return name, _text(args)


def _rights(args: Arguments) -> int:
    bits = values.lookup(args.word(), "right", RIGHTS | {"nothing": 0})
    while more := args.take(*RIGHTS):
        bits |= RIGHTS[more]
    return bits


def read_encoding(args: Arguments) -> str:
    word = args.word()
    name = word.text.strip('"').upper().replace("-", "")
    if name == "TCVN":
        name = "VN"
    return values.choice(word._replace(type="WORD", text=name), "encoding", SMAF_ENCODINGS)


def _byte(args: Arguments) -> int:
    word = args.word()
    if re.fullmatch("0x[0-9a-f]{1,2}", word.text.lower()):
        return int(word.text, 16)
    return values.integer(word, args.name.text, 0, 255, "it may be in hexadecimal: 0x20")


def _contents_type(args: Arguments) -> int | str:
    if args.at_number():
        return _byte(args)
    return values.choice(args.word(), "contents type", CONTENTS_KINDS)


def _phase(args: Arguments) -> Fraction:
    word = args.word()
    return values.decimal(
        word._replace(text=word.text.lower().removesuffix("ms")), "a phase in ms", -25, 25
    )


def _setup(args: Arguments) -> list[tuple[bytes, Position]]:
    if not args.take("file"):
        word = args.word()
        return [(values.exclusive(word), word.at)]
    word = args.word()
    data = files.read_named(string(word), word.at)
    return [(message, word.at) for message in _exclusives(data, word.at)]


def _exclusives(data: bytes, at: Position) -> Iterator[bytes]:
    """As in Mtsu, each is F0, a variable-length size, and that many bytes, the last of them F7."""
    header = re.compile(rb"\xf0(?P<size>[\x80-\xff]{0,3}[\0-\x7f])")
    offset = 0
    while match := header.match(data, offset):
        size = 0
        for byte in match["size"]:
            size = size << 7 | byte & 0x7F
        message = data[match.end() : match.end() + size]
        if size < 2 or len(message) < size or not message.endswith(b"\xf7"):
            break
        yield message[:-1]
        offset = match.end() + size
    if offset < len(data):
        raise Fault(at, "this file is not a list of SMAF exclusive messages")


OPTIONS: dict[str, Reader] = {
    "copy_count": number(0, 255),
    "contents_class": _byte,
    "contents_type": _contents_type,
    "encoding": read_encoding,
    "master_volume": number(0, 127),
    "master_track": fields.flag,
    "fm_voices": one_of({"16": 16, "32": 32}),
    "size_limit": number(1, 2**31),
    "time_base": one_of(TIME_BASES),
    "gate_base": one_of(TIME_BASES),
    "phase": _phase,
    "format": one_of(["mobile", "handy"]),
    "subsequences": fields.flag,
}
OTHERS: dict[str, Reader] = {
    **dict.fromkeys(SMAF_TAGS, _text),
    "tag": _tag,
    "forbid": _rights,
    "forbid_after_edit": _rights,
    "setup": _setup,
}


def declare(env: Environment, top: TopLevel) -> None:
    for node in top.all(nodes.Smaf):
        with env.report.catching():
            _read(env, node)


def _read(env: Environment, node: nodes.Smaf) -> None:
    options = env.score.smaf
    options.at = node.at
    given = fields.read_fields(
        node, "smaf", OPTIONS | OTHERS, env.report, many=["tag", "setup", "forbid"]
    )
    for name, value in given.items():
        if name in OPTIONS:
            setattr(options, name, value)
        elif name in SMAF_TAGS:
            options.tags[SMAF_TAGS[name]] = value
    if options.phase and not -options.time_base < 2 * options.phase < options.time_base:
        raise Fault(node.at, "a phase needs a time_base, and is less than half of it")
    for name, value in given["tag"]:
        if name in options.tags:
            message = f"the tag {name} is set twice, and only one is kept"
            env.report.warning(node.at, message, "remove one")
        options.tags[name] = value
    options.setup += (message for messages in given["setup"] for message in messages)
    for bits in given["forbid"]:
        options.forbidden |= bits
    if "forbid_after_edit" in given:
        options.tags["ES"] = bytes([0xF8 | given["forbid_after_edit"]])
