"""Finds the objects that are never seen, and the effects that do nothing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from smafc.score.graphics import (
    Banner,
    Blink,
    Block,
    Content,
    Display,
    Effect,
    Fill,
    Override,
    Rectangle,
    Screen,
    Tile,
    Travel,
    Wipe,
    WipeLetters,
    Words,
    letters_of,
)
from smafc.score.song import Score
from smafc.screen.geometry import parameters_of
from smafc.source.diagnostics import Report, counted

# The display parameters that each kind of object obeys (SMAF 3.05, 6.3.6, 5).
FOR_ALL = {"coordinates", "key_color", "transparent"}
FOR_BITMAPS = FOR_ALL | {"color", "wipe_color", "background", "wipe_background"}
FOR_TEXTS = FOR_BITMAPS | {"font", "size", "direction", "attribute", "edge", "wipe_edge"}
TOO_LATE = "the object is gone by then"
NO_TIME = "it has a time of 0"

Idle = tuple[str, str]  # what does nothing, and why


def check_idle(score: Score, report: Report) -> None:
    song_end = score.tempo_map.ms(score.length)
    for item in score.screen.items:
        is_late = item.time > song_end or (item.time == song_end and isinstance(item, Display))
        if is_late and score.parts:
            report.warning(
                item.at,
                f"this starts at {float(item.time) / 1000:g} s, but the music ends at"
                f" {float(song_end) / 1000:g} s, and a player may stop there",
                "start it earlier, or lengthen the music with rests",
            )
        if not isinstance(item, Display):
            continue
        if reason := _why_unseen(item, score.screen):
            report.warning(item.at, f"this is never seen, because {reason}")
            continue
        for effect in item.effects:
            for what, why in _idle_parts(effect, item):
                report.warning(item.at, f"{what} does nothing here, because {why}")


def _why_unseen(display: Display, screen: Screen) -> str:
    content = display.content
    if not display.life:
        return "it shows for no time"
    if isinstance(content, Rectangle) and 0 in content.size:
        return "a side of it is 0"
    if isinstance(content, Words) and not content.text:
        return "it has no letters"
    if isinstance(content, Words | Block) and not parameters_of(display, screen)["size"]:
        return "its size is 0"
    return ""


def _obeyed_parameters(content: Content) -> set[str]:
    if isinstance(content, Words | Block):
        return FOR_TEXTS
    if isinstance(content, Rectangle):
        return FOR_ALL
    picture = content.picture if isinstance(content, Tile) else content
    return FOR_BITMAPS if picture.one_bit else FOR_ALL


def _idle_parts(effect: Effect, display: Display) -> Iterator[Idle]:
    match effect:
        case Override():
            for name in effect.parameters:
                if name not in _obeyed_parameters(display.content):
                    yield name, "this kind of object does not have it"
        case Wipe():
            if effect.time >= display.life:
                yield "wipe", TOO_LATE
        case WipeLetters():
            yield from _idle_letters(effect, display)
        case Banner():
            if not effect.time:
                yield "banner", NO_TIME
            elif not effect.window:
                yield "banner", "its window is 0"
        case Travel():
            departures = [0, *(arrival for _, arrival in effect.legs)][:-1]
            if not departures:
                yield "move_step", "there is no move"
            elif departures[-1] >= display.life:
                yield "the last move", TOO_LATE
        case Blink():
            name = "color_blink" if effect.color else "blink"
            if not (effect.on and effect.off):
                yield name, NO_TIME
            elif effect.on >= display.life:
                yield name, TOO_LATE
        case Fill():
            yield from _idle_fill(effect, display)
        case _:
            assert_never(effect)


def _idle_letters(wipe: WipeLetters, display: Display) -> Iterator[Idle]:
    letters = len(letters_of(display.content))
    used = wipe.times[:letters]
    if not wipe.times:
        yield "wipe_letters", "it has no times"
    elif len(wipe.times) > letters:
        yield "the last time of wipe_letters", f"the text has {counted(letters, 'letter')}"
    if used and used[0] >= display.life:
        yield "wipe_letters", TOO_LATE
    elif used and used[-1] > display.life:
        yield "the end of wipe_letters", TOO_LATE


def _idle_fill(fill: Fill, display: Display) -> Iterator[Idle]:
    if fill.reveal != "none" and not fill.revealed:
        yield "reveal", NO_TIME
    if fill.hide != "none":
        if fill.hidden == fill.hiding:
            yield "hide", NO_TIME
        elif fill.hiding >= display.life:
            yield "hide", TOO_LATE
