"""Each part made ready for writing, with the lines that it sings."""

from __future__ import annotations

from bisect import bisect_left
from copy import copy
from itertools import pairwise

from smafc.decompile import lyrics
from smafc.decompile.part import ONE_AT_A_TIME
from smafc.decompile.singing import without_overlaps
from smafc.score.lyrics import Line
from smafc.score.parts import Note, Part
from smafc.score.record import field, record, replace
from smafc.score.song import Score
from smafc.score.time import Time, distance
from smafc.tidy.text.controls import Statement, statements_of
from smafc.tidy.text.loudness import with_volume_as_velocity
from smafc.tidy.text.strikes import (
    EIGHTH,
    SIXTEENTH,
    Beats,
    Strike,
    straightened,
    strikes_of,
)
from smafc.tidy.text.voices import voices_of

GRACE = SIXTEENTH // 2
NEAR_MS = 80  # A syllable may move this far to meet its note.
MANY_SETTINGS = 24


@record
class Sung:
    """A line, and the written times of its first and last notes."""

    line: Line
    first: Time
    last: Time


@record
class Player:
    """A part in its written rhythm."""

    part: Part
    strikes: list[Strike]
    statements: list[Statement]
    swings: bool = False
    voices: list[list[Strike]] = field(default_factory=list)
    lines: list[Sung] = field(default_factory=list)


def players_of(score: Score) -> list[Player]:
    players = [_player(part, score) for part in score.parts]
    lines = lyrics.tidy(score.lines)
    sung = [line for line in lines if any(syllable.notes for syllable in line.syllables)]
    homeless = []
    for line in sung:
        singer = next((player for player in players if player.part.name == line.part), None)
        if not (singer and _give(line, singer, score)):
            homeless.append(line)
    for group in without_overlaps(homeless) or ([[]] if lines and not sung else []):
        players.append(_timing_player(group, players, score))
    for player in players:
        player.voices = voices_of(player.strikes)
        voiced = {id(strike) for voice in player.voices for strike in voice}
        player.strikes = [strike for strike in player.strikes if id(strike) in voiced]
        _join_grace_notes(player)
        _hold_syllables(player)
    _give_messages(lines, players)
    return players


def _player(part: Part, score: Score) -> Player:
    sharing = [other for other in score.parts if other.channel == part.channel and not other.silent]
    if len(sharing) == 1:
        part = with_volume_as_velocity(part)
    part = _on_the_beat(part)
    sings = any(line.part == part.name for line in score.lines)
    straight = None if sings else straightened(part, score.bars)
    notes = straight or part.notes
    beats = Beats([note.time for note in notes], score.bars)
    strikes = strikes_of(notes, part.drums, beats)
    for strike in strikes:
        strike.lag = part.lag
    statements = _lagging(statements_of(part, strikes, beats, sharing), part.lag)
    if part.monophonic and _may_overlap(strikes):
        statements.insert(0, Statement(0, ONE_AT_A_TIME))
    return Player(part, strikes, statements, bool(straight))


def _may_overlap(strikes: list[Strike]) -> bool:
    """Whether written lengths could make two of the notes sound together."""
    if any(len(strike.notes) > 1 or strike.shift for strike in strikes):
        return True
    return any(first.end > second.time for first, second in pairwise(strikes))


def _on_the_beat(part: Part) -> Part:
    """The part as it is written, before `shift` gives it its lag."""
    if not part.lag:
        return part
    notes = [copy(note) for note in part.notes]
    for note in notes:
        note.time, note.end = note.time - part.lag, note.end - part.lag
    settings = [s._replace(time=s.time and max(s.time - part.lag, 0)) for s in part.settings]
    return replace(part, notes=notes, settings=settings)


def _lagging(statements: list[Statement], lag: Time) -> list[Statement]:
    """`shift` moves only notes, so each later setting needs its own, or a later place."""
    if 0 < lag < SIXTEENTH // 2:
        return statements  # They were rounded by more than that, and still precede their notes.
    if lag > 0 and lag % (SIXTEENTH // 2) == 0 and len(statements) > MANY_SETTINGS:
        return [s._replace(time=s.time + lag) if s.time else s for s in statements]
    return [s._replace(shift=s.shift + lag) if s.time else s for s in statements]


def _give(line: Line, singer: Player, score: Score) -> bool:
    """Whether each syllable has a note of its own. If so, the part takes the line."""
    ms, strikes = score.tempo_map.ms, singer.strikes
    taken: list[Strike] = []
    after = singer.lines[-1].last if singer.lines else -1
    for syllable in line.syllables:
        index = bisect_left(strikes, syllable.time, key=lambda strike: strike.time)
        misses = {
            near: distance(ms(strikes[near].time + strikes[near].shift), ms(syllable.time))
            for near in range(max(index - 4, 0), min(index + 4, len(strikes)))
            if strikes[near].time > after
        }
        best = min(misses, key=misses.__getitem__, default=None)
        if best is None or misses[best] > NEAR_MS:
            return False
        taken.append(strikes[best])
        after = strikes[best].time
    _take(line, taken, singer)
    return True


def _take(line: Line, strikes: list[Strike], singer: Player) -> None:
    for syllable, strike in zip(line.syllables, strikes, strict=True):
        syllable.time, strike.sung = strike.time, True
    singer.lines.append(Sung(line, strikes[0].time, strikes[-1].time))


def _timing_player(lines: list[Line], players: list[Player], score: Score) -> Player:
    """A silent part, for lines that no part can sing in time."""
    taken = {player.part.name for player in players}
    names = ("words", *(f"words_{count}" for count in range(2, len(taken) + 3)))
    part = Part(next(name for name in names if name not in taken), score.at, silent=True)
    beats, step = Beats([], score.bars), SIXTEENTH // 2
    for syllable in (syllable for line in lines for syllable in line.syllables):
        time = beats.snap(syllable.time, 8)
        if part.notes:
            time = max(time, part.notes[-1].time + step)
            part.notes[-1].end = min(part.notes[-1].end, time)
        part.notes.append(Note(time, max(syllable.end, time + step), 60, 100, score.at))
    player = Player(part, [], [])
    player.strikes = strikes_of(part.notes, False, Beats([n.time for n in part.notes], score.bars))
    waiting = iter(player.strikes)
    for line in lines:
        _take(line, [next(waiting) for _ in line.syllables], player)
    return player


def _join_grace_notes(player: Player) -> None:
    """A syllable that starts with a flick before a long note belongs to the long one."""
    voice, flicks = player.voices[0], set()
    for flick, main in pairwise(voice):
        is_flick = flick.end == main.time == flick.time + GRACE and not flick.time % SIXTEENTH
        is_plain = not (flick.shift or flick.exact or main.exact or len(flick.notes) > 1)
        is_held = flick.sung and not main.sung and main.end - flick.time >= EIGHTH
        if is_flick and is_plain and is_held:
            main.notes = [note.moved(note.time - GRACE, note.end) for note in main.notes]
            main.time, main.sounds = flick.time, main.sounds + GRACE
            main.grace, main.sung = flick.notes, True
            flicks.add(id(flick))
    voice[:] = [strike for strike in voice if id(strike) not in flicks]
    player.strikes = [strike for strike in player.strikes if id(strike) not in flicks]


def _hold_syllables(player: Player) -> None:
    """A syllable is held over the notes before the next, and a line's last until it ends."""
    voice = player.voices[0]
    times = [strike.time for strike in voice]
    for sung in player.lines:
        for syllable in sung.line.syllables:
            first = bisect_left(times, syllable.time)
            until = first + 1
            ends_line = syllable is sung.line.syllables[-1]
            while until < len(voice) and not voice[until].sung:
                if ends_line and times[until] >= syllable.end - SIXTEENTH // 2:
                    break
                until += 1
            for held in voice[first:until]:
                held.sung = True
            syllable.notes, sung.last = until - first, times[until - 1]


def _give_messages(lines: list[Line], players: list[Player]) -> None:
    """A message starts when the line before it ends, so it goes to that line's singer."""
    homes = {id(sung.line): (player, sung) for player in players for sung in player.lines}
    if not lines:
        return
    singer = next((homes[id(line)][0] for line in lines if id(line) in homes), players[-1])
    for player in players:
        player.lines = []
    for line in lines:
        time = max([line.time, *(sung.last for sung in singer.lines[-1:])])
        singer, sung = homes.get(id(line), (singer, Sung(line, time, time)))
        singer.lines.append(sung)
