"""What the readers of other formats share: the score so far, and how to tidy it."""

from __future__ import annotations

import re
from collections import defaultdict
from fractions import Fraction

from smafc.score import parts
from smafc.score.info import MidiOptions
from smafc.score.limits import limit_passed
from smafc.score.listing import MAX_EVENTS, Listing
from smafc.score.marks import Key, without_repeats
from smafc.score.parts import Control, Note, Part, Program, overlaps
from smafc.score.record import field, record
from smafc.score.song import Score
from smafc.score.time import DEFAULT_TEMPO, WHOLE, Meter, Tempo, Time, last_at_each_time
from smafc.source.diagnostics import Fault, Report
from smafc.source.library import table
from smafc.source.position import Position

# The kinds of channel message: the high four bits of a status byte.
NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, AFTERTOUCH, BEND = range(0x8, 0xF)
MESSAGE_NAMES = {
    NOTE_OFF: "off",
    NOTE_ON: "on",
    KEY_PRESSURE: "key_pressure",
    CONTROL: "control",
    PROGRAM: "program",
    AFTERTOUCH: "aftertouch",
}
METER_UNITS = (1, 2, 4, 8, 16, 32, 64)
RESERVED_PART_NAMES = ("conductor", "words", "chords")


@record
class ReaderState:
    """The score that a reader is building, with its report and its listing of the file."""

    score: Score
    report: Report
    listing: Listing = field(default_factory=Listing)
    events: int = 0
    tune: str = ""  # the name or number of the one to read, where a file has several
    flaws: list[str] = field(default_factory=list)  # the damage that reading has got past
    encoding: str = ""  # of the file's text, if the user has named one
    # Import keeps a MIDI file's layout and character set, which converting chooses afresh.
    own_midi_options: MidiOptions | None = None

    @property
    def at(self) -> Position:
        return self.score.at

    def left_out(self, what: str) -> None:
        self.report.warning(self.at, f"left out: {what}")

    def flaw(self, what: str, outcome: str) -> None:
        """Warn of damage that a player gets past, and say what came of it."""
        self.flaws.append(what)
        self.report.warning(self.at, f"{what}; {outcome}")

    def wrong_size(self, chunk: str, declared: int, size: int) -> None:
        self.flaw(
            f"chunk {chunk} declares {declared:,} bytes, but has {size:,}", "all of them are read"
        )

    def check_playable(self) -> None:
        """A damaged file of which no note is left is refused, for its first flaw."""
        notes = (note for part in self.score.parts for note in part.notes)
        if self.score.lines or self.score.screen.items:
            return
        if self.flaws and all(note.end == note.time for note in notes):
            raise Fault(self.at, f"the file has nothing to play: {self.flaws[0]}")

    def count(self, events: int = 1) -> None:
        self.events += events
        if self.events > MAX_EVENTS:
            raise Fault(
                self.at, f"the file has more than {MAX_EVENTS:,} events, which is the limit"
            )


def _bend_value(data: bytes) -> int:
    low, high = data
    return high << 7 | low


def message_text(status: int, data: bytes, first_channel: int = 0) -> str:
    """A channel message, for a listing."""
    kind, channel = status >> 4, f"ch {first_channel + status % 16 + 1:<2}"
    if kind == BEND:
        return f"{channel} bend {_bend_value(data) - parts.BEND_CENTER}"
    return f"{channel} {MESSAGE_NAMES[kind]} {' '.join(map(str, data))}"


def channel_setting(time: Time, status: int, data: bytes, at: Position) -> Control | Program:
    """Any channel message but a note."""
    kind = status >> 4
    if kind == BEND:
        return Control(time, parts.BEND, _bend_value(data), at)
    if kind == CONTROL:
        controller, value = data
        return Control(time, controller, value, at)
    if kind == KEY_PRESSURE:
        key, pressure = data
        return Control(time, parts.KEY_PRESSURE + key, pressure, at)
    (value,) = data
    if kind == PROGRAM:
        return Program(time, value, at)
    return Control(time, parts.AFTERTOUCH, value, at)


def add_program(part: Part, program: Program, last_onset: Time | None, tick: Time) -> None:
    """In a score, settings act before the notes of their time, so one that came after waits."""
    if last_onset == program.time:
        program = program._replace(time=program.time + tick)
    part.settings.append(program)


def pull_programs_back(settings: list[parts.Setting], time: Time) -> None:
    """A note has followed at the same time after all."""
    for i in reversed(range(len(settings))):
        if settings[i].time < time:
            break
        settings[i] = settings[i]._replace(time=time)


def finish(state: ReaderState, has_bar_lines: bool = False) -> None:
    """Put a score that was read in file order into the shape that back ends expect.

    A file that has bar lines of its own keeps its metres and keys as it states them.
    """
    changes = last_at_each_time if has_bar_lines else without_repeats
    score = state.score
    score.forget_maps()
    score.tempos = without_repeats([Tempo(0, DEFAULT_TEMPO, score.at), *score.tempos])
    state.listing.metre_known = state.listing.beat_known and bool(score.meters)
    score.meters = changes([Meter(0, 4, 4, score.at), *score.meters])
    if not has_bar_lines:
        _find_pickup(score)
    _settle_meters(score)
    if message := limit_passed(score):
        raise Fault(score.at, message)
    keys = changes(score.marks_of(Key))
    others = [mark for mark in score.marks if not isinstance(mark, Key)]
    score.marks = sorted([*keys, *others], key=lambda mark: mark.time)
    for part in score.parts:
        part.notes.sort(key=lambda note: note.time)
        part.settings.sort(key=lambda setting: setting.time)
    _drop_idle_parts(state)
    _mark_overlaps(score.parts)
    _name_parts(score.parts)
    for part in score.parts:
        if part.settings:
            score.length = max(score.length, part.settings[-1].time)


def _find_pickup(score: Score) -> None:
    """One short bar at the start is a pickup."""
    first, *later = score.meters
    if later and not score.pickup:
        second = later[0]
        # A pickup counts in the beats of the next bar if it can, so 6/8 before 4/4 is none.
        pickup_unit = max(second.unit, Fraction(first.bar_length, WHOLE).denominator)
        if second.time == first.bar_length < second.bar_length and first.unit == pickup_unit:
            score.pickup = first.bar_length
            score.meters = [second._replace(time=0), *later[1:]]


def _settle_meters(score: Score) -> None:
    """A change in the middle of a bar makes a short bar, or else waits for the bar line."""
    first, *later = score.meters
    meters = [first]
    for meter in later:
        last = meters[-1]
        time = max(meter.time, last.time, score.pickup)
        into_bar = (time - max(last.time, score.pickup)) % last.bar_length
        share = Fraction(into_bar, WHOLE)
        unit = max(share.denominator, last.unit)
        if share.denominator in METER_UNITS and 0 < share * unit < 256:
            meters.append(Meter(time - into_bar, int(share * unit), unit, meter.at))
        elif into_bar:
            time += last.bar_length - into_bar
        meters.append(meter._replace(time=time))
    score.meters = [
        meter for meter in last_at_each_time(meters) if not meter.time or meter.time < score.length
    ]


def _drop_idle_parts(state: ReaderState) -> None:
    score = state.score
    sounding = {part.channel for part in score.parts if part.notes}
    idle = [part for part in score.parts if part.channel not in sounding]
    kept = [
        part for part in score.parts if part.channel in sounding and (part.notes or part.settings)
    ]
    exclusives = [s for part in idle for s in part.settings if isinstance(s, parts.Exclusive)]
    if exclusives:
        kept = kept or [Part("", score.at)]
        kept[0].settings = sorted(exclusives + kept[0].settings, key=lambda setting: setting.time)
    lost = {
        part.channel + 1
        for part in idle
        if not all(isinstance(setting, parts.Exclusive) for setting in part.settings)
    }
    if lost:
        numbers = ", ".join(map(str, sorted(lost)))
        state.left_out(f"the settings of channels that play no note ({numbers})")
    score.parts = kept


def _mark_overlaps(all_parts: list[Part]) -> None:
    channels: dict[int, list[Note]] = defaultdict(list)
    for part in all_parts:
        channels[part.channel] += part.notes
    found = {
        c: overlaps(sorted(notes, key=lambda note: note.time)) for c, notes in channels.items()
    }
    for part in all_parts:
        part.overlap = found[part.channel]


def instrument_of(part: Part) -> str:
    """Of the instrument that plays the first note: its short name, if it has one."""
    if part.drums:
        return "drums"
    start = part.notes[0].time if part.notes else 0
    program = 0
    for setting in part.settings:
        if isinstance(setting, Program) and setting.time <= start:
            program = setting.number
    full_name, *aliases = table("instruments")[program + 1]
    return str(next(iter(aliases), full_name))


def _identifier(text: str) -> str:
    joined = re.sub(r"\W+", "_", text.lower())
    return re.sub(r"^[\d_]+|_+$", "", joined)[:24]


def _name_parts(all_parts: list[Part]) -> None:
    taken = set(RESERVED_PART_NAMES)
    for part in all_parts:
        name = stem = _identifier(part.name) or instrument_of(part)
        count = 1
        while name in taken:
            count += 1
            name = f"{stem}_{count}"
        taken.add(name)
        part.name = name
