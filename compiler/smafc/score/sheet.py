"""Written music, as it stands on the page: nothing is played out, and notes keep their spelling.

A sheet is read from MusicXML, and `transcribe/` turns it into text. Times are exact, in the units
of `score/time.py`, and count from the start of their bar.
"""

from __future__ import annotations

from fractions import Fraction

from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple

SEMITONES_OF_LETTERS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}


class Pitch(NamedTuple):
    """A pitch as it is spelled. Middle C is `Pitch("c", 0, 4)`."""

    letter: str  # in lower case
    sharps: int  # from -2 to 2. Flats are negative.
    octave: int

    @property
    def key(self) -> int:
        return 12 * (self.octave + 1) + SEMITONES_OF_LETTERS[self.letter] + self.sharps


@record
class Head:
    """One pitch of a note or chord, or one drum."""

    pitch: Pitch  # as written: it sounds `PartBar.transpose` semitones away
    drum: int | None = None  # The General MIDI key that is struck, whatever the pitch.
    tie_start: bool = False  # as the file says, whether or not another note answers it
    tie_stop: bool = False


class Syllable(NamedTuple):
    """What one verse sings on one note."""

    verse: str  # the file's number for it, which is "1" if there is none
    text: str  # Elided syllables are joined by "‿". It is empty if this only goes on holding.
    hyphen: bool = False  # Its word goes on in the next syllable.
    extend: bool = False  # A line shows that it is held over the notes that follow.
    end_line: bool = False
    end_paragraph: bool = False
    name: str = ""  # such as "verse" or "chorus"


class Tuplet(NamedTuple):
    """`actual` notes in the time of `normal`. Nested tuplets are multiplied out."""

    actual: int
    normal: int


@record
class Note:
    """A note, a chord, or a rest. A cue note is a rest."""

    time: Time
    length: Time  # the time that it takes, tuplet and all; 0 for a grace note
    heads: list[Head] = field(default_factory=list)  # none for a rest
    staff: int = 1
    value: Time | None = None  # the length that its shape and dots show, if the file says
    tuplet: Tuplet | None = None
    tuplet_start: bool = False  # A bracket opens here.
    tuplet_stop: bool = False
    grace: bool = False  # It stands before the note that it leads to, and has that note's time.
    marks: list[str] = field(default_factory=list)  # the language's: "staccato", "tremolo 16"
    slur_starts: list[int] = field(default_factory=list)  # The numbers pair starts with stops.
    slur_stops: list[int] = field(default_factory=list)
    syllables: list[Syllable] = field(default_factory=list)

    @property
    def end(self) -> Time:
        return self.time + self.length


class Dynamic(NamedTuple):
    """A level of loudness. A sforzando is an accent on its note instead."""

    time: Time
    level: str  # "ppp" to "fff"
    staff: int = 1


class Hairpin(NamedTuple):
    """One end of a hairpin."""

    time: Time
    kind: str  # "crescendo", "diminuendo" or "stop"
    number: int = 1  # It pairs a start with its stop.
    staff: int = 1


class Pedal(NamedTuple):
    """A move of the sustain pedal. A change of pedal is two at one time."""

    time: Time
    down: bool


class Words(NamedTuple):
    """Text above or below the staff."""

    time: Time
    text: str


class Setting(NamedTuple):
    """A change of a part's sound on the way."""

    time: Time
    name: str  # "instrument" (1 to 128), "volume" or "pan" (0 to 127)
    value: int


class Degree(NamedTuple):
    """A change to a chord's kind."""

    action: str  # "add", "alter" or "subtract"
    number: int
    sharps: int


class Harmony(NamedTuple):
    """A chord symbol, as written: it sounds `PartBar.transpose` semitones away."""

    time: Time
    root: Pitch | None  # None for no chord. The octave means nothing.
    kind: str  # as MusicXML names it: "major", "half-diminished", "other", "none"
    bass: Pitch | None = None
    degrees: tuple[Degree, ...] = ()
    text: str = ""  # how the kind is printed, if the file says


class KeySignature(NamedTuple):
    """A key, as written."""

    time: Time
    sharps: int  # from -7 to 7
    minor: bool = False


@record
class PartBar:
    """What one part has in one bar. Every list is in order of time."""

    # By the file's name for the voice. A voice may have gaps, but its notes never overlap.
    voices: dict[str, list[Note]] = field(default_factory=dict)
    transpose: int = 0  # semitones from the written pitch to the sound, in force in this bar
    keys: list[KeySignature] = field(default_factory=list)  # where the file states one
    dynamics: list[Dynamic] = field(default_factory=list)
    hairpins: list[Hairpin] = field(default_factory=list)
    pedals: list[Pedal] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    harmonies: list[Harmony] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


@record
class SheetPart:
    """One player's music, on however many staves."""

    name: str  # as the score prints it, or else its id
    bars: list[PartBar] = field(default_factory=list)  # one for each of the sheet's
    program: int | None = None  # from 1 to 128
    channel: int | None = None  # from 1 to 16
    volume: int | None = None  # from 0 to 127
    pan: int | None = None  # likewise
    drums: bool = False  # Every head has a `drum`. In other parts none has.


class TempoMark(NamedTuple):
    """A tempo, in quarter notes a minute."""

    time: Time
    quarters: Fraction


@record
class Bar:
    """What all the parts share in one bar."""

    number: str  # as the score has it, for messages
    beats: int = 4  # The metre in force. 3+2/8 is 5/8.
    unit: int = 4
    length: Time = 0  # of the longest part's music, which may be short of the metre or overfull
    implicit: bool = False  # The score does not count it: a pickup, or the rest of a split bar.
    tempos: list[TempoMark] = field(default_factory=list)
    rehearsal: str = ""
    new_system: bool = False  # The page starts a new line with it.
    double_bar: bool = False  # It ends with a double or final bar line.
    # Signs at its start:
    repeat_start: bool = False
    ending_start: tuple[int, ...] = ()  # the passes that take the ending which opens here
    segno: str | None = None  # the sign's name, which a `dal_segno` may match
    coda: str | None = None  # The coda starts here. A `to_coda` may match the name.
    # Signs at its end:
    repeat_end: bool = False
    repeat_times: int | None = None  # how often the passage is played in all, if the file says
    repeat_after_jump: bool = False  # The repeat is taken after a D.C. or D.S. too.
    ending_stop: bool = False
    da_capo: bool = False
    dal_segno: str | None = None
    to_coda: str | None = None
    fine: bool = False


@record
class Sheet:
    """A whole score. It has at least one part and one bar."""

    bars: list[Bar] = field(default_factory=list)
    parts: list[SheetPart] = field(default_factory=list)
    credits: dict[str, list[str]] = field(default_factory=dict)  # by statement, such as "title"


def place(part: SheetPart, bar: Bar) -> str:
    """How a message says where something is."""
    return f'part "{part.name}", bar {bar.number}'
