"""The song cut into stretches of bars, and those that are alike gathered as sections."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise

from smafc.decompile.lyrics import lyrics_lines
from smafc.score.record import field, record, replace
from smafc.score.time import Bar, Time
from smafc.source.tuples import NamedTuple
from smafc.tidy.text.controls import Statement
from smafc.tidy.text.form import upbeat_start
from smafc.tidy.text.items import Measure
from smafc.tidy.text.levels import Levels, levels_of
from smafc.tidy.text.measures import Engraver
from smafc.tidy.text.players import Player
from smafc.tidy.text.strikes import Strike

ALIKE = 0.7  # the share of their bars that two playings of a section have in common
FEW_A_BAR, MANY_A_BAR = 0.5, 1.5  # settings
Lane = tuple[str, int]  # a part's name, and the number of one of its voices
CHART: Lane = ("", 0)


class Cell(NamedTuple):
    """One bar of one lane, and the settings that it needs. Rests need none."""

    measure: Measure
    levels: Levels | None = None


@record
class Playing:
    """A stretch of bars."""

    bars: list[Bar]
    mark: str = ""
    semitones: int = 0  # It sounds this much higher than it is written.
    lanes: dict[Lane, list[Cell]] = field(default_factory=dict)
    upbeats: dict[str, Cell] = field(default_factory=dict)  # by part
    lyrics: dict[str, list[str]] = field(default_factory=dict)  # likewise

    @property
    def time(self) -> Time:
        return self.bars[0].start


def cut(players: list[Player], bars: list[Bar], starts: list[int], pen: Engraver) -> list[Playing]:
    playings = [Playing(bars[first:until]) for first, until in pairwise([*starts, len(bars)])]
    for player in players:
        _add_lyrics(player, playings)
        later = [statement for statement in player.statements if statement.time]
        # Many settings among the notes would hide the tune, so they get a voice of their own.
        # Even a few would keep two parts from sharing their patterns.
        apart = len(later) > MANY_A_BAR * len(bars) or (
            len(later) > FEW_A_BAR * len(bars) and _is_doubled(player, players)
        )
        voices = [*player.voices, []] if apart else player.voices
        for number, voice in enumerate(voices):
            said = later if number == (len(voices) - 1 if apart else 0) else []
            _add_voice(player, number, [replace(s) for s in voice], said, playings, pen)
    return playings


def _is_doubled(player: Player, players: list[Player]) -> bool:
    """Whether another part plays most of its notes, in any octave."""

    def written(one: Player) -> set[tuple[Time, int]]:
        return {(strike.time, strike.notes[-1].key % 12) for strike in one.strikes}

    own = written(player)
    others = (other for other in players if other is not player)
    return any(len(own & written(other)) >= ALIKE * len(own) for other in others)


def _add_lyrics(player: Player, playings: list[Playing]) -> None:
    times = [playing.time for playing in playings]
    lines = defaultdict(list)
    for sung in player.lines:
        lines[bisect_right(times, sung.last) - 1].append(sung.line)
    for index, own in lines.items():
        playings[index].lyrics[player.part.name] = lyrics_lines(own, player.part.name, own[0])


def by_bar(said: list[Statement], bars: list[Bar]) -> list[list[Statement]]:
    starts = [bar.start for bar in bars]
    found: list[list[Statement]] = [[] for _ in bars]
    for statement in said:
        if statement.time < bars[-1].end:
            found[bisect_right(starts, statement.time) - 1].append(statement)
    return found


def _add_voice(
    player: Player,
    number: int,
    voice: list[Strike],
    said: list[Statement],
    playings: list[Playing],
    pen: Engraver,
) -> None:
    name, drums = player.part.name, player.part.drums
    bars = [bar for playing in playings for bar in playing.bars]
    starts, times = [bar.start for bar in bars], [strike.time for strike in voice]
    for playing in playings[1:]:  # A tie could not know which section comes next.
        if index := bisect_left(times, playing.time):
            voice[index - 1].cut(playing.time)
    struck = [voice[bisect_left(times, bar.start) : bisect_left(times, bar.end)] for bar in bars]
    openings = {bisect_left(starts, playing.time) for playing in playings[1:]}
    levels, statements = levels_of(struck, player.strikes, openings, drums), by_bar(said, bars)
    held: list[Strike] = []
    for playing, following in zip(playings, [*playings[1:], None], strict=True):
        cells = playing.lanes[name, number] = []
        sings = number == 0 and name in playing.lyrics
        for bar in playing.bars:
            index = bisect_left(starts, bar.start)
            strikes = held + struck[index]
            if following and number == 0 and bar is playing.bars[-1]:
                upbeat = bar._replace(start=upbeat_start(player, bar.end))
                if own := [strike for strike in strikes if strike.time >= upbeat.start]:
                    strikes = strikes[: -len(own)]
                    measure = pen.measure(upbeat, own, [], levels[index + 1], drums)
                    following.upbeats[name] = Cell(
                        measure._replace(checked=False), levels[index + 1]
                    )
            level = levels[index]._replace(sing=sings and any(s.sung for s in strikes))
            measure = pen.measure(bar, strikes, statements[index], level, drums)
            cells.append(
                Cell(measure, level._replace(sing=level.sing or not sings) if strikes else None)
            )
            held = [strike for strike in strikes[-1:] if strike.end > bar.end]


def sections_of(playings: list[Playing]) -> list[list[Playing]]:
    """The playings of each section."""
    sections: list[list[Playing]] = []
    by_outline: dict[object, list[list[Playing]]] = defaultdict(list)
    for playing in playings:
        lengths = tuple(bar.end - bar.start for bar in playing.bars)
        upbeats = tuple(playing.upbeats.items())
        candidates = by_outline[lengths, tuple(playing.lyrics), upbeats]
        section = next((own for own in candidates if _alike(own[0], playing)), None)
        if section:
            section.append(playing)
        else:
            sections.append([playing])
            candidates.append(sections[-1])
    return sections


def _alike(first: Playing, second: Playing) -> bool:
    if second.mark not in ("", first.mark):
        return False
    same = [
        ours == theirs
        for lane, cells in first.lanes.items()
        for ours, theirs in zip(cells, second.lanes[lane], strict=True)
        if not (ours.measure.is_rest and theirs.measure.is_rest)
    ]
    return sum(same) >= ALIKE * len(same)
