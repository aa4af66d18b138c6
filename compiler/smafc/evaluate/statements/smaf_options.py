"""The smaf { } block."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader, number, one_of
from smafc.evaluate.state import Draft
from smafc.score.info import SMAF_ENCODINGS, SMAF_TAGS, Text
from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax.strings import string
from smafc.syntax.tree import Statement

RIGHTS = {"transfer": 1, "save": 2, "edit": 4}
TIME_BASES = {f"{ms}ms": ms for ms in (1, 2, 4, 5, 10, 20, 40, 50)}


def _text(args: Arguments) -> Text:
    word = args.word()
    return Text(string(word), word.at)


def _tag(args: Arguments) -> tuple[str, Text | bytes]:
    word = args.word()
    if not re.fullmatch("[!-~]{2}", name := word.text.strip('"')):
        raise Fault(word.at, "a tag's name is two ASCII characters", 'for example: tag MI "1234"')
    return name, values.hex_bytes(args.word()) if args.take("hex") else _text(args)


def _rights(args: Arguments) -> int:
    bits = values.lookup(args.word(), "right", RIGHTS | {"nothing": 0})
    while more := args.take(*RIGHTS):
        bits |= RIGHTS[more]
    return bits


def read_encoding(args: Arguments) -> str:
    word = args.word()
    name = word.text.strip('"').upper().replace("-", "")
    if name in ("VN", "TCVN"):
        raise Fault(
            word.at, "the encoding VN (TCVN 5773) is not supported", "UTF8 holds Vietnamese"
        )
    return values.choice(word._replace(type="WORD", text=name), "encoding", SMAF_ENCODINGS)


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
    data, messages = files.read_named(string(word), word.at), []
    # As in Mtsu: F0, a variable-length size, and that many bytes, the last of them F7.
    at = 0
    while at < len(data):
        match = re.compile(rb"\xf0([\x80-\xff]{0,3}[\0-\x7f])").match(data, at)
        size = (
            sum((byte & 0x7F) << 7 * i for i, byte in enumerate(reversed(match[1]))) if match else 0
        )
        if not match or size < 2 or data[(at := match.end() + size) - 1 : at] != b"\xf7":
            raise Fault(word.at, "this file is not a list of SMAF exclusive messages")
        messages.append(data[match.end() : at - 1])
    return [(message, word.at) for message in messages]


OPTIONS: dict[str, Reader] = {
    "copy_count": number(0, 255),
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


def declare(draft: Draft, statements: Mapping[str, list[Statement]]) -> None:
    for statement in statements["smaf"]:
        with draft.report.catching():
            _read(draft, statement)


def _read(draft: Draft, statement: Statement) -> None:
    options = draft.score.smaf
    options.at = statement.at
    given = fields.read_fields(
        statement, "smaf", OPTIONS | OTHERS, draft.report, many=["tag", "setup", "forbid"]
    )
    for name, value in given.items():
        if name in OPTIONS:
            setattr(options, name, value)
        elif name in SMAF_TAGS:
            options.tags[SMAF_TAGS[name]] = value
    if 2 * max(options.phase, -options.phase) >= max(options.time_base, 1) or (
        options.phase and not options.time_base
    ):
        raise Fault(statement.at, "a phase needs a time_base, and is less than half of it")
    options.tags.update(given["tag"])
    options.setup += (message for messages in given["setup"] for message in messages)
    for bits in given["forbid"]:
        options.forbidden |= bits
    if "forbid_after_edit" in given:
        options.tags["ES"] = bytes([0xF8 | given["forbid_after_edit"]])
