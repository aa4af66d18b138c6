"""The karaoke screen: lyrics to display objects."""

from __future__ import annotations

from collections import Counter

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    STANDARD,
    Coordinate,
    Display,
    Karaoke,
    Parameters,
    WipeLetters,
    Words,
    color_rgb,
)
from smafc.score.info import credit_text
from smafc.score.lyrics import UNSUNG, Line, Syllable, without_doubles
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.screen.geometry import Font
from smafc.screen.karaoke_rows import Letters, Row, Setter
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
USUAL_ROWS = 4
GAP = 2  # pixels between rows
HOLD_MS = 400  # A row stays this long after it is sung.
SHORTEST_MS = 1000  # to read a title, a message, or a first line
TITLE_MS = 5000
PLANE = 2


@record
class _Showing:
    row: Row
    slot: int
    appear: Time
    vanish: Time


def karaoke_screen(options: Karaoke, font: Font, score: Score, report: Report) -> list[Display]:
    return _Layout(options, font, score, report).displays()


class _Layout:
    def __init__(self, options: Karaoke, font: Font, score: Score, report: Report) -> None:
        self.options, self.score, self.report = options, score, report
        self.width, self.height = score.screen.size
        has_ruby = any(syllable.ruby for line in score.lines for syllable in line.syllables)
        self.ruby_size = (
            options.ruby_size or min(max(options.size // 2, 10), options.size - 2)
        ) * has_ruby
        self.setter = Setter(font, options.size, self.ruby_size, self.width)
        self.pitch = options.size + self.ruby_size + GAP
        self.slots = options.rows or min(USUAL_ROWS, self.height // self.pitch)
        if not 0 < self.slots * self.pitch <= self.height:
            message = (
                f"a screen {self.height} pixels high cannot hold {counted(self.slots or 1, 'row')}"
                f" of {self.pitch} pixels"
            )
            raise Fault(
                options.at or score.lines[0].at,
                message,
                "choose fewer rows, a smaller size or a larger screen",
            )
        red, green, blue = color_rgb((DEFAULT_PARAMETERS | score.screen.style)["backdrop"])
        self.colors = (ON_LIGHT if 3 * red + 6 * green + blue > 1500 else ON_DARK) | options.colors

    def displays(self) -> list[Display]:
        rows = [row for line in without_doubles(self.score.lines) for row in self.rows(line)]
        showings = self.schedule(sorted(rows, key=lambda row: row.time))
        return self.title_card(showings) + [
            display for showing in showings for display in self.row(showing)
        ]

    def rows(self, line: Line) -> list[Row]:
        rows = self.setter.rows(line, self.score.tempo_map)
        if any(row.width > self.width for row in rows):
            raise Fault(
                line.at,
                f"a syllable of this line is wider than the screen's {self.width} pixels",
                "choose a smaller karaoke size, or a larger screen",
            )
        return rows

    def schedule(self, rows: list[Row]) -> list[_Showing]:
        showings: list[_Showing] = []
        held: dict[int, _Showing] = {}  # the latest in each slot
        heights = Counter(id(row.line) for row in rows)
        for row in rows:
            previous = showings[-1] if showings else None
            first = not previous or previous.row.line is not row.line
            new_page = row.line.page and first
            following = previous.slot + 1 if previous else 0
            # A line of several rows is easier to read from the top than round the bottom.
            overflows = first and self.slots - heights[id(row.line)] in range(following)
            slot = self.slot(row, held, following, new_page or overflows)
            appear = row.time - self.options.lead
            if not row.line.syllables[
                0
            ].notes:  # A message shows in its own time, if that is enough.
                appear = min(row.time, row.end - SHORTEST_MS)
            elif (
                previous
                and not new_page
                and row.time - previous.row.end < self.options.lead
                and previous.row.line.singer != "message"
            ):
                appear = min(appear, previous.row.time)  # so that the next row is always in sight
            if before := held.get(slot):
                appear = max(appear, min(before.row.end, row.time))
                before.vanish = min(before.vanish, appear)
                if before.vanish <= before.row.letters[-1][1]:
                    message = (
                        f"the {counted(self.slots, 'row')} of the karaoke screen are too few for"
                        " all that is shown here"
                    )
                    self.report.warning(
                        row.line.at, message, "choose more rows: karaoke { rows 6 }", once=message
                    )
            held[slot] = _Showing(row, slot, max(appear, 0), max(row.end, SHORTEST_MS) + HOLD_MS)
            showings.append(held[slot])
        return showings

    def slot(self, row: Row, held: dict[int, _Showing], following: int, new_page: bool) -> int:
        """The rows take turns. A page starts from the top, if that is free in time to be read."""
        free = {
            slot: held[slot].row.end if slot in held else -SHORTEST_MS for slot in range(self.slots)
        }
        if new_page and free[0] <= row.time - min(self.options.lead, SHORTEST_MS):
            return 0
        turn = following % self.slots
        return turn if free[turn] <= row.time else min(free, key=free.__getitem__)

    def text(
        self,
        letters: Letters,
        x: int,
        y: int,
        span: tuple[Time, Time],
        style: Parameters,
        wipe: bool,
        at: Position,
    ) -> Display:
        start, end = span[0], min(span[1], max(self.score.tempo_map.ms(self.score.length), span[0]))
        effects = (WipeLetters(tuple(time - start for _, time in letters)),) if wipe else ()
        place = (Coordinate(STANDARD, x), Coordinate(STANDARD, y))
        return Display(
            start,
            end - start,
            PLANE,
            Words("".join(c for c, _ in letters)),
            place,
            style,
            effects,
            at,
        )

    def row(self, showing: _Showing) -> list[Display]:
        row, line = showing.row, showing.row.line
        x = (self.width - row.width) // 2 - min([0, *(ruby.x for ruby in row.rubies)])
        y = self.height - (self.slots - showing.slot) * self.pitch
        style = {
            "size": self.options.size,
            "color": self.colors[line.singer],
            "wipe_color": self.colors["wipe"],
        }
        shared = (showing.appear, showing.vanish), style, line.singer not in UNSUNG, line.at
        found = [self.text(row.letters, x, y + self.ruby_size, *shared)]
        small = style | {"size": self.ruby_size}
        return found + [
            self.text(ruby.letters, x + ruby.x, y, shared[0], small, *shared[2:])
            for ruby in row.rubies
        ]

    def title_card(self, showings: list[_Showing]) -> list[Display]:
        """It has the screen to itself before the first words, or the room above a message."""
        credits = self.score.credits
        maker = credit_text(credits, "performer") or credit_text(credits, "composer")
        if not self.options.title or not (title := credit_text(credits, "title")):
            return []
        sung = [showing for showing in showings if showing.row.line.singer != "message"]
        end = min(
            [
                TITLE_MS,
                self.score.tempo_map.ms(self.score.length),
                *(s.row.time - SHORTEST_MS for s in sung[:1]),
            ]
        )
        if end < SHORTEST_MS:
            return []
        room = min(
            [
                self.height,
                *(
                    self.height - (self.slots - s.slot) * self.pitch
                    for s in showings
                    if s.row.line.singer == "message" and s.appear < end
                ),
            ]
        )
        pitch = self.options.size + GAP
        rows = self.rows(Line([Syllable(title.text, title.at, notes=0)], title.at, singer="wipe"))
        more = self.rows(Line([Syllable(maker.text, maker.at, notes=0)], maker.at)) if maker else []
        rows += more if len(rows + more) * pitch <= room else []
        if len(rows) * pitch > room:
            return []
        for showing in sung:
            showing.appear = max(showing.appear, end)
        top = (room - len(rows) * pitch) // 2
        return [
            self.text(
                row.letters,
                (self.width - row.width) // 2,
                top + i * pitch,
                (0, end),
                {"size": self.options.size, "color": self.colors[row.line.singer]},
                False,
                row.line.at,
            )
            for i, row in enumerate(rows)
        ]
