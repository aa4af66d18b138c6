"""A screen with index colours, as one with the nearest 3:3:2 colours."""

from __future__ import annotations

from collections.abc import Callable

from smafc.score.graphics import (
    COLORS,
    SEE_THROUGH,
    Backdrop,
    Banner,
    Block,
    Content,
    Display,
    Effect,
    Item,
    Override,
    Parameters,
    Rectangle,
    Screen,
    color_byte,
    pixel_byte,
)
from smafc.score.record import replace
from smafc.screen.geometry import parameters_of
from smafc.screen.karaoke import usual_colors
from smafc.screen.palette import DIRECT, NUMBERS, palette_of

Recolor = Callable[[int], int]


def in_direct_colors(screen: Screen) -> Screen:
    recolor = _recoloring(screen)
    karaoke = screen.karaoke
    if karaoke:
        numbers = usual_colors(screen) | karaoke.colors
        colors = {singer: recolor(number) for singer, number in numbers.items()}
        karaoke = replace(karaoke, colors=colors)
    return replace(
        screen,
        indexed=False,
        palette=b"",
        style=_parameters(screen.style, recolor),
        items=[_item(item, recolor) for item in screen.items],
        karaoke=karaoke,
    )


def _key_colors(screen: Screen) -> set[int]:
    displays = [item for item in screen.items if isinstance(item, Display)]
    keys = {parameters_of(display, screen)["key_color"] for display in displays}
    keys.add(screen.style.get("key_color", SEE_THROUGH))
    return keys - {SEE_THROUGH}


def _recoloring(screen: Screen) -> Recolor:
    """A key colour becomes what its pixels do, and no other colour may become the same."""
    palette = palette_of(screen)
    keys = {key: pixel_byte(*palette.rgb(key)) for key in _key_colors(screen)}
    free = [number for number in NUMBERS if number not in keys.values()]

    def recolor(color: int) -> int:
        if color == SEE_THROUGH:
            return color
        if color in keys:
            return keys[color]
        direct = color_byte(*palette.rgb(color))
        if direct in keys.values():
            return DIRECT.nearest(palette.rgb(color), free or NUMBERS)
        return direct

    return recolor


def _parameters(parameters: Parameters, recolor: Recolor) -> Parameters:
    colors = {name: recolor(value) for name, value in parameters.items() if name in COLORS}
    return parameters | colors


def _content(content: Content, recolor: Recolor) -> Content:
    if isinstance(content, Rectangle):
        return content._replace(color=recolor(content.color))
    if isinstance(content, Block):
        return content._replace(fill=recolor(content.fill))
    return content


def _effect(effect: Effect, recolor: Recolor) -> Effect:
    if isinstance(effect, Override):
        return Override(_parameters(effect.parameters, recolor))
    if isinstance(effect, Banner):
        return effect._replace(fill=recolor(effect.fill))
    return effect


def _item(item: Item, recolor: Recolor) -> Item:
    if isinstance(item, Backdrop):
        return item._replace(color=recolor(item.color))
    if isinstance(item, Display):
        return item._replace(
            content=_content(item.content, recolor),
            style=_parameters(item.style, recolor),
            effects=tuple(_effect(effect, recolor) for effect in item.effects),
        )
    return item
