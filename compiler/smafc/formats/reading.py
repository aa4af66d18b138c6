"""What the readers of other formats share: the score so far, and how to tidy it."""

from __future__ import annotations

import re
from collections import defaultdict
from fractions import Fraction
from typing import TypeVar

from smafc.score import parts
from smafc.score.limits import limit_passed
from smafc.score.listing import MAX_EVENTS, Listing
from smafc.score.marks import Key
from smafc.score.parts import Control, Note, Part, Program, overlaps
from smafc.score.record import field, record
from smafc.score.song import Score
from smafc.score.time import DEFAULT_TEMPO, WHOLE, Meter, Tempo, Time, last_at_each_time
from smafc.source.diagnostics import Fault, Report
from smafc.source.library import table
from smafc.source.position import Position

Change = TypeVar("Change", Tempo, Meter, Key)


@record
class ReaderState:
    score: Score
    report: Report
    listing: Listing = field(default_factory=Listing)
    events: int = 0

    @property
    def at(self) -> Position:
        return self.score.at

    def left_out(self, what: str) -> None:
        self.report.warning(self.at, f"left out: {what}")

    def count(self, events: int = 1) -> None:
        self.events += events
        if self.events > MAX_EVENTS:
            raise Fault(
                self.at, f"the file has more than {MAX_EVENTS:,} events, which is the limit"
            )


def message_text(status: int, data: bytes) -> str:
    """A channel message, for a listing."""
    kind, channel = status >> 4, f"ch {status % 16 + 1:<2}"
    if kind == 0xE:
        return f"{channel} bend {(data[1] << 7 | data[0]) - parts.BEND_CENTER}"
    name = {
        0x8: "off",
        0x9: "on",
        0xA: "key_pressure",
        0xB: "control",
        0xC: "program",
        0xD: "aftertouch",
    }[kind]
    return f"{channel} {name} {' '.join(map(str, data))}"


def channel_setting(time: Time, status: int, data: bytes, at: Position) -> Control | Program:
    kind = status >> 4
    if kind == 0xC:
        return Program(time, data[0], at)
    if kind == 0xE:
        return Control(time, parts.BEND, data[1] << 7 | data[0], at)
    number = {0xA: parts.KEY_PRESSURE + data[0], 0xB: data[0], 0xD: parts.AFTERTOUCH}[kind]
    return Control(time, number, data[-1], at)


def add_program(part: Part, program: Program, last_onset: Time | None, tick: Time) -> None:
    """In a score, settings act before the notes of their time. This one came after them."""
    part.settings.append(
        program._replace(time=program.time + tick) if last_onset == program.time else program
    )


def pull_programs_back(settings: list[parts.Setting], time: Time) -> None:
    """A note has followed at the same time after all."""
    for i in range(len(settings) - 1, -1, -1):
        if settings[i].time < time:
            break
        settings[i] = settings[i]._replace(time=time)


def finish(reading: ReaderState) -> None:
    """Put a score that was read in file order into the shape that back ends expect."""
    score = reading.score
    score.forget_maps()
    score.tempos = _changes([Tempo(0, DEFAULT_TEMPO, score.at), *score.tempos])
    _settle_meters(score)
    if message := limit_passed(score):
        raise Fault(score.at, message)
    keys = _changes(score.marks_of(Key))
    score.marks = sorted(
        [*keys, *(m for m in score.marks if not isinstance(m, Key))], key=lambda m: m.time
    )
    for part in score.parts:
        part.notes.sort(key=lambda note: note.time)
        part.settings.sort(key=lambda setting: setting.time)
    _drop_idle_parts(reading)
    _mark_overlaps(score.parts)
    _name_parts(score.parts)
    score.length = max(
        [score.length, *(s.time for part in score.parts for s in part.settings[-1:])]
    )


def _changes(found: list[Change]) -> list[Change]:
    """Without those that only repeat the one before."""
    kept: list[Change] = []
    for change in last_at_each_time(found):
        if not kept or kept[-1][1:-1] != change[1:-1]:
            kept.append(change)
    return kept


def _settle_meters(score: Score) -> None:
    """A change in the middle of a bar makes a short bar, or else waits for the bar line."""
    first, *later = _changes([Meter(0, 4, 4, score.at), *score.meters])
    if not score.pickup and later and later[0].time == first.bar_length < later[0].bar_length:
        score.pickup, first = first.bar_length, later.pop(0)._replace(time=0)
    meters = [first]
    for meter in later:
        last = meters[-1]
        time = max(meter.time, last.time, score.pickup)
        rest = (time - max(last.time, score.pickup)) % last.bar_length
        beats = Fraction(rest, WHOLE)
        if (
            beats.denominator in (1, 2, 4, 8, 16, 32, 64)
            and 0 < beats * max(beats.denominator, last.unit) < 256
        ):
            unit = max(beats.denominator, last.unit)
            meters.append(Meter(time - rest, int(beats * unit), unit, meter.at))
        elif rest:
            time += last.bar_length - rest
        meters.append(meter._replace(time=time))
    score.meters = [
        meter for meter in last_at_each_time(meters) if not meter.time or meter.time < score.length
    ]


def _drop_idle_parts(reading: ReaderState) -> None:
    score = reading.score
    sounding = {part.channel for part in score.parts if part.notes}
    idle = [part for part in score.parts if part.channel not in sounding]
    kept = [
        part for part in score.parts if part.channel in sounding and (part.notes or part.settings)
    ]
    exclusives = [s for part in idle for s in part.settings if isinstance(s, parts.Exclusive)]
    if exclusives:
        kept = kept or [Part("", score.at)]
        kept[0].settings = sorted(exclusives + kept[0].settings, key=lambda setting: setting.time)
    if numbers := sorted(
        {
            part.channel + 1
            for part in idle
            if len(part.settings) > len([s for s in part.settings if s in exclusives])
        }
    ):
        reading.left_out(
            f"the settings of channels that play no note ({', '.join(map(str, numbers))})"
        )
    score.parts = kept


def _mark_overlaps(everyone: list[Part]) -> None:
    channels: dict[int, list[Note]] = defaultdict(list)
    for part in everyone:
        channels[part.channel] += part.notes
    found = {
        c: overlaps(sorted(notes, key=lambda note: note.time)) for c, notes in channels.items()
    }
    for part in everyone:
        part.overlap = found[part.channel]


def _name_parts(everyone: list[Part]) -> None:
    taken = {"conductor", "words", "chords"}
    for part in everyone:
        start = part.notes[0].time if part.notes else 0
        number = [
            0,
            *(s.number for s in part.settings if isinstance(s, Program) and s.time <= start),
        ][-1]
        names = table("instruments")[number + 1]
        plain = "drums" if part.drums else names[min(1, len(names) - 1)]
        name = stem = (
            re.sub(r"^[\d_]+|_+$", "", re.sub(r"\W+", "_", part.name.lower()))[:24] or plain
        )
        count = 1
        while name in taken:
            name = f"{stem}_{(count := count + 1)}"
        taken.add(name)
        part.name = name
