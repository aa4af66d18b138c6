"""Statements that put something on the screen at a time: show, backdrop, origin and event."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from smafc.evaluate import fields, screen_values, values
from smafc.evaluate.fields import Reader, number, one_of
from smafc.evaluate.screen_values import FARTHEST, read_color
from smafc.evaluate.state import Cue, Draft
from smafc.evaluate.statements.effects import LARGEST, Effects, screen_span
from smafc.score.graphics import (
    CENTERED,
    DEFAULT_PARAMETERS,
    Backdrop,
    Block,
    Content,
    Display,
    Item,
    Origin,
    Picture,
    Place,
    Rectangle,
    Tile,
    UserEvent,
    Words,
)
from smafc.score.time import MAX_HOURS, MAX_MS, Time
from smafc.source.diagnostics import Fault
from smafc.syntax.strings import string
from smafc.syntax.tree import Statement, Token

KINDS = ["text", "block", "image", "bitmap", "rectangle", "tile"]
ALIGNMENTS = {"left": "", "center": "\t", "right": "\t\t"}
OWN_FIELDS: dict[str, dict[str, Reader]] = {
    "block": {
        "width": number(-FARTHEST - 1, FARTHEST),
        "spacing": number(0, LARGEST),
        "fill": read_color,
        "align": one_of(ALIGNMENTS),
    },
    "tile": {
        "area": lambda args: screen_values.size(args.word(), "an area", 0, LARGEST),
        "offset": lambda args: screen_values.place(*args.pair()),
    },
    "rectangle": {"color": read_color},
}


def place_cues(draft: Draft) -> None:
    score = draft.score
    for cue in draft.cues:
        with draft.report.catching():
            start = _later(cue.time, cue.statement, "AFTER", draft)
            score.screen.items += STATEMENTS[cue.statement.kind](cue, start, draft)
    score.screen.items.sort(key=lambda item: item.time)
    if not score.length:  # A card with no music lasts as long as its pictures.
        ends = (item.time + item.life for item in score.screen.items if isinstance(item, Display))
        score.length = score.tempo_map.time(max(ends, default=0))


def _later(time: Time, statement: Statement, keyword: str, draft: Draft) -> Time:
    if not (words := statement.after(keyword)):
        return time
    words = words[: 1 + (len(words) > 1 and words[1].type.rstrip("S") in ("BAR", "BEAT"))]
    time = screen_span(words, draft).after(time, draft.score)
    if draft.score.tempo_map.ms(time) > MAX_MS:
        raise Fault(
            words[0].at, f"this is more than {MAX_HOURS} hours into the song, which is the limit"
        )
    return time


def _place(statement: Statement) -> Place:
    words = statement.after("AT")
    return screen_values.place(*words[:2]) if words else CENTERED


def _backdrop(cue: Cue, start: Time, draft: Draft) -> list[Item]:
    color = screen_values.color(cue.statement.args[0], see_through=False)
    return [Backdrop(draft.score.tempo_map.ms(start), color, cue.at)]


def _event(cue: Cue, start: Time, draft: Draft) -> list[Item]:
    number = values.integer(cue.statement.args[0], "a user event", 0, 15)
    return [UserEvent(draft.score.tempo_map.ms(start), number, cue.at)]


def _origin(cue: Cue, start: Time, draft: Draft) -> list[Item]:
    word, chosen = cue.statement.args[0], cue.statement.after("PLANE")
    size = (
        None
        if word.text.lower() == "reset"
        else screen_values.size(word, "an origin's frame", 0, LARGEST)
    )
    planes = [values.integer(chosen[0], "a plane", 1, 2)] if chosen else [1, 2]
    return [
        Origin(draft.score.tempo_map.ms(start), plane, size, _place(cue.statement), cue.at)
        for plane in planes
    ]


def _text(word: Token) -> str:
    """As any text, but \\t is a tab, which aligns a line of a block."""
    marked = re.sub(r"\\(.)", lambda match: "\t" if match[1] == "t" else match[0], word.text)
    return string(word._replace(text=marked))


def _picture(word: Token, kind: str, draft: Draft) -> Picture:
    hint = f'declare it at the top level: {kind.replace("tile", "image")} NAME "file.png"'
    picture = values.lookup(word, "picture", draft.pictures, hint)
    if kind != "tile" and picture.one_bit != (kind == "bitmap"):
        other = "bitmap" if picture.one_bit else "image"
        raise Fault(
            word.at, f'"{word.text}" is declared with "{other}"', f"write show {other} {word.text}"
        )
    return picture


def _subject(statement: Statement, kind: str, draft: Draft) -> Content:
    word = statement.args[1]
    if kind == "rectangle":
        return Rectangle(screen_values.size(word, "a rectangle's size", 0, LARGEST), 0)
    if kind not in ("text", "block"):
        picture = _picture(word, kind, draft)
        return Tile(picture) if kind == "tile" else picture
    lines = [_text(word), *(_text(more) for more in statement.args[2:] if more.type == "STRING")]
    if kind == "text" and len(lines) > 1:
        raise Fault(statement.args[2].at, "a text is one line", "write show block for several")
    return Words(lines[0]) if kind == "text" else Block("\n".join(lines))


def _dressed(content: Content, own: dict[str, Any], color: int) -> Content:
    if isinstance(content, Rectangle):
        return content._replace(color=own.get("color", color))
    if isinstance(content, Block):
        tabs = own.pop("align", "")
        text = "\n".join(
            line if line.startswith("\t") else tabs + line for line in content.text.split("\n")
        )
        return content._replace(text=text, **own)
    return content._replace(**own) if isinstance(content, Tile) else content


def _show(cue: Cue, start: Time, draft: Draft) -> list[Item]:
    statement, score = cue.statement, draft.score
    kind = values.choice(statement.args[0], "thing to show", KINDS)
    content = _subject(statement, kind, draft)
    end = _later(start, statement, "FOR", draft)
    if not statement.after("FOR") and (end := cue.until or score.length) <= start:
        if not draft.report.failed:
            raise Fault(
                cue.at,
                "this would show for no time, because the music has ended",
                "say how long: for 2s",
            )
        end = start
    ms = score.tempo_map.ms(start)
    life = score.tempo_map.ms(end) - ms
    letters = len(re.sub("[\n\t]", "", content.text)) if isinstance(content, Words | Block) else 0
    effects = Effects(draft, kind, ms, life, letters)
    own_fields = OWN_FIELDS.get(kind, {})
    readers = (
        effects.readers()
        | own_fields
        | {
            "plane": number(1, 2),
            "style": lambda args: values.lookup(args.word(), "style", draft.styles),
        }
    )
    given = fields.read_fields(statement, kind, readers, draft.report, many=["move"])
    plane, style = (
        given.pop("plane", 2 if kind in ("text", "block", "bitmap") else 1),
        given.pop("style", {}),
    )
    own = {name: given.pop(name) for name in own_fields if name in given}
    content = _dressed(content, own, (DEFAULT_PARAMETERS | score.screen.style | style)["color"])
    return [
        Display(ms, life, plane, content, _place(statement), style, effects.collect(given), cue.at)
    ]


STATEMENTS: dict[str, Callable[[Cue, Time, Draft], list[Item]]] = {
    "show": _show,
    "backdrop": _backdrop,
    "origin": _origin,
    "event": _event,
}
