"""The whole score."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from smafc.score.info import Credits, MidiOptions, SmafOptions
from smafc.score.lyrics import Line, Underlay
from smafc.score.marks import Mark
from smafc.score.parts import Note, Part
from smafc.score.record import field, record
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import Bars, Meter, Tempo, TempoMap, Time
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

if TYPE_CHECKING:
    from smafc.score.graphics import Screen

new_screen = lazy("smafc.score.graphics:Screen")  # Most songs have none, and start sooner without.

M = TypeVar("M")


class Section(NamedTuple):
    """One playing of a named section."""

    name: str
    time: Time
    end: Time
    upbeat: Time = 0  # how long before `time` its first part begins


@record
class Score:
    """A song in exact musical time, for no target in particular.

    Timed lists are in order of time, and the first tempo and metre stand at time 0.
    """

    at: Position
    converted: bool = False  # It was read from a file of another format, and not from a source.
    transcribed: bool = False  # Its source was made from a sheet, and nobody has seen that text.
    length: Time = 0
    pickup: Time = 0
    parts: list[Part] = field(default_factory=list)
    tempos: list[Tempo] = field(default_factory=list)
    meters: list[Meter] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    underlays: list[Underlay] = field(default_factory=list)  # as the source has them
    credits: Credits = field(default_factory=dict)
    languages: dict[str, Credits] = field(default_factory=dict)  # by character set
    voices: list[Voice] = field(default_factory=list)  # of an imported file, played or not
    samples: list[Sample] = field(default_factory=list)  # likewise
    kept_voices: list[Voice] = field(default_factory=list)  # stored even if nothing plays them
    kept_drums: dict[tuple[int, int], Drum] = field(default_factory=dict)  # by kit and key
    midi: MidiOptions = field(default_factory=MidiOptions)
    smaf: SmafOptions = field(default_factory=SmafOptions)

    @cached_property
    def screen(self) -> Screen:
        screen: Screen = new_screen()
        return screen

    @property
    def may_be_adapted(self) -> bool:
        """It has no source to correct, so a target changes what it would otherwise refuse."""
        return self.converted or self.transcribed

    @property
    def shows_something(self) -> bool:
        return "screen" in vars(self) and bool(self.screen.items)

    @property
    def native_credits(self) -> Credits:
        """In their own script, where XF has them in ASCII too."""
        found = dict(self.credits)
        for credits in self.languages.values():
            for role, names in credits.items():
                if all(name.text.isascii() for name in found.get(role, [])):
                    found[role] = names
        return found

    @cached_property
    def tempo_map(self) -> TempoMap:
        return TempoMap(self.tempos)

    @cached_property
    def bars(self) -> Bars:
        return Bars(self.meters, self.pickup)

    def forget_maps(self) -> None:
        """Call this after changing the tempos or the metres."""
        for name in ("tempo_map", "bars"):
            self.__dict__.pop(name, None)

    def sample_hits(self) -> list[Note]:
        """The notes that start a sample, in order of time."""
        notes = (note for part in self.parts for note in part.notes)
        hits = (note for note in notes if isinstance(note.sound, Sample))
        return sorted(hits, key=lambda hit: hit.time)

    def marks_of(self, kind: type[M]) -> list[M]:
        return [mark for mark in self.marks if isinstance(mark, kind)]
