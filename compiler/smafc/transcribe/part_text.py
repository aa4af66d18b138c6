"""Writes a range of one part's bars, with `voices` where several lines sound together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from smafc.decompile.layout import bar_lines, braced
from smafc.score.sheet import SheetPart
from smafc.score.time import WHOLE, Time, distance, nearest
from smafc.transcribe.conductor import Conductor, Direction
from smafc.transcribe.declarations import setting_text
from smafc.transcribe.line_text import LineBar, Style, line_text
from smafc.transcribe.lines import FIRST, BarLines, Chord, Slot, Warn, lines_of
from smafc.transcribe.loudness import Loudness, has_dynamics
from smafc.transcribe.marks import lost_marks
from smafc.transcribe.pitches import best_octave
from smafc.transcribe.ties import join_ties

BARS_A_BLOCK = 4  # of a `voices` block, unless a slur runs on
MOST_BARS_A_BLOCK = 8
SIXTEENTH = WHOLE // 16


class PartText:
    """One part, made ready to be written."""

    def __init__(self, part: SheetPart, conductor: Conductor, conducts: bool, warn: Warn) -> None:
        """The part that `conducts` has the changes of tempo, time and key among its notes."""
        self.part, self.conductor, self.conducts = part, conductor, conducts
        self.frames = conductor.frames
        self.bars = lines_of(part, warn)
        self.fresh_starts = join_ties(self.bars, self.frames, conductor.route)
        by_staff: dict[int, list[Chord]] = {FIRST.staff: []}
        for index, lines in enumerate(self.bars):
            for slot, chords in lines.items():
                by_staff.setdefault(slot.staff, []).extend(chords)
                for chord in chords:
                    for each in [*chord.graces, chord]:
                        for mark in lost_marks(each):
                            warn(index, f'"{mark}" cannot stand on such a note, and is left out')
        self.styles = {staff: self._style(chords) for staff, chords in by_staff.items()}

    def _style(self, chords: list[Chord]) -> Style:
        loudness = None
        if has_dynamics(self.part):
            staves = Counter(chord.note.staff for chord in chords)
            staff = max(staves, key=staves.__getitem__, default=1)
            loudness = Loudness(self.part, self.frames, staff)
        pitches = [tone.pitch for chord in chords for tone in chord.tones]
        octave = best_octave([] if self.part.drums else pitches)
        return Style(octave, self.conductor.sharps_at, loudness)

    @property
    def octave(self) -> int:
        """The one that its declaration sets."""
        return self.styles[FIRST.staff].octave

    def is_silent(self, bars: range) -> bool:
        """Whether its text would be nothing but rests."""
        return not any(self.bars[index] or self._directions(index) for index in bars)

    def text(self, bars: range) -> list[str]:
        lines: list[str] = []
        for block in self._blocks(bars):
            slots = sorted({FIRST}.union(*(self.bars[index] for index in block)))
            directions = {index: self._directions(index) for index in block}
            if slots == [FIRST]:
                lines += self._line(block, FIRST, directions, goes_on=block.stop < bars.stop)
                continue
            lines.append("voices {")
            for slot in slots:
                lines += braced("{", self._line(block, slot, directions))
            lines.append("}")
        return lines

    def _line(
        self,
        block: range,
        slot: Slot,
        directions: dict[int, dict[Slot, list[Direction]]],
        goes_on: bool = False,
    ) -> list[str]:
        bars = [
            LineBar(
                index,
                self.frames[index],
                self.bars[index].get(slot, []),
                directions[index].get(slot, []),
                self.conductor.route.exits(index),
            )
            for index in block
        ]
        while slot != FIRST and not bars[-1].chords and len(bars) > 1:
            bars.pop()
        style = self.styles[slot.staff]
        text = line_text(bars, style, goes_on)
        if style.octave != self.octave:
            text[0] = [f"octave {style.octave}", *text[0]]
        return list(bar_lines(text))

    def _blocks(self, bars: range) -> Iterator[range]:
        """A few bars at a time, so that lines which sound together are read together."""
        start, has_voices = bars.start, False
        for index in bars:
            if index > start and self._starts_block(index, index - start, has_voices):
                yield range(start, index)
                start, has_voices = index, False
            has_voices |= not self._is_single(index)
        if bars:
            yield range(start, bars.stop)

    def _starts_block(self, index: int, size: int, has_voices: bool) -> bool:
        """`size` and `has_voices` describe the block so far."""
        is_single = self._is_single(index)
        if is_single and not has_voices:
            return False
        if index in self.fresh_starts:
            return True
        if self._is_slurred_into(index):
            return size >= MOST_BARS_A_BLOCK
        return size >= BARS_A_BLOCK or is_single or not has_voices

    def _is_single(self, index: int) -> bool:
        return self.bars[index].keys() <= {FIRST}

    def _is_slurred_into(self, index: int) -> bool:
        return bool(_slurs(self.bars[index - 1]) & _slurs(self.bars[index]))

    def _directions(self, index: int) -> dict[Slot, list[Direction]]:
        """Each goes to a line that has a note or rest at its time, or else to the first."""
        bar, lines, length = self.part.bars[index], self.bars[index], self.frames[index].length
        directions = self.conductor.changes(index) if self.conducts else []
        for setting in bar.settings:
            text = setting_text(setting.name, setting.value, self.part.drums)
            directions.append(Direction(setting.time, text))
        for pedal in bar.pedals:
            directions.append(Direction(pedal.time, "sustain on" if pedal.down else "sustain off"))
        if not directions:
            return {}
        edges: dict[Time, Slot] = {}
        for slot in sorted(lines, reverse=True):
            edges |= {chord.start: slot for chord in lines[slot]}
        edges |= {0: FIRST, length: FIRST}
        by_slot: dict[Slot, list[Direction]] = {}
        for time, text in sorted(directions, key=lambda direction: direction.time):
            # Notes are named in the key of their exact time. The rest were placed by eye.
            if not text.startswith("key "):
                time = _tidy_time(min(max(time, 0), length), list(edges))
            by_slot.setdefault(edges.get(time, FIRST), []).append(Direction(time, text))
        return {slot: sorted(each, key=lambda one: one.time) for slot, each in by_slot.items()}


def _tidy_time(time: Time, edges: list[Time]) -> Time:
    closest = min(edges, key=lambda edge: distance(edge, time))
    if distance(closest, time) <= SIXTEENTH:
        return closest
    return nearest(time, SIXTEENTH) * SIXTEENTH


def _slurs(lines: BarLines) -> set[int]:
    return {chord.slur for chords in lines.values() for chord in chords if chord.slur}
