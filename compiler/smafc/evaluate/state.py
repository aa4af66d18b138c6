"""What statements read and change: the song's environment, a block's scope, and the cursor."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from smafc.evaluate.step_limit import StepBudget
from smafc.evaluate.values import Span
from smafc.evaluate.velocity_ramps import RampEnds, VelocityRamp
from smafc.evaluate.written_keys import WrittenKeys
from smafc.score.marks import Chord
from smafc.score.parts import Note, Part
from smafc.score.record import field, record
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import QUARTER, Time, divide
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.syntax import nodes
from smafc.syntax.tree import Token

if TYPE_CHECKING:
    from smafc.evaluate.length_limit import LengthLimit
    from smafc.evaluate.note_marks.model import Grace, Marked, Marking
    from smafc.score.graphics import Parameters, Picture


# How notes are played


class Gate(NamedTuple):
    """How long a note sounds: a share of its length, plus a span that may be negative."""

    percent: Time
    span: Span | None = None

    def end(self, start: Time, length: Time, score: Score) -> Time:
        """A span that would leave nothing of the note is not applied."""
        end = start + divide(length * self.percent, 100)
        if self.span and (moved := self.span.after(end, score)) > start:
            return moved
        return end


FULL = Gate(100)


@record
class Swing:
    """Pairs of notes that are written alike, and played long and short."""

    first: Time  # the share of a pair that its first note gets
    pair: Time


@record
class RepeatPass:
    """One time through a repeat."""

    number: int  # from 1
    count: int


class Playing(NamedTuple):
    """One time through a section."""

    section: nodes.Section
    times_before: int = 0
    transpose: int = 0  # by the blocks around it in arrange


@record
class Scope:
    """The settings that notes are read in. A block gets a copy, so its changes end with it."""

    octave: int = 4
    follows_key: bool = False  # by `accidentals key`
    velocity: int = 100
    velocity_ramp: VelocityRamp | None = None  # on the way to `velocity`
    gate: Gate = FULL
    length: Time = QUARTER
    scale: Time = 1  # of lengths, by the tuplets around
    transpose: int = 0
    swing: Swing | None = None
    shift: Span | None = None
    marking: Marking | None = None  # by the staccato, slur and grace blocks around
    left_hand: bool = False
    sings: bool = True
    first_voice: bool = True
    in_upbeat: bool = False
    repeat_pass: RepeatPass | None = None  # of the innermost repeat

    @property
    def c_key(self) -> int:
        """The MIDI key of a plain c."""
        return 12 * (self.octave + 1) + self.transpose

    def velocity_at(self, time: Time) -> int:
        if self.velocity_ramp:
            return self.velocity_ramp.at(time)
        return self.velocity


# What has to wait until every tempo and bar line is known


@record
class NoteTiming:
    """How a note's start and end differ from what is written."""

    note: Note
    gate: Gate
    swing: Swing | None
    end_swing: Swing | None  # A tie may lead into or out of swing.
    shift: Span | None = None
    hold: Span | None = None  # a sounding length, in place of the gate


@record
class EventTiming:
    """How swing or round brackets take `events[index]` off its written time."""

    events: list[Any]
    index: int
    swing: Swing | None
    shift: Span | None


@record
class Ramp:
    """A gradual change of tempo or of a controller, which starts from `events[index]`."""

    events: list[Any]
    index: int
    begin: Time
    end: Time
    span: Span


@record
class Tie:
    """A note that waits for the next one of its pitch."""

    note: Note
    timing: NoteTiming | None
    at: Position


class Cue(NamedTuple):
    """A statement about the screen, and where it stands."""

    time: Time
    statement: nodes.ScreenStatement
    until: Time | None  # the end of its section, once that is known
    at: Position


class KeyChange(NamedTuple):
    """From this time on, the sections are transposed by so much."""

    time: Time
    semitones: int


class WaitingSweep(NamedTuple):
    """A sweep, and where the note after it will stand."""

    node: nodes.Sweep
    notes: list[Note]
    place: int  # among those notes
    time: Time
    transpose: int


@record
class Pending:
    """What is settled once the whole song has been read."""

    note_timings: list[NoteTiming] = field(default_factory=list)
    event_timings: list[EventTiming] = field(default_factory=list)
    marked: Marked | None = None
    ramps: list[Ramp] = field(default_factory=list)
    sweeps: list[WaitingSweep] = field(default_factory=list)
    cues: list[Cue] = field(default_factory=list)
    key_changes: list[KeyChange] = field(default_factory=list)
    # The chords that those have moved: each as it was written, and the semitones.
    moved_chords: dict[Chord, tuple[Chord, int]] = field(default_factory=dict)
    # By part, then by the key and the time at which the next note must come.
    ties: dict[str, dict[tuple[int, Time], list[Tie]]] = field(
        default_factory=lambda: defaultdict(dict)
    )


# What one block of a part has played


@record
class BarCheck:
    """A | among the notes."""

    time: Time
    since: Time  # the check before it, or else the start of the block
    reliable: bool  # There has been no error since then.
    word: Token


@record
class Accompaniment:
    """From this time a part plays the chart in a style, or with no style stops doing so."""

    time: Time
    style: dict[str, Any] | None
    scope: Scope
    at: Position


@record
class Passage:
    """One playing of a part's block."""

    part: Part
    start: Time
    end: Time = 0
    bar_checks: list[BarCheck] = field(default_factory=list)
    sung: list[Note] = field(default_factory=list)
    accompaniments: list[Accompaniment] = field(default_factory=list)
    reliable: bool = True  # No error has put its timing in doubt.
    playing: Playing | None = None  # None in a part's declaration
    upbeat: Time = 0  # how long before its start it begins to play
    first_setting: int = 0  # the index of its first among the part's settings

    @property
    def transpose(self) -> int:
        """The semitones by which arrange moves it."""
        return self.playing.transpose if self.playing and not self.part.drums else 0


@record
class Verse:
    """One playing of a lyrics block."""

    block: nodes.Lyrics
    part: str
    notes: list[Note] | None  # None if an error has put them in doubt
    start: Time
    end: Time


# The whole song


@record
class Symbols:
    """What the song's names stand for."""

    patterns: dict[str, nodes.Pattern] = field(default_factory=dict)
    drum_keys: dict[str, int] = field(default_factory=dict)
    sounds: dict[str, Drum | Sample] = field(default_factory=dict)  # of some drum names
    voices: dict[str, Voice] = field(default_factory=dict)
    pictures: dict[str, Picture] = field(default_factory=dict)
    styles: dict[str, Parameters] = field(default_factory=dict)


@record
class Environment:
    """The score in the making, and what all of a song's statements share."""

    score: Score
    report: Report
    length_limit: LengthLimit
    keys: WrittenKeys = field(default_factory=WrittenKeys)
    ramp_ends: RampEnds = field(default_factory=RampEnds)
    steps: StepBudget = field(default_factory=StepBudget)
    symbols: Symbols = field(default_factory=Symbols)
    pending: Pending = field(default_factory=Pending)
    bend_ranges: dict[int, int] = field(default_factory=dict)  # in semitones, by channel
    # The parts that have an `accidentals` statement. None stands for the top level.
    chose_accidentals: set[str | None] = field(default_factory=set)
    # The highest number of a `playing` block in each section, once it has been looked for.
    highest_playings: dict[nodes.Section, int] = field(default_factory=dict)


@record
class Cursor:
    """Where evaluation has got to. At the top and directly in a section it is in no part."""

    env: Environment
    time: Time
    scope: Scope
    shift: Span | None  # of the statement being read

    @property
    def resolution(self) -> int:
        return self.env.score.midi.resolution

    @property
    def channel(self) -> int | None:
        return None

    def put(self, events: list[Any], event: Any) -> None:
        """Add an event that swing and round brackets may move."""
        if self.scope.swing or self.shift:
            timing = EventTiming(events, len(events), self.scope.swing, self.shift)
            self.env.pending.event_timings.append(timing)
        events.append(event)


@record
class PartCursor(Cursor):
    """A cursor in a part."""

    passage: Passage
    part: Part
    last_bar_check: Time = 0
    reliable: bool = True  # There has been no error since that check.
    # What a tie would hold.
    last_notes: list[tuple[Note, NoteTiming | None]] = field(default_factory=list)
    fingering: nodes.Finger | None = None  # waiting for its notes
    grace: Grace | None = None  # waiting for its main note
    open_patterns: list[nodes.Pattern] = field(default_factory=list)  # outermost first
    block_depth: int = 0
    tuplet_depth: int = 0
    played_ending: bool = False  # in this pass of the innermost repeat

    @property
    def channel(self) -> int:
        return self.part.channel

    def written_key(self) -> int:
        """The sharps of the key that a note here is read in."""
        keys, downbeat = self.env.keys, self.passage.start
        if self.time < downbeat and downbeat in keys.read:
            return keys.read[downbeat]  # An upbeat is in the key that is written before it.
        return keys.at(self.time)

    def lose_track(self) -> None:
        """After an error the timing is in doubt, and complaints about it would be noise."""
        self.reliable = self.passage.reliable = False
