"""Plays a song through: each part's declaration, then the sections in their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from smafc.evaluate import declarations, step_limit, values
from smafc.evaluate.declarations import TopLevel, of_kind
from smafc.evaluate.handlers import LATE
from smafc.evaluate.state import (
    Cursor,
    Environment,
    KeyChange,
    PartCursor,
    Passage,
    Playing,
    Scope,
    Verse,
)
from smafc.evaluate.statements import conductor, music, practice
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.song import Section
from smafc.score.time import QUARTER, Bars, Meter, Time, last_at_each_time
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes, usage
from smafc.syntax.tree import Token

Statements = Sequence[nodes.Statement]
PLAYED_ELSEWHERE = (nodes.Pattern, nodes.Section, nodes.Arrange)


class Arrangement:
    """Puts the parts and their notes in the score, and keeps what was played where."""

    def __init__(self, env: Environment, top: TopLevel) -> None:
        self.env, self.score, self.report, self.top = env, env.score, env.report, top
        self.declarations = declarations.by_name(top.all(nodes.Part), self.report)
        self.parts = declarations.declare_parts(self.declarations, self.report)
        self.order: list[Playing] = []
        self.kinds: set[type] = set()  # of the statements that are played
        self.scopes: dict[str, Scope] = {}  # as each part's declaration leaves it
        self.declared: list[Passage] = []  # the music in the parts' declarations
        self.in_sections: list[list[Passage]] = []  # for each section that is played
        # With a start and an end. The top level's chart has no end but the song's.
        self.charts: list[tuple[nodes.Chart, Playing | None, Time, Time | None]] = []
        self.verses: list[list[Verse]] = []  # for the top level, then for each section

    def passages(self) -> list[Passage]:
        return self.declared + [passage for section in self.in_sections for passage in section]

    def play(self) -> None:
        self.score.parts = list(self.parts.values())
        self.order, top = self._section_order(), self.top.statements
        outside = [statement for statement in top if not isinstance(statement, PLAYED_ELSEWHERE)]
        played = [*outside, *(playing.section for playing in self.order)]
        self.kinds = step_limit.spend_on(played, self.env.symbols.patterns, self.env.steps)
        opening = self._conduct(top, 0)
        for declaration in self.declarations.values():
            self._play_declaration(declaration, replace(opening))
        self._keep_chart(top, None, 0, None)
        self._keep_verses(top, self.declared, 0, None, 0)
        ends = [self._play_sections(), *(passage.end for passage in self.declared)]
        if any(passage.accompaniments for passage in self.declared):
            ends.append(self._chart_end(top, None, 0))
        self.score.length = max(ends)
        if self.order and ends[0] < self.score.length:  # Music outside the sections plays on.
            self._change_key(ends[0], 0)

    def _section_order(self) -> list[Playing]:
        sections = declarations.by_name(self.top.all(nodes.Section), self.report)
        if sections and "chords" in self.parts:
            message = 'a part in a song with sections cannot be called "chords"'
            hint = 'in a section, chords { } is the chord chart; call the part "harmony", say'
            self.report.error(self.parts["chords"].at, message, hint)
        arrange = self.top.first(nodes.Arrange)
        if not arrange:
            return [Playing(section) for section in sections.values()]
        order: list[Playing] = LATE["unfold_arrange"](arrange, sections, self.env)
        arranged = {playing.section for playing in order}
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
        if word.text.lower() == "upbeat":
            hint = "an upbeat is first in a part's block: melody { upbeat { g8 a } c'1 | }"
        if form := usage.mark_hint(word.text):
            hint = f"{form} inside a part's block; or {hint}"
        return values.lookup(word, "part", self.parts, hint)

    def _cursor(self, part: Part, time: Time, scope: Scope, playing: Playing | None) -> PartCursor:
        passage = Passage(part, time, playing=playing, first_setting=len(part.settings))
        scope.transpose += passage.transpose
        return PartCursor(self.env, time, scope, None, passage, part, last_bar_check=time)

    def _play_passage(self, cursor: PartCursor, body: Sequence[nodes.Node]) -> Passage:
        music.perform(cursor, body)
        practice.check_fingers_used(cursor)
        if cursor.grace and cursor.passage.reliable:
            self.report.fault(LATE["no_main_note"](cursor.grace))
        cursor.passage.end = cursor.time
        return cursor.passage

    def _play_declaration(self, declaration: nodes.Part, scope: Scope) -> None:
        name = declaration.name.text
        cursor = self._cursor(self.parts[name], 0, scope, None)
        for option in of_kind(nodes.PartOption, declaration.body):
            if option.keyword == "guide":
                with self.report.catching():
                    practice.guide(cursor, option)
        body = [node for node in declaration.body if not isinstance(node, nodes.PartOption)]
        self.declared.append(self._play_passage(cursor, body))
        self.scopes[name] = replace(cursor.scope, length=QUARTER)

    def _play_sections(self) -> Time:
        time: Time = 0
        pickup = self.top.first(nodes.Pickup)
        for playing in self.order:
            self._change_key(time, playing.transpose)
            opening_upbeat = self._longest_upbeat(playing) if time == 0 else 0
            if opening_upbeat:
                time = LATE["open_on_upbeat"](opening_upbeat, pickup, self.env)
            end = self._play_section(playing, time)
            if opening_upbeat:
                LATE["settle_opening"](time, pickup, self.env)
            upbeat = max((passage.upbeat for passage in self.in_sections[-1]), default=0)
            self.score.sections.append(Section(playing.section.name.text, time, end, upbeat))
            time = end
        return time

    def _change_key(self, time: Time, semitones: int) -> None:
        changes = self.env.pending.key_changes
        if semitones != (changes[-1].semitones if changes else 0):
            changes.append(KeyChange(time, semitones))

    def _longest_upbeat(self, playing: Playing) -> Time:
        longest: Time = 0
        if nodes.Upbeat not in self.kinds:
            return longest
        for block in of_kind(nodes.PartBlock, playing.section.body):
            with self.report.catching():
                part = self._part(block.head)
                cursor = self._cursor(part, 0, replace(self.scopes[part.name]), playing)
                longest = max(longest, LATE["measure_upbeat"](cursor, block))
        return longest

    def _play_section(self, playing: Playing, start: Time) -> Time:
        body, cues = playing.section.body, self.env.pending.cues
        first_cue = len(cues)
        # A stop stands for the section's end, wherever it is written.
        stops = [point for point in of_kind(nodes.Point, body) if point.keyword == "stop"]
        opening = self._conduct([statement for statement in body if statement not in stops], start)
        passages = self._play_blocks(playing, start, opening)
        end = self._section_end(playing, start, passages)
        cues[first_cue:] = [cue._replace(until=end) for cue in cues[first_cue:]]
        self._conduct(stops, end)
        played = list(passages.values())
        self.in_sections.append(played)
        self._keep_chart(body, playing, start, end)
        self._keep_verses(body, played, start, end, playing.times_before)
        if any(passage.upbeat for passage in played):
            LATE["make_way_for_upbeat"](self.verses[-2], self.verses[-1])
        return end

    def _play_blocks(self, playing: Playing, start: Time, opening: Scope) -> dict[str, Passage]:
        """The passage of each part that has a block in a section."""
        body = playing.section.body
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
                cursor = self._cursor(part, start, scope, playing)
                passages[part.name] = self._play_passage(cursor, block.body)
        return passages

    def _section_end(self, playing: Playing, start: Time, passages: dict[str, Passage]) -> Time:
        """A part that follows a chart lasts as long as the chart does."""
        end = max([start, *(passage.end for passage in passages.values())])
        accompaniments = []
        for declared in self.declared:
            accompaniments += passages.get(declared.part.name, declared).accompaniments
        if not accompaniments:
            return end
        bars = self._bars_so_far()
        chart_end = self._chart_end(playing.section.body, playing, start)
        # Written music that ends inside the chart's last bar cuts that bar short.
        cut_short = end > start and not bars.is_line(end) and bars.at(end).end >= chart_end
        takes_over = any(each.style and each.time == end for each in accompaniments)
        if cut_short and not takes_over:
            return end
        return max(end, chart_end)

    def _bars_so_far(self) -> Bars:
        meters = last_at_each_time([Meter(0, 4, 4, self.score.at), *self.score.meters])
        return Bars(meters, self.score.pickup)

    def _chart_end(self, statements: Statements, playing: Playing | None, start: Time) -> Time:
        end = start
        if charts := of_kind(nodes.Chart, statements):
            with self.report.catching():
                end = LATE["measure_chart"](
                    charts[0], playing, start, self._bars_so_far(), self.env
                )
        return end

    def _keep_chart(
        self, statements: Statements, playing: Playing | None, start: Time, end: Time | None
    ) -> None:
        """It is placed once the bars are known."""
        charts = of_kind(nodes.Chart, statements)
        if not charts:
            return
        chart, *extras = charts
        for extra in extras:
            message = f"there is already a chord chart here, on line {chart.at.line}"
            self.report.error(extra.at, message, "join the two")
        self.charts.append((chart, playing, start, end))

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
