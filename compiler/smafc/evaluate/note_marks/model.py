"""What is kept about marked notes until their ties, swing and tempo are known."""

from __future__ import annotations

from smafc.evaluate.state import Environment, Swing
from smafc.score.parts import Note
from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.syntax.tree import Token


class Marks(NamedTuple):
    """The marks on one note, at most one of each kind. A kind that is absent is None."""

    length: int | None = None  # the percentage that sounds
    stress: int | None = None  # added to the velocity
    dynamic: int | None = None  # a velocity
    ornament: Ornament | None = None
    arpeggio: Token | None = None
    fermata: Token | None = None
    slur: Token | None = None

    def over(self, other: Marks | None) -> Marks:
        """`other` fills in what this leaves unsaid."""
        if other is None:
            return self
        pairs = zip(self, other, strict=True)
        return Marks._make(theirs if mine is None else mine for mine, theirs in pairs)


class Ornament(NamedTuple):
    """A trill, mordent, prall, turn or tremolo."""

    word: Token
    notes: tuple[int, ...]  # in letters from the marked note
    step: Time
    repeats: bool

    @property
    def is_tremolo(self) -> bool:
        return not any(self.notes)


@record
class Slur:
    """The notes that a slur has had so far."""

    notes: list[Note] = field(default_factory=list)
    last_start: Time | None = None


class Marking(NamedTuple):
    """What the blocks around a note say of it."""

    marks: Marks = Marks()
    slur: Slur | None = None  # the outermost
    grace: Grace | None = None


@record
class Grace:
    """A block of grace notes, and the note or chord whose time they take."""

    at: Position
    time: Time
    chords: list[list[Note]] = field(default_factory=list)  # A single note is a chord of one.
    main_notes: list[Note] = field(default_factory=list)
    main_length: Time = 0
    swing: Swing | None = None


@record
class Share:
    """One written note. A tie joins several into one that sounds."""

    start: Time
    end: Time
    swing: Swing | None
    marks: Marks
    ornament_keys: tuple[int, ...]


@record
class MarkedNote:
    """The shares are those that have marks or stand in a marking block."""

    shares: list[Share] = field(default_factory=list)
    slurred: bool = False  # It lasts until the next note.
    struck_again: bool = False  # The next note of its slur block has the same key.


@record
class Fermata:
    """A stretch of written time that is played slowly."""

    start: Time
    end: Time
    swing: Swing | None
    at: Position


@record
class Marked:
    """All that is marked in a song."""

    notes: dict[Note, MarkedNote] = field(default_factory=dict)
    graces: list[Grace] = field(default_factory=list)
    arpeggios: list[list[Note]] = field(default_factory=list)
    fermatas: list[Fermata] = field(default_factory=list)


def marked_in(env: Environment) -> Marked:
    if env.pending.marked is None:
        env.pending.marked = Marked()
    return env.pending.marked
