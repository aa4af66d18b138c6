"""Writes some bars of one line: its notes, and the tuplets, slurs and statements among them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chords import Chord, Tone
from smafc.transcribe.conductor import Direction
from smafc.transcribe.flow import Group, Item
from smafc.transcribe.loudness import Loudness, Stretch
from smafc.transcribe.marks import brackets
from smafc.transcribe.nesting import LineBar, Nest, Step, nests_of, steps_of
from smafc.transcribe.pitches import drum_name, pitch_name


class Style(NamedTuple):
    """What the names and loudness of a line's notes depend on."""

    octave: int
    sharps_at: Callable[[int, Time], int]
    loudness: Loudness | None


def line_text(bars: list[LineBar], style: Style, goes_on: bool) -> list[Item]:
    """With `goes_on`, more notes follow in the same block."""
    steps = steps_of(bars)
    writer = _Writer(style)
    for step, (nest, next_nest) in zip(steps, pairwise([*nests_of(steps), []]), strict=True):
        writer.write(step, nest, next_nest)
    if goes_on and not writer.sings:
        writer.items.append("sing on")
    return writer.items


class _Outer(NamedTuple):
    """What a `}` returns to."""

    items: list[Item]
    loudness: Stretch | None
    sings: bool


class _Writer:
    """Keeps track of the settings that the text has made, since each ends with its block."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.items: list[Item] = []  # of the innermost open block
        self.nest: Nest = []
        self.outer: list[_Outer] = []
        self.sings = True
        self.value = ""
        self.loudness: Stretch | None = None
        self.directions: list[Direction] = []  # those of the bar that are still to come

    def write(self, step: Step, nest: Nest, next_nest: Nest) -> None:
        piece = step.piece
        if step.opens_bar:
            self.value, self.directions = "", list(step.bar.directions)
        while self.directions and self.directions[0].time <= piece.start:
            self.items.append(self.directions.pop(0).text)
        if piece.is_first and piece.chord and piece.chord.tones:
            self.items += self._velocity(step)
            if piece.chord.sings != self.sings:
                self.sings = piece.chord.sings
                self.items.append("sing on" if self.sings else "sing off")
        for head, number in nest[len(self.nest) :]:
            self._open(head, number)
        self.items.append(self._sound(step))
        while self.nest != next_nest[: len(self.nest)]:
            self._close()
        if step.closes_bar:
            self.items += [direction.text for direction in self.directions]
            if step.bar.frame.ends_on_bar_line:
                self.items.append("|")

    def _open(self, head: str, number: int) -> None:
        group = Group(head, [])
        self.items.append(group)
        self.nest.append((head, number))
        self.outer.append(_Outer(self.items, self.loudness, self.sings))
        self.items, self.value = group.items, ""

    def _close(self) -> None:
        self.nest.pop()
        self.items, self.loudness, self.sings = self.outer.pop()
        self.value = ""

    def _velocity(self, step: Step) -> list[str]:
        if not (loudness := self.style.loudness):
            return []
        statement = loudness.statement(step.bar.place, step.piece.start, self.loudness)
        self.loudness = loudness.at(step.bar.place, step.piece.start)
        return [statement] if statement else []

    def _sound(self, step: Step) -> str:
        piece = step.piece
        if piece.chord and piece.is_last and any(tone.tied_into for tone in piece.chord.tones):
            self.value = ""
            return self._by_playing(step)
        value = "" if piece.value == self.value else piece.value
        self.value = piece.value
        return self._note(step, value, None)

    def _by_playing(self, step: Step) -> str:
        """For a note that is tied into one ending, say, and not into the other."""
        playings: dict[str, list[str]] = {}
        for number, next_bar in enumerate(step.bar.exits, 1):
            text = self._note(step, step.piece.value, next_bar)
            playings.setdefault(text, []).append(str(number))
        blocks = [f"playing {' '.join(each)} {{ {text} }}" for text, each in playings.items()]
        return " ".join(blocks)

    def _note(self, step: Step, value: str, next_bar: int | None) -> str:
        piece, chord = step.piece, step.piece.chord
        if not chord:
            return f"r{value}"
        marks = brackets(chord, piece.is_first, piece.is_last)
        if not chord.tones:
            return f"r{value}{marks}"
        sharps = self.style.sharps_at(step.bar.place, piece.start)
        tied = [
            tone
            for tone in chord.tones
            if tone.tied or next_bar in tone.tied_into or not piece.is_last
        ]
        if len(tied) == len(chord.tones):
            text = f"{self._names(chord, sharps, [])}{value}{marks}~"
        else:
            text = f"{self._names(chord, sharps, tied)}{value}{marks}"
        if chord.graces and piece.is_first:
            graces = [
                self._names(grace, sharps, []) + brackets(grace, True, True)
                for grace in chord.graces
            ]
            return f"grace {{ {' '.join(graces)} }} {text}"
        return text

    def _names(self, chord: Chord, sharps: int, tied: list[Tone]) -> str:
        names = []
        for tone in sorted(chord.tones, key=lambda tone: tone.key):
            if tone.head.drum is None:
                name = pitch_name(tone.pitch, self.style.octave, sharps)
            else:
                name = drum_name(tone.key)
            names.append(f"{name}~" if tone in tied else name)
        return names[0] if len(names) == 1 else f"[{' '.join(names)}]"
