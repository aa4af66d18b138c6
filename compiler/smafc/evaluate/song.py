"""A syntax tree to a score: declare the names, play the music, settle the timing."""

from __future__ import annotations

from collections.abc import Sequence

from smafc.evaluate import declarations, length_limit, timing, values
from smafc.evaluate.arrangement import Arrangement
from smafc.evaluate.bar_checks import check_bars
from smafc.evaluate.declarations import TopLevel
from smafc.evaluate.handlers import DECLARERS, LATE
from smafc.evaluate.state import Environment
from smafc.evaluate.statements import conductor, notes
from smafc.evaluate.velocity_ramps import RampEnds
from smafc.evaluate.written_keys import WrittenKeys
from smafc.score.marks import Chord
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.source.diagnostics import Fault, Report, where
from smafc.source.library import table
from smafc.source.position import Position
from smafc.syntax import nodes, nodes_builder, tree

ONCE_AT_THE_TOP = {
    nodes.Tempo,
    nodes.TimeSignature,
    nodes.Key,
    nodes.Pickup,
    nodes.Arrange,
    nodes.Charset,
    nodes.Resolution,
    nodes.Reset,
    nodes.Swing,
    nodes.Accidentals,
    nodes.Screen,
    nodes.SongTranspose,
}


def evaluate(parsed: Sequence[tree.Node], at: Position, report: Report) -> Score:
    """`at` stands for the whole file. The score is complete only if the report has no errors."""
    statements = nodes_builder.build(parsed)
    limit, trial = length_limit.find(statements), Report()
    trial.adopt(report)
    env = Environment(Score(at), trial, limit)
    _read(statements, env)
    if env.keys.misled or env.ramp_ends.misled:
        # Some notes depend on a key, a metre or a tempo that was read only after them.
        keys, ramp_ends = WrittenKeys(known=env.keys), RampEnds(known=env.ramp_ends)
        env = Environment(Score(at), report, limit, keys, ramp_ends)
        _read(statements, env)
    else:
        report.adopt(trial)
    return env.score


def play_along(parsed: Sequence[tree.Node], score: Score, end: Time, report: Report) -> None:
    """Add parts that follow its chords until `end` to a score that came from no source."""
    statements = nodes_builder.build(parsed)
    band = Score(score.at, pickup=score.pickup, tempos=score.tempos, meters=score.meters)
    env = Environment(band, report, length_limit.find(statements))
    top = _top_level(statements, report)
    _declare(env, top)
    arrangement = Arrangement(env, top)
    arrangement.play()
    band.length = end
    band.marks += score.marks_of(Chord)
    LATE["accompany"](env, [(0, end)], arrangement.declared, [])
    timing.settle_events(env)
    score.parts += band.parts
    score.length = max(score.length, end)


def _read(statements: list[nodes.Statement], env: Environment) -> None:
    report = env.report
    try:
        top = _top_level(statements, report)
        _declare(env, top)
        arrangement = Arrangement(env, top)
        arrangement.play()
        _settle(env, top, arrangement)
    except Fault as fault:
        report.fault(fault)
    except length_limit.Overrun as overrun:
        report.fault(overrun.fault)


def _top_level(statements: list[nodes.Statement], report: Report) -> TopLevel:
    top = TopLevel(statements)
    for statement in statements:
        kind = type(statement)
        first = top.first(kind)
        if not first or kind not in ONCE_AT_THE_TOP:
            top.add(statement)
            continue
        hint = "remove one"
        if kind is nodes.Accidentals:
            hint = "to change it during the song, put it among the notes"
        elif kind in conductor.STATEMENTS:
            hint = "to change it during the song, put it in a section or among the notes"
        place = where(first.at, statement.at)
        report.error(
            statement.at, f'"{statement.keyword}" already stands at the top, {place}', hint
        )
    return top


def _declare(env: Environment, top: TopLevel) -> None:
    env.symbols.drum_keys = {name: key for key, names in table("drums").items() for name in names}
    for kinds, declare in DECLARERS.items():
        if any(top.first(kind) for kind in kinds):
            declare(env, top)
    env.symbols.patterns = declarations.by_name(top.all(nodes.Pattern), env.report)


def _settle(env: Environment, top: TopLevel, arrangement: Arrangement) -> None:
    score, report = env.score, env.report
    in_doubt = {passage.part.name for passage in arrangement.passages() if not passage.reliable}
    notes.check_ties(env, in_doubt)
    if any(env.keys.sharps.values()):
        LATE["suggest_key_accidentals"](env)
    timing.settle_conductor(env)
    env.ramp_ends.settle(score)
    if pickup := top.first(nodes.Pickup):
        timing.check_pickup(score, pickup.at, report)
    timing.check_length(score)
    check_bars(score, arrangement.declared, arrangement.in_sections, report)
    if not report.failed:  # or a change of time may only be where an earlier error has pushed it
        timing.check_meters(score, report)
    _settle_chords(env, arrangement)
    timing.settle_events(env)
    if env.pending.key_changes:
        LATE["move_keys"](env)
    if env.pending.cues:
        LATE["place_cues"](env)
    _settle_lyrics(env, top, arrangement)
    if transposition := top.first(nodes.SongTranspose):
        semitones = values.integer(transposition.semitones, "a transposition in semitones", -48, 48)
        LATE["transpose"](score, semitones, report)
    if nodes.OnPlayings in arrangement.kinds and not report.failed:
        LATE["warn_of_unplayed"](arrangement.order, env)
    _drop_silent_parts(score, report)
    if not score.length and not report.failed:
        hint = "a whole song can be as short as: part bell { c8 e g c' }"
        report.error(score.at, "the song has no music", hint)


def _settle_chords(env: Environment, arrangement: Arrangement) -> None:
    charted = []  # the stretches that have chords
    for chart, playing, start, section_end in arrangement.charts:
        end = env.score.length if section_end is None else section_end
        with env.report.catching():
            charted.append(LATE["place_chart"](chart, playing, start, end, env))
    if any(passage.accompaniments for passage in arrangement.passages()):
        LATE["accompany"](env, charted, arrangement.declared, arrangement.in_sections)


def _settle_lyrics(env: Environment, top: TopLevel, arrangement: Arrangement) -> None:
    if any(arrangement.verses):
        LATE["align_lyrics"](arrangement.verses, env.score, env.report)
    env.score.lines.sort(key=timing.by_time)
    if env.report.failed:
        return
    sung = {verse.block for verses in arrangement.verses for verse in verses}
    played = {section.name for section in env.score.sections}
    written = top.all(nodes.Lyrics)
    for section in top.all(nodes.Section):
        if section.name.text in played:
            written += declarations.of_kind(nodes.Lyrics, section.body)
    for block in written:
        if block not in sung:
            hint = (
                "each further lyrics block for a part needs one more playing of its section"
                " in arrange { }"
            )
            env.report.warning(block.at, "these lyrics are never sung", hint)


def _drop_silent_parts(score: Score, report: Report) -> None:
    for part in score.parts:
        if part.silent and part.settings:
            hint = "move this to a part that sounds"
            report.error(part.settings[0].at, "a silent part has no channel to set", hint)
    score.parts = [part for part in score.parts if not part.silent]
