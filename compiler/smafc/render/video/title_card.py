"""The screen for a song with no words or graphics: its name, over a bar that fills as it plays."""

from __future__ import annotations

from smafc.render.video.television import RealFont
from smafc.score.graphics import (
    CENTERED,
    STANDARD,
    Content,
    Coordinate,
    Display,
    Effect,
    Fill,
    Parameters,
    Rectangle,
    Screen,
    Size,
    Words,
)
from smafc.score.time import Time
from smafc.screen.karaoke import ON_DARK
from smafc.source.position import Position

LETTERS_ACROSS = 10  # wide ones, on the shorter side
MOST_ROWS = 3  # of the title, and of the artist
BAR_COLOR = 0x49  # dark grey
ELLIPSIS = "..."


def _rows(text: str, size: int, width: int, font: RealFont) -> list[str]:
    """Broken at a space where there is one, and cut short if it is very long."""
    rows: list[str] = []
    rest = " ".join(text.split())
    while rest and len(rows) < MOST_ROWS:
        end = 1
        while end < len(rest) and font.width(rest[: end + 1], size) <= width:
            end += 1
        if end < len(rest) and " " in rest[: end + 1]:
            end = rest.rindex(" ", 0, end + 1)
        rows.append(rest[:end])
        rest = rest[end:].lstrip()
    if rest:
        rows[-1] = rows[-1][: -len(ELLIPSIS)] + ELLIPSIS
    return rows


def title_card(
    title: str, artist: str, size: Size, font: RealFont, span: tuple[Time, Time], at: Position
) -> Screen:
    (width, height), (start, end) = size, span
    screen, life = Screen(size), end - start

    def show(content: Content, top: int, style: Parameters, *effects: Effect) -> None:
        place = (CENTERED[0], Coordinate(STANDARD, top))
        screen.items.append(Display(start, life, 1, content, place, style, effects, at))

    large = max(min(size) // LETTERS_ACROSS, 2)
    title_style = {"size": large, "color": ON_DARK["wipe"]}
    artist_style = {"size": 2 * large // 3, "color": ON_DARK[""]}
    rows = [
        (row, style)
        for text, style in ((title, title_style), (artist, artist_style))
        for row in _rows(text, style["size"], width, font)
    ]
    pitch = 5 * large // 4
    top = (height - (len(rows) + 1) * pitch) // 2
    for row, style in rows:
        show(Words(row), top, style)
        top += pitch
    bar = (2 * width // 3, max(large // 6, 1))
    top += pitch // 2
    show(Rectangle(bar, BAR_COLOR), top, {})
    show(Rectangle(bar, ON_DARK["wipe"]), top, {}, Fill("left", "none", life, 0, 0))
    return screen
