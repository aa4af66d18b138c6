"""Writes a range of one part's bars, with `voices` where several lines sound together."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import mode

from smafc.decompile.layout import braced
from smafc.score.sheet import SheetPart
from smafc.score.time import WHOLE, Time, distance, nearest
from smafc.transcribe.chords import Chord
from smafc.transcribe.conductor import Conductor, Direction
from smafc.transcribe.declarations import setting_text
from smafc.transcribe.flow import flow
from smafc.transcribe.line_text import Style, line_text
from smafc.transcribe.lines import FIRST, BarLines, Slot, Warn, lines_of
from smafc.transcribe.loudness import Loudness, has_dynamics
from smafc.transcribe.marks import lost_marks
from smafc.transcribe.nesting import LineBar
from smafc.transcribe.pitches import DEFAULT_OCTAVE, best_octave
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
        self.octave = self._octave(by_staff[FIRST.staff], DEFAULT_OCTAVE)  # in its declaration
        self.loudness: dict[int, Loudness] = {}  # by staff
        if has_dynamics(part):
            for staff, chords in by_staff.items():
                printed_on = mode([chord.note.staff for chord in chords] or [1])
                self.loudness[staff] = Loudness(part, self.frames, printed_on)

    def _octave(self, chords: list[Chord], usual: int) -> int:
        if self.part.drums:
            return usual
        return best_octave([tone.pitch for chord in chords for tone in chord.tones], usual)

    def is_silent(self, bars: range) -> bool:
        """Whether its text would be nothing but rests."""
        return not any(self.bars[index] or self._directions(index) for index in bars)

    def text(self, bars: range) -> list[str]:
        lines: list[str] = []
        for block in self._blocks(bars):
            by_slot = self._line_bars(block)
            if len(by_slot) == 1:
                lines += self._line(by_slot[FIRST], FIRST, self.octave, block.stop < bars.stop)
                continue
            lines.append("voices {")
            for slot, line in by_slot.items():
                octave = self._octave([chord for bar in line for chord in bar.chords], self.octave)
                lines += braced("{", self._line(line, slot, octave, goes_on=False))
            lines.append("}")
        return lines

    def _line_bars(self, block: range) -> dict[Slot, list[LineBar]]:
        """Only the first line goes on to the end with rests."""
        slots = sorted({FIRST}.union(*(self.bars[index] for index in block)))
        by_slot: dict[Slot, list[LineBar]] = {slot: [] for slot in slots}
        for index in block:
            frame, exits = self.frames[index], self.conductor.route.exits(index)
            directions = self._directions(index)
            for slot, line in by_slot.items():
                chords = self.bars[index].get(slot, [])
                line.append(LineBar(index, frame, chords, directions.get(slot, []), exits))
        for slot, line in by_slot.items():
            while slot != FIRST and not line[-1].chords:
                line.pop()
        return by_slot

    def _line(self, bars: list[LineBar], slot: Slot, octave: int, goes_on: bool) -> list[str]:
        style = Style(octave, self.conductor.sharps_at, self.loudness.get(slot.staff))
        items = line_text(bars, style, goes_on)
        if octave != self.octave:
            items.insert(0, f"octave {octave}")
        return flow(items)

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
