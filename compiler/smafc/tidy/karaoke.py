"""Turns a karaoke screen back into lyrics on the tune."""

from __future__ import annotations

from collections import defaultdict

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    Display,
    Karaoke,
    Override,
    Rectangle,
    WipeLetters,
    Words,
)
from smafc.score.lyrics import Line, Syllable
from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.score.time import Time, distance
from smafc.screen.karaoke import ON_DARK, ON_LIGHT
from smafc.screen.karaoke_cells import Letter
from smafc.screen.karaoke_count_in import FEWEST_BEATS, PLANE
from smafc.source.tuples import NamedTuple
from smafc.tidy.sung_letters import Tune, syllables_of

FEWEST_ON_NOTES = 0.6  # the share of words that must start with a note of the tune
FEWEST_WORDS = 3  # A caption of one or two may meet its notes by chance.
SINGERS = {color: name for palette in (ON_LIGHT, ON_DARK) for name, color in palette.items()}
SINGERS = {
    color: name
    for color, name in SINGERS.items()
    if name in ("male", "female", "chorus", "solo", "mixed")
}
CLEAR_MERIT = 0.1  # by which a singer's own part must beat the one that suits the whole song
LONGEST_TICK_MS = 100
LONGEST_LINE = 60  # characters


class _Row(NamedTuple):
    """Text that changes colour as it is sung."""

    display: Display
    letters: list[Letter]
    size: int
    color: int


def recover_lyrics(score: Score) -> None:
    """The rows leave the screen, since the lyrics draw them again. Others stay as they are."""
    if score.lines or not score.shows_something:
        return
    found = [row for item in score.screen.items if (row := _row_of(item, score))]
    if not found:
        return
    size = max(row.size for row in found)
    rubies = [row for row in found if row.size < size and _is_ruby(row, found)]
    rows = sorted((row for row in found if row not in rubies), key=lambda row: row.letters[0].time)
    tunes = _tunes_by_color(rows, score)
    if not tunes:
        return
    for row in rows:
        tune = tunes[row.color]
        own = [ruby.letters for ruby in rubies if _stands_over(ruby, row)]
        if syllables := syllables_of(row.letters, own, tune):
            _add_row(score.lines, syllables, tune.part, SINGERS.get(row.color, ""))
    _clear_screen(score, found)


def _row_of(item: object, score: Score) -> _Row | None:
    if not (isinstance(item, Display) and isinstance(item.content, Words)):
        return None
    style = DEFAULT_PARAMETERS | score.screen.style | item.style
    times = []
    for effect in item.effects:
        if isinstance(effect, Override):
            style |= effect.parameters
        elif isinstance(effect, WipeLetters):
            times = [item.time + time for time in effect.times]
    text = item.content.text
    if not text.strip() or len(times) < len(text):
        return None
    return _Row(item, list(map(Letter, text, times)), style["size"], style["color"])


def _stands_over(ruby: _Row, row: _Row) -> bool:
    rise = row.display.place[1].value - ruby.display.place[1].value
    return ruby.display.time == row.display.time and 0 < rise <= row.size and ruby.size < row.size


def _is_ruby(row: _Row, rows: list[_Row]) -> bool:
    return any(_stands_over(row, other) for other in rows)


def _word_starts(rows: list[_Row]) -> list[Time]:
    starts = []
    for row in rows:
        for before, letter in zip([None, *row.letters], row.letters, strict=False):
            if letter.character.isalnum() and not (
                before and before.character.isascii() and before.character != " "
            ):
                starts.append(letter.time)
    return starts


def _share_met(tune: Tune, starts: list[Time]) -> float:
    return sum(tune.note_at(ms) is not None for ms in starts) / len(starts)


def _merit(tune: Tune, rows: list[_Row]) -> float:
    """Highest for a part that has a note for the most words, and fewest notes besides."""
    worded = {tune.note_at(letter.time) for row in rows for letter in row.letters} - {None}
    return _share_met(tune, _word_starts(rows)) + len(worded) / len(tune.part.notes) / 4


def _tune_of(rows: list[_Row], tunes: list[Tune]) -> Tune | None:
    starts = _word_starts(rows)
    if len(starts) < FEWEST_WORDS:
        return None
    best = max(tunes, key=lambda tune: _merit(tune, rows), default=None)
    return best if best and _share_met(best, starts) >= FEWEST_ON_NOTES else None


def _tunes_by_color(rows: list[_Row], score: Score) -> dict[int, Tune]:
    """Each singer of a duet may have a part of their own. Empty if some words have none."""
    tunes = [Tune(part, score.tempo_map) for part in score.parts if part.notes and not part.drums]
    common = _tune_of(rows, tunes)
    found = {}
    for color in {row.color for row in rows}:
        sung = [row for row in rows if row.color == color]
        tune = _tune_of(sung, tunes) or common
        if tune is None:
            return {}
        if common and tune is not common:
            is_clearly_better = _merit(tune, sung) > _merit(common, sung) + CLEAR_MERIT
            tune = tune if is_clearly_better else common
        found[color] = tune
    return found


def _add_row(lines: list[Line], syllables: list[Syllable], part: Part, singer: str) -> None:
    """A row that starts in lower case is the rest of a line that was too wide for the screen."""
    last = next((line for line in reversed(lines) if line.part == part.name), None)
    goes_on = (
        last is not None
        and last.singer == singer
        and last.syllables[-1].time < syllables[0].time
        and syllables[0].text[:1].islower()
        and len(last.shown) + sum(len(syllable.shown) for syllable in syllables) < LONGEST_LINE
    )
    if last and goes_on:
        last.syllables[-1].space = True
        last.syllables += syllables
    else:
        lines.append(Line(syllables, part.at, part.name, singer, page=not lines))


def _count_ins(score: Score, rows: list[_Row]) -> list[Display]:
    """Squares that appear together and go out one by one, the last as a row starts to be sung."""
    groups: dict[tuple[Time, int], list[Display]] = defaultdict(list)
    for item in score.screen.items:
        if isinstance(item, Display) and isinstance(item.content, Rectangle):
            width, height = item.content.size
            if width == height and item.plane == PLANE and not item.effects:
                groups[item.time, item.place[1].value].append(item)
    entries = {row.letters[0].time for row in rows}
    found = []
    for squares in groups.values():
        ends = {square.time + square.life for square in squares}
        if len(ends) < len(squares) or len(squares) < FEWEST_BEATS:
            continue
        if any(distance(max(ends), entry) <= LONGEST_TICK_MS for entry in entries):
            found += squares
    return found


def _clear_screen(score: Score, rows: list[_Row]) -> None:
    screen = score.screen
    credits = " ".join(name.text for names in score.credits.values() for name in names)
    redrawn = {id(row.display) for row in rows} | set(map(id, _count_ins(score, rows)))

    def is_title_card(item: object) -> bool:
        if not (isinstance(item, Display) and isinstance(item.content, Words)):
            return False
        return item.time == 0 and not item.effects and item.content.text in credits

    title = any(map(is_title_card, screen.items))
    screen.items = [i for i in screen.items if id(i) not in redrawn and not is_title_card(i)]
    size = max(row.size for row in rows)
    screen.karaoke = Karaoke(size=size, title=title or not screen.items)
