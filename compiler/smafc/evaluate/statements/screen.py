"""Declarations about the screen: its size, the karaoke display, pictures, glyphs and styles."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from smafc.evaluate import fields, screen_values, values
from smafc.evaluate.declarations import TopLevel, by_name
from smafc.evaluate.fields import Arguments, Reader, number, one_of
from smafc.evaluate.screen_values import FARTHEST, parameter_fields, solid_color
from smafc.evaluate.state import Environment
from smafc.evaluate.statements.smaf_options import read_encoding
from smafc.media.pictures import PictureFile, read_picture
from smafc.score.graphics import (
    COLORS,
    DEFAULT_PARAMETERS,
    SEE_THROUGH,
    Glyph,
    Karaoke,
    Parameters,
    Picture,
    Size,
)
from smafc.score.lyrics import SINGERS
from smafc.score.record import replace
from smafc.screen.palette import NUMBERS, Palette, Rgb, palette_of
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

S = TypeVar("S", bound=nodes.Statement)

_rgb: Callable[[Token], Rgb] = lazy("smafc.evaluate.colors:rgb")

TIME_BASES = {f"{ms}ms": ms for ms in (1, 2, 4, 5, 10, 20, 40, 50, 60, 70, 80, 90, 100)}
SCALING: dict[str, Reader] = {
    "size": lambda args: screen_values.size(args.word(), "a size"),
    "width": number(1, FARTHEST),
    "height": number(1, FARTHEST),
    "fit": fields.flag,
}
CODING: dict[str, Reader] = {"format": one_of(["png", "jpeg", "keep"]), "quality": number(1, 100)}


def declare(env: Environment, top: TopLevel) -> None:
    screen = env.score.screen
    # Colours are read once the palette is known, and the screen's backdrop wins over the karaoke's.
    backdrops = [word for word in _each(top.all(nodes.Screen), _screen, env) if word]
    screen.style |= _usual_colors(palette_of(screen))
    _each(top.all(nodes.Karaoke), _karaoke, env)
    for word in backdrops:
        with env.report.catching():
            screen.style["backdrop"] = screen_values.color(word, screen, see_through=False)
    _each(top.all(nodes.Glyph), _glyph, env)
    styles = env.symbols.styles
    for name, style in by_name(top.all(nodes.Style), env.report).items():
        styles[name] = fields.read_fields(style, "style", parameter_fields(screen), env.report)
    screen.style |= styles.get("default", {})
    for name, picture in by_name(top.all(nodes.Picture), env.report).items():
        with env.report.catching():
            _declare_picture(env, name, picture)


def _each(
    statements: Iterable[S], handler: Callable[[Environment, S], Any], env: Environment
) -> list[Any]:
    """A theme comes first, so that the song can change any of it."""
    results = []
    for node in sorted(statements, key=lambda node: not node.at.source.standard):
        with env.report.catching():
            results.append(handler(env, node))
    return results


def _usual_colors(palette: Palette) -> Parameters:
    """The default style's, where a palette gives them other numbers."""
    if not palette.own:
        return {}
    usual = {name: DEFAULT_PARAMETERS[name] for name in COLORS}
    return {
        name: palette.from_direct(color) for name, color in usual.items() if color != SEE_THROUGH
    }


def _declare_picture(env: Environment, name: str, node: nodes.Picture) -> None:
    one_bit = node.keyword == "bitmap"
    # Entered before it is read, so that an error is not reported again at every use.
    env.symbols.pictures[name] = Picture(b"", (1, 1), one_bit, node.at)
    readers = SCALING if one_bit else SCALING | CODING
    given = fields.read_fields(node, node.keyword, readers, env.report)
    if "size" in given and given.keys() & {"width", "height", "fit"}:
        message = "size is exact, so width, height and fit do nothing beside it"
        env.report.warning(node.at, message, "remove one or the other")
    if "quality" in given and given.get("format") in ("png", "keep"):
        message = f"quality does nothing with format {given['format']}"
        env.report.warning(node.at, message, "it is for pictures that are coded as JPEG")
    env.symbols.pictures[name] = _picture(node.path, one_bit, given, env)


def _palette(args: Arguments) -> bytes:
    """Colours up to the block's next field, or else the chunk's own bytes."""
    if args.take("hex"):
        return values.hex_bytes(args.word())
    colors = []
    while (word := args.peek()) and word.text.lower() not in SCREEN_FIELDS:
        args.word()
        colors += [_rgb(word._replace(text=text)) for text in word.text.split(",") if text]
    if not 0 < len(colors) <= len(NUMBERS):
        message = f"a palette has 1 to {len(NUMBERS)} colours, not {len(colors)}"
        raise Fault(args.name.at, message, "for example: palette black, white, #ff8800")
    return bytes(level for color in colors for level in color)


SCREEN_FIELDS: dict[str, Reader] = {
    "backdrop": Arguments.word,
    "time_base": one_of(TIME_BASES),
    "encoding": read_encoding,
    "colors": one_of(["direct", "indexed"]),
    "palette": _palette,
    "option_data": lambda args: values.hex_bytes(args.word()),
}


def _screen(env: Environment, node: nodes.Screen) -> Token | None:
    """Gives the word for its backdrop."""
    screen = env.score.screen
    given = fields.read_fields(node, "screen", SCREEN_FIELDS, env.report)
    screen.time_base, screen.encoding = given.get("time_base", 0), given.get("encoding", "")
    screen.option_data, screen.at = given.get("option_data", b""), node.at
    screen.palette = given.get("palette", b"")
    # A field that has an error still counts, or each numbered colour would get one too.
    named = {word.text.lower() for word in node.body if isinstance(word, Token)}
    screen.indexed = "palette" in named or ("colors" in named and given.get("colors") != "direct")
    screen.size = screen_values.size(node.size, "a screen's size")
    if "palette" in given and given.get("colors") == "direct":
        raise Fault(node.at, "direct colours have no palette", "remove one or the other")
    return given.get("backdrop")


def _karaoke(env: Environment, node: nodes.Karaoke) -> None:
    if node.switch and not values.switch(node.switch, "karaoke"):
        env.score.screen.karaoke = None
        return
    read_solid = solid_color(env.score.screen)
    readers: dict[str, Reader] = {
        "backdrop": read_solid,
        "size": number(6, 64),
        "ruby_size": number(4, 64),
        "rows": number(1, 32),
        "lead": lambda args: values.milliseconds(args.word()),
        "title": fields.flag,
        "count_in": fields.flag,
        **dict.fromkeys(["color", "wipe_color", *SINGERS], read_solid),
    }
    given = fields.read_fields(node, "karaoke", readers, env.report)
    if "backdrop" in given:
        env.score.screen.style["backdrop"] = given.pop("backdrop")
    names = {"color": "", "wipe_color": "wipe"} | {singer: singer for singer in SINGERS}
    colors = {key: given.pop(name) for name, key in names.items() if name in given}
    before = env.score.screen.karaoke or Karaoke()
    env.score.screen.karaoke = replace(before, colors=before.colors | colors, at=node.at, **given)


def _glyph(env: Environment, node: nodes.Glyph) -> None:
    if len(character := string(node.character)) != 1:
        raise Fault(
            node.character.at,
            "a glyph is drawn for one character",
            'for example: glyph "♥" "heart.png"',
        )
    given = fields.read_fields(
        node, "glyph", {"size": number(1, 255), "font": number(0, 255)}, env.report
    )
    picture = _picture(node.path, True, {}, env)
    env.score.screen.glyphs.append(
        Glyph(character, picture, given.get("size"), given.get("font", 0))
    )


def _picture(path: Token, one_bit: bool, given: dict[str, Any], env: Environment) -> Picture:
    data = files.read_named(string(path), path.at)
    file = read_picture(data, path.at)
    natural = file.pixels.size
    size = _scaled(natural, given, env.score.screen.size)
    if max(size) > FARTHEST:
        width, height = size
        hint = "scale it: add { fit } for the screen's size, or { width 100 }"
        raise Fault(
            path.at,
            f"this picture is {width}x{height}, and a side can have at most {FARTHEST} pixels",
            hint,
        )
    if given.get("format") == "keep" and (
        size != natural or not data.startswith((b"\x89PNG", b"\xff\xd8"))
    ):
        raise Fault(
            path.at,
            "format keep stores a PNG or JPEG file as it is, so it cannot be scaled or converted",
        )
    _report_losses(file, given, path.at, env.report)
    return Picture(data, size, one_bit, path.at, given.get("format", ""), given.get("quality", 85))


def _report_losses(file: PictureFile, given: dict[str, Any], at: Position, report: Report) -> None:
    if file.more_frames:
        hint = "save each frame as a picture, and show them one after another"
        report.warning(at, "this picture has several frames, and only the first is shown", hint)
    if file.squeezed:
        message = "this picture's levels go past black or white, so they are scaled to fit"
        report.warning(at, message, "save it with 8 bits to a level")
    if given.get("format") == "keep":
        risks = {
            "is stored turned, and a phone that ignores its EXIF shows it so": file.turned,
            "is a progressive JPEG, which a phone may not read": file.progressive,
            "is a CMYK JPEG, which a phone may not read": file.cmyk,
        }
        for risk, applies in risks.items():
            if applies:
                report.warning(at, f"this picture {risk}", "remove format keep")


def _scaled(natural: Size, given: dict[str, Any], screen: Size) -> Size:
    """`size` is exact. The others are bounds, and keep the picture's shape."""
    if "size" in given:
        exact: Size = given["size"]
        return exact
    width, height = natural
    scales = []
    if "width" in given:
        scales.append(given["width"] / width)
    if "height" in given:
        scales.append(given["height"] / height)
    if given.get("fit"):
        screen_width, screen_height = screen
        scales += [screen_width / width, screen_height / height]
    scale = min(scales, default=1)
    return max(round(width * scale), 1), max(round(height * scale), 1)
