"""The notes of a sheet as text: the song's opening, its parts, and any range of a part's bars."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from smafc.decompile.layout import block
from smafc.score.sheet import Sheet, SheetPart, place
from smafc.score.time import Time
from smafc.source.diagnostics import Fault, Report
from smafc.source.library import table
from smafc.source.position import Position
from smafc.transcribe.conductor import Conductor
from smafc.transcribe.declarations import PIANO, channel_fields, hosts_of, part_names
from smafc.transcribe.lines import FIRST
from smafc.transcribe.loudness import LEVELS, UNMARKED, has_dynamics
from smafc.transcribe.metre import frames_of
from smafc.transcribe.part_text import PartText
from smafc.transcribe.pitches import DEFAULT_OCTAVE, drum_name
from smafc.transcribe.route import Route


class Notation:
    """Parts and bars are given by their indexes in the sheet."""

    def __init__(self, sheet: Sheet, order: Sequence[int], at: Position, report: Report) -> None:
        """`order` has the bars as they are played, with every repeat and further verse."""
        self.sheet, self.at, self.report = sheet, at, report
        route = Route(order, len(sheet.bars))
        self.frames = frames_of(sheet.bars, route)
        self.conductor = Conductor(sheet, self.frames, route)
        self.names = part_names(sheet.parts)
        self.hosts = hosts_of(sheet.parts)
        self.parts = []
        for index, part in enumerate(sheet.parts):
            self._check_range(part)
            self.parts.append(PartText(part, self.conductor, index == 0, partial(self._warn, part)))
            host = sheet.parts[self.hosts[index]]
            if not part.drums and (host.program or PIANO) != (part.program or PIANO):
                message = f'no channel is left for part "{part.name}"'
                report.warning(at, f'{message}, so it has the instrument of "{host.name}"')

    def _warn(self, part: SheetPart, bar: int, message: str) -> None:
        where = place(part, self.sheet.bars[bar])
        self.report.warning(self.at, f"{where}: {message}", once=message)

    def _check_range(self, part: SheetPart) -> None:
        for bar, written in zip(self.sheet.bars, part.bars, strict=True):
            heads = (head for notes in written.voices.values() for n in notes for head in n.heads)
            for head in heads:
                key = head.pitch.key + written.transpose
                if head.drum is None and not 0 <= key <= 127:
                    message = f"{place(part, bar)}: a note would be MIDI key {key}"
                    raise Fault(self.at, message, "keys run from 0 to 127")

    def opening(self) -> list[str]:
        """The tempo, time, key and pickup, for the top of the text."""
        return self.conductor.opening()

    def declarations(self) -> list[str]:
        """Of the parts, and of any drums that have no name."""
        lines = [f"drum {drum_name(key)} {key}" for key in self._nameless_drums()]
        is_marked = any(has_dynamics(part) for part in self.sheet.parts)
        for index, part in enumerate(self.sheet.parts):
            fields = channel_fields(self.sheet.parts, self.hosts, index)
            if self.parts[index].octave != DEFAULT_OCTAVE:
                fields.append(f"octave {self.parts[index].octave}")
            if self.conductor.has_accidentals and not part.drums:
                fields.append("accidentals key")
            if is_marked and not has_dynamics(part):  # The default would drown the others.
                fields.append(f"velocity {LEVELS[UNMARKED]}")
            head = f"part {self.names[index]}"
            lines += block(head, fields) or [f"{head} {{ }}"]
        return lines

    def _nameless_drums(self) -> list[int]:
        bars = (bar for part in self.sheet.parts if part.drums for bar in part.bars)
        notes = (note for bar in bars for voice in bar.voices.values() for note in voice)
        keys = {head.drum for note in notes for head in note.heads if head.drum is not None}
        return sorted(keys - set(table("drums")))

    def text(self, part: int, bars: range) -> list[str]:
        """The inside of its block in a section, which plays these bars once each time."""
        return self.parts[part].text(bars)

    def is_silent(self, part: int, bars: range) -> bool:
        """Whether the part has only rests there, and nothing to say."""
        return self.parts[part].is_silent(bars)

    def sing_only(self, part: int, bar: int, times: set[Time]) -> None:
        """Puts the bar's other notes under `sing off`."""
        for chord in self.parts[part].bars[bar].get(FIRST, []):
            chord.sings = chord.start in times or any(each.text for each in chord.syllables)

    def sung(self, part: int, bar: int, before: int | None) -> list[Time]:
        """The times of the notes that take a syllable.

        `before` is the bar that has just been played, since a tie may lead in from it.
        """
        return [
            chord.start
            for chord in self.parts[part].bars[bar].get(FIRST, [])
            if chord.sings
            and any(not (tone.continues or before in tone.continues_after) for tone in chord.tones)
        ]
