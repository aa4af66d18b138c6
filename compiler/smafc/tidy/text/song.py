"""A whole score as tidy text."""

from __future__ import annotations

from fractions import Fraction
from itertools import count

from smafc.decompile.layout import braced, fill_lines
from smafc.decompile.precision import Precision
from smafc.decompile.screen import screen_lines
from smafc.decompile.song import Notated, declaration_of, heading_lines, sort_marks
from smafc.decompile.statements import StatedMark, chart_bars, mark_text, tempo_text
from smafc.score.limits import PORT_CHANNELS
from smafc.score.marks import PRACTICE_NAMES, Chord, Guide, Key, Phrase, Rehearsal, without_repeats
from smafc.score.parts import DRUM_CHANNEL, Part
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bar, Time
from smafc.source.diagnostics import Report
from smafc.source.quoting import quote
from smafc.tidy.text import form
from smafc.tidy.text.controls import Statement
from smafc.tidy.text.drum_voices import parted
from smafc.tidy.text.items import Item, Measure, Word
from smafc.tidy.text.key_changes import to_home_key
from smafc.tidy.text.levels import Levels
from smafc.tidy.text.measures import Engraver
from smafc.tidy.text.players import Player, players_of
from smafc.tidy.text.playings import CHART, Cell, by_bar, cut, sections_of
from smafc.tidy.text.printing import Printer
from smafc.tidy.text.sections import Book, changes
from smafc.tidy.text.short_names import short_drum_names, shorten_part_names, shorten_voice_names
from smafc.tidy.text.sounds import let_samples_ring, sample_lines, voice_lines
from smafc.tidy.text.strikes import SIXTEENTH

ANY_GRID = 16  # It tells `Precision` that the text need not be exact.
WORTH_OF_VERSES = 1.1  # Verses that the file does not mark may make the text this much longer.


def notate(score: Score, stem: str, report: Report, chart_end: Time = 0) -> Notated:
    """The names of the side files start with `stem`. The chart reaches at least `chart_end`."""
    files: dict[str, bytes] = {}

    def store(name: str, data: bytes) -> str:
        files[f"{stem}.{name}"] = data
        return quote(f"{stem}.{name}")

    shorten_voice_names(score)
    shorten_part_names(score)
    precision, drums = Precision(score, ANY_GRID), short_drum_names(score)
    marks, practice = sort_marks(score.marks)
    for name in sorted({PRACTICE_NAMES[type(m)] for m in practice if not isinstance(m, Guide)}):
        what = f"{name} of single parts" if name == PRACTICE_NAMES[Phrase] else name
        report.warning(score.at, f"left out: {what}, which an import without --tidy keeps")
    keys = without_repeats(score.marks_of(Key))
    if not any(key.sharps or key.minor for key in keys):
        keys = []  # C major goes without saying.
    marks = [mark for mark in marks if not isinstance(mark, Key) or mark in keys]
    top = heading_lines(score, precision, store)
    top += (mark_text(m) for m in marks if not m.time and not isinstance(m, Rehearsal))
    if any(key.sharps for key in keys):
        top.append("accidentals key")
    sounds = [*voice_lines(score, store), *drums.lines, *sample_lines(score, store)]
    later = [mark for mark in marks if mark.time or isinstance(mark, Rehearsal)]
    music = _Writer(score, later, Engraver(score, precision, drums), chart_end).best()
    groups = [top, sounds, *music, list(screen_lines(score.screen, store))]
    return Notated("\n\n".join("\n".join(lines) for lines in groups if lines) + "\n", files)


def _length(groups: list[list[str]]) -> int:
    return sum(len(line.replace(" ", "")) for lines in groups for line in lines)


class _Writer:
    """Writes the music, in whichever form is asked for."""

    def __init__(
        self, score: Score, marks: list[StatedMark], pen: Engraver, chart_end: Time
    ) -> None:
        self.score, self.marks, self.pen = score, marks, pen
        self.players = players_of(score)
        ends = [strike.time + 1 for player in self.players for strike in player.strikes]
        ends += (s.end - SIXTEENTH for player in self.players for s in player.strikes)
        self.bars = list(score.bars.between(0, max(1, score.length - SIXTEENTH, *ends)))
        let_samples_ring([strike for player in self.players for strike in player.strikes], score)
        for player in self.players:
            if player.part.drums and not player.lines:
                player.voices[:1] = parted(player.voices[0], self.bars)
            for voice in filter(None, player.voices):
                voice[-1].cut(self.bars[-1].end)
        self.chart_end = max(chart_end, score.length)
        self.chart = self.chart_cells()
        self.transpositions: dict[Time, int] = {}  # by the start of a section

    def chart_cells(self) -> list[Cell]:
        chords = self.score.marks_of(Chord)
        chart = chart_bars(chords, self.pen.precision, self.chart_end) if chords else ()
        return [Cell(Measure(tuple(map(Word, words[:-1])))) for words in chart]

    def find_transpositions(self, starts: list[int]) -> None:
        edges = [*(self.bars[first].start for first in starts), self.bars[-1].end]
        self.transpositions = to_home_key(self.score, self.players, edges)
        if self.transpositions:
            keys = without_repeats(self.score.marks_of(Key))
            self.marks = [mark for mark in self.marks if not isinstance(mark, Key) or mark in keys]
            self.pen = Engraver(self.score, self.pen.precision, self.pen.drum_names)
            self.chart = self.chart_cells()

    def best(self) -> list[list[str]]:
        """In the sections that the file marks, or else in those found, if they are worth it."""
        players, bars = self.players, self.bars
        marked = form.usable(form.marked_starts(self.score, bars), players, bars)
        if len(marked) > 1:
            starts = form.usable(form.with_unmarked_starts(marked, players, bars), players, bars)
            self.find_transpositions(starts)
            return self.write(starts)
        intro = form.sung_start(players, bars)
        plain = self.write(form.usable(intro, players, bars))
        found = form.usable(form.repeated_starts(players, bars) or intro, players, bars)
        if found == form.usable(intro, players, bars):
            return plain
        formed = self.write(found)
        worth = WORTH_OF_VERSES if self.score.lines else 1
        return formed if _length(formed) <= worth * _length(plain) else plain

    def write(self, starts: list[int]) -> list[list[str]]:
        playings = cut(self.players, self.bars, starts, self.pen)
        in_sections, marks = len(playings) > 1, list(self.marks)
        chart = self.chart + [Cell(Measure((Word("."),)))] * len(self.bars)
        for first, playing in zip(starts, playings, strict=True):
            playing.semitones = self.transpositions.get(playing.time, 0)
            if self.chart:
                playing.lanes[CHART] = chart[first : first + len(playing.bars)]
            own = [m for m in marks if isinstance(m, Rehearsal) and m.time == playing.time]
            if own:
                playing.mark = mark_text(own[0])
                marks.remove(own[0])
        book = Book(sections_of(playings))
        heads = {p.part.name: self.declaration(p, book.usual[p.part.name]) for p in self.players}
        conductor = self.conductor(marks)
        if in_sections:
            parts = [
                line for name, head in heads.items() for line in braced(f"part {name} {{", head)
            ]
            return [parts, conductor, book.pattern_lines(), *book.section_lines(list(heads))]
        whole = [
            [f"part {name} {{", *head, *book.music(0, name), "}"] for name, head in heads.items()
        ]
        mark = [playings[0].mark] if playings[0].mark else []
        return [mark, conductor, book.pattern_lines(), *whole, book.chart(0), book.lyrics(0)]

    def declaration(self, player: Player, levels: Levels) -> list[str]:
        part = player.part
        words = declaration_of(part, self.score, ANY_GRID)
        if len({(note.time, note.key) for note in part.notes}) < len(part.notes):
            words.append("overlap")  # or the doubled notes would be one
        if part.name in _on_usual_channels(self.score.parts):
            words = [word for word in words if not word.startswith("channel ")]
        words += (statement.text for statement in player.statements if not statement.time)
        if player.swings:
            words.append("swing 2:1")
        if part.lag:
            share = Fraction(part.lag, WHOLE)
            words.append(f"shift {share.numerator:+}/{share.denominator}")
        return list(fill_lines(words + changes(Levels(), levels)))

    def conductor(self, marks: list[StatedMark]) -> list[str]:
        """A silent part with all that comes too late for the heading."""
        score = self.score
        timed = [(t.time, tempo_text(t.microseconds)) for t in without_repeats(score.tempos)[1:]]
        timed += (
            (m.time, f"time {m.beats}/{m.unit}") for m in score.meters[1:] if self.is_new(m.time)
        )
        timed += ((mark.time, mark_text(mark)) for mark in marks)
        if not timed and self.players:
            return []
        said = [self.placed(time, text) for time, text in sorted(timed, key=lambda pair: pair[0])]
        items: list[Item] = [
            self.pen.measure(bar, [], own, Levels(), False)
            for bar, own in zip(self.bars, by_bar(said, self.bars), strict=True)
            if not self.players or bar.start <= said[-1].time
        ]
        taken = {player.part.name for player in self.players}
        name = next(n for n in ("conductor" + "_" * i for i in count()) if n not in taken)
        return [f"part {name} {{", "silent", *Printer({}).lines(items), "}"]

    def is_new(self, time: Time) -> bool:
        """Whether the metre that starts here changes anything."""
        before, after = self.score.bars.at(time - 1), self.score.bars.at(time)
        same = (before.meter.beats, before.meter.unit) == (after.meter.beats, after.meter.unit)
        return not same or before.end - before.start != before.meter.bar_length

    def placed(self, time: Time, text: str) -> Statement:
        """On a sixteenth of the last bar at the latest, and shifted from there."""
        latest = min(time, self.bars[-1].end - 1)
        bar: Bar = self.score.bars.at(latest)
        written = latest - (latest - bar.start) % SIXTEENTH
        return Statement(written, text, time - written)


def _on_usual_channels(parts: list[Part]) -> set[str]:
    """The parts that get their channels without asking: each takes the lowest that is free."""
    sounding = [part for part in parts if not part.silent]
    channels = [part.channel for part in sounding]
    first_drums = next((part for part in sounding if part.drums), None)
    first_gap = next(c for c in count() if c != DRUM_CHANNEL and c not in channels)
    first_gap = min(first_gap, PORT_CHANNELS)  # A second port is always asked for by name.
    usual, last = set(), -1
    for part in sounding:
        alone = channels.count(part.channel) == 1 and part.channel != DRUM_CHANNEL
        may_take_ten = part.drums and (part is first_drums or DRUM_CHANNEL not in channels)
        if alone and not may_take_ten and last < part.channel < first_gap:
            usual.add(part.name)
            last = part.channel
    return usual
