"""Statements that put something on the screen at a time: show, backdrop, origin and event."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from smafc.evaluate import fields, screen_values, values
from smafc.evaluate.fields import Reader, number, one_of
from smafc.evaluate.screen_values import FARTHEST, any_color
from smafc.evaluate.state import Environment
from smafc.evaluate.statements.effects import LARGEST, TEXTS, Effects, screen_span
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
    Screen,
    Tile,
    UserEvent,
    Words,
    letters_of,
)
from smafc.score.time import MAX_HOURS, MAX_MS, Time
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

KINDS = ["text", "block", "image", "bitmap", "rectangle", "tile"]
IN_FRONT = (*TEXTS, "bitmap")  # These go on plane 2, unless they say otherwise.
ALIGNMENTS = {"left": "", "center": "\t", "right": "\t\t"}


def place_cues(env: Environment) -> None:
    score = env.score
    for cue in env.pending.cues:
        with env.report.catching():
            start = _later(cue.time, cue.statement.delay, env)
            handler = STATEMENTS[type(cue.statement)]
            score.screen.items += handler(cue.statement, start, cue.until or score.length, env)
    score.screen.items.sort(key=lambda item: item.time)
    if not score.length:  # A card with no music lasts as long as its pictures.
        ends = (item.time + item.life for item in score.screen.items if isinstance(item, Display))
        score.length = score.tempo_map.time(max(ends, default=0))


def _later(time: Time, duration: nodes.Duration | None, env: Environment) -> Time:
    if not duration:
        return time
    time = screen_span(duration, env).after(time, env.score)
    if env.score.tempo_map.ms(time) > MAX_MS:
        message = f"this is more than {MAX_HOURS} hours into the song, which is the limit"
        raise Fault(duration.number.at, message)
    return time


def _place(written: nodes.Coordinates | None) -> Place:
    return screen_values.place(written.x, written.y) if written else CENTERED


def _backdrop(node: nodes.Backdrop, start: Time, music_end: Time, env: Environment) -> list[Item]:
    color = screen_values.color(node.color, env.score.screen, see_through=False)
    return [Backdrop(env.score.tempo_map.ms(start), color, node.at)]


def _event(node: nodes.Event, start: Time, music_end: Time, env: Environment) -> list[Item]:
    number = values.integer(node.number, "a user event", 0, 15)
    return [UserEvent(env.score.tempo_map.ms(start), number, node.at)]


def _origin(node: nodes.Origin, start: Time, music_end: Time, env: Environment) -> list[Item]:
    size = None
    if node.frame.text.lower() != "reset":
        size = screen_values.size(node.frame, "an origin's frame", 0, LARGEST)
    planes = [1, 2]
    if node.plane:
        planes = [values.integer(node.plane, "a plane", 1, 2)]
    ms, place = env.score.tempo_map.ms(start), _place(node.place)
    return [Origin(ms, plane, size, place, node.at) for plane in planes]


def _text(word: Token) -> str:
    """As any text, but \\t is a tab, which aligns a line of a block."""

    def with_tab(escape: re.Match[str]) -> str:
        return escape.group().replace("\\t", "\t")

    return string(word._replace(text=re.sub(r"\\.", with_tab, word.text)))


def _picture(word: Token, kind: str, env: Environment) -> Picture:
    hint = f'declare it at the top level: {kind.replace("tile", "image")} NAME "file.png"'
    picture = values.lookup(word, "picture", env.symbols.pictures, hint)
    if kind != "tile" and picture.one_bit != (kind == "bitmap"):
        other = "bitmap" if picture.one_bit else "image"
        raise Fault(
            word.at, f'"{word.text}" is declared with "{other}"', f"write show {other} {word.text}"
        )
    return picture


def _subject(node: nodes.Show, kind: str, env: Environment) -> Content:
    if kind == "rectangle":
        return Rectangle(screen_values.size(node.subject, "a rectangle's size", 0, LARGEST), 0)
    if kind == "tile":
        return Tile(_picture(node.subject, kind, env))
    if kind not in TEXTS:
        return _picture(node.subject, kind, env)
    text = "\n".join(_text(line) for line in [node.subject, *node.more_lines])
    if kind == "block":
        return Block(text)
    if node.more_lines:
        raise Fault(node.more_lines[0].at, "a text is one line", "write show block for several")
    return Words(text)


def _own_fields(kind: str, screen: Screen) -> dict[str, Reader]:
    by_kind: dict[str, dict[str, Reader]] = {
        "block": {
            "width": number(-FARTHEST - 1, FARTHEST),
            "spacing": number(0, LARGEST),
            "fill": any_color(screen),
            "align": one_of(ALIGNMENTS),
        },
        "tile": {
            "area": lambda args: screen_values.size(args.word(), "an area", 0, LARGEST),
            "offset": lambda args: screen_values.place(*args.pair()),
        },
        "rectangle": {"color": any_color(screen)},
    }
    return by_kind.get(kind, {})


def _with_own_fields(content: Content, own: dict[str, Any], color: int) -> Content:
    if isinstance(content, Rectangle):
        return content._replace(color=own.get("color", color))
    if isinstance(content, Block):
        tabs = own.pop("align", "")
        lines = [
            line if line.startswith("\t") else tabs + line for line in content.text.split("\n")
        ]
        return content._replace(text="\n".join(lines), **own)
    if isinstance(content, Tile):
        return content._replace(**own)
    return content


def _end(node: nodes.Show, start: Time, music_end: Time, env: Environment) -> Time:
    if node.duration:
        return _later(start, node.duration, env)
    if music_end <= start and not env.report.failed:
        message = "this would show for no time, because the music has ended"
        raise Fault(node.at, message, "say how long: for 2s")
    return max(start, music_end)


def _show(node: nodes.Show, start: Time, music_end: Time, env: Environment) -> list[Item]:
    score = env.score
    kind = values.choice(node.kind, "thing to show", KINDS)
    content = _subject(node, kind, env)
    ms = score.tempo_map.ms(start)
    life = score.tempo_map.ms(_end(node, start, music_end, env)) - ms
    effects = Effects(env, kind, ms, life, len(letters_of(content)))
    own_fields = _own_fields(kind, score.screen)
    readers: dict[str, Reader] = {
        **effects.readers(),
        **own_fields,
        "plane": number(1, 2),
        "style": lambda args: values.lookup(args.word(), "style", env.symbols.styles),
    }
    given = fields.read_fields(node, kind, readers, env.report, many=["move"])
    if "keep" in given and "hide" not in given:
        message = "keep does nothing here, because there is no hide"
        env.report.warning(node.at, message, "for example: keep 2s  hide top 1s")
    plane = given.pop("plane", 2 if kind in IN_FRONT else 1)
    style = given.pop("style", {})
    own = {name: given.pop(name) for name in own_fields if name in given}
    color = (DEFAULT_PARAMETERS | score.screen.style | style)["color"]
    content = _with_own_fields(content, own, color)
    place = _place(node.place)
    return [Display(ms, life, plane, content, place, style, effects.collect(given), node.at)]


# Each is given its start, and the end of its section or else of the song.
STATEMENTS: dict[type, Callable[[Any, Time, Time, Environment], list[Item]]] = {
    nodes.Show: _show,
    nodes.Backdrop: _backdrop,
    nodes.Origin: _origin,
    nodes.Event: _event,
}
