"""A sheet's chord symbols as the lines of `chords { }`."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from math import lcm

from smafc.decompile.layout import BarText, bar_lines
from smafc.names import chord_text, root_name
from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.score.sheet import Harmony, PartBar, Pitch, Sheet, SheetPart, place
from smafc.score.time import QUARTER, WHOLE, Time, divide, nearest
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.transcribe.chord_kinds import chord_type
from smafc.transcribe.metre import Frame
from smafc.transform.transpose import fifths_for, moved_chord

FINEST = (WHOLE // 32, WHOLE // 24)  # Between these steps, a chord must stand on a note.
SIXTEENTH = WHOLE // 16


class Chart:
    """The chords of all the parts, bar by bar. Of two at one time, the upper part's counts."""

    def __init__(self, sheet: Sheet, frames: list[Frame], at: Position, report: Report) -> None:
        """`frames` are the notation's, and `at` stands for the whole file."""
        self._sheet, self._at, self._report = sheet, at, report
        self._frames = frames
        self._lengths = [frame.length for frame in frames]
        self._names: list[dict[Time, str]] = [{} for _ in sheet.bars]  # by their time in the bar
        for part in sheet.parts:
            self._add_part(part)

    def lines(self, bars: range) -> list[str]:
        """The inside of a chart for these bars. There are none if the sheet has no chords.

        A bar without a chord is a dot, so that a part which follows the chart plays on.
        """
        if not any(self._names):
            return []
        return list(bar_lines([self._bar_text(pieces) for pieces in self._joined(bars)]))

    def _joined(self, bars: range) -> Iterator[list[int]]:
        """The two halves of a bar that the score splits are one bar of the chart."""
        pieces: list[int] = []
        for index in bars:
            pieces.append(index)
            if self._frames[index].ends_on_bar_line or index == bars[-1]:
                yield pieces
                pieces = []

    def _bar_text(self, pieces: list[int]) -> BarText:
        """As few equal shares as put each chord in its place.

        A chart shares out the time up to the next bar line, even where the music stops short of it.
        """
        first = self._frames[pieces[0]]
        length = first.signature.length - first.offset
        names = {
            self._frames[index].offset - first.offset + time: name
            for index in pieces
            for time, name in self._names[index].items()
        }
        shares = lcm(*(Fraction(time, length).denominator for time in names))
        times = (divide(length * share, shares) for share in range(shares))
        return [*(names.get(time, ".") for time in times), "|"]

    def _add_part(self, part: SheetPart) -> None:
        sharps = 0
        for index, (bar, own) in enumerate(zip(self._sheet.bars, part.bars, strict=True)):
            if own.keys:
                sharps = own.keys[-1].sharps
            fifths, where = fifths_for(sharps, own.transpose), place(part, bar)
            beat = min(divide(WHOLE, bar.unit), QUARTER)
            for harmony in _spread(own, self._lengths[index], beat):
                self._put(self._name(harmony, fifths, where), index, harmony.time, where)

    def _name(self, harmony: Harmony, fifths: int, where: str) -> str:
        """As it sounds, which for a transposing instrument is so many fifths from the page."""
        if harmony.root is None:
            return chord_text(Chord(0, Root("C", 0), NO_CHORD, None, self._at))
        number, is_exact = chord_type(harmony.kind, harmony.degrees, harmony.text)
        bass = _root(harmony.bass) if harmony.bass else None
        chord = Chord(0, _root(harmony.root), number, bass, self._at)
        name = chord_text(moved_chord(chord, fifths))
        if not is_exact:
            kind = _described(harmony)
            message = (
                f"{where}: XF and SMAF have no chord like {root_name(chord.root)} {kind},"
                f" so it becomes {name}"
            )
            self._report.warning(self._at, message, once=f"chord kind {kind}")
        return name

    def _put(self, name: str, index: int, time: Time, where: str) -> None:
        """An offset may have taken the chord into another bar."""
        while time < 0 and index > 0:
            index -= 1
            time += self._lengths[index]
        time = max(time, 0)
        while index < len(self._lengths) and time >= self._lengths[index]:
            time -= self._lengths[index]
            index += 1
        if index == len(self._lengths):
            message = f"{where}: the chord {name} comes after the last bar, and is left out"
            self._report.warning(self._at, message)
        elif (kept := self._names[index].setdefault(time, name)) != name:
            message = f"{where}: the chord {name} is left out, since {kept} stands at the same time"
            self._report.warning(self._at, message, once="two chords at once")


def _root(pitch: Pitch) -> Root:
    return Root(pitch.letter.upper(), pitch.sharps)


def _described(harmony: Harmony) -> str:
    words = [harmony.text if harmony.kind in ("", "other") and harmony.text else harmony.kind]
    for action, number, sharps in harmony.degrees:
        words.append(f"{action} {'#' * sharps}{'b' * -sharps}{number}")
    return ", ".join(words)


def _spread(bar: PartBar, length: Time, beat: Time) -> Iterator[Harmony]:
    """Several chords that stand before one note change while it sounds."""
    if not bar.harmonies:
        return
    onsets = {note.time for voice in bar.voices.values() for note in voice}
    placed = [each._replace(time=_on_a_step(each.time, onsets)) for each in bar.harmonies]
    edges = {length, *onsets, *(harmony.time for harmony in placed)}
    for time, group in groupby(placed, key=lambda harmony: harmony.time):
        stacked = [harmony for harmony, _ in groupby(group)]  # Each staff may state the same chord.
        span = min((edge - time for edge in edges if edge > time), default=beat)
        beats, rest = divmod(span, beat)
        for number, harmony in enumerate(stacked):
            delay = divide(span * number, len(stacked))
            if not rest and beats >= len(stacked):
                delay = nearest(delay, beat) * beat
            yield harmony._replace(time=time + delay)


def _on_a_step(time: Time, onsets: set[Time]) -> Time:
    """An offset that falls on no note value only says where the symbol was drawn."""
    if time in onsets or any(time % step == 0 for step in FINEST):
        return time
    return nearest(time, SIXTEENTH) * SIXTEENTH
