"""Declarations about the screen: its size, the karaoke display, pictures, glyphs and styles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from smafc.evaluate import fields, screen_values, values
from smafc.evaluate.declarations import by_name
from smafc.evaluate.fields import Reader, number, one_of
from smafc.evaluate.screen_values import FARTHEST, PARAMETER_FIELDS, read_solid
from smafc.evaluate.state import Draft
from smafc.evaluate.statements.smaf_options import read_encoding
from smafc.media.pictures import open_picture
from smafc.score.graphics import Glyph, Karaoke, Picture, Size
from smafc.score.lyrics import SINGERS
from smafc.score.record import replace
from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.syntax.strings import string
from smafc.syntax.tree import Statement, Token

TIME_BASES = {f"{ms}ms": ms for ms in (1, 2, 4, 5, 10, 20, 40, 50, 60, 70, 80, 90, 100)}
SCALING: dict[str, Reader] = {
    "size": lambda args: screen_values.size(args.word(), "a size"),
    "width": number(1, FARTHEST),
    "height": number(1, FARTHEST),
    "fit": fields.flag,
}
CODING: dict[str, Reader] = {"format": one_of(["png", "jpeg", "keep"]), "quality": number(1, 100)}


def declare(draft: Draft, statements: Mapping[str, list[Statement]]) -> None:
    for kind, handler in (("karaoke", _karaoke), ("screen", _screen), ("glyph", _glyph)):
        # A theme comes first, so that the song can change any of it.
        for statement in sorted(statements[kind], key=lambda s: not s.at.source.standard):
            with draft.report.catching():
                handler(draft, statement)
    for name, statement in by_name(statements["style"], draft.report).items():
        draft.styles[name] = fields.read_fields(statement, "style", PARAMETER_FIELDS, draft.report)
    draft.score.screen.style |= draft.styles.get("default", {})
    for name, statement in by_name(statements["picture"], draft.report).items():
        one_bit = statement.keyword == "bitmap"
        # Entered before it is read, so that a slip is not reported again at every use.
        draft.pictures[name] = Picture(b"", (1, 1), one_bit, statement.at)
        with draft.report.catching():
            given = fields.read_fields(
                statement, statement.keyword, SCALING if one_bit else SCALING | CODING, draft.report
            )
            draft.pictures[name] = _picture(
                statement.args[1], one_bit, given, draft.score.screen.size
            )


def _screen(draft: Draft, statement: Statement) -> None:
    screen = draft.score.screen
    readers: dict[str, Reader] = {
        "backdrop": read_solid,
        "time_base": one_of(TIME_BASES),
        "encoding": read_encoding,
    }
    given = fields.read_fields(statement, "screen", readers, draft.report)
    screen.time_base, screen.encoding = given.pop("time_base", 0), given.pop("encoding", "")
    screen.style |= given
    screen.size = screen_values.size(statement.args[0], "a screen's size")


def _karaoke(draft: Draft, statement: Statement) -> None:
    if statement.args and not values.switch(statement.args[0], "karaoke"):
        draft.score.screen.karaoke = None
        return
    readers: dict[str, Reader] = {
        "backdrop": read_solid,
        "size": number(6, 64),
        "ruby_size": number(4, 64),
        "rows": number(1, 32),
        "lead": lambda args: values.milliseconds(args.word()),
        "title": fields.flag,
        **dict.fromkeys(["color", "wipe_color", *SINGERS], read_solid),
    }
    given = fields.read_fields(statement, "karaoke", readers, draft.report)
    draft.score.screen.style |= {"backdrop": given.pop("backdrop")} if "backdrop" in given else {}
    names = {"color": "", "wipe_color": "wipe"} | {singer: singer for singer in SINGERS}
    colors = {key: given.pop(name) for name, key in names.items() if name in given}
    before = draft.score.screen.karaoke or Karaoke()
    draft.score.screen.karaoke = replace(
        before, colors=before.colors | colors, at=statement.at, **given
    )


def _glyph(draft: Draft, statement: Statement) -> None:
    word, path = statement.args
    if len(character := string(word)) != 1:
        raise Fault(
            word.at, "a glyph is drawn for one character", 'for example: glyph "♥" "heart.png"'
        )
    given = fields.read_fields(
        statement, "glyph", {"size": number(1, 255), "font": number(0, 255)}, draft.report
    )
    picture = _picture(path, True, {}, draft.score.screen.size)
    draft.score.screen.glyphs.append(
        Glyph(character, picture, given.get("size"), given.get("font", 0))
    )


def _picture(path: Token, one_bit: bool, given: dict[str, Any], screen: Size) -> Picture:
    data = files.read_named(string(path), path.at)
    natural = open_picture(data, path.at).size
    size = _scaled(natural, given, screen)
    if max(size) > FARTHEST:
        hint = "scale it: add { fit } for the screen's size, or { width 100 }"
        raise Fault(
            path.at,
            f"this picture is {size[0]}x{size[1]}, and a side can have at most {FARTHEST} pixels",
            hint,
        )
    if given.get("format") == "keep" and (
        size != natural or not data.startswith((b"\x89PNG", b"\xff\xd8"))
    ):
        raise Fault(
            path.at,
            "format keep stores a PNG or JPEG file as it is, so it cannot be scaled or converted",
        )
    return Picture(data, size, one_bit, path.at, given.get("format", ""), given.get("quality", 85))


def _scaled(natural: Size, given: dict[str, Any], screen: Size) -> Size:
    """`size` is exact. The others are bounds, and keep the picture's shape."""
    if "size" in given:
        return given["size"][0], given["size"][1]
    scales = [
        given[side] / natural[i] for i, side in enumerate(("width", "height")) if side in given
    ]
    scales += [screen[i] / natural[i] for i in (0, 1) if given.get("fit")]
    scale = min(scales, default=1)
    return max(round(natural[0] * scale), 1), max(round(natural[1] * scale), 1)
