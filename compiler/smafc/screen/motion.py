"""What each effect has done after `t` milliseconds, as chapter 6 of SMAF describes it.

The page does the same sums in screen.js, and a browser test holds the two together.
"""

from __future__ import annotations

from math import floor
from typing import TypeVar

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    Backdrop,
    Banner,
    Blink,
    Display,
    Effect,
    Fill,
    Screen,
    Size,
    Travel,
    Wipe,
    WipeLetters,
)
from smafc.score.time import Time
from smafc.screen.geometry import Frame, Framed, corner, framed

E = TypeVar("E", bound=Effect)
Box = tuple[int, int, int, int]  # left, top, right and bottom

# Where a fill starts or ends along each axis: 0, a half, 1, or None if that axis stays whole.
ANCHORS: dict[str, tuple[float | None, float | None]] = {
    "none": (None, None),
    "left": (0, None), "right": (1, None), "center_horizontal": (0.5, None),
    "top": (None, 0), "bottom": (None, 1), "center_vertical": (None, 0.5),
    "top_left": (0, 0), "bottom_left": (0, 1), "top_right": (1, 0), "bottom_right": (1, 1),
    "center": (0.5, 0.5),
}  # fmt: skip
BANNER_DOTS = 100  # A banner with no distance has a time for this many.


def nearest(value: float | Time) -> int:
    """Halves go up, as they do in a browser."""
    return floor(value + 0.5)


def back_to_front(screen: Screen) -> list[Framed]:
    return sorted(framed(screen), key=lambda placed: placed.display.plane)


def backdrops(screen: Screen) -> list[tuple[Time, int]]:
    """Each colour behind everything, and when it starts."""
    first = (DEFAULT_PARAMETERS | screen.style)["backdrop"]
    changes = [(item.time, item.color) for item in screen.items if isinstance(item, Backdrop)]
    return [(0, first), *changes]


def effect_of(display: Display, kind: type[E]) -> E | None:
    """Of two effects of a kind, the later wins."""
    return next((e for e in reversed(display.effects) if isinstance(e, kind)), None)


def _is_in_first_state(display: Display, t: Time, *, color: bool) -> bool:
    blinks = [e for e in display.effects if isinstance(e, Blink) and e.color == color]
    if not blinks:
        return True
    on, off, most_changes, _ = blinks[-1]
    if not (on and off):
        return True
    cycles, within = divmod(t, on + off)
    changes = 2 * cycles + (within >= on)
    if most_changes:
        changes = min(changes, most_changes)
    return changes % 2 == 0


def is_showing(display: Display, t: Time) -> bool:
    return 0 <= t < display.life and _is_in_first_state(display, t, color=False)


def wiped(display: Display, letters: int, t: Time) -> tuple[bool, ...]:
    """For each letter, whether it has the wipe colours. A bitmap counts as one letter."""
    wipe, by_letter = effect_of(display, Wipe), effect_of(display, WipeLetters)
    swapped = not _is_in_first_state(display, t, color=True)
    if wipe and t >= wipe.time:
        return (not swapped,) * letters
    times = by_letter.times[:letters] if by_letter else ()
    return tuple([(t >= time) != swapped for time in times] + [swapped] * (letters - len(times)))


def banner_axis(banner: Banner) -> int:
    return int(banner.direction in ("up", "down"))


def banner_copies(banner: Banner, length: int, t: Time) -> tuple[int, ...]:
    """Where in the window each copy of something `length` dots long starts."""
    if banner.distance:
        moved = banner.distance * min(t, banner.time) // banner.time
    else:
        moved = BANNER_DOTS * t // banner.time
    position = banner.start + (moved if banner.direction in ("left", "up") else -moved)
    span = max(banner.period, length)
    copies = range(position // span, (position + banner.window - 1) // span + 1)
    return tuple(
        copy * span - position
        for copy in copies
        if copy == 0 or banner.wrap in ("both", "after" if copy > 0 else "before")
    )


def travelled(display: Display, size: Size, frame: Frame, screen: Size, t: Time) -> tuple[int, int]:
    """The top left."""
    x, y = corner(display.place, size, frame, screen)
    travel = effect_of(display, Travel)
    if travel is None:
        return x, y
    if travel.step:
        t -= t % travel.step
    since: Time = 0
    for goal, until in travel.legs:
        next_x, next_y = corner(goal, size, frame, screen)
        if t < until:
            return (
                nearest(x + (next_x - x) * (t - since) / (until - since)),
                nearest(y + (next_y - y) * (t - since) / (until - since)),
            )
        x, y, since = next_x, next_y, until
    return x, y


def _filled_span(length: int, anchor: float | None, share: float) -> tuple[int, int]:
    if anchor is None:
        return 0, length
    shown = nearest(length * share)
    start = nearest((length - shown) * anchor)
    return start, start + shown


def filled(fill: Fill, size: Size, t: Time) -> Box:
    """The part of an object that is in view."""
    side, share = "none", 1.0
    if t < fill.revealed:
        side, share = fill.reveal, float(t / fill.revealed)
    elif fill.hidden > fill.hiding and t >= fill.hiding:
        side, share = fill.hide, max(float((fill.hidden - t) / (fill.hidden - fill.hiding)), 0)
    (width, height), (across, down) = size, ANCHORS[side]
    left, right = _filled_span(width, across, share)
    top, bottom = _filled_span(height, down, share)
    return left, top, right, bottom
