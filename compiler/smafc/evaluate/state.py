"""A score in the making, and what has to wait until every tempo and bar line is known."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any, NamedTuple

from smafc.evaluate.values import Span
from smafc.score.parts import Note, Part
from smafc.score.record import field, record
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import QUARTER, Time, divide
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.syntax.tree import Statement, Token

if TYPE_CHECKING:
    from smafc.score.graphics import Parameters, Picture


class Gate(NamedTuple):
    """How long a note sounds: a share of its length, plus a span that may be negative."""

    percent: Time
    span: Span | None = None

    def end(self, start: Time, length: Time, score: Score) -> Time:
        """A span that would leave nothing of the note is not applied."""
        end = start + divide(length * self.percent, 100)
        return moved if self.span and (moved := self.span.after(end, score)) > start else end


FULL = Gate(100)


class Swing(NamedTuple):
    first: Time  # the share of a pair that its first note gets
    pair: Time


@record
class Reading:
    """How notes are read. A block gets a copy, so its changes end with it."""

    octave: int = 4
    velocity: int = 100
    gate: Gate = FULL
    length: Time = QUARTER
    scale: Time = 1
    transpose: int = 0
    swing: Swing | None = None
    shift: Span | None = None
    left_hand: bool = False
    sings: bool = True
    first_voice: bool = True
    turn: tuple[int, int] | None = None  # this pass of the innermost repeat, and how many it has


class Feel:
    """How a note differs from what is written. Not a record, since every note may have one."""

    __slots__ = ("end_swing", "gate", "hold", "note", "shift", "swing")

    def __init__(
        self,
        note: Note,
        gate: Gate,
        swing: Swing | None,
        end_swing: Swing | None,  # A tie may lead into or out of swing.
        shift: Span | None = None,
        hold: Span | None = None,
    ) -> None:
        self.note, self.gate, self.shift, self.hold = note, gate, shift, hold
        self.swing, self.end_swing = swing, end_swing


class Tie(NamedTuple):
    note: Note
    feel: Feel | None
    at: Position


class Move(NamedTuple):
    """An event that swing or an exact placement takes off its written time."""

    events: list[Any]
    number: int
    swing: Swing | None
    shift: Span | None


class Ramp(NamedTuple):
    """It starts from an event that is already in its list."""

    events: list[Any]
    number: int
    begin: Time
    end: Time
    span: Span


class Cue(NamedTuple):
    """A statement about the screen, and where it stands."""

    time: Time
    statement: Statement
    until: Time | None  # the end of its section, once that is known
    at: Position


class Check(NamedTuple):
    time: Time
    since: Time  # the check before it, or else the start of the block
    sure: bool  # There has been no slip since then.
    word: Token


class Follow(NamedTuple):
    """From this time a part plays the chart in a style, or with no style stops doing so."""

    time: Time
    style: dict[str, Any] | None
    reading: Reading
    at: Position


class Verse(NamedTuple):
    """One playing of a lyrics block."""

    block: Statement
    part: str
    notes: list[Note] | None  # None if a slip has left them unsure
    start: Time
    end: Time


@record
class Run:
    """One playing of a part's block."""

    part: Part
    start: Time
    end: Time = 0
    checks: list[Check] = field(default_factory=list)
    sung: list[Note] = field(default_factory=list)
    follows: list[Follow] = field(default_factory=list)
    sure: bool = True


@record
class Draft:
    score: Score
    report: Report
    horizon: Time  # Reading stops here, for a song that gets this far is too long.
    too_long: str  # the message that says so
    patterns: dict[str, Statement] = field(default_factory=dict)
    drum_keys: dict[str, int] = field(default_factory=dict)
    sounds: dict[str, Drum | Sample] = field(default_factory=dict)  # of some drum names
    voices: dict[str, Voice] = field(default_factory=dict)
    pictures: dict[str, Picture] = field(default_factory=dict)
    styles: dict[str, Parameters] = field(default_factory=dict)
    cues: list[Cue] = field(default_factory=list)
    charted: list[tuple[Time, Time]] = field(default_factory=list)  # the spans that have chords
    bend_ranges: dict[int, int] = field(default_factory=dict)  # by channel
    feels: list[Feel] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    ramps: list[Ramp] = field(default_factory=list)
    # By part, then by the key and the time at which the next note must come.
    ties: dict[str, dict[tuple[int, Time], list[Tie]]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    work: int = 0
    pickup_at: Position | None = None


@record
class Cursor:
    """Where reading has got to. At the top and directly in a section it is in no part."""

    draft: Draft
    time: Time
    reading: Reading
    shift: Span | None  # of the statement being read

    @property
    def resolution(self) -> int:
        return self.draft.score.midi.resolution

    @property
    def channel(self) -> int | None:
        return None

    def put(self, events: list[Any], event: Any) -> None:
        if self.reading.swing or self.shift:
            self.draft.moves.append(Move(events, len(events), self.reading.swing, self.shift))
        events.append(event)


@record
class Player(Cursor):
    """A cursor in a part."""

    run: Run
    part: Part
    checked: Time = 0  # the time of the latest bar check
    sure: bool = True  # There has been no slip since then.
    last: list[tuple[Note, Feel | None]] = field(default_factory=list)  # what a tie would hold
    fingers: Statement | None = None  # waiting for its notes
    playing: list[Token] = field(default_factory=list)  # the patterns that we are inside
    depth: int = 0
    tuplets: int = 0
    ended: bool = False  # This turn of the innermost repeat has played an ending.

    @property
    def channel(self) -> int:
        return self.part.channel

    def lose_track(self) -> None:
        """After a slip the timing is unsure, and complaints about it would be noise."""
        self.sure = self.run.sure = False
