"""A syntax tree to a score."""

from __future__ import annotations

from collections import Counter, defaultdict
from importlib import import_module

from smafc.evaluate import declarations, length_limit, step_limit, timing, values
from smafc.evaluate.bar_checks import check_bars
from smafc.evaluate.state import Cursor, Draft, Player, Reading, Run, Verse
from smafc.evaluate.statements import conductor, music, notes, practice
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.song import Score, Section
from smafc.score.time import QUARTER, Bars, Meter, Time, last_at_each_time
from smafc.source.diagnostics import Fault, Report, where
from smafc.source.library import table
from smafc.source.position import Position
from smafc.syntax.tree import Node, Statement, Token

# A module is imported only if the song has one of its statements, which halves a small build.
DECLARERS = {
    "header": ["resolution", "credit", "language", "charset", "reset", "pickup", "xf"],
    "smaf_options": ["smaf"],
    "sounds": ["voice", "drum", "sample"],
    "screen": ["screen", "karaoke", "glyph", "style", "picture"],
}
ONCE_AT_THE_TOP = {
    "tempo",
    "time",
    "key",
    "pickup",
    "arrange",
    "charset",
    "resolution",
    "reset",
    "swing",
    "screen",
    "song_transpose",
}


def evaluate(tree: list[Node], at: Position, report: Report) -> Score:
    """`at` stands for the whole file. The score is complete only if the report has no errors."""
    song = _Song(Draft(Score(at), report, *length_limit.find(tree)), _statements(tree))
    try:
        song.declare()
        song.perform()
        song.settle()
    except Fault as fault:
        report.fault(fault)
    except length_limit.Overrun as overrun:
        report.fault(overrun.fault)
    return song.score


def _statements(nodes: list[Node]) -> list[Statement]:
    return [node for node in nodes if isinstance(node, Statement)]


class _Song:
    def __init__(self, draft: Draft, top: list[Statement]) -> None:
        self.draft, self.score, self.report, self.top = draft, draft.score, draft.report, top
        self.by_kind: dict[str, list[Statement]] = defaultdict(list)
        self.blocks: dict[str, Statement] = {}  # each part's declaration
        self.parts: dict[str, Part] = {}
        self.readings: dict[str, Reading] = {}  # as each part's declaration leaves them
        self.declared: list[Run] = []
        self.played: list[list[Run]] = []  # the runs of each section
        self.charts: list[tuple[Statement, Time, Time | None]] = []
        self.verses: list[list[Verse]] = []

    def declare(self) -> None:
        for statement in self.top:
            earlier = self.by_kind[statement.kind]
            if earlier and statement.kind in ONCE_AT_THE_TOP:
                hint = "to change it during the song, put it in a section or among the notes"
                self.report.error(
                    statement.at,
                    f'"{statement.keyword}" already stands at the top,'
                    f" {where(earlier[0].at, statement.at)}",
                    hint if statement.kind in conductor.STATEMENTS else "remove one",
                )
            else:
                earlier.append(statement)
        self.draft.drum_keys = {
            name: key for key, names in table("drums").items() for name in names
        }
        for module, kinds in DECLARERS.items():
            if any(self.by_kind[kind] for kind in kinds):
                import_module(f"smafc.evaluate.statements.{module}").declare(
                    self.draft, self.by_kind
                )
        self.draft.patterns = declarations.by_name(self.by_kind["pattern"], self.report)
        self.blocks = declarations.by_name(self.by_kind["part"], self.report)
        self.parts = declarations.declare_parts(self.blocks, self.report)
        self.score.parts = list(self.parts.values())

    def perform(self) -> None:
        order = self.order()
        step_limit.spend_on(
            self.draft,
            [*(s for s in self.top if s.kind not in ("pattern", "section", "arrange")), *order],
        )
        top = self.conduct(self.top, self.cursor(0))
        for name, block in self.blocks.items():
            player = self.player(self.parts[name], 0, replace(top.reading))
            for option in declarations.part_options(block):
                with self.report.catching():
                    if option.keyword == "guide":
                        practice.guide(player, option)
            body = [
                n for n in block.body if not (isinstance(n, Statement) and n.kind == "declaration")
            ]
            self.declared.append(self.play(player, block._replace(body=body)))
            self.readings[name] = replace(player.reading, length=QUARTER)
        self.note_words(self.top, self.declared, 0, None, 0)
        time: Time = 0
        plays: Counter[str] = Counter()
        for section in order:
            name = section.args[0].text
            end = self.perform_section(section, time, plays[name])
            self.score.sections.append(Section(name, time, end))
            plays[name] += 1
            time = end
        following = any(run.follows for run in self.declared)
        self.score.length = max(
            [
                time,
                *(run.end for run in self.declared),
                self.chart_end(self.top, 0) if following else 0,
            ]
        )

    def order(self) -> list[Statement]:
        sections = declarations.by_name(self.by_kind["section"], self.report)
        if sections and "chords" in self.parts:
            hint = 'in a section, chords { } is the chord chart; call the part "harmony", say'
            self.report.error(
                self.parts["chords"].at,
                'a part in a song with sections cannot be called "chords"',
                hint,
            )
        if not self.by_kind["arrange"]:
            return list(sections.values())
        order = []
        for word in self.by_kind["arrange"][0].body:
            assert isinstance(word, Token)
            with self.report.catching():
                order.append(values.lookup(word, "section", sections))
        arranged = {section.args[0].text for section in order}
        for name, section in sections.items():
            if name not in arranged and not self.report.failed:
                self.report.warning(
                    section.args[0].at, f'section "{name}" is never played', "add it to arrange { }"
                )
        return order

    def conduct(self, statements: list[Statement], cursor: Cursor) -> Cursor:
        for statement in statements:
            if statement.kind in conductor.STATEMENTS:
                with self.report.catching():
                    conductor.STATEMENTS[statement.kind](cursor, statement)
        return cursor

    def bars(self) -> Bars:
        """As far as they are known."""
        return Bars(
            last_at_each_time([Meter(0, 4, 4, self.score.at), *self.score.meters]),
            self.score.pickup,
        )

    def chart_end(self, statements: list[Statement], start: Time) -> Time:
        """A part that follows a chart lasts as long as the chart does."""
        from smafc.evaluate.statements.chart import chart_end

        with self.report.catching():
            return next(
                (chart_end(s, start, self.bars()) for s in statements if s.kind == "chords"), start
            )
        return start

    def cursor(self, time: Time) -> Cursor:
        return Cursor(self.draft, time, Reading(), None)

    def player(self, part: Part, time: Time, reading: Reading) -> Player:
        return Player(self.draft, time, reading, None, Run(part, time), part, checked=time)

    def play(self, player: Player, block: Statement) -> Run:
        music.perform(player, block)
        practice.check_fingers_used(player)
        player.run.end = player.time
        return player.run

    def part(self, word: Token) -> Part:
        return values.lookup(
            word, "part", self.parts, f"declare it at the top level: part {word.text} {{ }}"
        )

    def perform_section(self, section: Statement, start: Time, turn: int) -> Time:
        statements = _statements(section.body)
        cues = len(self.draft.cues)
        stops = [s for s in statements if s.keyword == "stop" and s.kind == "point"]
        opening = self.conduct([s for s in statements if s not in stops], self.cursor(start))
        swung = (
            {"swing": opening.reading.swing} if any(s.kind == "swing" for s in statements) else {}
        )
        runs: dict[str, Run] = {}
        for block in (s for s in statements if s.kind == "part_block"):
            with self.report.catching():
                part = self.part(block.head)
                if part.name in runs:
                    hint = "join the two blocks, or use voices { } for lines that sound together"
                    raise Fault(
                        block.at, f'part "{part.name}" already has a block in this section', hint
                    )
                reading = replace(self.readings[part.name], **swung)
                runs[part.name] = self.play(self.player(part, start, reading), block)
        end = max([start, *(run.end for run in runs.values())])
        if follows := [f for run in self.declared for f in runs.get(run.part.name, run).follows]:
            charted, bars = self.chart_end(statements, start), self.bars()
            # Written music that ends inside the chart's last bar cuts that bar short.
            cut = end > start and not bars.is_line(end) and bars.at(end).end >= charted
            if not cut or any(follow.style and follow.time == end for follow in follows):
                end = max(end, charted)
        self.draft.cues[cues:] = [cue._replace(until=end) for cue in self.draft.cues[cues:]]
        self.conduct(stops, self.cursor(end))
        self.played.append(list(runs.values()))
        self.note_words(statements, self.played[-1], start, end, turn)
        return end

    def note_words(
        self, statements: list[Statement], runs: list[Run], start: Time, end: Time | None, turn: int
    ) -> None:
        """Note the charts and lyrics, which are placed once the bars are known."""
        charts = [s for s in statements if s.kind == "chords"]
        for extra in charts[1:]:
            self.report.error(
                extra.at,
                f"there is already a chord chart here, on line {charts[0].at.line}",
                "join the two",
            )
        self.charts += [(block, start, end) for block in charts[:1]]
        blocks: dict[str, list[Statement]] = defaultdict(list)
        for block in (s for s in statements if s.kind == "lyrics"):
            with self.report.catching():
                blocks[self.part(block.args[0]).name].append(block)
        verses = []
        for name, choices in blocks.items():
            run = next(
                (run for run in runs if run.part.name == name), Run(self.parts[name], start, start)
            )
            block = choices[turn % len(choices)]
            verses.append(
                Verse(
                    block,
                    name,
                    run.sung if run.sure else None,
                    start,
                    run.end if end is None else end,
                )
            )
        self.verses.append(verses)

    def settle(self) -> None:
        draft, score, report = self.draft, self.score, self.report
        runs = [*self.declared, *(run for runs in self.played for run in runs)]
        notes.check_ties(draft, {run.part.name for run in runs if not run.sure})
        timing.settle_conductor(draft)
        timing.check_pickup(draft)
        timing.check_length(score)
        check_bars(score, self.declared, self.played, report)
        if not report.failed:  # or it may only be where an earlier slip has pushed it
            timing.check_meters(score, report)
        for block, start, end in self.charts:
            from smafc.evaluate.statements.chart import place_chart

            with report.catching():
                place_chart(block, start, score.length if end is None else end, draft)
        if any(run.follows for run in runs):
            from smafc.evaluate.accompany import accompany

            accompany(draft, self.declared, self.played)
        timing.settle_events(draft)
        if draft.cues:
            from smafc.evaluate.statements.show import place_cues

            place_cues(draft)
        singers: dict[str, str] = {}
        for verses in filter(None, self.verses):
            from smafc.evaluate.statements.lyrics import align

            align(verses, score, singers, report)
        score.lines.sort(key=timing.by_time)
        self.check_unsung()
        for statement in self.by_kind["song_transpose"]:
            from smafc.transform.transpose import transpose

            transpose(
                score, values.integer(statement.args[0], "a transposition in semitones", -48, 48)
            )
        for setting in (s for part in score.parts if part.silent for s in part.settings[:1]):
            report.error(
                setting.at, "a silent part has no channel to set", "move this to a part that sounds"
            )
        score.parts = [part for part in score.parts if not part.silent]
        if not score.length and not report.failed:
            report.error(
                score.at,
                "the song has no music",
                "a whole song can be as short as: part bell { c8 e g c' }",
            )

    def check_unsung(self) -> None:
        sung = {verse.block.at for verses in self.verses for verse in verses}
        played = {section.name for section in self.score.sections}
        sections = [s for s in self.by_kind["section"] if s.args[0].text in played]
        for statements in (self.top, *(_statements(section.body) for section in sections)):
            for block in statements:
                if block.kind == "lyrics" and block.at not in sung and not self.report.failed:
                    self.report.warning(
                        block.at,
                        "these lyrics are never sung",
                        "each further lyrics block for a part needs one more playing of its section"
                        " in arrange { }",
                    )
