"""Lyrics on the clock of the song's sound file, for every format of timed words."""

from __future__ import annotations

import re
from collections.abc import Iterable

from smafc.render.job import Job, on_one_line
from smafc.score.graphics import color_rgb
from smafc.score.lyrics import UNSUNG, Line, Syllable, without_doubles
from smafc.score.marks import Point
from smafc.score.time import Time
from smafc.screen.karaoke import ON_DARK
from smafc.source.diagnostics import Fault
from smafc.source.files import whole_file
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

FULL_WIDTH = 0xFEE0  # from a character of ASCII to its wide form
WORD_JOINER = "\u2060"  # unseen, and after a backslash it keeps that from starting an escape
SHORTEST_SHOWING = 100  # ms


class Piece(NamedTuple):
    """A syllable as it is shown: text + ruby + after. Times are in milliseconds."""

    start: float
    end: float
    text: str
    ruby: str  # with whichever of its parentheses fall in this syllable
    after: str  # with the space that ends a word
    syllable: Syllable

    @property
    def shown(self) -> str:
        return self.text + self.ruby + self.after


class Cue(NamedTuple):
    """A line of words."""

    pieces: list[Piece]
    singer: str
    part: str
    at: Position

    @property
    def start(self) -> float:
        return self.pieces[0].start

    @property
    def end(self) -> float:
        """When it may leave the screen."""
        return max(self.pieces[-1].end, self.start + SHORTEST_SHOWING)


class Clock:
    """Milliseconds from the song's start point, as far as its stop point."""

    def __init__(self, job: Job) -> None:
        points = {point.kind: point.time for point in job.score.marks_of(Point)}
        self.tempo_map = job.score.tempo_map
        self.start, self.stop = points.get("start", 0), points.get("stop")

    def holds(self, time: Time) -> bool:
        return self.start <= time and (self.stop is None or time < self.stop)

    def ms(self, time: Time) -> float:
        if self.stop is not None:
            time = min(time, self.stop)
        return float(self.tempo_map.ms(time) - self.tempo_map.ms(self.start))


def cues_of(job: Job, keep_doubles: bool = False) -> list[Cue]:
    """In order of time. Doubles are the same words at the same times in several parts."""
    clock = Clock(job)
    lines = sorted(job.score.lines, key=lambda line: line.time)
    if not keep_doubles:
        lines = without_doubles(lines)
    cues = [Cue(_pieces(line, clock), line.singer, line.part, line.at) for line in lines]
    cues = [cue for cue in cues if any(piece.shown.strip() for piece in cue.pieces)]
    if not cues:
        where = " between its start and stop" if lines else ""
        message = f"this song has no lyrics{where}, so there is nothing for target {job.target}"
        hint = "text on the screen counts only if it is wiped" if job.score.shows_something else ""
        raise Fault(whole_file(job.score.at.source.name), message, hint)
    return sorted(cues, key=lambda cue: cue.start)


def _pieces(line: Line, clock: Clock) -> list[Piece]:
    syllables = [syllable for syllable in line.syllables if clock.holds(syllable.time)]
    pieces: list[Piece] = []
    for syllable, following in zip(syllables, [*syllables[1:], None], strict=False):
        ruby = syllable.ruby
        if ruby and (syllable.text or not pieces):
            ruby = "(" + ruby
        if ruby and not (following and following.ruby and not following.text):
            ruby += ")"
        after = syllable.after + (" " if syllable.space and following else "")
        end = min(syllable.end, following.time) if following else syllable.end
        text, ruby, after = map(on_one_line, (syllable.before + syllable.text, ruby, after))
        start_ms, end_ms = clock.ms(syllable.time), clock.ms(max(end, syllable.time))
        pieces.append(Piece(start_ms, end_ms, text, ruby, after, syllable))
    return pieces


def is_duet(cues: Iterable[Cue]) -> bool:
    return len({cue.singer for cue in cues} - {"", *UNSUNG}) > 1


def singer_color(singer: str) -> bytes:
    """The red, green and blue that the karaoke screen gives it on a dark background."""
    return bytes(color_rgb(ON_DARK[singer]))


def widened(text: str, markup: str, at: Position, job: Job) -> str:
    """For a format with no escapes. Each character that the pattern finds takes its wide form."""
    safe = re.sub(markup, lambda found: chr(ord(found[0]) + FULL_WIDTH), text)
    if safe != text:
        message = f"target {job.target} would take some brackets for markup, so they are wide ones"
        job.report.advice(at, message, "wide brackets are ［ ］ ｛ ｝ ＜ ＞")
    return safe


def write_lines(lines: Iterable[str], job: Job) -> None:
    job.path.write_bytes("".join(f"{line}\n" for line in lines).encode("utf-8"))
