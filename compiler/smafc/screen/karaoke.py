"""The karaoke screen: lyrics to display objects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    STANDARD,
    Coordinate,
    Display,
    Effect,
    Karaoke,
    Parameters,
    WipeLetters,
    Words,
    color_rgb,
)
from smafc.score.info import Text, credit_text
from smafc.score.lyrics import UNSUNG, Line, Syllable, without_doubles
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.screen.geometry import Lettering
from smafc.screen.karaoke_cells import Letter, text_of
from smafc.screen.karaoke_rows import LineBreaker, Row
from smafc.source.diagnostics import Fault, Report, counted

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
USUAL_ROWS = 4
TOP_SLOT = 0
GAP = 2  # pixels between rows
HOLD_MS = 400  # A row stays this long after it is sung.
SHORTEST_MS = 1000  # to read a title, a message, or a first line
TITLE_MS = 5000
PLANE = 2


@record
class _Cue:
    """A row, the slot that it is shown in (0 is the top one), and from when until when."""

    row: Row
    slot: int
    appear: Time
    vanish: Time

    @property
    def is_message(self) -> bool:
        return self.row.line.singer == "message"


def karaoke_screen(
    options: Karaoke, font: Lettering, score: Score, report: Report
) -> list[Display]:
    return _Layout(options, font, score, report).displays()


def _ruby_size(options: Karaoke, lines: list[Line]) -> int:
    """Ruby takes no room in a song that has none."""
    if not any(syllable.ruby for line in lines for syllable in line.syllables):
        return 0
    return options.ruby_size or min(max(options.size // 2, 10), options.size - 2)


def _palette(backdrop: int) -> dict[str, int]:
    red, green, blue = color_rgb(backdrop)
    if 3 * red + 6 * green + blue > 1500:
        return ON_LIGHT
    return ON_DARK


class _Layout:
    """Decides where and when each row of one song's lyrics is shown."""

    def __init__(self, options: Karaoke, font: Lettering, score: Score, report: Report) -> None:
        self.options, self.score, self.report = options, score, report
        self.width, self.height = score.screen.size
        self.song_end = score.tempo_map.ms(score.length)
        self.ruby_size = _ruby_size(options, score.lines)
        self.breaker = LineBreaker(font, options.size, self.ruby_size, self.width)
        self.row_height = options.size + self.ruby_size + GAP
        self.slots = options.rows or min(USUAL_ROWS, self.height // self.row_height)
        if not 0 < self.slots * self.row_height <= self.height:
            message = (
                f"a screen {self.height} pixels high cannot hold {counted(self.slots or 1, 'row')}"
                f" of {self.row_height} pixels"
            )
            raise Fault(
                options.at or score.lines[0].at,
                message,
                "choose fewer rows, a smaller size or a larger screen",
            )
        backdrop = (DEFAULT_PARAMETERS | score.screen.style)["backdrop"]
        self.colors = _palette(backdrop) | options.colors

    def displays(self) -> list[Display]:
        rows = [row for line in without_doubles(self.score.lines) for row in self.rows(line)]
        cues = self.schedule(sorted(rows, key=lambda row: row.time))
        displays = self.title_card(cues)  # first, since it may put off the first words
        for cue in cues:
            displays += self.row_displays(cue)
        return displays

    def rows(self, line: Line) -> list[Row]:
        rows = self.breaker.rows(line, self.score.tempo_map)
        if any(row.width > self.width for row in rows):
            raise Fault(
                line.at,
                f"a syllable of this line is wider than the screen's {self.width} pixels",
                "choose a smaller karaoke size, or a larger screen",
            )
        return rows

    def schedule(self, rows: list[Row]) -> list[_Cue]:
        cues = []
        previous: _Cue | None = None
        latest: dict[int, _Cue] = {}  # by slot
        row_counts = Counter(id(row.line) for row in rows)
        for row in rows:
            starts_line = not previous or previous.row.line is not row.line
            new_page = row.line.page and starts_line
            following = previous.slot + 1 if previous else 0
            # A line of several rows is easier to read from the top than round the bottom.
            overflows = starts_line and 0 <= self.slots - row_counts[id(row.line)] < following
            slot = self.choose_slot(row, latest, following, new_page or overflows)
            appear = self.ideal_appearance(row, previous, new_page)
            if occupant := latest.get(slot):
                appear = max(appear, min(occupant.row.end, row.time))
                self.evict(occupant, appear, row.line)
            cue = _Cue(row, slot, max(appear, 0), max(row.end, SHORTEST_MS) + HOLD_MS)
            cues.append(cue)
            previous = latest[slot] = cue
        return cues

    def choose_slot(self, row: Row, latest: dict[int, _Cue], following: int, new_page: bool) -> int:
        """The rows take turns. A page starts from the top, if that is free in time to be read."""
        free_from: dict[int, Time] = dict.fromkeys(range(self.slots), -SHORTEST_MS)
        free_from |= {slot: cue.row.end for slot, cue in latest.items()}
        if new_page and free_from[TOP_SLOT] <= row.time - min(self.options.lead, SHORTEST_MS):
            return TOP_SLOT
        turn = following % self.slots
        if free_from[turn] <= row.time:
            return turn
        return min(free_from, key=lambda slot: free_from[slot])

    def ideal_appearance(self, row: Row, previous: _Cue | None, new_page: bool) -> Time:
        """When a row appears, if its slot is free."""
        if not row.line.syllables[0].notes:  # A message shows in its own time, if that is enough.
            return min(row.time, row.end - SHORTEST_MS)
        appear = row.time - self.options.lead
        if previous and not previous.is_message and not new_page and appear < previous.row.end:
            return min(appear, previous.row.time)  # so that the next row is always in sight
        return appear

    def evict(self, occupant: _Cue, time: Time, newcomer: Line) -> None:
        occupant.vanish = min(occupant.vanish, time)
        if occupant.vanish <= occupant.row.letters[-1].time:
            message = (
                f"the {counted(self.slots, 'row')} of the karaoke screen are too few for"
                " all that is shown here"
            )
            hint = "choose more rows: karaoke { rows 6 }"
            self.report.warning(newcomer.at, message, hint, once=message)

    def top_of(self, slot: int) -> int:
        return self.height - (self.slots - slot) * self.row_height

    def text(
        self, letters: Sequence[Letter], x: int, y: int, style: Parameters, cue: _Cue, *, wipe: bool
    ) -> Display:
        start = cue.appear
        end = min(cue.vanish, max(self.song_end, start))
        effects: tuple[Effect, ...] = ()
        if wipe:
            effects = (WipeLetters(tuple(letter.time - start for letter in letters)),)
        place = (Coordinate(STANDARD, x), Coordinate(STANDARD, y))
        words = Words(text_of(letters))
        return Display(start, end - start, PLANE, words, place, style, effects, cue.row.line.at)

    def row_displays(self, cue: _Cue) -> list[Display]:
        row, singer = cue.row, cue.row.line.singer
        x, y = (self.width - row.width) // 2 + row.overhang, self.top_of(cue.slot)
        style = {
            "size": self.options.size,
            "color": self.colors[singer],
            "wipe_color": self.colors["wipe"],
        }
        ruby_style = style | {"size": self.ruby_size}
        sung = singer not in UNSUNG
        displays = [self.text(row.letters, x, y + self.ruby_size, style, cue, wipe=sung)]
        for ruby in row.rubies:
            displays.append(self.text(ruby.letters, x + ruby.x, y, ruby_style, cue, wipe=sung))
        return displays

    def credit_rows(self, credit: Text | None, color: str = "") -> list[Row]:
        if not credit:
            return []
        return self.rows(Line([Syllable(credit.text, credit.at, notes=0)], credit.at, singer=color))

    def title_card(self, cues: list[_Cue]) -> list[Display]:
        """It has the screen to itself before the first words, or the room above a message."""
        credits = self.score.credits
        title = credit_text(credits, "title")
        if not (self.options.title and title):
            return []
        sung = [cue for cue in cues if not cue.is_message]
        end = min(TITLE_MS, self.song_end)
        if sung:
            end = min(end, sung[0].row.time - SHORTEST_MS)
        if end < SHORTEST_MS:
            return []
        messages = [cue for cue in cues if cue.is_message and cue.appear < end]
        room = min((self.top_of(cue.slot) for cue in messages), default=self.height)
        row_height = self.options.size + GAP
        rows = self.credit_rows(title, color="wipe")
        maker = self.credit_rows(
            credit_text(credits, "performer") or credit_text(credits, "composer")
        )
        if len(rows + maker) * row_height <= room:
            rows += maker
        if len(rows) * row_height > room:
            return []
        for cue in sung:
            cue.appear = max(cue.appear, end)
        top = (room - len(rows) * row_height) // 2
        displays = []
        for slot, row in enumerate(rows):
            x, y = (self.width - row.width) // 2, top + slot * row_height
            style = {"size": self.options.size, "color": self.colors[row.line.singer]}
            displays.append(
                self.text(row.letters, x, y, style, _Cue(row, slot, 0, end), wipe=False)
            )
        return displays
