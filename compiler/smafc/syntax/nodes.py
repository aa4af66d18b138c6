"""The typed syntax tree: a class for each kind of statement, with a field for each of its words.

A value is still the word that was written, so that whoever checks it can point at it. Notes, rests,
ties and bar checks, which are most of a song, stay bare tokens.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from smafc.score.record import record
from smafc.source.position import Position
from smafc.syntax.tree import Token


@record
class Statement:
    """What every statement has: its first word, which is a keyword or an opening bracket."""

    head: Token

    @property
    def at(self) -> Position:
        return self.head.at

    @property
    def keyword(self) -> str:
        return self.head.text.lower()

    def operands(self) -> Iterator[Token]:
        """The single values that were written after the keyword, for messages."""
        for value in vars(self).values():
            if isinstance(value, Ramp):
                yield value.target
            elif isinstance(value, Token) and value is not self.head:
                yield value


@record
class Group(Statement):
    """A statement that holds others in brackets."""

    body: Sequence[Node]
    close: Token | None  # None where the brackets are optional, and left out


@record
class Definition(Group):
    """A statement that gives something a name."""

    name: Token


@record
class Placed:
    """Something followed by round brackets: c8(+5t)."""

    node: Token | Statement
    exact: Token

    @property
    def at(self) -> Position:
        return self.node.at


Node = Token | Statement | Placed


# Pieces of statements


@record
class Duration:
    """2 bars, or 400ms. `unit` is the unit when that is a word of its own."""

    number: Token
    unit: Token | None = None


@record
class Ramp:
    """to 90 over 2 bars"""

    target: Token
    over: Duration


@record
class Coordinates:
    """at 10, top"""

    x: Token
    y: Token


@record
class Spelling:
    """reading "..." or ascii "...", after a name in a credit."""

    keyword: Token
    text: Token


@record
class CreditName:
    """One name in a credit, and the other ways to write it."""

    text: Token
    spellings: list[Spelling]


@record
class Fields(Group):
    """{ attack 15 }, as the value of a field in another block."""


# About the song


@record
class SongTranspose(Statement):
    """`transpose 2`, at the top level."""

    semitones: Token


@record
class Credit(Statement):
    """`title "Ode to Joy"`, `composer "..."` and the like. The keyword is the role."""

    names: list[CreditName]


@record
class Language(Group):
    """`language JP { title "..." }`"""

    body: Sequence[Credit]
    charset: Token


@record
class Charset(Statement):
    """`charset L1`"""

    name: Token


@record
class Resolution(Statement):
    """`resolution 480`"""

    ticks: Token


@record
class Reset(Statement):
    """`reset xg`"""

    kind: Token


@record
class Xf(Group):
    """`xf { country JP }`"""


@record
class Smaf(Group):
    """`smaf { time_base 4ms }`"""


# Structure


@record
class Part(Definition):
    """`part bell { ... }`"""


@record
class Pattern(Definition):
    """`pattern riff { ... }`"""


@record
class Drum(Definition):
    """`drum zap 27 { voice laser }`"""

    key: Token


@record
class Voice(Definition):
    """`voice laser { operator { ... } }`: an FM voice."""


@record
class Sample(Definition):
    """`sample bark "dog.wav" { rate 8k }`"""

    path: Token


@record
class Section(Definition):
    """`section verse { ... }`"""

    body: Sequence[Statement]


@record
class PartBlock(Group):
    """`bell { ... }`, in a section. Its head is the part's name."""


@record
class Arrange(Group):
    """`arrange { verse repeat 2 { chorus } }`"""


@record
class Chart(Group):
    """`chords { C Am | F G7 }`"""


@record
class ChartRepeat(Group):
    """`repeat 2 { C Am }`, in a chart."""

    count: Token


@record
class Lyrics(Group):
    """`lyrics melody { "Twin-kle" }`"""

    body: Sequence[Token]
    part: Token


# For the whole song, from where they stand


@record
class Pickup(Statement):
    """`pickup 4`"""

    length: Token


@record
class Tempo(Statement):
    """`tempo 120 to 90 over 2 bars`"""

    bpm: Token
    ramp: Ramp | None


@record
class TimeSignature(Statement):
    """`time 3/4`"""

    signature: Token


@record
class Key(Statement):
    """`key F# minor`"""

    tonic: Token
    mode: Token


@record
class Mark(Statement):
    """`mark A'`"""

    name: Token


@record
class Label(Statement):
    """`marker "..."`, `cue "..."` or `text "..."`"""

    text: Token


@record
class Point(Statement):
    """`start` or `stop`"""


# The screen


@record
class Screen(Group):
    """`screen 120x160 { backdrop navy }`"""

    size: Token


@record
class Karaoke(Group):
    """`karaoke on`, or `karaoke { rows 3 }`"""

    switch: Token | None = None


@record
class Picture(Definition):
    """`image cake "cake.png" { fit }`, or the same with bitmap."""

    path: Token


@record
class Glyph(Group):
    """`glyph "♥" "heart.png" { size 12 }`"""

    character: Token
    path: Token


@record
class Style(Definition):
    """`style loud { color red }`"""


@record
class Show(Group):
    """`show text "Hello" at 10, 20 after 1s for 2 bars { ... }`"""

    kind: Token
    subject: Token
    more_lines: list[Token]
    place: Coordinates | None
    delay: Duration | None
    duration: Duration | None


@record
class Backdrop(Statement):
    """`backdrop navy after 1s`"""

    color: Token
    delay: Duration | None


@record
class Origin(Statement):
    """`origin 100x80 at 10, 20 after 1s plane 2`"""

    frame: Token
    place: Coordinates | None
    delay: Duration | None
    plane: Token | None


@record
class Event(Statement):
    """`event 3 after 1s`"""

    number: Token
    delay: Duration | None


# Music


@record
class Chord(Group):
    """`[c e g]4`. The length is part of the closing word."""

    close: Token


@record
class Block(Group):
    """`{ ... }` among notes."""


@record
class Tuplet(Group):
    """`tuplet 3:2 { ... }`"""

    ratio: Token


@record
class Repeat(Group):
    """`repeat 2 { ... }`"""

    count: Token


@record
class Counted(Group):
    """`c8*4`. The body is the note, chord or rest, and its tie if that comes before the count."""

    count: Token


@record
class Ending(Group):
    """`ending 1 2 { ... }`"""

    numbers: list[Token]


@record
class Transpose(Group):
    """`transpose -2 { ... }`"""

    semitones: Token


@record
class Upbeat(Group):
    """`upbeat { ... }`"""


@record
class OnPlayings(Group):
    """`playing 1 3 { ... }`, among notes or in a chart."""

    numbers: list[Token]


@record
class Voices(Group):
    """`voices { { ... } { ... } }`"""

    body: Sequence[Block]


@record
class Articulation(Group):
    """`staccato { ... }`, `accent { ... }` and the like. The keyword is the mark."""


@record
class Slur(Group):
    """`slur { ... }`"""


@record
class Grace(Group):
    """`grace { ... }`"""


@record
class Play(Statement):
    """`play riff`"""

    pattern: Token


@record
class Follow(Statement):
    """`follow waltz`"""

    style: Token


@record
class Grid(Group):
    """`grid 16 { kick "x...x..." }`"""

    body: Sequence[Token]
    step: Token


# How the following notes are played


@record
class Sweep(Group):
    """`sweep { 440Hz to 880Hz over 200ms }`"""

    body: Sequence[Token]


@record
class Octave(Statement):
    """`octave 5`"""

    number: Token


@record
class Accidentals(Statement):
    """`accidentals key`, or `accidentals written`"""

    mode: Token


@record
class Velocity(Statement):
    """`velocity 90`, `velocity mf`, or `velocity p to f over 2 bars`"""

    level: Token
    ramp: Ramp | None = None


@record
class Gate(Statement):
    """`gate 80`"""

    amount: Token


@record
class Swing(Statement):
    """`swing 2:1 on 16`"""

    amount: Token
    note_value: Token | None


@record
class Shift(Statement):
    """`shift +10t`"""

    amount: Token


@record
class Hand(Statement):
    """`hand left`"""

    side: Token


@record
class Sing(Statement):
    """`sing off`"""

    switch: Token


# A channel's state


@record
class Instrument(Statement):
    """`instrument flute`"""

    name: Token


@record
class Bank(Statement):
    """`bank 0 8`"""

    coarse: Token
    fine: Token | None = None


@record
class Controller(Statement):
    """`volume 100 to 40 over 2 bars`, and the other controllers that have a keyword."""

    value: Token
    ramp: Ramp | None


@record
class Control(Statement):
    """`control 74 64 to 0 over 2 bars`"""

    number: Token
    value: Token
    ramp: Ramp | None


@record
class Sustain(Statement):
    """`sustain on`"""

    switch: Token


@record
class BendRange(Statement):
    """`bend_range 12`"""

    semitones: Token


@record
class Parameter(Statement):
    """`rpn 0 1 64 0`, or the same with nrpn."""

    number: Token
    number_fine: Token
    data: Token
    data_fine: Token | None = None


@record
class KeyPressure(Statement):
    """`key_pressure c 64`"""

    key: Token
    pressure: Token


@record
class Sysex(Statement):
    """`sysex "43 10 4C"`"""

    data: Token


@record
class PartOption(Statement):
    """`drums`, `channel 3` and the like, in a part's declaration."""

    value: Token | None = None


# Marks for learners


@record
class Phrase(Statement):
    """`phrase 8 in_part`"""

    level: Token | None = None
    in_part: bool = False


@record
class Finger(Statement):
    """`finger 1 3 5 upstroke`"""

    fingers: list[Token]
    manner: Token | None


@record
class Fretboard(Statement):
    """`fretboard guitar tuning "D2 A2 D3 G3 B3 E4" capo 2`"""

    kind: Token
    tuning: Token | None
    capo: Token | None


@record
class Voicing(Statement):
    """`voicing "x32010" fingers "x32010"`"""

    frets: Token
    fingers: Token | None


ScreenStatement = Show | Backdrop | Origin | Event
