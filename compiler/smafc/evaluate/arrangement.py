"""Plays a song through: each part's declaration, then the sections in their order."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from smafc.evaluate import declarations, step_limit, values
from smafc.evaluate.declarations import TopLevel, of_kind
from smafc.evaluate.handlers import LATE
from smafc.evaluate.state import Cursor, Environment, PartCursor, Passage, Scope, Verse
from smafc.evaluate.statements import conductor, music, practice
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.song import Section
from smafc.score.time import QUARTER, Bars, Meter, Time, last_at_each_time
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes
from smafc.syntax.tree import Token

Statements = Sequence[nodes.Statement]
PLAYED_ELSEWHERE = (nodes.Pattern, nodes.Section, nodes.Arrange)


class Arrangement:
    """Puts the parts and their notes in the score, and keeps what was played where."""

    def __init__(self, env: Environment, top: TopLevel) -> None:
        self.env, self.score, self.report, self.top = env, env.score, env.report, top
        self.declarations = declarations.by_name(top.all(nodes.Part), self.report)
        self.parts = declarations.declare_parts(self.declarations, self.report)
        self.scopes: dict[str, Scope] = {}  # as each part's declaration leaves it
        self.declared: list[Passage] = []  # the music in the parts' declarations
        self.in_sections: list[list[Passage]] = []  # for each section that is played
        # With a start and an end. The top level's chart has no end but the song's.
        self.charts: list[tuple[nodes.Chart, Time, Time | None]] = []
        self.verses: list[list[Verse]] = []  # for the top level, then for each section

    def passages(self) -> list[Passage]:
        return self.declared + [passage for section in self.in_sections for passage in section]

    def play(self) -> None:
        self.score.parts = list(self.parts.values())
        order, top = self._section_order(), self.top.statements
        outside = [statement for statement in top if not isinstance(statement, PLAYED_ELSEWHERE)]
        step_limit.spend_on([*outside, *order], self.env.symbols.patterns, self.env.steps)
        opening = self._conduct(top, 0)
        for declaration in self.declarations.values():
            self._play_declaration(declaration, replace(opening))
        self._keep_chart(top, 0, None)
        self._keep_verses(top, self.declared, 0, None, 0)
        ends = [self._play_sections(order), *(passage.end for passage in self.declared)]
        if any(passage.accompaniments for passage in self.declared):
            ends.append(self._chart_end(top, 0))
        self.score.length = max(ends)

    def _section_order(self) -> list[nodes.Section]:
        sections = declarations.by_name(self.top.all(nodes.Section), self.report)
        if sections and "chords" in self.parts:
            message = 'a part in a song with sections cannot be called "chords"'
            hint = 'in a section, chords { } is the chord chart; call the part "harmony", say'
            self.report.error(self.parts["chords"].at, message, hint)
        arrange = self.top.first(nodes.Arrange)
        if not arrange:
            return list(sections.values())
        order = []
        for word in arrange.body:
            with self.report.catching():
                order.append(values.lookup(word, "section", sections))
        arranged = set(order)
        for name, section in sections.items():
            if section not in arranged and not self.report.failed:
                message = f'section "{name}" is never played'
                self.report.warning(section.name.at, message, "add it to arrange { }")
        return order

    def _conduct(self, statements: Statements, time: Time) -> Scope:
        """Carry out those that are for the whole song, and give the scope that they leave."""
        cursor = Cursor(self.env, time, Scope(), shift=None)
        for statement in statements:
            if handler := conductor.STATEMENTS.get(type(statement)):
                with self.report.catching():
                    handler(cursor, statement)
        return cursor.scope

    def _part(self, word: Token) -> Part:
        hint = f"declare it at the top level: part {word.text} {{ }}"
        return values.lookup(word, "part", self.parts, hint)

    def _cursor(self, part: Part, time: Time, scope: Scope) -> PartCursor:
        passage = Passage(part, time)
        return PartCursor(self.env, time, scope, None, passage, part, last_bar_check=time)

    def _play_passage(self, cursor: PartCursor, body: Sequence[nodes.Node]) -> Passage:
        music.perform(cursor, body)
        practice.check_fingers_used(cursor)
        cursor.passage.end = cursor.time
        return cursor.passage

    def _play_declaration(self, declaration: nodes.Part, scope: Scope) -> None:
        name = declaration.name.text
        cursor = self._cursor(self.parts[name], 0, scope)
        for option in of_kind(nodes.PartOption, declaration.body):
            if option.keyword == "guide":
                with self.report.catching():
                    practice.guide(cursor, option)
        body = [node for node in declaration.body if not isinstance(node, nodes.PartOption)]
        self.declared.append(self._play_passage(cursor, body))
        self.scopes[name] = replace(cursor.scope, length=QUARTER)

    def _play_sections(self, order: list[nodes.Section]) -> Time:
        time: Time = 0
        times_played: Counter[str] = Counter()
        for section in order:
            name = section.name.text
            end = self._play_section(section.body, time, times_played[name])
            self.score.sections.append(Section(name, time, end))
            times_played[name] += 1
            time = end
        return time

    def _play_section(self, body: Statements, start: Time, times_played: int) -> Time:
        cues = self.env.pending.cues
        first_cue = len(cues)
        # A stop stands for the section's end, wherever it is written.
        stops = [point for point in of_kind(nodes.Point, body) if point.keyword == "stop"]
        opening = self._conduct([statement for statement in body if statement not in stops], start)
        passages = self._play_blocks(body, start, opening)
        end = self._section_end(body, start, passages)
        cues[first_cue:] = [cue._replace(until=end) for cue in cues[first_cue:]]
        self._conduct(stops, end)
        played = list(passages.values())
        self.in_sections.append(played)
        self._keep_chart(body, start, end)
        self._keep_verses(body, played, start, end, times_played)
        return end

    def _play_blocks(self, body: Statements, start: Time, opening: Scope) -> dict[str, Passage]:
        """The passage of each part that has a block in a section."""
        sets_swing = bool(of_kind(nodes.Swing, body))
        passages: dict[str, Passage] = {}
        for block in of_kind(nodes.PartBlock, body):
            with self.report.catching():
                part = self._part(block.head)
                if part.name in passages:
                    message = f'part "{part.name}" already has a block in this section'
                    hint = "join the two blocks, or use voices { } for lines that sound together"
                    raise Fault(block.at, message, hint)
                scope = replace(self.scopes[part.name])
                if sets_swing:
                    scope.swing = opening.swing
                cursor = self._cursor(part, start, scope)
                passages[part.name] = self._play_passage(cursor, block.body)
        return passages

    def _section_end(self, body: Statements, start: Time, passages: dict[str, Passage]) -> Time:
        """A part that follows a chart lasts as long as the chart does."""
        end = max([start, *(passage.end for passage in passages.values())])
        accompaniments = []
        for declared in self.declared:
            accompaniments += passages.get(declared.part.name, declared).accompaniments
        if not accompaniments:
            return end
        chart_end, bars = self._chart_end(body, start), self._bars_so_far()
        # Written music that ends inside the chart's last bar cuts that bar short.
        cut_short = end > start and not bars.is_line(end) and bars.at(end).end >= chart_end
        takes_over = any(each.style and each.time == end for each in accompaniments)
        if cut_short and not takes_over:
            return end
        return max(end, chart_end)

    def _bars_so_far(self) -> Bars:
        meters = last_at_each_time([Meter(0, 4, 4, self.score.at), *self.score.meters])
        return Bars(meters, self.score.pickup)

    def _chart_end(self, statements: Statements, start: Time) -> Time:
        end = start
        if charts := of_kind(nodes.Chart, statements):
            with self.report.catching():
                end = LATE["measure_chart"](charts[0], start, self._bars_so_far())
        return end

    def _keep_chart(self, statements: Statements, start: Time, end: Time | None) -> None:
        """It is placed once the bars are known."""
        charts = of_kind(nodes.Chart, statements)
        if not charts:
            return
        chart, *extras = charts
        for extra in extras:
            message = f"there is already a chord chart here, on line {chart.at.line}"
            self.report.error(extra.at, message, "join the two")
        self.charts.append((chart, start, end))

    def _keep_verses(
        self,
        statements: Statements,
        passages: list[Passage],
        start: Time,
        end: Time | None,
        times_played: int,
    ) -> None:
        """A part with several lyrics blocks sings the next each time that its section is played."""
        blocks: dict[str, list[nodes.Lyrics]] = defaultdict(list)
        for block in of_kind(nodes.Lyrics, statements):
            with self.report.catching():
                name = self._part(block.part).name
                blocks[name].append(block)
        by_part = {passage.part.name: passage for passage in passages}
        verses = []
        for name, choices in blocks.items():
            passage = by_part.get(name) or Passage(self.parts[name], start, start)
            block = choices[times_played % len(choices)]
            sung = passage.sung if passage.reliable else None
            verses.append(Verse(block, name, sung, start, passage.end if end is None else end))
        self.verses.append(verses)
