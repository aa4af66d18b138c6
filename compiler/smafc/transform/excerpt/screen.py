"""What the screen shows during a stretch. Times here are milliseconds."""

from __future__ import annotations

from fractions import Fraction

from smafc.score.graphics import (
    Backdrop,
    Banner,
    Blink,
    Coordinate,
    Display,
    Effect,
    Fill,
    Item,
    Origin,
    Place,
    Travel,
    Wipe,
    WipeLetters,
    letters_of,
)
from smafc.score.song import Score
from smafc.score.time import Time

FURTHEST_START = 2047  # pixels
SHORTEST_MS = 10  # a tick of the usual graphics track


def cut_screen(score: Score, start: Time, end: Time) -> None:
    screen = score.screen
    in_force: dict[int | None, Item] = {}  # each plane's origin, and the backdrop
    for item in sorted(screen.items, key=lambda item: item.time):
        if item.time <= start and isinstance(item, Backdrop | Origin):
            in_force[item.plane if isinstance(item, Origin) else None] = item
    items = [item._replace(time=0) for item in in_force.values()]
    # In order of time, since what appears later covers what was there.
    for item in sorted(screen.items, key=lambda item: item.time):
        if isinstance(item, Display):
            shown = min(item.time + item.life, end) - max(item.time, start)
            if shown > 0 and shown >= min(SHORTEST_MS, item.life):
                items.append(_display(item, start, shown))
        elif start <= item.time < end and item not in in_force.values():
            items.append(item._replace(time=item.time - start))
    screen.items = items
    texts = [letters_of(item.content) for item in items if isinstance(item, Display)]
    texts += (each.shown + each.ruby for line in score.lines for each in line.syllables)
    texts += (name.text for names in score.credits.values() for name in names)
    letters = set("".join(texts))
    screen.glyphs = [glyph for glyph in screen.glyphs if glyph.character in letters]


def _display(display: Display, start: Time, life: Time) -> Display:
    if display.life == life:
        return display._replace(time=display.time - start)
    missed = max(start - display.time, 0)
    place, effects = display.place, list[Effect]()
    for effect in display.effects:
        rest: Effect | None
        if isinstance(effect, Travel):
            place, rest = _travel(effect, display.place, missed, life)
        else:
            rest = _effect(effect, missed, life)
        if rest is not None:
            effects.append(rest)
    time = max(display.time - start, 0)
    return display._replace(time=time, life=life, place=place, effects=tuple(effects))


def _effect(effect: Effect, missed: Time, life: Time) -> Effect | None:
    """What is left of it, for an object that is joined late and lasts for `life`."""

    def moved(time: Time) -> Time:
        return min(max(time - missed, 0), life)

    match effect:
        case Wipe(time):
            return Wipe(moved(time)) if moved(time) < life else None
        case WipeLetters(times):
            return (
                WipeLetters(tuple(map(moved, times))) if times and moved(times[0]) < life else None
            )
        case Fill(reveal, hide, revealed, hiding, hidden):
            reveal = reveal if moved(revealed) else "none"
            hide = hide if moved(hiding) < life else "none"
            if reveal == hide == "none":
                return None
            return Fill(reveal, hide, moved(revealed), moved(hiding), moved(hidden))
        case Blink(on, off, changes) if changes and on + off:
            left = changes - 2 * (missed // (on + off))
            return effect._replace(changes=left) if left > 0 else None
        case Banner() if effect.time:
            return _banner(effect, missed)
        case _:
            return effect


def _banner(banner: Banner, missed: Time) -> Banner:
    """It goes on from where it had scrolled to, if a file can hold that place."""
    scrolled = (banner.distance or 100) * missed // banner.time
    rest = banner
    if banner.distance:
        # With no distance left it would never stop.
        scrolled = min(scrolled, banner.distance - 1)
        left = banner.distance - scrolled
        rest = banner._replace(distance=left, time=max(banner.time - missed, SHORTEST_MS))
    start = banner.start + (scrolled if banner.direction in ("left", "up") else -scrolled)
    return rest._replace(start=start) if abs(start) <= FURTHEST_START else banner


def _travel(travel: Travel, first: Place, missed: Time, life: Time) -> tuple[Place, Travel | None]:
    """Where the object has got to, and the rest of its way."""
    end = missed + life
    legs = [(place, time - missed) for place, time in travel.legs if missed < time <= end]
    if travel.legs and travel.legs[-1][1] > end:
        legs.append((_place_at(end, first, travel), life))
    return _place_at(missed, first, travel), travel._replace(legs=tuple(legs)) if legs else None


def _place_at(time: Time, first: Place, travel: Travel) -> Place:
    place = first
    left: Time = 0
    for goal, arrival in travel.legs:
        if time < arrival:
            share = Fraction(time - left, arrival - left)
            return _between(place[0], goal[0], share), _between(place[1], goal[1], share)
        place, left = goal, arrival
    return place


def _between(first: Coordinate, last: Coordinate, share: Fraction) -> Coordinate:
    if first.system != last.system:  # Only the phone knows the object's size, and so the way.
        return first if 2 * share < 1 else last
    return first._replace(value=round(first.value + (last.value - first.value) * share))
