"""`upbeat { }`: notes that end where their section begins, and the pickup that they may make."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from smafc.evaluate.state import Environment, PartCursor, Passage, Verse
from smafc.evaluate.statements import music
from smafc.score.marks import Key
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.time import WHOLE, Meter, Tempo, Time
from smafc.source.diagnostics import Fault, Report
from smafc.syntax import nodes


def play(cursor: PartCursor, upbeat: nodes.Upbeat) -> None:
    _check_place(cursor, upbeat)
    passage, downbeat = cursor.passage, cursor.time
    trial = _rehearse(cursor, [nodes.Block(upbeat.head, upbeat.body, upbeat.close)], in_upbeat=True)
    length = trial.time - downbeat
    passage.upbeat = max(passage.upbeat, length)
    if length > downbeat:
        hint = "shorten it, or add rests to the section before"
        raise Fault(upbeat.at, "this upbeat is longer than all that plays before it", hint)
    cursor.time = cursor.last_bar_check = downbeat - length
    _bring_settings_forward(cursor, downbeat)
    music.play_block(cursor, upbeat, in_upbeat=True)
    cursor.time = cursor.last_bar_check = downbeat


def _check_place(cursor: PartCursor, upbeat: nodes.Upbeat) -> None:
    passage, scope = cursor.passage, cursor.scope
    example = f"{cursor.part.name} {{ upbeat {{ g8 a }} c'1 | }}"
    if not passage.playing:
        hint = (
            f"write section verse {{ {example} }}; a song without sections says pickup 4 at the"
            " top, and writes the notes with no block"
        )
        raise Fault(upbeat.at, "an upbeat belongs in a part's block in a section", hint)
    if scope.in_upbeat or (passage.upbeat and scope.first_voice):
        hint = "join the two; for another on a later playing, write playing 2 { upbeat { g8 a } }"
        raise Fault(upbeat.at, "this block already has an upbeat", hint)
    if cursor.time != passage.start:
        hint = f"put it in the section that it leads into: {example}"
        raise Fault(upbeat.at, "an upbeat comes first in its part's block, before any note", hint)


def _rehearse(cursor: PartCursor, body: Sequence[nodes.Node], *, in_upbeat: bool) -> PartCursor:
    """Play into a score that is thrown away. Any error is met again when it is played for good."""
    env, passage = cursor.env, cursor.passage
    score = Score(env.score.at, midi=env.score.midi)
    trial_env = Environment(score, Report(), env.length_limit, symbols=env.symbols)
    trial_env.highest_playings = env.highest_playings
    part = Part(cursor.part.name, cursor.part.at, drums=cursor.part.drums)
    trial = PartCursor(
        trial_env,
        cursor.time,
        replace(cursor.scope, in_upbeat=in_upbeat, marking=None),  # or a slur would get its notes
        shift=None,
        passage=Passage(part, passage.start, playing=passage.playing),
        part=part,
        open_patterns=list(cursor.open_patterns),
        block_depth=cursor.block_depth,
        tuplet_depth=cursor.tuplet_depth,
    )
    music.perform(trial, body)
    return trial


def _bring_settings_forward(cursor: PartCursor, downbeat: Time) -> None:
    """An instrument or a volume that is written before the upbeat is meant for it too."""
    settings = cursor.part.settings
    for index in range(cursor.passage.first_setting, len(settings)):
        if settings[index].time == downbeat:
            settings[index] = settings[index]._replace(time=cursor.time)


def length_in(cursor: PartCursor, block: nodes.PartBlock) -> Time:
    """Of the upbeat that the block would open with, or 0."""
    return _rehearse(cursor, block.body, in_upbeat=False).passage.upbeat


def open_song(length: Time, written: nodes.Pickup | None, env: Environment) -> Time:
    """Make room for the first section's upbeat, and give the time at which that section begins."""
    if written and 0 < env.score.pickup < length:
        hint = "remove it: the upbeat makes a pickup of its own length"
        env.report.error(written.at, "this pickup is shorter than the first section's upbeat", hint)
    env.score.pickup = max(env.score.pickup, length)
    env.length_limit.time += length
    return env.score.pickup


def settle_opening(downbeat: Time, written: nodes.Pickup | None, env: Environment) -> None:
    """The pickup is in the first section's tempo, time and key, unless it has its own."""
    score = env.score
    _hold_from_the_start(Tempo, score.tempos, downbeat, env)
    _hold_from_the_start(Meter, score.meters, downbeat, env)
    _hold_from_the_start(Key, score.marks, downbeat, env)
    opening = [meter for meter in score.meters if meter.time == 0]
    bar_length = opening[-1].bar_length if opening else WHOLE
    if not written and downbeat > bar_length:  # Its whole bars are ordinary ones.
        score.pickup = downbeat % bar_length


def _hold_from_the_start(kind: type, events: list[Any], downbeat: Time, env: Environment) -> None:
    changes = [index for index, event in enumerate(events) if type(event) is kind]
    if any(events[index].time < downbeat for index in changes):
        return
    ramps = {ramp.index for ramp in env.pending.ramps if ramp.events is events}
    first = [index for index in changes if events[index].time == downbeat]
    if ramps.intersection(first):  # A ramp still starts where it was written.
        events.append(events[first[-1]]._replace(time=0))
        return
    for index in first:
        events[index] = events[index]._replace(time=0)


def make_way(earlier: list[Verse], verses: list[Verse]) -> None:
    """A message that fills the end of a section gives way to the next one's upbeat."""
    for verse in verses:
        if verse.notes and verse.notes[0].time < verse.start:
            for other in earlier:
                other.end = max(other.start, min(other.end, verse.notes[0].time))
