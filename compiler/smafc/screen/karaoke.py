"""The karaoke screen: lyrics to display objects."""

from __future__ import annotations

from collections.abc import Sequence

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    STANDARD,
    Coordinate,
    Display,
    Effect,
    Karaoke,
    Parameters,
    Screen,
    Size,
    WipeLetters,
    Words,
)
from smafc.score.info import Text, credit_text
from smafc.score.lyrics import UNSUNG, Line, Syllable
from smafc.score.song import Score
from smafc.score.time import Time, divide
from smafc.screen.geometry import Lettering
from smafc.screen.karaoke_bands import Heights, SetLine, bands_for, lines_to_show, shared_band
from smafc.screen.karaoke_cells import Letter, text_of
from smafc.screen.karaoke_count_in import PLANE, count_in, entry_times
from smafc.screen.karaoke_cues import SHORTEST_MS, Cue, schedule
from smafc.screen.karaoke_rows import LineBreaker, Row
from smafc.screen.palette import palette_of
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.position import Position

ON_DARK = {
    "": 0xFF,
    "male": 0x97,
    "female": 0xF3,
    "chorus": 0x9E,
    "solo": 0xDB,
    "mixed": 0xF1,
    "spoken": 0xB6,
    "message": 0x7F,
    "wipe": 0xFC,
}
ON_LIGHT = {
    "": 0x00,
    "male": 0x03,
    "female": 0xA2,
    "chorus": 0x10,
    "solo": 0x25,
    "mixed": 0x8C,
    "spoken": 0x6D,
    "message": 0x0E,
    "wipe": 0xE0,
}
PHONE_SIZES = (24, 20, 16, 14, 12)  # the fonts that real files use
LETTERS_ACROSS = 10  # wide ones, on the screen's shorter side
GAP = 2  # pixels between rows, at the least
TITLE_MS = 5000


def phone_sizes(screen: Size) -> list[int]:
    """Those that suit a screen, the best first."""
    largest = max(min(screen) // LETTERS_ACROSS, min(PHONE_SIZES))
    return [size for size in PHONE_SIZES if size <= largest]


def karaoke_screen(
    options: Karaoke, font: Lettering, score: Score, report: Report, sizes: Sequence[int] = ()
) -> list[Display]:
    """In the song's own size of letters, or else in the first of `sizes` that leaves room."""
    if options.size:
        sizes = [options.size]
    sizes = sizes or phone_sizes(score.screen.size)
    for size in sizes:
        complaints = Report()
        with complaints.catching():
            layout = _Layout(options, size, font, score)
            displays = layout.displays(layout.cues_in_bands(complaints))
        if not complaints.diagnostics:
            return displays
    layout = _Layout(options, sizes[-1], font, score)
    return layout.displays(layout.crowded_cues(report))


def _ruby_size(options: Karaoke, size: int, lines: list[Line]) -> int:
    """Ruby takes no room in a song that has none."""
    if not any(syllable.ruby for line in lines for syllable in line.syllables):
        return 0
    return options.ruby_size or min(max(size // 2, 10), size - 2)


def _gap(size: int) -> int:
    """The pixels between rows."""
    return size // 5 if size > max(PHONE_SIZES) else GAP


def usual_colors(screen: Screen) -> dict[str, int]:
    """Those that stand out from the backdrop."""
    palette = palette_of(screen)
    red, green, blue = palette.rgb((DEFAULT_PARAMETERS | screen.style)["backdrop"])
    colors = ON_LIGHT if 3 * red + 6 * green + blue > 1500 else ON_DARK
    return {singer: palette.from_direct(color) for singer, color in colors.items()}


class _Layout:
    """One song's lyrics, in letters of one size."""

    def __init__(self, options: Karaoke, size: int, font: Lettering, score: Score) -> None:
        self.options, self.size, self.score = options, size, score
        self.width, self.height = score.screen.size
        self.song_end = score.tempo_map.ms(score.length)
        self.ruby_size = _ruby_size(options, size, score.lines)
        self.breaker = LineBreaker(font, size, self.ruby_size, self.width)
        self.colors = usual_colors(score.screen) | options.colors
        self.heights = self.measure_heights()
        self.lines = [rows for line in lines_to_show(score) if (rows := self.rows(line))]
        self.entries = entry_times(score.lines, score.tempo_map)

    def cues_in_bands(self, report: Report) -> list[Cue]:
        has_screen = not self.score.shows_something
        bands = bands_for(self.lines, self.options.rows, self.heights, has_screen)
        return schedule(self.lines, bands, self.entries, self.options.lead, report)

    def crowded_cues(self, report: Report) -> list[Cue]:
        """Each row takes any free place, since that is better than losing words."""
        rows = sorted((row for line in self.lines for row in line), key=lambda row: row.time)
        band = shared_band(self.options.rows, self.heights)
        return schedule([[row] for row in rows], [band], self.entries, self.options.lead, report)

    def displays(self, cues: list[Cue]) -> list[Display]:
        displays = self.title_card(cues)
        title_end = displays[0].life if displays else 0
        for cue in cues:
            if not cue.is_message:
                cue.appear = max(cue.appear, title_end)
            displays += self.row_displays(cue)
            if cue.is_entry and self.options.count_in:
                color = self.colors[cue.row.line.singer]
                displays += count_in(cue, self.left_of(cue.row), color, title_end, self.score)
        return displays

    def measure_heights(self) -> Heights:
        rows, least = self.options.rows or 1, self.size + self.ruby_size + GAP
        if rows * least > self.height:
            message = (
                f"a screen {self.height} pixels high cannot hold {counted(rows, 'row')}"
                f" of {least} pixels"
            )
            raise Fault(
                self.options.at or self.score.lines[0].at,
                message,
                "choose fewer rows, a smaller size or a larger screen",
            )
        row = min(self.size + self.ruby_size + _gap(self.size), self.height // rows)
        return Heights(self.height, row, self.size * 3 // 4)

    def rows(self, line: Line) -> SetLine:
        rows = self.breaker.rows(line, self.score.tempo_map)
        if any(row.width > self.width for row in rows):
            raise Fault(
                line.at,
                f"a syllable of this line is wider than the screen's {self.width} pixels",
                "choose a smaller karaoke size, or a larger screen",
            )
        return rows

    def left_of(self, row: Row) -> int:
        return (self.width - row.width) // 2 + row.overhang

    def row_displays(self, cue: Cue) -> list[Display]:
        row, line = cue.row, cue.row.line
        x, y = self.left_of(row), cue.top
        style = {
            "size": self.size,
            "color": self.colors[line.singer],
            "wipe_color": self.colors["wipe"],
        }
        ruby_style = style | {"size": self.ruby_size}
        span = (cue.appear, max(min(cue.vanish, self.song_end), cue.appear))
        wipe = line.singer not in UNSUNG
        displays = [_text(row.letters, (x, y + self.ruby_size), style, span, line.at, wipe=wipe)]
        for ruby in row.rubies:
            corner = (x + ruby.x, y)
            displays.append(_text(ruby.letters, corner, ruby_style, span, line.at, wipe=wipe))
        return displays

    def credit_rows(self, credit: Text | None, color: str = "") -> list[Row]:
        if not credit:
            return []
        return self.rows(Line([Syllable(credit.text, credit.at, notes=0)], credit.at, singer=color))

    def title_end(self, cues: list[Cue]) -> Time:
        """A short intro is shared between the title and the first words."""
        end = min(TITLE_MS, self.song_end)
        entry = next((cue.row.time for cue in cues if not cue.is_message), None)
        if entry is None:
            return end
        return min(end, entry - max(min(self.options.lead, divide(entry, 2)), SHORTEST_MS))

    def title_card(self, cues: list[Cue]) -> list[Display]:
        """It has the screen to itself before the first words, or the room above a message."""
        credits = self.score.credits
        title, end = credit_text(credits, "title"), self.title_end(cues)
        if not (self.options.title and title) or end < SHORTEST_MS:
            return []
        messages = [cue for cue in cues if cue.is_message and cue.appear < end]
        room = min((cue.top for cue in messages), default=self.height)
        row_height = self.size + _gap(self.size)
        rows = self.credit_rows(title, color="wipe")
        maker = self.credit_rows(
            credit_text(credits, "performer") or credit_text(credits, "composer")
        )
        if len(rows + maker) * row_height <= room:
            rows += maker
        if len(rows) * row_height > room:
            return []
        top = (room - len(rows) * row_height) // 2
        displays = []
        for number, row in enumerate(rows):
            corner = (self.left_of(row), top + number * row_height)
            style = {"size": self.size, "color": self.colors[row.line.singer]}
            displays.append(_text(row.letters, corner, style, (0, end), row.line.at, wipe=False))
        return displays


def _text(
    letters: Sequence[Letter],
    corner: tuple[int, int],
    style: Parameters,
    span: tuple[Time, Time],
    at: Position,
    *,
    wipe: bool,
) -> Display:
    (x, y), (start, end) = corner, span
    effects: tuple[Effect, ...] = ()
    if wipe:
        effects = (WipeLetters(tuple(letter.time - start for letter in letters)),)
    place = (Coordinate(STANDARD, x), Coordinate(STANDARD, y))
    return Display(start, end - start, PLANE, Words(text_of(letters)), place, style, effects, at)
